"""`clearing.py` as loops over one node at a time, for a kernel. A test holds the two together."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from techladder.arrays import Floats
from techladder.economics.elementwise import clip, over, part_of, positive
from techladder.economics.merit_order import contracted_exports, hurdle_ratio, must_run_following, surplus_borne
from techladder.models.power.days.layout import DAYS, SLICE_WEIGHTS, SLICES, STEPS
from techladder.models.power.market.nodes import (
    HALVINGS,
    KNOT_RATIOS,
    KNOTS,
    LEAST_SLOPE,
    LINK_RESPONSE,
    LOST_LOAD,
    PRICED_KNOTS,
    SCARCITY_PRICES,
    USUAL_WATER_VALUE,
    WATER_INERTIA,
    WATER_RANGE,
    Node,
)

# Sums over slices may be reordered, so that they vectorise. Each member's are still in the same order.
_loops = register_jitable(fastmath={"contract", "nnan", "ninf", "nsz", "reassoc"}, error_model="numpy")
_LOG_STEP = float(np.log(KNOT_RATIOS[2] / KNOT_RATIOS[1]))
_PER_COUNT = 1 / np.arange(1.0, STEPS + 1)


@_loops
def clear(nodes: Any, links: Any, rounds: int) -> None:
    count = len(nodes)
    own, load, curtailable = np.empty((count, SLICES)), np.empty((count, SLICES)), np.empty((count, SLICES))
    curves, prices = np.empty((count, KNOTS)), np.empty((count, KNOTS))
    reach, sold = np.zeros(count), np.zeros(count)
    uses, work = np.empty((2, KNOTS)), np.empty((6, SLICES))
    for n in range(count):
        node = nodes[n]
        _net_load(node, own[n])
        _knot_prices(node.typical_offer, prices[n])
        _supply_curve(node, node.log_water_value, uses, curves[n])
        for s in range(SLICES):
            load[n, s], node.battery_output[s] = own[n, s], 0.0
            variable = node.solar * node.solar_shape[s] + node.wind * node.wind_shape[s]
            curtailable[n, s] = variable + LEAST_SLOPE * node.demand
    for link in links:
        start, end = int(link.start), int(link.end)
        for s in range(SLICES):
            link.flow[s] = clip(link.flow[s], -link.back, link.forward)
            load[start, s] += link.flow[s]
            load[end, s] -= link.flow[s]
        reach[start] += (link.forward + link.back) / 2
        reach[end] += (link.forward + link.back) / 2
    for _ in range(rounds):
        for n in range(count):
            if nodes[n].battery > 0:
                _run_batteries(nodes[n], load[n], curves[n], prices[n], work)
        _trade(nodes, load, curtailable, curves, prices, links, work)
        for n in range(count):
            node = nodes[n]
            before = node.log_water_value
            node.log_water_value = _log_water_value(node, load[n], reach[n], uses, curves[n])
            _supply_curve(node, node.log_water_value, uses, curves[n])
            fall, hydro_share = before - node.log_water_value, part_of(node.reservoirs, node.demand)
            sold[n] = LINK_RESPONSE * contracted_exports(fall, node.turbines, reach[n], hydro_share)
        for link in links:
            if link.hurdle > 0 and link.renegotiated > 0:
                more = (sold[int(link.start)] - sold[int(link.end)]) * (link.forward + link.back) / 2
                for s in range(SLICES):
                    link.schedule[s] = clip(link.schedule[s] + more, -link.back, link.forward)
    _trade(nodes, load, curtailable, curves, prices, links, work)
    for n in range(count):
        node = nodes[n]
        _supply_curve(node, node.log_water_value, uses, curves[n])
        _price_duration(load[n], curves[n], node.duration)
        _read(load[n], curves[n], prices[n], work[0])
        _read(load[n], curves[n], uses[0], work[1])
        _read(load[n], curves[n], uses[1], work[2])
        for s in range(SLICES):
            node.load[s], node.imports[s] = load[n, s], own[n, s] - node.battery_output[s] - load[n, s]
            node.price[s] = min(work[0, s], node.highest_price)
            node.release[s], node.charging[s] = node.turbines * work[1, s], node.electrolysis * (1.0 - work[2, s])


@_loops
def _net_load(node: Node, out: Floats) -> None:
    lowest = node.demand_shape[0]
    for s in range(SLICES):
        lowest = min(lowest, node.demand_shape[s])
    following = node.must_run * must_run_following(node.must_run, node.demand, lowest)
    shaped, flat, solar, wind = (
        node.demand - following,
        node.electrolysis - node.must_run + following,
        node.solar,
        node.wind,
    )
    for s in range(SLICES):
        out[s] = shaped * node.demand_shape[s] + flat - solar * node.solar_shape[s] - wind * node.wind_shape[s]


@_loops
def _knot_prices(typical_offer: float, out: Floats) -> None:
    for k in range(KNOTS):
        out[k] = typical_offer * KNOT_RATIOS[k] if k < PRICED_KNOTS else SCARCITY_PRICES[k - PRICED_KNOTS]


@_loops
def _supply_curve(node: Node, log_value: float, uses: Floats, out: Floats) -> None:
    """It also sets the two rows of `uses`. The knots' prices are in even ratios, and so are the odds of running."""
    value, step = np.exp(log_value), np.exp(-_LOG_STEP / node.spread)
    held = (max(value, node.lowest_water_offer) / KNOT_RATIOS[1]) ** (1.0 / node.spread)
    charging = (node.seasonal_efficiency * value / KNOT_RATIOS[1]) ** (1.0 / node.spread)
    uses[0, 0] = uses[1, 0] = 0.0
    for k in range(1, PRICED_KNOTS):
        uses[0, k], uses[1, k] = 1.0 / (1.0 + held), 1.0 / (1.0 + charging)
        held, charging = held * step, charging * step
    for k in range(PRICED_KNOTS, KNOTS):
        uses[0, k] = uses[1, k] = 1.0
    turbines, electrolysis, slope = node.turbines, node.electrolysis, LEAST_SLOPE * node.demand
    for k in range(KNOTS):
        out[k] = node.supply[k] + turbines * uses[0, k] + electrolysis * uses[1, k] + slope * k
    out[KNOTS - 1] += LOST_LOAD * node.demand


