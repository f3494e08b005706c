"""Surfaces as CAD gives them: in millimetres, far from the origin, and closed where they were cut in half.

Truth: the whole body, and the same body at the origin.
"""

from dataclasses import replace

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.foreign_files import wet
from helpers.immersed import rigid, shell_of
from helpers.surfaces import cube

from aster_lite.fluid.bem.geometry import panelling
from aster_lite.mesh.formats import write_mesh

SEA = "GROUP_MA_MOUILLE='shell', COTE='EXTERIEUR', PRECISION=1.0"


@pytest.fixture(autouse=True)
def no_division(monkeypatch):
    monkeypatch.setattr(panelling, "FEWEST_PANELS", {2: 0, 3: 0})


def placed(surface, scale=1.0, shift=0.0):
    mesh = shell_of(surface)
    return replace(mesh, coordinates=mesh.coordinates * scale + shift)


@pytest.mark.parametrize("kind", ["SYME", "ANTI"])
def test_the_cut_of_half_a_solid_is_dry(tmp_path, kind):
    deck = rigid(f"{SEA}, PLAN_SYME=_F(AXE='Y', TYPE='{kind}')")
    closed, opened = cube(2), cube(2).where(lambda centres: centres[:, 1] > 0)
    found, expected = (run_deck(tmp_path, deck, placed(half))["added"].values.toarray() for half in (closed, opened))
    assert expected.max() > 100
    assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("gap", "is_far"), [(0.5, False), (7.0, True)])
def test_a_plane_of_symmetry_that_misses_the_body_is_named(tmp_path, gap, is_far):
    deck, shift = rigid(f"{SEA}, PLAN_SYME=_F(AXE='Y')"), [0, gap, 0]
    assert ("SYMMETRY_PLANE_FAR" in run_deck(tmp_path, deck, placed(cube(2), shift=shift)).alarms) == is_far
    opened = placed(cube(2).where(lambda centres: centres[:, 1] > 0), shift=shift)
    assert f"stop at {gap:g}" in try_deck(tmp_path, deck, opened).error.remedy


@pytest.mark.parametrize(
    ("size", "density", "is_slip"),
    [(5000, "1000.0", True), (5000, "1.025", True), (5000, "1e-9", False), (400, "1000.0", False)],
)
def test_millimetres_with_a_density_in_metres_are_caught(tmp_path, size, density, is_slip):
    run = run_deck(tmp_path, rigid(SEA).replace("1000.0", density), placed(cube(2), size))
    assert ("FLUID_OUT_OF_SCALE" in run.alarms) == is_slip


def test_a_distant_body_turns_about_its_own_centre(tmp_path):
    options, near, far = ("--side", "outside", "--precision", "1"), tmp_path / "near.med", tmp_path / "far.med"
    write_mesh(placed(cube(2)), near, "med")
    write_mesh(placed(cube(2), shift=[40, -7, 3]), far, "med")
    expected, found = wet(near, *options), wet(far, *options, "--centre", 40, -7, 3)
    assert found["matrices"]["added"] == pytest.approx(np.array(expected["matrices"]["added"]), abs=0.1)
    assert "CENTRE_FAR" not in str([expected["alarms"], found["alarms"]])
    assert "--centre" in str(wet(far, *options)["alarms"])


def test_a_keel_in_the_plane_of_the_cut_stays_wet(tmp_path):
    deck = rigid(f"{SEA}, PLAN_SYME=_F(AXE='Y', TYPE='ANTI')")
    keel = cube(2).where(lambda centres: centres[:, 1] == 0).moved(0, 0, -1)
    halves = cube(2) + keel, cube(2).where(lambda centres: centres[:, 1] > 0) + keel, cube(2)
    closed, opened, bare = (run_deck(tmp_path, deck, placed(half))["added"].values[1, 1] for half in halves)
    assert closed == pytest.approx(opened)
    assert closed > 1.5 * bare
