"""The geometric stiffness of a structure under a steady stress."""

from dataclasses import field, replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Sparse, Values, ratio
from aster_lite.elements.truncated_geometric_stiffness import omitted_from_facet
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.model.assembly import assemble_matrix
from aster_lite.model.cell_fields import CellField, CellValues
from aster_lite.model.families.facet import Facet
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import Numbering
from aster_lite.model.rigid import strain_free

GEOMETRIC_STIFFNESS = "geometric stiffness matrix"
TOLERATED = 0.03  # of the strain energy of a mode


@frozen(eq=False)
class TruncatedMatrix(Matrix):
    """Code_Aster's K_G, with the main terms that it leaves out of flat shells."""

    omitted: Sparse = field(kw_only=True)


def geometric_stiffness(structure: Structure, displacement: Field | Floats, complete: bool = True) -> Matrix:
    """K_G for the stress of one static ``displacement``, on the model's numbering. Tension stiffens.

    The matrix takes the supports of a ``displacement`` that is a field. Springs and rigid links add nothing, nor do
    loads that follow the motion. If not ``complete``, it is Code_Aster's truncated form.
    """
    space = displacement.space if isinstance(displacement, Field) else structure.model.numbering
    u = (displacement.values if isinstance(displacement, Field) else displacement).reshape(space.size, 1)

    def kernel(cells: Elements) -> Floats:
        family, motion = cells.family, u[cells.unknowns]
        if complete:
            return family.geometric_stiffness(cells, family.stress_state(cells, motion)[..., 0])
        stress = family.stress(cells, motion) or family.section_forces(cells, motion)
        assert stress is not None
        return family.truncated_geometric_stiffness(cells, replace(stress, values=stress.values[..., 0]))

    values = assemble_matrix(space.size, _stiffened(structure), kernel)
    return Matrix(values, space, quantity=GEOMETRIC_STIFFNESS)


def truncated_geometric_stiffness(structure: Structure, stress: CellField) -> Matrix:
    """Code_Aster's K_G, for the "elastic stress at points" of one step."""

    def kernel(cells: Elements) -> Floats:
        return cells.family.truncated_geometric_stiffness(cells, _stress_in(cells, stress))

    numbering, sets = structure.model.numbering, _stiffened(structure)
    values = assemble_matrix(numbering.size, sets, kernel)
    facets = [elements for elements in sets if isinstance(elements.family, Facet)]
    omitted = assemble_matrix(numbering.size, facets, lambda cells: omitted_from_facet(kernel(cells)))
    return TruncatedMatrix(values, numbering, quantity=GEOMETRIC_STIFFNESS, omitted=omitted)


def warn_of_truncation(
    stiffness: Matrix, prestress: Matrix, factors: Floats | float, shapes: Values, ranks: Indices
) -> None:
    """Weigh the terms left out of ``prestress``, times the ``factors`` of some modes, against their ``stiffness``."""
    parts = [factor * source.omitted for factor, source in prestress.sources if isinstance(source, TruncatedMatrix)]
    if not (parts and isinstance(prestress.space, Numbering) and len(ranks)):
        return
    lacking, whole = (np.sum(shapes.conj() * (each @ shapes), axis=0) for each in (sum(parts), stiffness.values))
    shares = np.abs(ratio(factors * lacking, whole)) * ~strain_free(stiffness, shapes)
    if (wrong := shares > TOLERATED).any():
        alarm(
            "RIGI_GEOM_TRUNCATED",
            f"Mode {listing(ranks[wrong])} moves shells in their own plane, where Code_Aster's geometric stiffness has "
            f"no term. That may move its eigenvalue by {shares.max():.0%} (limit {TOLERATED:.0%}): "
            f"{worded('use the complete geometric stiffness')}.",
        )


def _stiffened(structure: Structure) -> list[Elements]:
    stiffened = (elements for elements in structure.elements() if elements.family.is_stiffened_by_stress)
    return [subset for elements in stiffened for subset in elements.family.alike(elements)]


def _stress_in(elements: Elements, stress: CellField) -> CellValues:
    cells = elements.block.cells
    for part in stress.parts:
        rows = np.searchsorted(part.block.cells, cells).clip(max=len(part.block) - 1)
        if np.array_equal(part.block.cells[rows], cells):
            return replace(part, block=elements.block, values=part.values[rows])
    lacking = np.setdiff1d(elements.whole, np.concatenate([part.block.cells for part in stress.parts]))
    where = stress.mesh.describe_cells(lacking if len(lacking) else cells)
    raise InputError(f"the field holds no stress for the elements on {where}", "compute it on the whole of this model")
