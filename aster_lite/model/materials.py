"""Materials, and where they lie."""

from math import nan

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.anisotropy import Anisotropy
from aster_lite.model.cell_map import CellMap


@frozen
class Material:
    """NaN stands for a property that was not given. An ``anisotropy`` takes the place of the first two.

    Viscous damping is ``stiffness_damping`` K + ``mass_damping`` M, and hysteretic damping multiplies K
    by 1 + i ``loss_factor``. A fluid is a conductor: pressure takes the place of temperature.
    Acoustic fluid elements read ``acoustic_density``, ``sound_speed`` and ``gravity`` instead.
    """

    young_modulus: float = nan
    poisson_ratio: float = nan
    density: float = nan
    stiffness_damping: float = 0.0
    mass_damping: float = 0.0
    loss_factor: float = 0.0
    conductivity: float = nan
    fluid_density: float = nan
    acoustic_density: float = nan
    sound_speed: float = nan
    gravity: float = nan
    anisotropy: Anisotropy | None = None


@frozen(eq=False)
class MaterialField:
    mesh: Mesh
    materials: CellMap[Material]


def anisotropic_laws(materials: CellMap[Material], cells: Indices) -> list[tuple[Anisotropy, Indices]]:
    """Each of those that some ``cells`` have, with the places of these among them."""
    index = materials.index[cells]
    laws = ((materials.values[number].anisotropy, number) for number in np.unique(index[index >= 0]))
    return [(law, np.flatnonzero(index == number)) for law, number in laws if law]
