"""Reading Code_Aster's own mesh format (.mail): blocks that open with a keyword and close with FINSF."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from aster_lite import journal
from aster_lite.arrays import Indices
from aster_lite.errors import InputError, listing, suggest
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.mesh.formats.building import (
    ASTER_GROUP_NAME_LENGTH,
    Labels,
    Locate,
    build_mesh,
    joined,
    locate_in,
    shown,
    with_aster_names,
)
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED, Text, Words, plain_bytes
from aster_lite.mesh.matching import distinct
from aster_lite.mesh.mesh import Mesh

LINE_WIDTH = 80

_DIMENSIONS = {"COOR_1D": 1, "COOR_2D": 2, "COOR_3D": 3}
_KEYWORDS = ["TITRE", *_DIMENSIONS, *CELL_TYPES, "GROUP_NO", "GROUP_MA"]
_OPTIONS = (b"NOM", b"NBOBJ", b"NBLIGE", b"NBLIGT", b"NUMIN", b"NUMAX", b"AUTEUR", b"DATE")
_SEPARATORS = bytes.maketrans(b"=,;:()&*/!" + bytes(range(1, 10)) + bytes(range(11, 32)), b" " * 40)
_WORD = re.compile(rb"\S+")
_CLOSING = re.compile(rb"\sFINSF(?=\s)", re.IGNORECASE)
_TITLE_CLOSING = re.compile(rb"\n *FINSF(?=\s)", re.IGNORECASE)
_CAPITAL_CLOSING = re.compile(rb"FINSF(?<=\sFINSF)(?=\s)")  # many times faster to search for


@frozen
class _Block:
    """A keyword at ``offset``, the other words of its line, and the offsets around its data."""

    keyword: str
    offset: int
    header: list[str]
    start: int
    stop: int

    def option(self, name: str) -> str | None:
        return _option(self.header, name)


def _option(header: list[str], name: str) -> str | None:
    return next((value for key, value in pairwise(header) if key.upper() == name), None)


def read_aster(source: Source) -> Mesh:
    """Read whole lines. Code_Aster stops at column 80, so do the same if what lies beyond makes no sense."""
    data = plain_bytes(source.read())
    if b"%" in data:
        data = re.sub(rb"%[^\n]*", b"", data)
    text = Text(data, str(source.path), _SEPARATORS)
    del data
    overflows = _overflows(text)
    try:
        blocks = list(_blocks(text))
        mesh = _mesh(text, blocks)
    except InputError as error:
        if not len(overflows):
            raise
        mesh = _mesh_of_cut_lines(text, error)
        outcome = "It makes no sense as data and was left out, as in Code_Aster"
    else:
        spans = [end for block in blocks if block.keyword != "TITRE" for end in (block.start, block.stop)]
        overflows = overflows[np.searchsorted(spans, overflows, side="right") % 2 == 1]
        outcome = "Code_Aster would leave it out; here it was read"
    if len(overflows):
        journal.alarm(
            "MESH_LINES_TOO_LONG",
            f"{text.location(overflows[0])}: there is text past column {LINE_WIDTH}, on {len(overflows)} "
            f"line(s) in all. {outcome}. Break or shorten these lines.",
        )
    return mesh


def _overflows(text: Text) -> Indices:
    """The offset of column 81 in each line that has text there or beyond."""
    starts = text.line_starts(0, text.size)
    long = np.flatnonzero(np.diff(starts) > LINE_WIDTH + 1)
    tails = np.column_stack([starts[long] + LINE_WIDTH, starts[long + 1]])
    if len(tails):
        highest = np.maximum.reduceat(np.frombuffer(text.data, np.uint8), tails.ravel())[::2]
        tails = tails[highest > ord(" ")]
    return tails[:, 0]


def _mesh_of_cut_lines(text: Text, error: InputError) -> Mesh:
    """Read columns 1 to 80 alone, provided that no word is cut in two; else raise ``error``."""
    if re.search(rb"(?m)^.{%d}\S\S" % (LINE_WIDTH - 1), text.data):
        raise error
    cut = Text(re.sub(rb"(?m)^(.{%d}).+" % LINE_WIDTH, rb"\1", text.data), text.file)
    try:
        return _mesh(cut, list(_blocks(cut)))
    except InputError:
        raise error from None


def _blocks(text: Text) -> Iterator[_Block]:
    position = 0
    while word := _WORD.search(text.data, position):
        keyword = word[0][:40].decode(errors="replace").upper()
        if keyword == "FIN":
            if _CLOSING.search(text.data, word.end()):
                journal.alarm(
                    "MESH_TEXT_AFTER_END",
                    f"{text.location(word.start())}: the blocks that follow FIN are not read. "
                    "Move FIN to the end of the file if they belong to the mesh.",
                )
            return
        if keyword not in _KEYWORDS:
            remedy = suggest(keyword, [*_KEYWORDS, "FIN"], "keywords of an ASTER mesh")
            raise text.error(word.start(), f"expected a keyword, found {shown(word[0])}", remedy)
        stop = _closing(text.data, word)
        if stop < 0:
            raise text.error(word.start(), f"no FINSF closes this {keyword} block", f"add it; {TRUNCATED}")
        start = min(text.next_line(word.end()), stop)
        header = text.data[word.end() : start].decode(errors="replace").split()
        if keyword != "TITRE" and (height := _option(header, "NBLIGE")):
            if not re.fullmatch(r"[0-9]{1,3}", height):
                raise text.error(word.start(), f"NBLIGE is {height!r}", "give the number of header lines")
            for _ in range(int(height) - 1):
                start = min(text.next_line(start), stop)
        yield _Block(keyword, word.start(), header, start, stop)
        position = stop + len("FINSF")
    raise text.error(text.size - 1, "the file ends without FIN", f"add it; {TRUNCATED}")


def _closing(data: bytes, keyword: re.Match[bytes]) -> int:
    """The offset of the FINSF that closes a block, or -1. In a title, it has to start a line."""
    if keyword[0].upper() == b"TITRE":
        pattern = _TITLE_CLOSING
    else:
        pattern = _CAPITAL_CLOSING if keyword[0].isupper() else _CLOSING
    found = pattern.search(data, keyword.end())
    return found.end() - len("FINSF") if found else -1


def _words(text: Text, block: _Block) -> Words:
    return Words.split(text, block.start, block.stop, at_signs=block.keyword in _DIMENSIONS)


def _report_data_in_headers(text: Text, blocks: list[_Block]) -> None:
    """A header holds options alone. Anything else there may be a node or a cell that its author counts on."""
    for block in blocks:
        first, *others = text.data[block.offset : block.start].upper().split(b"\n")
        words = first.split()[1:]
        if block.keyword == "TITRE" or (block.keyword.startswith("GROUP") and len(words) == 1):
            continue
        for line in (words[2:] if words[:1] == [b"NOM"] else words, *map(bytes.split, others)):
            if line and line[0] not in _OPTIONS:
                journal.alarm(
                    "MESH_TEXT_IN_HEADER",
                    f"{text.location(block.offset)}: {shown(b' '.join(line))} is in the header of this block "
                    "and is not read. If it is data, move it to a line below the header.",
                )


def _mesh(text: Text, blocks: list[_Block]) -> Mesh:
    node_blocks = [block for block in blocks if block.keyword in _DIMENSIONS]
    dimension = max((_DIMENSIONS[block.keyword] for block in node_blocks), default=3)
    points, names, places = [], [], []
    for block in node_blocks:
        count = _DIMENSIONS[block.keyword]
        words = _words(text, block)
        remedy = f"in a {block.keyword} block, give each node a line, and write decimals with a point"
        records = words.records(1 + count, f"a node name and {count} coordinates", remedy)
        points.append(np.pad(words.reals(records[:, 1:]), ((0, 0), (0, dimension - count))))
        names.append(_names(words, records[:, 0]))
        places.append((len(records), _locator(text, words.starts[records[:, 0]])))
    if not names:
        raise InputError("the file holds no node", "add a COOR_2D or COOR_3D block")
    nodes = Labels("node", joined(names), locate_in(places))

    pieces, names, places = [], [], []
    for block in blocks:
        if cell_type := CELL_TYPES.get(block.keyword):
            words = _words(text, block)
            remedy = "check the type of the block, and start each cell on a new line"
            count = cell_type.node_count
            records = words.records(1 + count, f"a cell name and the {count} nodes of a {cell_type}", remedy)
            pieces.append((cell_type, words.resolved(records[:, 1:], nodes)))
            names.append(_names(words, records[:, 0]))
            places.append((len(records), _locator(text, words.starts[records[:, 0]])))
    if not names:
        raise InputError("the file holds no cell", "add a block of cells, such as SEG2 or POI1")
    cells = Labels("cell", joined(names), locate_in(places))

    node_groups = _groups(text, [block for block in blocks if block.keyword == "GROUP_NO"], nodes)
    cell_groups = _groups(text, [block for block in blocks if block.keyword == "GROUP_MA"], cells)
    _report_data_in_headers(text, blocks)
    return build_mesh(joined(points), pieces, node_groups, cell_groups, nodes.labels, cells.labels)


def _locator(text: Text, offsets: Indices) -> Locate:
    return lambda index: text.location(offsets[index])


def _names(words: Words, ranks: Indices) -> NDArray[np.bytes_]:
    """Read the names that open records. A number there means that the records are out of step."""
    initials = np.frombuffer(words.text.data, np.uint8)[words.starts[ranks]]
    if (numeric := initials <= ord("9")).any():
        rank = ranks[numeric.argmax()]
        raise words.error(rank, f"expected a name, found {shown(words[rank])}", "start each name with a letter")
    return words.strings(ranks)


def _groups(text: Text, blocks: list[_Block], labels: Labels) -> dict[str, Indices]:
    groups: dict[str, Indices] = {}
    second_readings: dict[str, Indices] = {}
    repeating = []
    for block in blocks:
        words = _words(text, block)
        name, first = block.option("NOM"), 0
        if name is None and len(words):
            name, first = words[0].decode(errors="replace"), 1
        if name is None:
            raise text.error(block.offset, "this group has no name", f"write {block.keyword} NOM=name")
        members = words.resolved(slice(first, None), labels)
        if first and len(block.header) == 1 and block.header != [name]:
            name, members = _named_without_nom(text, block, words, labels, members, second_readings)
        if name in groups:
            raise text.error(block.offset, f"{labels.kind} group {name} is defined twice", "rename or merge them")
        groups[name] = distinct(members)
        if len(groups[name]) < len(members):
            repeating.append(name)
    if repeating:
        journal.alarm(
            "GROUP_MEMBERS_REPEATED",
            f"A {labels.kind} is listed more than once in {listing(repeating)}. It counts once.",
        )
    groups |= {name: members for name, members in second_readings.items() if name not in groups}
    return with_aster_names(groups, lambda name: name[:ASTER_GROUP_NAME_LENGTH])


def _named_without_nom(
    text: Text, block: _Block, words: Words, labels: Labels, rest: Indices, others: dict[str, Indices]
) -> tuple[str, Indices]:
    """Read ``GROUP_NO X`` as its author means it, and put Code_Aster's reading in ``others``.

    Code_Aster overlooks X, takes the first word of the data for the name, and the ``rest`` for the members.
    """
    meant, taken = block.header[0], words[0].decode(errors="replace")
    first = labels.lookup.find(words.strings(slice(1)))
    journal.alarm(
        "GROUP_WITHOUT_NOM",
        f"{text.location(block.offset)}: without NOM=, Code_Aster overlooks {meant} and names this group "
        f"{taken}, after its first word. Both groups were made. Write {block.keyword} NOM={meant}.",
    )
    if first[0] < 0:
        others.setdefault(meant, distinct(rest))
        return taken, rest
    others.setdefault(taken, distinct(rest))
    return meant, np.append(first, rest)
