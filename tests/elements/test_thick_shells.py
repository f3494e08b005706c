"""Thick facets, curved shells and laminates, on skewed cells turned in space: patches, rigid motions, convergence."""

import numpy as np
import pytest
from helpers.facets import isotropic_facets
from helpers.plates import AXES, CARBON, ELEMENTS, Plate, laminate, navier_stiffness, ply_law, square, stack_law
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import eigvalsh

from aster_lite.elements import facet_mass
from aster_lite.elements.curved_shell import CurvedCells
from aster_lite.elements.laminate import plane_stress
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.model import levels
from aster_lite.model.anisotropy import Laminate, Orthotropy, Ply
from aster_lite.model.inertia import inertia
from aster_lite.model.materials import Material
from aster_lite.model.operators import structure_matrix
from aster_lite.results.prestress import geometric_stiffness

every_element = pytest.mark.parametrize("element", ELEMENTS)
CURVED = ("TRIA7", "QUAD9")
STRETCH, CURVATURE = np.array([0.2, -0.1, 0.3]), np.array([1.0, -0.5, 0.7])
CORNERS = {3: [[0, 0, 0], [2, 0, 0], [0.5, 1, 0]], 4: [[0, 0, 0], [2, 0, 0], [1.5, 1, 0], [0.25, 1.25, 0]]}


def section(element, thickness, degrees):
    """A material, and its A, B, D. A curved shell takes one ply, along its axis."""
    if element in CURVED:
        return CARBON, stack_law(thickness, [0])
    return laminate(thickness, *degrees), stack_law(thickness, degrees)


def patch(element):
    """Quadrangles that deform in shear bend exactly only as parallelograms."""
    points = square(2, skew=0.0 if element in ("DSQ", "QUAD9") else 0.06)
    return points @ np.array([[1.0, 0.2, 0], [0.4, 1.0, 0], [0, 0, 1]])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("TRIA3", [45.11424222, 17.53553892, 0.09744573105, 2.074190450e-3]),
        ("QUAD4", [38.88331294, 18.31631296, 0.2355477949, 1.200882114e-2]),
        ("TRIA7", [130.2083281, 9.946072268, 0.01666666667, 3.354119426e-4]),
        ("QUAD9", [188.8828311, 9.805588419, 0.03402777778, 4.311342593e-4]),
    ],
)
def test_first_node_has_the_terms_of_an_independent_program(name, expected):
    cell_type, one = CELL_TYPES[name], np.ones(1)
    corners = np.array(CORNERS[cell_type.corner_count], dtype=float)
    x = np.array([[corners[list(parents)].mean(axis=0) for parents in cell_type.parents]])
    if name in CURVED:
        law, cells = np.diag([0, 0, 0, 1, 1]) * 0.8333333 * 1000 / 2.6, CurvedCells(cell_type, x, 0.5 * one)
        law[:3, :3] = plane_stress(1000.0, 0.3)
        matrices = cells.stiffness(lambda sheet: law), cells.mass(one)
    else:
        facets, gyration = isotropic_facets(name, x, 1000, 0.3, 0.5, thick=True), 0.5**2 / 12 if name == "TRIA3" else 0
        matrices = facets.stiffness(1e-5 * one), facet_mass.mass(facets, one / 2, gyration * one, 0 * one, 1e-5 * one)
    assert_allclose([matrix[0, row, row] for matrix in matrices for row in (2, 3)], expected, rtol=1e-9)


@every_element
def test_a_patch_has_the_energy_and_the_forces_of_lamination_theory(element):
    material, law = section(element, 0.2, (30, -60, 0))
    plate, strains = Plate.of(element, patch(element), material, 0.2), np.r_[STRETCH, CURVATURE]
    u, cells = plate.uniform(STRETCH, CURVATURE), plate.elements
    forces = plate.matrix("stiffness") @ u
    assert u @ forces == pytest.approx(0.92 * strains @ law @ strains, rel=1e-10)
    if element != "DST":
        assert_allclose(forces[plate.structure.model.numbering.table[4]], 0, atol=1e-10)
    for compute in (cells.family.section_forces, cells.family.nodal_section_forces):
        assert_allclose(compute(cells, u[cells.unknowns, None]).values[:, :, :6, 0] - law @ strains, 0, atol=1e-10)
    for compute in (cells.family.section_strains, cells.family.nodal_section_strains):
        found = compute(cells, u[cells.unknowns, None]).values[..., 0]
        assert_allclose(found - np.r_[strains * np.tile([1, 1, 0.5], 2), 0, 0], 0, atol=1e-10)


