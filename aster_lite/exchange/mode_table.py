"""What a file says of its modes, before they are put on a mesh."""

from collections.abc import Sequence
from dataclasses import field, replace

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location, listing
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.building import MAX_COORDINATE, Labels


class NoModes(InputError):
    """A file of a kind that may hold modes has none."""


@frozen(eq=False)
class FileMode:
    """``values``, (nodes, 3 or 6), are the translations and any rotations at the node numbers ``labels``.

    ``eigenvalue`` is omega^2. A ``modal_mass`` that the file does not give is NaN.
    """

    number: int
    eigenvalue: float
    labels: Indices
    values: Floats
    location: Location
    modal_mass: float = np.nan
    damping_ratio: float = 0.0

    @property
    def nodes(self) -> Labels:
        return Labels("node", self.labels, lambda _: self.location)


@frozen(eq=False)
class ModeTable:
    """``modes`` that all have the same nodes, in the same order. These may have ``points``, or make a whole ``mesh``.

    ``are_local`` values follow the displacement frames of the model. ``mass_source`` tells where the modal masses come
    from. ``coupling``, (modes, 3), is u'Md for unit translations d, and
    ``movable_mass`` is d'Md on the free unknowns. A ``thickened`` mesh had its shells as solids.
    """

    modes: Sequence[FileMode]
    mass_source: str = "those that the file gives"
    points: Floats | None = None
    mesh: Mesh | None = None
    are_local: bool = False
    coupling: Floats | None = None
    movable_mass: Floats = field(default_factory=lambda: np.full(3, np.nan))
    thickened: bool = False

    @property
    def labels(self) -> Indices:
        return self.modes[0].labels

    @property
    def values(self) -> Floats:
        """(nodes, 3 or 6, modes)."""
        return np.stack([mode.values for mode in self.modes], axis=-1)

    @property
    def modal_masses(self) -> Floats:
        return np.array([mode.modal_mass for mode in self.modes])

    def with_masses(self, masses: Floats, source: str) -> "ModeTable":
        """``masses`` has one value for each mode, or one for all."""
        if masses.ndim > 1 or masses.size not in (1, len(self.modes)) or not (masses > 0).all():
            message = f"found the modal masses {listing(masses.ravel())}, for {len(self.modes)} modes"
            raise InputError(message, "give a positive value for each mode, or one for all")
        every = np.broadcast_to(masses, len(self.modes)).tolist()
        modes = [replace(mode, modal_mass=mass) for mode, mass in zip(self.modes, every, strict=True)]
        return replace(self, modes=modes, mass_source=source)


def last_analysis(modes: Sequence[FileMode]) -> Sequence[FileMode]:
    """The modes from the last place where their numbers start again."""
    starts = [k for k in range(1, len(modes)) if modes[k].number <= modes[k - 1].number]
    if starts:
        text = f"The file holds {len(starts) + 1} sets of modes, and the last is read. For another, write it alone."
        journal.alarm("SEVERAL_MODE_SETS", text, modes[starts[-1]].location)
    return modes[max(starts, default=0) :]


def aligned(modes: Sequence[FileMode], remedy: str) -> list[FileMode]:
    """``modes``, checked and on one order of nodes. ``remedy`` tells how to get some, if there is none."""
    if not modes:
        raise NoModes("the file holds no real mode shape", remedy)
    first, checked = modes[0], []
    for mode in modes:
        rows = mode.nodes.lookup.find(first.labels)
        if mode.values.shape != first.values.shape or not len(rows) or rows.min() < 0:
            message = f"mode {mode.number} has {len(mode.labels)} nodes, and not the {len(rows)} of mode {first.number}"
            raise InputError(message, "the file may have been cut short: copy or write it again", mode.location)
        numbers = np.abs([mode.eigenvalue, mode.damping_ratio, np.nan_to_num(mode.modal_mass), abs(mode.values).max()])
        if not (numbers < MAX_COORDINATE).all():
            raise InputError(f"mode {mode.number} has absurd values", "copy or write the file again", mode.location)
        checked.append(replace(mode, labels=first.labels, values=mode.values[rows]))
    return checked
