"""How far a critical load would move if the pressures followed their walls.

A geometric stiffness counts the stresses of a pressure, but keeps its direction. On a wall that moves by u, a traction
t along the normal gains t [(div u) n - sum of n_m grad u_m]. Its work on a buckling mode corrects Rayleigh's quotient.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.elements import geometry, quadrature
from aster_lite.errors import listing
from aster_lite.journal import alarm
from aster_lite.model.centres import with_moving_centres
from aster_lite.model.fields import Field
from aster_lite.model.loads.forces import Traction, sampled
from aster_lite.model.loads.load import Load
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TRANSLATIONS
from aster_lite.results.prestress import TOLERATED, TruncatedMatrix, geometric_stiffness
from aster_lite.results.result import Result

NORMAL = 2  # among the local axes of a face


def warn_of_following(
    geometric: Matrix, shapes: Field, factors: Floats, ranks: Indices, statics: Sequence[Result]
) -> None:
    """For buckling modes. The pressures are those of the steps of ``statics`` that ``geometric`` comes from."""
    work = sum(weight * _work_behind(source, shapes, statics) for weight, source in geometric.sources)
    shares = ratio(work + np.zeros(len(factors)), _quotients(geometric, shapes))
    if (wrong := np.abs(shares) > TOLERATED).any():
        first = np.flatnonzero(wrong)[np.abs(factors[wrong]).argmin()]
        estimate = f"near {factors[first] / (1 - shares[first]):.4g}" if shares[first] < 1 else "of the other sign"
        alarm(
            "PRESSURE_KEEPS_DIRECTION",
            f"As in Code_Aster, the pressure keeps its direction as the wall buckles. That of a fluid follows the "
            f"wall, which changes mode {listing(ranks[wrong])} by over {TOLERATED:.0%}. The factor of mode "
            f"{ranks[first]} would be {estimate}, and not {factors[first]:.4g}.",
        )


def _quotients(matrix: Matrix, shapes: Field) -> Floats:
    return np.einsum("um,um->m", shapes.values, matrix.values @ shapes.values)


def _work_behind(source: Matrix, shapes: Field, statics: Sequence[Result]) -> Floats | float:
    """A static step is recognised by the geometric stiffness that it gives the modes."""
    wanted = _quotients(source, shapes)
    for result in statics:
        structure = result.structure
        if not structure or structure.model.is_axisymmetric or not structure.model.numbering.matches(shapes.space):
            continue
        for step in reversed(range(len(result))):
            work = sum(factor * _work(structure, pressure, shapes) for factor, pressure in _pressures(result, step))
            if not np.any(np.abs(work) > TOLERATED * np.abs(wanted)):
                continue
            displacement = result.fields["displacement"].take(step)
            own = geometric_stiffness(structure, displacement, complete=not isinstance(source, TruncatedMatrix))
            if np.allclose(_quotients(own, shapes), wanted, rtol=1e-4, atol=0):
                return work
    return 0.0


def _pressures(result: Result, step: int) -> Iterator[tuple[float, Traction]]:
    time = result.parameters.get("time", np.zeros(len(result)))[step]
    for factor, load in zip(result.load_factors[step], result.loads, strict=True):
        for action in load.at(time).actions if isinstance(load, Load) else getattr(load, "actions", ()):
            if isinstance(action, Traction) and action.local and action.axis == NORMAL:
                yield factor, action


def _work(structure: Structure, pressure: Traction, shapes: Field) -> Floats:
    """(modes,): that of the force which each mode adds to the ``pressure``, on that mode."""
    dimension, moving, work = structure.model.dimension, with_moving_centres(shapes), np.zeros(shapes.values.shape[1])
    for walls in (*structure.elements(pressure.cells), *structure.elements(pressure.cells, boundary=True)):
        cell_type, nodes = walls.block.type, walls.block.connectivity
        if cell_type.dimension != dimension - 1:
            continue
        points = geometry.surface_points(cell_type, walls.coordinates, quadrature.mass_rule(cell_type))
        positions = np.pad(points.positions, ((0, 0), (0, 0), (0, 3 - dimension)))
        values = pressure.sign * sampled(pressure.intensities, pressure.time, walls, positions)
        forces = (values * points.weights)[..., None] * points.normals
        terms = np.einsum("qa,cqi,cqbj->caibj", points.values, forces, points.gradients, optimize=True)
        u = moving.at(nodes.ravel(), TRANSLATIONS[:dimension]).reshape(*nodes.shape, dimension, -1)
        work += np.einsum("caim,caim->m", u, np.einsum("caibj,cbjm->caim", terms - terms.swapaxes(2, 4), u))
    return work
