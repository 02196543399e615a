"""Compiler settings, and functions without branches or library calls, so that loops over them vectorise."""

from numba import njit

from techladder.economics import integration

TINY = 1e-30
KWH_PER_W = 8.76  # in a year

# Sums are never reordered, so a member's result does not depend on its neighbours. The kernel allocates
# nothing, and without reference counts its threads do not contend for shared inputs.
OPTIONS = {"fastmath": {"contract", "nnan", "ninf", "nsz"}, "error_model": "numpy", "nogil": True, "_nrt": False}
_INNER = {**OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
compiled = njit(**_INNER)
inlined = njit(forceinline=True, **_INNER)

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
def normal_cdf(z: float) -> float:
    """The standard normal distribution to 1.5e-7: Abramowitz and Stegun (1964), 26.2.19."""
    x = min(abs(z), 40.0)
    square = x * x  # the halves of the polynomial do not wait for each other
    high = 0.0000380036 + x * 0.0000488906 + square * 0.0000053830
    y = 1.0 + x * 0.0498673470 + square * (0.0211410061 + x * 0.0032776263) + square * square * high
    y *= y
    y *= y
    y *= y
    tail = 0.5 / (y * y)
    return 1.0 - tail if z > 0.0 else tail
