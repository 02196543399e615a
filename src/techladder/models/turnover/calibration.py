"""Barriers that make competition repeat the last years' changes in shares of sales: equation V9."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from techladder.arrays import Floats
from techladder.errors import Place, input_error
from techladder.models.turnover.reading import Market
from techladder.models.turnover.sales import compete
from techladder.models.turnover.solving import Supply, buyers_of, log_cost, turn_over
from techladder.study.tables.table import Cell


@cache
def settings() -> dict[str, float]:
    return dict(pd.read_csv(Path(__file__).with_name("calibration_settings.csv"), index_col="setting").value)


def _angle(shares: Floats) -> Floats:
    """On this scale, a year's noise is about as large for a tiny share as for a large one."""
    return np.arcsin(np.sqrt(shares.clip(0, 1)))


class _Past:
    """One segment's last yearly changes, each taken as a member, at the costs of each region's last observed year."""

    def __init__(self, market: Market, segment: list[int], costs: Floats) -> None:
        last, count = market.last_observed[segment], int(settings()["years"])
        years = len(market.history) - 1 + last + np.arange(-count, 1)[:, None, None]
        history = np.take_along_axis(np.concatenate([market.history, market.observed])[:, segment], years, axis=0)
        self.seen = ~np.isnan(history[:-1, :1])
        filled = np.where(np.isnan(history), history[-1], history)
        self.before, self.after, self.buyers = filled[:-1], filled[1:], buyers_of(market, segment)
        self.log_cost = log_cost(np.take_along_axis(costs[:, segment], np.minimum(last, len(costs) - 1)[None], axis=0))
        self.sizes = market.first_sales[segment[0]]
        # Only differences count, so the technology that has sold most has no barrier.
        self.fitted = np.arange(len(segment)) != np.nanmean(market.history[:, segment], axis=0).sum(axis=1).argmax()

    def barriers(self, values: Floats) -> Floats:
        found = np.zeros(self.before.shape[1:])
        found[self.fitted] = values.reshape(self.fitted.sum(), -1)
        return found

    def next_shares(self, shares: Floats, barriers: Floats) -> Floats:
        return compete(shares, self.log_cost + barriers, self.buyers)

    def misses(self, barriers: Floats) -> Floats:
        """As (year, fitted technology, region), in standard deviations."""
        modelled, seen = (_angle(shares) for shares in (self.next_shares(self.before, barriers), self.after))
        return ((modelled - seen) * self.seen / settings()["share_error"])[:, self.fitted]

    def fit(self, spread: Floats) -> tuple[Floats, Floats]:
        """One barrier for each technology is fitted to all regions, by their size, and then each region's near it."""
        count, weights = int(self.fitted.sum()), np.sqrt(self.sizes / self.sizes.sum())
        shared = _fit(lambda x: self.misses(self.barriers(x)) * weights, count, 1, settings()["pool_spread"])
        pooled = self.barriers(shared)
        own = _fit(lambda x: self.misses(pooled + self.barriers(x)), count, len(weights), spread[self.fitted].ravel())
        found, known = pooled + self.barriers(own), self.seen.any(axis=(0, 1))
        if known.any():  # The pooled barrier is mostly the largest market's, which is no guide to one without a past.
            found[:, ~known] = np.median(found[:, known], axis=1, keepdims=True)
        return pooled, found

    def trends(self, barriers: Floats) -> Floats:
        """The last share, its mean change, and the model's next, as (3, technology, region)."""
        now = self.after[-1]
        trend = ((self.after - self.before) * self.seen).sum(axis=0) / np.maximum(self.seen.sum(axis=0), 1)
        return np.array([now, trend, self.next_shares(now[None], barriers)[0] - now])


def calibrate(market: Market, supply: Supply, place: Place) -> tuple[list[list[Cell]], pd.DataFrame]:
    catalogue, regions = market.catalogue, market.inputs.regions
    costs = turn_over(market, 1, supply)["ownership_cost"][0]
    pasts = [_Past(market, own, costs) for own in catalogue.segments.values()]
    if not any(past.seen.any() for past in pasts):
        raise input_error(place, "calibration needs shares of sales in some year before the start year. Add them.")
    if not any(past.fitted.any() for past in pasts):
        raise input_error(place, f"with one kind of {catalogue.sector.noun} there is nothing to calibrate.")
    source = f"fitted: to the history up to {market.inputs.years[0] + len(market.observed)}"
    rows: list[list[Cell]] = [["technology", "region", "parameter", "value", "unit", "source"]]
    trends = np.zeros((3, *market.history.shape[1:]))
    for own, past in zip(catalogue.segments.values(), pasts, strict=True):
        pooled = barriers = np.zeros(past.before.shape[1:])
        if past.fitted.any():
            pooled, barriers = (each.round(4) for each in past.fit(market.fixed["barrier_spread"][own]))
        trends[:, own] = past.trends(barriers)
        for index, technology in enumerate(catalogue.technologies[i] for i in own):
            regional = dict(zip(regions, barriers[index].tolist(), strict=True)) if past.fitted[index] else {}
            values = {"": float(pooled[index, 0])} | regional
            rows += [[technology, region, "barrier", value, "1", source] for region, value in values.items()]
    labels = pd.MultiIndex.from_product([regions.names, catalogue.technologies.names], names=["region", "technology"])
    return rows, pd.DataFrame(100 * trends.T.reshape(-1, 3), labels, ["share", "trend", "model"])


def _fit(misses: Callable[[Floats], Floats], count: int, regions: int, spread: Floats | float) -> Floats:
    """Least squares with a prior of zero. Each of several regions depends on its own barriers alone."""

    def residuals(values: Floats) -> Floats:
        return np.concatenate([misses(values).ravel(), values / spread])

    start, largest = np.zeros(count * regions), settings()["largest_barrier"]
    pattern = np.arange(len(residuals(start)))[:, None] % regions == np.arange(len(start)) % regions
    sparsity = pattern if regions > 1 else None
    return np.asarray(least_squares(residuals, start, bounds=(-largest, largest), jac_sparsity=sparsity).x)
