"""Truth: our own wet modes of a tank, whose dry modes are handed over as another program's; closed forms."""

import numpy as np
import pytest
import scipy.io
import scipy.linalg
from helpers.boxes import box
from helpers.decks import run_deck, try_deck
from helpers.foreign_files import bulk_data, in_frame_5, op2, wet
from helpers.other_programs import library

import aster_lite
from aster_lite.mesh.formats import write_mesh
from aster_lite.model.numbering import TRANSLATIONS

MESH = box((1.0, 0.8, 0.6), (2, 2, 2), lid=False, name="body").build()
WATER = ("--side", "inside", "--level", "0.6", "--precision", "0.2")
MODEL = """
DEBUT()
mesh = LIRE_MAILLAGE()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='DKT'))
steel = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=DEFI_MATERIAU(ELAS=_F(E=2e11, NU=0.3, RHO=7800.0))))
section = AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='body', EPAIS=0.01))
clamp = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_NO='base', LIAISON='ENCASTRE'))
ASSEMBLAGE(MODELE=model, CHAM_MATER=steel, CARA_ELEM=section, CHARGE=clamp, NUME_DDL=CO('unknowns'),
           MATR_ASSE=(_F(MATRICE=CO('k'), OPTION='RIGI_MECA'), _F(MATRICE=CO('m'), OPTION='MASS_MECA')))
water = _F(RHO=1000.0, GROUP_MA_MOUILLE='body', COTE='INTERIEUR', Z_SURFACE_LIBRE=0.6, PRECISION=0.2)
dry = CALC_MODES(MATR_RIGI=k, MATR_MASS=m, CALC_FREQ=_F(NMAX_FREQ=9))
IMPR_RESU(FORMAT='MED', UNITE=81, RESU=_F(RESULTAT=dry))
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    rest = """
wet = CALC_MODES_MOUILLES(MODE_MECA=dry, FLUIDE=water)
whole = LIRE_RESU(TYPE_RESU='MODE_MECA', FORMAT='MED', MODELE=model, MATR_RIGI=k, MATR_MASS=m, TOUT_ORDRE='OUI',
                  FORMAT_MED=_F(NOM_CHAM='DEPL', NOM_RESU='dry'))
