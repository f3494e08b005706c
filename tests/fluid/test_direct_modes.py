"""Wet modes of the full problem, against dense algebra, closed forms and the route by dry modes."""

import numpy as np
import pytest
import scipy.linalg
from helpers.decks import run_deck, try_deck
from helpers.tanks import dry_deck, tank
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from aster_lite.errors import ComputationError
from aster_lite.solvers.eigen.davidson import OperatorPencil, Subspace, lowest_modes
from aster_lite.solvers.linear import laplace, multigrid

MESHED = "_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top')"
UNMESHED = "_F(RHO=1000.0, GROUP_MA_MOUILLE=('wall', 'floor'), COTE='INTERIEUR', Z_SURFACE_LIBRE=1.5)"


def direct(fluid, request="NMAX_FREQ=8", name="wet"):
    return f"{name} = CALC_MODES_MOUILLES(MATR_RIGI=k, MATR_MASS=m, FLUIDE={fluid}, {request})\n"


def dense_frequencies(system):
    """LAPACK on the whole added mass, in the null space of the changes of volume."""
    basis, fluids = system.stiffness.space.constraints.basis.toarray(), system.fluids
    flux = fluids.interface.flux @ basis
    kept = scipy.linalg.null_space(fluids.cavities.T @ flux) if fluids.cavities.size else np.eye(basis.shape[1])
    k, m = (basis.T @ matrix.values @ basis for matrix in (system.stiffness, system.mass))
    k, m = (kept.T @ matrix @ kept for matrix in (k, m + fluids.added_mass(flux)))
    return np.sqrt(np.abs(1 / scipy.linalg.eigvalsh(m, k + 1e4 * m)[::-1] - 1e4)) / (2 * np.pi)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 9), st.integers(1, 14), st.booleans(), st.integers(0, 2), st.booleans())
