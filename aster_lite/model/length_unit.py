"""The unit of length that densities and moduli tell: the metre with kilograms, or the millimetre with tonnes.

In other units nothing is known. Each function gives the number of units of length in a metre, or None.
"""

import numpy as np

from aster_lite.model.model import Structure

GRAVITY = 9.81  # m/s2
DENSITIES = {1.0: (300.0, 2e4), 1e3: (3e-10, 2e-8)}  # of liquids and solids, for each number of units in a metre
BAR_SPEEDS = 500.0, 2e4  # m/s: sqrt(E / rho), from a soft plastic to a ceramic


def metre_of(density: float) -> float | None:
    return next((metre for metre, (low, high) in DENSITIES.items() if low < density < high), None)


def metre_of_structure(structure: Structure) -> float | None:
    """A density counts only if its modulus agrees, since a tiny one often stands for no mass."""
    cells = structure.model.cells()
    densities, moduli = (structure.materials.gather(cells, name) for name in ("density", "young_modulus"))
    materials = np.unique(np.column_stack([densities, moduli])[(densities > 0) & (moduli > 0)], axis=0)
    found = {
        metre
        for density, modulus in materials
        if (metre := metre_of(density)) and BAR_SPEEDS[0] < np.sqrt(modulus / density) / metre < BAR_SPEEDS[1]
    }
    return found.pop() if len(found) == 1 else None