@every_element
def test_a_patch_has_the_stresses_of_each_ply(element):
    degrees = (0, 0, 0) if element in CURVED else (30, -60, 0)
    plate = Plate.of(element, patch(element), section(element, 0.3, degrees)[0], 0.3, layer_count=3)
    cells, heights = plate.elements, np.add.outer([-0.1, 0.0, 0.1], [-0.05, 0.0, 0.05])
    expected = [(STRETCH + np.outer(z, CURVATURE)) @ ply_law(angle) for z, angle in zip(heights, degrees, strict=True)]
    for compute in (cells.family.stress, cells.family.nodal_stress):
        stress = compute(cells, plate.uniform(STRETCH, CURVATURE)[cells.unknowns, None])
        assert_allclose(levels.by_layer(stress, ("SIXX", "SIYY", "SIXY"))[..., 0] - expected, 0, atol=1e-9)
        assert_allclose(stress.picked(["SIXX_INF", "SIXX_SUP"]), stress.picked(["SIXX_INF1", "SIXX_SUP3"]))


def test_a_patch_of_thick_triangles_is_in_balance_as_the_square_of_its_thinness():
    """Each triangle has its own mid-side rotations, which neighbours share only in a thin plate."""
    residuals = []
    for thickness in (0.002, 0.001):
        plate = Plate.of("DST", patch("DST"), laminate(thickness, 30, -60, 0), thickness)
        forces = plate.matrix("stiffness") @ plate.uniform(np.zeros(3), CURVATURE)
        moments = forces[plate.structure.model.numbering.table[:, 3:]]
        residuals.append(np.abs(moments[4]).max() / np.abs(moments).max())
    assert residuals[0] / residuals[1] == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize(("element", "in_stretch"), [("DSQ", 1e-10), ("QUAD9", 1e-4)])
def test_thick_quadrangles_that_are_no_parallelograms_nearly_pass_the_patch_test(element, in_stretch):
    material, law = section(element, 0.1, (30, -60, 30))
    plate = Plate.of(element, square(2, skew=0.06), material, 0.1)
    stiffness = plate.matrix("stiffness")
    for strains, tolerance in ((np.r_[STRETCH, 0, 0, 0], in_stretch), (np.r_[0, 0, 0, CURVATURE], 0.02)):
        u = plate.uniform(strains[:3], strains[3:])
        assert u @ stiffness @ u == pytest.approx(strains @ law @ strains, rel=tolerance)


@every_element
@settings(max_examples=4)
@given(seed=st.integers(0, 1000))
def test_rigid_motions_alone_store_no_energy_and_move_the_mass_of_the_slab(element, seed):
    random, offset = np.random.default_rng(seed), 0.0 if element in CURVED else 0.07
    points, (velocity, spin) = square(2, skew=0.0), random.normal(size=(2, 3))
    points[1, 1, :2] += random.uniform(-0.1, 0.1, 2)
    material = section(element, 0.2, (45, 0))[0]
    plate = Plate.of(element, points, material, 0.2, drilling=0.0, offset=offset, rotary_inertia=True)
    arms, stiffness = plate.nodes - [0.5, 0.5, offset], plate.matrix("stiffness")
    u = plate.unknowns(np.hstack([velocity + np.cross(spin, arms), np.tile(spin, (len(arms), 1))]))
    assert_allclose(stiffness @ u, 0, atol=1e-10)
    without_drilling = plate.basis(np.tile(np.arange(6) < 5, (len(arms), 1)))
    assert np.sum(eigvalsh(without_drilling.T @ stiffness @ without_drilling) < 1e-9) == 6
    moments = np.array([1.04, 1.04, 2]) / 12
    tolerance = 0.03 if element in ("DKQ", "DSQ") else 1e-10  # their mass in the plane is that of parallelograms
    assert u @ plate.matrix("mass") @ u == pytest.approx(0.2 * (velocity @ velocity + moments @ spin**2), rel=tolerance)
    whole = inertia(plate.structure, plate.structure.model.cells())
    assert_allclose(AXES @ whole.tensor_about(whole.centre) @ AXES.T, 0.2 * np.diag(moments), atol=1e-12)


