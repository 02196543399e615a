"""`clearing.py` for a kernel, in which each value is a vector of nodes or links. A test holds the two together.

The lanes of a vector are either members of one node, or nodes of one member. In the second case, links that share no
node form a batch, and their ends are copied side by side while they trade.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import carray

from techladder.arrays import Floats, Indices
from techladder.economics.elementwise import Value, clip, over, part_of, positive, where
from techladder.economics.merit_order import contracted_exports, hurdle_ratio, must_run_following, surplus_borne
from techladder.models.power.compiling.options import compiled, flattened, inlined
from techladder.models.power.compiling.tables import offsets, scratch
from techladder.models.power.compiling.vectors import LANES, anywhere
from techladder.models.power.days.layout import DAY_WEIGHTS, DAYS, SLICES, STEPS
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
    Link,
    Node,
)
from techladder.models.power.records import Record

_LOG_FIRST, _LOG_STEP = float(np.log(KNOT_RATIOS[1])), float(np.log(KNOT_RATIOS[2] / KNOT_RATIOS[1]))
_PER_COUNT = 1 / np.arange(1.0, STEPS + 1)
_MERGED = 2 * KNOTS
assert KNOTS & (KNOTS - 1) == 0, "`_sort_halves` needs a power of two"


class End(Record):
    """A node as its links see it. They change the first two fields."""

    load: Annotated[Value, SLICES]
    reach: Value  # the capacity of its links
    curtailable: Annotated[Value, SLICES]
    curve: Annotated[Value, KNOTS]
    typical_offer: Value
    water_value: Value
    lowest_water_offer: Value
    sold: Value  # new contracts, for each GW of its links


_END_SIZE, _CHANGED = offsets(End)[""], offsets(End)["curtailable"]


class Wiring(NamedTuple):
    ends: Any  # an `End` for each place, and two more for the ends of a batch
    numbers: Floats  # the same memory
    cells: Indices  # the place times `LANES` plus the lane, by batch, side and lane; -1 where a batch is not full
    by_region: bool  # whether the lanes are nodes


@flattened
def clear(nodes: Any, links: Any, wiring: Wiring, rounds: int) -> None:
    """Each round moves batteries, then flows, then water values."""
    for n in range(len(nodes)):
        _begin(nodes[n], wiring.ends[n])
    for batch in range(len(links)):
        start, end = _open(wiring, batch)
        _connect(links[batch], start, end)
        _close(wiring, batch)
    for _ in range(rounds):
        for n in range(len(nodes)):
            if anywhere(nodes[n].battery > 0):
                _run_batteries(nodes[n], wiring.ends[n])
        _trade(links, wiring)
        for n in range(len(nodes)):
            _value_water(nodes[n], wiring.ends[n])
    _trade(links, wiring)
    for n in range(len(nodes)):
        _finish(nodes[n], wiring.ends[n])


@compiled
def _begin(node: Node, end: End) -> None:
    """Equation M4. Until `_finish`, the node's imports hold the load that it has by itself."""
    lowest = node.demand_shape[0]
    for s in range(SLICES):
        lowest = np.minimum(lowest, node.demand_shape[s])
    following = node.must_run * must_run_following(node.must_run, node.demand, lowest)
    shaped, flat = node.demand - following, node.electrolysis - node.must_run + following
    for s in range(SLICES):
        variable = node.solar * node.solar_shape[s] + node.wind * node.wind_shape[s]
        end.load[s] = node.imports[s] = shaped * node.demand_shape[s] + flat - variable
        end.curtailable[s], node.battery_output[s] = variable + LEAST_SLOPE * node.demand, 0.0
    end.typical_offer, end.lowest_water_offer = node.typical_offer, node.lowest_water_offer
    end.reach, end.sold, end.water_value = 0.0, 0.0, np.exp(node.log_water_value)
    _supply_curve(node, node.log_water_value, carray(scratch(_MERGED), (2, KNOTS)), end.curve)


@compiled
def _finish(node: Node, end: End) -> None:
    uses, prices = carray(scratch(_MERGED), (2, KNOTS)), carray(scratch(KNOTS), KNOTS)
    _supply_curve(node, node.log_water_value, uses, end.curve)
    _knot_prices(node.typical_offer, prices)
    _price_duration(end.load, _range_and_mean(end.load), end.curve, node.duration)
    _read(end.load, end.curve, prices, node.price)
    _read(end.load, end.curve, uses[0], node.release)
    _read(end.load, end.curve, uses[1], node.charging)
    for s in range(SLICES):
        node.load[s], node.imports[s] = end.load[s], node.imports[s] - node.battery_output[s] - end.load[s]
        node.price[s] = np.minimum(node.price[s], node.highest_price)
        node.release[s] = node.turbines * node.release[s]
        node.charging[s] = node.electrolysis * (1.0 - node.charging[s])


