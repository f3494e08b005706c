"""The equations of motion in a flow, on the modes of the structure in still fluid.

    q'' + (C + U G) q' + (K + U^2 H) q = 0

U is the speed of the flow. The modes have a unit mass, that of the fluid included.

Between ends that do not move, G is skew and H symmetric: the flow neither feeds nor damps a motion. A mesh
leaves a trace of the other parts, and any such trace would make an undamped structure flutter at once. So
these parts are taken out of the modes in which they are too small to be told from the error of a mesh.
"""

from functools import cached_property

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats, Mask
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, eigenvalue_of
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import note

PRECISION = 2e-3  # of the terms of the flow, relative to the largest of their row
UNDAMPED = 1e-8  # a damping ratio
RIGID_GAP = 1e3  # from the frequency that round-off gives a rigid motion to that of the first elastic mode
FAINT = 1e-3  # a mode that the flow hardly touches is measured against this share of the largest term


@frozen(eq=False)
class FlowSystem:
    """C, K, G and H, each (modes, modes). The modes come by rising frequency in still fluid."""

    damping: Floats
    stiffness: Floats
    flow_damping: Floats
    flow_stiffness: Floats
    precision: float = PRECISION

    @cached_property
    def angular_frequencies(self) -> Floats:
        """(modes,): in still fluid, and 0 for a rigid motion."""
        return np.sqrt(np.abs(self.stiffness.diagonal()))

    @cached_property
    def held(self) -> Mask:
        """(modes,): whether a displacement gives any force. If not, only the velocity is an unknown."""
        return np.asarray(self.stiffness.any(axis=0) | self.flow_stiffness.any(axis=0))

    def lowest(self, count: int) -> "FlowSystem":
        """The same, on its ``count`` lowest modes."""
        matrices = self.damping, self.stiffness, self.flow_damping, self.flow_stiffness
        c, k, g, h = (matrix[:count, :count] for matrix in matrices)
        return FlowSystem(c, k, g, h, self.precision)


def flow_system(
    mass: Floats,
    damping: Floats,
    stiffness: Floats,
    added: tuple[Floats, Floats, Floats],
    max_speed: float,
    precision: float = PRECISION,
    rigid_frequency: float | None = None,
) -> FlowSystem:
    """From the dry matrices, and the ``added`` mass, damping and stiffness at a unit speed. All are (n, n).

    Modes below ``rigid_frequency``, in Hz, are rigid motions. By default a wide gap above them tells these.
    """
    eigenvalues, shapes = _still_modes(mass + added[0], stiffness)
    rigid = _rigid(eigenvalues, rigid_frequency)
    inverse = np.linalg.inv(shapes.T @ (mass + added[0]) @ shapes) @ shapes.T  # the mass may be unsymmetric
    c, k, fluid_share, g, h = (inverse @ matrix @ shapes for matrix in (damping, stiffness, *added))
    if _is_symmetric(stiffness) and _is_symmetric(mass + added[0]):
        k = np.diag(eigenvalues)
    k[rigid], k[:, rigid] = 0, 0
    angular_frequencies = np.sqrt(np.abs(k.diagonal()))

    h_scales = _row_scales(np.abs(h + h.T) / 2)
    g_scales = _row_scales(np.abs(g - g.T) / 2 + np.diag(2 * np.sqrt(np.abs(fluid_share.diagonal() * h.diagonal()))))
    g_noise = precision * np.maximum.outer(g_scales, g_scales)
    undamped = np.abs(c.diagonal()) <= 2 * UNDAMPED * angular_frequencies
    round_off = 2 * UNDAMPED * np.minimum.outer(angular_frequencies, angular_frequencies) / max_speed
    g = g - _mesh_error((g + g.T) / 2, g_noise + round_off, undamped, "symmetric part of the added damping")
    h_noise = precision * np.maximum.outer(h_scales, h_scales)
    h = h - _mesh_error((h - h.T) / 2, h_noise, np.ones(len(h), dtype=bool), "skew part of the added stiffness")
    twins = np.abs(np.subtract.outer(angular_frequencies, angular_frequencies)) <= precision * angular_frequencies
    swirl = np.where(twins & (np.abs(g - g.T) <= 2 * g_noise), (g - g.T) / 2, 0)  # the two planes of a round pipe
    g = g - swirl
    if len(paired := np.flatnonzero((np.abs(swirl) > 1e-9 * g_noise).any(axis=1))):
        note(
            f"Modes {listing(paired + 1)} come in equal frequencies. The skew added damping between those is within "
            "the error of a mesh, and is taken as zero."
        )

    if rigid.any():
        note(f"Mode {listing(np.flatnonzero(rigid) + 1)} in still fluid is taken as a rigid-body motion.")
        turn, free = _free_motions(h, rigid, precision * h_scales[: np.flatnonzero(rigid)[-1] + 2].max())
        c, g, h = (turn.T @ matrix @ turn for matrix in (c, g, h))
        h[:, free] = 0
        h[free & (np.abs(h) <= h_noise).all(axis=1)] = 0  # or the trace of a row would leave H unsymmetric
    # Equal frequencies have no shapes of their own to be followed by, so they are set a hair apart.
    return FlowSystem(c, k + np.diag(k.diagonal() * np.linspace(0, 1e-9, len(k))), g, h, precision)


