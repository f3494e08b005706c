"""Multigrid against a closed form and against the direct solver."""

import numpy as np
import pytest
import scipy.sparse as sp
from helpers.lattices import beam, brick_laplacian, grid

from aster_lite.solvers import SingularMatrixError, factorize, potential_solver
from aster_lite.solvers.linear.laplace import DirectSolver, MultigridSolver
from aster_lite.solvers.linear.multigrid import Multigrid


@pytest.mark.parametrize("kind", [DirectSolver, MultigridSolver])
@pytest.mark.parametrize("steps", [(1, 1, 1), (1, 1, 0.01), (1, 0.02, 0.02)])
def test_all_three_answers_match_a_factorisation(kind, steps):
    matrix = 1e-3 * brick_laplacian((8, 13, 12), steps)
    size = matrix.shape[0]
    rows = np.arange(size - 156, size)[::-1]
    loads = (np.random.default_rng(0).standard_normal((156, 5)) + 1) * [1, 1e-30, 0, 1e25, 1]
    full = np.zeros((size, 5))
    full[rows] = loads
    truth = factorize(matrix).solve(full)
    solver = kind(matrix)
    assert (abs(solver.solve(full) - truth) <= 1e-10 * abs(truth).max(axis=0)).all()
    assert (abs(solver.solve_on(rows, loads) - truth[rows]) <= 1e-10 * abs(truth).max(axis=0)).all()
    assert solver.solve(full[:, 0]) == pytest.approx(truth[:, 0], rel=1e-8)
    energy = full.T @ truth
    sizes = np.sqrt(np.outer(energy.diagonal(), energy.diagonal()))
    assert (abs(solver.energy(rows, loads) - energy) <= 1e-8 * sizes).all()
    assert solver.energy(rows, loads[:, :0]).shape == (0, 0)
    assert ("multigrid" in solver.name) == (kind is MultigridSolver)


def test_a_piston_carries_the_whole_column_of_a_bulky_mesh():
    solver = potential_solver(brick_laplacian((27, 27, 27), (3 / 26, 2 / 26, 2 / 26)))
    weights = np.array([0.5, *np.ones(25), 0.5]) * 2 / 26
    energy = solver.energy(np.arange(25 * 729, 26 * 729), np.outer(weights, weights).reshape(-1, 1))
    assert energy[0, 0] == pytest.approx(3 * 2 * 2, rel=1e-8)
    assert "multigrid" in solver.name


def test_repeated_calls_start_from_earlier_solutions_and_end_in_a_factorisation(monkeypatch):
    matrix = brick_laplacian((8, 13, 12), (1, 1, 1))
    random, iterations, iterate = np.random.default_rng(0), [], Multigrid.solve

    def counted(*arguments):
        solution, count = iterate(*arguments)
        iterations.append(count)
        return solution, count

    monkeypatch.setattr(Multigrid, "solve", counted)
    solver, exact = MultigridSolver(matrix, repeated=True, budget=230), factorize(matrix).solve
    loads = random.standard_normal((matrix.shape[0], 4))
    for each in loads, loads @ random.standard_normal((4, 4)):
        assert solver.solve(each) == pytest.approx(exact(each), abs=1e-9)
    assert iterations[0] > 10 and iterations[1] <= 3
    for each in random.standard_normal((6, *loads.shape)):
        assert solver.solve(each) == pytest.approx(exact(each), abs=1e-9)
    assert not solver.iterates


def test_a_plane_mesh_is_factorised():
    assert "multigrid" not in potential_solver(grid(130, 130)).name


def test_a_stall_falls_back_on_the_direct_solver():
    solver = MultigridSolver(beam(512)[0])
    assert solver.energy(np.array([1022]), np.ones((1, 1)))[0, 0] == pytest.approx(1 / 3, rel=1e-8)
    assert "multigrid" not in solver.name


@pytest.mark.parametrize("weight", [1, 0.1, 0.7, 1.3])
def test_a_region_with_no_fixed_pressure_gives_no_number(weight):
    matrix = sp.block_diag([grid(8, 8, 8), weight * grid(9, 9, 9, free=True)], format="csr")
    with pytest.raises(SingularMatrixError):
        MultigridSolver(matrix).energy(np.array([1000, 1001]), np.array([[1.0], [-1.0]]))
