"""Cost forecasts by stochastic Wright's law, after Lafond et al. (2018) and Way et al. (2022)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from techladder.arrays import Floats
from techladder.economics.curve_fitting import neighbour_weight, noise_weight, wright_estimates


class LogForecast(NamedTuple):
    """The change in the logarithm of cost is `change` plus `scale` times Student's t."""

    change: Floats
    scale: Floats
    freedom: int

    def quantile(self, probability: ArrayLike) -> Floats:
        return np.asarray(self.change + self.scale * stdtrit(self.freedom, probability))


def wright_forecast(
    *, past_growth: Floats, past_change: Floats, future_growth: Floats, years: ArrayLike
) -> LogForecast:
    """From past yearly changes in the logarithms of cumulative production and of cost, along the last axis.

    Equation E6.

    `future_growth` is the whole further rise in the first of these, over `years`. The error is that of the
    estimated exponent, together with the shocks to come.
    """
    exponent, variance = wright_estimates(past_growth, past_change)
    pull, years = -future_growth / (past_growth**2).sum(axis=-1), np.asarray(years, float)
    weight = (
        pull**2 * noise_weight(past_growth) + years + neighbour_weight() * (years - 1 + pull * past_growth[..., -1])
    )
    return LogForecast(-exponent * future_growth, np.sqrt(variance * weight), past_growth.shape[-1] - 1)


class Trials(NamedTuple):
    """One entry for each origin and horizon. `change` is what the logarithm of cost really did."""

    horizon: Floats
    change: Floats
    forecast: LogForecast


def rolling_forecasts(*, cost: Floats, cumulative: Floats, window: int, horizon: int) -> Trials:
    """Forecasts from every year that has `window` changes before it, given the production that followed."""
    x, y = np.log(cumulative), np.log(cost)
    origin, ahead = (grid.ravel() for grid in np.meshgrid(np.arange(window, len(x)), np.arange(1, horizon + 1)))
    origin, ahead = origin[origin + ahead < len(x)], ahead[origin + ahead < len(x)]
    growth, change = (sliding_window_view(np.diff(series), window)[origin - window] for series in (x, y))
    forecast = wright_forecast(
        past_growth=growth, past_change=change, future_growth=x[origin + ahead] - x[origin], years=ahead
    )
    return Trials(ahead.astype(float), y[origin + ahead] - y[origin], forecast)
