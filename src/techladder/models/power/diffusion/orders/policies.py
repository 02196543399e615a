"""Targets, ceilings and phase-outs, as bounds on orders and closures: equation 16."""

import numpy as np

from techladder.arrays import UNLIMITED
from techladder.economics.elementwise import Value, clip, positive, where
from techladder.models.power.diffusion.orders.state import Plant
from techladder.models.power.system import AHEAD


def phase_out_line(plant: Plant, years: Value, left: Value) -> Value:
    """The most that stands in so many `years`, on a straight line to none in `left`."""
    standing = (plant.capacity - plant.overdue) * clip(1.0 - years / np.maximum(left, 1.0), 0.0, 1.0)
    return where(plant.phasing_out > 0, standing, UNLIMITED)


def above_minimum_share(plant: Plant, total: Value) -> Value:
    """GW that may close for want of earnings. `total` is the region's generating capacity."""
    return positive(plant.capacity - plant.overdue - clip(plant.min_share, 0.0, 1.0) * total)


def standing_in(plant: Plant, years: Value, projects: Value) -> Value:
    """GW in so many `years` without further orders, with those `projects` that arrive by then."""
    return plant.capacity - plant.overdue + plant.on_order + projects - plant.wears / AHEAD * years


def orders_towards(plant: Plant, goal: Value, left: Value, projects: Value) -> Value:
    """Even orders that close the gap to `goal` in the years that are `left`."""
    left = np.minimum(left, 100.0)
    gap = positive(goal - standing_in(plant, left, projects))
    return where(goal > 0, gap / np.maximum(left - plant.lead_time + 1.0, 1.0), 0.0)


def least_orders(plant: Plant, total: Value) -> Value:
    """What an auction or a capacity target asks for, or a minimum share in replacements."""
    targeted = orders_towards(plant, plant.capacity_target, plant.capacity_target_left, plant.projects_by_target)
    short_of_share = plant.min_share * total - standing_in(plant, AHEAD, plant.projects_ahead)
    return np.maximum(np.maximum(plant.auction, targeted), np.minimum(plant.wears / AHEAD, short_of_share))


def kick_start_orders(plant: Plant, total: Value) -> Value:
    return orders_towards(plant, plant.kick_start * total, plant.kick_start_left, plant.projects_by_kick_start)


def most_orders(plant: Plant, total: Value) -> Value:
    """The room under a ban, a capacity cap or a maximum share."""
    standing = standing_in(plant, np.minimum(plant.lead_time, AHEAD), plant.projects_later) + plant.overdue
    return positive(np.minimum(plant.capacity_cap, plant.max_share * total) - standing) * (1.0 - plant.banned)
