"""Cost-supply curves: Mercure (2012), section 3."""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

CURVE_POSITIONS = {"low": -1.0, "central": 0.0, "high": 1.0}
_GRADE_STEP, _MOST_GRADES = 0.1, 4


def quantities_at(*, position: ArrayLike, low: Floats, central: Floats, high: Floats) -> Floats:
    """Quantities of the curve that lies at `position`: -1 is the low curve, 0 the central, 1 the high."""
    position = np.asarray(position, float)
    return central + np.abs(position) * (np.where(position < 0, low, high) - central)


def marginal_value(*, use: ArrayLike, quantities: Floats, values: Floats) -> Floats:
    """Cost (or quality) of the next unit once `use` is taken: linear between points, flat outside them."""
    return np.asarray(np.interp(np.asarray(use, float), quantities, values))


def supply_grades(*, used: float, quantities: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A curve as steps: the width and mean value of each. What is `used` already counts at today's margin.

    A sloping stretch is cut so that its value changes by about a tenth from step to step.
    """
    edges = [0.0, used]
    for start, end, first, last in zip(quantities, quantities[1:], values, values[1:], strict=False):
        parts = int(np.clip(np.ceil(abs(last - first) / max(min(first, last), 1e-9) / _GRADE_STEP), 1, _MOST_GRADES))
        edges += [edge for edge in np.linspace(start, end, parts + 1) if edge > used]
    cuts = np.unique(edges) if max(edges) > 0 else np.zeros(2)
    return np.diff(cuts), marginal_value(
        use=np.maximum((cuts[1:] + cuts[:-1]) / 2, used), quantities=quantities, values=values
    )


def shortfall(*, supply: Floats, need: Floats) -> Floats:
    """The part of `need` that `supply` leaves unmet."""
    return np.asarray(np.maximum(need - supply, 0.0) / np.maximum(need, 1e-12))
