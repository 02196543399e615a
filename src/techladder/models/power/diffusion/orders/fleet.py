"""Arrivals and closures, both at mid-year."""

from collections.abc import Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.economics.elementwise import Value, part_of, positive, where
from techladder.economics.investment import KWH_PER_WATT, economic_closure, extension_share
from techladder.models.power.diffusion.orders.policies import above_minimum_share, phase_out_line
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource
from techladder.models.power.market.adequacy import firm_capacity, firm_need
from techladder.models.power.market.nodes import BASELOAD, FLEXIBLE, RESERVOIR, Node

_HELD_FOR_RELIABILITY = (BASELOAD, RESERVOIR, FLEXIBLE)


def age_and_arrive(
    plants: Sequence[Plant], resources: Sequence[Resource], pipeline: Floats, cohorts: Floats, wear: Floats, year: int
) -> None:
    """Equation 1. Plant that is worn out, or above a phase-out's line, becomes overdue. Limits close it at once."""
    for i in range(len(plants)):
        plant = plants[i]
        line = phase_out_line(plant, 1.0, plant.phase_out_left + 1.0)
        wear[i, year], retired = plant.new_wear, 0.0
        for vintage in range(1, year):
            cohorts[i, vintage] *= plant.spared
            if vintage == year - 1:
                cohorts[i, vintage] += plant.emergency
            retired = retired + cohorts[i, vintage] * wear[i, year - vintage]
        plant.extended = extensions(plant, plant.old_wear, plant.old_expiry)
        worn_old = plant.old_capacity * np.maximum(plant.old_wear, plant.old_expiry) - plant.extended
        worn = np.minimum(worn_old + retired, plant.capacity - plant.overdue)
        refurbished = positive(worn - plant.due_to_close) * (1.0 - plant.banned) * (plant.group == RESERVOIR)
        on_order = 0.0
        for due in range(year, year + int(plant.last_arrival) + 1):
            pipeline[i, due] *= 1.0 - plant.phasing_out
            on_order = on_order + pipeline[i, due] * (due > year)
        arriving = pipeline[i, year] + plant.project * (1.0 - plant.phasing_out)
        plant.arrived = np.minimum(arriving, positive(plant.capacity_cap - plant.capacity + worn - refurbished))
        cohorts[i, year] = plant.arrived
        plant.built, plant.on_order, plant.retired_by_age = plant.arrived + refurbished, on_order, retired + 0.0 * worn
        plant.capacity = plant.capacity + plant.arrived
        plant.old_capacity = plant.old_capacity - worn_old + refurbished
        plant.overdue = plant.overdue + worn - refurbished
        _restart(plant)
        plant.spared, plant.closed_early = 1.0 + 0.0 * worn, 0.0 * worn
        beyond_line = positive(plant.capacity - plant.overdue - line)
        _write_off(plant, beyond_line)
        plant.overdue = plant.overdue + beyond_line
        _close(plant, positive(plant.capacity - _limit(plant, resources[int(plant.resource)])))
        plant.working, plant.closing = plant.capacity - np.minimum(plant.arrived, plant.capacity) / 2, 0.0 * worn


def _worth_refitting(plant: Plant) -> Value:
    """The part of its worn or idle plant that pays for the work: equation 22."""
    surplus = _earnings(plant) - plant.fixed_om * plant.learnt
    pays = extension_share(surplus, plant.extension_cost * plant.extension_charge, plant.extension_spread)
    return pays * (1.0 - plant.phasing_out)


def extensions(plant: Plant, wear: Value, expiry: Value) -> Value:
    """GW of the start year's fleet that run on, while age takes the part `wear` of it: equation 23."""
    return plant.old_capacity * positive(wear - expiry) * _worth_refitting(plant)


def restarts(plant: Plant) -> Value:
    """GW/yr of idle plant: equation 24."""
    allowed = (1.0 - plant.banned) * (1.0 - plant.planned)
    wanted = plant.idle_capacity * plant.restart_rate * _worth_refitting(plant) * allowed
    return np.minimum(wanted, positive(plant.capacity_cap - plant.capacity))


def _restart(plant: Plant) -> None:
    """Restarted plant joins the start year's fleet, and idle plant ages with it."""
    plant.restarted = restarts(plant)
    plant.idle_capacity = (plant.idle_capacity - plant.restarted) * (1.0 - plant.old_expiry)
    plant.capacity, plant.old_capacity = plant.capacity + plant.restarted, plant.old_capacity + plant.restarted
    plant.arrived, plant.built = plant.arrived + plant.restarted, plant.built + plant.restarted


def _limit(plant: Plant, resource: Resource) -> Value:
    """A capacity cap, or the part of the fleet that its fuel can still feed."""
    if not plant.burns:
        return plant.capacity_cap
    return np.minimum(plant.capacity_cap, plant.capacity / np.maximum(resource.use / (resource.allowed + 1e-30), 1.0))


