"""Curved thick shells, whose centre node only turns."""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Mask, Values
from aster_lite.elements import curved_shell, frames, geometry, quadrature
from aster_lite.elements.curved_shell import CurvedCells, Sheet
from aster_lite.elements.laminate import Turn, plane_stress
from aster_lite.elements.reference import reference_cell
from aster_lite.frozen import frozen
from aster_lite.journal import worded
from aster_lite.mesh import CellType
from aster_lite.model import levels, shell_checks
from aster_lite.model.anisotropy import Orthotropy
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.family import Density, MassPoints
from aster_lite.model.families.shell import (
    SECTION_FORCES,
    SECTION_STRAINS,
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

_CENTRE_TRANSLATIONS = slice(-6, -3)
_SKINS_AND_MIDDLE = np.array([-0.5, 0.0, 0.5])


@frozen
class CurvedShell(Shell):
    """Quadratic triangles and quadrangles with a centre node, of one isotropic or orthotropic material."""

    def fits(self, cell_type: CellType) -> bool:
        return cell_type.name in ("SEG3", "TRIA7", "QUAD9")

    def layout(self, cell_type: CellType) -> Mask:
        layout = super().layout(cell_type)
        layout[-1, :3] = self.is_boundary(cell_type)
        return layout

    def inspect(self, elements: Elements) -> None:
        shell_checks.check_curved_shear(ShellSections(elements))
        if elements.block.type.shape == "TRIA":
            shell_checks.check_locking(ShellSections(elements))

    def stiffness(self, elements: Elements) -> Floats:
        shells = _Shells(elements)
        return _on_carried(shells.cells.with_drilling(shells.stiffness(), shells.sections.given("drilling")))

    def drilling_energies(self, elements: Elements, u: Values) -> Floats:
        shells = _Shells(elements)
        springs = shells.cells.drilling_term(shells.stiffness(), shells.sections.given("drilling"))
        turns = np.einsum("cni,cnis->cns", shells.cells.nodal_frames[:, :, 2], _by_node(u)[:, :, 1])
        return springs[:, None, None] * np.abs(turns) ** 2 / 2

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        if lumped:
            raise self.lacks("lumped mass")
        shells = _Shells(elements)
        matrix = shells.cells.mass(elements.material("density"))
        return _on_carried(shells.cells.with_drilling(matrix, shells.sections.given("drilling")))

    def mass_points(self, elements: Elements) -> MassPoints:
        points = curved_shell.mid_surface(elements.block.type, elements.coordinates)
        return slab_points(ShellSections(elements), points, points.normals)

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        """A face samples the load at its outer nodes, and an edge at its quadrature points."""
        cell_type, x = elements.block.type, elements.coordinates
        if self.is_boundary(cell_type):
            points = geometry.surface_points(cell_type, x, quadrature.mass_rule(cell_type))
            sampled = density(points.positions, frames.segment_frame(points.tangents[0].T))
            return self.carried(points.values.T @ (points.weights[..., None] * sampled))
        sampled = density(x[:, :-1], curved_shell.nodal_frames(cell_type, x)[:, :-1])
        return curved_shell.surface_loads(cell_type, x, sampled)[:, self.layout(cell_type)]

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        load = np.multiply.outer(ShellSections(elements).areal_mass, np.pad(acceleration, (0, 3)))[:, None]
        return self.nodal_loads(elements, lambda positions, axes: np.repeat(load, positions.shape[1], axis=1))

    def strain(self, elements: Elements, u: Values) -> CellValues:
        shells = _Shells(elements)
        strains = np.stack([shells.strains(u, height)[1] for height in shells.sections.heights.T], axis=2)
        turn = _on_five_terms(shells.cell_turn(), of_strains=True)
        return strain_values(shells.sections, turn[:, None] @ strains, shells.cells.rule)

    def stress(self, elements: Elements, u: Values) -> CellValues:
        shells = _Shells(elements)
        return stress_values(shells.sections, shells.turned_stresses(u), shells.cells.rule)

    def nodal_stress(self, elements: Elements, u: Values) -> CellValues:
        """The stresses are fitted in the axes of the cell, then each node turns them to its own."""
        shells = _Shells(elements)
        stresses = _on_five_terms(shells.cell_turn().back)[:, None] @ shells.turned_stresses(u)
        fitted = np.einsum(
            "nq,cq...->cn...", quadrature.extrapolation(elements.block.type, shells.cells.rule), stresses
        )
        return stress_values(shells.sections, _on_five_terms(shells.nodal_turn())[:, :, None] @ fitted, None)

    def section_forces(self, elements: Elements, u: Values) -> CellValues:
        shells = _Shells(elements)
        forces = shells.resultants(shells.turned_stresses(u)[:, :, -3 * shells.sections.layer_counts[0] :])
        return CellValues(elements.block, SECTION_FORCES, forces, shells.cells.rule)

    def nodal_section_forces(self, elements: Elements, u: Values) -> CellValues:
        """They come from the reduced points."""
        shells = _Shells(elements)
        sampled = [shells.reduced_strains(u, height) for height in shells.layer_heights.T]
        stresses = np.stack([shells.law(sheet) @ strains for sheet, strains in sampled], axis=2)
        turned = _on_five_terms(shells.nodal_turn())[:, :, None] @ shells.at_nodes(stresses)
        return CellValues(elements.block, SECTION_FORCES, shells.resultants(turned))

    def section_strains(self, elements: Elements, u: Values) -> CellValues:
        shells = _Shells(elements)
        strains = np.stack([shells.strains(u, height)[1] for height in shells.three_heights], axis=2)
        values = shells.section_strains(_on_five_terms(shells.cell_turn(), of_strains=True)[:, None] @ strains)
        return CellValues(elements.block, SECTION_STRAINS, values, shells.cells.rule)

    def nodal_section_strains(self, elements: Elements, u: Values) -> CellValues:
        shells = _Shells(elements)
        strains = np.stack([shells.reduced_strains(u, height)[1] for height in shells.three_heights], axis=2)
        turned = _on_five_terms(shells.nodal_turn(), of_strains=True)[:, :, None] @ shells.at_nodes(strains)
        return CellValues(elements.block, SECTION_STRAINS, shells.section_strains(turned))

    def stress_state(self, elements: Elements, u: Values) -> Floats:
        """(cells, q, 3, 5, steps): the stresses in the two skins and between them, in the axes of each point."""
        shells = _Shells(elements)
        return shells.stresses(u, shells.three_heights)

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        shells = _Shells(elements)
        slices = zip(shells.three_heights, levels.SIMPSON, np.moveaxis(state, 2, 0), strict=True)
        thickness, cells = shells.sections.thickness, shells.cells
        matrices = [
            cells.geometric_stiffness(height, share * thickness, stresses) for height, share, stresses in slices
        ]
        return _on_carried(np.sum(matrices, axis=0))

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        """Code_Aster leaves nothing out of this one."""
        stresses = stress.picked(levels.with_levels(STRESSES, 1)).reshape(len(elements), -1, 3, 5)
        return self.geometric_stiffness(elements, stresses @ _on_five_terms(_Shells(elements).cell_turn().back).mT)


@frozen(eq=False)
class _Shells:
    """Some elements, with their geometry and their law. Strains and stresses are (cells, q, levels, 5, steps)."""

    elements: Elements

    @cached_property
    def sections(self) -> ShellSections:
        sections, is_layered = ShellSections(self.elements), np.zeros(len(self.elements), dtype=bool)
        for law, rows in sections.laws:
            is_layered[rows] = not isinstance(law, Orthotropy)
        remedy = f"use {worded('flat facets')} there"
        geometry.require_cells(~is_layered, "a laminate or given rigidities, which a curved shell cannot take", remedy)
        geometry.require_cells(sections.given("offset") == 0, "an offset, which a curved shell cannot take", remedy)
        return sections

    @cached_property
    def cells(self) -> CurvedCells:
        return CurvedCells(self.elements.block.type, self.elements.coordinates, self.sections.thickness)

    @property
    def three_heights(self) -> Floats:
        """(3, cells)."""
        return np.outer(_SKINS_AND_MIDDLE, self.sections.thickness)

    @property
    def layer_heights(self) -> Floats:
        """(cells, 3 layers)."""
        return self.sections.heights[:, -3 * self.sections.layer_counts[0] :]

    @cached_property
    def own_law(self) -> Floats:
        """(cells, 1, 5, 5), in the material's axes.

        As in Code_Aster, an orthotropic material has no shear factor, and its modulus LT stands for LN.
        """
        sections, law = self.sections, np.zeros((len(self.elements), 5, 5))
        law[:, :3, :3] = plane_stress(
            sections.elements.isotropic("young_modulus"), sections.elements.isotropic("poisson_ratio")
        )
        law[:, 3, 3] = law[:, 4, 4] = sections.given("shear_factor") * law[:, 2, 2]
        for own, rows in sections.laws:
            assert isinstance(own, Orthotropy)
            law[rows, :3, :3], law[rows, 3, 3], law[rows, 4, 4] = own.plane_stress, own.shear[0], own.shear[2]
        geometry.require_cells(
            law[:, 4, 4] >= 0, "no transverse shear modulus", f"give their material {worded('both transverse moduli')}"
        )
        return law[:, None]

    def law(self, sheet: Sheet) -> Floats:
        if not self.sections.laws:
            return self.own_law
        turn = _on_five_terms(_aster_normalised(section_turn(self.sections, sheet.axes)), of_strains=True)
        return np.where(self.sections.is_anisotropic[:, None, None, None], turn.mT @ self.own_law @ turn, self.own_law)

    def stiffness(self) -> Floats:
        return self.cells.stiffness(self.law)

    def strains(self, u: Values, height: Floats) -> tuple[Sheet, Floats]:
        """The points of the full rule at one height, and the strains there, (cells, q, 5, steps)."""
        sheet = self.cells.sheet(self.cells.rule.points, height)
        return sheet, _applied(self.cells.strains(sheet, height), u)

    def reduced_strains(self, u: Values, height: Floats) -> tuple[Sheet, Floats]:
        sheet = self.cells.sheet(self.cells.reduced_rule.points, height)
        return sheet, _applied(sheet.strains(), u)

    def stresses(self, u: Values, heights: Floats) -> Floats:
        """In the axes of each point, at ``heights``, (levels, cells)."""
        sampled = (self.strains(u, height) for height in heights)
        return np.stack([self.law(sheet) @ strains for sheet, strains in sampled], axis=2)

    def turned_stresses(self, u: Values) -> Floats:
        return _on_five_terms(self.cell_turn())[:, None] @ self.stresses(u, self.sections.heights.T)

    def at_nodes(self, values: Floats) -> Floats:
        """From the reduced points."""
        return self.cells.extended(values, reference_cell(self.elements.block.type).nodes)

    def resultants(self, stresses: Floats) -> Floats:
        """The ``SECTION_FORCES``, from the stresses at the ``layer_heights``."""
        weights = self.sections.simpson_weights.reshape(len(stresses), -1)
        forces, moments = (np.einsum("cl,cqlks->cqks", w, stresses) for w in (weights, weights * self.layer_heights))
        return np.concatenate([forces[:, :, :3], moments[:, :, :3], forces[:, :, 3:]], axis=2)

    def section_strains(self, strains: Floats) -> Floats:
        """The ``SECTION_STRAINS``, from the strains at the ``three_heights``."""
        bottom, middle, top = np.moveaxis(strains * TENSOR_TERMS[:, None], 2, 0)
        curvature = (top - bottom)[:, :, :3] / self.sections.thickness[:, None, None, None]
        return np.concatenate([middle[:, :, :3], curvature, middle[:, :, 3:]], axis=2)

    def cell_turn(self) -> Turn:
        """(cells, 1), to the section's axes. As in Code_Aster, that of the first reduced point serves them all."""
        first = self.cells.sheet(self.cells.reduced_rule.points[:1], np.zeros(len(self.elements)))
        return self._turn_of_results(first.axes)

    def nodal_turn(self) -> Turn:
        return self._turn_of_results(self.cells.nodal_frames)

    def _turn_of_results(self, axes: Floats) -> Turn:
        warn_of_normal_axis(self.sections, axes[:, :, 2])
        return _aster_normalised(_aster_normalised(section_turn(self.sections, axes)))


def _aster_normalised(turn: Turn) -> Turn:
    """Code_Aster scales the cosine, and then the sine by a length that holds the new cosine."""
    cos = turn.cos / np.hypot(turn.cos, turn.sin)
    return Turn(cos, turn.sin / np.hypot(cos, turn.sin))


def _on_five_terms(turn: Turn, of_strains: bool = False) -> Floats:
    """(..., 5, 5): it turns stresses, or strains."""
    matrix = np.zeros((*turn.cos.shape, 5, 5))
    matrix[..., :3, :3], matrix[..., 3:, 3:] = turn.of_strains if of_strains else turn.of_stresses, turn.of_vectors
    return matrix


def _by_node(u: Floats) -> Floats:
    """(cells, nodes, 2, 3, steps), with null translations at the centre."""
    return np.insert(u, [-3] * 3, 0.0, axis=1).reshape(len(u), -1, 2, 3, u.shape[-1])


def _applied(strains: Floats, u: Values) -> Floats:
    """(cells, q, 5, steps), from the strains of each unknown."""
    return strains.reshape(*strains.shape[:3], -1) @ _by_node(u).reshape(len(u), 1, -1, u.shape[-1])


def _on_carried(matrix: Floats) -> Floats:
    return np.delete(np.delete(matrix, _CENTRE_TRANSLATIONS, axis=1), _CENTRE_TRANSLATIONS, axis=2)
