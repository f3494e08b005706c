"""A folded plate, made of one leaf used twice, against the same plate in one piece. It lies askew in space."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.parts import TOOLS, at_points, scales
from scipy.spatial.transform import Rotation

from aster_lite.mesh.grids import MeshBuilder, lattice
from aster_lite.model.numbering import MOTIONS

LEAF = lattice(np.linspace(0, 1, 5), [-0.3, 0, 0.3], [0])[:, :, 0]
FIRST = Rotation.from_euler("ZYX", [25, -40, 70], degrees=True)
SECOND = FIRST * Rotation.from_euler("ZYX", [180, 50, 0], degrees=True)  # the nodes of its tip come in reverse
SHIFT = FIRST.apply([1, 0, 0]) - SECOND.apply([1, 0, 0])
COUNT = 4

START = f"""{TOOLS}
leaf = LIRE_MAILLAGE()
first = dict(ANGL_NAUT=(25, -40, 70))
second = dict(ANGL_NAUT={SECOND.as_euler("ZYX", degrees=True).tolist()})
numbering, fixed = assembled(leaf, 'DKT', ['root', 'tip'])
def solved(part):
    return lowest(generalised(tip_to_tip(part, first, second))[1], {COUNT})
"""


def plate(*leaves):
    builder = MeshBuilder()
    for points in leaves:
        builder.add(points, "steel")
        builder.add_nodes(points[0], "root")
    builder.add(leaves[0][-1], "fold")
    builder.add_nodes(leaves[0][-1], "tip")
    return builder.build()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    deck = f"""{START}
one_piece = assembled(LIRE_MAILLAGE(UNITE=21), 'DKT', ['root'])[1]
direct = lowest(one_piece, {COUNT})
free = assembled(leaf, 'DKT', ['root'])
series = dict(
    CRAIGB=[solved(reduced(numbering, fixed, count)) for count in (2, 6, 14)],
    CB_HARMO=[solved(reduced(numbering, fixed, count, 'CB_HARMO', FREQ=20.0)) for count in (2, 6, 14)],
    MNEAL=[solved(reduced(*free, count, 'MNEAL')) for count in (2, 5, 8)])
ends = DEFI_INTERF_DYNA(NUME_DDL=numbering, INTERFACE=_F(NOM='tip', TYPE='CRAIGB', GROUP_NO='tip'))
static, inner = MODE_STATIQUE(MODE_STAT=_F(GROUP_NO='tip'), **fixed), lowest(fixed, 14)
def ritz(count, **more):
    shapes = (_F(MODE_MECA=inner, NMAX_MODE=count), _F(MODE_INTF=static))
    return MACR_ELEM_DYNA(BASE_MODALE=DEFI_BASE_MODALE(RITZ=shapes, INTERF_DYNA=ends, **more))
series['RITZ'] = [solved(ritz(count)) for count in (2, 6, 14)]
orthonormal = ritz(6, ORTHO='OUI', MATRICE=fixed['MATR_RIGI'])
from_orthonormal = solved(orthonormal)
free_ends = DEFI_INTERF_DYNA(NUME_DDL=free[0], INTERFACE=_F(NOM='tip', TYPE='AUCUN', GROUP_NO='tip'))
attached = MODE_STATIQUE(FORCE_NODALE=_F(TOUT='OUI'), **free[1])
complete = dict(
    CB_HARMO=solved(reduced(numbering, fixed, None, 'CB_HARMO', FREQ=20.0)),
    RITZ=solved(MACR_ELEM_DYNA(BASE_MODALE=DEFI_BASE_MODALE(
        RITZ=_F(MODE_INTF=attached), INTERF_DYNA=free_ends, ORTHO='OUI', MATRICE=free[1]['MATR_RIGI']))))
whole = tip_to_tip(reduced(numbering, fixed, None), first, second)
amplitudes, matrices = generalised(whole)
linked = lowest(matrices, {COUNT})
complete['CRAIGB'] = linked
skeleton = DEFI_SQUELETTE(MODELE_GENE=whole, TOUT='OUI', NOM_GROUP_MA=[
    _F(NOM='folds', SOUS_STRUC=name, GROUP_MA='fold') for name in 'ab'])
