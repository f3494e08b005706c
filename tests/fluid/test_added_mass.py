"""Added mass through decks, against closed forms, and the checks that guard it."""

import numpy as np
import pytest
from helpers.basins import RHO, SIDES, column, fluid_deck, ring
from helpers.decks import run_deck, try_deck
from numpy.testing import assert_allclose

from aster_lite.mesh import CELL_TYPES
from aster_lite.mesh.grids import lattice

PLANE = [name for name in SIDES if CELL_TYPES[name].dimension == 2]
SOLID = [name for name in SIDES if CELL_TYPES[name].dimension == 3]
WIDTH, HEIGHT = 0.2, 1.5


def added(shapes, more=""):
    return f"added = CALC_MATR_AJOU(OPTION='MASS_AJOU', CHAM_NO=({shapes}), {more}**WET)\n"


def matrix(run, name="added"):
    return np.array(run.report["matrices"][name])


def concentric(inner, outer, own):
    """From the masses that both bodies displace, and the inner one's own added mass."""
    return np.array([[own, -(inner + own)], [-(inner + own), inner + outer + own]])


CYLINDERS = fluid_deck("PLAN") + added("shape('inner', DX=1), shape('outer', DX=1)", "INFO=2, ")
PISTON = fluid_deck("PLAN") + added("shape('wall', DY=1)")


def test_concentric_cylinders_match_the_closed_form(tmp_path):
    run = run_deck(tmp_path, CYLINDERS, ring(1.0, 1.1))
    m1, m2 = RHO * np.pi, RHO * np.pi * 1.21
    assert_allclose(matrix(run), concentric(m1, m2, m1 * 2.21 / 0.21), rtol=2e-4)
    assert not run.alarms


def test_linear_cells_converge_on_the_cylinders_at_second_order(tmp_path):
    exact = RHO * np.pi * 2.21 / 0.21
    errors = [matrix(run_deck(tmp_path, CYLINDERS, ring(1, 1.1, "QUAD4", n)))[0, 0] - exact for n in (24, 48)]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def test_concentric_spheres_match_the_closed_form_per_radian(tmp_path):
    deck = fluid_deck("AXIS") + added("shape('inner', DY=1), shape('outer', DY=1)")
    run = run_deck(tmp_path, deck, ring(0.5, 1.0, half=True))
    m1, m2 = 4 / 3 * np.pi * RHO * 0.125, 4 / 3 * np.pi * RHO
    assert_allclose(2 * np.pi * matrix(run), concentric(m1, m2, m1 / 2 * 1.25 / 0.875), rtol=5e-4)
    assert not run.alarms


@pytest.mark.parametrize(
    ("modelisation", "cell_type"),
    [(name, cell) for name, cells in (("PLAN", PLANE), ("AXIS", PLANE), ("3D", SOLID)) for cell in cells],
)
def test_a_piston_carries_exactly_the_column_above_it(tmp_path, modelisation, cell_type):
    up = "DZ" if modelisation == "3D" else "DY"
    run = run_deck(tmp_path, fluid_deck(modelisation) + added(f"shape('wall', {up}=1)"), column(cell_type).build())
    area = {"PLAN": WIDTH, "AXIS": WIDTH**2 / 2, "3D": WIDTH**2}[modelisation]
    assert_allclose(matrix(run), [[RHO * HEIGHT * area]], rtol=1e-8)
    assert not run.alarms


def two_columns():
    builder = column(builder=column(name="left"), start=1.0, name="right")
    return builder.build()


def test_separate_fluids_keep_their_own_densities_in_both_commands(tmp_path):
    deck = fluid_deck("PLAN") + (
        """
oil = DEFI_MATERIAU(THER=_F(LAMBDA=1.0, RHO_CP=800.0))
WET['CHAM_MATER'] = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=(_F(TOUT='OUI', MATER=liquid), _F(GROUP_MA='right', MATER=oil)))
shapes = shape('left', DY=1), shape('wall', DY=2)
added = CALC_MATR_AJOU(OPTION='MASS_AJOU', CHAM_NO=shapes, **WET)
MACRO_MATR_AJOU(
    MAILLAGE=mesh, GROUP_MA_FLUIDE='water', GROUP_MA_INTERF='wall', MODELISATION='PLAN', DEPL_IMPO=shapes,
    FLUIDE=(_F(RHO=1000.0, TOUT='OUI'), _F(RHO=800.0, GROUP_MA='right')),
    DDL_IMPO=_F(GROUP_NO='fixed', PRES_FLUIDE=0.0), MATR_MASS_AJOU=CO('macro'))
"""
    )
    run = run_deck(tmp_path, deck, two_columns())
    exact = WIDTH * HEIGHT * np.array([[1000, 2000], [2000, 4 * 1800]])
    assert_allclose(matrix(run), exact, rtol=1e-10)
    assert_allclose(matrix(run, "macro"), exact, rtol=1e-10)
    assert "right" in run.alarms["WALL_DENSITY_DIFFERS"]  # only the wall was given the oil


