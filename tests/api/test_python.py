"""The Python interface, on a piston under a column of water and on bodies in the open."""

import re
from concurrent.futures import ThreadPoolExecutor

import meshio
import numpy as np
import pytest
from helpers.other_programs import library
from helpers.surfaces import sphere

import aster_lite
from aster_lite.cli import main
from aster_lite.commands import (
    _F,
    AFFE_CARA_ELEM,
    AFFE_MODELE,
    ASSEMBLAGE,
    CALC_MODES,
    CO,
    DEFI_FONCTION,
    DEFI_GROUP,
    LIRE_MAILLAGE,
    TEST_RESU,
)
from aster_lite.mesh.grids import grid_cells, lattice

DECK = """
rho, k = 1000.0, 1e5
mesh = LIRE_MAILLAGE()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=(
    _F(GROUP_MA='piston', PHENOMENE='MECANIQUE', MODELISATION='D_PLAN'),
    _F(GROUP_MA='spring', PHENOMENE='MECANIQUE', MODELISATION='2D_DIS_T'),
))
block = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=DEFI_MATERIAU(ELAS=_F(E=1e15, NU=0.0, RHO=500.0))))
ASSEMBLAGE(
    MODELE=model, CHAM_MATER=block, NUME_DDL=CO('unknowns'),
    CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, DISCRET_2D=_F(GROUP_MA='spring', CARA='K_T_D_N', VALE=(0.0, k))),
    CHARGE=AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_MA='piston', DX=0.0)),
    MATR_ASSE=(_F(MATRICE=CO('K'), OPTION='RIGI_MECA'), _F(MATRICE=CO('M'), OPTION='MASS_MECA')),
)
dry = CALC_MODES(MATR_RIGI=K, MATR_MASS=M, CALC_FREQ=_F(NMAX_FREQ=1))
water = _F(RHO=rho, GROUP_MA='water', GROUP_NO_LIBRE='top')
wet = CALC_MODES_MOUILLES(MODE_MECA=dry, FLUIDE=water, MATR_MASS_AJOU=CO('added'))
table = RECU_TABLE(CO=wet, NOM_PARA='FREQ')
"""
POINTS = lattice([0.0, 1.0], [-1.0, 0.0, 1.0, 2.0]).reshape(-1, 2)
QUADS = grid_cells((2, 4))[1]


def piston():
    groups = {"piston": [0], "water": [1, 2], "spring": [3]}
    return aster_lite.make_mesh(POINTS, {"quad": QUADS, "POI1": [[0]]}, cell_groups=groups, node_groups={"top": [3, 7]})


def hertz(rho, k=1e5):
    return np.sqrt(k / (500 + 2 * rho)) / (2 * np.pi)


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "piston.comm").write_text(DECK)
    return tmp_path / "piston.comm"


def test_tables_and_parameters_become_frames(deck):
    library("pandas")
    results = aster_lite.run(deck, units={20: piston()})
    for name in ("table", "wet"):
        assert list(results[name].to_pandas()["FREQ"]) == pytest.approx([hertz(1000)])


@pytest.mark.slow
def test_results_draw_themselves_in_a_notebook(deck):
    results = aster_lite.run(deck, units={20: piston()})
    for value in (results, results["wet"], results["added"], results["table"]):
        page = value._repr_html_()
        assert page.startswith("<iframe")
        assert not re.search(r"The [a-z ]+ could not be drawn: ", page)
    assert results["mesh"]._repr_html_() is None


def test_results_hand_out_arrays_matrices_and_meshes(deck):
    results = aster_lite.run(deck, units={20: piston()})
    wet = results["wet"]
    assert (results.passed, wet.kind, wet.frequencies) == (True, "mode_meca", pytest.approx([hertz(1000)]))
    assert results["added"].to_numpy() == pytest.approx(np.array([[2000.0]]))
    assert wet.field()[0, [0, 1, 4, 5]] == pytest.approx(np.tile([0.0, 1.0, 0.0], (4, 1)), abs=1e-6)
    assert np.isnan(wet.field()[0, 3]).all()
    assert (results["M"].to_scipy().shape, results["M"].to_scipy(free=True).sum()) == ((8, 8), pytest.approx(500))
    assert results["table"].to_dict()["FREQ"] == [results["table"]["FREQ", 1]] == list(wet.parameters["FREQ"])
    assert wet.to_meshio().point_data["DEPL_001"][1] == pytest.approx([0, 1, 0])
    assert f"{hertz(1000):.5E}" in repr(wet)
    assert results.report["modes"]["wet"]["frequencies"] == list(wet.frequencies)
    with pytest.raises(TypeError, match="added is a matr_asse_gene_r, and has no frequencies"):
        _ = results["added"].frequencies
    with pytest.raises(KeyError, match="did you mean wet"):
        results["wett"]


