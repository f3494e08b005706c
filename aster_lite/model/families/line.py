"""Beams and bars: straight segments."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.elements import bar, beam, beam_offsets, frames, geometric_stiffness, geometry, quadrature, tapered_beam
from aster_lite.elements import truncated_geometric_stiffness as truncated
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure, worded
from aster_lite.mesh import CellType
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.beam_sections import are_boxes, are_tapered, sections_of, tapers_of
from aster_lite.model.families.family import Density, Family, MassPoints
from aster_lite.model.model import Elements
from aster_lite.model.numbering import MOTIONS, TRANSLATIONS

SECTION_FORCES = dict(zip(MOTIONS, ("N", "VY", "VZ", "MT", "MFY", "MFZ"), strict=True))
ENDS_AND_MIDDLE = quadrature.Rule(np.array([[-1.0], [0.0], [1.0]]), np.array([1, 4, 1]) / 3)
FROM_END_FORCES = np.array([[-1.0, 0.0], [-0.5, 0.5], [0.0, 1.0]])
"""Section forces at those three points, from the forces that the two nodes exert on the element."""


class Line(Family):
    """An element between two nodes, whose local x axis runs from the first to the second."""

    @property
    def dimension(self) -> int:
        return 3

    def fits(self, cell_type: CellType) -> bool:
        return cell_type.name == "SEG2"

    def centre_line(self, elements: Elements) -> Floats:
        """(cells, power of s, local axis, unknown): the translation at the fraction s of the length, as a cubic."""
        ends = np.eye(2 * len(self.components)).reshape(2, len(self.components), -1)[:, :3]
        return _axes(elements)[:, None] @ np.array([ends[0], ends[1] - ends[0], 0 * ends[0], 0 * ends[0]])


@frozen
class Bar(Line):
    @property
    def components(self) -> tuple[str, ...]:
        return TRANSLATIONS

    def mass_points(self, elements: Elements) -> MassPoints:
        points = geometry.surface_points(elements.block.type, elements.coordinates, quadrature.gauss(2))
        masses = points.weights * (elements.material("density") * _area(elements))[:, None]
        return MassPoints(masses, points.positions)

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        force = np.multiply.outer(elements.material("density") * _area(elements), np.pad(acceleration, (0, 3)))
        return self.nodal_loads(elements, lambda positions, axes: np.repeat(force[:, None], 2, axis=1))

    def stiffness(self, elements: Elements) -> Floats:
        local = bar.stiffness(_length(elements), elements.material("young_modulus"), _area(elements))
        return self._to_global(local, elements)

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        """It is the same in every frame."""
        mass = bar.lumped_mass if lumped else bar.mass
        return mass(_length(elements), elements.material("density"), _area(elements))

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        ends = density(elements.coordinates, _axes(elements)[:, None])
        if np.abs(np.diff(ends, axis=1)).max() > 1e-9 * np.abs(ends).max():
            departure("BAR_VARYING_LOAD")
        return self.carried(_length(elements)[:, None, None] * (bar.LINEAR_MASS @ ends))

    def section_forces(self, elements: Elements, u: Values) -> CellValues:
        tension = _axes(elements)[:, :1] @ self.elastic_forces(elements, u)[:, 3:]
        return CellValues(elements.block, ("N",), tension[:, None], quadrature.gauss(1))

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        tension = np.einsum("ci,ci->c", _axes(elements)[:, 0], state[:, 3:])
        return self._to_global(geometric_stiffness.bar(_length(elements), tension), elements)

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        return np.zeros((len(elements), 6, 6))

    def _to_global(self, local: Floats, elements: Elements) -> Floats:
        return frames.to_global(local, _axes(elements), 2, False, 3)


@frozen
class Beam(Line):
    """Euler-Bernoulli's beam or, with shear strain and rotary inertia, Timoshenko's.

    Loads and section forces are on the line of the centroids, which rigid arms may hold off the nodes.
    """

    timoshenko: bool

    @property
    def components(self) -> tuple[str, ...]:
        return MOTIONS

    def inspect(self, elements: Elements) -> None:
        section = sections_of(elements)
        soft = section.softened()
        alike = np.isclose(soft.iy, soft.iz, atol=0) & np.isclose(section.shear_y, section.shear_z)
        warn_of_chance_axes(elements[np.flatnonzero(~alike | section.is_offset | section.twists_off_centre)])
        if self.timoshenko and are_boxes(elements).any():
            departure("BOX_SHEAR")
        if not self.timoshenko and np.any((soft.iy != section.iy) | (soft.iz != section.iz)):
            departure("ELBOW_WITHOUT_SHEAR")

    def stiffness(self, elements: Elements) -> Floats:
        young, poisson = elements.material("young_modulus"), elements.material("poisson_ratio")
        length, section = _length(elements), sections_of(elements)
        local = beam.stiffness(length, young, poisson, section.softened(), self.timoshenko)
        if len(rows := np.flatnonzero(are_tapered(elements))):
            taper = tapers_of(elements[rows]).softened()
            local[rows] = tapered_beam.stiffness(length[rows], young[rows], poisson[rows], taper, self.timoshenko)
        return _on_nodes(beam_offsets.from_shear_centre(local, section), elements)

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        if lumped:
            return _on_nodes(_lumped_mass(elements), elements)
        length, density, section = _length(elements), elements.material("density"), sections_of(elements)
        local = beam.mass(length, elements.material("poisson_ratio"), density, section, self.timoshenko)
        if np.any(section.shear_centre_z):
            departure("SHEAR_CENTRE_MASS")
        local += beam_offsets.swinging_mass(length, density, section)
        return _on_nodes(beam_offsets.from_shear_centre(local, section), elements)

    def mass_points(self, elements: Elements) -> MassPoints:
        points = geometry.surface_points(elements.block.type, elements.coordinates, quadrature.gauss(3))
        taper, section, across = tapers_of(elements), sections_of(elements), _axes(elements)[:, 1:]
        s, weights = points.values[:, 1], points.weights * elements.material("density")[:, None]
        moments = [np.sum(weights * taper.along(name, s), axis=1) for name in ("iz", "iy")]
        offsets = np.einsum("ac,cai->ci", np.array([section.offset_y, section.offset_z]), across)
        spread = np.einsum("ac,cai,caj->ij", moments, across, across)
        return MassPoints(weights * taper.along("area", s), points.positions + offsets[:, None], spread)

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        masses = elements.material("density")[:, None] * tapers_of(elements).along("area", np.linspace(0, 1, 3))
        return _loads(elements, np.multiply.outer(masses, acceleration))

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        """The force is linear between its values at the ends."""
        ends = density(elements.coordinates, _axes(elements)[:, None])
        geometry.require_cells(ends[..., 3:] == 0, "a distributed moment", "apply moments at nodes")
        return _loads(elements, ends[..., :3])

    def section_forces(self, elements: Elements, u: Values) -> CellValues:
        return self.balancing(elements, self.elastic_forces(elements, u))

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        forces = _on_centroids(elements, state[..., None])[..., 0]
        local = geometric_stiffness.beam(_length(elements), _gyration(elements), forces)
        return _on_nodes(local + beam_offsets.arms_stiffness(sections_of(elements), forces), elements)

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        local = truncated.beam(_length(elements), _gyration(elements), stress.values[:, 0], stress.values[:, -1])
        return _on_nodes(local, elements)

    def centre_line(self, elements: Elements) -> Floats:
        section, poisson = sections_of(elements), elements.material("poisson_ratio")
        local = beam.centre_line(_length(elements), poisson, section, self.timoshenko)
        return local @ to_centroids(elements)[:, None]

    def balancing(self, elements: Elements, forces: Floats) -> CellValues:
        """The section forces under the ``forces`` of the nodes, (cells, 12, steps) in global axes."""
        local = _on_centroids(elements, forces).reshape(len(elements), 2, 6, -1)
        values = np.einsum("pn,cnks->cpks", FROM_END_FORCES, local)
        return CellValues(elements.block, tuple(SECTION_FORCES.values()), values, ENDS_AND_MIDDLE)


def to_centroids(elements: Elements) -> Floats:
    """(cells, 12, 12): from the global unknowns of some beams to the local ones of their centroids."""
    turn, section = frames.transformation(_axes(elements), 2, True, 3), sections_of(elements)
    if not section.is_offset.any():
        return turn
    return beam_offsets.to_centroid(len(elements), section) @ turn


def _on_nodes(local: Floats, elements: Elements) -> Floats:
    change = to_centroids(elements)
    return change.mT @ local @ change


def _on_centroids(elements: Elements, forces: Floats) -> Floats:
    """(cells, 12, steps) in local axes, from the global ``forces`` at the nodes."""
    return np.linalg.inv(to_centroids(elements)).mT @ forces


def _loads(elements: Elements, forces: Floats) -> Floats:
    """For a global force per unit length at evenly spaced points, (cells, points, 3)."""
    local = beam.nodal_loads(_length(elements), forces @ _axes(elements).mT)
    return np.einsum("ci,cij->cj", local, to_centroids(elements))


def _lumped_mass(elements: Elements) -> Floats:
    length, density, taper = _length(elements), elements.material("density"), tapers_of(elements)
    _warn_of_unit_of_length(elements, length)
    if not np.all(taper.similar):
        departure("AFFINE_LUMPED_MASS")
    shares, translations = tapered_beam.mass_shares(taper), np.array([0, 1, 2, 6, 7, 8])
    matrix = beam.lumped_mass(length, density, replace(sections_of(elements), area=shares.sum(axis=1)))
    matrix[:, translations, translations] = np.repeat((density * length)[:, None] * shares, 3, axis=1)
    return matrix


def warn_of_chance_axes(elements: Elements) -> None:
    """For segments whose y and z axes matter."""
    cells, mesh = elements.block.cells, elements.structure.mesh
    ends = mesh.coordinates[elements.block.connectivity]
    if (by_chance := elements.structure.properties.turned_by_chance(cells, ends[:, -1] - ends[:, 0])).any():
        alarm(
            "NEARLY_VERTICAL",
            f"The y and z axes of {mesh.describe_cells(cells[by_chance])} are set by the rounding of the mesh, since "
            f"they lean from Z by less than {frames.NEARLY_VERTICAL:g} rad without being vertical. Give them "
            f"{worded('a y axis')}.",
        )


def _warn_of_unit_of_length(elements: Elements, length: Floats) -> None:
    """Code_Aster's lumped rotary inertia is m times the least of L^2 / 105 and L / 48, which is not homogeneous."""
    if (is_long := length > 105 / 48).any():
        alarm(
            "LUMPED_MASS_DEPENDS_ON_UNIT",
            "As in Code_Aster, the lumped rotary inertia of a beam cell over 2.19 units long is m L / 48 in place of "
            f"m L^2 / 105, and so depends on the unit of length. It is up to {length.max() * 48 / 105:.3g} times less "
            f"on {elements.structure.mesh.describe_cells(elements.block.cells[is_long])}. The consistent mass is free "
            "of this.",
        )


def _direction(elements: Elements) -> Floats:
    return elements.coordinates[:, 1] - elements.coordinates[:, 0]


def _length(elements: Elements) -> Floats:
    return np.linalg.norm(_direction(elements), axis=1)


def _axes(elements: Elements) -> Floats:
    return elements.structure.properties.frames(elements.block.cells, _direction(elements))


def _area(elements: Elements) -> Floats:
    return elements.gather(elements.structure.properties.sections, "area", "section")


def _gyration(elements: Elements) -> Floats:
    """The square of the polar radius of gyration."""
    section = sections_of(elements)
    if (off_centre := section.twists_off_centre).any():
        where = elements.structure.mesh.describe_cells(elements.block.cells[off_centre])
        message = f"there is no geometric stiffness for {where}, whose shear centre is off the centroid"
        raise UnsupportedError(message, "model this member with shells or, if it cannot twist, leave that offset out")
    return np.asarray((section.iy + section.iz) / section.area)
