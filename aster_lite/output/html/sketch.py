"""What is drawn of a model: the skin of its solids, its shells, its beams and its springs."""

from collections.abc import Iterable, Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.matching import repeats
from aster_lite.mesh.topology import outline_labels, sides_of, skin
from aster_lite.model.families import Discrete
from aster_lite.model.families.acoustic import AcousticFamily
from aster_lite.model.model import Structure
from aster_lite.model.numbering import Numbering

CREASE = np.cos(np.radians(50))

# By the number of nodes round a face, which are taken in turn. A centre node is passed over.
_TRIANGLES = {
    3: [[0, 1, 2]],
    4: [[0, 1, 2], [0, 2, 3]],
    6: [[0, 1, 5], [1, 2, 3], [3, 4, 5], [1, 3, 5]],
    8: [[0, 1, 7], [1, 2, 3], [3, 4, 5], [5, 6, 7], [1, 3, 5], [1, 5, 7]],
}


@frozen(eq=False)
class Sketch:
    """Some ``nodes`` of a mesh, and ``strokes`` whose rows are places in that list.

    The strokes are "triangles"; the "edges" of the faces, and among them the "outline", where the surface ends,
    branches or folds; "beams" and "springs", which are segments too; the "stiffeners", beams that run along
    the edges of faces in space; and "dots".
    """

    nodes: Indices
    strokes: dict[str, Indices]

    @classmethod
    def of(cls, numbering: Numbering, structure: Structure | None) -> "Sketch":
        """The elements of ``structure``. Without one, the cells whose nodes all have unknowns."""
        from scipy.spatial import KDTree

        mesh = numbering.mesh
        if structure:
            cells, discrete = structure.model.cells(), structure.model.cells(family=Discrete)
            blocks = _visible(
                mesh, np.setdiff1d(cells, np.union1d(discrete, structure.model.cells(family=AcousticFamily)))
            )
        else:
            blocks, discrete = _carried(numbering), np.zeros(0, dtype=int)
        lumped = list(mesh.blocks_of(discrete))
        faces = [_round(block) for block in blocks if block.type.dimension == 2]
        edges, outline = _edges(mesh.coordinates, faces)
        beams = _segments(blocks)
        keys, in_space = [mesh.node_count, 1], np.ptp(mesh.coordinates[:, 2]) > 0
        on_faces = np.isin(np.sort(beams, axis=1) @ keys, edges @ keys) & in_space
        strokes = {
            "triangles": _stacked((face[:, _TRIANGLES[face.shape[1]]] for face in faces), 3),
            "edges": edges,
            "outline": outline,
            "beams": beams[~on_faces],
            "stiffeners": beams[on_faces],
            "springs": _segments(lumped),
            "dots": _stacked((block.connectivity for block in blocks + lumped if not block.type.dimension), 1),
        }
        if not any(map(len, strokes.values())):
            strokes["dots"] = np.unique(numbering.owners[0])[:, None]
        nodes = np.unique(np.concatenate([rows.ravel() for rows in strokes.values()]))
        nodes = nodes[KDTree(mesh.coordinates[nodes]).indices]  # neighbours follow each other, which packs well
        places = np.zeros(mesh.node_count, dtype=int)
        places[nodes] = np.arange(len(nodes))
        return cls(nodes, {name: places[rows[np.argsort(places[rows[:, 0]])]] for name, rows in strokes.items()})


def _visible(mesh: Mesh, cells: Indices) -> list[CellBlock]:
    """``cells``, with their skin in place of the volumes."""
    blocks = list(mesh.blocks_of(cells))
    volumes = [block.cells for block in blocks if block.type.dimension == 3]
    outside = skin(mesh, np.concatenate(volumes)) if volumes else []
    return outside + [block for block in blocks if block.type.dimension < 3]


def _carried(numbering: Numbering) -> list[CellBlock]:
    """What can be drawn on the nodes that have unknowns: whole cells, and the sides of the other cells, each once."""
    mesh, carried = numbering.mesh, numbering.table.max(axis=1) >= 0
    whole, filling = np.zeros((2, mesh.cell_count), dtype=bool)
    for block in mesh.blocks:
        whole[block.cells] = carried[block.connectivity].all(axis=1)
        filling[block.cells] = block.type.dimension == mesh.dimension
    blocks = _visible(mesh, np.flatnonzero(whole))
    if not (walls := sides_of(mesh, np.flatnonzero(filling & ~whole), carried)):
        return blocks
    drawn = [block for block in blocks if block.type.dimension == mesh.dimension - 1]
    drawn += sides_of(mesh, np.flatnonzero(filling & whole))
    labels = outline_labels(drawn + walls)
    known = np.split(repeats(np.concatenate(labels)), np.cumsum([len(each) for each in labels]))
    return blocks + [wall[np.flatnonzero(~old)] for wall, old in zip(walls, known[len(drawn) :], strict=False)]


def _stacked(tables: Iterable[Indices], width: int) -> Indices:
    return np.vstack([np.zeros((0, width), dtype=int), *(table.reshape(-1, width) for table in tables)])


def _round(faces: CellBlock) -> Indices:
    """(faces, k): the nodes round each face, in turn."""
    count = faces.type.corner_count
    order = np.arange(count) if faces.type.is_linear else np.arange(2 * count).reshape(2, count).T.ravel()
    return faces.connectivity[:, order]


def _segments(blocks: Sequence[CellBlock]) -> Indices:
    lines = (b.connectivity[:, np.argsort(b.type.unit_nodes[:, 0])] for b in blocks if b.type.dimension == 1)
    return _stacked((np.stack([line[:, :-1], line[:, 1:]], axis=2) for line in lines), 2)


def _edges(points: Floats, faces: Sequence[Indices]) -> tuple[Indices, Indices]:
    """Each edge once, and those of them that make the outline."""
    sides = np.sort(_stacked((np.stack([face, np.roll(face, -1, axis=1)], axis=2) for face in faces), 2), axis=1)
    if not len(sides):
        return sides, sides
    normals = np.vstack([np.repeat(_normals(points, face), face.shape[1], axis=0) for face in faces])
    keys = sides[:, 0] * len(points) + sides[:, 1]
    order = np.argsort(keys)
    _, starts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    first, last = order[starts], order[starts + counts - 1]
    folded = np.abs(np.sum(normals[first] * normals[last], axis=1)) < CREASE
    return sides[first], sides[first[(counts != 2) | folded]]


def _normals(points: Floats, faces: Indices) -> Floats:
    arms = points[faces[:, 1:]] - points[faces[:, :1]]
    areas = np.cross(arms[:, :-1], arms[:, 1:]).sum(axis=1)
    return areas / np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), np.finfo(float).tiny)
