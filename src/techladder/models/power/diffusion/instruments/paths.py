"""The lowest smooth path of a price that meets its limits, by a rough linear model that each run corrects.

A level is a price on a scale from 0 to 1, its ceiling. The model decides only the shape of a path and how soon it
is found: whether a limit is met is read from the runs.
"""

from functools import cached_property

import numpy as np

from techladder.arrays import Flags, Floats

SETTLED = 0.003  # of a limit
_STIFFNESS = 4.0  # years squared: the weight of a change of level against the level itself
_ENTRY = 0.1  # the cost of a first small level, so that one that is not needed is exactly zero
_STEPS = (0.005, 0.3)  # the range of the longest step that a level may take
_NEAR = 1e-5


class Shape:
    """`effects` and `recent` are (limit, level). A limit out of reach takes its recent levels to the ceiling.

    It raises earlier ones only in proportion to their effect, or net zero in 2050 would put today's price there too.
    """

    def __init__(self, effects: Floats, recent: Flags) -> None:
        both = np.stack([effects, effects * recent])
        self.effects = both / np.maximum(both.sum(axis=-1, keepdims=True), 1e-30)
        weakest = np.where(both[1] > 0, effects, np.inf).min(axis=1, keepdims=True, initial=np.inf)
        self.most = (self.effects * np.minimum(effects / weakest, 1)).sum(axis=-1)

    @cached_property
    def _whitening(self) -> Floats:
        same = np.eye(self.effects.shape[-1])
        change = np.diff(same, axis=0)
        return np.linalg.inv(np.linalg.cholesky(same + _STIFFNESS * change.T @ change)).T

    def least(self, needed: Floats) -> Floats:
        """The least levels with `effects @ levels >= needed`. Those that bear on a need of 1 or more are 1.

        Equation 27.

        This is least-distance programming (Lawson and Hanson 1974, chapter 23).
        """
        from scipy.optimize import nnls  # slow to import, and few runs have a goal

        if not (needed > 0).any():
            return np.zeros(self.effects.shape[-1])
        beyond, same = needed > 1 - _NEAR, np.eye(self.effects.shape[-1])
        binds = (needed > 0) & ~beyond
        rows = np.concatenate([self.effects[binds], same, -same])
        bounds = np.concatenate([needed[binds], self.effects[beyond].any(axis=0), np.full(len(same), -1 - _NEAR / 2)])
        system = np.vstack([(rows @ self._whitening).T, bounds + _ENTRY * rows.sum(axis=1)])
        last = np.eye(len(system))[-1]
        left = system @ nnls(system, last, maxiter=50 * len(rows))[0] - last
        levels = self._whitening @ (-left[:-1] / left[-1]) - _ENTRY
        return np.select([levels < _NEAR, levels > 1 - _NEAR], [0.0, 1.0], levels)


class Path:
    """One member's search for one price. `lack` is what is missing of each limit, on a scale that suits the model."""

    def __init__(self, shape: Shape, lack: Floats, lack_at_ceiling: Floats) -> None:
        self.shape, self.levels = shape, np.zeros(shape.effects.shape[-1])
        gain = lack - lack_at_ceiling
        self.responds = (gain > SETTLED / 10) & shape.effects[0].any(axis=1)
        self._gain, self._stride = np.where(self.responds, gain, 1.0), 1.0
        self._effect = self._needed = np.zeros((2, len(lack)))
        self._before, self._radius = (self._effect[0], lack), np.full(len(lack), _STEPS[1])

    @property
    def at_ceiling(self) -> Flags:
        return (self._effect > self.shape.most - _NEAR).all(axis=0)

    @property
    def _binds(self) -> Flags:
        return (self._needed > 0) & (self._effect < self._needed + _NEAR)

    def errors(self, gap: Floats) -> Floats:
        """Gaps that a change of price should close: limits that are missed, or that set the price and are passed."""
        return np.where(gap > 0, ~self.at_ceiling, self._binds.any(axis=0)) * self.responds * gap

    def step(self, lack: Floats, held: Flags) -> None:
        """All years are raised up to their most, and only then the last few alone. They fall in the other order.

        Limits that are `held` keep the price that they set, though they are passed.
        """
        self._stride, (effect, earlier) = self._secant(lack), self._before
        # As in a bisection, a step back is at most half the step that went too far.
        halved = np.maximum(np.abs(self._effect[0] - effect) / 2, _STEPS[0])
        self._radius = np.where(lack * earlier < 0, halved, np.minimum(1.5 * self._radius, _STEPS[1]))
        self._before, most = (self._effect[0], lack), self.shape.most[0]
        lack, binds = np.where(held, 0.0, lack), self._binds.any(axis=0)
        step = self._stride * lack / self._gain
        spread, late = self._effect + np.clip(step, np.where(binds, -self._radius, -1.0), self._radius)
        urgent = np.where(lack > 0, self._effect[0] > most - _NEAR, self._binds[1] & (most < 1 - _NEAR))
        self._needed = np.stack([np.where(urgent, most, np.minimum(spread, most)), urgent * late]) * self.responds
        self.levels = self.shape.least(self._needed)
        self._effect = self.shape.effects @ self.levels

    def _secant(self, lack: Floats) -> float:
        """The change that the model foresaw over the change that came."""
        matters, (effect, earlier) = self.errors(lack) != 0, self._before
        foreseen, came = (self._gain * (self._effect[0] - effect))[matters], (earlier - lack)[matters]
        if foreseen @ foreseen < 1e-12:
            return self._stride
        return float(np.clip(foreseen @ foreseen / max(foreseen @ came, 1e-30), self._stride / 4, self._stride * 2))
