"""The estimated error of the cells of beams, against the distance from a far finer mesh."""

import numpy as np
import pytest
from helpers.decks import run_deck
from helpers.tubes import (
    OUTER,
    PINNED,
    RIGIDITY,
    STEEL,
    TUBE,
    WATER,
    YOUNG,
    dry_tubes,
    pinned_frequency,
    polylines,
    upright,
    water,
    wet,
)

from aster_lite.model.coupling.accuracy import STRUCTURE_MESH, Errors

LEVELS = (0.0, 0.78, 1.3, 1.91, 2.36, 3.05)
BAFFLED = "(_F(GROUP_NO=('start', 'end'), LIAISON='ENCASTRE'), _F(GROUP_NO='baffles', DX=0.0, DY=0.0))"


def modes_of(folder, deck, mesh):
    folder.mkdir()
    return run_deck(folder, deck, mesh)["wet"]


def estimates_over_truths(tmp_path, deck, mesh, cells):
    coarse, fine = (modes_of(tmp_path / str(count), deck, mesh(count)) for count in (cells, 8 * cells))
    return Errors.among(coarse.parameters).parts[STRUCTURE_MESH] / (coarse.frequencies / fine.frequencies - 1)


def baffled_tube(cells):
    mesh = polylines([(0, 0, z) for z in LEVELS], cells=cells)
    mesh.node_groups["baffles"] = np.flatnonzero(np.isclose(mesh.coordinates[:, 2:], LEVELS[1:-1]).any(axis=1))
    return mesh


@pytest.mark.parametrize(("cells", "element"), [(2, "POU_D_E"), pytest.param(3, "POU_D_T", marks=pytest.mark.slow)])
def test_unequal_spans(tmp_path, cells, element):
    deck = dry_tubes(BAFFLED, element=element) + wet(water("DEUX_COTES"), "NMAX_FREQ=10")
    assert estimates_over_truths(tmp_path, deck, baffled_tube, cells) == pytest.approx(1, abs=0.25)


def test_a_level_within_a_cell(tmp_path):
    deck = dry_tubes(PINNED) + wet(water(more="Z_SURFACE_LIBRE=0.6"), "NMAX_FREQ=4")
    found = estimates_over_truths(tmp_path, deck, lambda cells: polylines([(0, 0, 0), (0, 0, 1)], cells=cells), 3)
    assert found == pytest.approx(1, abs=0.15)


def test_a_taut_riser(tmp_path):
    """Eight times Euler's load triples the frequency of a pinned tube, and carries most of its inertia."""
    deck = f"""
mesh = LIRE_MAILLAGE()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='POU_D_E'))
steel = DEFI_MATERIAU(ELAS=_F(E={YOUNG}, NU=0.3, RHO={STEEL}))
tube = dict(MODELE=model, CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=steel)),
            CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, POUTRE=_F(GROUP_MA='tubes', {TUBE})))
pins = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=(_F(GROUP_NO=('start', 'end'), DX=0.0, DY=0.0),
                                              _F(GROUP_NO='start', DZ=0.0, DRZ=0.0)))
pull = AFFE_CHAR_MECA(MODELE=model, FORCE_NODALE=_F(GROUP_NO='end', FZ={8 * np.pi**2 * RIGIDITY}))
static = MECA_STATIQUE(EXCIT=(_F(CHARGE=pins), _F(CHARGE=pull)), **tube)
stress = CREA_CHAMP(OPERATION='EXTR', TYPE_CHAM='ELGA_SIEF_R', RESULTAT=static, NOM_CHAM='SIEF_ELGA')
ASSEMBLAGE(CHARGE=pins, NUME_DDL=CO('unknowns'), **tube, MATR_ASSE=(
    _F(MATRICE=CO('slack'), OPTION='RIGI_MECA'), _F(MATRICE=CO('m'), OPTION='MASS_MECA'),
    _F(MATRICE=CO('taut'), OPTION='RIGI_GEOM', SIEF_ELGA=stress)))
k = COMB_MATR_ASSE(COMB_R=(_F(MATR_ASSE=slack, COEF_R=1.0), _F(MATR_ASSE=taut, COEF_R=1.0)))
"""
    modes = run_deck(tmp_path, deck + wet(water()), upright([0], cells=3))["wet"]
    truth = modes.frequencies / (3 * pinned_frequency(WATER * OUTER)) - 1
    assert Errors.among(modes.parameters).parts[STRUCTURE_MESH] == pytest.approx(truth, rel=0.3)
