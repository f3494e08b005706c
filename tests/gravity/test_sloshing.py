"""Sloshing in stiff tanks, against the series of Graham and Rodriguez (1952) and Abramson (1966), and McIver (1989)."""

import numpy as np
import pytest
from helpers.boxes import box
from helpers.decks import run_deck, try_deck
from helpers.sloshing import (
    GRAVITY,
    RHO,
    box_frequencies,
    convective_heights,
    cylinder_frequencies,
    first_convective,
    frequency,
    shell_deck,
    sloshing_of,
    wet,
)
from helpers.tanks import disc, extruded

from aster_lite.mesh.grids import MeshBuilder, lattice

CLAMPED = "DDL_IMPO=_F(GROUP_NO='base', LIAISON='ENCASTRE')"
BLOCKED = "DDL_IMPO=_F(GROUP_MA='shell', LIAISON='ENCASTRE')"
MESHED = "_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top', PESA_Z=9.81{})"
UNMESHED = "_F(RHO=1000.0, GROUP_MA_MOUILLE={!r}, COTE='INTERIEUR', Z_SURFACE_LIBRE={}, PESA_Z=9.81{})"


def with_water(builder, points):
    builder.add(points, "water", cell_type="HEXA27", body="water")
    builder.add(points[:, :, -1], "top", cell_type="QUAD9", body="water")
    return builder


def box_tank():
    """2 by 1.2, with a depth of 1 under a freeboard of 0.25."""
    water = lattice(np.linspace(-1, 1, 21), np.linspace(-0.6, 0.6, 13), np.sin(np.linspace(0, np.pi / 2, 11)))
    return with_water(box((2.0, 1.2, 1.25), (5, 3, 5), lid=False), water).build()


@pytest.mark.parametrize(
    "fluid",
    [
        MESHED.format(""),
        pytest.param(UNMESHED.format("shell", 1.0, ""), marks=pytest.mark.slow),
        pytest.param(UNMESHED.format("sides", 1.0, ", Z_FOND=0.0"), marks=pytest.mark.slow),
    ],
    ids=["meshed", "unmeshed", "on a bottom"],
)
def test_a_box(tmp_path, fluid):
    run = run_deck(tmp_path, shell_deck(thickness=0.05, supports=CLAMPED) + wet(fluid), box_tank())
    assert run.report["modes"]["wet"]["kinds"] == ["sloshing"] * 10 + ["structure"]
    assert run["wet"].frequencies[:10] == pytest.approx(box_frequencies(2.0, 1.2, 1.0, 10), rel=3e-3)
    expected = 0.473273 * 2400, convective_heights(np.pi / 2)[1]
    assert first_convective(run["wet"]) == pytest.approx(expected, rel=3e-3)
    assert run["wet"].system.sloshing.compartments.freeboards == pytest.approx([0.25])


def round_tank(meshed):
    builder, plan = MeshBuilder(), disc(1.0, 16)
    rim = np.concatenate([plan[-1, :-1], plan[:0:-1, -1], plan[0, :0:-1], plan[:-1, 0]])
    builder.add(extruded(rim, np.linspace(0, 1, 5)), "shell", periodic=0)
    builder.add(extruded(plan, [0.0])[:, :, 0], "floor")
    return (with_water(builder, extruded(plan, np.sin(np.linspace(0, np.pi / 2, 9)))) if meshed else builder).build()


@pytest.mark.slow
@pytest.mark.parametrize("meshed", [True, False])
def test_an_upright_cylinder_with_every_unknown_blocked(tmp_path, meshed):
    fluid = MESHED.format("") if meshed else UNMESHED.format(("shell", "floor"), 1.0, "")
    modes = run_deck(tmp_path, shell_deck(supports=BLOCKED) + wet(fluid), round_tank(meshed))["wet"]
    assert modes.frequencies == pytest.approx(cylinder_frequencies(1.0, 1.0, 10), rel=3e-3)
    expected = 0.43220 * RHO * np.pi, convective_heights(1.841184)[1]
    assert first_convective(modes) == pytest.approx(expected, rel=5e-3)
    assert modes.parameters["effective_mass"][0, 1] < 1e-6  # the first of a pair lies along x


