"""Yearly figures of a cleared node. They take a node of arrays in NumPy, and one of vectors in a kernel."""

from typing import NamedTuple

import numpy as np

from techladder.economics.elementwise import Value, clip, over, part_of, positive
from techladder.economics.merit_order import must_run_following
from techladder.models.power.days.layout import DAY_WEIGHTS, DAYS, SLICE_WEIGHTS, SLICES, STEPS
from techladder.models.power.market.nodes import KNOT_RATIOS, Node

_FIRST_PRICE = KNOT_RATIOS[1]  # over the typical offer; below it, further output is more and more often curtailed


class Energy(NamedTuple):
    """Mean GW. What wind and solar lose is their curtailment and their part of storage's losses."""

    solar_lost: Value
    wind_lost: Value
    variable_curtailed: Value
    must_run_curtailed: Value
    water_unused: Value  # of reservoirs' inflow; negative where they release more
    battery_output: Value
    seasonal_output: Value
    storage_losses: Value
    imports: Value


class Prices(NamedTuple):
    """USD/MWh, for each MWh that a further plant could make or, for turbines and stores, each hour of its power."""

    mean: Value
    solar: Value
    wind: Value
    water: Value
    turbine_rent: Value
    electrolysis_rent: Value
    arbitrage: Value
    # The parts of that further output which would be delivered.
    flat_kept: Value
    solar_kept: Value
    wind_kept: Value


def energy_of(node: Node) -> Energy:
    """Equation M9. Wind and solar are curtailed first, and bear storage's losses as far as they do the charging."""
    lowest, released, charged = node.demand_shape[0], 0.0 * node.demand, 0.0 * node.demand
    for s in range(SLICES):
        lowest = np.minimum(lowest, node.demand_shape[s])
        released = released + SLICE_WEIGHTS[s] * node.release[s]
        charged = charged + SLICE_WEIGHTS[s] * node.charging[s]
    following = must_run_following(node.must_run, node.demand, lowest)
    stored = node.seasonal_efficiency * charged
    unused = node.inflow + stored - released
    # Hydrogen that would never be burnt is not made, and its power is curtailed.
    unmade = part_of(unused, stored)
    solar_lost = wind_lost = curtailed = must_run_curtailed = discharged = losses = imports = 0.0 * unused
    for s in range(SLICES):
        weight, solar, wind = SLICE_WEIGHTS[s], node.solar * node.solar_shape[s], node.wind * node.wind_shape[s]
        must_run = node.must_run * (1.0 + following * (node.demand_shape[s] - 1.0))
        battery, seasonal = positive(-node.battery_output[s]), (1.0 - unmade) * node.charging[s]
        surplus = positive(-node.load[s]) + unmade * node.charging[s]
        cut = np.minimum(surplus, solar + wind)
        lost = (1.0 - node.battery_efficiency) * battery + (1.0 - node.seasonal_efficiency) * seasonal
        sources = np.maximum(solar + wind - cut + must_run, node.demand * node.demand_shape[s] + battery + seasonal)
        lost_part = over(cut + lost * (solar + wind - cut) / sources, solar + wind)
        solar_lost = solar_lost + weight * solar * lost_part
        wind_lost = wind_lost + weight * wind * lost_part
        curtailed = curtailed + weight * cut
        must_run_curtailed = must_run_curtailed + weight * np.minimum(surplus - cut, must_run)
        discharged = discharged + weight * positive(node.battery_output[s])
        losses = losses + weight * lost
        imports = imports + weight * node.imports[s]
    return Energy(
        solar_lost=solar_lost,
        wind_lost=wind_lost,
        variable_curtailed=curtailed,
        must_run_curtailed=must_run_curtailed,
        water_unused=unused - unmade * stored,
        battery_output=discharged,
        seasonal_output=(1.0 - unmade) * stored,
        storage_losses=losses,
        imports=imports,
    )


def prices_of(node: Node) -> Prices:
    """Equations M10 and M10b."""
    water = np.minimum(node.typical_offer * np.exp(node.log_water_value), node.highest_price)
    offer = np.maximum(water, node.lowest_water_offer * node.typical_offer)
    mean = solar = wind = turbine_rent = electrolysis_rent = 0.0 * water
    flat_kept = solar_kept = wind_kept = arbitrage = 0.0 * water
    for s in range(SLICES):
        weight, price = SLICE_WEIGHTS[s], node.price[s]
        kept = weight * clip(price / (_FIRST_PRICE * node.typical_offer), 0.0, 1.0)
        mean = mean + weight * price
        solar = solar + weight * price * node.solar_shape[s]
        wind = wind + weight * price * node.wind_shape[s]
        turbine_rent = turbine_rent + weight * positive(price - offer)
        electrolysis_rent = electrolysis_rent + weight * positive(node.seasonal_efficiency * water - price)
        flat_kept = flat_kept + kept
        solar_kept = solar_kept + kept * node.solar_shape[s]
        wind_kept = wind_kept + kept * node.wind_shape[s]
    for day in range(DAYS):
        highest = lowest = node.price[day * STEPS]
        for s in range(day * STEPS + 1, (day + 1) * STEPS):
            highest, lowest = np.maximum(highest, node.price[s]), np.minimum(lowest, node.price[s])
        arbitrage = arbitrage + DAY_WEIGHTS[day] / STEPS * positive(highest - lowest / node.battery_efficiency)
    return Prices(
        mean=mean,
        solar=solar,
        wind=wind,
        water=water,
        turbine_rent=turbine_rent,
        electrolysis_rent=electrolysis_rent,
        arbitrage=arbitrage,
        flat_kept=flat_kept,
        solar_kept=solar_kept,
        wind_kept=wind_kept,
    )
