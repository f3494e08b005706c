"""Alarms about the sections of shells, where the data may not mean what their author thinks."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.elements.laminate import SHEAR_FACTOR
from aster_lite.elements.shell import facet_frames
from aster_lite.journal import alarm, departure, worded
from aster_lite.mesh.facing import opposed_faces
from aster_lite.model.anisotropy import Laminate, Orthotropy
from aster_lite.model.cell_fields import CellField
from aster_lite.model.shell_sections import ShellSections

TOLERANCE = 0.01
ROUND_OFF = 1e-5  # of the coordinates in a mesh file
SLENDER = 10  # the length of a side, in thicknesses
SPURIOUS_SHEAR = 0.2  # of the largest shear force
ALIGNED = 0.05  # the sine of twice the angle between two sets of axes


def check_laminates(sections: ShellSections) -> None:
    if not sections.laminates:
        return
    given, elements = sections.given("thickness"), sections.elements
    if (differs := np.abs(given - sections.thickness) > TOLERANCE * sections.thickness).any():
        first = differs.argmax()
        alarm(
            "LAMINATE_THICKNESS",
            f"The section of {_named(sections, differs)} is {given[first]:g} thick, and its plies add up to "
            f"{sections.thickness[first]:g}. The plies count. Check both, and their units.",
        )
    structure = elements.structure
    for _, rows in sections.laminates:
        cells = structure.model.cells(family=type(elements.family))
        alike = cells[structure.materials.index[cells] == structure.materials.index[elements.block.cells[rows[0]]]]
        if alike[0] in elements.block.cells and len(opposed := opposed_faces(structure.mesh, alike)):
            alarm(
                "LAMINATE_TURNED_OVER",
                f"Neighbours have opposite normals among {structure.mesh.describe_cells(opposed)}, so their plies "
                f"are stacked and angled in opposite ways. {worded('Give the normals one side')}.",
            )


def check_facet_shear(sections: ShellSections) -> None:
    """Of facets that deform in shear."""
    factors = sections.given("shear_factor")
    if (unused := np.abs(factors / SHEAR_FACTOR - 1) > TOLERANCE).any():
        alarm(
            "SHEAR_FACTOR_UNUSED",
            f"The shear factor {factors[unused][0]:g} does not count in {_named(sections, unused)}. As in Code_Aster, "
            "a facet takes 5/6, or what its plies give.",
        )
    if sections.elements.block.type.shape == "QUAD":
        is_skewed = _twists(sections.elements.coordinates)[0] > ROUND_OFF
        if (changed := is_skewed & (sections.given("offset") != 0)).any():
            departure("OFFSET_QUADRANGLE_SHEAR", f"It concerns {_named(sections, changed)}.")
    for law, rows in sections.laws:
        plies = [ply.law for ply in law.plies] if isinstance(law, Laminate) else [law]
        if any(isinstance(ply, Orthotropy) and not ply.has_transverse_shear for ply in plies):
            alarm(
                "SHEAR_MODULI_ASSUMED",
                f"The material of {_named(sections, rows)} lacks a transverse shear modulus. As in Code_Aster, that "
                "along the fibres is then the modulus in the plane, and that across them a million times more, which "
                f"may be much too stiff. Give {worded('both transverse moduli')}.",
            )


def check_curved_shear(sections: ShellSections) -> None:
    for law, rows in sections.laws:
        if isinstance(law, Orthotropy) and abs(law.shear[1] - law.shear[0]) > TOLERANCE * law.shear[0]:
            alarm(
                "SHEAR_MODULUS_UNUSED",
                f"As in Code_Aster, the curved shells on {_named(sections, rows)} take the shear modulus in the "
                f"plane, {law.shear[0]:g}, for the transverse one along the fibres, {law.shear[1]:g}. If transverse "
                f"shear matters, use {worded('flat facets')}.",
            )


def check_locking(sections: ShellSections) -> None:
    """Of curved triangles."""
    corners = sections.elements.coordinates[:, :3]
    slenderness = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1) / sections.thickness
    if (slender := slenderness > SLENDER).any():
        alarm(
            "TRIANGLES_MAY_LOCK",
            f"In {_named(sections, slender)}, curved triangles are up to {slenderness.max():.3g} thicknesses long "
            f"(limit {SLENDER}). In bending they can then be too stiff by 10 % or more. Check with a finer mesh, or "
            f"use quadrangles, or {worded('flat facets')}.",
        )


def check_ply_shear(sections: ShellSections) -> None:
    """Of facets whose stresses are asked for."""
    if not sections.laminates:
        return
    along, across = np.vecdot(facet_frames(sections.elements.coordinates)[:, :2], sections.given("axis")[:, None]).T
    if (askew := sections.is_laminated & (np.abs(2 * along * across) > ALIGNED * (along**2 + across**2))).any():
        alarm(
            "PLY_SHEAR_ASKEW",
            f"The first side of {_named(sections, askew)} lies askew to the axis of the laminate. As in Code_Aster, "
            "their transverse shear stresses, and the criteria that use them, can then be off by a half. The stresses "
            "in the plane and the shear forces are not affected. Use quadrangles that follow the axis.",
        )


def check_shear_forces(forces: CellField) -> None:
    """On a quadrangle that is no parallelogram, a uniform moment gives a shear force of about M twist / size."""
    for part in (part for part in forces.parts if part.block.type.name == "QUAD4" and "QX" in part.components):
        twists, sizes = _twists(forces.mesh.coordinates[part.block.connectivity])
        moments, shears = (
            np.abs(part.picked(names)).max(axis=(1, 2)) for names in (("MXX", "MYY", "MXY"), ("QX", "QY"))
        )
        errors = np.where(twists > TOLERANCE, twists / sizes, 0.0)[:, None] * moments
        if (doubtful := (errors > SPURIOUS_SHEAR * shears.max(axis=0)).any(axis=1)).any():
            alarm(
                "SHEAR_FORCE_SKEWED",
                f"In {forces.mesh.describe_cells(part.block.cells[doubtful])}, which are no parallelograms, the "
                f"transverse shear forces may be off by {errors.max():.2g}, as in Code_Aster. The other forces and the "
                "moments are not affected. If the shear matters, use regular quadrangles, or triangles.",
            )


def _twists(x: Floats) -> tuple[Floats, Floats]:
    """How far each quadrangle is from a parallelogram, over its size, and that size."""
    sizes = np.sqrt(np.linalg.norm(np.cross(x[:, 2] - x[:, 0], x[:, 3] - x[:, 1]), axis=1) / 2)
    return np.linalg.norm(x[:, 0] - x[:, 1] + x[:, 2] - x[:, 3], axis=1) / sizes, sizes


def _named(sections: ShellSections, rows: Mask | Indices) -> str:
    return sections.elements.structure.mesh.describe_cells(sections.elements.block.cells[rows])
