"""HiGHS, kept alive between solves so that each starts from the one before."""

import threading
from typing import Any, NamedTuple

import highspy
import numpy as np

from techladder import progress
from techladder.arrays import Floats, Indices
from techladder.errors import input_error
from techladder.models.power.least_cost.pool import Pool
from techladder.models.power.least_cost.program import Matrices

_STATUS = highspy.HighsModelStatus
_PRIMAL, _DUAL = 4, 1
_WITHIN = 1e-6
_GLANCE, _GRACE = 0.2, 1.5  # seconds between looks for an interruption, and for HiGHS to stop after one
_BRIEF = 10_000  # entries; so small a linear program is solved within a glance, and needs no thread to watch it
# A good plan is known already, so no time goes into looking for one.
_BOUND_FIRST = {
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
    **{"mip_heuristic_effort": 0.0, "mip_pscost_minreliable": 0, "mip_rel_gap": 1e-7},
}


class Vertex(NamedTuple):
    values: Floats
    duals: Floats  # the rise in cost for each unit that a row's bound rises
    least: float  # no solution costs less


class NoSolution(RuntimeError):
    """The solver ended without an optimum, from a cold start too."""

    def __init__(self, status: Any) -> None:
        super().__init__(f"HiGHS ended with the status {status.name}")
        self.infeasible = status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
        self.unbounded = status in (_STATUS.kUnbounded, _STATUS.kUnboundedOrInfeasible)


def _require_accepted(status: Any) -> None:
    """HiGHS raises nothing when it rejects a change, and would go on to solve the program as it was."""
    if status == highspy.HighsStatus.kError:
        raise NoSolution(_STATUS.kModelError)


class Solver:
    def __init__(self, program: Matrices, whole: Indices | None = None) -> None:
        """The variables `whole` take whole numbers."""
        self.highs: Any = highspy.Highs()
        self._set("output_flag", False)
        self.solves = 0
        matrix, kinds = program.matrix, np.zeros(len(program.cost), np.int32)
        kinds[[] if whole is None else whole] = 1
        status = self.highs.passModel(
            *(matrix.shape[1], matrix.shape[0], matrix.nnz, 1, 1, 0.0),  # by columns, minimised, no offset
            *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, kinds),
        )
        _require_accepted(status)
        self.pool = None if program.mixtures is None else Pool(self.highs, program.mixtures, len(program.cost))

    def solve(self, cost: Floats, seconds: float = np.inf, within: float = _WITHIN) -> Vertex:
        """Mixtures take in points until all others could lower the cost by only the part `within`."""
        # Its clock runs on between solves.
        self._set("time_limit", self.highs.getRunTime() + max(seconds, 0.0))
        try:
            found = self._priced(cost, within)
        except NoSolution as failure:
            if self.pool is None or not failure.infeasible:
                raise
            self._find_points(self.pool, len(cost))
            found = self._priced(cost, within)
        if self.pool is not None:
            self.pool.thin(np.array(self.highs.getSolution().col_dual))
        return found

    def limit(self, variables: Indices, most: Floats) -> None:
        count = len(variables)
        _require_accepted(self.highs.changeColsBounds(count, variables.astype(np.int32), np.zeros(count), most))

    def _set(self, name: str, value: object) -> None:
        if self.highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            message = f"this solver rejects the option {name}={value}. Run pip install --upgrade highspy."
            raise input_error(f"highspy {self.highs.version()}", message)

    def _find_points(self, pool: Pool, width: int) -> None:
        """A program may be infeasible only for want of points, so look for those that make it least so."""
        slack = pool.loosen()
        try:
            self._priced(np.zeros(width), 0.0)
            missed = self.highs.getInfo().objective_function_value
        finally:
            pool.tighten(slack)
        if missed > _WITHIN:
            raise NoSolution(_STATUS.kInfeasible)

    def _priced(self, cost: Floats, within: float) -> Vertex:
        _require_accepted(self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))
        while True:
            self._optimise()
            found, least = self.highs.getSolution(), self.highs.getInfo().objective_function_value
            duals = np.array(found.row_dual)
            if (gain := 0.0 if self.pool is None else self.pool.extend(duals, within * abs(least))) is not None:
                values = np.array(found.col_value)[: len(cost)]
                return Vertex(values, duals, float(cost @ values) - gain)

    def _optimise(self) -> None:
        """After a change of costs, or with more columns, the last vertex is still feasible: that suits the primal."""
        status = self._run(_PRIMAL if self.solves else _DUAL)
        for presolve in ("on", "off"):
            if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit) and not (
                self.pool and status == _STATUS.kInfeasible
            ):
                self.highs.clearSolver()
                self._set("presolve", presolve)
                status = self._run(_DUAL)
        if status != _STATUS.kOptimal:
            raise NoSolution(status)
        self.solves += 1

    def _run(self, method: int) -> Any:
        self._set("simplex_strategy", method)
        if self.highs.getNumNz() > _BRIEF:
            return self._watched_run()
        self.highs.run()
        return self.highs.getModelStatus()

    def _watched_run(self) -> Any:
        """Python sees Ctrl-C only between its own steps, so HiGHS works in another thread while this one waits."""
        highs, done, failures = self.highs, threading.Event(), list[Exception]()

        def work() -> None:
            try:
                highs.run()
            except Exception as failure:
                failures.append(failure)
            finally:
                done.set()

        try:
            threading.Thread(target=work, daemon=True).start()
            while not done.wait(_GLANCE):
                progress.report(0, 1)
        except BaseException:
            self._set("time_limit", 0.0)
            done.wait(_GRACE)
            raise
        if failures:
            raise failures[0]
        return highs.getModelStatus()

    def branch(self, seconds: float, goal: float) -> tuple[float, Floats | None]:
        """A lower bound on the mixed-integer optimum, up to `goal`, and the best point below that, if one was found."""
        for name, value in (_BOUND_FIRST | {"time_limit": float(seconds), "objective_bound": float(goal)}).items():
            self._set(name, value)
        status, found = self._watched_run(), self.highs.getSolution()
        if status == _STATUS.kInfeasible:  # nothing is below the goal
            return goal, None
        if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
            return -np.inf, None
        return min(self.highs.getInfo().mip_dual_bound, goal), np.array(found.col_value) if found.value_valid else None