def _is_symmetric(matrix: Floats) -> bool:
    return bool(np.abs(matrix - matrix.T).max() <= 1e-12 * np.abs(matrix).max())


def _still_modes(mass: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues (n,) and shapes (n, n) of unit mass, for the symmetric parts of both."""
    if (mass.diagonal() > 0).all():
        scale = mass.diagonal() ** -0.5
        k, m = ((matrix + matrix.T) / 2 * np.outer(scale, scale) for matrix in (stiffness, mass))
        if scipy.linalg.eigvalsh(m)[0] > 1e-13:
            eigenvalues, shapes = scipy.linalg.eigh(k, m)
            return eigenvalues, scale[:, None] * shapes
    raise InputError(
        "some motion has no mass, or a negative one, even with that of the fluid",
        "check the mass matrices, and take out of the basis the shapes that repeat others",
    )


def _rigid(eigenvalues: Floats, frequency: float | None) -> Mask:
    sizes = np.abs(eigenvalues)
    if frequency is not None:
        return sizes <= eigenvalue_of(frequency)
    ordered = np.sort(sizes)
    below_gap = (ordered[:-1] < eigenvalue_of(RIGID_FREQUENCY)) & (RIGID_GAP**2 * ordered[:-1] < ordered[1:])
    return np.asarray(sizes <= ordered[:-1][below_gap].max(initial=1e-15 * ordered[-1]))


def _row_scales(sizes: Floats) -> Floats:
    return np.maximum(sizes.max(axis=1), FAINT * sizes.max())


def _mesh_error(part: Floats, noise: Floats, among: Mask, name: str) -> Floats:
    """The rows and columns of ``part`` that lie wholly within ``noise``."""
    faint = among & (np.abs(part) <= noise).all(axis=1)
    trace = np.where(np.logical_or.outer(faint, faint), part, 0)
    if len(modes := np.flatnonzero(faint & (np.abs(trace) > 1e-9 * noise).any(axis=1))):
        note(f"In mode {listing(modes + 1)}, the {name} is within the error of a mesh, and is taken as zero.")
    return trace


def _free_motions(flow_stiffness: Floats, rigid: Mask, noise: float) -> tuple[Floats, Mask]:
    """A rotation (n, n) of the rigid motions, and which of the new ones the flow gives no stiffness."""
    turn, free = np.eye(len(rigid)), rigid & (np.linalg.norm(flow_stiffness, axis=0) <= noise)
    if (others := rigid & ~free).any():
        _, sizes, directions = np.linalg.svd(flow_stiffness[:, others], full_matrices=False)
        if sizes[-1] <= noise:
            turn[np.ix_(others, others)], free[others] = directions.T, sizes <= noise
    return turn, free
