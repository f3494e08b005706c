"""Linear buckling: the factors on a load at which (K + factor K_G) u = 0."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.dynamics.modal.modes import ModeShapes, largest_components
from aster_lite.dynamics.modal.solve import Verification, verify
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.model.drilling import drilling_in, warn_of_drilling
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix, naming_unknowns
from aster_lite.results.prestress import warn_of_truncation
from aster_lite.solvers import Selection
from aster_lite.solvers.eigen.buckling import buckling_counts, buckling_spectrum


@frozen(eq=False, kw_only=True)
class BucklingModes(ModeShapes):
    """Shapes by increasing "critical_factor", each with its "residual" and its "rank" among these.

    The load of K_G, times that factor, buckles the structure. A negative factor reverses the load.
    """

    abscissa = "critical_factor"

    @property
    def critical_factors(self) -> Floats:
        return self.parameters["critical_factor"]


def buckling_modes(
    stiffness: Matrix, geometric: Matrix, selection: Selection, verification: Verification
) -> BucklingModes:
    """The modes under the constraints of ``stiffness``, each scaled to a largest component of +1."""
    with naming_unknowns(stiffness.space):
        spectrum = buckling_spectrum(*_on_free_unknowns(stiffness, geometric), selection)
    ranks, shapes = np.arange(1, len(spectrum.values) + 1), stiffness.space.constraints.basis @ spectrum.vectors
    verify(ranks, spectrum, verification)
    if len(ranks):
        shapes = shapes / largest_components(shapes)
        warn_of_drilling(stiffness, drilling_in(stiffness, shapes), "mode", ranks)
        warn_of_truncation(stiffness, geometric, spectrum.values, shapes, ranks)
    return BucklingModes(
        orders=ranks,
        parameters={"rank": ranks, "critical_factor": spectrum.values, "residual": spectrum.residuals},
        fields={"displacement": Field(stiffness.space, shapes)},
        structure=stiffness.structure,
    )


def count_buckling_modes(stiffness: Matrix, geometric: Matrix, bounds: Sequence[float]) -> Indices:
    """(bounds - 1,): the number of critical factors between each of the increasing ``bounds`` and the next."""
    with naming_unknowns(stiffness.space):
        return buckling_counts(*_on_free_unknowns(stiffness, geometric), np.array(bounds))


def _on_free_unknowns(stiffness: Matrix, geometric: Matrix) -> tuple[Sparse, Sparse]:
    if any(matrix.is_complex or not matrix.is_symmetric for matrix in (stiffness, geometric)):
        raise InputError("buckling needs real, symmetric matrices", "leave out damping and unsymmetric springs")
    reduce = stiffness.space.constraints.reduce
    k, g = reduce(stiffness.values), reduce(geometric.values)
    if not np.any(g.data):
        raise InputError(
            "the geometric stiffness of the free unknowns is zero, so nothing can buckle",
            "give the stress of a load that stretches or compresses the structure, and free its deflection",
        )
    return k, g
