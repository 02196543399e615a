"""Exponentials, logarithms and powers of vectors, to the last two digits. The C library's take one number at a time."""

import operator
from math import factorial, log, sqrt
from typing import Any

import numpy as np
from numba.extending import overload

from techladder.models.power.compiling.options import OPTIONS
from techladder.models.power.compiling.vectors import doubled, octaves, vector

_LOG_TWO, _ROOT_HALF = log(2), sqrt(0.5)
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in a sum's last bits
_WIDEST = 700.0  # exponent; its power is still finite
_EXP_SERIES = np.array([1 / factorial(n) for n in reversed(range(12))])
_LOG_SERIES = np.array([2 / (2 * n + 1) for n in reversed(range(9))])


def exponential(x: Any) -> Any:
    x = np.minimum(np.maximum(x, -_WIDEST), _WIDEST)
    rounded = x * (1 / _LOG_TWO) + _ROUNDER
    rest, total = x - (rounded - _ROUNDER) * _LOG_TWO, _EXP_SERIES[0]
    for n in range(1, len(_EXP_SERIES)):
        total = total * rest + _EXP_SERIES[n]
    return doubled(total, rounded)


def logarithm(x: Any) -> Any:
    """It is about -700 at zero and below."""
    x = np.maximum(x, 1e-300)
    halvings = octaves(x, _ROOT_HALF)
    near_one = doubled(x, _ROUNDER - halvings)
    z, total = (near_one - 1.0) / (near_one + 1.0), _LOG_SERIES[0]
    for n in range(1, len(_LOG_SERIES)):
        total = total * (z * z) + _LOG_SERIES[n]
    return z * total + halvings * _LOG_TWO


def power(x: Any, exponent: Any) -> Any:
    return np.exp(exponent * np.log(x))


FORMS = {np.exp: exponential, np.log: logarithm, operator.pow: power}
for _function, _form in FORMS.items():
    overload(_function, jit_options=OPTIONS | {"forceinline": True}, strict=False)(
        lambda *kinds, form=_form: form if kinds[0] == vector else None
    )