# Supply curves.


@inlined
def _knot_prices(typical_offer: Value, out: Floats) -> None:
    for k in range(KNOTS):
        out[k] = typical_offer * KNOT_RATIOS[k] if k < PRICED_KNOTS else SCARCITY_PRICES[k - PRICED_KNOTS]


@compiled
def _supply_curve(node: Node, log_value: Value, uses: Floats, out: Floats) -> None:
    """Equation M3. It also sets the two rows of `uses`, whose odds rise in even ratios, as the knots' prices do."""
    steepness = 1.0 / node.spread
    step = np.exp(-_LOG_STEP * steepness)
    held = np.exp((np.maximum(log_value, np.log(node.lowest_water_offer)) - _LOG_FIRST) * steepness)
    charging = np.exp((log_value + np.log(node.seasonal_efficiency) - _LOG_FIRST) * steepness)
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


@inlined
def _range_and_mean(load: Floats) -> tuple[Value, Value, Value]:
    lowest = highest = load[0]
    for s in range(SLICES):
        lowest, highest = np.minimum(lowest, load[s]), np.maximum(highest, load[s])
    return lowest, highest, _mean_above(load, lowest) + lowest


@inlined
def _mean_above(load: Floats, level: Value) -> Value:
    mean = 0.0 * level
    for day in range(DAYS):
        total = np.maximum(load[day * STEPS], level)
        for step in range(1, STEPS):
            total += np.maximum(load[day * STEPS + step], level)
        mean += total * (DAY_WEIGHTS[day] / STEPS)
    return mean - level


@inlined
def _price_duration(load: Floats, range_and_mean: tuple[Value, Value, Value], curve: Floats, out: Floats) -> None:
    """Equation M8. Only the knots within the load's range need a sum."""
    lowest, highest, mean = range_and_mean
    beyond = 0.0 * mean
    for k in range(KNOTS - 2, -1, -1):
        level = curve[k]
        above, within = where(level < highest, mean - level, 0.0), (level > lowest) & (level < highest)
        if anywhere(within):
            above = where(within, _mean_above(load, level), above)
        out[k], beyond = clip((above - beyond) / (curve[k + 1] - level), 0.0, 1.0), above


@inlined
def _read(points: Floats, knots: Floats, values: Floats, out: Floats) -> None:
    """`values`, interpolated between the rising `knots` and held beyond them. Segments without a point are skipped."""
    lowest = highest = points[0]
    for s in range(len(points)):
        lowest, highest, out[s] = np.minimum(lowest, points[s]), np.maximum(highest, points[s]), values[0]
    for k in range(len(knots)):
        low, value, after = knots[k], values[k], min(k + 1, len(knots) - 1)
        if not anywhere(highest >= low):
            break
        if after == k or anywhere(lowest < knots[after]):
            slope = over(values[after] - value, knots[after] - low)
            for s in range(len(points)):
                out[s] = where(points[s] >= low, value + slope * (points[s] - low), out[s])


# The root of a falling function. A bracket holds its two ends, and the function's values there.


@inlined
def _next_guess(bracket: Floats, turn: int) -> Value:
    return bracket[turn] if turn < 2 else (bracket[0] + bracket[1]) / 2


@inlined
def _narrow(bracket: Floats, turn: int, found: Value) -> None:
    low, high, guess = bracket[0], bracket[1], _next_guess(bracket, turn)
    if turn == 0:
        bracket[2], bracket[1] = found, where(found > 0, high, low)
    elif turn == 1:
        bracket[3], bracket[0] = found, where(found > 0, high, low)
    else:
        bracket[0], bracket[2] = where(found > 0, guess, low), where(found > 0, found, bracket[2])
        bracket[1], bracket[3] = where(found > 0, high, guess), where(found > 0, bracket[3], found)


@inlined
def _secant(bracket: Floats) -> Value:
    above, below = positive(bracket[2]), positive(-bracket[3])
    return bracket[0] + (bracket[1] - bracket[0]) * above / (above + below + 1e-300)


