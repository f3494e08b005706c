"""Reading a Gmsh mesh (.msh) in format 1, 2 or 4, as text or binary."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from aster_lite import files, journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import Labels, Locate, build_mesh, joined, locate_in, node_order, shown
from aster_lite.mesh.formats.gmsh_sections import Sections, Stream, TextStream
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.matching import distinct, split_by
from aster_lite.mesh.mesh import Mesh

CODES = {
    "SEG2": 1,
    "TRIA3": 2,
    "QUAD4": 3,
    "TETRA4": 4,
    "HEXA8": 5,
    "PENTA6": 6,
    "PYRAM5": 7,
    "SEG3": 8,
    "TRIA6": 9,
    "QUAD9": 10,
    "TETRA10": 11,
    "HEXA27": 12,
    "PENTA18": 13,
    "POI1": 15,
    "QUAD8": 16,
    "HEXA20": 17,
    "PENTA15": 18,
    "PYRAM13": 19,
    "SEG4": 26,
}
_PYRAM14 = 14  # read as a PYRAM13
_TYPES = {code: CELL_TYPES[name] for name, code in CODES.items()} | {_PYRAM14: CELL_TYPES["PYRAM13"]}
_NODE_ORDERS = {
    "TETRA": node_order("1 2 3 4  5 6 7 8 10 9"),
    "PYRAM": node_order("1 2 3 4 5  6 9 11 7 8 10 12 13"),
    "PENTA": node_order("1 2 3 4 5 6  7 10 8 9 11 12 13 15 14  16 18 17"),
    "HEXA": node_order("1 2 3 4 5 6 7 8  9 12 14 10 11 13 15 16 17 19 20 18  21 22 24 25 23 26 27"),
}
_PHYSICAL_NAME = re.compile(rb'(?:([0-3])\s+)?(-?\d{1,18})\s+"(.*)"')


def gmsh_order(cell_type: CellType) -> list[int]:
    """For each of our nodes, its rank in Gmsh's cell."""
    return _NODE_ORDERS.get(cell_type.shape, list(range(9)))[: cell_type.node_count]


@frozen
class _Cells:
    """Cells of one type, as the file has them. ``groups`` gives the rows of each physical tag."""

    code: int
    labels: Indices
    nodes: Indices
    groups: dict[int, Indices]
    locate: Locate


def read_gmsh(source: Source) -> Mesh:
    """Physical tag n gives the cell group GM<n>, and one more under its name if it has one."""
    sections = Sections(source)
    if "PartitionedEntities" in sections.spans:
        raise UnsupportedError("the Gmsh mesh is partitioned", "save it without partitions")
    coordinates, nodes = _nodes(sections)
    pieces = sorted(_cells(sections), key=lambda piece: piece.code)
    if any(piece.code == _PYRAM14 for piece in pieces):
        journal.alarm("GMSH_PYRAMIDS_REDUCED", "Pyramids with 14 nodes lose the centre of their base.")
    places = locate_in([(len(piece.labels), piece.locate) for piece in pieces])
    cells = Labels("cell", joined([piece.labels for piece in pieces]), places)
    tables = [(_TYPES[piece.code], _connectivity(piece, nodes)) for piece in pieces]
    node_groups, cell_groups = _groups(pieces, tables, _physical_names(sections))
    return build_mesh(coordinates, tables, node_groups, cell_groups, nodes.labels, cells.labels)


