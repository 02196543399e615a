import _thread
import signal
import threading

import numpy as np
import pytest
from scipy import sparse

from techladder.errors import InputError
from techladder.models.power.least_cost.program import Matrices
from techladder.models.power.least_cost.solver import NoSolution, Solver


def packing(size=6000):
    """A linear program that takes minutes."""
    random = np.random.default_rng(0)
    cells = random.integers(0, size, (2, 30 * size))
    matrix = sparse.csc_array((random.random(30 * size), cells), shape=(size, size))
    zeros = np.zeros(size)
    return Matrices(-random.random(size), zeros, zeros + 9, matrix, zeros - np.inf, zeros + 1)


@pytest.mark.parametrize("whole", [None, np.arange(50)])
def test_ctrl_c_stops_highs_itself(whole):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background ignores it
    program = packing()
    solver = Solver(program, whole)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve(program.cost) if whole is None else solver.branch(1e6, 0.0)
    assert solver.highs.getModelStatus().name != "kOptimal"


def test_a_linear_program_keeps_to_its_time_limit():
    program = packing()
    with pytest.raises(NoSolution, match="kTimeLimit"):
        Solver(program).solve(program.cost, 0.01)


def test_an_option_that_highs_rejects_is_named(monkeypatch):
    monkeypatch.setattr("techladder.models.power.least_cost.solver._BOUND_FIRST", {"no_such_option": False})
    with pytest.raises(InputError, match=r"highspy [\d.]+: this solver rejects the option no_such_option"):
        Solver(packing(5), np.arange(2)).branch(1.0, 0.0)


def test_a_change_that_highs_rejects_is_not_passed_over():
    solver = Solver(packing(5))
    with pytest.raises(NoSolution, match="kModelError"):
        solver.limit(np.array([99]), np.ones(1))
