"""Small functions that take numbers or arrays alike, so that NumPy can run an equation and a kernel can inline it."""

from typing import Any

import numpy as np

Value = Any  # a number, or an array of them


def where(condition: Value, chosen: Value, otherwise: Value) -> Value:
    return np.where(condition, chosen, otherwise)


def clip(value: Value, low: Value, high: Value) -> Value:
    return np.minimum(np.maximum(value, low), high)


def positive(value: Value) -> Value:
    return np.maximum(value, 0.0)


def over(amount: Value, whole: Value) -> Value:
    """`amount / whole`, and 0 where there is no whole."""
    return where(whole > 1e-15, amount / np.maximum(whole, 1e-15), 0.0)


def part_of(amount: Value, whole: Value) -> Value:
    """The part of `whole` that `amount` covers, between 0 and 1."""
    return clip(over(amount, whole), 0.0, 1.0)


def toward(old: Value, new: Value, share: Value) -> Value:
    """`old`, once this `share` of its gap to `new` has closed."""
    return old + share * (new - old)