@compiled
def _value_water(node: Node, end: End) -> None:
    """Equations M7 and M6a."""
    uses, bracket = carray(scratch(_MERGED), (2, KNOTS)), carray(scratch(4), 4)
    before, range_and_mean = node.log_water_value, _range_and_mean(end.load)
    elsewhere = LINK_RESPONSE * over(node.turbines * end.reach, node.turbines + end.reach)
    elsewhere += WATER_INERTIA * node.turbines
    bracket[0], bracket[1] = np.log(WATER_RANGE[0]), np.log(WATER_RANGE[1])
    for turn in range(HALVINGS + 2):
        log_value = _next_guess(bracket, turn)
        _supply_curve(node, log_value, uses, end.curve)
        _price_duration(end.load, range_and_mean, end.curve, node.duration)
        released = idle = 0.0 * before
        for k in range(KNOTS - 1):
            released += (uses[0, k + 1] - uses[0, k]) * node.duration[k]
            idle += (uses[1, k + 1] - uses[1, k]) * node.duration[k]
        stored = node.seasonal_efficiency * node.electrolysis * (1.0 - idle)
        weather = node.weather_spread * node.turbines * (log_value - np.log(USUAL_WATER_VALUE))
        overdrawn = node.turbines * released - node.inflow - stored - elsewhere * (log_value - before) - weather
        _narrow(bracket, turn, overdrawn)
    node.log_water_value = _secant(bracket)
    _supply_curve(node, node.log_water_value, uses, end.curve)
    fall, hydro_share = before - node.log_water_value, part_of(node.reservoirs, node.demand)
    end.sold = LINK_RESPONSE * contracted_exports(fall, node.turbines, end.reach, hydro_share)
    end.water_value = np.exp(node.log_water_value)


# Batteries.

_BRACKETS = 4 * DAYS


@inlined
def _shaved_to(sums: Floats, energy: Value) -> Value:
    """`sums` are those of a day's lowest step, its lowest two, and so on."""
    rest = sums[STEPS - 1] - energy
    level = rest * _PER_COUNT[STEPS - 1]
    for j in range(STEPS - 1):
        level = np.maximum(level, (rest - sums[STEPS - 2 - j]) * _PER_COUNT[j])
    return level


@inlined
def _filled_to(sums: Floats, charge: Value, power: Value) -> Value:
    freely, beyond_first, rest = sums[0] + charge, 1e300, charge - power - sums[0]
    for j in range(1, STEPS):
        freely = np.minimum(freely, (sums[j] + charge) * _PER_COUNT[j])
        beyond_first = np.minimum(beyond_first, (sums[j] + rest) * _PER_COUNT[j - 1])
    return np.maximum(freely, beyond_first)


@inlined
def _sum_rising(load: Floats, first: int, sums: Floats) -> Value:
    """Of the day whose `first` slice is given. It returns the load that batteries could serve."""
    served = 0.0
    for j in range(STEPS):  # an insertion sort without branches
        value = load[first + j]
        served += positive(value)
        for earlier in range(j):
            sums[earlier], value = np.minimum(sums[earlier], value), np.maximum(sums[earlier], value)
        sums[j] = value
    for j in range(1, STEPS):
        sums[j] += sums[j - 1]
    return served


@compiled
def _run_batteries(node: Node, end: End) -> None:
    """Equation M5."""
    sums, brackets = carray(scratch(SLICES), (DAYS, STEPS)), carray(scratch(_BRACKETS), (DAYS, 4))
    prices, bids, worth = carray(scratch(KNOTS), KNOTS), carray(scratch(KNOTS), KNOTS), carray(scratch(KNOTS), KNOTS)
    shaved, charged_to = carray(scratch(DAYS), DAYS), carray(scratch(DAYS), DAYS)
    load, power, efficiency, per_output = end.load, node.battery, node.battery_efficiency, 1 / node.battery_efficiency
    _knot_prices(node.typical_offer, prices)
    for k in range(KNOTS):
        bids[k] = efficiency * prices[k]
    _read(bids, prices, end.curve, worth)  # charging pays up to this load, to serve the load at each knot
    for s in range(SLICES):
        load[s] += node.battery_output[s]
    for day in range(DAYS):
        brackets[day, 0], brackets[day, 1] = 0.0, np.minimum(_sum_rising(load, day * STEPS, sums[day]), power)
    for turn in range(HALVINGS + 2):
        for day in range(DAYS):
            shaved[day] = _shaved_to(sums[day], _next_guess(brackets[day], turn))
        _read(shaved, end.curve, worth, charged_to)
        for day in range(DAYS):
            filled = _filled_to(sums[day], _next_guess(brackets[day], turn) * per_output, power)
            _narrow(brackets[day], turn, charged_to[day] - filled)
    for day in range(DAYS):
        filled, taken = _filled_to(sums[day], _secant(brackets[day]) * per_output, power), 0.0
        for s in range(day * STEPS, (day + 1) * STEPS):
            node.battery_output[s] = -clip(filled - load[s], 0.0, power)
            taken -= node.battery_output[s]
        level = _shaved_to(sums[day], efficiency * taken)
        for s in range(day * STEPS, (day + 1) * STEPS):
            node.battery_output[s] = where(power > 0, node.battery_output[s] + positive(load[s] - level), 0.0)
            load[s] -= node.battery_output[s]


# Trade.


