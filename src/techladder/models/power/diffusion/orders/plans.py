"""A plan as the projects that carry it out. Arrays are ([member,] year, technology, region)."""

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.survival import wear
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.market.nodes import RESERVOIR
from techladder.models.power.plans import Plan


def follow_plans(setup: Setup, values: dict[str, Floats], arrivals: Floats) -> tuple[Floats, Floats, Floats]:
    """`arrivals` with the plans in place of other projects, where a plan holds, and the most that may stand."""
    members = np.broadcast_shapes(arrivals.shape[:-3], setup.old_left.shape[:-3])
    arrivals = np.broadcast_to(arrivals, (*members, *arrivals.shape[-3:])).copy()
    planned, most = np.zeros(arrivals.shape[-3:]), np.full(arrivals.shape, UNLIMITED)
    for plan in setup.system.plans:
        cell = (..., slice(plan.span.start, plan.span.stop), plan.technology, plan.region)
        planned[cell] = 1.0
        if plan.installed:
            arrivals[cell], most[cell] = _to_stand(setup, values, plan, members)
        else:
            arrivals[cell] = [plan.points.get(year, 0.0) for year in plan.span]
    return arrivals, planned, most


def installed_path(setup: Setup, plan: Plan) -> Floats:
    """GW in each year of its span, in straight lines from the start year's capacity."""
    first = setup.central.start.capacity[plan.technology, plan.region]
    return np.interp(plan.span, [0, *plan.points], [first, *plan.points.values()])


def _to_stand(setup: Setup, values: dict[str, Floats], plan: Plan, members: tuple[int, ...]) -> tuple[Floats, Floats]:
    """What has to be built in each year as plant wears out, and the plan where plant has to close instead."""
    start, cell, years = setup.central.start, (..., plan.technology, plan.region), np.arange(plan.span.stop)
    life, shape = (values[name][cell][..., None] for name in ("lifetime", "retirement_shape"))
    new_left = np.exp(-wear(age=years, lifetime=life, shape=shape))
    old_left = np.take(setup.old_left[cell], years, axis=-1, mode="clip")
    if start.groups[plan.technology] == RESERVOIR:  # they are refurbished
        new_left = old_left = np.ones(len(years))
    kept, most = np.zeros((*members, len(years))), np.full((*members, len(years)), UNLIMITED)
    old, built = np.full(members, start.capacity[cell]), kept.copy()
    for year, wanted in zip(plan.span, installed_path(setup, plan), strict=True):
        inherited = old * old_left[..., year]
        later = (kept[..., :year] * new_left[..., year:0:-1]).sum(axis=-1)
        kept[..., year] = built[..., year] = np.maximum(wanted - inherited - later, 0.0)
        excess = np.maximum(inherited + later - wanted, 0.0)
        most[..., year] = np.where(excess > 1e-9, wanted, UNLIMITED)
        # The start year's fleet closes first.
        old = old * (1 - np.minimum(excess / np.maximum(inherited, 1e-30), 1.0))
        kept[..., :year] *= (1 - np.maximum(excess - inherited, 0.0) / np.maximum(later, 1e-30))[..., None]
    return built[..., plan.span.start :], most[..., plan.span.start :]
