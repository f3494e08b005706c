"""ARPACK and SLEPc on rslab's factors: ``python other_eigensolvers.py COUNT``, beside ``k.npz`` and ``m.npz``.

For each, it prints the seconds of the search, the vectors solved for, and the highest eigenvalue.
"""

import sys
import time

import numpy as np
import rslab
import scipy.sparse as sp
from petsc4py import PETSc
from scipy.sparse.linalg import LinearOperator, eigsh
from slepc4py import SLEPc

TOLERANCE = 1e-8


class Inverse:
    """K^-1, also as a preconditioner of PETSc."""

    def __init__(self, stiffness):
        self.factors, self.solves = rslab.ldlt(stiffness, threads=0), 0

    def solve(self, load):
        self.solves += 1
        return self.factors.solve(np.array(load))

    def apply(self, preconditioner, load, solution):
        solution.array[:] = self.solve(load.array_r)


def arpack(stiffness, mass, inverse, count):
    operator = LinearOperator(mass.shape, inverse.solve, dtype=float)
    return eigsh(stiffness, count, mass, sigma=0.0, OPinv=operator, tol=TOLERANCE)[0]


def slepc(stiffness, mass, inverse, count):
    solver = SLEPc.EPS().create()
    solver.setOperators(*(PETSc.Mat().createAIJ(a.shape, csr=(a.indptr, a.indices, a.data)) for a in (stiffness, mass)))
    solver.setProblemType(SLEPc.EPS.ProblemType.GHEP)
    solver.setTarget(0.0)
    solver.setWhichEigenpairs(SLEPc.EPS.Which.TARGET_MAGNITUDE)
    solver.setDimensions(count)
    solver.setTolerances(TOLERANCE)
    solver.getST().setType("sinvert")
    linear = solver.getST().getKSP()
    linear.setType("preonly")
    linear.getPC().setType("python")
    linear.getPC().setPythonContext(inverse)
    solver.solve()
    return [solver.getEigenvalue(mode).real for mode in range(count)]


if __name__ == "__main__":
    k, m = (sp.csr_matrix(sp.load_npz(name)) for name in ("k.npz", "m.npz"))
    factors = Inverse(k)
    for method in (arpack, slepc):
        factors.solves, start = 0, time.perf_counter()
        highest = max(method(k, m, factors, int(sys.argv[1])))
        print(f"{method.__name__}: {time.perf_counter() - start:.2f} s, {factors.solves} vectors, {highest:.9g}")