def test_the_macro_refuses_fluid_cells_that_it_would_leave_out(tmp_path):
    builder = column("HEXA8")
    builder.add(lattice([1, 2, 3], [0, 1, 2], [0, 1, 2]), "water", cell_type="PENTA18")
    deck = f"""{fluid_deck("3D")}MACRO_MATR_AJOU(
    MAILLAGE=mesh, GROUP_MA_FLUIDE='water', GROUP_MA_INTERF='wall', MODELISATION='3D', FLUIDE=_F(RHO=1000.0),
    DEPL_IMPO=shape('wall', DZ=1), DDL_IMPO=_F(GROUP_NO='fixed', PRES_FLUIDE=0.0), MATR_MASS_AJOU=CO('macro'))"""
    assert "PENTA18" in try_deck(tmp_path, deck, builder.build()).error.message


def test_the_macro_reuses_a_fluid_only_if_it_is_the_same(tmp_path):
    def macro(name, density, fixed="'fixed'"):
        return f"""MACRO_MATR_AJOU(
    MAILLAGE=mesh, GROUP_MA_FLUIDE='water', GROUP_MA_INTERF='wall', MODELISATION='PLAN', FLUIDE=_F(RHO={density}),
    DEPL_IMPO=shape('wall', DY=1), DDL_IMPO=_F(GROUP_NO={fixed}, PRES_FLUIDE=0.0), MATR_MASS_AJOU=CO('{name}'))\n"""

    calls = [macro("first", 1000), macro("again", 1000), macro("light", 500)]
    calls.append(macro("leaking", 500, "('fixed', 'piston_corner')"))
    matrices = run_deck(tmp_path, fluid_deck("PLAN") + "".join(calls), column().build()).report["matrices"]
    masses = [matrices[name][0][0] for name in ("first", "again", "light")]
    assert masses == pytest.approx([300, 300, 150])  # the column moves as one
    assert matrices["leaking"][0][0] < 0.9 * 150


def test_info_2_lists_the_lower_triangle(tmp_path):
    deck = fluid_deck("PLAN") + added("shape('wall', DY=1), shape('wall', DY=-2)", "INFO=2, ")
    lines = run_deck(tmp_path, deck, column().build()).message.split("MASSE AJOUTEE")[1].splitlines()[1:5]
    terms = ["M   1   1 =  0.30000D+03", "M   2   1 = -0.60000D+03", "M   2   2 =  0.12000D+04"]
    assert lines[:3] == [" " * 18 + term for term in terms]
    assert "FIN IMPRESSION" in lines[3]


def test_normals_that_point_the_wrong_way_are_counted_and_change_nothing(tmp_path):
    right = matrix(run_deck(tmp_path, CYLINDERS, ring(1.0, 1.1)))
    run = run_deck(tmp_path, CYLINDERS, ring(1.0, 1.1, turned=7))
    assert_allclose(matrix(run), right, rtol=1e-10)
    assert "7 of the 48" in run.alarms["NORMALS_TURNED"]


def test_a_region_with_no_fixed_pressure_is_named(tmp_path):
    run = try_deck(tmp_path, fluid_deck("PLAN", "left_top") + added("shape('wall', DY=1)"), two_columns())
    assert (run.status, run.error.keyword) == (2, "CHARGE")
    assert "right" in run.error.message
    assert "left" not in run.error.message


def test_only_the_shape_that_changes_a_closed_volume_is_named(tmp_path):
    deck = fluid_deck("PLAN", "piston_corner") + added("shape('wall', DX=1), shape('wall', DY=1)")
    assert run_deck(tmp_path, deck, column().build()).alarms["VOLUME_CHANGE"].startswith("Shape 2 ")


@pytest.mark.parametrize(
    ("old", "new", "factor", "alarms"),
    [
        ("TEMP=0.0", "TEMP=1e4", 1, set()),
        ("LAMBDA=1.0", "LAMBDA=2.0", 0.5, {"LAMBDA_NOT_ONE"}),
        ("DY=1", "DX=1", 0, {"NO_ADDED_MASS"}),
        ("TEMP=0.0)", "TEMP=0.0), FLUX_REP=_F(GROUP_MA='wall', FLUN=3.0)", 1, {"FLUXES_IGNORED"}),
    ],
)
def test_doubtful_input_scales_the_piston_as_its_alarm_says(tmp_path, old, new, factor, alarms):
    run = run_deck(tmp_path, PISTON.replace(old, new), column().build())
    assert_allclose(matrix(run), [[factor * RHO * WIDTH * HEIGHT]], atol=1e-8)
    assert set(run.alarms) == alarms


SOLID_MODEL = "AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='D_PLAN'))"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("MODELE_FLUIDE=fluid", f"MODELE_FLUIDE={SOLID_MODEL}", "mechanical"),
        ("MODELE_INTERFACE=wall", f"MODELE_INTERFACE={SOLID_MODEL}", "mechanical"),
        ("GROUP_MA='wall', **THERMAL", "GROUP_MA='wall', PHENOMENE='THERMIQUE', MODELISATION='AXIS'", "wall"),
        ("GROUP_MA=('water', 'wall')", "GROUP_MA='water'", "lacks"),
        ("TOUT='OUI', MATER", "GROUP_MA='water', MATER", "no material"),
        (", RHO_CP=1000.0", "", "RHO_CP"),
        ("MASS_AJOU", "AMOR_AJOU", "POTENTIEL"),
        ("MASS_AJOU", "RIGI_AJOU", "POTENTIEL"),
    ],
)
def test_a_fluid_that_is_badly_described_is_refused(tmp_path, old, new, words):
    run = try_deck(tmp_path, PISTON.replace(old, new), column().build())
    assert (run.status, run.error.command) == (2, "CALC_MATR_AJOU")
    assert words in str(run.error)
