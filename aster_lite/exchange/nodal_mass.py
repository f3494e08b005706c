"""The added mass on the translations of the wetted nodes, written for another program: as DMIG or Matrix Market."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from aster_lite import files, journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.numbering import TRANSLATIONS

MAX_NODES = 2000  # 18 million terms, and 1 GB of DMIG
MATRIX_NAME = "MADDED"
TITLE = "The added mass of a fluid, from aster-lite."
_BLOCK = 500  # columns that the fluid solves at once
_TERM_BYTES = 57


def require_exportable(fluid: FluidModel) -> None:
    if fluid.cavities.shape[1]:
        message = "a closed fluid also keeps its volume, which no mass matrix can say"
        raise UnsupportedError(message, "give it its free surface, or do without the export")
    if (node_count := len(fluid.interface.wetted_nodes)) > MAX_NODES:
        terms = 3 * node_count * (3 * node_count + 1) // 2
        raise UnsupportedError(
            f"the added mass on {node_count} wetted nodes is a full matrix of {terms:,} terms, or "
            f"{terms * _TERM_BYTES / 1e9:.1f} GB as DMIG; the limit is {MAX_NODES} nodes",
            "use the added mass on the modes, which the JSON report holds, or a coarser mesh",
        )


@frozen(eq=False)
class NodalMass:
    """``values`` is (3 nodes, 3 nodes), for x, y and z at each of the ``nodes`` of ``mesh``, which increase."""

    mesh: Mesh
    nodes: Indices
    values: Floats

    @classmethod
    def of(cls, fluid: FluidModel) -> "NodalMass":
        numbering, nodes = fluid.interface.numbering, fluid.interface.wetted_nodes
        require_exportable(fluid)
        flux = fluid.interface.flux.tocsc()[:, numbering.unknowns(nodes, TRANSLATIONS).ravel()]
        moving, values = np.flatnonzero(abs(flux).sum(axis=0)), np.zeros((flux.shape[1], flux.shape[1]))
        starts = range(0, len(moving), _BLOCK)
        for start in journal.tracked(starts, "Added mass on the nodes", len(starts)):
            columns = moving[start : start + _BLOCK]
            values[:, columns] = flux.T @ fluid.pressure(flux[:, columns].toarray())
        return cls(numbering.mesh, nodes, (values + values.T) / 2)

    def turned(self, axes: Floats) -> "NodalMass":
        """In the frames of the nodes, whose directions are the rows of ``axes``, (nodes of the mesh, 3, 3)."""
        turn = sparse.bsr_array((axes[self.nodes], np.arange(len(self.nodes)), np.arange(len(self.nodes) + 1)))
        return NodalMass(self.mesh, self.nodes, turn @ (turn @ self.values).T)

    def write_dmig(self, path: Path, numbers: Indices) -> None:
        """A symmetric matrix in large fields. ``numbers`` are those of all the nodes of the mesh."""
        rows = np.column_stack([numbers[self.nodes].repeat(3), np.tile([1, 2, 3], len(self.nodes))])
        heads = np.array([f"*       {number:16d}{component:16d}" for number, component in rows.tolist()], dtype=object)
        with files.replacing(path) as scratch, scratch.open("w", encoding="ascii") as file:
            file.write(f"$ {TITLE} Select it with M2GG = {MATRIX_NAME}.\n")
            file.write(f"DMIG    {MATRIX_NAME:8}{0:8}{6:8}{2:8}{0:8}\n")
            for column, below, terms in self._lower_columns():
                file.write(f"DMIG*   {MATRIX_NAME:16}{rows[column, 0]:16d}{rows[column, 1]:16d}\n")
                file.write(_lines("%s%16.9E\n", heads[below], terms).replace("E", "D"))

    def write_matrix_market(self, path: Path) -> None:
        """On all the nodes of the mesh, in its order."""
        places, size = (3 * self.nodes[:, None] + [1, 2, 3]).ravel(), 3 * self.mesh.node_count
        count = sum(len(below) for _, below, _ in self._lower_columns())
        with files.replacing(path) as scratch, scratch.open("w", encoding="utf-8") as file:
            file.write("%%MatrixMarket matrix coordinate real symmetric\n")
            file.write(f"% {TITLE}\n% Each node has rows for x, y and z. The first row of each wetted node is:\n")
            file.write(_lines("%% %s %d\n", self.mesh.node_names.array[self.nodes], places[::3]))
            file.write(f"{size} {size} {count}\n")
            for column, below, terms in self._lower_columns():
                file.write(_lines(f"%d {places[column]} %.12E\n", places[below], terms))

    def _lower_columns(self) -> Iterator[tuple[int, Indices, Floats]]:
        """Each column that has terms from its diagonal down, their rows and their values. Round-off is left out."""
        least = 1e-14 * np.abs(self.values.diagonal()).max()
        for column, values in enumerate(self.values):
            if len(below := column + np.flatnonzero(np.abs(values[column:]) > least)):
                yield column, below, values[below]


def _lines(layout: str, first: NDArray[np.generic], second: NDArray[np.generic]) -> str:
    items = np.empty((len(first), 2), dtype=object)
    items[:, 0], items[:, 1] = first, second
    return layout * len(items) % tuple(items.ravel())
