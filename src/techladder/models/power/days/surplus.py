"""What batteries make of the days' surplus, for engines that have no prices."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.days.layout import DAYS, STEPS
from techladder.models.power.hourly.shapes import ROUND_TRIP


def after_batteries(net: Floats, power: Floats) -> Floats:
    """The load that is left once each day's surplus has shaved its highest steps. A full battery lasts one step.

    Slices are the last axis.
    """
    days, power = net.reshape(*net.shape[:-1], DAYS, STEPS), power[..., None]
    spare = ROUND_TRIP * np.minimum((-days).clip(0), power).sum(axis=-1, keepdims=True)
    highest = np.sort(days, axis=-1)[..., ::-1].cumsum(axis=-1)
    level = ((highest - np.minimum(spare, power)) / np.arange(1, STEPS + 1, dtype=np.float32)).max(
        axis=-1, keepdims=True
    )
    return np.asarray(np.minimum(days, level).clip(0).reshape(net.shape))
