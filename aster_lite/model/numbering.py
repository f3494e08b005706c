"""What the rows of a matrix or of a vector stand for."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.constraints.relations import Constraints

TRANSLATIONS = ("DX", "DY", "DZ")
ROTATIONS = ("DRX", "DRY", "DRZ")
MOTIONS = TRANSLATIONS + ROTATIONS
TEMPERATURE = "TEMP"
PRESSURE = "PRES"
POTENTIAL = "PHI"  # of a fluid's displacement
WAVE_HEIGHT = "DH"


class Space(ABC):
    """A list of unknowns: components at nodes, or the amplitudes of some shapes."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    def constraints(self) -> Constraints:
        return Constraints.none(self.size)

    @property
    @abstractmethod
    def translations(self) -> Floats:
        """(unknowns, 3): the values that move everything by one unit along x, y and z."""

    @abstractmethod
    def matches(self, other: "Space") -> bool:
        """Whether the unknowns of both are the same, in the same order."""

    def describe(self, unknowns: Indices) -> str:
        """Name some unknowns for a message."""
        return f"coordinates {listing(np.asarray(unknowns) + 1)}"


@frozen(eq=False)
class Numbering(Space):
    """Components at nodes, numbered node by node.

    ``table[node, k]`` is the number of ``components[k]`` at that node, or -1. ``relations`` holds the
    constraints of each load that the numbering was made with.
    """

    mesh: Mesh
    components: tuple[str, ...]
    table: Indices
    relations: tuple[Constraints, ...] = ()

    @classmethod
    def build(cls, mesh: Mesh, carriers: Iterable[tuple[Indices, Sequence[str]]]) -> "Numbering":
        """Number the components that each set of nodes carries."""
        carriers = list(carriers)
        found = dict.fromkeys(name for _, names in carriers for name in names)
        components = tuple(dict.fromkeys([*(name for name in MOTIONS if name in found), *found]))
        present = np.zeros((mesh.node_count, len(components)), dtype=bool)
        for nodes, names in carriers:
            for name in names:
                present[nodes, components.index(name)] = True
        table = np.full(present.shape, -1, dtype=np.int32)
        table[present] = np.arange(np.count_nonzero(present))
        return cls(mesh, components, table)

    def constrained(self, relations: Iterable[Constraints]) -> "Numbering":
        """The same unknowns under further relations."""
        new = [part for part in relations if len(part.values) and part not in self.relations]
        return replace(self, relations=(*self.relations, *new)) if new else self

    @cached_property
    def size(self) -> int:
        return int(self.table.max(initial=-1)) + 1

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints.joining(self.size, self.relations)

    @cached_property
    def owners(self) -> tuple[Indices, Indices]:
        """The node of each unknown, and the rank of its component."""
        nodes, ranks = np.divmod(np.flatnonzero(self.table >= 0), len(self.components))
        return nodes, ranks

    @property
    def translations(self) -> Floats:
        return np.stack([self.mask([name]) for name in TRANSLATIONS], axis=1).astype(float)

    def mask(self, names: Iterable[str]) -> Mask:
        """(unknowns,): true where the component is one of ``names``."""
        return np.isin(self.components, list(names))[self.owners[1]]

    def unknowns(self, nodes: Indices, names: Sequence[str]) -> Indices:
        """The numbers of ``names`` at ``nodes``, along a new last axis, and -1 where there is none."""
        numbers = self.table[nodes][..., [self.components.index(n) if n in self.components else 0 for n in names]]
        numbers[..., [name not in self.components for name in names]] = -1
        return numbers

    def places_in(self, other: "Numbering") -> Indices:
        """(unknowns,): the number of each in another numbering of the mesh, or -1."""
        nodes, ranks = self.owners
        return other.unknowns(nodes, self.components)[np.arange(len(nodes)), ranks]

    def require(self, nodes: Indices, name: str) -> Indices:
        """The numbers of one component at ``nodes``, which must all have it."""
        numbers = self.unknowns(nodes, [name])[..., 0]
        if len(lacking := np.unique(np.asarray(nodes)[numbers < 0])):
            carried = np.compress(self.table[lacking[0]] >= 0, self.components)
            remedy = f"the components there are {listing(carried)}" if len(carried) else "no element lies there"
            raise InputError(f"there is no {name} at {self.mesh.describe_nodes(lacking)}", remedy)
        return numbers

    def matches(self, other: Space) -> bool:
        return (
            isinstance(other, Numbering)
            and other.mesh is self.mesh
            and other.components == self.components
            and (other.table is self.table or np.array_equal(other.table, self.table))
        )

    def describe(self, unknowns: Indices) -> str:
        nodes, ranks = (part[unknowns] for part in self.owners)
        names = listing(self.components[rank] for rank in np.unique(ranks))
        return f"{names} at {self.mesh.describe_nodes(np.unique(nodes))}"
