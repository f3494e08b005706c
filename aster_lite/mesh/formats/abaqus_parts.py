"""What an Abaqus file defines under one numbering: a part, an instance, or the model outside them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.formats.abaqus_cards import Card
from aster_lite.mesh.formats.abaqus_elements import cell_type_of
from aster_lite.mesh.formats.building import MAX_COORDINATE, Labels, Locate, joined, locate_in
from aster_lite.mesh.formats.frames import CYLINDRICAL, GLOBAL, RECTANGULAR, SPHERICAL, Frame


@frozen(eq=False)
class Nodes:
    labels: Indices
    points: Floats
    locate: Locate
    is_plane: bool


@frozen(eq=False)
class Elements:
    """``ranks``, (elements, nodes), are the words of ``card`` that name their nodes."""

    card: Card
    type: CellType
    labels: Indices
    ranks: Indices
    locate: Locate


@dataclass(eq=False)
class Part:
    """``cards`` are those that define sets, surfaces and displacement frames, in the order of the file."""

    name: str
    node_blocks: dict[Card, Nodes] = field(default_factory=dict)
    element_blocks: dict[Card, Elements] = field(default_factory=dict)
    cards: list[Card] = field(default_factory=list)
    system: Frame = GLOBAL
    placement: Frame = GLOBAL

    def read(self, card: Card) -> None:
        if card.name == "SYSTEM":
            self.system = _system(card)
        elif card.name == "NODE" and len(card.words):
            self.node_blocks[card] = _nodes(card, self.system)
        elif card.name == "ELEMENT" and len(card.words):
            self.element_blocks[card] = _elements(card)
        if card.name in ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "TRANSFORM"):
            self.cards.append(card)

    def instance(self, name: str, placement: Frame = GLOBAL) -> "Part":
        return Part(name, dict(self.node_blocks), dict(self.element_blocks), list(self.cards), GLOBAL, placement)

    @property
    def size(self) -> int:
        """The bytes of text that define it."""
        return sum(card.stop - card.head for card in self.cards)

    @cached_property
    def points(self) -> Floats:
        return self.placement.to_global(np.vstack([np.empty((0, 3)), *(b.points for b in self.node_blocks.values())]))

    @cached_property
    def nodes(self) -> Labels:
        return _labels("node", list(self.node_blocks.values()))

    @cached_property
    def elements(self) -> Labels:
        return _labels("element", list(self.element_blocks.values()))


def _labels(kind: str, blocks: list[Nodes] | list[Elements]) -> Labels:
    places = locate_in([(len(block.labels), block.locate) for block in blocks])
    return Labels(kind, joined([block.labels for block in blocks]), places)


def coordinates(card: Card, table: Indices) -> Floats:
    values = card.reals(table)
    if len(huge := table[np.abs(values) >= MAX_COORDINATE]):
        raise card.words.error(huge[0], f"*{card.name}: this number exceeds {MAX_COORDINATE:g}")
    return values


def _nodes(card: Card, system: Frame) -> Nodes:
    table = card.table(4)
    labels, values = card.integers(table[:, :1])[:, 0], coordinates(card, table[:, 1:])
    kind = card.parameters.get("SYSTEM", RECTANGULAR).upper()
    if kind not in (RECTANGULAR, CYLINDRICAL, SPHERICAL):
        raise card.error(f"found SYSTEM={kind}", "write R, C or S")
    if kind == SPHERICAL:  # the azimuth, then the angle above the xy plane
        values = np.column_stack([values[:, 0], 90 - values[:, 2], values[:, 1]])
    points = replace(system, kind=kind).to_global(values)
    return Nodes(labels, points, card.words.locate(table[:, 0]), bool((table[:, 3] < 0).all()))


def _elements(card: Card) -> Elements:
    if not (cell_type := cell_type_of(card["TYPE"].upper().replace(" ", ""))):
        remedy = "remove these elements, or replace them with solids, shells, beams or springs"
        raise card.error(f"no cell stands for the element type {card['TYPE']}", remedy, UnsupportedError)
    width = 1 + cell_type.node_count
    if cell_type.dimension == 1:  # a further node may orient a beam
        ranks = card.table(width)
        card.integers(ranks[:, :1])
    else:
        ranks = card.words.records(width, f"a {card['TYPE']} element: its number and {width - 1} nodes")
    return Elements(card, cell_type, card.words.integers(ranks[:, 0]), ranks[:, 1:], card.words.locate(ranks[:, 0]))


def frame_through(origin: Floats, x_axis: Floats, towards_y: Floats, card: Card) -> Frame:
    turned = Frame.along(RECTANGULAR, origin, x_axis, towards_y, card.location)
    return replace(turned, axes=turned.axes[[2, 0, 1]])


def _system(card: Card) -> Frame:
    """The origin, a point of the x axis and a point of the xy plane. Without the last, z stays as it is."""
    table = card.table(6)
    if not len(table):
        return GLOBAL
    values = coordinates(card, table)
    origin, on_x = values[0, :3], values[0, 3:]
    if len(table) > 1:
        return frame_through(origin, on_x - origin, values[1, :3] - origin, card)
    if (table[0, 3:] < 0).all():
        return replace(GLOBAL, origin=origin)
    return Frame.along(RECTANGULAR, origin, GLOBAL.axes[2], on_x - origin, card.location)


def placement_of(card: Card) -> Frame:
    """An instance is moved, then turned about the line through two points."""
    table = card.table(7)
    values = coordinates(card, table)
    is_turn = (table[:, 3:] >= 0).any(axis=1)
    if is_turn.tolist() not in ([], [False], [True], [False, True]):
        raise card.error("expected a line of 3 numbers that moves the instance, then one of 7 that turns it")
    shift = values[~is_turn, :3].sum(axis=0)
    if not is_turn.any() or not values[-1, 6]:
        return replace(GLOBAL, origin=shift)
    centre, angle = values[-1, :3], np.radians(values[-1, 6] % 360)
    axis = Frame.about(RECTANGULAR, centre, values[-1, 3:6] - centre, card.location).axes[2]
    turn = Rotation.from_rotvec(angle * axis).as_matrix()
    return Frame(RECTANGULAR, centre + turn @ (shift - centre), turn.T)
