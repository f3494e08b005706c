"""Parts placed in space and linked: the unknowns and the matrices of the whole."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.dynamics.substructures.parts import PLAIN, ReducedPart
from aster_lite.errors import InputError, listing, suggest
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh.proximity import nearest_points
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import MOTIONS, Space
from aster_lite.model.placement import Placement


@frozen(eq=False)
class Substructure:
    part: ReducedPart
    placement: Placement

    @property
    def shapes(self) -> Field:
        return self.part.basis.fields["displacement"]

    def points(self, nodes: Indices) -> Floats:
        return self.placement.points(self.part.mesh.coordinates[nodes])


@frozen(eq=False)
class Side:
    """One side of a link: an interface of a substructure, with its ``nodes`` in the order of their partners."""

    substructure: str
    interface: str
    nodes: Indices

    def __str__(self) -> str:
        return f"interface {self.interface} of {self.substructure}"


Link = tuple[Side, Side]


def find_translations(parts: Mapping[str, Substructure], links: Sequence[Link]) -> dict[str, Floats]:
    """Leave the first side of the first link in place, and shift each part that a link reaches in turn, so that
    the centres of the two interfaces meet."""

    def centre(side: Side) -> Floats:
        return parts[side.substructure].points(side.nodes).mean(axis=0)

    shifts: dict[str, Floats] = {links[0][0].substructure if links else next(iter(parts)): np.zeros(3)}
    while reached := [
        (known, new)
        for link in links
        for known, new in (link, link[::-1])
        if known.substructure in shifts and new.substructure not in shifts
    ]:
        known, new = reached[0]
        shifts[new.substructure] = shifts[known.substructure] + centre(known) - centre(new)
    if loose := [name for name in parts if name not in shifts]:
        raise InputError(f"no chain of links places {listing(loose)}", "give every substructure its translation")
    return shifts


def paired(parts: Mapping[str, Substructure], link: Link, tolerance: float, relative: bool) -> Link:
    """The link with each node facing its nearest counterpart.

    A ``relative`` tolerance multiplies the largest distance of an interface node from the origin.
    """
    first, second = link
    ours, theirs = (parts[side.substructure].points(side.nodes) for side in link)
    gaps, partners = nearest_points(theirs, ours)
    if relative:
        tolerance *= np.linalg.norm(np.vstack([ours, theirs]), axis=1).max()
    round_off = 1e-12 * max(np.abs(parts[side.substructure].placement.translation).max() for side in link)
    if gaps.max() > tolerance + round_off:
        node = parts[first.substructure].part.mesh.node_names[first.nodes[gaps.argmax()]]
        raise InputError(
            f"{first} does not meet {second}: the gap reaches {gaps.max():.6g} at node {node}, "
            f"and the tolerance is {tolerance:.3g}",
            "correct the rotations and the translations of the two substructures",
        )
    if len(np.unique(partners)) < len(partners):
        raise InputError(
            f"several nodes of {first} face one node of {second}", "tighten the tolerance, or mesh both alike"
        )
    return first, Side(second.substructure, second.interface, second.nodes[partners])


@frozen(eq=False)
class LinkedModel(Space):
    """The amplitudes of the shapes of every substructure, tied so that linked nodes move together."""

    substructures: Mapping[str, Substructure]
    links: tuple[Link, ...]

    def __getitem__(self, name: str) -> Substructure:
        if name not in self.substructures:
            remedy = suggest(name, list(self.substructures), "substructures")
            raise InputError(f"there is no substructure {name!r}", remedy)
        return self.substructures[name]

    @cached_property
    def rows(self) -> dict[str, slice]:
        """Where the amplitudes of each substructure lie."""
        ends = np.cumsum([0, *(len(placed.part.basis) for placed in self.substructures.values())]).tolist()
        return dict(zip(self.substructures, map(slice, ends, ends[1:]), strict=True))

    @property
    def size(self) -> int:
        return sum(len(placed.part.basis) for placed in self.substructures.values())

    @property
    def translations(self) -> Floats:
        placed = self.substructures.values()
        return np.vstack([each.part.translations @ each.placement.rotation.T for each in placed])

    @property
    def inertia(self) -> Floats:
        """(unknowns, 3): B'Md of the dry parts, d being a unit translation along each global axis."""
        return np.vstack([each.part.inertia @ each.placement.rotation.T for each in self.substructures.values()])

    def matches(self, other: Space) -> bool:
        return other is self

    def describe(self, unknowns: Indices) -> str:
        names = [name for name, rows in self.rows.items() if np.any((rows.start <= unknowns) & (unknowns < rows.stop))]
        return f"shapes of substructure {listing(names)}"

    def matrix(self, quantity: str) -> Matrix:
        """Block diagonal. A part without damping has none."""
        parts = [placed.part for placed in self.substructures.values()]
        blocks = [part.matrices.get(quantity, np.zeros((len(part.basis),) * 2)) for part in parts]
        return Matrix(sparse.csr_array(sparse.block_diag(blocks)), self, quantity=quantity)

    @cached_property
    def constraints(self) -> Constraints:
        equations = [sparse.csr_array((0, self.size)), *map(self._equations, self.links)]
        matrix = sparse.vstack(equations, format="csr")
        sizes = np.concatenate([np.abs(each.shapes.values).max(axis=0) for each in self.substructures.values()])
        return Constraints(matrix, np.zeros(matrix.shape[0]), scales=1 / np.where(sizes > 0, sizes, 1.0))

    def _equations(self, link: Link) -> Sparse:
        """R1 u1 = R2 u2 at each pair of nodes, for each global component that a tied one reaches."""
        (ours, reached), (theirs, also) = map(self._motions, link)
        if not np.array_equal(reached, also):
            pair = np.flatnonzero((reached != also).any(axis=1))[0]
            first, second = (listing(np.compress(mask[pair], MOTIONS)) or "nothing" for mask in (reached, also))
            raise InputError(
                f"in global axes, {link[0]} ties {first} but {link[1]} ties {second}",
                "mask and block the same components on both sides",
            )
        return ours - theirs

    def _motions(self, side: Side) -> tuple[Sparse, Mask]:
        placed = self[side.substructure]
        unknowns = placed.part.numbering.unknowns(side.nodes, MOTIONS)
        interface = placed.part.interface(side.interface)
        tied = np.isin(unknowns, interface.unknowns)
        if interface.kind != PLAIN and len(still := unknowns[tied][~placed.shapes.values[unknowns[tied]].any(axis=1)]):
            alarm(
                "INTERFACE_CLAMPED",
                f"No shape of the basis moves {placed.part.numbering.describe(still)}, on {side}. The link then "
                "clamps both sides there. Add the static shapes of the interface to the basis.",
            )
        reached = placed.placement.reach(tied)
        values = (placed.placement.turn @ (placed.shapes.at(side.nodes, MOTIONS) * tied[..., None]))[reached]
        block = sparse.csr_array(values)
        shifted = block.indices + self.rows[side.substructure].start
        return sparse.csr_array((block.data, shifted, block.indptr), (len(values), self.size)), reached
