"""The one bisection. SciPy's root finders take longer to import than most runs spend on their roots."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats


def bisect(
    is_too_low: Callable[[Floats], ArrayLike], low: ArrayLike, high: ArrayLike, *, halvings: int
) -> tuple[Floats, Floats]:
    """The narrowed `low` and `high`, between which `is_too_low` turns false, for each element of an array.

    Where it never holds they close on `low`, and where it always does on `high`. Every element is halved equally often,
    so that its result does not depend on the others.
    """
    lower, upper = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(halvings):
        middle = (lower + upper) / 2
        rises = is_too_low(middle)
        lower, upper = np.where(rises, middle, lower), np.where(rises, upper, middle)
    return lower, upper
