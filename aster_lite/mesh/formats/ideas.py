"""Reading an I-DEAS universal file (.unv, .msup): numbered datasets between lines that hold -1."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, UnsupportedError, listing
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import (
    Labels,
    Locate,
    build_mesh,
    joined,
    locate_in,
    node_order,
    shown,
    with_aster_names,
)
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED, Text, Words
from aster_lite.mesh.matching import distinct, split_by
from aster_lite.mesh.mesh import Mesh

# These files list the nodes of a quadratic cell as they come along its edges.
NODE_ORDERS = {
    "SEG3": node_order("1 3  2"),
    "TRIA6": node_order("1 3 5  2 4 6"),
    "QUAD8": node_order("1 3 5 7  2 4 6 8"),
    "TETRA10": node_order("1 3 5 10  2 4 6 7 8 9"),
    "PENTA15": node_order("1 3 5 10 12 14  2 4 6 7 8 9 11 13 15"),
    "HEXA20": node_order("1 3 5 7 13 15 17 19  2 4 6 8 9 10 11 12 14 16 18 20"),
}

# Element descriptors, in the order in which cells are numbered.
_DESCRIPTORS = (
    ("SEG2", (11, 21, 23, 171)),
    ("TRIA3", (41, 51, 61, 74, 81, 91)),
    ("TRIA6", (42, 52, 62, 72, 82, 92)),
    ("QUAD4", (44, 54, 64, 71, 84, 94)),
    ("QUAD8", (45, 55, 65, 75, 85, 95)),
    ("TETRA4", (111,)),
    ("TETRA10", (118,)),
    ("PENTA6", (112,)),
    ("PENTA15", (113,)),
    ("HEXA8", (115,)),
    ("HEXA20", (116,)),
    ("SEG2", (121, 136, 137)),
    ("POI1", (138, 139)),
    ("SEG2", (141,)),
    ("POI1", (142, 161)),
    ("SEG3", (22, 24, 172)),
)
_BEAMS = (11, 21, 22, 23, 24)  # these have a line for their section before their nodes

NODE_DATASETS = (15, 781, 2411)
CELL_DATASETS = {780: 8, 2412: 6}  # words in the first line of a cell
_GROUP_DATASETS = dict.fromkeys((752, 2417, 2429, 2430, 2432), 2) | dict.fromkeys((2435, 2452, 2467, 2477), 4)
_UNREAD_DATASETS = {71: "cells in the oldest layout", 82: "trace lines", 2431: "trace lines"}
_NODE, _CELL = 7, 8  # kinds of group members
_DELIMITER = re.compile(rb"\n[ \t]*-1[ \t]*(?=\n)")
_HEADING = re.compile(rb"\s*(\d{1,6})(b.*|[ \t]*(?:%.*)?)\n")


@frozen
class Dataset:
    number: int
    text: Text
    start: int
    stop: int

    def words(self) -> Words:
        return Words.split(self.text, self.start, self.stop, at_signs=True)

    def lines(self) -> Indices:
        """The offset of each line, then that of the end."""
        return self.text.line_starts(self.start, self.stop)


@frozen
class _Cells:
    """Cells of one row of ``_DESCRIPTORS``."""

    rank: int
    type: CellType
    labels: Indices
    colours: Indices
    connectivity: Indices
    locate: Locate


def read_ideas(source: Source, colour_groups: bool = False) -> Mesh:
    """Read nodes, cells and groups. Nothing is scaled or moved."""
    datasets = list(datasets_of(Text.of(source)))
    _report_unread(datasets)
    coordinates, nodes, (systems, _, node_colours) = nodes_of(datasets)
    _check_systems(datasets, set(np.unique(systems).tolist()))
    pieces = [piece for dataset in datasets if dataset.number in CELL_DATASETS for piece in _cells(dataset, nodes)]
    pieces.sort(key=lambda piece: piece.rank)
    places = locate_in([(len(piece.labels), piece.locate) for piece in pieces])
    cells = Labels("cell", joined([piece.labels for piece in pieces]), places)
    node_groups, cell_groups = _groups(datasets, {_NODE: nodes, _CELL: cells})
    if colour_groups:
        for groups, colours in (
            (node_groups, node_colours),
            (cell_groups, joined([piece.colours for piece in pieces])),
        ):
            coloured = {f"COUL_{colour}": members for colour, members in split_by(colours).items()}
            if taken := [name for name in coloured if name in groups]:
                raise InputError(
                    f"the file has groups named {listing(taken)}", "rename them, or do without colour groups"
                )
            groups |= coloured
    tables = [(piece.type, piece.connectivity) for piece in pieces]
    return build_mesh(coordinates, tables, node_groups, cell_groups, nodes.labels, cells.labels)


def datasets_of(text: Text) -> Iterator[Dataset]:
    """One line -1 may both close a dataset and open the next. Far to the right, it may be data instead."""
    marks = list(_DELIMITER.finditer(b"\n" + text.data))  # the extra byte moves offsets to the next line
    number, start = None, 0
    for mark, following in zip(marks, [*marks[1:], None], strict=True):
        if number is not None:
            if following and not _is_read(number) and mark[0].index(b"-") > 8:
                continue
            yield Dataset(number, text, start, mark.start())
        stop = following.start() if following else text.size
        heading = _HEADING.match(text.data, mark.end(), stop)
        number, start = (int(heading[1]), heading.end()) if heading else (None, 0)
        if not heading and (stray := text.data[mark.end() : stop].strip()):
            raise text.error(mark.end(), f"expected the number of a dataset, found {shown(stray)}")
    if number is not None:
        raise text.error(start, f"no line -1 closes this dataset {number}", TRUNCATED)


def _is_read(number: int) -> bool:
    return number in NODE_DATASETS or number in CELL_DATASETS or number in _GROUP_DATASETS


def _report_unread(datasets: list[Dataset]) -> None:
    for dataset in datasets:
        if what := _UNREAD_DATASETS.get(dataset.number):
            journal.alarm(
                "IDEAS_DATASET_SKIPPED",
                f"{dataset.text.location(dataset.start)}: dataset {dataset.number} holds {what}, which are "
                "not read. If they belong to the model, export them as cells of dataset 2412.",
            )
        elif dataset.number == 164:
            units = dataset.text.line(dataset.start).decode(errors="replace").strip("0123456789 ")
            journal.note(f"The mesh file states its units as {units!r}. Coordinates are taken as they are written.")


def nodes_of(datasets: list[Dataset]) -> tuple[Floats, Labels, Indices]:
    """The coordinates and labels of the nodes and, (3, nodes), their frames of position and of motion, and colours."""
    points, headers, places = [], [np.empty((0, 4), dtype=int)], []
    for dataset in datasets:
        if dataset.number in NODE_DATASETS:
            words = dataset.words()
            records = words.records(7, "a node: four integers, then three coordinates")
            headers.append(words.integers(records[:, :4]))
            points.append(words.reals(records[:, 4:]))
            places.append((len(records), words.locate(records[:, 0])))
    columns = np.concatenate(headers).T
    return joined(points), Labels("node", columns[0], locate_in(places)), columns[1:]


def _check_systems(datasets: list[Dataset], used: set[int]) -> None:
    """Refuse nodes given in curved coordinates, and report Cartesian systems other than the global one."""
    for dataset in datasets:
        if dataset.number not in (18, 2420):
            continue
        words = dataset.words()
        starts = np.searchsorted(words.starts, dataset.lines())
        first, height = (2, 6) if dataset.number == 2420 else (0, 4)
        for line in range(first, len(starts) - height, height):
            heading = words.integers(slice(starts[line], starts[line + 1]))
            if len(heading) < 2 or heading[0] not in used:
                continue
            where = dataset.text.location(words.offset(starts[line]))
            if heading[1] != 0:
                raise UnsupportedError(
                    f"nodes are given in coordinate system {heading[0]}, which is not Cartesian",
                    "export them in the global Cartesian system",
                    where,
                )
            frame = words.reals(slice(starts[line + 2], starts[line + height]))
            if len(frame) == 12 and not np.allclose(frame, np.eye(4, 3).ravel()):
                journal.note(
                    f"{where}: nodes refer to coordinate system {heading[0]}, which is moved or turned. "
                    "Their coordinates are taken as global ones, as in Code_Aster.",
                )


def _cells(dataset: Dataset, nodes: Labels) -> Iterator[_Cells]:
    words = dataset.words()
    values = words.integers(slice(None))
    width = CELL_DATASETS[dataset.number]
    heads, firsts = _cell_records(words, values, width)
    descriptors, counts = values[heads + 1], values[heads + width - 1]
    unknown = ~np.isin(descriptors, [number for _, numbers in _DESCRIPTORS for number in numbers])
    if unknown.any():
        raise UnsupportedError(
            f"cells have the descriptor {listing(np.unique(descriptors[unknown]))}",
            "replace them with linear or parabolic beams, shells or solids",
            words.locate(heads)(int(unknown.argmax())),
        )
    for rank, (name, numbers) in enumerate(_DESCRIPTORS):
        rows = np.flatnonzero(np.isin(descriptors, numbers))
        for count, part in split_by(counts[rows]).items():
            chosen = rows[part]
            # Meshers do not agree on which beam descriptors have three nodes.
            cell_type = CELL_TYPES[f"SEG{count}" if name.startswith("SEG") and count in (2, 3) else name]
            if count != cell_type.node_count:
                raise words.error(heads[chosen[0]], f"this {name} cell has {count} nodes")
            ranks = firsts[chosen, None] + np.array(NODE_ORDERS.get(cell_type.name, range(count)))
            connectivity = nodes.resolve(values[ranks], words.locate(ranks))
            labels, colours = values[heads[chosen]], values[heads[chosen] + width - 2]
            yield _Cells(rank, cell_type, labels, colours, connectivity, words.locate(heads[chosen]))


def _cell_records(words: Words, values: Indices, width: int) -> tuple[Indices, Indices]:
    """The rank of the first word of each cell, and of its first node.

    Each line is read as if it opened a cell, which tells the line of the next. The true cells are the
    chain that starts at line 0, followed in steps that double.
    """
    lines = words.lines
    end = len(lines) - 1
    if not end:
        return lines[:0], lines[:0]
    is_beam = np.isin(values.take(lines[:-1] + 1, mode="clip"), _BEAMS)
    counts = values.take(lines[:-1] + width - 1, mode="clip").clip(0, 100)
    firsts = lines.take(np.arange(end) + 1 + is_beam, mode="clip")
    following = np.searchsorted(lines, firsts + counts).clip(max=end)
    is_whole = (np.diff(lines) == width) & (counts > 0) & (lines[following] == firsts + counts)
    jumps, chain = np.append(np.where(is_whole, following, end), end), np.zeros(1, dtype=np.intp)
    while chain[-1] != end:
        chain, jumps = np.append(chain, jumps[chain]), jumps[jumps]
    chain = chain[chain < end]
    if not is_whole[chain[-1]]:
        found = shown(words.text.line(words.offset(lines[chain[-1]])))
        raise words.error(lines[chain[-1]], f"expected a cell: {width} integers, then its nodes; found {found}")
    return lines[chain], firsts[chain]


def _groups(datasets: list[Dataset], labels: dict[int, Labels]) -> list[dict[str, Indices]]:
    """The node groups and the cell groups. One group of the file may give one of each."""
    groups: dict[int, dict[str, Indices]] = {kind: {} for kind in labels}
    numbers: dict[str, int] = {}
    for dataset in datasets:
        if dataset.number in _GROUP_DATASETS:
            words = dataset.words()
            for number, name, records in _group_records(words, _GROUP_DATASETS[dataset.number]):
                numbers[name] = number
                kinds = words.integers(records[:, 0])
                for kind, named in groups.items():
                    ranks = records[kinds == kind, 1]
                    if kind == _CELL:
                        ranks = _without_points(words, ranks, labels[_CELL], name, _NODE in kinds)
                    if len(ranks):
                        if name in named:
                            raise words.error(ranks[0], f"two groups are named {name!r}", "rename one of them")
                        named[name] = distinct(labels[kind].resolve(words.integers(ranks), words.locate(ranks)))
    return [
        with_aster_names(groups[kind], partial(_aster_name, prefix=prefix, numbers=numbers))
        for kind, prefix in ((_NODE, "GRNO"), (_CELL, "GRMA"))
    ]


def _without_points(words: Words, ranks: Indices, cells: Labels, group: str, has_nodes: bool) -> Indices:
    """Gmsh numbers its point cells first and lists them in groups, but never writes them, nor says where they are."""
    is_point = words.integers(ranks) < (cells.labels.min() if len(cells.labels) else 0)
    if is_point.any() and not has_nodes:
        journal.alarm(
            "GROUP_WITHOUT_POINTS",
            f"The group {group} lists points whose nodes the file does not give, so they are left out. In Gmsh, set "
            "Mesh.SaveGroupsOfNodes = 1 to get a group of nodes, or save the mesh as .msh.",
            words.locate(ranks[is_point])(0),
        )
    return ranks[~is_point]


def _group_records(words: Words, width: int) -> Iterator[tuple[int, str, Indices]]:
    """The number and name of each group, and the ranks (members, width) of its words."""
    text, rank = words.text, 0
    while rank < len(words):
        name_line = text.next_line(words.offset(rank))
        heading = words.integers(slice(rank, bisect_left(words.starts, name_line)))
        first = bisect_left(words.starts, text.next_line(name_line))
        number, count = int(heading[0]), int(heading[-1])
        if len(heading) < 6 or not 0 <= count * width <= len(words) - first:
            raise words.error(rank, f"expected a group and its members, found {shown(text.line(words.offset(rank)))}")
        rank = first + count * width
        name = text.line(name_line).decode(errors="replace") or f"GROUP_{number}"
        yield number, name, np.arange(first, rank).reshape(count, width)


def _aster_name(name: str, prefix: str, numbers: dict[str, int]) -> str:
    if name.startswith("PERMANENT"):
        return f"{prefix}{numbers[name]}"
    kept = re.match(r"[A-Za-z][A-Za-z0-9_]{0,7}", name)
    return kept[0] if kept else name
