"""Solving W mu = r: by factorisation, or by conjugate gradients on the compressed operator."""

from typing import Protocol

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from aster_lite import journal
from aster_lite.arrays import Floats, ratio
from aster_lite.errors import ComputationError
from aster_lite.solvers.matrices import column_dots

from .dense_sums import DenseSums
from .geometry.panels import by_panel
from .geometry.regions import Regions
from .hmatrix import CompressedSums
from .operators import Operators
from .root_laplacian import STEP, InverseRoot
from .workers import slices

_MOST_ITERATIONS = 600
_REMEDY = "refine the faces where they are very slender, or much larger than the gap between two walls"
_SHAPES_AT_ONCE = 32


class JumpSolver(Protocol):
    def solve(self, loads: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """The jumps (unknowns, k) and the energies r' W^-1 r (k, k), for ``loads`` r."""


def jump_solver(operators: Operators) -> JumpSolver:
    """Prepare W for any number of loads."""
    if not operators.regions.jumps.shape[1]:
        return _NoUnknowns()
    if isinstance(operators.sums, CompressedSums):
        return _Iterations(operators, operators.sums)
    return _Cholesky(operators, operators.sums)


class _NoUnknowns:
    """A floor alone has no jump."""

    def solve(self, loads: Floats, tolerance: float) -> tuple[Floats, Floats]:
        return loads, loads.T @ loads


class _Cholesky:
    def __init__(self, operators: Operators, sums: DenseSums) -> None:
        matrix = sums.energy_matrix(operators.vortices)
        for part in (operators.near_hypersingular.tocoo(), (operators.anchors.T @ operators.anchors).tocoo()):
            matrix[part.row, part.col] += part.data
        try:
            self._factor = scipy.linalg.cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        except np.linalg.LinAlgError:
            raise _indefinite() from None

    def solve(self, loads: Floats, tolerance: float) -> tuple[Floats, Floats]:
        if not loads.size:
            return loads, loads.T @ loads
        halfway = scipy.linalg.solve_triangular(self._factor, loads, lower=True, check_finite=False)
        jumps = scipy.linalg.solve_triangular(self._factor, halfway, lower=True, trans="T", check_finite=False)
        return jumps, halfway.T @ halfway


def _indefinite() -> ComputationError:
    return ComputationError("the boundary elements give the fluid a negative energy", _REMEDY)


def _preconditioner(regions: Regions) -> InverseRoot:
    """Its wavenumbers run from that of the whole surface to that of its smallest panels."""
    panels = regions.panels
    slopes = [by_panel(panels.gradients[..., axis]) @ regions.jumps for axis in range(panels.dimension)]
    laplacian = sum(slope.T @ sp.diags_array(panels.areas) @ slope for slope in slopes)
    masses = abs(regions.means).T @ panels.areas
    lowest, highest = 2 / np.ptp(panels.points, axis=(0, 1)).max(), np.sqrt(laplacian.diagonal() / masses).max()
    return InverseRoot(laplacian, masses, lowest, 1 + int(np.ceil(np.log(highest / lowest) / STEP)))


class _Iterations:
    """Preconditioned conjugate gradients, on several loads at once."""

    def __init__(self, operators: Operators, sums: CompressedSums) -> None:
        self.operators, self.sums = operators, sums
        self.preconditioned = _preconditioner(operators.regions)
        self._is_reported = False

    def product(self, jumps: Floats) -> Floats:
        vortices, anchors = self.operators.vortices, self.operators.anchors
        conjugates = jumps.shape[1] * sum(conjugate for _, conjugate in vortices)
        fields = self.sums.potential(np.hstack([charges @ jumps for charges, _ in vortices]), conjugates)
        parts = zip(vortices, np.hsplit(fields, len(vortices)), strict=True)
        far = sum(charges.T @ field for (charges, _), field in parts)
        return far + self.operators.near_hypersingular @ jumps + anchors.T @ (anchors @ jumps)

    def solve(self, loads: Floats, tolerance: float) -> tuple[Floats, Floats]:
        jumps, residuals = np.zeros_like(loads), loads.copy()
        groups = slices(loads.shape[1], _SHAPES_AT_ONCE)
        steps = journal.tracked(groups, "Solving for the pressure", len(groups))
        most = max(self._iterate(jumps[:, group], residuals[:, group], tolerance) for group in steps)
        if not self._is_reported:
            self._is_reported = True
            journal.note(
                f"The boundary matrix is compressed to {self.sums.stored_share:.1%} of its terms, "
                f"and solved in {most} iterations."
            )
        energies = jumps.T @ (loads + residuals)  # stationary at the solution
        return jumps, _without_negative_part((energies + energies.T) / 2)

    def _iterate(self, jumps: Floats, residuals: Floats, tolerance: float) -> int:
        """Improve ``jumps`` and their ``residuals`` in place, and return the number of iterations."""
        directions = self.preconditioned(residuals)
        errors = column_dots(residuals, directions)
        goals = tolerance**2 * errors
        for iteration in range(_MOST_ITERATIONS):
            if (errors < 0).any():
                raise _indefinite()
            if (errors <= goals).all():
                return iteration
            images = self.product(directions)
            curvatures = column_dots(directions, images)
            if (curvatures < 0).any():
                raise _indefinite()
            steps = ratio(errors, curvatures)
            jumps += steps * directions
            residuals -= steps * images
            descents = self.preconditioned(residuals)
            errors, previous = column_dots(residuals, descents), errors
            directions = descents + ratio(errors, previous) * directions
        raise ComputationError(f"the boundary elements did not converge in {_MOST_ITERATIONS} iterations", _REMEDY)


def _without_negative_part(energies: Floats) -> Floats:
    """The stationary form falls short by the square of the error, which shows where shapes are dependent."""
    sizes = np.sqrt(np.abs(energies.diagonal()))
    scales = np.outer(sizes, sizes)
    values, vectors = np.linalg.eigh(ratio(energies, scales))
    return scales * ((vectors * np.maximum(values, 0)) @ vectors.T)
