"""Carrying nodal fields from one mesh to another, by interpolation in the cells of the first."""

import numpy as np
from scipy import sparse

from aster_lite.arrays import Indices, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.centres import with_moving_centres
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering


@frozen(eq=False)
class Transfer:
    """``weights`` is (nodes of ``target``, nodes of ``source``). A ``wanted`` node may have an empty row."""

    source: Mesh
    target: Mesh
    wanted: Indices
    weights: Sparse

    @classmethod
    def empty(cls, source: Mesh, target: Mesh, wanted: Indices) -> "Transfer":
        return cls(source, target, wanted, sparse.csr_array((target.node_count, source.node_count)))

    def reaching(self, nodes: Indices, weights: Sparse) -> "Transfer":
        """With the rows ``weights`` for ``nodes``, in place of those that they had."""
        kept = sparse.diags_array(1.0 * ~np.isin(np.arange(self.target.node_count), nodes))
        placed = sparse.eye_array(self.target.node_count, format="csc")[:, nodes]
        return Transfer(self.source, self.target, self.wanted, (kept @ self.weights + placed @ weights).tocsr())

    def carry(self, field: Field, fill: bool = False) -> Field:
        """A node gets each component that all its sources have. With ``fill``, the others are there too, and zero."""
        if field.mesh is not self.source:
            raise InputError("the field does not lie on the first mesh", "give the mesh or the model of the field")
        field = with_moving_centres(field)
        table, names, sizes = field.numbering.table, field.components, abs(self.weights)
        known = (sizes @ (table < 0) == 0) & (sizes.sum(axis=1) > 0)[:, None]
        holders = [self.wanted if fill else np.flatnonzero(column) for column in known.T]
        carriers = [(nodes, [name]) for nodes, name in zip(holders, names, strict=True) if len(nodes)]
        if not carriers:
            raise InputError(
                "no node of the second mesh gets a value", "check that the field covers the cells searched"
            )
        numbering = Numbering.build(self.target, carriers)
        values = np.zeros((numbering.size, *field.values.shape[1:]), dtype=field.values.dtype)
        for rank, name in enumerate(names):
            nodes = np.flatnonzero(known[:, rank])
            values[numbering.unknowns(nodes, [name])[:, 0]] = self.weights[nodes] @ field.values[table[:, rank]]
        return Field(numbering, values)