@pytest.mark.slow
def test_no_mode_of_identical_chains_is_missed(seed, copies, count, free, relations, rough):
    """Each eigenvalue has as many modes as there are chains, more than a block holds. The truth is LAPACK's."""
    random, size = np.random.default_rng(seed), 20
    stretch = np.diff(np.eye(size + 1), axis=0)[:, 1:][1 * free :]
    roots = random.standard_normal((size, 5))
    own = stretch.T @ np.diag(random.uniform(1, 9, len(stretch))) @ stretch, np.diag(random.uniform(1, 2, size))
    k, m, added = (np.kron(np.eye(copies), matrix) for matrix in (*own, 10 * roots @ roots.T))
    walls = k @ random.standard_normal((len(k), relations))
    pencil = OperatorPencil(sparse.csr_array(k), sparse.csr_array(m), lambda x: added @ x, walls)
    if rough:  # each product errs by all that its tolerance allows
        pencil.rough_added = lambda x, tolerance: added @ (x * (1 + tolerance * random.uniform(-1, 1, x.shape)))
    kept = scipy.linalg.null_space(walls.T) if relations else np.eye(len(k))
    exact = scipy.linalg.eigvalsh(kept.T @ k @ kept, kept.T @ (m + added) @ kept)[:count]
    assert lowest_modes(Subspace(pencil), count).values == pytest.approx(exact, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize("fluid", [MESHED, UNMESHED], ids=["meshed", "unmeshed"])
@pytest.mark.slow
def test_dry_modes_converge_from_above_to_the_full_problem(tmp_path, fluid):
    deck = dry_deck(384) + direct(fluid)
    for count in (16, 100, 384):
        some = f"EXTR_MODE(FILTRE_MODE=_F(MODE=dry, NUME_ORDRE=range(1, {count + 1})))"
        deck += f"on{count} = CALC_MODES_MOUILLES(MODE_MECA={some}, FLUIDE={fluid}, NMAX_FREQ=8)\n"
    run = run_deck(tmp_path, deck, tank(quarter=4, layers=4))
    wet = run["wet"]
    assert wet.frequencies == pytest.approx(dense_frequencies(wet.system)[:8], rel=1e-8)
    assert wet.parameters["residual"].max() < 1e-6
    gaps = np.array([run[f"on{count}"].frequencies / wet.frequencies - 1 for count in (16, 100, 384)])
    assert gaps.min() > -1e-9
    assert (np.diff(gaps, axis=0) < 1e-9).all()
    assert gaps[-1].max() < 1e-7 < 1e-2 < gaps[0].max()  # 384 modes span all the unknowns


@pytest.mark.parametrize("fluid", [MESHED, "_F(RHO=1000.0, GROUP_MA='water')"], ids=["open", "sealed"])
@pytest.mark.parametrize("supports", ["LIAISON='ENCASTRE'", "DZ=0.0"], ids=["clamped", "sliding"])
@pytest.mark.slow
def test_free_bodies_and_closed_cavities_match_dense_algebra(tmp_path, fluid, supports):
    deck = dry_deck(1, supports=f"DDL_IMPO=_F(GROUP_NO='base', {supports})") + direct(fluid, "NMAX_FREQ=30")
    wet = run_deck(tmp_path, deck, tank(quarter=3, layers=4))["wet"]
    assert wet.frequencies == pytest.approx(dense_frequencies(wet.system)[:30], rel=1e-7, abs=2e-3)
    fluids = wet.system.fluids
    assert np.abs(fluids.cavities.T @ (fluids.interface.flux @ wet.shapes)).max(initial=0) < 1e-9


@pytest.mark.parametrize("fluid", [MESHED, "_F(RHO=1000.0, GROUP_MA='water')"], ids=["open", "sealed"])
@pytest.mark.parametrize("supports", ["LIAISON='ENCASTRE'", "DZ=0.0"], ids=["clamped", "sliding"])
@pytest.mark.slow
def test_a_fluid_that_is_solved_by_multigrid_gives_the_same_modes(tmp_path, monkeypatch, fluid, supports):
    deck = dry_deck(1, supports=f"DDL_IMPO=_F(GROUP_NO='base', {supports})") + direct(fluid, "NMAX_FREQ=12")
    factorised = run_deck(tmp_path, deck, tank(quarter=3, layers=4))["wet"]
    monkeypatch.setattr(laplace, "_embedded_solver", laplace.MultigridSolver)
    monkeypatch.setattr(multigrid, "COARSEST", 30)
    wet = run_deck(tmp_path, deck, tank(quarter=3, layers=4))["wet"]
    assert wet.system.fluids.iterates
    assert wet.frequencies == pytest.approx(dense_frequencies(factorised.system)[:12], rel=1e-8, abs=2e-3)
    elastic = wet.frequencies > 1
    assert wet.frequencies[elastic] == pytest.approx(factorised.frequencies[elastic], rel=1e-10)


@pytest.mark.slow
def test_a_band_holds_every_mode_below_its_limit(tmp_path):
    wet = run_deck(tmp_path, dry_deck(1) + direct(MESHED, "FREQ_MAX=150.0"), tank(quarter=4, layers=4))["wet"]
    exact = dense_frequencies(wet.system)
    assert len(wet) > 8
    assert wet.frequencies == pytest.approx(exact[exact < 150], rel=1e-8)


def test_the_ground_cannot_shake_a_free_body(tmp_path):
    deck = dry_deck(1, supports="DDL_IMPO=_F(GROUP_NO='base', DZ=0.0)") + direct(MESHED, "SEISME=_F(AXES='X')")
    assert "nothing holds the structure along X" in try_deck(tmp_path, deck, tank(quarter=3, layers=4)).error.message


@pytest.mark.parametrize(
    ("terms", "share"), [("(1.0, m),", 1), ("(0.5, m), (0.5, m)", 1), ("(2.0, m),", 2), ("(1.0, k), (0.0, m)", 0)]
)
@pytest.mark.slow
def test_the_projection_of_a_sum_is_the_sum_of_the_projections(tmp_path, terms, share):
    deck = (
        dry_deck(1)
        + direct(MESHED, "NMAX_FREQ=3")
        + f"""
def projected(matrix):
    return PROJ_MATR_BASE(BASE=wet, NUME_DDL_GENE=NUME_DDL_GENE(BASE=wet), MATR_ASSE=matrix)
whole = projected(COMB_MATR_ASSE(COMB_R=[_F(COEF_R=c, MATR_ASSE=a) for c, a in ({terms})]))
parts = COMB_MATR_ASSE(COMB_R=[_F(COEF_R=c, MATR_ASSE=projected(a)) for c, a in ({terms})])
"""
    )
    run = run_deck(tmp_path, deck, tank(quarter=3, layers=4))
    expected = run["wet"].parameters["modal_mass"] * share if share else run["wet"].parameters["modal_stiffness"]
    assert run["whole"].values.diagonal() == pytest.approx(expected)
    assert run["parts"].values.diagonal() == pytest.approx(expected)
    assert ("FLUID_SCALED_WITH_MASS" in run.alarms) == (share == 2)


@pytest.mark.parametrize("masses", [np.full(40, -2.0), np.where(np.arange(40) == 3, -50.0, 1.0)], ids=["all", "one"])
def test_a_negative_mass_is_refused(masses):
    k, m = sparse.diags_array(np.arange(1.0, 41) ** 2).tocsr(), sparse.diags_array(masses).tocsr()
    with pytest.raises(ComputationError, match="mass is negative"):
        lowest_modes(Subspace(OperatorPencil(k, m, lambda x: x, np.zeros((40, 0)))), 6)
