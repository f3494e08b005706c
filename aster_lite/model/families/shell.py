"""What all shells share: their unknowns, their edges, the axes of their sections and the names of their results."""

from abc import abstractmethod

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.elements import geometry, tensors
from aster_lite.elements.laminate import Turn
from aster_lite.elements.quadrature import Rule
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.mesh import CellType
from aster_lite.model import levels
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.family import Family, MassPoints
from aster_lite.model.model import Elements
from aster_lite.model.numbering import MOTIONS
from aster_lite.model.shell_sections import ShellSections

ALONG_NORMAL = 1e-6  # the sine below which an axis has no direction in a shell
SECTION_FORCES = ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY")
SECTION_STRAINS = ("EXX", "EYY", "EXY", "KXX", "KYY", "KXY", "GAX", "GAY")
SHARES = ("MEMBRANE", "FLEXION")
STRESSES = ("SIXX", "SIYY", "SIXY", "SIXZ", "SIYZ")
"""The terms that a shell can have: three in its plane, then two of transverse shear."""

TENSOR_TERMS = np.array([1.0, 1.0, 0.5, 0.5, 0.5])
"""The factors from strains with whole shear angles to the terms of their tensor."""


@frozen
class Shell(Family):
    """Faces carry matrices. Segments are their edges."""

    @property
    def dimension(self) -> int:
        return 3

    @property
    def components(self) -> tuple[str, ...]:
        return MOTIONS

    def is_boundary(self, cell_type: CellType) -> bool:
        return cell_type.dimension == 1

    @abstractmethod
    def drilling_energies(self, elements: Elements, u: Values) -> Floats:
        """(cells, nodes, steps): the part of u* K u / 2 that is due to each node's rotation about the normal."""

    def alike(self, elements: Elements) -> list[Elements]:
        """Those that have one number of layers."""
        counts = ShellSections(elements).layer_counts
        return [elements[np.flatnonzero(counts == count)] for count in np.unique(counts)]


def section_turn(sections: ShellSections, frames: Floats) -> Turn:
    """(cells, q): from ``frames``, (cells, q, 3, 3), to the projection of the section's axis, where there is one.

    Elsewhere the frame stays as it is. That is an error for a material that depends on the direction.
    """
    axis, normals = sections.given("axis")[:, None], frames[:, :, 2]
    projected = axis - np.vecdot(axis, normals)[..., None] * normals
    lengths = np.linalg.norm(projected, axis=2)
    lost = lengths <= ALONG_NORMAL * np.linalg.norm(axis, axis=2)
    geometry.require_cells(
        ~lost | ~sections.is_anisotropic[:, None],
        "a normal along the axis of the section, so the material has no direction there",
        f"give another axis with {worded('a vector or two angles')}",
    )
    cos, sin = (np.vecdot(projected, frames[:, :, row]) / np.where(lost, 1.0, lengths) for row in (0, 1))
    return Turn(np.where(lost, 1.0, cos), np.where(lost, 0.0, sin))


def warn_of_normal_axis(sections: ShellSections, normals: Floats) -> None:
    """``normals`` is (cells, q, 3)."""
    axis, elements = sections.given("axis")[:, None], sections.elements
    sines = np.linalg.norm(np.cross(axis, normals), axis=2) / np.linalg.norm(axis, axis=2)
    if (lost := (sines <= ALONG_NORMAL).any(axis=1)).any():
        alarm(
            "SHELL_AXIS_NORMAL",
            f"The x axis of stresses is normal to {elements.structure.mesh.describe_cells(elements.block.cells[lost])}"
            f", which take it along their first side instead. Choose another with {worded('a vector or two angles')}.",
        )


def slab_points(sections: ShellSections, points: geometry.Points, normals: Floats) -> MassPoints:
    """The mass of a shell, from ``points`` of its mesh and the unit ``normals`` there, (cells, q or 1, 3)."""
    masses = points.weights * sections.areal_mass[:, None]
    normals = np.broadcast_to(normals, (*masses.shape, 3))
    spread = np.einsum("cq,cqi,cqj->ij", masses * sections.thickness[:, None] ** 2 / 12, normals, normals)
    return MassPoints(masses, points.positions + sections.given("offset")[:, None, None] * normals, spread)


def stress_values(sections: ShellSections, stresses: Floats, rule: Rule | None) -> CellValues:
    """From the ``STRESSES`` at each level, (cells, q, levels, 5, steps)."""
    return _tensors(sections, "SI", np.insert(stresses, 2, 0.0, axis=3), rule)


def strain_values(sections: ShellSections, strains: Floats, rule: Rule | None) -> CellValues:
    """From the strains at each level, with whole shear angles. Only an isotropic material tells how much it thins."""
    poisson = sections.elements.isotropic("poisson_ratio")[:, None, None, None]
    thinning = poisson / (poisson - 1) * (strains[:, :, :, 0] + strains[:, :, :, 1])
    return _tensors(sections, "EP", np.insert(strains * TENSOR_TERMS[:, None], 2, thinning, axis=3), rule)


def _tensors(sections: ShellSections, prefix: str, values: Floats, rule: Rule | None) -> CellValues:
    names = levels.with_levels([prefix + axes for axes in tensors.AXES], sections.layer_counts[0])
    return CellValues(sections.elements.block, names, values.reshape(*values.shape[:2], len(names), -1), rule)