@pytest.mark.slow
def test_studies_side_by_side_keep_their_own_parameters(deck):
    def frequency(rho):
        results = aster_lite.run(deck, {"rho": rho}, units={20: piston()}, output=deck.parent / str(rho))
        return results["wet"].frequencies[0]

    densities = np.linspace(500, 2000, 6)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(frequency, densities)) == pytest.approx(hertz(densities))


def test_a_run_can_write_the_html_report(deck):
    aster_lite.run(deck, units={20: piston()}, output=deck.parent, html=True)
    assert "CALC_MODES_MOUILLES" in deck.with_suffix(".html").read_text(encoding="utf-8")


def test_a_parameter_that_the_deck_lacks_is_an_error(deck):
    with pytest.raises(aster_lite.InputError, match="did you mean rho"):
        aster_lite.run(deck, {"rhoo": 1.0}, units={20: piston()})


def test_set_on_the_command_line(deck, capsys):
    deck.write_text("a, b, c = 1, 'oak', 3\nprint(a, b, c)")
    assert main(["run", str(deck), "--set", "a=1e3", "--set", "b=steel", "--set", "c=(1, 2)"]) == 0
    assert capsys.readouterr().out.startswith("1000.0 steel (1, 2)")
    assert "b = 'steel'" in deck.with_suffix(".mess").read_text()


@pytest.mark.parametrize("trust", [[], ["--trust"]])
def test_a_name_that_is_never_assigned_is_refused_before_the_run_if_that_is_sure(deck, capsys, trust):
    deck.write_text("print('begun')\nrho = 1.0\nf = DEFI_CONSTANTE(VALE=2.0)\nif f(0.0) > 1:\n    depth = 3.0\nFIN()")
    assert main(["run", str(deck), "--set", "depth=4", *trust]) == 0
    assert "begun" in capsys.readouterr().out
    assert main(["run", str(deck), "--set", "rhoo=2", *trust]) == 2
    printed = capsys.readouterr()
    assert "did you mean rho?" in printed.err
    assert "begun" not in printed.out


@pytest.mark.parametrize("trust", [[], ["--trust"]])
def test_a_given_value_is_converted_by_the_deck_and_is_never_text_for_a_number(deck, capsys, trust):
    deck.write_text("depth = 1500\nfull = True\ndepth = depth / 1000\nprint(depth)")
    assert main(["run", str(deck), "--set", "depth=500", *trust]) == 0
    assert capsys.readouterr().out.startswith("0.5\n")
    assert main(["run", str(deck), "--set", "full=false", *trust]) == 2
    assert capsys.readouterr().err.startswith(f"{deck}:2:1: full is True")


@pytest.mark.slow
def test_results_of_a_function_take_the_names_that_the_deck_gives_them(deck):
    study = "def study(rho):\n  out = CALC_MODES_MOUILLES(MODE_MECA=dry, FLUIDE=water | {'RHO': rho})\n  return out\n"
    deck.write_text(DECK + study + "oil = study(800.0)\nbrine = study(1200.0)\nsame = oil")
    modes = aster_lite.run(deck, units={20: piston()}).report["modes"]
    assert list(modes) == ["dry", "wet", "oil", "brine"]
    assert modes["oil"]["frequencies"] + modes["brine"]["frequencies"] == pytest.approx([hertz(800), hertz(1200)], 1e-4)


def test_a_mesh_from_meshio(deck):
    cells = [("quad", QUADS), ("vertex", [[0]])]
    sets = {"piston": [[0], []], "water": [[1, 2], []], "spring": [[], [0]]}
    other = meshio.Mesh(POINTS, cells, point_sets={"top": [3, 7]}, cell_sets=sets)
    assert aster_lite.run(deck, units={20: other})["wet"].frequencies == pytest.approx([hertz(1000)])


