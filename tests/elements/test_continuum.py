"""Geometry, conduction and elasticity, over every type of cell."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import eigh

from aster_lite.elements import conduction, geometry, solid
from aster_lite.elements.frames import nautical_frame
from aster_lite.elements.quadrature import extrapolation, face_rule, mass_rule
from aster_lite.elements.reference import SUPPORTED, reference_cell
from aster_lite.elements.solid import Kinematics
from aster_lite.mesh.cells import CELL_TYPES

TYPES = sorted(SUPPORTED, key=str)
VOLUMES = [cell_type for cell_type in TYPES if cell_type.dimension > 1]
every_volume = pytest.mark.parametrize("cell_type", VOLUMES, ids=str)
every_plane_cell = pytest.mark.parametrize("cell_type", [t for t in TYPES if t.dimension == 2], ids=str)
every_face = pytest.mark.parametrize("cell_type", [t for t in TYPES if t.dimension < 3], ids=str)
ONE = np.ones(1)
MEASURES = {"SEG": 2, "TRIA": 1 / 2, "QUAD": 4, "TETRA": 1 / 6, "PENTA": 1, "PYRAM": 2 / 3, "HEXA": 8}
QUAD4, QUAD8 = CELL_TYPES["QUAD4"], CELL_TYPES["QUAD8"]

# No prescribed rule leaves a spurious mode, except the single point of the axisymmetric linear triangle:
# a rotation about that point strains nothing there.
SPURIOUS_AXISYMMETRIC_MODES = {"TRIA3": 1}


def usual_kinematics(cell_type):
    return Kinematics.SPACE if cell_type.dimension == 3 else Kinematics.PLANE_STRAIN


def distorted(cell_type, seed=0):
    """One cell with every node displaced, at positive x."""
    nodes = reference_cell(cell_type).nodes
    return (2 + nodes + np.random.default_rng(seed).uniform(-0.04, 0.04, nodes.shape))[None]


def zero_modes(matrix):
    assert_allclose(matrix, matrix.T, atol=1e-12 * np.abs(matrix).max())
    energies = np.linalg.eigvalsh(matrix)
    assert energies[0] > -1e-12 * energies[-1]
    return np.count_nonzero(energies < 1e-10 * energies[-1])


def unit_box(cell_type, divisions):
    """Nodes and cells of a conforming mesh of [0, 1]^d."""
    d = cell_type.dimension
    cube = reference_cell(CELL_TYPES["QUAD4" if d == 2 else "HEXA8"]).nodes
    cuts = {
        "QUAD": "0123",
        "TRIA": "012 023",
        "HEXA": "01234567",
        "PENTA": "012456 023467",
        "TETRA": "0126 0236 0376 0746 0456 0516",
        "PYRAM": "01238 45678 01548 12658 23768 30478",
    }[cell_type.shape]
    vertices = np.vstack([(cube + 1) / 2, np.full(d, 0.5)])
    corners = vertices[[[int(digit) for digit in word] for word in cuts.split()]]
    linear = reference_cell(CELL_TYPES[f"{cell_type.shape}{cell_type.corner_count}"])
    pattern = linear.values(reference_cell(cell_type).nodes) @ corners
    shifts = np.array(list(np.ndindex(*[divisions] * d)))
    quarters = np.rint(4 * (pattern + shifts[:, None, None])).astype(int).reshape(-1, d)
    nodes, cells = np.unique(quarters, axis=0, return_inverse=True)
    return nodes / (4 * divisions), cells.reshape(-1, cell_type.node_count)


def assemble(matrices, cells):
    width = matrices.shape[1] // cells.shape[1]
    unknowns = (width * cells[:, :, None] + np.arange(width)).reshape(len(cells), -1)
    total = np.zeros((unknowns.max() + 1,) * 2)
    np.add.at(total, (unknowns[:, :, None], unknowns[:, None]), matrices)
    return total


@every_volume
def test_patch_of_distorted_cells_balances_a_linear_field(cell_type):
    d, rng = cell_type.dimension, np.random.default_rng(1)
    nodes, cells = unit_box(cell_type, 2)
    inside = ((nodes > 0) & (nodes < 1)).all(axis=1)
    nodes = nodes + np.prod(1 - np.abs(2 * nodes - 1), axis=1)[:, None] * np.array([0.1, -0.07, 0.05])[:d]
    if cell_type.shape != "HEXA":  # keep the edges straight: the rules are not exact on curved simplices
        linear = reference_cell(CELL_TYPES[f"{cell_type.shape}{cell_type.corner_count}"])
        corners = nodes[cells[:, : cell_type.corner_count]]
        nodes[cells] = linear.values(reference_cell(cell_type).nodes) @ corners
    ones, gradient = np.ones(len(cells)), rng.normal(size=(d, d))
    tolerance = 1e-7 if cell_type.name == "PYRAM13" else 1e-11

    heat = assemble(conduction.stiffness(cell_type, nodes[cells], 3 * ones), cells)
    temperature = nodes @ gradient[0]
    assert_allclose((heat @ temperature)[inside], 0, atol=tolerance)
    assert temperature @ heat @ temperature == pytest.approx(3 * gradient[0] @ gradient[0], rel=tolerance)

    elastic = solid.stiffness(cell_type, nodes[cells], 2.6 * ones, 0.3 * ones, usual_kinematics(cell_type))
    displacement, strain = nodes @ gradient.T, (gradient + gradient.T) / 2
    forces = (assemble(elastic, cells) @ displacement.ravel()).reshape(-1, d)
    assert_allclose(forces[inside], 0, atol=tolerance)
    stress = 1.5 * np.trace(strain) * np.eye(d) + 2 * strain
    assert_allclose(forces.T @ nodes, stress, atol=tolerance)


@every_volume
def test_lowest_eigenvalue_of_a_box_converges_at_twice_the_order(cell_type):
    errors, meshes = [], (2, 3) if cell_type.dimension == 3 else (4, 8)
    for divisions in meshes:
        nodes, cells = unit_box(cell_type, divisions)
        x, ones, free = nodes[cells], np.ones(len(cells)), nodes[:, 0] > 0
        stiffness = assemble(conduction.stiffness(cell_type, x, ones), cells)[free][:, free]
        mass = assemble(solid.scalar_mass(cell_type, x, ones, usual_kinematics(cell_type)), cells)
        inverse = eigh(mass[free][:, free], stiffness, eigvals_only=True)[-1]
        errors.append(abs(1 / inverse - np.pi**2 / 4))
    rate = np.log(errors[0] / errors[1]) / np.log(meshes[1] / meshes[0])
    assert rate == pytest.approx(2 if cell_type.is_linear else 4, abs=0.25)


@every_volume
def test_only_rigid_motions_have_no_energy(cell_type):
    x, d = distorted(cell_type), cell_type.dimension
    assert zero_modes(conduction.stiffness(cell_type, x, ONE)[0]) == 1
    stiffness = solid.stiffness(cell_type, x, ONE, 0.3 * ONE, usual_kinematics(cell_type))[0]
    assert zero_modes(stiffness) == d * (d + 1) // 2
    spin = np.array([[0, 1, -2], [-1, 0, 3], [2, -3, 0]])[:d, :d]
    assert_allclose(stiffness @ (x[0] @ spin + [1, 2, 3][:d]).ravel(), 0, atol=1e-11)


@every_volume
@pytest.mark.parametrize("mirror", [1, -1])
def test_total_mass_is_density_times_volume_whichever_way_a_cell_turns(cell_type, mirror):
    d = cell_type.dimension
    shear = mirror * np.array([[2, 0.3, 0.1], [0, 1.5, 0.2], [0, 0, 1]])[:d, :d]
    x = (reference_cell(cell_type).nodes @ shear)[None] * [1, mirror, mirror][:d]
    for function in (solid.mass, solid.lumped_mass):
        matrix = function(cell_type, x, 7 * ONE, usual_kinematics(cell_type))[0]
        blocks = matrix.reshape(-1, d, cell_type.node_count, d).sum(axis=(0, 2))
        assert_allclose(blocks, 7 * 3 * MEASURES[cell_type.shape] * np.eye(d), rtol=1e-8)
    assert not geometry.twisted(cell_type, x)[0]


def test_lumped_serendipity_square_has_hintons_shares():
    lumped = solid.lumped_mass(QUAD8, reference_cell(QUAD8).nodes[None] / 2, ONE, Kinematics.PLANE_STRESS)
    assert_allclose(lumped[0], np.diag([3 / 76] * 8 + [16 / 76] * 8))


@every_volume
@settings(max_examples=8)
@given(angles=st.tuples(*[st.floats(-3.2, 3.2)] * 3), seed=st.integers(0, 999))
@pytest.mark.slow
def test_matrices_follow_a_rigid_motion_of_the_cell(cell_type, angles, seed):
    x, d, kinematics = distorted(cell_type, seed), cell_type.dimension, usual_kinematics(cell_type)
    rotation = nautical_frame(np.array(angles) * [1, d == 3, d == 3])[:d, :d]
    both = np.vstack([x, x @ rotation + 100])
    turn, scale = np.kron(np.eye(cell_type.node_count), rotation), np.array([1.0, 2.0])
    heat = conduction.stiffness(cell_type, both, scale)
    assert_allclose(heat[1], 2 * heat[0], atol=1e-10)
    elastic = solid.stiffness(cell_type, both, scale, np.full(2, 0.3), kinematics)
    assert_allclose(elastic[1], 2 * turn.T @ elastic[0] @ turn, atol=1e-10)


@every_plane_cell
def test_plane_stress_is_plane_strain_with_the_equivalent_constants(cell_type):
    x, nu = distorted(cell_type), 0.3 * ONE
    equivalent = solid.stiffness(cell_type, x, (1 + 2 * nu) / (1 + nu) ** 2, nu / (1 + nu), Kinematics.PLANE_STRAIN)
    assert_allclose(solid.stiffness(cell_type, x, ONE, nu, Kinematics.PLANE_STRESS), equivalent, atol=1e-13)


@every_plane_cell
def test_ring_has_its_closed_form_energies_per_radian(cell_type):
    nodes, cells = unit_box(cell_type, 2)
    nodes = nodes + np.array([1, 0])
    x, ones, volume = nodes[cells], np.ones(len(cells)), (2**2 - 1) / 2
    matrices = solid.stiffness(cell_type, x, 2.6 * ones, 0.3 * ones, Kinematics.AXISYMMETRIC)
    assert zero_modes(matrices[0]) == 1 + SPURIOUS_AXISYMMETRIC_MODES.get(cell_type.name, 0)
    swelling = (nodes @ [[2, 5], [0, 3]]).ravel()  # strains: radial and hoop 2, axial 3, shear angle 5
    energy = 1.5 * (2 + 2 + 3) ** 2 + 2 * (4 + 4 + 9) + 25
    assert swelling @ assemble(matrices, cells) @ swelling == pytest.approx(energy * volume)
    assert solid.mass(cell_type, x, ones, Kinematics.AXISYMMETRIC).sum() == pytest.approx(2 * volume)
    heat = assemble(conduction.stiffness(cell_type, x, ones, axisymmetric=True), cells)
    assert nodes[:, 1] @ heat @ nodes[:, 1] == pytest.approx(volume)


def gradient_at(at, cell_type, x, nodal_values):
    rule = mass_rule(cell_type)
    at_points = np.einsum("cqni,cn->cqi", geometry.volume_points(cell_type, x, rule).gradients, nodal_values)
    return at_points if at == "points" else extrapolation(cell_type, rule) @ at_points


@every_volume
@pytest.mark.parametrize("at", ["points", "nodes"])
def test_gradient_of_a_linear_field_is_exact(cell_type, at):
    x, slope = distorted(cell_type), np.array([2.0, -3.0, 5.0])[: cell_type.dimension]
    count = cell_type.node_count if at == "nodes" else len(mass_rule(cell_type).weights)
    assert_allclose(gradient_at(at, cell_type, x, x @ slope), np.tile(slope, (1, count, 1)))


@every_face
def test_flat_face_has_its_area_normal_and_tangential_gradient(cell_type):
    d = cell_type.dimension
    frame = nautical_frame([0.4, -0.9, 2.0]) if d == 2 else np.array([[0.6, 0.8], [0.8, -0.6]])
    edges = np.array([[2, 0], [0.5, 2]])[:d, :d] @ frame[:d]
    x = (reference_cell(cell_type).nodes @ edges + 1)[None]
    points = geometry.surface_points(cell_type, x, face_rule(cell_type, thermal=True))
    area, slope, normal = 2**d * MEASURES[cell_type.shape], np.arange(1.0, d + 2), frame[d]
    assert points.weights.sum() == pytest.approx(area)
    assert conduction.exchange(cell_type, x, 5 * ONE).sum() == pytest.approx(5 * area)
    assert_allclose(points.normals - normal, 0, atol=1e-13)
    assert_allclose(geometry.nodal_normals(cell_type, x) - normal, 0, atol=1e-13)
    along = np.einsum("cqni,cn->cqi", points.gradients, x @ slope)
    assert_allclose(along - (slope - (slope @ normal) * normal), 0, atol=1e-12)
    assert_allclose(points.inverse_metric - np.linalg.inv(edges @ edges.T), 0, atol=1e-13)


def test_paraboloid_has_its_normals():
    u, v = reference_cell(QUAD8).nodes.T
    normals = np.column_stack([-2 * u, -4 * v, np.ones(8)])
    computed = geometry.nodal_normals(QUAD8, np.column_stack([u, v, u**2 + 2 * v**2])[None])
    assert_allclose(computed[0], normals / np.linalg.norm(normals, axis=1, keepdims=True), atol=1e-13)


def test_segments_measure_a_cone_per_radian_and_a_line_in_space():
    segment = CELL_TYPES["SEG2"]
    assert conduction.exchange(segment, np.array([[[0, 0], [3, 4]]]), ONE, True).sum() == pytest.approx(7.5)
    line = geometry.surface_points(segment, np.array([[[0, 0, 0], [2, 3, 6]]]), mass_rule(segment))
    assert_allclose(line.weights @ line.positions[0], [[7, 10.5, 21]])


@every_volume
@pytest.mark.parametrize("fault", ["flat", "point", "nan"])
def test_degenerate_cells_are_named(cell_type, fault):
    x = np.vstack([distorted(cell_type)] * 3)
    x[1, :, 1] = {"flat": 0.3 * x[1, :, 0], "point": 2, "nan": np.nan}[fault]
    if fault == "point":
        x[1] = 2
    with pytest.raises(geometry.DegenerateCells) as caught:
        conduction.stiffness(cell_type, x, np.ones(3))
    assert list(caught.value.rows) == [1]


def test_negative_radius_and_incompressible_material_are_refused():
    with pytest.raises(geometry.DegenerateCells, match="radius"):
        conduction.stiffness(QUAD4, -distorted(QUAD4), ONE, axisymmetric=True)
    with pytest.raises(geometry.DegenerateCells, match="Poisson"):
        solid.stiffness(QUAD4, distorted(QUAD4), ONE, ONE / 2, Kinematics.PLANE_STRAIN)


def test_collapsed_quarter_point_and_very_thin_cells_are_computed():
    quarter_point = (reference_cell(QUAD8).nodes + 1) / 2
    quarter_point[[4, 7]] /= 2
    for cell_type, nodes, area in (
        (QUAD4, [[0, 0], [1, 0], [0, 1], [0, 1]], 0.5),
        (QUAD4, [[0, 0], [1e-3, 0], [1e-3, 1e-10], [0, 1e-10]], 1e-13),
        (QUAD8, quarter_point, 1),
    ):
        x = np.array([nodes], dtype=float)
        weights = geometry.volume_points(cell_type, x, mass_rule(cell_type)).weights
        assert weights.sum() == pytest.approx(area, abs=0, rel=1e-12)
        assert not geometry.twisted(cell_type, x)[0]
        assert_allclose(gradient_at("nodes", cell_type, x, x[:, :, 0])[..., 0], 1)
        assert_allclose(geometry.nodal_normals(cell_type, np.pad(x, [(0, 0), (0, 0), (0, 1)]))[..., 2], 1)


@pytest.mark.parametrize("name", ["QUAD4", "TRIA6", "TETRA10", "PENTA6", "PYRAM5", "HEXA8", "HEXA20"])
def test_two_swapped_corners_twist_a_cell(name):
    x = np.vstack([distorted(CELL_TYPES[name])] * 2)
    x[1, [0, 1]] = x[1, [1, 0]]
    assert list(geometry.twisted(CELL_TYPES[name], x)) == [False, True]
