"""Functions without branches or library calls, so that loops over them vectorise."""

import numpy as np

from techladder.economics import integration
from techladder.models.power.compiling.options import inlined

SINGLE = np.float32
TINY = 1e-30
KWH_PER_W = 8.76  # in a year

shift_daily = inlined(integration.shift_daily)
fit_into_room = inlined(integration.fit_into_room)


@inlined
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def smooth_step(x: float) -> float:
    """0 up to x = 0, 1 from x = 1, and a cubic without kinks between."""
    x = clip(x, 0.0, 1.0)
    return x * x * (3.0 - 2.0 * x)


@inlined
def exponential(x: float) -> float:
    """exp(x), held constant beyond 20 either way. The relative error is below 1e-12 within 2, else 1e-6."""
    x = clip(x, -20.0, 20.0) * (1 / 64)
    y = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040)))))))
    y *= y
    y *= y
    y *= y
    y *= y
    y *= y
    return y * y


@inlined
def logistic(x: float) -> float:
    return 1.0 / (1.0 + exponential(-x))


@inlined
def logarithm(x: float) -> float:
    """ln(x) between 0.001 and 1,000, to 1e-10: four square roots bring it within reach of a short series."""
    root = np.sqrt(np.sqrt(np.sqrt(np.sqrt(x))))
    z = (root - 1.0) / (root + 1.0)
    s = z * z
    return 32.0 * z * (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11 + s * (1 / 13 + s / 15)))))))


@inlined
def over(amount: float, whole: float, otherwise: float) -> float:
    return amount / whole if whole > 1e-15 else otherwise


@inlined
def normal_half(z: np.float32) -> np.float32:
    """The standard normal distribution less a half, after Abramowitz and Stegun (1964), 26.2.19.

    Single precision, which is more than twice as fast, takes its error from 1.5e-7 to 7e-7. It is exactly odd, so
    the order of two technologies does not matter.
    """
    x = min(abs(z), SINGLE(9))
    square = x * x  # the halves of the polynomial do not wait for each other
    high = SINGLE(0.0000380036) + x * SINGLE(0.0000488906) + square * SINGLE(0.0000053830)
    low = x * SINGLE(0.0498673470) + square * (SINGLE(0.0211410061) + x * SINGLE(0.0032776263))
    y = SINGLE(1) + (low + square * square * high)
    y *= y
    y *= y
    y *= y
    half = SINGLE(0.5) - SINGLE(0.5) / (y * y)
    return half if z > SINGLE(0) else -half
