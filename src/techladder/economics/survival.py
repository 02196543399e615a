"""How plant wears out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

_gamma = np.vectorize(math.gamma, otypes=[float])  # SciPy is slow to import


def wear(*, age: ArrayLike, lifetime: ArrayLike, shape: ArrayLike, fastest: ArrayLike = 1e9) -> Floats:
    """The Weibull distribution's cumulative hazard: of new plant, exp(-wear) still stands at `age`. Equation 1a.

    `lifetime` is the mean, and a `shape` of 1 retires plant at one rate whatever its age. With `fastest`, the rate
    rises no further than that, or than 1 / lifetime if that is faster.
    """
    age, lifetime, shape = (np.asarray(each, float) for each in (age, lifetime, shape))
    scale, fastest = lifetime / _gamma(1 + 1 / shape), np.maximum(fastest, 1 / lifetime)
    with np.errstate(over="ignore"):
        steady_from = scale * (fastest * scale / shape) ** (1 / np.maximum(shape - 1, 1e-9))
    steady_from = np.where(shape > 1, steady_from, np.inf)
    return (np.minimum(age, steady_from) / scale) ** shape + fastest * np.maximum(age - steady_from, 0.0)
