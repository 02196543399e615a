"""Estimates of experience curves from costs and cumulative production. Intervals are at 95%."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import fdtri, stdtrit

from techladder.arrays import Floats

NOISE_CORRELATION = 0.19  # of successive shocks to cost, as in Lafond et al. (2018) and Way et al. (2022)
LEAST_IN_PHASE = 3  # points on each side of a break


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Slope:
    """A learning exponent with its standard error, and the degrees of freedom behind that."""

    exponent: float
    error: float
    freedom: int

    def interval(self, level: float = 0.95) -> Estimate:
        half = float(stdtrit(self.freedom, 0.5 + level / 2)) * self.error
        return Estimate(self.exponent, self.exponent - half, self.exponent + half)


class Line(NamedTuple):
    """A fit, with the logarithm of the cost that it gives at each point."""

    slope: Slope
    fitted: Floats


def _least_squares(columns: list[Floats], y: Floats) -> tuple[Floats, Floats, Floats]:
    """Coefficients, their covariance for a unit of residual variance, and the fitted values."""
    design = np.column_stack([np.ones_like(y), *columns])
    inverse = np.linalg.pinv(design)
    return inverse @ y, inverse @ inverse.T, design @ inverse @ y


def fit_levels(*, log_cost: Floats, against: Floats) -> Line:
    """Least squares of the logarithm of cost on that of cumulative production, or on time: equation E2."""
    coefficients, covariance, fitted = _least_squares([against - against.mean()], log_cost)
    freedom = len(log_cost) - 2
    error = np.sqrt(((log_cost - fitted) ** 2).sum() / freedom * covariance[1, 1])
    return Line(Slope(-float(coefficients[1]), float(error), freedom), fitted)


def fit_differences(*, log_cost: Floats, against: Floats) -> Line:
    """Stochastic Wright's law: changes on changes, without an intercept. The line runs through the last cost."""
    x, y = np.diff(against), np.diff(log_cost)
    exponent, variance = wright_estimates(x, y)
    error = np.sqrt(variance * noise_weight(x)) / (x @ x)
    return Line(Slope(float(exponent), float(error), len(x) - 1), log_cost[-1] - exponent * (against - against[-1]))


def wright_estimates(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The exponent and the variance of the noise, from changes in the logarithms along the last axis: equation E3."""
    exponent = -(x * y).sum(axis=-1) / (x * x).sum(axis=-1)
    return exponent, ((y + exponent[..., None] * x) ** 2).sum(axis=-1) / (x.shape[-1] - 1)


def neighbour_weight(correlation: float = NOISE_CORRELATION) -> float:
    """Twice the correlation of successive values of moving-average noise."""
    return 2 * correlation / (1 + correlation**2)


def noise_weight(weights: Floats) -> Floats:
    """The variance of a weighted sum of such noise, for a variance of 1: equation E4."""
    return np.asarray(
        (weights**2).sum(axis=-1) + neighbour_weight() * (weights[..., 1:] * weights[..., :-1]).sum(axis=-1)
    )


def fit_floor(*, cost: Floats, log_cumulative: Floats) -> tuple[Line, Estimate]:
    """The curve that falls towards a floor, by least squares on the logarithm of the whole cost: equation E5.

    The floor's interval holds every floor that an F test does not reject; the others are too skewed for errors.
    """
    from scipy.optimize import least_squares, minimize_scalar

    y, x, freedom = np.log(cost), log_cumulative - log_cumulative.mean(), len(cost) - 3

    def given(floor: float) -> tuple[float, Floats]:
        start = fit_levels(log_cost=np.log(cost - floor), against=x)
        found = least_squares(
            lambda p: np.log(floor + np.exp(p[0] - p[1] * x)) - y, [start.fitted.mean(), start.slope.exponent]
        )
        return 2 * found.cost, found.x

    floors = np.linspace(0, 0.999 * cost.min(), 60)
    squares = np.array([given(floor)[0] for floor in floors])
    near = floors[np.clip(squares.argmin() + np.array([-1, 1]), 0, len(floors) - 1)]
    floor = float(
        minimize_scalar(lambda f: given(f)[0], bounds=near, method="bounded", options={"xatol": 1e-9 * near[1]}).x
    )
    floor = 0.0 if squares[0] <= given(floor)[0] else floor
    least, (level, exponent) = given(floor)
    above = np.exp(level - exponent * x)
    jacobian = np.column_stack([above, -x * above, np.ones_like(x)]) / (floor + above)[:, None]
    error = np.sqrt(least / freedom * (np.linalg.pinv(jacobian)[1] ** 2).sum())
    allowed = [floor, *floors[squares <= least * (1 + fdtri(1, freedom, 0.95) / freedom)]]
    return Line(Slope(float(exponent), float(error), freedom), np.log(floor + above)), Estimate(
        floor, float(min(allowed)), float(max(allowed))
    )


class Phases(NamedTuple):
    first: Slope
    second: Slope
    log_break: Estimate
    fitted: Floats
    is_better: bool  # than one line, by the Bayesian information criterion


def fit_two_phases(*, log_cost: Floats, log_cumulative: Floats) -> Phases:
    """Two lines that meet at a break, which is searched for. Their errors take the break as known. Equation E5."""
    x, count = log_cumulative, len(log_cost)

    def at(knot: float) -> tuple[Floats, Floats, Floats]:
        return _least_squares([np.minimum(x - knot, 0), np.maximum(x - knot, 0)], log_cost)

    inner = x[LEAST_IN_PHASE - 1 : 1 - LEAST_IN_PHASE]
    knots = np.union1d(inner[:: max(len(inner) // 200, 1)], np.linspace(inner[0], inner[-1], 400))
    squares = np.array([((log_cost - at(knot)[2]) ** 2).sum() for knot in knots])
    knot, least, freedom = float(knots[squares.argmin()]), squares.min(), count - 4
    coefficients, covariance, fitted = at(knot)
    first, second = (
        Slope(-float(coefficients[i]), float(np.sqrt(least / freedom * covariance[i, i])), freedom) for i in (1, 2)
    )
    allowed = knots[squares <= least * (1 + fdtri(1, freedom, 0.95) / freedom)]
    single = ((log_cost - fit_levels(log_cost=log_cost, against=x).fitted) ** 2).sum()
    is_better = bool(single > least * count ** (2 / count) + 1e-20)
    return Phases(first, second, Estimate(knot, float(allowed[0]), float(allowed[-1])), fitted, is_better)