def _write_off(plant: Plant, amount: Value) -> None:
    """Plant within its life: the start year's fleet goes first, and then all later plant alike."""
    old = np.minimum(amount, plant.old_capacity)
    later = plant.capacity - plant.overdue - plant.old_capacity
    plant.spared = plant.spared * (1.0 - part_of(amount - old, later))
    plant.old_capacity, plant.closed_early = plant.old_capacity - old, plant.closed_early + amount


def _close(plant: Plant, amount: Value) -> None:
    """Overdue plant goes first."""
    overdue = np.minimum(amount, plant.overdue)
    _write_off(plant, amount - overdue)
    plant.overdue, plant.capacity = plant.overdue - overdue, positive(plant.capacity - amount)


def retire_at_once(plants: Sequence[Plant]) -> None:
    """Overdue wind, solar and storage always close. They go first, since the grid then has less to spare."""
    for plant in plants:
        if plant.group not in _HELD_FOR_RELIABILITY:
            _close_at_mid_year(plant, plant.overdue)


def retire(region: Region, plants: Sequence[Plant], node: Node) -> None:
    """Overdue plant closes, and then plant that does not pay, as far as the grid can spare them: equation 2.

    `node` has the fleet before these closures.
    """
    total = generating_capacity(plants)
    overdue = losing = 0.0
    for plant in plants:
        overdue = overdue + plant.overdue * _firmness(plant)
        losing = losing + _unprofitable(region, plant, total) * _firmness(plant)
    spare = spare_capacity(region, node)
    for plant in plants:
        if plant.group in _HELD_FOR_RELIABILITY:
            closed = where(overdue > spare, plant.overdue * part_of(spare, overdue), plant.overdue)
            _close_at_mid_year(plant, closed + _unprofitable(region, plant, total) * part_of(spare - overdue, losing))


def _close_at_mid_year(plant: Plant, amount: Value) -> None:
    """A phase-out's date is the first year without the plant."""
    _close(plant, amount)
    plant.closing = np.minimum(amount, plant.working) * (plant.phase_out_left > 0) / 2
    plant.working = positive(plant.working - amount) + plant.closing


def spare_capacity(region: Region, node: Node) -> Value:
    """GW that can go while the hardest hour and the year's energy are still served: equation 2a."""
    clean = node.solar + node.wind + node.must_run + node.inflow - region.clean_losses
    imports = np.maximum(region.net_imports - region.unlinked, 0.0)
    energy = region.highest_use * node.flexible + clean + imports - node.demand
    return positive(np.minimum(firm_capacity(node) - firm_need(node), energy))


def _firmness(plant: Plant) -> Value:
    """What the grid loses with each GW."""
    if plant.group == FLEXIBLE:
        return plant.availability
    return plant.old_factor * (plant.group == BASELOAD or plant.group == RESERVOIR)


def _earnings(plant: Plant) -> Value:
    """USD/kW/yr that standing plant expects above its running cost."""
    paid = KWH_PER_WATT * plant.expected_use * plant.feed_in * (plant.group == BASELOAD)  # else it is in the offer
    return plant.expected_margin + plant.covered + paid


def _unprofitable(region: Region, plant: Plant, total: Value) -> Value:
    if plant.group != FLEXIBLE and plant.group != BASELOAD:
        return 0.0 * total
    part = economic_closure(_earnings(plant), plant.fixed_om * plant.learnt, region.fastest_closure)
    return (1.0 - plant.planned) * np.minimum(
        part * (plant.capacity - plant.overdue), above_minimum_share(plant, total)
    )


def generating_capacity(plants: Sequence[Plant]) -> Value:
    total = 0.0
    for plant in plants:
        if plant.group <= FLEXIBLE:
            total = total + plant.capacity
    return total


def leave_observations(plant: Plant, year: int) -> None:
    """After the start year comes the next one as observed, if it is, and then normal weather: equation 25."""
    normal = where(plant.followed == year, plant.normal_year, 1.0)
    if year == 0:
        plant.old_factor, plant.markup = plant.old_factor * plant.next_year_output, plant.markup * plant.next_year_offer
    elif plant.group == RESERVOIR:  # a year's rain does not last
        plant.old_factor = plant.old_factor / plant.next_year_output
    plant.old_factor = np.minimum(plant.old_factor * normal, 1.0)
    plant.new_factor = np.minimum(plant.new_factor * normal, 1.0)


def fleet_output(plant: Plant, resource: Resource, capacity: Value, outgoing: Value) -> Value:
    """Mean GW of plant that is not flexible, before curtailment. What is `outgoing` runs as the start year's fleet."""
    old = np.minimum(plant.old_capacity + outgoing, capacity)
    return (plant.old_factor * old + plant.new_factor * (capacity - old)) * resource.mean_yield
