"""A lower bound on the cost of every plan: tighten the range of experience, then branch on chords.

With TC the integral of a learner's curve, and k what a GW costs in its cheapest region, building costs
k_t (TC_t - TC_t-1) and a remainder. Summed over periods that is (k_t - k_t+1) TC_t, which is concave, so chords
lie below it. The remainder (dearer regions, spillover, upkeep) is bounded by the ends of the range.
"""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse

from techladder.arrays import Floats, Indices
from techladder.economics.learning import mean_learning
from techladder.engines.least_cost.learning import before
from techladder.engines.least_cost.program import Matrices, Program
from techladder.engines.least_cost.search import Search
from techladder.engines.least_cost.solver import NoSolution, Solver

_ROUNDS = 3
_SAFETY = 1e-6  # ranges and costs are widened by this part, for the solver's tolerances
_TIGHTENING = 0.5  # of the time


class Proof:
    """`low` and `high` hold the experience, over the start year's, of every plan that could beat the best."""

    def __init__(self, search: Search) -> None:
        self.search, self.model, self.learning = search, search.model, search.model.learning
        self.started, self.options = time.monotonic(), search.model.frame.options
        self.low = self.learning.least / self.learning.initial
        self.high = np.where(np.arange(len(self.low))[:, None] == 0, self.low, np.inf)
        charges = np.minimum.accumulate(self.learning.charges[1:], axis=0) * (self.learning.exponents > 0)
        self.charges = np.pad(charges, ((1, 0), (0, 0)))
        self.concave = self.charges - np.pad(charges, ((0, 1), (0, 0)))

    @property
    def left(self) -> float:
        return self.options.time_limit - (time.monotonic() - self.started)

    @property
    def wanted(self) -> float:
        return self.options.target_gap * abs(self.search.best.cost)

    @property
    def done(self) -> bool:
        return self.left <= 0 or self.search.best.cost - self.search.bound <= self.wanted

    def run(self) -> None:
        for _ in range(_ROUNDS):
            self._tighten()
        knots = [self.learning.levels(self.search.best.values)]
        segments = 2
        while not self.done and np.isfinite(self.high).all():
            knots += [self.low * (self.high / self.low) ** (k / segments) for k in range(1, segments, 2)]
            self._branch(knots)
            segments *= 2

    def _raise_bound(self, bound: float) -> None:
        """A plan outside the ranges costs more than the best, so the bound holds up to that cost."""
        self.search.bound = min(max(self.search.bound, bound), self.search.best.cost)

    def _integral(self, levels: Floats) -> Floats:
        mean = mean_learning(start=1.0, end=levels, learning_exponent=self.learning.exponents)
        return self.learning.initial * (levels - 1) * mean

    def _relaxations(self) -> tuple[Floats, Floats]:
        """Two linear costs that lie below the true one: without the concave part, and with all learning done."""
        learning, low, high = self.learning, self.low, self.high
        cheapest = np.minimum(learning.point(high), learning.point(before(low)))
        dearest, cost = learning.point(before(low)), self.model.priced(cheapest)
        rest = cost.copy()
        # Experience that is not the learner's own building was counted in TC, and is taken off at the dearest cost.
        rest[learning.added[1:, learning.learners]] += (self.charges * (dearest - cheapest))[1:, :, None]
        credit = (self.charges * dearest)[1:]
        rest[learning.experience[1:]] -= credit
        rest[learning.experience[:-1]] += credit
        return rest, cost

    def _secant(self) -> tuple[Floats, float]:
        cost, low = self._relaxations()[0], self.low
        high = np.where(np.isfinite(self.high), self.high, low)
        slope = mean_learning(start=low, end=high, learning_exponent=self.learning.exponents) * np.isfinite(self.high)
        cost[self.learning.experience[1:]] += (self.concave * slope)[1:]
        return cost, float((self.concave * (self._integral(low) - slope * low * self.learning.initial))[1:].sum())

    def _cut_off(self, relaxed: list[tuple[Floats, float]]) -> Matrices:
        """The program, with only the plans whose relaxed costs are below the best plan's true cost."""
        linear, learning, best = self.model.linear, self.learning, self.search.best.cost
        lower, upper = linear.lower.copy(), linear.upper.copy()
        lower[learning.experience], upper[learning.experience] = (x * learning.initial for x in (self.low, self.high))
        most = [best + _SAFETY * abs(best) - constant for _, constant in relaxed]
        return replace(
            linear,
            lower=lower,
            upper=upper,
            matrix=sparse.vstack([linear.matrix, sparse.csr_array([cost for cost, _ in relaxed])], format="csc"),
            row_lower=np.append(linear.row_lower, [-np.inf] * len(most)),
            row_upper=np.append(linear.row_upper, most),
        )

    def _tighten(self) -> None:
        relaxed = [self._secant(), (self._relaxations()[1], 0.0)]
        solver = Solver(self._cut_off(relaxed))
        for cost, constant in relaxed if not self.done else []:
            self._raise_bound(_least(solver, cost) + constant)
        periods, learners = self.low.shape
        # Experience never falls, so the latest ceilings and the earliest floors say most.
        cells = [(t, i, -1.0) for t in range(periods - 1, 0, -1) for i in range(learners)]
        cells += [(t, i, 1.0) for i in range(learners) for t in range(1, periods)]
        for count, (t, i, sign) in enumerate(cells):
            if self.done or self.left < self.options.time_limit * (1 - _TIGHTENING):
                break
            self.search.say(f"proving, range {count + 1} of {len(cells)}")
            cost = np.zeros(len(self.model.linear.cost))
            cost[self.learning.experience[t, i]] = sign
            level = _least(solver, cost) / self.learning.initial[i]
            if sign > 0:
                self.low[t:, i] = np.maximum(self.low[t:, i], level * (1 - _SAFETY))
            else:
                self.high[: t + 1, i] = np.minimum(self.high[: t + 1, i], -level * (1 + _SAFETY))
        self.high = np.maximum(self.high, self.low)

    def _branch(self, inner: list[Floats]) -> None:
        self.search.say(f"proving, on {len(inner) + 1} chords for each curve")
        cost, other = self._relaxations()
        program = Program(replace(self._cut_off([(other, 0.0)]), cost=cost))
        knots = np.sort([self.low, *(np.clip(each, self.low, self.high) for each in inner), self.high], axis=0)
        switches = self._add_chords(program, knots)
        constant = float((self.concave * self._integral(self.low))[1:].sum())
        solver = Solver(program.finish(), switches[switches >= 0])
        seconds = max(self.left, 0.01)
        bound, values = (
            solver.branch(seconds, self.wanted / 4) if (switches >= 0).any() else _as_linear(solver, program)
        )
        if values is not None:
            self.search.offer(values[: len(cost)])
        self._raise_bound(bound + constant)

    def _add_chords(self, program: Program, knots: Floats) -> Indices:
        """The incremental form: a stretch is entered only when the one before it is full."""
        learning, planned = self.learning, (np.arange(len(self.low)) > 0)[:, None]
        filled = program.variables(knots[1:].shape, upper=1.0, where=planned)
        program.charge(filled, self.concave * np.diff(self._integral(knots), axis=0))
        rows = program.rows(self.low.shape, *[self.low * learning.initial] * 2, where=planned)
        program.add(rows, learning.experience)
        program.add(rows, filled, -np.diff(knots, axis=0) * learning.initial)
        # Where one chord is already close enough, a switch would only slow the search.
        chord = self._integral(self.low) + (knots - self.low) * learning.initial * self._slope()
        error = self.concave * (self._integral(knots) - chord).max(axis=0)
        matters = planned & (error > self.wanted / 4 / error.size)
        switches = program.variables(knots[2:].shape, upper=1.0, where=matters)
        for sign, part in ((1.0, filled[:-1]), (-1.0, filled[1:])):
            order = program.rows(switches.shape, 0.0, where=matters)
            program.add(order, part, sign)
            program.add(order, switches, -sign)
        order = program.rows(switches.shape, 0.0, where=planned & ~matters)
        program.add(order, filled[:-1])
        program.add(order, filled[1:], -1.0)
        return switches

    def _slope(self) -> Floats:
        return mean_learning(start=self.low, end=self.high, learning_exponent=self.learning.exponents)


def _least(solver: Solver, cost: Floats) -> float:
    """Where the solver fails, nothing has been proved."""
    try:
        return float(cost @ solver.solve(cost).values)
    except NoSolution:
        return -np.inf


def _as_linear(solver: Solver, program: Program) -> tuple[float, None]:
    return _least(solver, program.finish().cost), None
