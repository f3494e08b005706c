"""Reading the mesh of Nastran's bulk data (.bdf, .dat, .nas): grid points, elements, properties and sets."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Indices
from aster_lite.errors import UnsupportedError, listing
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import Labels, build_mesh, joined, locate_in
from aster_lite.mesh.formats.nastran_cards import Cards, cards_of
from aster_lite.mesh.formats.nastran_grids import Grids
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.matching import distinct, repeats, split_by
from aster_lite.mesh.mesh import Mesh

# The cards, the cells that they may be, the columns of their nodes in our order, and whether column 1 is a property.
_LAYOUTS = (
    ("CONM1 CONM2", "POI1", [1], False),
    ("CONROD PLOTEL", "SEG2", [1, 2], False),
    ("CROD CTUBE CBAR CBEAM CBEND CVISC CGAP", "SEG2", [2, 3], True),
    ("CBEAM3", "SEG2 SEG3", [2, 3, 4], True),
    ("CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3", "TRIA3", range(2, 5), True),
    ("CTRIA6 CTRIAX CPLSTN6 CPLSTS6 CTRAX6", "TRIA3 TRIA6", range(2, 8), True),
    ("CTRIAX6", "TRIA3 TRIA6", [2, 4, 6, 3, 5, 7], False),
    ("CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4", "QUAD4", range(2, 6), True),
    ("CQUAD8 CPLSTN8 CPLSTS8 CQUADX8", "QUAD4 QUAD8", range(2, 10), True),
    ("CQUAD CQUADX", "QUAD4 QUAD8 QUAD9", range(2, 11), True),
    ("CTETRA", "TETRA4 TETRA10", range(2, 12), True),
    ("CPYRAM CPYRA", "PYRAM5 PYRAM13", range(2, 15), True),
    ("CPENTA", "PENTA6 PENTA15", range(2, 17), True),
    ("CHEXA", "HEXA8 HEXA20", range(2, 22), True),
    ("CBUSH CBUSH1D", "POI1 SEG2", [2, 3], True),
    ("CELAS1 CDAMP1 CMASS1", "POI1 SEG2", [2, 4], True),
    ("CELAS2 CDAMP2 CMASS2", "POI1 SEG2", [2, 4], False),
)
_ELEMENTS = {name: layout[1:] for layout in _LAYOUTS for name in layout[0].split()}
_UNKNOWN_SHAPES = re.compile(r"C(I?HEX|PENT|TET|QUAD|QD|TR[IAMPB]|PYR|WEDGE|PLST|CONE|FHEX)\w*|GRIDB|RINGAX|EGRID")
_LINKS = re.compile(
    r"RBE\d|RBAR1?|RROD|RSPLINE|RSSCON|RJOINT|RTRPLT1?|C(WELD|FAST|SEAM|ELAS[34]|DAMP[345]|MASS[34])|GENEL"
)


@frozen(eq=False)
class _Cells:
    cards: Cards
    type: CellType
    labels: Indices
    properties: Indices
    nodes: Indices


def read_nastran(source: Source) -> Mesh:
    cards = cards_of(source)
    return mesh_of(cards, Grids(cards))


def mesh_of(cards: Mapping[str, Cards], grids: Grids) -> Mesh:
    """Property n gives the group PID_n. Sets give SET_n, ELIST_n and SPC_n."""
    if unknown := [name for name in cards if name not in _ELEMENTS and _UNKNOWN_SHAPES.fullmatch(name)]:
        remedy = "replace it with a usual solid, shell or beam"
        raise cards[unknown[0]].error(0, "this card is not read", remedy, UnsupportedError)
    if links := [f"{len(cards[name])} {name}" for name in cards if _LINKS.fullmatch(name)]:
        journal.note(f"Links and scalar elements make no cell: {listing(links)}.")
    pieces = [piece for name in _ELEMENTS if name in cards for piece in _cells(cards[name], grids.labels)]
    labels = joined([piece.labels for piece in pieces])
    is_shape = joined([np.full(len(piece.labels), piece.type.dimension > 1) for piece in pieces]).astype(bool)
    shapes = [piece for piece in pieces if piece.type.dimension > 1]
    Labels("element", labels[is_shape], locate_in([(len(piece.labels), piece.cards.locate()) for piece in shapes]))
    # Masses, springs and plot lines often reuse the number of another element, which then keeps it.
    order = np.argsort(~is_shape, kind="stable")
    if len(again := order[repeats(labels[order])]):
        labels[again] = labels.max() + 1 + np.arange(len(again))
        journal.note(f"{len(again)} point or line elements share their number, and are numbered after the last.")
    properties = joined([piece.properties for piece in pieces])
    by_property = {number: cells for number, cells in split_by(properties).items() if number > 0}
    node_groups, cell_groups = _sets(cards, grids.labels, Labels("element", labels, lambda _: None), properties)
    for prefix in ("PID", "nastran_ref"):  # the second is meshio's name for it
        cell_groups |= {f"{prefix}_{number}": cells for number, cells in by_property.items()}
    tables = [(piece.type, piece.nodes) for piece in pieces]
    return build_mesh(grids.points, tables, node_groups, cell_groups, grids.labels.labels, labels)


def _cells(cards: Cards, grids: Labels) -> Iterator[_Cells]:
    names, columns, has_property = _ELEMENTS[cards.name]
    types = {CELL_TYPES[name].node_count: CELL_TYPES[name] for name in names.split()}
    labels, nodes = cards.integers([0])[:, 0], cards.integers(columns, 0)
    properties = cards.integers([1], 0)[:, 0] if has_property else np.zeros(len(cards), dtype=int)
    if has_property:
        properties = np.where(properties == 0, labels, properties)
    if names == "POI1 SEG2":  # either end may be the ground, or a scalar point
        if not cards.name.startswith("CBUSH"):
            nodes[cards.integers([3, 5], 0) == 0] = 0
        nodes = np.where(nodes[:, :1] == 0, nodes[:, ::-1], nodes)
        kept = np.flatnonzero(nodes[:, 0])
        cards, labels, properties, nodes = cards[kept], labels[kept], properties[kept], nodes[kept]
    for count, rows in split_by(np.count_nonzero(nodes, axis=1)).items():
        if len(faulty := rows[~nodes[rows, :count].all(axis=1)] if count in types else rows):
            row = faulty[0]
            message = f"element {labels[row]} has {count} nodes, or a gap among them"
            raise cards.error(row, message, f"give it {' or '.join(map(str, types))}: all its mid-side nodes, or none")
        own = cards[rows]
        yield _Cells(
            own, types[count], labels[rows], properties[rows], grids.resolve(nodes[rows, :count], own.locate(count))
        )


def _sets(
    cards: Mapping[str, Cards], grids: Labels, elements: Labels, properties: Indices
) -> tuple[dict[str, Indices], dict[str, Indices]]:
    """A SET1 does not say what it lists: it makes a group of nodes, or of cells, wherever its numbers all exist."""
    nodes: dict[str, list[Indices]] = {}
    cells: dict[str, list[Indices]] = {}
    for name, prefix, first in (("SET1", "SET", 1), ("SET3", "SET", 2), ("ELIST", "ELIST", 1), ("SPC1", "SPC", 2)):
        for row in range(len(cards.get(name, ()))):
            card = cards[name][[row]]
            group, (singles, ranges) = f"{prefix}_{card.integers([0])[0, 0]}", _listed(card, first)
            kind = {"ELIST": b"ELEM", "SPC1": b"GRID", "SET1": b""}.get(name, card.strings([1])[0, 0])
            for groups, labels, own in ((nodes, grids, b"GRID"), (cells, elements, b"ELEM")):
                found = labels.lookup.find(singles)
                if kind == own and name != "SPC1":  # which may hold scalar points
                    labels.resolve(singles, card.locate(len(singles)))
                if kind == own or (not kind and (found >= 0).all()):
                    members = [found[found >= 0], *(labels.between(low, high) for low, high in ranges)]
                    groups.setdefault(group, []).extend(members)
            if kind == b"PROP":
                within = [(low <= properties) & (properties <= high) for low, high in ranges]
                cells[group] = [np.flatnonzero(np.any([np.isin(properties, singles), *within], axis=0))]
    node_groups, cell_groups = (
        {name: distinct(joined(parts)) for name, parts in each.items()} for each in (nodes, cells)
    )
    return node_groups, cell_groups


def _listed(card: Cards, first: int) -> tuple[Indices, Indices]:
    """The numbers of a list that stand alone, and the ends, (ranges, 2), of each "a THRU b". Signs do not count."""
    words = card.strings(range(first, max(card.counts[0], first + 1)))[0]
    columns = np.flatnonzero(~np.isin(words, [b"", b"SKIN"]))
    is_thru = words[columns] == b"THRU"
    if len(columns) and (is_thru[0] or is_thru[-1] or (is_thru[1:] & is_thru[:-1]).any()):
        raise card.error(0, "THRU needs a number on each side")
    numbers = np.zeros(len(columns), dtype=int)
    numbers[~is_thru] = np.abs(card.integers(first + columns[~is_thru])[0])
    in_range = is_thru | np.roll(is_thru, 1) | np.roll(is_thru, -1)
    return numbers[~in_range], numbers[np.flatnonzero(is_thru)[:, None] + [-1, 1]]
