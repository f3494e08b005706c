"""Dry modes and placements that pose a sound problem, but not the one that was meant.

Truth: CalculiX on quadratic shells, the sag of a sine between its samples, and the symmetry of a hull.
"""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from helpers.foreign_files import calculix_input, plate, wet
from helpers.immersed import shell_of
from helpers.other_programs import run_program
from helpers.surfaces import cube

import aster_lite
from aster_lite.api.modes import dry_modes_of
from aster_lite.exchange.placement import check_centre, check_upright, placement
from aster_lite.exchange.resolution import check_resolution, missed_bulges
from aster_lite.fluid.descriptions import UnmeshedFluid
from aster_lite.mesh.grids import MeshBuilder, lattice


def alarms_of(call, *arguments):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        return call(*arguments), {str(each.message).split(":")[0] for each in raised}


def solid(size, cells):
    points = lattice(*(np.linspace(0, length, count + 1) for length, count in zip(size, cells, strict=True)))
    builder = MeshBuilder()
    builder.add(points, "body", cell_type="HEXA8")
    builder.add_nodes(points[0], "root")
    return builder.build()


def first_frequency(folder, mesh, element, request="*NODE FILE"):
    (folder / "job.inp").write_text(calculix_input(mesh, element, count=2, request=request))
    run_program("ccx", "job", folder=folder)
    modes, alarms = alarms_of(aster_lite.read_modes, folder / "job.frd")
    return modes.frequencies[0], "LINEAR_ELEMENTS_BEND" in alarms


@pytest.mark.parametrize("element", ["S3", "S4", "S4R", "C3D8", "C3D8R", "C3D8I"])
def test_linear_elements_raise_an_alarm_when_they_are_wrong(tmp_path, element):
    expected, _ = first_frequency(tmp_path, plate((4, 2), "QUAD8"), "S8R")
    mesh = plate((8, 4), "TRIA3" if element == "S3" else "QUAD4")
    if element.startswith("C"):
        mesh = solid((1, 0.5, 0.01), (8, 4, 1))
    for request in ("*NODE FILE", "*NODE FILE, OUTPUT=2D"):
        found, alarmed = first_frequency(tmp_path, mesh, element, request)
        assert alarmed == (found != pytest.approx(expected, rel=0.05)) == (element not in ("S4", "C3D8I"))


@pytest.mark.parametrize(("shift", "is_wrong"), [(0.001, False), (0.02, True)])
def test_irregular_quadrangles_lock(tmp_path, shift, is_wrong):
    mesh = plate((8, 4))
    expected, _ = first_frequency(tmp_path, mesh, "S4")
    inner = ((mesh.coordinates > 0) & (mesh.coordinates < [1, 0.5, 0])).astype(float)
    moved = mesh.coordinates + inner * np.random.default_rng(0).uniform(-shift, shift, inner.shape)
    found, alarmed = first_frequency(tmp_path, replace(mesh, coordinates=moved), "S4")
    assert alarmed == (found > 1.05 * expected) == is_wrong


@pytest.mark.slow
def test_plain_bricks_serve_for_a_stout_body(tmp_path):
    mesh = solid((1, 0.5, 0.5), (8, 5, 5))
    expected, _ = first_frequency(tmp_path, mesh, "C3D8I")
    assert first_frequency(tmp_path, mesh, "C3D8") == (pytest.approx(expected, rel=0.02), False)


def test_the_listing_of_a_job_leads_to_its_results(tmp_path):
    first_frequency(tmp_path, plate((2, 1)), "S4")
    assert wet(tmp_path / "job.dat", "--side", "both", status=2)["error"]["remedy"].endswith("job.frd")


def sea(mesh, side="outside", level=None, bottom=None):
    return UnmeshedFluid(tuple(mesh.blocks), 1000.0, side, 3, level, bottom)


def modes_on(mesh, *shapes):
    own = aster_lite.make_mesh(mesh.coordinates, {block.type.name: block.connectivity for block in mesh.blocks})
    return dry_modes_of(aster_lite.make_modes(own, shapes, np.arange(1.0, len(shapes) + 1), 1.0))


@pytest.mark.parametrize("cell_type", ["QUAD4", "TRIA3"])
@pytest.mark.parametrize("cells", [12, 40])
def test_flat_faces_miss_the_bulge_of_a_wave(cell_type, cells):
    mesh, k = plate((cells, cells // 2), cell_type), 4 * np.pi
    modes = modes_on(mesh, np.outer(np.sin(k * mesh.coordinates[:, 0]), [0, 0, 1]))
    expected = (k / cells) ** 2 / 12
    assert missed_bulges(modes.fields["displacement"], sea(mesh)) == pytest.approx([expected], rel=0.15)
    assert bool(alarms_of(check_resolution, modes, sea(mesh))[1]) == (cells == 12)


def test_a_rigid_motion_has_no_bulge():
    mesh = shell_of(cube(2))
    modes = modes_on(mesh, np.cross([1, 2, 3], mesh.coordinates) + 1)
    assert missed_bulges(modes.fields["displacement"], sea(mesh)) == pytest.approx([0], abs=1e-12)


def hull(axes=(0, 1, 2)):
    """In millimetres, far from the origin, with flared sides. Its middle is at 90000, 3000, 3000."""
    mesh = shell_of(cube(2))
    low, high = mesh.coordinates.min(axis=0), mesh.coordinates.max(axis=0)
    x, y, z = ((2 * mesh.coordinates - low - high) / (high - low)).T
    points = np.column_stack([6000 * x, 1000 * y * (2 + z), 1000 * z])
    return replace(mesh, coordinates=points[:, axes] + [90000, 3000, 3000])


@pytest.mark.parametrize(("axes", "is_slip"), [((0, 1, 2), False), ((1, 0, 2), False), ((0, 2, 1), True)])
def test_a_hull_drawn_with_y_up_is_caught(axes, is_slip):
    mesh = hull(axes)
    assert bool(alarms_of(check_upright, sea(mesh, level=3200.0), mesh)[1]) == is_slip


@pytest.mark.parametrize(
    ("centre", "is_slip"), [(None, True), ((90, 3, 3), True), ((90000, 3000, 3000), False), ((0, 0, 0), False)]
)
def test_a_centre_in_other_units_is_caught(centre, is_slip):
    assert bool(alarms_of(check_centre, sea(hull()), hull(), centre)[1]) == is_slip


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "no free surface: they are fully submerged"),
        ({"level": 3200.0}, "60% of their height, 1200 above their lowest point"),
        ({"side": "both"}, "floods"),
        ({"bottom": 2500.0}, "cuts them at 25% of their height"),
        ({"bottom": 500.0}, "1500 below"),
    ],
)
def test_the_placement_is_told(options, words):
    assert words in placement(sea(hull(), **options), hull())