welded = DEFI_SQUELETTE(MODELE_GENE=whole, SQUELETTE=skeleton, RECO_GLOBAL=_F(TOUT='OUI'))
restored = REST_SOUS_STRUC(RESU_GENE=linked, SQUELETTE=skeleton)
own = REST_SOUS_STRUC(RESU_GENE=linked, SOUS_STRUC='b')
"""
    turned = [turn.apply(LEAF.reshape(-1, 3)).reshape(LEAF.shape) for turn in (FIRST, SECOND)]
    return run_deck(tmp_path_factory.mktemp("plate"), deck, plate(LEAF), plate(turned[0], turned[1] + SHIFT))


@pytest.mark.parametrize("kind", ["CRAIGB", "CB_HARMO", "RITZ"])
def test_a_complete_basis_gives_the_frequencies_of_the_one_piece_model(run, kind):
    assert run["complete"][kind].value.frequencies == pytest.approx(run["direct"].frequencies, rel=1e-7)


@pytest.mark.parametrize("kind", ["CRAIGB", "CB_HARMO", "MNEAL", "RITZ"])
def test_a_growing_basis_converges_from_above_as_rayleigh_and_ritz_say(run, kind):
    errors = np.array([modes.value.frequencies for modes in run["series"][kind]]) / run["direct"].frequencies - 1
    assert errors.min() > -1e-8
    assert np.diff(errors, axis=0).max() < 1e-8
    assert errors[-1].max() < min(2e-3, errors[0].max() / 10)


def test_harmonic_shapes_are_exact_at_their_own_frequency(run, tmp_path):
    target = run["direct"].frequencies[1]
    deck = f"{START}modes = solved(reduced(numbering, fixed, 1, 'CB_HARMO', FREQ={target}))"
    assert np.abs(run_deck(tmp_path, deck, plate(LEAF))["modes"].frequencies / target - 1).min() < 1e-8


def test_making_a_basis_orthonormal_keeps_its_span(run):
    stiffness = run["orthonormal"].matrices["stiffness"]
    assert stiffness == pytest.approx(np.eye(len(stiffness)), abs=1e-8)
    assert run["from_orthonormal"].frequencies == pytest.approx(run["series"]["RITZ"][1].value.frequencies, rel=1e-7)


def test_the_links_give_the_translation_that_closes_the_fold(run):
    assert run["whole"]["b"].placement.translation == pytest.approx(SHIFT)
    assert "The links place b at TRANS=" in run.message
    assert set(run.alarms) <= {"DRILLING_STIFFNESS"}  # a complete basis holds the turns of nodes about the normal


def test_the_skeleton_carries_the_modes_of_the_one_piece_model_in_global_axes(run):
    restored, direct, points = run["restored"], run["direct"], run["skeleton"].coordinates
    ours = at_points(restored, points, MOTIONS) * scales(restored, direct)
    assert ours == pytest.approx(at_points(direct, points, MOTIONS), abs=1e-6)


def test_a_substructure_carries_them_in_its_own_axes(run):
    points = LEAF.reshape(-1, 3)
    for names in (MOTIONS[:3], MOTIONS[3:]):
        expected = SECOND.inv().as_matrix() @ at_points(run["restored"], SECOND.apply(points) + SHIFT, names)
        assert at_points(run["own"], points, names) == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("name", ["linked", "restored"])
def test_the_modal_parameters_are_those_of_the_one_piece_model(run, name):
    factors = scales(run["restored"], run["direct"])
    ours, theirs = run[name].scaled(factors, "").parameters, run["direct"].parameters
    for parameter in ("modal_mass", "modal_stiffness", "participation", "effective_mass"):
        assert ours[parameter] == pytest.approx(theirs[parameter], abs=1e-6 * np.abs(theirs[parameter]).max())


def test_groups_of_one_name_add_up_and_welding_joins_the_fold(run):
    skeleton, welded = run["skeleton"], run["welded"]
    assert len(skeleton.cell_groups["folds"]) == 4
    assert [len(mesh.nodes_of(np.arange(mesh.cell_count))) for mesh in (skeleton, welded)] == [30, 27]


def test_damping_in_proportion_to_stiffness_gives_the_ratio_of_the_closed_form(tmp_path):
    deck = f"""{START}
