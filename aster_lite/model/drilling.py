"""How much a motion leans on the drilling stiffness of shells.

That stiffness only keeps the matrix regular. It ties the rotation of each node about the normal to the ground, so
it can hide a missing support, swallow a moment, or stiffen a finely meshed curved shell.
"""

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.errors import listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.model.assembly import chunks_of
from aster_lite.model.families import Shell
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import Numbering
from aster_lite.model.rigid import strain_free
from aster_lite.solvers import product

TOLERATED = 0.01  # of the strain energy. It raises a frequency by 0.5 % or more
NEARLY_ALL = 0.9


@frozen(eq=False)
class Drilling:
    """For each motion, the ``shares`` of its strain energy that the drilling stiffness holds.

    ``peaks`` is the node where it holds the most.
    """

    shares: Floats
    peaks: Indices


def drilling_in(stiffness: Matrix, motions: Floats) -> Drilling:
    """``motions`` is (unknowns, steps). The shares are zero unless ``stiffness`` is that of a structure with shells."""
    structure, steps = stiffness.structure, motions.shape[1]
    is_plain = isinstance(stiffness.space, Numbering) and stiffness.quantity.endswith("stiffness")
    if not (is_plain and structure and len(structure.model.cells(family=Shell))):
        return Drilling(np.zeros(steps), np.zeros(steps, dtype=int))
    energies = np.zeros((structure.mesh.node_count, steps))
    for elements in structure.elements():
        if isinstance(family := elements.family, Shell):
            for chunk in chunks_of(elements):
                np.add.at(energies, chunk.block.connectivity, family.drilling_energies(chunk, motions[chunk.unknowns]))
    whole = np.einsum("us,us->s", motions.conj(), product(stiffness.values, motions)).real / 2
    shares = ratio(energies.sum(axis=0), whole)
    if len(doubtful := np.flatnonzero(np.abs(shares) > TOLERATED)):  # the share of a rigid motion is only round-off
        shares[doubtful[strain_free(stiffness, motions[:, doubtful])]] = 0.0
    return Drilling(shares, energies.argmax(axis=0))


def warn_of_drilling(stiffness: Matrix, drilling: Drilling, noun: str, numbers: Indices) -> None:
    """``noun`` and ``numbers`` name the motions."""
    if not (leaning := drilling.shares > TOLERATED).any():
        return
    assert stiffness.mesh
    worst = drilling.shares.argmax()
    alarm(
        "DRILLING_STIFFNESS",
        f"In {noun} {listing(numbers[leaning])}, up to {drilling.shares[worst]:.0%} of the strain energy (limit "
        f"{TOLERATED:.0%}) lies in the artificial stiffness of shells about their normal, most of all at "
        f"{stiffness.mesh.describe_nodes(drilling.peaks[[worst]])}. Near 100%, a support is missing, a moment "
        "or a beam turns a lone node about the normal, or the mode is spurious. Otherwise the shell is too stiff by "
        f"about that much: lower {worded('the drilling coefficient')}.",
    )