def bowl(steps):
    """Half a sphere of radius 1 under z = 0, as the image of half a cube."""
    side, builder = np.linspace(-1, 1, steps + 1), MeshBuilder()

    def rounded(cube):
        others = cube[..., [1, 2, 0]] ** 2, cube[..., [2, 0, 1]] ** 2
        return cube * np.sqrt(1 - (others[0] + others[1]) / 2 + others[0] * others[1] / 3)

    points = rounded(lattice(side, side, side[: steps // 2 + 1]))
    for face in (points[0], points[-1], points[:, 0], points[:, -1], points[:, :, 0]):
        builder.add(face, "skin", cell_type="QUAD9")
        builder.add(face, "shell", cell_type="TRIA3")
    builder.add_nodes(points[:, :, :-1], "base")
    return with_water(builder, points).build()


@pytest.mark.slow
@pytest.mark.parametrize(
    "fluid", [MESHED.format(""), UNMESHED.format("skin", 0.0, ", PRECISION=0.2")], ids=["meshed", "unmeshed"]
)
def test_half_a_sphere(tmp_path, fluid):
    """Every pressure passes through the centre."""
    modes = run_deck(tmp_path, shell_deck(supports=CLAMPED) + wet(fluid), bowl(16 if "water" in fluid else 12))["wet"]
    driven = modes.frequencies[modes.parameters["effective_mass"][:, 0] > 1][:2]
    assert driven == pytest.approx(np.sqrt(GRAVITY * np.array([1.560157, 5.2755])) / (2 * np.pi), rel=3e-3)
    mass, height = first_convective(modes)
    assert mass == pytest.approx(0.57969 * RHO * 2 * np.pi / 3, rel=5e-3)
    assert height < 5e-3  # of the radius, as for the other heights


@pytest.mark.slow
def test_a_bulkhead_makes_two_compartments(tmp_path):
    builder = box((3.0, 0.5, 1.0), (6, 1, 2), lid=False)
    builder.add(lattice([0.5], [-0.25, 0.25], [0, 0.5, 1])[0], "shell")
    deck = shell_deck(supports=BLOCKED) + wet(UNMESHED.format("shell", 0.8, ", NMAX_BALLOTTEMENT=3"))
    modes = run_deck(tmp_path, deck, builder.build())["wet"]
    assert modes.frequencies == pytest.approx(frequency(np.pi / np.array([2.0, 1.0, 1.0]), 0.8), rel=2e-3)
    wave = modes.derived["wave height"]
    assert np.abs(wave.values[wave.mesh.coordinates[:, 0] > 0.501, 0]).max() < 1e-9
    assert np.abs(wave.values[:, 0]).max() == pytest.approx(1.0)


def plane_tank():
    """A section 2 wide, with a depth of 1, and points for its springs and its mass."""
    builder, points = MeshBuilder(), lattice(np.linspace(-1, 1, 81), np.sin(np.linspace(0, np.pi / 2, 21)))
    builder.add(points, "water", cell_type="QUAD9", body="water")
    builder.add(points[:, -1], "top", cell_type="SEG3", body="water")
    grid = lattice([-1.1, -1, 0, 1, 1.1], [-0.1, 0, 1.2])
    for part in (grid[:, :2], grid[:2, 1:], grid[3:, 1:]):
        builder.add(part, "tank")
    builder.add(grid[[1, 1, 2, 3, 3], [2, 1, 1, 1, 2]], "bore")
    builder.add(np.array([0.0, 0.0]), "pivot")
    builder.add(np.array([0.0, 0.4]), "weight")
    builder.add(np.array([2.0, 0.0]), "bob")
    return builder.build()


SPRUNG = """
mesh = LIRE_MAILLAGE(UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=(
    _F(GROUP_MA='tank', PHENOMENE='MECANIQUE', MODELISATION='D_PLAN'),
    _F(GROUP_MA=('pivot', 'weight'), PHENOMENE='MECANIQUE', MODELISATION='2D_DIS_TR')))
light = DEFI_MATERIAU(ELAS=_F(E=1e9, NU=0.3, RHO=0.0))
points = AFFE_CARA_ELEM(MODELE=model, DISCRET_2D=(
    _F(GROUP_MA='pivot', CARA='K_TR_D_N', VALE=(4e4, 1e6, 1e5)),
    _F(GROUP_MA='weight', CARA='M_TR_N', VALE=(500.0, 0.0, 500.0, 0.0, 0.0, 320.0))))
ASSEMBLAGE(
    MODELE=model, CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(GROUP_MA='tank', MATER=light)), CARA_ELEM=points,
    CHARGE=AFFE_CHAR_MECA(MODELE=model, LIAISON_SOLIDE=_F(GROUP_MA=('tank', 'pivot', 'weight'))),
    NUME_DDL=CO('unknowns'),
    MATR_ASSE=(_F(MATRICE=CO('k'), OPTION='RIGI_MECA'), _F(MATRICE=CO('m'), OPTION='MASS_MECA')))
"""


@pytest.mark.parametrize("prestress", ["OUI", "NON"])
@pytest.mark.parametrize("fluid", [MESHED.format(""), UNMESHED.format("bore", 1.0, "")], ids=["meshed", "unmeshed"])
def test_a_rigid_tank_on_springs_has_the_modes_of_the_mechanical_model(tmp_path, fluid, prestress):
    """Sway, roll and sloshing all couple, and the weight of the tank and of its liquid softens the roll."""
    modes = run_deck(tmp_path, SPRUNG + wet(fluid, f"NMAX_FREQ=3, PRECONTRAINTE='{prestress}'"), plane_tank())["wet"]
    masses = modes.parameters["effective_mass"]
    driven = np.flatnonzero(masses[:, 0] > 1e-3)[:3]
    assert modes.frequencies[driven] == pytest.approx([0.4516906, 0.9252467, 1.1244179], rel=3e-4)
    assert masses[driven, 0] == pytest.approx([2058.04, 338.955, 51.068], rel=5e-3)
    assert modes.frequencies[masses[:, 1].argmax()] == pytest.approx(3.183099, rel=1e-4)


def test_the_sloshing_modes_come_beside_the_others(tmp_path):
    deck = SPRUNG + wet(MESHED.format(", NMAX_BALLOTTEMENT=4"), "NMAX_FREQ=2")
    deck += wet(MESHED.format(", NMAX_BALLOTTEMENT=0"), "NMAX_FREQ=3", "none")
    run = run_deck(tmp_path, deck, plane_tank())
    assert (len(sloshing_of(run["wet"])), len(run["wet"])) == (4, 6)
    assert run["none"].natures.tolist() == ["structure"] * 3


@pytest.mark.parametrize(
    ("fluid", "words"),
    [
        ("_F(RHO=1000.0, GROUP_MA='water', PESA_Z=9.81, NMAX_BALLOTTEMENT=3)", "it has no free surface"),
        ("_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top', NMAX_BALLOTTEMENT=3)", "PESA_Z"),
        (MESHED.format("").replace("9.81", "-9.81"), "PESA_Z"),
        (UNMESHED.format("bore", 1.0, ", CELE_R=1480.0"), "GROUP_MA"),
    ],
)
def test_conditions_that_cannot_apply_are_refused(tmp_path, fluid, words):
    assert words in str(try_deck(tmp_path, SPRUNG + wet(fluid), plane_tank()).error)


def test_sloshing_that_is_left_out_raises_an_alarm_only_near_the_modes(tmp_path):
    """The tank sways at 0.8 Hz, or at 8 Hz on stiffer springs, and would slosh at 0.6 Hz."""
    deck = SPRUNG + wet("_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top')")
    assert "SLOSHING_LEFT_OUT" in run_deck(tmp_path, deck, plane_tank()).alarms
    assert (
        "SLOSHING_LEFT_OUT"
        not in run_deck(tmp_path, deck.replace("4e4, 1e6, 1e5", "4e6, 1e8, 1e7"), plane_tank()).alarms
    )


def test_a_mode_that_sloshing_raises_gives_way_to_the_next(tmp_path):
    """Sloshing takes the sway from 2.597 to 2.657 Hz, past a dry mass on a spring of its own."""
    bob = "_F(GROUP_MA='bob', CARA='K_TR_D_N', VALE=(272.0, 1e8, 1e8)), _F(GROUP_MA='bob', CARA='M_TR_D_N', VALE={}),"
    deck = (
        SPRUNG.replace("4e4, 1e6, 1e5", "4e5, 1e8, 1e8")
        .replace("GROUP_MA=('pivot', 'weight')", "GROUP_MA=('pivot', 'weight', 'bob')")
        .replace("DISCRET_2D=(", "DISCRET_2D=(" + bob.format((1.0, 1.0, 0.0, 0.0)))
    )
    deck += wet(MESHED.format(", NMAX_BALLOTTEMENT=1"), "NMAX_FREQ=1")
    modes = run_deck(tmp_path, deck, plane_tank())["wet"]
    assert modes.frequencies[modes.natures != "sloshing"] == pytest.approx([np.sqrt(272) / (2 * np.pi)], rel=1e-6)
