"""The experience curve."""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats


def learning_exponent(*, learning_rate: ArrayLike) -> Floats:
    """The exponent (0.322) of a curve whose cost falls by `learning_rate` (0.2) with each doubling."""
    return -np.log2(1 - np.asarray(learning_rate, float))


def learning_rate(*, learning_exponent: ArrayLike) -> Floats:
    """The fraction by which cost falls with each doubling of experience."""
    return 1 - np.exp2(-np.asarray(learning_exponent, float))


def mean_learning(*, start: ArrayLike, end: ArrayLike, learning_exponent: ArrayLike) -> Floats:
    """Mean of x^-exponent between two levels of experience, each given over the initial experience.

    Times the units built, this is the integral of the part of an experience curve that learns.
    """
    start, exponent = np.asarray(start, float), np.asarray(learning_exponent, float)
    span = np.log(np.asarray(end, float) / start)
    return start**-exponent * _expm1_ratio((1 - exponent) * span) / _expm1_ratio(span)


def _expm1_ratio(x: Floats) -> Floats:
    safe = np.where(x == 0, 1.0, x)
    return np.where(x == 0, 1.0, np.expm1(safe) / safe)


def experience_curve(
    *,
    experience: ArrayLike,
    initial_experience: ArrayLike,
    initial_cost: ArrayLike,
    learning_exponent: ArrayLike,
    floor_cost: ArrayLike = 0.0,
) -> Floats:
    """Unit cost after `experience` units; only the part above `floor_cost` learns: equation E1.

    Mercure (2012), equation 2, when the floor is zero.
    """
    growth = np.asarray(experience, float) / np.asarray(initial_experience, float)
    floor = np.asarray(floor_cost, float)
    return floor + (np.asarray(initial_cost, float) - floor) * growth ** -np.asarray(learning_exponent, float)


def drifting_learning(*, experience: Floats, progress_ratio: ArrayLike, axis: int = 0) -> Floats:
    """Cost over its first value along a path of experience, where each step learns at its own progress ratio.

    Nothing is learnt up to the first experience above zero. The Cost Model page, capability 3.
    """
    path = np.moveaxis(experience, axis, 0)
    doublings = np.zeros_like(path)
    doublings[1:] = np.log2(np.divide(path[1:], path[:-1], out=np.ones_like(path[1:]), where=path[:-1] > 0))
    return np.exp(np.cumsum(np.moveaxis(doublings, 0, axis) * np.log(progress_ratio), axis=axis))
