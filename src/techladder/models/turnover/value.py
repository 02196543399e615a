"""What the units bought during a run are still worth, so that an appraisal can credit it at the end."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.turnover.fleet import AGES, summed_over_vintages, survival

_OLDEST = 2 * AGES  # by which nothing is left of the longest lifetime


def worth_by_vintage(lifetime: Floats, shape: Floats, rate: float, years: int) -> Floats:
    """The part of a price that pays for use after the end of the year: equation V13.

    As (technology, region, year, vintage). The start year's sales are no cost of a run, so they have none.
    """
    ages = np.arange(_OLDEST + years, dtype=float)
    now, before = (survival(age=age, lifetime=lifetime[..., None], shape=shape[..., None]) for age in (ages, ages - 1))
    use = (now + before) / 2 * (1 + rate) ** -ages
    from_age = np.cumsum(use[..., ::-1], axis=-1)[..., ::-1]
    left = from_age[..., 1:] / from_age[..., :1] * (1 + rate) ** (ages[:-1] + 0.5)
    age = np.arange(years)[:, None] - np.arange(years)
    return np.ascontiguousarray(left[..., np.maximum(age, 0)] * ((age >= 0) & (np.arange(years) > 0)))


def fleet_value(worth: Floats, investment: Floats, kept: Floats | float = 1.0) -> Floats:
    """As (member, year, technology, region). `kept` is the part that early scrapping has spared since the start."""
    return summed_over_vintages(worth, investment / kept) * kept
