"""Shells of flat facets, thin or thick, of any section."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.elements import facet_mass, frames, geometric_stiffness, geometry, quadrature, shell
from aster_lite.elements import truncated_geometric_stiffness as truncated
from aster_lite.elements.facet import Facets, divergence, drilling_term
from aster_lite.elements.laminate import Turn
from aster_lite.elements.reference import reference_cell
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure
from aster_lite.mesh import CellType
from aster_lite.model import levels, shell_checks
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.family import Density, MassPoints
from aster_lite.model.families.shell import (
    SECTION_FORCES,
    SECTION_STRAINS,
    SHARES,
    STRESSES,
    TENSOR_TERMS,
    Shell,
    section_turn,
    slab_points,
    strain_values,
    stress_values,
    warn_of_normal_axis,
)
from aster_lite.model.model import Elements
from aster_lite.model.shell_sections import ShellSections

WARPING_LIMIT = 1e-4


@frozen
class Facet(Shell):
    """Triangles and quadrangles: discrete Kirchhoff ones or, if ``thick``, those that also deform in shear."""

    thick: bool = False

    def fits(self, cell_type: CellType) -> bool:
        return cell_type.name in ("SEG2", "TRIA3", "QUAD4")

    def inspect(self, elements: Elements) -> None:
        warping = shell.warping(elements.coordinates)
        if warping.max() > WARPING_LIMIT:
            where = elements.structure.mesh.describe_cells(elements.block.cells[warping > WARPING_LIMIT])
            alarm(
                "WARPED_FACETS",
                f"{where}: a node lies off the facet's plane by up to {warping.max():.2g} of a side (limit "
                f"{WARPING_LIMIT:g}). They are computed as flat. Use triangles where the warping is large.",
            )
        shell_checks.check_laminates(ShellSections(elements))
        if self.thick:
            shell_checks.check_facet_shear(ShellSections(elements))

    def stiffness(self, elements: Elements) -> Floats:
        sections = ShellSections(elements)
        return self._facets(sections).stiffness(sections.given("drilling"))

    def drilling_energies(self, elements: Elements, u: Values) -> Floats:
        sections = ShellSections(elements)
        facets = self._facets(sections)
        springs = drilling_term(facets.local_stiffness(), sections.given("drilling"))
        turns = np.einsum("ci,cnis->cns", facets.frames[:, 2], u.reshape(*facets.x.shape[:2], 6, -1)[:, :, 3:])
        return springs[:, None, None] * np.abs(turns) ** 2 / 2

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        """As in Code_Aster, a thick triangle always has rotary inertia."""
        sections = ShellSections(elements)
        rotary = (sections.given("rotary_inertia") > 0) | (self.thick and elements.block.type.shape == "TRIA")
        gyration, offset = np.where(rotary, sections.thickness**2 / 12, 0.0), sections.given("offset")
        if lumped:
            geometry.require_cells(offset == 0, "an offset, which a lumped mass cannot hold", "use the consistent mass")
            return facet_mass.lumped_mass(
                self._facets(sections), sections.areal_mass, gyration, sections.given("drilling")
            )
        return facet_mass.mass(
            self._facets(sections), sections.areal_mass, gyration, offset, sections.given("drilling")
        )

    def has_positive_mass(self, elements: Elements) -> bool:
        """With an offset, the terms in the plane of a quadrangle no longer make up a square."""
        sections = ShellSections(elements)
        return bool((sections.areal_mass >= 0).all() and not sections.given("offset").any())

    def mass_points(self, elements: Elements) -> MassPoints:
        cell_type, x = elements.block.type, elements.coordinates
        points = geometry.surface_points(cell_type, x, quadrature.mass_rule(cell_type))
        return slab_points(ShellSections(elements), points, shell.facet_frames(x)[:, None, 2])

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        """A facet samples the load at its nodes, and an edge at its middle."""
        x = elements.coordinates
        if self.is_boundary(elements.block.type):
            sides = x[:, 1] - x[:, 0]
            middle = density(x.mean(axis=1, keepdims=True), frames.segment_frame(sides)[:, None])
            return self.carried(np.repeat(middle * np.linalg.norm(sides, axis=1)[:, None, None] / 2, 2, axis=1))
        return self.carried(shell.load_shares(x) @ density(x, shell.facet_frames(x)[:, None]))

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        """It is spread as a pressure is, and acts on the mid-surface."""
        sections = ShellSections(elements)
        force = np.multiply.outer(sections.areal_mass, acceleration)
        arms = sections.given("offset")[:, None] * shell.facet_frames(elements.coordinates)[:, 2]
        load = np.hstack([force, np.cross(arms, force)])[:, None]
        return self.nodal_loads(elements, lambda positions, axes: np.repeat(load, positions.shape[1], axis=1))

    def strain(self, elements: Elements, u: Values) -> CellValues:
        """The transverse shear is that of the section, at every level."""
        state = self._at_levels(elements, u)
        stretch, curvature, shear = (part[:, :, None] for part in state.strains)
        heights = state.sections.heights[:, None, :, None, None]
        in_plane = stretch + (state.offset[:, None] + heights) * curvature
        strains = np.concatenate([in_plane, shear.repeat(in_plane.shape[2], axis=2)], axis=3)
        return strain_values(state.sections, strains, state.rule)

    def stress(self, elements: Elements, u: Values) -> CellValues:
        state = self._at_levels(elements, u)
        stretch, curvature, _ = state.strains
        profile, heights = state.sections.profile, state.sections.heights[:, None, :, None, None]
        in_plane = profile.on_stretch[:, None] @ (stretch + state.offset * curvature)[:, :, None]
        in_plane += heights * (profile.on_curvature[:, None] @ curvature[:, :, None])
        return stress_values(state.sections, np.concatenate([in_plane, state.shear_stresses], axis=3), state.rule)

    def section_forces(self, elements: Elements, u: Values) -> CellValues:
        """Per unit length: the integrals of the stress and of z times the stress, z counting from the nodes."""
        state = self._at_levels(elements, u)
        return CellValues(elements.block, SECTION_FORCES, state.forces(), state.rule)

    def nodal_section_forces(self, elements: Elements, u: Values) -> CellValues:
        """As in Code_Aster, the N of a quadrangle takes the curvature of its corners' rotations alone."""
        state, is_quadrangle = self._state(elements, u, at_nodes=True), elements.block.type.shape == "QUAD"
        return CellValues(elements.block, SECTION_FORCES, state.forces(from_corners=is_quadrangle))

    def section_strains(self, elements: Elements, u: Values) -> CellValues:
        return self._state(elements, u).section_strains()

    def nodal_section_strains(self, elements: Elements, u: Values) -> CellValues:
        return self._state(elements, u, at_nodes=True).section_strains()

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        x = elements.coordinates
        return geometric_stiffness.facet(elements.block.type, x, shell.facet_frames(x), state)

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        sections, own = ShellSections(elements), shell.facet_frames(elements.coordinates)
        if any(np.ptp(np.diff(law.stack.faces)) > 1e-9 * law.thickness for law, _ in sections.laminates):
            departure("PLY_FORCES")
        forces = np.einsum("clk,cqlki->cqi", sections.simpson_weights, levels.by_layer(stress, STRESSES[:3]))
        forces = forces @ section_turn(sections, own[:, None]).back.of_stresses[:, 0].mT
        points = geometric_stiffness.facet_points(elements.block.type, elements.coordinates, own)
        return truncated.facet(points, own[:, 2], forces[:, :, [[0, 2], [2, 1]]])

    def partial_motions(self, elements: Elements, u: Values) -> dict[str, Floats]:
        normals = shell.facet_frames(elements.coordinates)[:, 2]
        vectors = u.reshape(len(u), -1, 2, 3, u.shape[-1])
        across = (normals[:, :, None] * normals[:, None])[:, None, None] @ vectors
        is_translation = np.array([True, False])[:, None, None]
        motions = np.where(is_translation, vectors - across, 0.0), np.where(is_translation, across, vectors - across)
        return {name: motion.reshape(u.shape) for name, motion in zip(SHARES, motions, strict=True)}

    def _facets(self, sections: ShellSections) -> Facets:
        """As in Code_Aster, B enters the shear force of a thick facet only if it is offset."""
        cell_type, x, offset = sections.elements.block.type, sections.elements.coordinates, sections.given("offset")
        rigidities = sections.rigidities.offset_by(offset)
        if sections.laws:
            turn = section_turn(sections, shell.facet_frames(x)[:, None])
            rigidities = rigidities.in_old_axes(Turn(turn.cos[:, 0], turn.sin[:, 0]))
        if not self.thick:
            return Facets(cell_type, x, replace(rigidities, shear_compliance=np.zeros((len(x), 2, 2))))
        coupling = np.where(offset[:, None, None] != 0, rigidities.coupling, 0.0) if offset.any() else None
        return Facets(cell_type, x, rigidities, coupling)

    def _state(self, elements: Elements, u: Values, at_nodes: bool = False) -> "_State":
        sections = ShellSections(elements)
        facets = self._facets(sections)
        warn_of_normal_axis(sections, facets.frames[:, None, 2])
        turn, rule = section_turn(sections, facets.frames[:, None]), facets.points.rule
        return _State(sections, facets, facets.local_unknowns(u), turn, None if at_nodes else rule)

    def _at_levels(self, elements: Elements, u: Values) -> "_State":
        """As in Code_Aster, what lies at the levels takes no account of B in the shear force."""
        state = self._state(elements, u)
        return replace(state, facets=replace(state.facets, shear_coupling=None))


