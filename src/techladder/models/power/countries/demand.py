"""The demand that a study of countries assumes."""

import numpy as np

from techladder.arrays import Floats
from techladder.generation.table import RECENT_YEARS

SOURCE = "assumed: recent growth, slowing"
LAST_YEAR = 2070
# Assumed: the last ten years' growth, within these bounds, which halves in this many years.
_GROWTH_BOUNDS, _GROWTH_HALF_LIFE = (0.005, 0.06), 25


def recent_growth(totals: Floats) -> Floats:
    """Of the logarithm, from observed demand as (year, region)."""
    changes = np.diff(np.log(np.where(totals > 0, totals, np.nan)[-RECENT_YEARS:]), axis=0)
    counted = np.maximum((~np.isnan(changes)).sum(axis=0), 1)
    return np.asarray(np.clip(np.nansum(changes, axis=0) / counted, *_GROWTH_BOUNDS))


def assumed_demand(now: Floats, growth: Floats, start: int, observed_next: Floats | None = None) -> dict[int, Floats]:
    """TWh/yr by year and region. Where the next year is observed, and not NaN, the path goes on from there.

    Equation R5.
    """
    rate = np.log(2) / _GROWTH_HALF_LIFE

    def path(year: int) -> Floats:
        return np.asarray(now * np.exp(growth * -np.expm1(-rate * (year - start)) / rate))

    years = list(range(start + 5 - start % 5, max(LAST_YEAR, start + 30) + 1, 5))
    if observed_next is None:
        return {year: path(year).round(6) for year in years}
    level = np.nan_to_num(observed_next / path(start + 1), nan=1.0)
    return {year: (level * path(year)).round(6) for year in sorted({start + 1, *years})}