def test_a_deck_runs_as_a_script(tmp_path):
    names = {}
    with aster_lite.Session({20: piston()}, tmp_path) as session:
        exec("from aster_lite.commands import *\n" + DECK + "IMPR_TABLE(TABLE=table, UNITE=30)", names)
    assert names["wet"].frequencies == pytest.approx([hertz(1000)])
    assert (names["added"].name, names["dry"].name) == ("added", "dry")
    assert "wet = CALC_MODES_MOUILLES(" in session.message
    assert "FREQ" in (tmp_path / "study.30.txt").read_text()


def test_a_script_gets_errors_at_its_line_and_failed_checks_as_warnings():
    with aster_lite.Session({20: aster_lite.make_mesh([[0.0, 0.0]], {"POI1": [[0]]})}):
        model = AFFE_MODELE(
            MAILLAGE=LIRE_MAILLAGE(), AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="2D_DIS_T")
        )
        parts = _F(MAILLE="M1", CARA="K_T_D_N", VALE=(4.0, 9.0)), _F(MAILLE="M1", CARA="M_T_D_N", VALE=1.0)
        matrices = _F(MATRICE=CO("point_k"), OPTION="RIGI_MECA"), _F(MATRICE=CO("point_m"), OPTION="MASS_MECA")
        ASSEMBLAGE(
            MODELE=model, CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, DISCRET_2D=parts), NUME_DDL=CO("n"), MATR_ASSE=matrices
        )
        modes = CALC_MODES(MATR_RIGI=globals()["point_k"], MATR_MASS=globals()["point_m"])
        assert modes.parameters["OMEGA2"] == pytest.approx([4, 9])
        with pytest.warns(aster_lite.AsterLiteWarning, match="CHECK_FAILED"):
            TEST_RESU(RESU=_F(RESULTAT=modes, NUME_ORDRE=1, PARA="OMEGA2", VALE_CALC=5.0))
        with pytest.raises(
            aster_lite.InputError, match=r"test_python.py:\d+:1: CALC_MODES: MATR_RIGI: found model, a modele"
        ):
            CALC_MODES(MATR_RIGI=model, MATR_MASS=model)


def test_commands_work_without_a_session():
    ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=(0, 0, 2, 4))
    assert (ramp(1.0), ramp.to_numpy().tolist()) == (2.0, [[0, 0], [2, 4]])


def test_added_mass_of_a_meshed_column_from_arrays():
    shapes = np.zeros((1, 8, 2))
    shapes[0, :, 1] = 1.0
    mass = aster_lite.added_mass(POINTS, {"QUAD4": QUADS, "SEG2": [[0, 4]]}, shapes, 1000.0, free_nodes=[3, 7])
    assert mass == pytest.approx(np.array([[3000.0]]))


@pytest.mark.slow
def test_added_mass_of_a_sphere_from_arrays():
    ball = sphere(200, "TRIA6")
    shapes = np.broadcast_to(np.eye(3)[:, None], (3, *ball.points.shape))
    mass = aster_lite.added_mass(ball.points, {"TRIA6": ball.cells[0][1]}, shapes, 1.0, side="outside")
    assert mass == pytest.approx(2 * np.pi / 3 * np.eye(3), abs=0.02)


@pytest.mark.parametrize(
    ("cells", "shapes", "found"),
    [
        ({"QUAD5": QUADS}, np.ones((1, 8, 2)), "did you mean quad"),
        ({"QUAD4": QUADS + 5}, np.ones((1, 8, 2)), "the mesh has 8 nodes"),
        ({"QUAD4": QUADS}, np.ones((8, 2)), r"shape \(shapes, 8, 2\)"),
        ({"QUAD4": QUADS}, np.full((1, 8, 2), 1j), "complex shapes"),
        ({"SEG2": QUADS[:, :2]}, np.ones((1, 8, 2)), "(?s)^added_mass: .*give side"),
    ],
)
def test_wrong_arrays_are_named(cells, shapes, found):
    with pytest.raises(aster_lite.InputError, match=found):
        aster_lite.added_mass(POINTS, cells, shapes, 1000.0)


def test_a_mesh_made_in_python_can_be_edited():
    mesh = aster_lite.make_mesh([(0, 0), (1, 0), (0, 1)], {"TRIA3": [(0, 1, 2)]})
    DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_MA=_F(NOM="skin", TOUT="OUI"))
    model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(GROUP_MA="skin", PHENOMENE="MECANIQUE", MODELISATION="DKT"))
    assert len(model.to_meshio().cells[0]) == 1
