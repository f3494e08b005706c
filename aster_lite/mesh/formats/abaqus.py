"""Reading the mesh of an Abaqus or CalculiX input file (.inp): its instances in place, with its sets and surfaces."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import UnsupportedError, suggest
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.formats.abaqus_cards import Card, cards_of
from aster_lite.mesh.formats.abaqus_elements import FACES, in_our_order
from aster_lite.mesh.formats.abaqus_parts import Elements, Part, coordinates, frame_through, placement_of
from aster_lite.mesh.formats.building import Labels, build_mesh, joined, shown
from aster_lite.mesh.formats.frames import CYLINDRICAL, SPHERICAL, Frame
from aster_lite.mesh.formats.source import Source, expansion_limit
from aster_lite.mesh.formats.text import TRUNCATED
from aster_lite.mesh.matching import distinct, repeats, split_by
from aster_lite.mesh.mesh import Mesh

_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION")
_NODE, _ELEMENT = "node", "element"
_WHOLE = 0  # as the number of a face: the element itself
_FACE_CODES = 8  # a face is coded as element * 8 + its number


def read_abaqus(source: Source) -> Mesh:
    return Assembly(cards_of(source)).mesh()


def _parts_in_place(cards: list[Card]) -> list[Part]:
    """The instances, or else each part once. Last comes what lies outside them, which has no name."""
    parts, instances, model = dict[str, Part](), dict[str, Part](), Part("")
    current, opening, room = model, None, expansion_limit(cards[0].text.size) if cards else 0
    for card in cards:
        if card.name in _GENERATORS:
            remedy = "write the nodes and elements out, as a mesher does"
            raise card.error("generated nodes and elements are not read", remedy, UnsupportedError)
        if card.name in ("PART", "INSTANCE"):
            known, name = parts if card.name == "PART" else instances, card["NAME"]
            if opening or name.upper() in known:
                raise card.error(f"{name} is defined twice, or within another part or instance")
            if card.name == "PART":
                current = Part(name)
            elif part := parts.get(card["PART"].upper()):
                current, room = part.instance(name, placement_of(card)), room - part.size
            else:
                names = [part.name for part in parts.values()]
                raise card.error(f"there is no part {card['PART']}", suggest(card["PART"], names, "parts"))
            if room < 0:
                raise card.error("the instances make a mesh of over 100 times the file", "export it without parts")
            known[name.upper()], opening = current, card
        elif card.name in ("ENDPART", "ENDINSTANCE"):
            current, opening = model, None
        else:
            current.read(card)
    if opening:
        raise opening.error(f"no *END {opening.name} closes it", TRUNCATED)
    if (assembly := [card for card in cards if card.name in ("ASSEMBLY", "ENDASSEMBLY")]) and len(assembly) % 2:
        raise assembly[-1].error("no *END ASSEMBLY closes it", TRUNCATED)
    return [*(instances or parts).values(), model]


@dataclass
class _Sets:
    """Names ignore case, and keep their first spelling. A set that is given again grows."""

    members: dict[str, Indices] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    local_names: dict[str, str] = field(default_factory=dict)

    def add(self, part: Part, name: str, members: Indices) -> None:
        full = _qualified(part, name)
        key = full.upper()
        self.spellings.setdefault(key, full)
        self.members[key] = distinct(np.concatenate([self.members.get(key, members[:0]), members]))
        if part.name:
            self.local_names.setdefault(key, name)

    def groups(self) -> dict[str, Indices]:
        """A set of a part is INSTANCE.NAME. NAME alone gathers it from all instances, unless the model has its own."""
        gathered = _Sets()
        for key, name in self.local_names.items():
            if name.upper() not in self.members:
                gathered.add(Part(""), name, self.members[key])
        return {sets.spellings[key]: found for sets in (self, gathered) for key, found in sets.members.items()}


def _qualified(part: Part, name: str) -> str:
    return f"{part.name}.{name}" if part.name else name


class Assembly:
    """The parts in their places. Their nodes and elements are indexed from 0, one part after the other."""

    def __init__(self, cards: list[Card]) -> None:
        self._parts = _parts_in_place(cards)
        self._by_name = {part.name.upper(): part for part in self._parts}
        self._offsets = {}
        for kind in (_NODE, _ELEMENT):
            firsts = np.cumsum([0, *(len(self._labels(kind, part).labels) for part in self._parts)])
            self._offsets[kind] = dict(zip(self._parts, firsts.tolist(), strict=False))
        self._sets, self._surfaces = {_NODE: _Sets(), _ELEMENT: _Sets()}, _Sets()
        self._points = np.vstack([part.points for part in self._parts])
        self._cells = [self._connected(part, block) for part in self._parts for block in part.element_blocks.values()]
        self._firsts = np.cumsum([0, *(len(nodes) for _, nodes in self._cells)])
        for part in self._parts:
            for card in part.cards:
                self._read_set(part, card)

    def mesh(self) -> Mesh:
        """Each face of a solid that a surface names becomes a cell, after the elements."""
        surfaces = self._surfaces.groups()
        codes = np.unique(joined(list(surfaces.values())))
        faces = list(self._faces(codes[codes % _FACE_CODES != _WHOLE]))
        cell_of, face_codes = codes // _FACE_CODES, joined([own for own, _, _ in faces])
        cell_of[np.searchsorted(codes, face_codes)] = self._firsts[-1] + np.arange(len(face_codes))
        groups = self._sets[_ELEMENT].groups()
        for name, members in surfaces.items():
            groups[f"{name}_surface" if name in groups else name] = cell_of[np.searchsorted(codes, members)]
        names = self._names(_ELEMENT, "M")
        if len(face_codes):
            names = names if names.dtype.kind == "U" else np.strings.add("M", names.astype(str))
            endings = np.strings.add("_S", (face_codes % _FACE_CODES).astype(str))
            names = np.concatenate([names, np.strings.add(names[face_codes // _FACE_CODES], endings)])
        is_plane = all(block.is_plane for part in self._parts for block in part.node_blocks.values())
        points = self._points[:, :2] if is_plane and not self._points[:, 2].any() else self._points
        cells = self._cells + [(cell_type, nodes) for _, cell_type, nodes in faces]
        return build_mesh(points, cells, self._sets[_NODE].groups(), groups, self._names(_NODE, "N"), names)

    def displacement_axes(self) -> Floats:
        """(nodes, 3, 3): in rows, the directions that *TRANSFORM gives to the displacements of each node."""
        axes = np.tile(np.eye(3), (len(self._points), 1, 1))
        transforms = [(part, card) for part in self._parts for card in part.cards if card.name == "TRANSFORM"]
        for part, card in transforms:
            if len(table := card.table(6)) != 1:
                raise card.error("expected one line, with two points")
            nodes, kind = self._named(_NODE, part, card["NSET"], card, card.head), card.parameters.get("TYPE", "R")
            first, second = coordinates(card, table).reshape(2, 3) @ part.placement.axes
            if kind.upper() == SPHERICAL:
                raise card.error("spherical displacements are not read", "write global ones", UnsupportedError)
            if kind.upper() == CYLINDRICAL:
                frame = Frame.about(CYLINDRICAL, part.placement.origin + first, second - first, card.location)
            else:
                frame = frame_through(np.zeros(3), first, second, card)
            axes[nodes] = frame.directions_at(self._points[nodes])
        return axes

    @staticmethod
    def _labels(kind: str, part: Part) -> Labels:
        return part.nodes if kind == _NODE else part.elements

    def _names(self, kind: str, prefix: str) -> NDArray[np.integer | np.str_]:
        """The numbers of the file or, if instances share numbers, INSTANCE.NUMBER."""
        labels = [self._labels(kind, part).labels for part in self._parts]
        if not repeats(joined(labels)).any():
            return joined(labels)
        starts = [_qualified(part, "") or prefix for part in self._parts]
        return joined([np.strings.add(start, own.astype(str)) for start, own in zip(starts, labels, strict=True)])

    def _numbered(self, kind: str, part: Part, card: Card, ranks: Indices) -> Indices:
        found = self._labels(kind, part).resolve(card.words.integers(ranks), card.words.locate(ranks))
        return found + self._offsets[kind][part]

    def _named(self, kind: str, part: Part, name: str, card: Card, offset: int) -> Indices:
        """The members of a set, or the one that a number or INSTANCE.NUMBER stands for."""
        sets, full = self._sets[kind], _qualified(part, name).upper()
        if full in sets.members:
            return sets.members[full]
        instance, _, number = full.rpartition(".")
        if number.isascii() and number.isdigit() and len(number) < 19 and (owner := self._by_name.get(instance)):
            found = self._labels(kind, owner).resolve(np.array([int(number)]), lambda _: card.text.location(offset))
            return found + self._offsets[kind][owner]
        remedy = suggest(name, list(sets.spellings.values()), f"{kind} sets above this line")
        raise card.text.error(offset, f"*{card.name}: there is no {kind} set {name[:80]!r}", remedy)

    def _connected(self, part: Part, block: Elements) -> tuple[CellType, Indices]:
        card = block.card
        if block.type.dimension == 1 and not part.name and card.holds_names:  # springs between instances
            width = block.type.node_count
            rows = [[self._named(_NODE, part, n, card, at) for n in items[1 : 1 + width]] for at, items in card.lines()]
            if any(len(row) != width for row in rows):
                raise card.error(f"each element needs {width} nodes")
            nodes: Indices = np.reshape(rows, (-1, width))
        else:
            card.integers(block.ranks)
            nodes = self._numbered(_NODE, part, card, block.ranks)
        return block.type, in_our_order(block.type, nodes, self._points)

    def _read_set(self, part: Part, card: Card) -> None:
        kind, parameter = (_NODE, "NSET") if card.name in ("NODE", "NSET") else (_ELEMENT, "ELSET")
        if card.name in ("NSET", "ELSET"):
            self._sets[kind].add(part, card[parameter], self._members(kind, self._owner(part, card), card))
        elif card.name == "SURFACE":
            self._read_surface(part, card)
        elif (block := part.node_blocks.get(card) or part.element_blocks.get(card)) and parameter in card.parameters:
            found = self._labels(kind, part).lookup.find(block.labels)
            self._sets[kind].add(part, card[parameter], found + self._offsets[kind][part])

    def _owner(self, part: Part, card: Card) -> Part:
        if "INSTANCE" not in card.parameters:
            return part
        if not (owner := self._by_name.get(name := card["INSTANCE"].upper())):
            raise card.error(
                f"there is no instance {card['INSTANCE']}", suggest(name, list(self._by_name), "instances")
            )
        return owner

    def _members(self, kind: str, part: Part, card: Card) -> Indices:
        if kind == _NODE and "ELSET" in card.parameters:
            elements = self._named(_ELEMENT, part, card["ELSET"], card, card.head)
            return np.unique(joined([nodes.ravel() for _, _, nodes in self._by_block(elements)]))
        if "GENERATE" in card.parameters:
            return self._generated(self._labels(kind, part), card) + self._offsets[kind][part]
        if card.holds_names:
            return joined([self._named(kind, part, item, card, at) for at, items in card.lines() for item in items])
        return self._numbered(kind, part, card, np.arange(len(card.words)))

    @staticmethod
    def _generated(labels: Labels, card: Card) -> Indices:
        """Each line is first, last and step. Numbers that nothing bears are passed over."""
        table = card.table(3)
        bounds, steps = card.integers(table[:, :2]), np.ones(len(table), dtype=int)
        steps[table[:, 2] >= 0] = card.words.integers(table[table[:, 2] >= 0, 2])
        if len(faulty := np.flatnonzero((steps < 1) | (bounds[:, 1] < bounds[:, 0]))):
            found = shown(card.text.line(card.words.offset(table[faulty[0], 0])))
            raise card.words.error(table[faulty[0], 0], f"*{card.name}: expected first, last and step, found {found}")
        return joined([labels.between(first, last, step) for (first, last), step in zip(bounds, steps, strict=True)])

    def _read_surface(self, part: Part, card: Card) -> None:
        kind = card.parameters.get("TYPE", "ELEMENT").upper()
        if kind == "NODE":
            nodes = [self._named(_NODE, part, items[0], card, at) for at, items in card.lines()]
            self._sets[_NODE].add(part, card["NAME"], joined(nodes))
            return
        lines = list(card.lines())
        labels = [items[1].upper() if len(items) > 1 else "" for _, items in lines]
        numbers = {"SPOS": _WHOLE, "SNEG": _WHOLE} | {f"S{number}": number for number in range(1, 7)}
        if kind != "ELEMENT" or {"COMBINE", "CROP"} & set(card.parameters) or not set(labels) <= set(numbers):
            text = f"The surface {card['NAME']} makes no group: only those that list faces S1 to S6, SPOS or SNEG do."
            journal.note(f"{card.location}: {text}")
            return
        codes = [
            self._named(_ELEMENT, part, items[0], card, at) * _FACE_CODES + numbers[label]
            for (at, items), label in zip(lines, labels, strict=True)
        ]
        elements, faces = np.divmod(joined(codes), _FACE_CODES)
        for rows, cell_type, _ in self._by_block(elements):
            if cell_type.shape not in FACES:  # a side of a beam stands for the beam
                faces[rows] = _WHOLE
            elif (highest := faces[rows].max()) > len(FACES[cell_type.shape]):
                raise card.error(f"a {cell_type.name} has no face S{highest}")
        self._surfaces.add(part, card["NAME"], elements * _FACE_CODES + faces)

    def _by_block(self, elements: Indices) -> Iterator[tuple[Indices, CellType, Indices]]:
        """The places in ``elements`` of those of each card, with their type and their nodes."""
        for block, rows in split_by(np.searchsorted(self._firsts, elements, side="right") - 1).items():
            cell_type, nodes = self._cells[block]
            yield rows, cell_type, nodes[elements[rows] - self._firsts[block]]

    def _faces(self, codes: Indices) -> Iterator[tuple[Indices, CellType, Indices]]:
        for number, places in split_by(codes % _FACE_CODES).items():
            for rows, cell_type, nodes in self._by_block(codes[places] // _FACE_CODES):
                side, own = cell_type.sides[FACES[cell_type.shape][number - 1]]
                yield codes[places[rows]], side, nodes[:, own]