@frozen(eq=False)
class _State:
    """Deformed facets, at the points of ``rule`` or else at their nodes. ``turn`` leads to the section's axes.

    Results are (cells, q, terms, steps), in those axes.
    """

    sections: ShellSections
    facets: Facets
    unknowns: Floats
    turn: Turn
    rule: quadrature.Rule | None

    @property
    def places(self) -> Floats:
        return self.rule.points if self.rule else reference_cell(self.facets.cell_type).nodes

    @property
    def offset(self) -> Floats:
        return self.sections.given("offset")[:, None, None, None]

    @property
    def strains(self) -> tuple[Floats, Floats, Floats]:
        """The stretch at the nodes' height, the curvature and the transverse shear."""
        facets, places, u = self.facets, self.places, self.unknowns
        stretch, curvature = facets.stretch(places) @ u, facets.curvature(places) @ u
        shear = np.zeros_like(stretch[:, :, :2])
        if facets.is_thick:
            shear = facets.rigidities.shear_compliance[:, None] @ (facets.shear_force(places) @ u)
        return self.turn.of_strains @ stretch, self.turn.of_strains @ curvature, self.turn.of_vectors @ shear

    @property
    def shear_stresses(self) -> Floats:
        """(cells, q, levels, 2, steps).

        As in Code_Aster, the shapes of a laminate go to the facet's axes as a stiffness would. That is right only
        where these lie along or across the section's.
        """
        shapes, is_laminated = self.sections.profile.shear_shapes, self.sections.is_laminated[:, None, None, None]
        shapes = np.where(is_laminated, self.turn.in_old_axes(shapes), shapes)
        gradient = self.facets.moment_gradient(self.places) @ self.unknowns[:, None]
        return self.turn.of_vectors[:, None] @ divergence(shapes[:, None, :, None] @ gradient[:, :, None])

    def forces(self, from_corners: bool = False) -> Floats:
        """The ``SECTION_FORCES``."""
        facets, places, u = self.facets, self.places, self.unknowns
        a, b, d, _ = (matrix[:, None] for matrix in facets.rigidities.matrices)
        stretch, curvature = facets.stretch(places) @ u, facets.curvature(places) @ u
        forces = a @ stretch + b @ (facets.corner_curvature(places) @ u if from_corners else curvature)
        turn, moments, shear = self.turn, b @ stretch + d @ curvature, facets.shear_force(places) @ u
        return np.concatenate([turn.of_stresses @ forces, turn.of_stresses @ moments, turn.of_vectors @ shear], axis=2)

    def section_strains(self) -> CellValues:
        values = np.concatenate(self.strains, axis=2) * np.r_[TENSOR_TERMS[:3], TENSOR_TERMS][:, None]
        return CellValues(self.sections.elements.block, SECTION_STRAINS, values, self.rule)