@_loops
def _price_duration(load: Floats, curve: Floats, out: Floats) -> None:
    for k in range(KNOTS - 1):
        low, width, total = curve[k], curve[k + 1] - curve[k], 0.0
        for s in range(SLICES):
            total += SLICE_WEIGHTS[s] * min(max(load[s] - low, 0.0), width)
        out[k] = total / width


@_loops
def _read(points: Floats, knots: Floats, values: Floats, out: Floats) -> None:
    """A sum of ramps vectorises, where a search would not. Those that all points pass, or none, are left out."""
    lowest = highest = points[0]
    for s in range(SLICES):
        lowest, highest = min(lowest, points[s]), max(highest, points[s])
    first = 0
    while first < len(knots) - 1 and knots[first + 1] <= lowest:
        first += 1
    out[:] = values[first]
    for k in range(first, len(knots) - 1):
        low, width = knots[k], knots[k + 1] - knots[k]
        if low >= highest:
            break
        slope = (values[k + 1] - values[k]) / width if width > 0 else 0.0
        for s in range(SLICES):
            out[s] += slope * min(max(points[s] - low, 0.0), width)


@_loops
def _read_one(point: float, knots: Floats, values: Floats) -> float:
    k = 0
    for later in range(1, KNOTS - 1):
        k += knots[later] <= point
    return values[k] + (values[k + 1] - values[k]) * clip((point - knots[k]) / (knots[k + 1] - knots[k]), 0.0, 1.0)


@_loops
def _shaved_to(sums: Floats, energy: float) -> float:
    """`sums` are those of a day's lowest step, its lowest two, and so on."""
    level = (sums[STEPS - 1] - energy) * _PER_COUNT[STEPS - 1]
    for j in range(STEPS - 1):
        level = max(level, (sums[STEPS - 1] - sums[STEPS - 2 - j] - energy) * _PER_COUNT[j])
    return level


@_loops
def _filled_to(sums: Floats, charge: float, power: float) -> float:
    freely, beyond_first = sums[0] + charge, 1e300
    for j in range(1, STEPS):
        freely = min(freely, (sums[j] + charge) * _PER_COUNT[j])
        beyond_first = min(beyond_first, (sums[j] - sums[0] + charge - power) * _PER_COUNT[j - 1])
    return max(freely, beyond_first)


@_loops
def _run_batteries(node: Node, load: Floats, curve: Floats, prices: Floats, work: Floats) -> None:
    sums, worth_charging, power, efficiency = work[0], work[1], node.battery, node.battery_efficiency
    for k in range(KNOTS):
        worth_charging[k] = _read_one(efficiency * prices[k], prices, curve)
    for s in range(SLICES):
        load[s] += node.battery_output[s]
    for first in range(0, DAYS * STEPS, STEPS):
        served = 0.0
        for j in range(STEPS):  # an insertion sort without branches
            value = load[first + j]
            served += positive(value)
            for earlier in range(j):
                sums[earlier], value = min(sums[earlier], value), max(sums[earlier], value)
            sums[j] = value
        for j in range(1, STEPS):
            sums[j] += sums[j - 1]
        low, high, at_low, at_high = 0.0, min(served, power), 0.0, 0.0
        for turn in range(HALVINGS + 2):
            energy = low if turn == 0 else high if turn == 1 else (low + high) / 2
            gain = _read_one(_shaved_to(sums, energy), curve, worth_charging) - _filled_to(
                sums, energy / efficiency, power
            )
            if gain > 0:
                low, at_low = energy, gain
            else:
                high, at_high = energy, gain
            if low == high:
                break
        filled, taken = _filled_to(sums, _secant(low, high, at_low, at_high) / efficiency, power), 0.0
        for s in range(first, first + STEPS):
            node.battery_output[s] = -clip(filled - load[s], 0.0, power)
            taken -= node.battery_output[s]
        shaved = _shaved_to(sums, efficiency * taken)
        for s in range(first, first + STEPS):
            node.battery_output[s] += positive(load[s] - shaved)
            load[s] -= node.battery_output[s]


