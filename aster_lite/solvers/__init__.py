"""One interface over the linear and eigenvalue solvers.

Matrices are SciPy sparse arrays from which constraints are already eliminated.
"""

from .eigen.quadratic import complex_modes
from .eigen.spectrum import Band, Everything, Largest, NearEach, Nearest, Selection, Smallest, Spectrum
from .eigen.symmetric import count_below, real_modes
from .linear.direct import Factorization, SingularMatrixError, factorize
from .linear.laplace import PotentialSolver, potential_solver
from .matrices import product, quadratic_forms

__all__ = [
    "Band",
    "Everything",
    "Factorization",
    "Largest",
    "NearEach",
    "Nearest",
    "PotentialSolver",
    "Selection",
    "SingularMatrixError",
    "Smallest",
    "Spectrum",
    "complex_modes",
    "count_below",
    "factorize",
    "potential_solver",
    "product",
    "quadratic_forms",
    "real_modes",
]
