"""The fluid in a network of pipes, along their axes.

A straight wall slides past its fluid. Bends, reducers and closed ends push it: they sweep a volume s at their node,
which the fluid must carry away at a uniform speed along each pipe. With G the matrix of the conductances, area over
length, the pressures at the nodes are G^-1 s, and the added mass is s' G^-1 s, for a unit density.

A network without an opening takes up its own stretching by compressing its fluid evenly.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components

from .interface import Strips, interpolation


@frozen(eq=False)
class Column:
    """The strips ``pipes``, of bore ``areas``, meet at ``junctions``, (pipes, 2), some of which are ``open``."""

    strips: Strips
    pipes: Indices
    areas: Floats
    junctions: Indices
    open: Mask

    @classmethod
    def of(cls, strips: Strips, areas: Floats, closed: Indices, opening: Mask) -> "Column":
        """``areas`` is (strips,). No fluid passes the nodes ``closed``, nor enters a solid beam.

        A pipe that ends elsewhere is open where ``opening``, (strips, 2), says so.
        """
        pipes = np.flatnonzero(areas > 0)
        nodes, is_cut = strips.nodes[pipes], strips.is_cut[pipes]
        is_closed = np.isin(nodes, closed) & ~is_cut
        labels = np.where(is_closed | is_cut, -1 - np.arange(nodes.size).reshape(nodes.shape), nodes)
        _, junctions, counts = np.unique(labels, return_inverse=True, return_counts=True)
        junctions = junctions.reshape(nodes.shape)
        is_plugged = is_closed | (np.isin(nodes, strips.nodes[areas <= 0]) & ~is_cut)
        is_open = np.zeros(len(counts), dtype=bool)
        is_open[junctions[(counts[junctions] == 1) & opening[pipes] & ~is_plugged]] = True
        return cls(strips, pipes, areas[pipes], junctions, is_open)

    @property
    def closed_count(self) -> int:
        """The number of closed ends."""
        return int(np.sum((np.bincount(self.junctions.ravel()) == 1) & ~self.open))

    def forces(self, flux: Floats) -> Floats:
        """(wall values, k), for a unit density."""
        return self._sweeps.T @ self._pressures(flux)

    def translations(self, flux: Floats) -> Floats:
        """(pipes, k): those of the fluid along each pipe."""
        return self._incidence.T @ self._pressures(flux) / self.strips.lengths[self.pipes, None]

    @cached_property
    def _incidence(self) -> Sparse:
        """(junctions, pipes): +1 where a pipe starts, and -1 where it ends."""
        columns = np.arange(len(self.pipes)).repeat(2)
        return sparse.csr_array((np.tile([1.0, -1.0], len(self.pipes)), (self.junctions.ravel(), columns)))

    @cached_property
    def _sweeps(self) -> Sparse:
        """(junctions, wall values): the volume that each drives into its pipes."""
        count = len(self.pipes)
        along = np.tile(interpolation(np.array([0.0, 1.0])), (count, 1)) * np.outer(self.areas, (1, -1)).reshape(-1, 1)
        ends = self.strips.reading(self.pipes.repeat(2), along, np.tile([1.0, 0.0, 0.0], (2 * count, 1)))
        return sparse.csr_array((np.ones(2 * count), (self.junctions.ravel(), np.arange(2 * count)))) @ ends

    @cached_property
    def _sealed(self) -> tuple[Sparse, Sparse, Indices]:
        """For the networks without an opening: their members and their shares of the volume, both (junctions,
        networks), and one junction of each."""
        networks = components(len(self.open), *self.junctions.T)
        rows = np.flatnonzero(~np.isin(networks, networks[self.open]))
        _, firsts, columns = np.unique(networks[rows], return_index=True, return_inverse=True)
        volumes = (abs(self._incidence) @ (self.areas * self.strips.lengths[self.pipes]))[rows]
        shape, shares = (len(self.open), len(firsts)), volumes / np.bincount(columns, volumes)[columns]
        members = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
        return members, sparse.csr_array((shares, (rows, columns)), shape), rows[firsts]

    @cached_property
    def _solver(self) -> tuple[Indices, Any]:
        """The junctions whose pressure is unknown, and the factors of their conductances."""
        free = np.setdiff1d(np.flatnonzero(~self.open), self._sealed[2])
        rows = self._incidence[free]
        conductances = rows @ sparse.diags_array(self.areas / self.strips.lengths[self.pipes]) @ rows.T
        return free, splu(conductances.tocsc()) if len(free) else None

    def _pressures(self, flux: Floats) -> Floats:
        (members, shares, _), (free, factors) = self._sealed, self._solver
        swept = self._sweeps @ flux
        pressures = np.zeros_like(swept)
        if factors:
            pressures[free] = factors.solve((swept - shares @ (members.T @ swept))[free])
        return pressures - members @ (shares.T @ pressures)
