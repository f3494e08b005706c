"""How much a motion leans on the drilling stiffness of shells.

That stiffness only keeps the matrix regular. It ties the rotation of each node about the normal to the ground, so
it can hide a missing support, swallow a moment, or stiffen a finely meshed curved shell.
"""

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Values, ratio
from aster_lite.errors import listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.model.assembly import chunks_of, on_chunks
from aster_lite.model.families import Shell
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Elements
from aster_lite.model.numbering import Numbering
from aster_lite.model.rigid import strain_free
from aster_lite.solvers import quadratic_forms

TOLERATED = 0.01  # of the strain energy. It raises a frequency by 0.5 % or more
NEARLY_ALL = 0.9


@frozen(eq=False)
class Drilling:
    """For each motion, the ``shares`` of its strain energy that the drilling stiffness holds.

    ``peaks`` is the node where it holds the most.
    """

    shares: Floats
    peaks: Indices


def drilling_in(stiffness: Matrix, motions: Values) -> Drilling:
    """``motions`` is (unknowns, steps). The shares are zero unless ``stiffness`` is that of a structure with shells."""
    structure, steps = stiffness.structure, motions.shape[1]
    is_plain = isinstance(stiffness.space, Numbering) and stiffness.quantity.endswith("stiffness")
    if not (is_plain and steps and structure and len(structure.model.cells(family=Shell))):
        return Drilling(np.zeros(steps), np.zeros(steps, dtype=int))
    chunks = [chunk for each in structure.elements() if isinstance(each.family, Shell) for chunk in chunks_of(each)]

    def of_cells(chunk: Elements) -> Floats:
        assert isinstance(chunk.family, Shell)
        return chunk.family.drilling_energies(chunk, motions[chunk.unknowns]).reshape(-1, steps)

    corners = np.concatenate([chunk.block.connectivity.ravel() for chunk in chunks])
    nodes, places = np.unique(corners, return_inverse=True)
    adding = sparse.csc_array((np.ones(len(corners)), places, np.arange(len(corners) + 1)))
    energies = adding @ np.concatenate(on_chunks(of_cells, chunks))
    whole = quadratic_forms(stiffness.values, motions) / 2
    shares = ratio(energies.sum(axis=0), whole)
    if len(doubtful := np.flatnonzero(np.abs(shares) > TOLERATED)):  # the share of a rigid motion is only round-off
        shares[doubtful[strain_free(stiffness, motions[:, doubtful])]] = 0.0
    return Drilling(shares, nodes[energies.argmax(axis=0)])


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
