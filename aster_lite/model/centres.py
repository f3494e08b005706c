"""The centre node of a curved shell has rotations only. For a fluid, and in pictures, it follows the outer nodes."""

import numpy as np
from scipy import sparse

from aster_lite.arrays import Indices, Sparse
from aster_lite.elements.reference import reference_cell
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.model.fields import Field
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS, Numbering

_OUTER = {"TRIA7": "TRIA6", "QUAD9": "QUAD8"}


def followers(numbering: Numbering) -> tuple[Indices, Sparse]:
    """Those centres, and the (nodes, nodes) weights that give each node its translation. Others keep their own."""
    count = numbering.mesh.node_count
    centres, weights = [np.zeros(0, dtype=int)], sparse.eye_array(count, format="csr")
    for block in (block for block in numbering.mesh.blocks if block.type.name in _OUTER):
        moves, turns = (
            numbering.unknowns(block.connectivity, names).max(axis=2) >= 0 for names in (TRANSLATIONS, ROTATIONS)
        )
        nodes = block.connectivity[moves[:, :-1].all(axis=1) & turns[:, -1] & ~moves[:, -1]]
        nodes = nodes[np.unique(nodes[:, -1], return_index=True)[1]]
        shares = reference_cell(CELL_TYPES[_OUTER[block.type.name]]).values(reference_cell(block.type).nodes[-1:])
        terms = np.tile(np.append(shares, -1.0), len(nodes))
        weights += sparse.csr_array((terms, (nodes[:, -1].repeat(nodes.shape[1]), nodes.ravel())), (count, count))
        centres.append(nodes[:, -1])
    return np.concatenate(centres), weights


def with_moving_centres(field: Field) -> Field:
    """A motion in which those centres have translations too."""
    numbering, everywhere = field.numbering, np.arange(field.numbering.mesh.node_count)
    if not any(block.type.name in _OUTER for block in numbering.mesh.blocks):
        return field
    centres, weights = followers(numbering)
    if not len(centres):
        return field
    names = [name for name in TRANSLATIONS if name in numbering.components]
    carriers = [
        (everywhere[column >= 0], [name]) for name, column in zip(numbering.components, numbering.table.T, strict=True)
    ]
    wider = Numbering.build(numbering.mesh, [*carriers, (centres, names)])
    values = np.zeros((wider.size, *field.values.shape[1:]), dtype=field.values.dtype)
    values[numbering.places_in(wider)] = field.values
    unknowns, translations = wider.unknowns(centres, names), field.at(everywhere, names)
    followed = weights[centres] @ translations.reshape(len(everywhere), -1)
    values[unknowns] = followed.reshape(len(centres), *translations.shape[1:])
    return Field(wider, values)
