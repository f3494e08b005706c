"""The solver interface on two ranks, against closed forms and the embedded solvers."""

import logging
from contextvars import Context

import numpy as np
import pytest
import scipy.sparse as sp
from helpers.decks import run_deck
from helpers.lattices import beam, brick_laplacian, chain, diagonal, grid, grid_values, identity
from helpers.tanks import dry_deck, tank
from numpy.testing import assert_allclose

from aster_lite.solvers import (
    Band,
    Everything,
    Largest,
    NearEach,
    Nearest,
    SingularMatrixError,
    Smallest,
    potential_solver,
    real_modes,
)
from aster_lite.solvers.distributed import Settings, on_ranks
from aster_lite.solvers.eigen.davidson import OperatorPencil
from aster_lite.solvers.eigen.spectrum import select

SLEPC = "SLEPc Krylov-Schur with MUMPS on 2 MPI ranks"


@pytest.fixture(scope="module", autouse=True)
def ranks(mpiexec):
    with on_ranks(Settings(2, mpiexec, threshold=100)):
        yield


@pytest.fixture(autouse=True)
def notes(caplog):
    caplog.set_level(logging.INFO, "aster_lite")


def embedded(function, *arguments):
    return Context().run(function, *arguments)


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(
    "selection", [Smallest(11), Nearest(1.9, 9), Band(0, 1.2), Band(1.5, 2.0), Band(20, 30), NearEach([0.4, 1.7])]
)
def test_a_cube_gives_its_repeated_eigenvalues_with_their_ranks(selection, free, caplog):
    exact = grid_values(8, 8, 8, free=free)
    found = real_modes(grid(8, 8, 8, free=free), identity(512), selection)
    assert SLEPC in caplog.text and "takes over" not in caplog.text
    assert_allclose(found.values, exact[select(exact, selection)], atol=1e-10)
    assert_allclose(found.values, exact[found.ranks - 1], atol=1e-10)
    assert_allclose(found.vectors.T @ found.vectors, np.eye(len(found.values)), atol=1e-8)
    assert len(set(found.ranks)) == len(found.values) and not found.missed


PENCILS = {
    "free beam": lambda: beam(200, clamped=False),
    "clamped beam": lambda: beam(200),
    "massless unknowns": lambda: (chain(900), diagonal(np.arange(900) % 2)),
    "six free bodies": lambda: (sp.block_diag([chain(80, free=True)] * 6, "csr"), identity(480)),
}


@pytest.mark.parametrize("name", PENCILS)
def test_hard_pencils_match_the_embedded_solver(name, caplog):
    problem = *PENCILS[name](), Smallest(12)
    found, expected = real_modes(*problem), embedded(real_modes, *problem)
    assert SLEPC in caplog.text and "takes over" not in caplog.text
    assert_allclose(found.values, expected.values, rtol=1e-7, atol=1e-10 * expected.values.max())
    assert found.ranks.tolist() == list(range(1, 13))


@pytest.mark.parametrize(
    ("masses", "selection", "reason"),
    [
        (np.ones(400), Largest(2), "the top of the spectrum"),
        (np.ones(400), Everything(), "the top of the spectrum"),
        (np.r_[-1, np.ones(399)], Smallest(3), "the mass is indefinite"),
        (np.arange(400) % 100 == 0, Smallest(3), "the model has only 4 modes"),
    ],
)
def test_what_the_ranks_leave_is_solved_here_and_said(masses, selection, reason, caplog):
    problem = chain(400), diagonal(masses), selection
    assert_allclose(real_modes(*problem).values, embedded(real_modes, *problem).values, rtol=1e-10)
    assert f"the embedded solver takes over from SLEPc on 2 MPI ranks: {reason}" in caplog.text


def test_singular_problems_are_refused_as_they_are_without_ranks():
    with pytest.raises(SingularMatrixError):
        potential_solver(grid(9, 9, 9, free=True)).solve(np.r_[1.0, np.zeros(727), -1.0])
    stiffness = sp.block_diag([chain(400), 0.3 * chain(5, free=True)], "csr")
    with pytest.raises(SingularMatrixError, match="neither stiffness nor mass"):
        real_modes(stiffness, diagonal(np.arange(405) < 400), Smallest(2))


def test_two_fluids_take_turns_with_repeated_rows_and_loads_of_any_size(caplog):
    matrices = 1e-9 * brick_laplacian((12, 9, 9), (1, 1, 0.05)), grid(30, 30)
    solvers = [potential_solver(matrix) for matrix in matrices]
    rows, sizes = np.array([700, 3, 3, 410, 55]), np.array([1e-12, 1e9, 0])
    loads = np.random.default_rng(0).standard_normal((5, 3)) * sizes
    for matrix, solver in [*zip(matrices, solvers, strict=True)] * 2:
        full = np.zeros((matrix.shape[0], 3))
        np.add.at(full, rows, loads)
        exact = np.linalg.solve(matrix.toarray(), full)
        assert (abs(solver.solve_on(rows, loads) - exact[rows]) <= 1e-10 * abs(exact).max(axis=0)).all()
        assert_allclose(solver.solve(full[:, 1]), exact[:, 1], atol=1e-10 * abs(exact[:, 1]).max())
        energy = full.T @ exact
        assert (abs(solver.energy(rows, loads) - energy) <= 1e-8 * np.sqrt(np.outer(*[energy.diagonal()] * 2))).all()
        assert "on 2 MPI ranks" in solver.name
    assert "takes over" not in caplog.text


def test_mumps_takes_over_when_conjugate_gradients_fail():
    matrix = grid(20, 20) - 1.2345 * identity(400)
    solver, load = potential_solver(matrix), np.linspace(0, 1, 400)
    assert_allclose(solver.solve(load), np.linalg.solve(matrix.toarray(), load), atol=1e-9)
    assert solver.name == "PETSc with MUMPS on 2 MPI ranks"


@pytest.mark.parametrize("supports", ["LIAISON='ENCASTRE'", "DZ=0.0"], ids=["clamped", "sliding"])
def test_wet_modes_of_the_full_problem_use_the_ranks_for_structure_and_fluid(tmp_path, supports):
    water = "_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top')"
    deck = dry_deck(1, supports=f"DDL_IMPO=_F(GROUP_NO='base', {supports})")
    deck += f"wet = CALC_MODES_MOUILLES(MATR_RIGI=k, MATR_MASS=m, FLUIDE={water}, NMAX_FREQ=8)\n"
    expected = embedded(run_deck, tmp_path, deck, tank(quarter=5, layers=5))["wet"]
    run = run_deck(tmp_path, deck, tank(quarter=5, layers=5))
    assert "MUMPS on 2 MPI ranks factorises the stiffness" in run.message and "takes over" not in run.message
    assert "Potential solver: PETSc conjugate gradients" in run.message
    assert_allclose(run["wet"].frequencies, expected.frequencies, rtol=1e-8, atol=2e-3)


def test_lasting_factors_are_made_again_when_others_have_taken_their_seat():
    chains = [chain(300), 3 * chain(200)]
    inverses = [OperatorPencil(k, identity(k.shape[0]), lambda x: x, np.zeros((k.shape[0], 0))).inverse for k in chains]
    for stiffness, inverse in zip(chains, inverses, strict=True):
        motion = np.random.default_rng(0).standard_normal((stiffness.shape[0], 2))
        assert_allclose(inverse.solve(stiffness @ motion), motion, atol=1e-6)