@inlined
def _open(wiring: Wiring, batch: int) -> tuple[End, End]:
    if not wiring.by_region:
        return wiring.ends[wiring.cells[batch, 0, 0] // LANES], wiring.ends[wiring.cells[batch, 1, 0] // LANES]
    _copy_ends(wiring, batch, True)
    return wiring.ends[-2], wiring.ends[-1]


@inlined
def _close(wiring: Wiring, batch: int) -> None:
    if wiring.by_region:
        _copy_ends(wiring, batch, False)


@compiled
def _copy_ends(wiring: Wiring, batch: int, opening: bool) -> None:
    sides, lanes = wiring.cells.shape[1:]  # as constants, they would have each call unrolled into thousands of moves
    for side in range(sides):
        for at in range(lanes):
            cell = wiring.cells[batch, side, at]
            if cell >= 0:
                own, spare = cell // LANES * _END_SIZE + cell % LANES, (len(wiring.ends) - 2 + side) * _END_SIZE + at
                source, target = (own, spare) if opening else (spare, own)
                for step in range(0, _END_SIZE if opening else _CHANGED, lanes):
                    wiring.numbers[np.uint64(target + step)] = wiring.numbers[np.uint64(source + step)]


@compiled
def _connect(link: Link, start: End, end: End) -> None:
    """It begins with the flow that it last had."""
    for s in range(SLICES):
        link.flow[s] = clip(link.flow[s], -link.back, link.forward)
        start.load[s] += link.flow[s]
        end.load[s] -= link.flow[s]
    start.reach += (link.forward + link.back) / 2
    end.reach += (link.forward + link.back) / 2


@flattened
def _trade(links: Any, wiring: Wiring) -> None:
    for batch in range(len(links)):
        link = links[batch]
        if anywhere(link.forward + link.back > 0):
            start, end = _open(wiring, batch)
            _equalise(link, start, end)
            _close(wiring, batch)


@compiled
def _equalise(link: Link, start: End, end: End) -> None:
    """Equations M6a and M6."""
    joint, least, most = (
        carray(scratch(SLICES), SLICES),
        carray(scratch(SLICES), SLICES),
        carray(scratch(SLICES), SLICES),
    )
    forward, back, has_hurdle = link.forward, link.back, link.hurdle > 0
    more = (start.sold - end.sold) * (forward + back) / 2
    for s in range(SLICES):
        joint[s] = start.load[s] + end.load[s]
    if anywhere(has_hurdle & link.renegotiated):
        for s in range(SLICES):
            moved = clip(link.schedule[s] + more, -back, forward)
            link.schedule[s] = where(has_hurdle & link.renegotiated & (more != 0), moved, link.schedule[s])
    _served(joint, start, end, hurdle_ratio(link.hurdle, start.water_value, start.lowest_water_offer), least)
    if anywhere(has_hurdle):
        _served(joint, start, end, 1.0 / hurdle_ratio(link.hurdle, end.water_value, end.lowest_water_offer), most)
    else:
        most = least
    for s in range(SLICES):
        unlinked = start.load[s] - link.flow[s]
        wanted = clip(unlinked + link.schedule[s], least[s], most[s])
        kept, shared = clip(unlinked, joint[s], 0.0), surplus_borne(joint[s], start.curtailable[s], end.curtailable[s])
        flow = clip(where(joint[s] > 0, wanted, where(has_hurdle, kept, shared)) - unlinked, -back, forward)
        start.load[s] += flow - link.flow[s]
        end.load[s] -= flow - link.flow[s]
        link.flow[s] = flow


@compiled
def _served(joint: Floats, start: End, end: End, ratio: Value, out: Floats) -> None:
    """What `start` supplies of a `joint` load, if the price at `end` is `ratio` times its own."""
    ours, theirs, found = carray(scratch(KNOTS), KNOTS), carray(scratch(KNOTS), KNOTS), carray(scratch(KNOTS), KNOTS)
    here, both = carray(scratch(_MERGED), _MERGED), carray(scratch(_MERGED), _MERGED)
    _knot_prices(start.typical_offer * ratio, ours)
    _knot_prices(end.typical_offer, theirs)
    _read(ours, theirs, end.curve, found)
    for k in range(KNOTS):
        here[k], both[k] = start.curve[k], start.curve[k] + found[k]
    _read(theirs, ours, start.curve, found)
    for k in range(KNOTS):
        here[_MERGED - 1 - k], both[_MERGED - 1 - k] = found[k], found[k] + end.curve[k]
    # Both rise with the price, so sorting each puts them in the order of prices.
    _sort_halves(here)
    _sort_halves(both)
    _read(joint, both, here, out)


@inlined
def _sort_halves(values: Floats) -> None:
    """Of which the first rises and the second falls: the bitonic merge of Batcher (1968)."""
    gap = KNOTS
    while gap:
        for first in range(0, _MERGED, 2 * gap):
            for k in range(first, first + gap):
                values[k], values[k + gap] = (
                    np.minimum(values[k], values[k + gap]),
                    np.maximum(values[k], values[k + gap]),
                )
        gap //= 2