@pytest.mark.parametrize("element", ["DST", "DSQ", *CURVED])
def test_a_thick_plate_converges_to_the_frequency_of_mindlins_theory(element):
    """Its rotary inertia counts. Shear lowers the frequency by 7 %."""
    thickness, law, errors = 0.15, ply_law(0, 10.0, 10.0, 0.25, 4.0), []
    bending, shear = np.pi**2 * thickness**3 / 12 * 2 * law[0, 0], 5 / 6 * 4.0 * thickness
    coupled = [[2 * np.pi**2 * shear, 2**0.5 * np.pi * shear], [2**0.5 * np.pi * shear, shear + bending]]
    exact = eigvalsh(coupled, np.diag([thickness, thickness**3 / 12]))[0]
    for divisions in (2, 4) if element in CURVED else (4, 8):
        plate = Plate.of(element, square(divisions), Material(10.0, 0.25, 1.0), thickness, rotary_inertia=True)
        basis = plate.hinged()
        stiffness, mass = (basis.T @ plate.matrix(name) @ basis for name in ("stiffness", "mass"))
        errors.append(abs((eigvalsh(mass, stiffness)[-1] * exact) ** -0.5 - 1))
    assert errors[1] < 0.012
    assert errors[0] / errors[1] > 3


def buckling_error(element, thickness, divisions):
    """Of a cross-ply square on hinges, against Navier's load."""
    material, law = section(element, thickness, (0, 90, 0))
    if element in CURVED:
        shear = thickness * np.array(CARBON.shear[1:])
    else:
        shear = 1 / material.stack.rigidities.shear_compliance[0].diagonal() if element in ("DST", "DSQ") else None
    plate = Plate.of(element, square(divisions), material, thickness)
    squeezed, basis = plate.uniform(np.linalg.solve(law[:3, :3], [-1, 0, 0]), np.zeros(3)), plate.hinged()
    softening = -(basis.T @ geometric_stiffness(plate.structure, squeezed).values @ basis).toarray()
    load = 1 / eigvalsh(softening, basis.T @ plate.matrix("stiffness") @ basis)[-1]
    return abs(np.pi**2 * load / navier_stiffness(law[3:, 3:], shear) - 1)


@every_element
def test_an_orthotropic_plate_converges_to_naviers_buckling_load(element):
    thickness = 0.005 if element == "DST" else 0.05
    coarse, fine = (buckling_error(element, thickness, n) for n in ((2, 4) if element in CURVED else (7, 14)))
    assert fine < 0.04
    assert coarse / fine > 3


def test_thick_triangles_find_the_buckling_load_of_a_thick_laminate_to_two_per_cent():
    """Shear lowers it by 43 %. These triangles do not converge to the exact value."""
    assert buckling_error("DST", 0.15, 12) < 0.02


def test_plies_of_one_material_have_the_shear_factor_and_the_parabola_of_a_solid_plate():
    stack = Laminate(tuple(Ply(h, Orthotropy.isotropic(2.6, 0.3), h) for h in (0.2, 0.5, 0.3))).stack
    assert_allclose(stack.rigidities.shear_compliance[0], 1.2 * np.eye(2), atol=1e-12)
    heights, plies = levels.heights(stack.faces)
    assert_allclose(stack.shear_shapes(plies, heights), np.multiply.outer(1.5 - 6 * heights**2, np.eye(3)), atol=1e-12)


def test_a_sandwich_has_the_shear_stiffness_of_its_core():
    """With thin faces at a distance d, over a soft core of thickness c, S is G d^2 / c."""
    face, core = Ply(0.01, Orthotropy.isotropic(1e5, 0.3)), Ply(1.0, Orthotropy.isotropic(0.26, 0.3))
    compliance = Laminate((face, core, face)).stack.rigidities.shear_compliance[0]
    assert 1 / compliance.diagonal() == pytest.approx([0.1 * 1.01**2] * 2, rel=1e-4)


@pytest.mark.parametrize("element", ["DKT", "DKQ", "DST", "DSQ"])
@settings(max_examples=5, deadline=None, derandomize=True)
@given(seed=st.integers(0, 1000), thickness=st.sampled_from([1e-3, 0.1, 1.0]), rotary=st.booleans())
def test_a_mass_that_is_said_to_be_positive_has_no_negative_eigenvalue(element, seed, thickness, rotary):
    points = square(2, skew=0.0)
    points[1, 1, :2] += np.random.default_rng(seed).uniform(-0.2, 0.2, 2)
    plate = Plate.of(element, points, Material(10.0, 0.25, 1.0), thickness, rotary_inertia=rotary)
    for quantity in ("mass", "lumped mass"):
        mass = structure_matrix(plate.structure, quantity)
        assert mass.is_positive_mass
        values = eigvalsh(mass.values.toarray())
        assert values[0] > -1e-14 * values[-1]
    offset = Plate.of(element, points, Material(10.0, 0.25, 1.0), thickness, offset=0.3)
    assert not structure_matrix(offset.structure, "mass").is_positive_mass
