"""Cost-supply curves: Mercure (2012), section 3."""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

CURVE_POSITIONS = {"low": -1.0, "central": 0.0, "high": 1.0}


def quantities_at(*, position: ArrayLike, low: Floats, central: Floats, high: Floats) -> Floats:
    """Quantities of the curve that lies at `position`: -1 is the low curve, 0 the central, 1 the high."""
    position = np.asarray(position, float)
    return central + np.abs(position) * (np.where(position < 0, low, high) - central)


def marginal_value(*, use: ArrayLike, quantities: Floats, values: Floats) -> Floats:
    """Cost (or quality) of the next unit once `use` is taken: linear between points, flat outside them."""
    return np.asarray(np.interp(np.asarray(use, float), quantities, values))
