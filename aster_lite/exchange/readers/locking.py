"""Linear elements of CalculiX that bend, which makes their frequencies wrong: on a thin wall, by several times.

CalculiX solves shells as solids. Of its linear bricks and wedges, only the brick with incompatible modes can bend, and
only if it is about a parallelepiped. The others are right as long as the strain is about uniform in each. Only the
input file tells the bricks apart.
"""

from pathlib import Path

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, eigenvalue_of
from aster_lite.elements import geometry, quadrature
from aster_lite.elements.reference import reference_cell
from aster_lite.errors import InputError, listing
from aster_lite.exchange.mode_table import FileMode
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.formats.abaqus_cards import cards_of
from aster_lite.mesh.formats.frd import FrdFile
from aster_lite.mesh.formats.source import Source

MOST_BENDING = 0.1  # of the strain energy
MOST_DISTORTION = 0.9  # of the thickness, which stiffens a plate of S4 by about 5 % in frequency
WEIGHED_CELLS = 2000  # of each type
# By the cell that a .frd shows, the elements that cannot bend. Shells stay flat only with OUTPUT=2D.
_PLAIN = {"HEXA8": ("C3D8", "C3D8R", "S4R"), "PENTA6": ("C3D6", "S3"), "QUAD4": ("S4R",), "TRIA3": ("S3",)}
_RIGID = 1e-6  # of the greatest eigenvalue: CalculiX leaves those of rigid modes well above 0


def check_locking(file: FrdFile, modes: list[FileMode], deck: Path) -> None:
    """``modes`` are on the nodes of the ``file``, whose input is the ``deck``, if that exists."""
    if not {piece.type.name for piece in file.elements} & set(_PLAIN):
        return
    suspects, places = _suspects(file, deck), _places(file, modes[0])
    words, solids, flat = set(suspects.values()), [], 0
    for piece in file.elements:
        nodes = modes[0].nodes.lookup.find(piece.nodes)
        nodes = nodes[(nodes >= 0).all(axis=1)]
        is_suspect = np.full(len(nodes), piece.type.name in suspects)
        if piece.type.name == "HEXA8" and "HEXA8" not in suspects:
            is_suspect = _distortions(piece.type, places[nodes]) > MOST_DISTORTION
            if is_suspect.any():
                words.add("S4 or C3D8I that differ from a parallelogram by about their thickness or more")
        if piece.type.dimension == 3:
            solids.append((piece.type, nodes, is_suspect))
        else:
            flat += int(is_suspect.sum())
    if not words:
        return
    eigenvalues = np.array([mode.eigenvalue for mode in modes])
    is_elastic = eigenvalues > max(eigenvalue_of(RIGID_FREQUENCY), _RIGID * eigenvalues.max())
    shares = flat / sum(len(piece.labels) for piece in file.elements) + _bending_shares(solids, places, modes)
    if len(bent := np.flatnonzero(is_elastic & (shares > MOST_BENDING))):
        journal.alarm(
            "LINEAR_ELEMENTS_BEND",
            f"Dry mode {listing([modes[k].number for k in bent])} bends linear elements, which cannot follow it: "
            f"{'; '.join(sorted(words))}. On a thin wall the frequencies may be wrong by several times, and the "
            "estimated errors leave that out. Remedy: compute the modes with S8R, S6 or C3D20R.",
        )


def _suspects(file: FrdFile, deck: Path) -> dict[str, str]:
    """The types of cell in the ``file`` that may be elements which cannot bend, each with words for these."""
    cells = {piece.type.name for piece in file.elements} & set(_PLAIN)
    try:
        cards = cards_of(Source.open(deck))
    except InputError:
        words = {"HEXA8": f"bricks, unless they are C3D8I or S4, as {deck.name} would tell", "PENTA6": "C3D6 or S3"}
        return {cell: words[cell] for cell in cells if cell in words}
    used = {card.parameters.get("TYPE", "").upper() for card in cards if card.name == "ELEMENT"}
    return {cell: ", ".join(sorted(plain)) for cell in cells if (plain := used.intersection(_PLAIN[cell]))}


def _places(file: FrdFile, mode: FileMode) -> Floats:
    """(nodes of the mode, 3)."""
    assert file.nodes
    numbers, points = file.nodes.read()
    rows, places = mode.nodes.lookup.find(numbers), np.zeros((len(mode.labels), 3))
    places[rows[rows >= 0]] = points[rows >= 0]
    return places


def _distortions(brick: CellType, x: Floats) -> Floats:
    """(cells,): how far the fourth corner of a middle plane is from making a parallelogram, over the size across it."""
    signs = reference_cell(brick).nodes.T
    gaps = np.linalg.norm((np.roll(signs, 1, axis=0) * np.roll(signs, 2, axis=0)) @ x, axis=2) / 2
    return ratio(gaps, np.linalg.norm(signs @ x, axis=2) / 4).max(axis=1)


def _bending_shares(solids: list[tuple[CellType, Indices, Mask]], places: Floats, modes: list[FileMode]) -> Floats:
    """(modes,): the share of the squared strain that varies within the cells which each mask marks."""
    varying, whole = np.zeros((2, len(modes)))
    for kind, nodes, is_suspect in solids:
        for cells, are_suspect in ((nodes[is_suspect], True), (nodes[~is_suspect], False)):
            if len(weighed := np.random.default_rng(0).permutation(cells)[:WEIGHED_CELLS]):
                squares, of_means = len(cells) / len(weighed) * _squared_strains(kind, weighed, places, modes)
                whole += squares
                if are_suspect:
                    varying += squares - of_means
    return ratio(varying, whole)


def _squared_strains(kind: CellType, nodes: Indices, places: Floats, modes: list[FileMode]) -> Floats:
    """(2, modes): the integrals of the square of the strain, and of the square of its mean in each cell."""
    try:
        points = geometry.volume_points(kind, places[nodes], quadrature.mass_rule(kind))
    except geometry.DegenerateCells:  # six digits may flatten a thin cell that lies far from the origin
        return np.zeros((2, len(modes)))
    weights, gradients, integrals = points.weights, points.gradients.mT, []
    for mode in modes:
        slopes = gradients @ mode.values[nodes][:, None]
        strains = (slopes + slopes.mT) / 2
        sums = np.einsum("cq,cqij->cij", weights, strains)
        squares = np.einsum("cq,cqij,cqij->", weights, strains, strains)
        integrals.append((squares, np.einsum("c,cij,cij->", 1 / weights.sum(axis=1), sums, sums)))
    return np.transpose(integrals)
