"""How a lever changes an input."""

import numpy as np

from techladder.arrays import Floats
from techladder.study.uncertainty import Request

UNLIMITED = 1e30  # finite, so that compiled code need not handle infinities


def changed(now: Floats, change: str, number: Floats, weight: Floats | float = 1.0) -> Floats:
    """`weight` is how much of the change has come about. No limit stays no limit until a value is set."""
    if change == "factor":
        return np.where(np.abs(now) < UNLIMITED, now * (1 + (number - 1) * weight), now)
    if change == "shift":
        return now + number * weight
    if change == "at_least":
        return np.where(np.asarray(weight) > 0, np.maximum(now, number * weight), now)
    full = (np.asarray(weight) >= 1) | (np.abs(now) >= UNLIMITED)
    return np.where(np.asarray(weight) > 0, np.where(full, number, now + (number - now) * weight), now)


def phased_in(request: Request, years: range) -> Floats:
    """A change over time is nothing in the start year, which is observed, and rises evenly to its full size."""
    first = request.start or years[1]
    return np.interp(years, [first - 1, request.by or first], [0.0, 1.0]) * (
        np.array(years) <= (request.until or years[-1])
    )
