"""A year of demand, sun and wind, and the storage that is run against it."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

# Both are assumed, as typical of lithium-ion plant. The shipped days rest on them.
STORAGE_DURATION = 4.0  # hours at full power
ROUND_TRIP = 0.87


@dataclass(frozen=True, eq=False)
class Profile:
    """Hourly shapes, each with a mean of 1. `start` is the first hour, where the dates are known."""

    demand: Floats
    solar: Floats
    wind: Floats
    start: datetime | None = None


def profile_of(demand: ArrayLike, solar: ArrayLike, wind: ArrayLike, start: datetime | None = None) -> Profile:
    """The shapes of three hourly series in any units."""
    series = [np.asarray(values, dtype=np.float64) for values in (demand, solar, wind)]
    for name, values in zip(("demand", "solar", "wind"), series, strict=True):
        if values.ndim != 1 or values.shape != series[0].shape:
            raise ValueError(f"{name} must have one value for each hour of demand")
        if not (np.isfinite(values).all() and (values >= 0).all() and values.any()):
            raise ValueError(f"{name} must be finite, never negative, and not always zero")
    load, sun, air = (values / values.mean() for values in series)
    return Profile(load, sun, air, start)
