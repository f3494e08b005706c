"""The errors that a study reports, its planes of symmetry, and the slips that it catches."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.immersed import box, rigid
from helpers.surfaces import circle, cube
from helpers.tanks import dry_deck, tank

from aster_lite.fluid import at_rest
from aster_lite.fluid.bem.geometry import panelling
from aster_lite.mesh import CELL_TYPES, Mesh
from aster_lite.mesh.grids import MeshBuilder, lattice
from aster_lite.output.summary import summary
from aster_lite.threads import in_parallel

INSIDE = "GROUP_MA_MOUILLE=('shell', 'floor'), COTE='INTERIEUR'"
SMALL = tank(quarter=3, layers=4, water=False)
FOUR_WAVES = 41.137  # Hz, by Ritz's method: the case "tank"


@pytest.fixture(autouse=True)
def no_division(monkeypatch):
    monkeypatch.setattr(panelling, "FEWEST_PANELS", {2: 0, 3: 0})


def modes(fluid, thickness=0.01, more="", **settings):
    call = f"wet = CALC_MODES_MOUILLES(MATR_RIGI=k, MATR_MASS=m, NMAX_FREQ=1, FLUIDE=_F({fluid}){more})\n"
    return dry_deck(1, thickness, **settings) + call


def mesh_of(surface):
    count = sum(len(nodes) for _, nodes in surface.cells)
    return Mesh.from_arrays(surface.points, surface.cells, cell_groups={"hull": np.arange(count)})


@pytest.mark.slow
@pytest.mark.parametrize(("quarter", "layers", "alarms"), [(4, 4, {"ESTIMATED_ERROR"}), (8, 8, set())])
def test_the_error_of_a_tank_is_foretold_and_shown(tmp_path, quarter, layers, alarms):
    water = "RHO=1000.0, GROUP_MA_MOUILLE='shell', COTE='INTERIEUR', Z_SURFACE_LIBRE=1.5, Z_FOND=0.0"
    meshed = "RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top'"
    deck = modes(water if alarms else meshed, more=f", SEUIL_ERREUR={0.05 if alarms else 0.2}")
    run = run_deck(tmp_path, deck, tank(quarter=quarter, layers=layers))
    reported = run.report["modes"]
    assert 0.5 < reported["wet"]["errors"][0] / (run["wet"].frequencies[0] / FOUR_WAVES - 1) < 3
    assert reported["dry"]["errors"] == [None]
    assert set(run.all_alarms) == alarms
    assert "Estimated errors of wet (most from the" in summary(run.study.record, tmp_path)
    assert "Estimated errors of the frequencies" in run.message


@pytest.mark.parametrize("cell_type", ["QUAD4", "TRIA3", "QUAD8"])
def test_the_error_of_a_meshed_fluid_is_foretold(tmp_path, cell_type):
    """A rigid tank twice as long as it is deep carries half of its water."""
    builder, count = MeshBuilder(), 3 if cell_type == "QUAD8" else 6
    steps = count * (1 if CELL_TYPES[cell_type].is_linear else 2)
    points = lattice(np.linspace(0, 2, 2 * steps + 1), np.linspace(0, 1, steps + 1))
    builder.add(points, "water", cell_type=cell_type)
    builder.add_nodes(points[:, -1], "top")
    run = run_deck(tmp_path, rigid("GROUP_MA='water', GROUP_NO_LIBRE='top'", (1, 0)), builder.build())
    added = run["added"]
    assert 0.5 < added.errors.total[0] / (1 - added.values[0, 0] / 1000) < 5
    assert run.report["matrix_errors"]["added"] == pytest.approx(added.errors.total.max())


@pytest.mark.parametrize(
    ("planes", "motions"),
    [
        ("_F(AXE='Y', VALE=0.5)", [0, 2, 4]),
        ("_F(AXE='Y', VALE=0.5, TYPE='ANTI')", [1, 3, 5]),
        ("(_F(AXE='Y', VALE=0.5), _F(AXE='X', VALE=0.5, TYPE='ANTI'))", [0, 4]),
    ],
)
def test_a_part_of_a_hull_has_its_share_of_the_mass(tmp_path, planes, motions):
    sea, copies = (
        "GROUP_MA_MOUILLE='hull', COTE='EXTERIEUR', Z_SURFACE_LIBRE=0.5, PRECISION=1.0",
        2 ** planes.count("_F"),
    )
    part = cube(2).where(lambda centres: (centres[:, 1] > 0.5) & ((centres[:, 0] > 0.5) | (copies == 2)))
    whole = run_deck(tmp_path, rigid(sea, (0.5, 0.5, 0)), mesh_of(cube(2)))["added"].values.toarray()
    run = run_deck(tmp_path, rigid(f"{sea}, PLAN_SYME={planes}", (0.5, 0.5, 0)), mesh_of(part))
    kept = np.isin(range(6), motions)
    assert copies * run["added"].values.toarray() == pytest.approx(whole * np.outer(kept, kept), abs=1e-4)
    assert run.report["fluids"][0]["volume"] == pytest.approx(0.5 / copies)
    assert "PLAN_SYME" in try_deck(tmp_path, rigid(sea), mesh_of(part)).error.remedy


@pytest.mark.slow
@pytest.mark.parametrize("steady", ["", ", PRES=1e5"])
def test_half_a_tank_has_the_modes_of_the_whole(tmp_path, steady):
    def wall(turns, **settings):
        builder = MeshBuilder()
        angles, heights = np.moveaxis(lattice(turns, np.linspace(0, 2, 4)), -1, 0)
        points = np.stack([np.cos(angles), np.sin(angles), heights], axis=-1)
        builder.add(points, "shell", **settings)
        builder.add_nodes(points[:, 0], "base")
        builder.add_nodes(points[[0, -1], 1:], "plane")
        return builder.build()

    water = "RHO=1000.0, GROUP_MA_MOUILLE='shell', COTE='INTERIEUR', Z_SURFACE_LIBRE=2.0, Z_FOND=0.0, PRECISION=1.0"
    water += steady
    held = "DDL_IMPO=(_F(GROUP_NO='base', LIAISON='ENCASTRE'), _F(GROUP_NO='plane', DY=0.0, DRX=0.0, DRZ=0.0))"
    half, mirrored = wall(np.linspace(0, np.pi, 6)), water + ", PLAN_SYME=_F(AXE='Y')"
    whole = run_deck(tmp_path, modes(water), wall(np.linspace(0, 2 * np.pi, 11)[:-1], periodic=0))
    run = run_deck(tmp_path, modes(mirrored, supports=held), half)
    assert run["wet"].frequencies == pytest.approx(whole["wet"].frequencies, rel=1e-4)
    assert not run.alarms
    if not steady:
        assert "SYMMETRY_NOT_HELD" in run_deck(tmp_path, modes(mirrored), half).alarms


@pytest.mark.slow
def test_a_tube_is_wet_on_its_two_true_faces(tmp_path):
    """Both are wet, and a node shows the net pressure of the two, as it does on the mid-surface."""
    water = "RHO=1000.0, GROUP_MA_MOUILLE='shell', COTE='DEUX_COTES', Z_SURFACE_LIBRE=1.5, PRECISION=1.0"
    tube = tank(quarter=2, layers=2, depth=1.0, water=False)
    thin = run_deck(tmp_path, modes(water, 0.1), tube)
    thick = run_deck(tmp_path, modes(water + ", PEAU='OUI'", 0.1), tube)
    assert thick.report["fluids"][0]["wetted_area"] == pytest.approx(thin.report["fluids"][0]["wetted_area"], rel=0.02)
    sizes = [
        np.linalg.norm(run["wet"].derived["pressure"].values) / run["wet"].parameters["modal_mass"][0] ** 0.5
        for run in (thin, thick)
    ]
    assert sizes[1] == pytest.approx(sizes[0], rel=0.15)


@pytest.mark.parametrize(
    ("fluid", "thickness", "alarm"),
    [
        ("RHO=1.2, Z_SURFACE_LIBRE=1.5", 0.01, None),
        ("RHO=13546.0, Z_SURFACE_LIBRE=1.5", 0.01, None),
        ("RHO=1e-9, Z_SURFACE_LIBRE=1.5", 0.01, "DENSITY_RATIO"),
        ("RHO=1e6, Z_SURFACE_LIBRE=1.5", 0.01, "DENSITY_RATIO"),
        ("RHO=1000.0, Z_SURFACE_LIBRE=1.5", 10.0, "THICKNESS_RATIO"),
        ("RHO=1000.0, Z_SURFACE_LIBRE=0.0015", 0.01, "LEVEL_WETS_LITTLE"),
    ],
)
@pytest.mark.slow
def test_a_slip_of_units_raises_its_alarm(tmp_path, fluid, thickness, alarm):
    run = run_deck(tmp_path, modes(f"{INSIDE}, {fluid}, PRECISION=1.0", thickness), SMALL)
    assert {name for name in run.alarms if not name.endswith("LEFT_OUT")} == {alarm} - {None}


def test_a_level_above_a_tank_is_named(tmp_path):
    fluid = "GROUP_MA_MOUILLE='shell', COTE='INTERIEUR', Z_SURFACE_LIBRE=1500.0, PRECISION=1.0"
    assert try_deck(tmp_path, rigid(fluid), box(2)).error.message == "the level 1500 is above the rim, at z = 1"
    assert "above the rim, at z = 1" in run_deck(tmp_path, rigid(fluid), box(2, lid=True)).alarms["LEVEL_ABOVE_MODEL"]
    sea = "GROUP_MA_MOUILLE='hull', COTE='EXTERIEUR', Z_SURFACE_LIBRE={}, PRECISION=1.0"
    assert not run_deck(tmp_path, rigid(sea.format(50.0), (0, 0)), mesh_of(circle(12))).alarms
    assert "LEVEL_ABOVE_MODEL" in run_deck(tmp_path, rigid(sea.format(500.0), (0, 0)), mesh_of(circle(12))).alarms


def test_a_wetted_course_that_is_not_modelled_is_named(tmp_path):
    deck = modes(f"RHO=1000.0, {INSIDE}, Z_SURFACE_LIBRE=1.9, PRECISION=1.0").replace(
        "GROUP_MA='shell'", "GROUP_MA='wall'"
    )
    assert "of group shell" in run_deck(tmp_path, deck, SMALL).alarms["WALL_PARTLY_MODELLED"]


def test_curved_cells_that_are_too_long_for_their_gap_are_refused(tmp_path):
    corners = [(1, 0), (1.01, 0), (1.01 * np.cos(1), 1.01 * np.sin(1)), (np.cos(1), np.sin(1))]
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    middles[3] = np.cos(0.5), np.sin(0.5)
    mesh = Mesh.from_arrays(np.vstack([corners, middles]), [(CELL_TYPES["QUAD8"], np.arange(8))], None, {"water": [0]})
    assert "too long for the gap" in try_deck(tmp_path, rigid("GROUP_MA='water'", (0, 0)), mesh).error.message


def test_a_fault_of_the_arithmetic_is_an_alarm_of_ours(tmp_path, monkeypatch):
    monkeypatch.setattr(at_rest, "check_for_slips", lambda *_: in_parallel(np.log, [0.0, 1.0]))
    run = run_deck(tmp_path, rigid("GROUP_MA_MOUILLE='hull', COTE='EXTERIEUR'", (0, 0)), mesh_of(circle(12)))
    assert "divide by zero" in run.alarms["ARITHMETIC_FAULT"]


@pytest.mark.parametrize(
    ("modulus", "density", "water", "is_slip"),
    [
        (2.06e5, 7.85e-9, 1e-9, False),
        (206.0, 7.85e-6, 1e-6, False),  # in kg, mm and ms
        (2.06e5, 7.85e-6, 1e-9, True),
        (7e4, 2700.0, 1000.0, True),
        (2.06e11, 7.85e-9, 1e-9, True),
    ],
)
@pytest.mark.slow
def test_a_metal_in_mismatched_units_raises_an_alarm(tmp_path, modulus, density, water, is_slip):
    deck = modes(f"{INSIDE}, RHO={water}, Z_SURFACE_LIBRE=1.5, PRECISION=1.0", 0.01)
    deck = deck.replace("E=2.06e11", f"E={modulus}").replace("RHO=7850.0", f"RHO={density}")
    assert ("MODULUS_UNITS" in run_deck(tmp_path, deck, SMALL).alarms) == is_slip