part = reduced(numbering, fixed, 6, MATR_AMOR=COMB_MATR_ASSE(COMB_R=_F(MATR_ASSE=fixed['MATR_RIGI'], COEF_R=1e-4)))
amplitudes, matrices = generalised(tip_to_tip(part, first, second))
plain = lowest(matrices, 2)
damped = lowest(dict(matrices, MATR_AMOR=ASSE_MATR_GENE(NUME_DDL_GENE=amplitudes, OPTION='AMOR_GENE')), 2)
by_ratios = reduced(numbering, fixed, 3, AMOR_REDUIT=(0.01, 0.03))
"""
    run = run_deck(tmp_path, deck, plate(LEAF))
    assert run["damped"].parameters["damping_ratio"] == pytest.approx(1e-4 * np.pi * run["plain"].frequencies, rel=1e-5)
    stiffness, mass, damping = (run["by_ratios"].matrices[name] for name in ("stiffness", "mass", "damping"))
    ratios = np.pad([0.01, 0.03, 0.03], (0, 18))
    assert damping == pytest.approx(np.diag(2 * ratios * np.sqrt(np.diag(stiffness) * np.diag(mass))), rel=1e-7)


PART = "part = reduced(numbering, fixed, 2)\n"
APART = f"dict(first, TRANS=(0, 0, 0)), dict(second, TRANS={(SHIFT + 0.05 * FIRST.apply([0, 0, 1])).tolist()})"
UNLINKED = "DEFI_MODELE_GENE(SOUS_STRUC=[_F(NOM=name, MACR_ELEM_DYNA=part, {}) for name in 'ab'], {})"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (f"tip_to_tip(part, {APART})", ["interface tip of a does not meet interface tip of b", "reaches 0.05 "]),
        ("tip_to_tip(part, {}, dict(ANGL_NAUT=(90, 0, 0)))", ["does not meet", "reaches 0.3 "]),
        (UNLINKED.format("", ""), ["no chain of links places b", "TRANS"]),
        (
            UNLINKED.format("", "LIAISON=_F(SOUS_STRUC_1='a', INTERFACE_1='tip', SOUS_STRUC_2='a', INTERFACE_2='tip')"),
            ["linked to itself"],
        ),
        ("reduced(numbering, fixed, 2, MATR_RIGI=fixed['MATR_MASS'])", ["is a mass", "give a stiffness"]),
        ("reduced(numbering, fixed, 2, 'MNEAL')", ["no unmasked component is free"]),
        ("reduced(numbering, fixed, 2, AMOR_REDUIT=(0.1, 0.1, 0.1))", ["3 values for 2 modes"]),
        (
            "REST_SOUS_STRUC(RESU_GENE=solved(part), "
            "SQUELETTE=DEFI_SQUELETTE(MODELE_GENE=tip_to_tip(part, first, second), TOUT='OUI'))",
            ["different MODELE_GENE"],
        ),
        (
            "amplitudes, matrices = generalised(tip_to_tip(part, first, second))\n"
            "base = lowest(matrices, 3)\nsecond_amplitudes = NUME_DDL_GENE(BASE=base)\n"
            "again = {key: PROJ_MATR_BASE(BASE=base, NUME_DDL_GENE=second_amplitudes, MATR_ASSE_GENE=matrix)"
            " for key, matrix in matrices.items()}\n"
            "REST_SOUS_STRUC(RESU_GENE=lowest(again, 2), SOUS_STRUC='a', MODE_MECA=lowest(fixed, 3))",
            ["MODE_MECA", "was not computed on"],
        ),
    ],
)
def test_a_mistake_is_refused_by_name(tmp_path, lines, words):
    run = try_deck(tmp_path, START + PART + lines, plate(LEAF))
    assert run.status == 2
    assert all(word in str(run.error) for word in words), run.error


@pytest.mark.parametrize(
    ("lines", "identifier"),
    [
        (f"tip_to_tip(part, {APART}, VERIF=_F(STOP_ERREUR='NON'))", "INTERFACES_APART"),
        ("reduced(*assembled(leaf, 'DKT', ['root'], [_F(GROUP_NO='tip', DX=0, DY=0, DZ=0)]), 2)", "INTERFACE_LOOSE"),
        (
            "ends = DEFI_INTERF_DYNA(NUME_DDL=numbering, INTERFACE=_F(NOM='tip', TYPE='CRAIGB', GROUP_NO='tip'))\n"
            "basis = DEFI_BASE_MODALE(RITZ=_F(MODE_MECA=lowest(fixed, 2)), INTERF_DYNA=ends)\n"
            "tip_to_tip(MACR_ELEM_DYNA(BASE_MODALE=basis), first, second)",
            "INTERFACE_CLAMPED",
        ),
        (
            "sea = _F(RHO=1000.0, GROUP_MA_MOUILLE='steel', COTE='DEUX_COTES')\n"
            "MACR_ELEM_DYNA(BASE_MODALE=CALC_MODES_MOUILLES(MODE_MECA=lowest(fixed, 1), FLUIDE=sea, SEUIL=1.0))",
            "FLUID_LEFT_OUT",
        ),
    ],
)
def test_a_link_that_is_not_what_it_seems_raises_an_alarm(tmp_path, lines, identifier):
    assert set(run_deck(tmp_path, START + PART + lines, plate(LEAF)).alarms) == {identifier}


def test_parts_without_a_link_keep_their_own_frequencies(tmp_path):
    deck = f"""{START}{PART}whole = {UNLINKED.format("TRANS=(0, 0, 'ab'.index(name))", "")}
modes = lowest(generalised(whole)[1], 2)
free = lowest(assembled(leaf, 'DKT', ['root'])[1], 1)
skeleton = DEFI_SQUELETTE(MODELE_GENE=whole, TOUT='OUI', RECO_GLOBAL=_F(TOUT='OUI'))
"""
    run = run_deck(tmp_path, deck, plate(LEAF))
    assert run["modes"].frequencies == pytest.approx(np.repeat(run["free"].frequencies, 2), rel=1e-3)
    assert run["skeleton"].node_count == 30
