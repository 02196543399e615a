"""How charging and heating change the shape of demand, and the firm capacity that it needs: equations C4 and C5."""

from collections.abc import Mapping

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.days.layout import DAYS, STEP_HOURS, STEPS, Days, yearly_mean

_HOURS = {"evening_demand": (16, 24), "midday_demand": (8, 16)}  # local time
TIMINGS = (*_HOURS, "heating_demand")


def shape_of(timing: str, days: Days) -> Floats:
    """As (slice, region), with a mean of 1.

    The days carry no temperature, so heating follows their want of sun, and is highest on the hardest day.
    """
    sun = days.shapes[1].reshape(DAYS, STEPS, -1)
    if timing in _HOURS:
        starts, (first, last) = STEP_HOURS * np.arange(STEPS)[:, None], _HOURS[timing]
        load = 1.0 * ((first <= starts) & (starts < last))
    else:
        daily = sun.mean(axis=1, keepdims=True)
        load = daily.max(axis=0) - daily + 1e-9
        load[-1] = load.max(axis=0)
    shape = np.broadcast_to(load, sun.shape).reshape(DAYS * STEPS, -1)
    return np.asarray(shape / yearly_mean(shape))


def need_of(shape: Floats, days: Days) -> Floats:
    """The firm capacity for a mean load of 1 with this shape, as (plane, region).

    A plane that credits no solar stands for the hardest day's peak after dark. The more it credits, the nearer its
    hour is to noon.
    """
    demand, sun, load = days.shapes[0, -STEPS:], days.shapes[1, -STEPS:], shape[-STEPS:]
    dark = np.where(sun <= sun.mean(axis=0), demand, -np.inf)
    dark[: STEPS // 2] = -np.inf
    steps = (np.where(np.isfinite(dark).any(axis=0), dark.argmax(axis=0), STEPS - 1), sun.argmax(axis=0))
    evening, noon = (np.take_along_axis(load, step[None], axis=0) for step in steps)
    towards_noon = (days.planes[1] / np.maximum(sun.max(axis=0), 1e-9)).clip(0, 1)
    return np.asarray(evening + towards_noon * (noon - evening))


def shifts(timed: Mapping[str, Floats], demand: Floats, days: Days) -> dict[str, Floats]:
    """What the `timed` parts of `demand`, each (year, region), add to its shape and to the planes' bases."""
    shape, need = np.zeros((len(demand), *days.shapes[0].shape)), np.zeros((len(demand), *days.planes[0].shape))
    for timing, energy in timed.items():
        own, part = shape_of(timing, days), (energy / demand)[:, None]
        shape += part * (own - days.shapes[0])
        need += part * (need_of(own, days) - need_of(days.shapes[0], days))
    return {"demand_shape": shape, "need_base": need}
