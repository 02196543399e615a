"""The search for the cheapest package, by SciPy's differential evolution (Storn and Price 1997).

A *position* has a number from 0 to 1 for each lever, and a *package* the values that those stand for.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from techladder.analysis.appraisal.batches import Measured
from techladder.analysis.asking import Goal
from techladder.analysis.packages.choices import Choice
from techladder.arrays import Floats, Indices

Package = tuple[float, ...]
Miss = Callable[[Floats], Floats]  # by how much each position misses the targets; at most zero if it meets them
_BOUNDS = (-0.08, 1.04)
_SPREAD_PER_LEVER = 64  # positions that are tried first
_FRONTIER_LEVELS = 7
_SETTLED = 0.001  # of the extra cost: the spread within a population at which it stops
_INFEASIBLE = 1e12  # dearer than any package, in billion USD
_FAILED = 1e3  # the miss of a run that cannot meet demand
_STAND_INS, _CYCLES, _CORRECTIONS = 5, 2, 6


class Effort(NamedTuple):
    population: int
    generations: int


_FRONTIER, _MAIN, _SHIFTED, _UNCERTAIN = Effort(32, 4), Effort(64, 40), Effort(32, 10), Effort(32, 12)


class Tried(NamedTuple):
    position: Floats
    cost: float  # above the baseline's; NaN if it failed
    outcomes: Floats  # one for each target


@dataclass
class Search:
    """`central` runs packages. `in_futures` runs each in the future with the number that is given beside it."""

    choices: Sequence[Choice]
    goals: Sequence[Goal]
    central: Callable[[Floats], tuple[Floats, Floats]]  # gives extra costs and outcomes
    in_futures: Callable[[Floats, Indices], Measured]
    scales: Floats  # of each target's outcome, so that their misses compare
    seed: int
    advance: Callable[[float], None]  # is given the part of the search that is done
    tried: dict[Package, Tried] = field(default_factory=dict)
    runs: int = 0

    def packages(self, positions: Floats) -> Floats:
        return np.column_stack([choice.value_at(own) for choice, own in zip(self.choices, positions.T, strict=True)])

    def _central(self, positions: Floats) -> tuple[Floats, Floats]:
        """No package runs twice."""
        packages = list(map(tuple, self.packages(positions).tolist()))
        new = {package: at for package, at in zip(packages, positions, strict=True) if package not in self.tried}
        if new:
            self.runs += len(new)
            for (package, at), cost, outcomes in zip(new.items(), *self.central(np.array(list(new))), strict=True):
                self.tried[package] = Tried(at.copy(), cost, outcomes)
        found = [self.tried[package] for package in packages]
        return np.array([each.cost for each in found]), np.array([each.outcomes for each in found])

    def misses(self, outcomes: Floats, first_level: float | None = None) -> Floats:
        """The worst among the targets, of which the first may be moved to another level."""
        levels, signs = np.array([(goal.level, goal.sign) for goal in self.goals]).T
        levels[0] = levels[0] if first_level is None else first_level
        return np.nan_to_num((signs * (levels - outcomes) / self.scales).max(axis=-1), nan=_FAILED)

    def central_miss(self, first_level: float | None = None, margin: float = 0.0) -> Miss:
        return lambda positions: self.misses(self._central(positions)[1], first_level) + margin

    def future_misses(self, positions: Floats, futures: Indices) -> Floats:
        """As (position, future)."""
        packages = self.packages(positions).repeat(len(futures), axis=0)
        self.runs += len(packages)
        return self.misses(self.in_futures(packages, np.tile(futures, len(positions))).values).reshape(
            len(positions), -1
        )

    def _energy(self, positions: Floats, miss: Miss) -> Floats:
        """Any package that meets the targets beats all that do not, and of those the nearest wins (Deb 2000)."""
        cost, missed = self._central(positions)[0], miss(positions)
        return np.where(
            np.isnan(cost), _INFEASIBLE * (1 + _FAILED), np.where(missed > 0, _INFEASIBLE * (1 + missed), cost)
        )

    def _best(self, miss: Miss, count: int, among: Floats | None = None) -> Floats:
        positions = np.array([each.position for each in self.tried.values()]) if among is None else among
        return positions[np.argsort(self._energy(positions, miss), kind="stable")[:count]]

    def _evolve(self, miss: Miss, effort: Effort, ranking: Miss, share: tuple[float, float]) -> Floats:
        """It starts from the best by `ranking` that have been tried. `share` is its stretch of the progress."""
        size = effort.population * -(-len(self.choices) // 4)
        first, generation = self._best(ranking, size), iter(np.linspace(*share, effort.generations + 1))
        if len(first) < size:  # so few packages exist, as with one year, that all have been tried
            return self._best(miss, 1, first)[0]

        def energy(columns: Floats) -> Floats:
            self.advance(float(next(generation, share[1])))
            return self._energy(columns.T, miss)

        found = optimize.differential_evolution(
            energy,
            [_BOUNDS] * len(self.choices),
            init=first,
            strategy="randtobest1bin",
            recombination=0.9,
            maxiter=effort.generations,
            tol=_SETTLED,
            seed=self.seed % 2**32,
            **{"vectorized": True, "updating": "deferred", "polish": False},
        )
        return np.asarray(found.x)

    def explore(self, share: float) -> None:
        """Tries packages all over the ranges, and then the cheapest for several levels of the first target."""
        count = len(self.choices)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the count need be no power of two
            spread = stats.qmc.Sobol(count, seed=self.seed).random(_SPREAD_PER_LEVER * max(count, 2))
        weakest = np.array([1.0 * choice.is_date for choice in self.choices])
        # Each lever alone too, since a mixture at random seldom leaves any out.
        alone = [np.where(own, level, weakest) for own in np.eye(count) for level in np.linspace(0, 1, 16)]
        outcomes = self._central(np.vstack([weakest, 1 - weakest, *alone, _BOUNDS[0] + np.ptp(_BOUNDS) * spread]))[1][
            :, 0
        ]
        if np.isnan(outcomes).all():
            return
        sign, cheapest = self.goals[0].sign, self._best(lambda positions: np.zeros(len(positions)), 1)
        levels = np.linspace(self._central(cheapest)[1][0, 0], sign * np.nanmax(sign * outcomes), _FRONTIER_LEVELS + 1)
        for at, level in enumerate(levels[:-1]):
            miss = self.central_miss(level)
            self._evolve(miss, _FRONTIER, miss, (share * at / _FRONTIER_LEVELS, share * (at + 1) / _FRONTIER_LEVELS))

    def cheapest(self, share: tuple[float, float]) -> Floats | None:
        """The position that meets the targets in the central run; None if none is found."""
        miss = self.central_miss()
        self._evolve(miss, _MAIN, miss, share)
        best = self._best(miss, 1)[0]
        return self._tidied(best, miss) if miss(best[None])[0] <= 0 else None

    def nearest(self) -> Floats:
        return self._best(self.central_miss(margin=_FAILED), 1)[0]

    def surely_cheapest(self, futures: int, needed: int, share: tuple[float, float]) -> Floats | None:
        """The position that meets the targets in `needed` of the `futures`.

        All futures are too many to run for each package. So a few that lie near the deciding one stand in for them,
        and all are run only to choose those and correct them, after Du and Chen (2004).
        """
        known: dict[Package, tuple[Floats, Floats]] = {}

        def in_all(position: Floats) -> Floats:
            if (package := tuple(self.packages(position[None])[0])) not in known:
                known[package] = position, self.future_misses(position[None], np.arange(futures))[0]
            return known[package][1]

        def deciding(positions: Floats) -> Floats:
            return np.array([np.sort(in_all(position))[needed - 1] for position in positions])

        def shifted(position: Floats) -> Miss:
            """The central run, with the margin that it needs at this position."""
            return self.central_miss(margin=float((deciding(position[None]) - self.central_miss()(position[None]))[0]))

        stages = np.linspace(*share, _CYCLES + 3)
        guess = shifted(self._best(self.central_miss(), 1)[0])
        best = self._evolve(guess, _SHIFTED, guess, (stages[0], stages[1]))
        for cycle in range(_CYCLES):
            lowest = int(np.clip(needed - 1 - _STAND_INS // 2, 0, max(futures - _STAND_INS, 0)))
            stand_ins = _StandIns(self, np.argsort(in_all(best), kind="stable")[lowest : lowest + _STAND_INS])
            stand_ins.match(best, deciding(best[None])[0])
            best = self._evolve(stand_ins, _UNCERTAIN, shifted(best), (stages[cycle + 1], stages[cycle + 2]))
        for attempt in range(_CORRECTIONS):
            self.advance(float(np.interp(attempt, [0, _CORRECTIONS], stages[-2:])))
            stand_ins.match(best, deciding(best[None])[0])
            # After a miss it steps back further each time, so as not to end on the wrong side.
            stand_ins.shift += attempt * max(deciding(best[None])[0], 0.0)
            best = self._best(stand_ins, 1, stand_ins.positions)[0]
        best = self._best(deciding, 1, np.array([best, *(position for position, _ in known.values())]))[0]
        if deciding(best[None])[0] > 0:
            best = self._best(deciding, 1, np.array([best, *self._best(self.central_miss(margin=_FAILED), 3)]))[0]
        return self._tidied(best, deciding) if deciding(best[None])[0] <= 0 else None

    def _tidied(self, position: Floats, miss: Miss) -> Floats:
        """A lever that does nothing goes to its lowest value, and does not stay wherever the search left it."""
        cost = self._central(position[None])[0][0]
        for at in (at for at, choice in enumerate(self.choices) if not choice.is_date):
            without = np.where(np.arange(len(position)) == at, 0.0, position)
            if self._central(without[None])[0][0] <= cost + _SETTLED * abs(cost) and miss(without[None])[0] <= 0:
                position = without
        return position


class _StandIns:
    """The mean miss in a few futures, shifted to equal that of the deciding future at one position."""

    def __init__(self, search: Search, futures: Indices) -> None:
        self.search, self.futures, self.shift = search, futures, 0.0
        self._known: dict[Package, tuple[Floats, float]] = {}

    @property
    def positions(self) -> Floats:
        return np.array([position for position, _ in self._known.values()])

    def match(self, position: Floats, miss: float) -> None:
        self.shift += miss - self(position[None])[0]

    def __call__(self, positions: Floats) -> Floats:
        packages = list(map(tuple, self.search.packages(positions).tolist()))
        new = {
            package: at.copy() for package, at in zip(packages, positions, strict=True) if package not in self._known
        }
        if new:
            means = self.search.future_misses(np.array(list(new.values())), self.futures).mean(axis=1)
            self._known |= {package: (at, mean) for (package, at), mean in zip(new.items(), means, strict=True)}
        return np.array([self._known[package][1] for package in packages]) + self.shift