@_loops
def _secant(low: float, high: float, at_low: float, at_high: float) -> float:
    return low + (high - low) * positive(at_low) / (positive(at_low) + positive(-at_high) + 1e-300)


@_loops
def _trade(
    nodes: Any, load: Floats, curtailable: Floats, curves: Floats, prices: Floats, links: Any, work: Floats
) -> None:
    joint, served, most, scaled = work[0], work[1], work[4], work[5, :KNOTS]
    here, both = work[2, : 2 * KNOTS], work[3, : 2 * KNOTS]
    for link in links:
        start, end, forward, back = int(link.start), int(link.end), link.forward, link.back
        if forward + back == 0:
            continue
        for s in range(SLICES):
            joint[s] = load[start, s] + load[end, s]
        for side in range(2 if link.hurdle > 0 else 1):
            seller = nodes[end if side else start]
            ratio = hurdle_ratio(link.hurdle, np.exp(seller.log_water_value), seller.lowest_water_offer)
            ratio = 1.0 / ratio if side else ratio
            for k in range(KNOTS):
                scaled[k] = prices[start, k] * (ratio if k < PRICED_KNOTS else 1.0)
            _merge(scaled, curves[start], prices[end], curves[end], here, both)
            _read(joint, both, here, most if side else served)
        has_hurdle = link.hurdle > 0
        highest = most if has_hurdle else served
        for s in range(SLICES):
            unlinked = load[start, s] - link.flow[s]
            wanted = min(max(unlinked + link.schedule[s], served[s]), highest[s])
            kept = min(max(unlinked, joint[s]), 0.0)
            shared = surplus_borne(joint[s], curtailable[start, s], curtailable[end, s])
            wanted = wanted if joint[s] > 0 else kept if has_hurdle else shared
            link.flow[s] = min(max(wanted - unlinked, -back), forward)
            load[start, s] = unlinked + link.flow[s]
            load[end, s] = joint[s] - load[start, s]


@_loops
def _merge(
    prices: Floats, curve: Floats, other_prices: Floats, other_curve: Floats, here: Floats, both: Floats
) -> None:
    """At the knots of two nodes in the order of their prices: what the first supplies, and what both do."""
    i = j = 0
    for k in range(2 * KNOTS):
        if j == KNOTS or (i < KNOTS and prices[i] <= other_prices[j]):
            here[k], there = curve[i], _just_below(prices[i], other_prices, other_curve, j)
            i += 1
        else:
            here[k], there = _just_below(other_prices[j], prices, curve, i), other_curve[j]
            j += 1
        both[k] = here[k] + there


@_loops
def _just_below(price: float, prices: Floats, curve: Floats, k: int) -> float:
    """The supply at a price in the segment below the knot `k`."""
    k = min(max(k, 1), KNOTS - 1)
    return curve[k - 1] + (curve[k] - curve[k - 1]) * (price - prices[k - 1]) / (prices[k] - prices[k - 1])


@_loops
def _log_water_value(node: Node, load: Floats, reach: float, uses: Floats, curve: Floats) -> float:
    elsewhere = LINK_RESPONSE * over(node.turbines * reach, node.turbines + reach) + WATER_INERTIA * node.turbines
    low, high, at_low, at_high = np.log(WATER_RANGE[0]), np.log(WATER_RANGE[1]), 0.0, 0.0
    for turn in range(HALVINGS + 2):
        log_value = low if turn == 0 else high if turn == 1 else (low + high) / 2
        _supply_curve(node, log_value, uses, curve)
        _price_duration(load, curve, node.duration)
        released = idle = 0.0
        for k in range(KNOTS - 1):
            released += (uses[0, k + 1] - uses[0, k]) * node.duration[k]
            idle += (uses[1, k + 1] - uses[1, k]) * node.duration[k]
        stored = node.seasonal_efficiency * node.electrolysis * (1.0 - idle)
        overdrawn = node.turbines * released - node.inflow - stored - elsewhere * (log_value - node.log_water_value)
        overdrawn -= node.weather_spread * node.turbines * (log_value - np.log(USUAL_WATER_VALUE))
        if overdrawn > 0:
            low, at_low = log_value, overdrawn
        else:
            high, at_high = log_value, overdrawn
        if low == high:
            break
    return _secant(low, high, at_low, at_high)
