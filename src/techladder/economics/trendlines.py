"""How a measure builds up: the part of its peak that it gives when `progress` of the time to get there has passed.

These are the four curves of the Cost Model page. Each is 0 up to a progress of 0, and 1 from a progress of 1.
"""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

_FLAT = 1e-6  # every curve becomes a straight line as its steepness goes to 0


def linear(*, progress: ArrayLike) -> Floats:
    return np.clip(np.asarray(progress, float), 0.0, 1.0)


def sigmoid(*, progress: ArrayLike, steepness: ArrayLike, inflection: ArrayLike) -> Floats:
    """Steepest at the progress `inflection`: equation W1."""

    def rise(at: ArrayLike) -> Floats:
        return np.tanh(np.maximum(steepness, _FLAT) * np.subtract(at, inflection) / 2)

    return (rise(linear(progress=progress)) - rise(0.0)) / (rise(1.0) - rise(0.0))


def upper_sigmoid(*, progress: ArrayLike, steepness: ArrayLike) -> Floats:
    return sigmoid(progress=progress, steepness=steepness, inflection=0.0)


def exponential(*, progress: ArrayLike, steepness: ArrayLike) -> Floats:
    """Ever steeper: equation W1."""
    steepness = np.maximum(steepness, _FLAT)
    return np.expm1(steepness * linear(progress=progress)) / np.expm1(steepness)
