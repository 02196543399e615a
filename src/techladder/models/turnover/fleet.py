"""The fleet as cohorts. A cohort is the units of one technology that were sold in one year."""

from math import gamma
from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.economics.roots import bisect

AGES = 60  # of the cohorts in the start year
_STEEPEST_FALL, _STEEPEST_RISE = -0.16, 20.0  # of past sales against their history, in logarithms a year


class Cohorts(NamedTuple):
    """`past` is (vintage, technology, region): units sold before the start year, oldest first.

    The others are (technology, region, year, vintage), for those vintages and then the study's years.
    """

    past: Floats
    remaining: Floats  # the part of a cohort that is left at the end of the year
    in_use: Floats  # its mean over the year
    scrapped: Floats  # the part that goes in the year


def survival(*, age: Floats, lifetime: Floats, shape: Floats) -> Floats:
    """The part of a cohort left at the end of the year in which it turns `age`. Sales are in mid-year: equation V6."""
    scale = lifetime / np.vectorize(gamma)(1 + 1 / shape)
    return np.where(age < 0, 0.0, np.exp(-((np.maximum(age + 0.5, 0) / scale) ** shape)))


def _tilted(sold: Floats, rate: Floats | float) -> Floats:
    return sold * np.exp(-np.arange(AGES)[:, None, None] * rate)


def fleet_range(sold: Floats, left: Floats) -> tuple[Floats, Floats]:
    """The smallest and largest fleets that can come of `sold`. Both arguments are (age, technology, region)."""
    least, most = ((_tilted(sold, rate) * left).sum(axis=0) for rate in (_STEEPEST_RISE, _STEEPEST_FALL))
    return least, most


def past_sales(sold: Floats, left: Floats, fleet: Floats) -> Floats:
    """`sold`, given the one rate of growth for each technology and region that leaves the observed `fleet`."""

    def leaves_too_many(rate: Floats) -> Flags:
        return (_tilted(sold, rate) * left).sum(axis=0) > fleet

    rate, _ = bisect(leaves_too_many, _STEEPEST_FALL, _STEEPEST_RISE, halvings=60)
    return _tilted(sold, rate)


def sales_by_age(history: Floats, market: Floats) -> Floats:
    """Past shares, as (year, technology, region) up to the start year, in a market of the start year's size."""
    first = np.isnan(history).argmin(axis=0)
    years = np.maximum(len(history) - 1 - np.arange(AGES)[:, None, None], first)
    return np.take_along_axis(history, years, axis=0) * market


def survival_by_age(lifetime: Floats, shape: Floats) -> Floats:
    """As (age, technology, region)."""
    return survival(age=np.arange(AGES, dtype=float)[:, None, None], lifetime=lifetime, shape=shape)


def cohorts_of(by_age: Floats, lifetime: Floats, shape: Floats, years: int) -> Cohorts:
    ages = np.arange(years)[:, None] - np.arange(1 - AGES, years)
    every = np.arange(-1, ages.max() + 1.0)
    left = survival(age=every, lifetime=lifetime[..., None], shape=shape[..., None])
    now, before = (left[..., np.maximum(age, -1) + 1] for age in (ages, ages - 1))
    return Cohorts(by_age[:0:-1], now, (now + before) / 2, before + (ages == 0) - now)


def with_past(cohorts: Cohorts, sales: Floats) -> Floats:
    """Sales as (member, vintage, technology, region)."""
    return np.concatenate([np.broadcast_to(cohorts.past, (len(sales), *cohorts.past.shape)), sales], axis=1)


def summed_over_vintages(weights: Floats, sold: Floats) -> Floats:
    """From (member, vintage, technology, region) to (member, year, technology, region)."""
    by_vintage = np.ascontiguousarray(sold.transpose(2, 3, 1, 0))
    return (np.ascontiguousarray(weights) @ by_vintage).transpose(3, 2, 0, 1)