whole = CALC_CHAMP(reuse=whole, RESULTAT=whole, CONTRAINTE='EFGE_ELNO')
bare = LIRE_RESU(UNITE=81, MAILLAGE=mesh, MASS_GENE=dry.LIST_PARA()['MASS_GENE'])
again = CALC_MODES_MOUILLES(MODE_MECA=bare, FLUIDE=water)
few = EXTR_MODE(FILTRE_MODE=_F(MODE=NORM_MODE(MODE=bare, NORME='MASS_GENE'), NUME_MODE=(1, 2)))
likeness = MAC_MODES(BASE_1=few, BASE_2=dry)
PROJ_BASE(BASE=few, MATR_ASSE_GENE=_F(MATRICE=CO('projected'), MATR_ASSE=m))
IMPR_RESU(FORMAT='VTU', UNITE=82, RESU=_F(RESULTAT=again))
FIN()
"""
    return run_deck(tmp_path_factory.mktemp("tank"), MODEL + rest, MESH)


def arrays(modes):
    shapes = np.moveaxis(modes.fields["displacement"].at(np.arange(MESH.node_count), TRANSLATIONS), -1, 0)
    return shapes, modes.frequencies, modes.parameters["modal_mass"]


@pytest.mark.slow
def test_modes_read_in_a_deck_serve_as_our_own(study):
    for name in ("frequency", "modal_mass", "participation"):
        assert study["whole"].parameters[name] == pytest.approx(study["dry"].parameters[name], abs=1e-9)
    assert study["again"].frequencies == pytest.approx(study["wet"].frequencies, rel=1e-6)
    assert study["projected"].values.toarray() == pytest.approx(np.eye(2), abs=1e-9)


def test_matrices_of_another_model_are_announced(tmp_path):
    rest = "stiff = COMB_MATR_ASSE(COMB_R=_F(MATR_ASSE=k, COEF_R=2.0))\n"
    run = try_deck(
        tmp_path, MODEL + rest + "x = LIRE_RESU(UNITE=81, MAILLAGE=mesh, MATR_RIGI=stiff, MATR_MASS=m)", MESH
    )
    assert "MODES_OF_ANOTHER_MODEL" in run.alarms


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_wet_modes_from_arrays_and_their_matrix_market_file(study, tmp_path):
    mesh = aster_lite.make_mesh(MESH.coordinates, {"QUAD4": MESH.blocks[0].connectivity})
    found = aster_lite.wet_modes(
        aster_lite.make_modes(mesh, *arrays(study["dry"])), 1000.0, side="inside", free_surface=0.6, precision=0.2
    )
    assert found.frequencies == pytest.approx(study["wet"].frequencies, rel=1e-6)
    pressure = study["wet"].derived["pressure"].values.T / np.abs(arrays(study["wet"])[0][0]).max()
    assert np.abs(found.pressures[0]) == pytest.approx(np.abs(pressure[0]), abs=1e-6 * np.abs(pressure[0]).max())
    assert np.isfinite(found.errors).all()
    found.export(tmp_path / "added.mtx")
    added, (shapes, *rest) = scipy.io.mmread(tmp_path / "added.mtx").toarray(), arrays(study["dry"])
    assert frequencies_with(added, shapes.reshape(9, -1), *rest) == pytest.approx(found.frequencies, rel=1e-6)


def test_slips_in_the_modes_of_a_free_ring():
    angles, nodes = np.arange(24) * np.pi / 12, np.arange(24)
    radial = np.column_stack([np.cos(angles), np.sin(angles)])
    mesh = aster_lite.make_mesh(radial, {"SEG2": np.column_stack([nodes, np.roll(nodes, -1)])})
    oval = aster_lite.make_modes(mesh, [radial * np.cos(2 * angles + 0.1)[:, None]], [50.0], 200.0)
    with pytest.warns() as raised:
        aster_lite.wet_modes(oval, 1e-9, side="outside")
    expected = {"RIGID_MODES_MISSING", "MORE_DRY_MODES", "FLUID_OUT_OF_SCALE", "PLANE_SECTION"}
    assert expected <= {str(each.message).split(":")[0] for each in raised}


def nastran_files(folder, modes):
    shapes, frequencies, masses = arrays(modes)
    (folder / "tank.bdf").write_text(bulk_data(MESH, 5))
    (folder / "tank.op2").write_bytes(op2(in_frame_5(shapes, MESH), frequencies, masses, size=8))
    return folder / "tank.op2"


def frequencies_with(added, shapes, frequencies, masses):
    """``added`` is on the (modes, unknowns) ``shapes``."""
    stiffness = np.diag(masses * (2 * np.pi * frequencies) ** 2)
    return np.sqrt(scipy.linalg.eigvalsh(stiffness, np.diag(masses) + shapes @ added @ shapes.T)) / (2 * np.pi)


@pytest.mark.slow
def test_an_exported_dmig_gives_the_wet_frequencies(study, tmp_path):
    bulk = library("pyyeti.nastran.bulk")
    report = wet(nastran_files(tmp_path, study["dry"]), *WATER, "--export", tmp_path / "added.pch")
    added, (shapes, *rest) = bulk.rddmig(str(tmp_path / "added.pch"))["madded"], arrays(study["dry"])
    grids, components = np.array(added.index.tolist()).T
    found = frequencies_with(added.to_numpy(), in_frame_5(shapes, MESH)[:, grids // 10 - 1, components - 1], *rest)
    assert found == pytest.approx(report["modes"]["wet"]["frequencies"], rel=1e-6)
    assert found == pytest.approx(study["wet"].frequencies, rel=1e-6)
    assert np.shape(report["matrices"]["added"]) == (9, 9)
    assert all(0 < error < 1 for error in (*report["modes"]["wet"]["errors"], report["matrix_errors"]["added"]))


@pytest.mark.slow
def test_slips_on_the_command_line(study, tmp_path, monkeypatch):
    path = nastran_files(tmp_path, study["dry"])
    (tmp_path / "tank.pch").write_text("precious")
    assert "no earlier export" in wet(path, *WATER, "--export", tmp_path / "tank.pch", status=2)["error"]["text"]
    assert "for 9 modes" in wet(path, *WATER, "--modal-masses", "1,2", status=2)["error"]["text"]
    monkeypatch.setattr("aster_lite.exchange.nodal_mass.MAX_NODES", 20)
    assert (
        "25 wetted nodes is a full matrix of 2,850 terms"
        in wet(path, *WATER, "--export", tmp_path / "a.mtx", status=2)["error"]["text"]
    )


@pytest.mark.slow
def test_a_bare_surface_gives_its_rigid_added_mass(tmp_path, capsys):
    """A full, closed box carries all its water along."""
    write_mesh(box((2.0, 1.0, 1.0), (2, 2, 2)).build(), tmp_path / "box.med", "med")
    added = np.array(wet(tmp_path / "box.med", "--side", "inside", "--precision", "0.05")["matrices"]["added"])
    assert added.diagonal()[:3] == pytest.approx(2000, rel=0.02)
    assert added[0, 4] == pytest.approx(2000 * 0.5, rel=0.02)
    heading, *rows = (line.split() for line in capsys.readouterr().out.partition("added: added mass\n")[2].splitlines())
    assert heading == [row[0] for row in rows[:6]] == ["DX", "DY", "DZ", "DRX", "DRY", "DRZ"]
    assert float(rows[0][1 + heading.index("DRY")]) == pytest.approx(added[0, 4], rel=1e-5)
