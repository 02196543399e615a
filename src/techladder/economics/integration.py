"""How much wind and solar output a grid can use, with storage. A reduced form; docs/shares.md has it.

Quantities are fractions of a region's yearly demand. The functions use only arithmetic and square roots,
so that the same source serves NumPy arrays and compiled loops.
"""

from typing import Any

import numpy as np

Number = Any  # a float or an array of floats
LEAST_ROOM = 0.02  # keeps the saturation defined where must-run plant alone exceeds demand


def shift_daily(
    available: Number, limit: Number, storable: Number, cycled: Number, efficiency: Number
) -> tuple[Number, Number]:
    """Usable output of wind or of solar, and the part of `available` that is sent to daily storage: equation S12.

    Output that meets demand as it arrives saturates at `limit`. Storage takes the fraction `storable` of
    the rest, and the fraction `cycled` of the direct output to smooth it.
    """
    ratio = available / limit
    direct = available / np.sqrt(1.0 + ratio * ratio)
    stored = storable * (available - direct) + cycled * direct
    return (1.0 - cycled) * direct + efficiency * stored, stored


def fit_into_room(
    usable: Number, unlost: Number, room: Number, storable: Number, efficiency: Number
) -> tuple[Number, Number]:
    """Delivered output of wind and solar together, and the energy that is sent to seasonal storage: equation S12a.

    `usable` saturates at the `room` that must-run plant leaves. As the room fills, seasonal storage takes
    up to the fraction `storable` of what would be curtailed from `unlost`, the output net of daily losses.
    """
    square = (usable / room) * (usable / room)
    eighth = (square * square) * (square * square)
    fitted = usable / np.sqrt(np.sqrt(np.sqrt(1.0 + eighth)))
    stored = storable * (unlost - fitted) * eighth / (1.0 + eighth)
    return fitted + efficiency * stored, stored