def _connectivity(piece: _Cells, nodes: Labels) -> Indices:
    order = gmsh_order(_TYPES[piece.code])
    return nodes.resolve(piece.nodes.take(order, axis=1), lambda index: piece.locate(index // len(order)))


def _nodes(sections: Sections) -> tuple[Floats, Labels]:
    stream = sections.stream("NOD" if sections.version == 1 else "Nodes")
    points, labels, places = [], [], []
    if sections.version < 4:
        count = stream.count_line()
        places.append((count, stream.locator(4)))
        numbers, coordinates = stream.table(count, ("i", 1), ("d", 3))
        labels, points = [numbers[:, 0]], [coordinates]
    for dimension, _, is_parametric, count in _entity_blocks(stream, sections.version):
        width = 3 + dimension if is_parametric else 3
        if sections.version == 4:
            places.append((count, stream.locator(1 + width)))
            numbers, coordinates = stream.table(count, ("i", 1), ("d", width))
        else:
            places.append((count, stream.locator()))
            (numbers,), (coordinates,) = stream.table(count, ("s", 1)), stream.table(count, ("d", width))
        labels.append(numbers[:, 0])
        points.append(coordinates[:, :3])
    stream.finish()
    return joined(points), Labels("node", joined(labels), locate_in(places))


def _entity_blocks(stream: Stream, version: float) -> Iterator[tuple[int, int, int, int]]:
    """In format 4, the heading of each block: dimension, entity, kind of item, and count."""
    if version < 4:
        return
    block_count, total, *_ = stream.integers("ss" if version == 4 else "ssss")
    for _ in range(block_count):
        dimension, entity, kind, count = stream.integers("iiis")
        if version == 4:
            dimension, entity = entity, dimension
        if dimension not in range(4):
            raise stream.error(f"this block has the dimension {dimension}")
        total -= count
        yield dimension, entity, kind, count
    if total:
        raise stream.error("the blocks of this section do not add up to the count that it announces")


def _node_count(code: int, where: Locate) -> int:
    if code not in _TYPES:
        raise UnsupportedError(f"cells of Gmsh type {code} are not known", "mesh at order 1 or 2", where(0))
    return _TYPES[code].node_count + (code == _PYRAM14)


def _cells(sections: Sections) -> list[_Cells]:
    stream = sections.stream("ELM" if sections.version == 1 else "Elements")
    if sections.version >= 4:
        pieces = list(_cells_by_entity(stream, sections))
    elif isinstance(stream, TextStream):
        pieces = list(_cells_by_line(stream, sections.version))
    else:
        pieces = list(_cells_by_run(stream))
    stream.finish()
    return pieces


def _cells_by_line(stream: TextStream, version: float) -> Iterator[_Cells]:
    """A line is label, type, physical, entity, node count (format 1) or tag count, tags (2); then nodes."""
    words, count = stream.words, stream.count_line()
    firsts, ends = words.lines[1:-1], words.lines[2:]
    if len(firsts) != count:
        raise stream.error(f"{count} cells are announced, and {len(firsts)} lines follow")
    values = words.integers(slice(None))
    stream.position = stream.end
    for code, rows in split_by(values.take(firsts + 1, mode="clip")).items():
        heads = firsts[rows]
        width = _node_count(code, words.locate(heads))
        third = values.take(heads + 2, mode="clip")
        starts = heads + (5 if version == 1 else 3 + third.clip(0, len(values)))
        if (faulty := starts + width != ends[rows]).any():
            head = heads[faulty.argmax()]
            found = shown(words.text.line(words.offset(head)))
            raise words.error(head, f"expected a {_TYPES[code]} cell with {width} nodes, found {found}")
        physical = third if version == 1 else np.where(third > 0, values[heads + 3], 0)
        nodes = sliding_window_view(values, width)[starts]
        yield _Cells(code, values[heads], nodes, split_by(physical), words.locate(heads))


def _cells_by_run(stream: Stream) -> Iterator[_Cells]:
    """Binary format 2: a heading (type, count, tag count) precedes each run of cells.

    Gmsh repeats the heading for every cell, so runs with equal headings are taken together.
    """
    total, locate = stream.count_line(), stream.locator()
    values = stream.table((stream.end - stream.position) // 4, ("i", 1))[0][:, 0]
    while len(values) >= 3:
        code, count, tag_count = values[:3].tolist()
        width = 1 + tag_count + _node_count(code, locate)
        size = 3 + count * width
        if count < 1 or tag_count < 0 or size > len(values):
            raise stream.error(f"{count} cells are announced, and the section has no room for them")
        runs, alike = values[: len(values) // size * size].reshape(-1, size), 1
        while alike < len(runs) and (same := (runs[alike : 2 * alike, :3] == values[:3]).all(axis=1))[0]:
            alike += len(same) if same.all() else int(same.argmin())
        table = runs[:alike, 3:].reshape(-1, width)
        physical = table[:, 1] if tag_count else np.zeros(len(table), dtype=int)
        yield _Cells(code, table[:, 0], table[:, 1 + tag_count :], split_by(physical), locate)
        values, total = values[alike * size :], total - len(table)
    if total or len(values):
        raise stream.error("the section does not hold the number of cells that it announces")


def _cells_by_entity(stream: Stream, sections: Sections) -> Iterator[_Cells]:
    tags = _physical_tags(sections) if "Entities" in sections.spans else {}
    for dimension, entity, code, count in _entity_blocks(stream, sections.version):
        width = _node_count(code, stream.locator())
        locate = stream.locator(1 + width)
        labels, nodes = stream.table(count, ("s", 1), ("s", width))
        own = tags.get((dimension, entity), [])
        is_reversed = _TYPES[code].dimension in (1, 2) and min(own, default=0) < 0
        if is_reversed and max(own) > 0:
            text = f"Entity {entity} is reversed in the physical group {-min(own)}, and not in {max(own)}."
            journal.alarm("GMSH_ORIENTATIONS_DIFFER", f"{text} Its cells are reversed: give both groups one sign.")
        groups: dict[int, Indices] = dict.fromkeys(map(abs, own), np.arange(count))
        yield _Cells(code, labels[:, 0], nodes[:, _TYPES[code].reversal] if is_reversed else nodes, groups, locate)


def _physical_tags(sections: Sections) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each (dimension, entity). A negative one reverses its cells, as format 2 writes them."""
    stream, tags = sections.stream("Entities"), {}
    for dimension, count in enumerate(stream.integers("ssss")):
        for _ in range(count):
            (entity,) = stream.integers("i")
            stream.skip(6 if dimension or sections.version == 4 else 3, "d")  # its bounding box
            tags[dimension, entity] = stream.table(stream.integers("s")[0], ("i", 1))[0][:, 0].tolist()
            if dimension:
                stream.skip(stream.integers("s")[0], "i")  # its boundary
    stream.finish()
    return tags


def _physical_names(sections: Sections) -> dict[tuple[int, int], str]:
    """The name of each (dimension, tag). Format 2.0 gives no dimension."""
    names = {}
    start, stop = sections.spans.get("PhysicalNames", (0, 0))
    for line in list(re.compile(rb"\S.*").finditer(sections.text.data, start, stop))[1:]:
        if not (entry := _PHYSICAL_NAME.fullmatch(line[0].strip())):
            raise sections.text.error(line.start(), f'expected dimension, tag and "name", found {shown(line[0])}')
        for dimension in [int(entry[1])] if entry[1] else range(4):
            names[dimension, int(entry[2])] = files.decode(entry[3]).strip()
    return names


def _groups(
    pieces: list[_Cells], tables: list[tuple[CellType, Indices]], names: dict[tuple[int, int], str]
) -> tuple[dict[str, Indices], dict[str, Indices]]:
    """The node groups, which are those of the point cells, and the cell groups."""
    nodes: dict[str, list[Indices]] = {}
    cells: dict[str, list[Indices]] = {}
    given, first = set(names.values()), 0
    for piece, (cell_type, connectivity) in zip(pieces, tables, strict=True):
        for tag, rows in piece.groups.items():
            name = names.get((cell_type.dimension, tag))
            if f"GM{tag}" in given and name != f"GM{tag}":
                journal.alarm(
                    "GROUP_NAMES_CLASH", f"GM{tag} is the physical group of that name, not that of tag {tag}."
                )
            for group in filter(None, [None if f"GM{tag}" in given else f"GM{tag}", name]):
                cells.setdefault(group, []).append(first + rows)
                if cell_type.dimension == 0:
                    nodes.setdefault(group, []).append(connectivity[rows, 0])
        first += len(connectivity)
    return _united(nodes), _united(cells)


def _united(groups: dict[str, list[Indices]]) -> dict[str, Indices]:
    return {name: distinct(joined(parts)) for name, parts in groups.items()}
