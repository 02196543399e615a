"""Clears one year in NumPy. Arrays are (slice or knot, node). The equations are numbered as in docs/market.md."""

from collections.abc import Callable, Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.economics.elementwise import clip, over, part_of, positive
from techladder.economics.merit_order import (
    contracted_exports,
    fleet_use,
    hurdle_ratio,
    must_run_following,
    surplus_borne,
)
from techladder.models.power.days.layout import DAYS, SLICES, STEP_HOURS, STEPS, yearly_mean
from techladder.models.power.hourly.shapes import STORAGE_DURATION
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

assert STORAGE_DURATION == STEP_HOURS, "`battery_output` takes a full battery to last for one step"
_IS_PRICED = np.arange(KNOTS) < PRICED_KNOTS


def clear(node: Node, links: Sequence[Link], rounds: int) -> None:
    """Sets what `node` finds, and the links' flows. Each round moves batteries, then flows, then water values."""
    reach, node.imports = np.zeros_like(node.demand), np.zeros_like(node.demand_shape)
    for link in links:
        link.flow = clip(link.flow, -link.back, link.forward)
        node.imports[:, int(link.start)] -= link.flow
        node.imports[:, int(link.end)] += link.flow
        reach[[int(link.start), int(link.end)]] += (link.forward + link.back) / 2
    own, prices = net_load(node) + node.electrolysis, knot_prices(node.typical_offer)
    curve = supply_curve(node, node.log_water_value)
    for _ in range(rounds):
        node.battery_output = battery_output(own - node.imports, curve, prices, node)
        _trade(node, own - node.battery_output, curve, prices, links)
        before = node.log_water_value
        node.log_water_value = log_water_value(node, own - node.battery_output - node.imports, reach)
        _renegotiate(node, before - node.log_water_value, reach, links)
        curve = supply_curve(node, node.log_water_value)
    _trade(node, own - node.battery_output, curve, prices, links)
    node.load = own - node.battery_output - node.imports
    node.duration = price_duration(node.load, curve)
    released, idle = _water_uses(node, node.log_water_value)
    node.price = np.minimum(_read(node.load, curve, prices), node.highest_price)
    node.release = node.turbines * _read(node.load, curve, released)
    node.charging = node.electrolysis * (1 - _read(node.load, curve, idle))


def knot_prices(typical_offer: Floats) -> Floats:
    return np.vstack([np.outer(KNOT_RATIOS, typical_offer), np.outer(SCARCITY_PRICES, np.ones_like(typical_offer))])


def use_at_knots(offer: Floats, levy: Floats | float, spread: Floats) -> Floats:
    """Along a new first axis, for offers over the typical one. Nothing runs at no price, and all in scarcity."""
    inner = fleet_use(KNOT_RATIOS[1:].reshape(-1, *[1] * offer.ndim), offer, levy, spread)
    return np.concatenate([np.zeros((1, *offer.shape)), inner, np.ones((len(SCARCITY_PRICES), *offer.shape))])


def must_run_output(node: Node) -> Floats:
    following = must_run_following(node.must_run, node.demand, node.demand_shape.min(axis=0))
    return np.asarray(node.must_run * (1 + following * (node.demand_shape - 1)))


def net_load(node: Node) -> Floats:
    """Equation M4."""
    variable = node.solar * node.solar_shape + node.wind * node.wind_shape
    return np.asarray(node.demand * node.demand_shape - variable - must_run_output(node))


def _water_uses(node: Node, log_value: Floats) -> tuple[Floats, Floats]:
    """At each knot, the part of the turbines that runs and the part of electrolysis that stops."""
    value = np.exp(log_value)
    released = use_at_knots(np.maximum(value, node.lowest_water_offer), 0.0, node.spread)
    return released, use_at_knots(node.seasonal_efficiency * value, 0.0, node.spread)


def supply_curve(node: Node, log_value: Floats) -> Floats:
    """GW at each knot: equation M3."""
    return _curve_with(node, *_water_uses(node, log_value))


def _curve_with(node: Node, released: Floats, idle: Floats) -> Floats:
    beyond = LEAST_SLOPE * np.arange(KNOTS) + LOST_LOAD * (np.arange(KNOTS) == KNOTS - 1)
    return np.asarray(node.supply + node.turbines * released + node.electrolysis * idle + np.outer(beyond, node.demand))


def price_duration(load: Floats, curve: Floats) -> Floats:
    """The part of the year in which each segment of the supply curve runs: equation M8."""
    above = yearly_mean(positive(load[:, None] - curve))
    return np.vstack([-np.diff(above, axis=0) / np.diff(curve, axis=0), np.zeros_like(curve[0])])


def mean_use(uses: Floats, duration: Floats) -> Floats:
    """The yearly mean of what runs as `uses` at the knots."""
    return np.asarray((np.diff(uses, axis=0) * duration[:-1]).sum(axis=0))


def battery_output(load: Floats, curve: Floats, prices: Floats, node: Node) -> Floats:
    """Each day, batteries shave load above one level and fill it below another, while that pays: equation M5."""
    days, efficiency, power = load.reshape(DAYS, STEPS, -1), node.battery_efficiency, node.battery
    rising, counts = np.sort(days, axis=1), np.arange(1, STEPS + 1)[:, None]
    lowest, highest = rising.cumsum(axis=1), rising[:, ::-1].cumsum(axis=1)
    worth_charging = _read(efficiency * prices, prices, curve)  # up to this load, to serve the load at each knot

    def shaved_to(energy: Floats) -> Floats:
        return np.asarray(((highest - energy[:, None]) / counts).max(axis=1))

    def filled_to(energy: Floats) -> Floats:
        """Only the lowest step can take the batteries' full power."""
        charge = (energy / efficiency)[:, None]
        freely = ((lowest + charge) / counts).min(axis=1)
        beyond_first = ((lowest[:, 1:] - lowest[:, :1] + charge - power) / counts[:-1]).min(axis=1)
        return np.maximum(freely, beyond_first)

    def gain(energy: Floats) -> Floats:
        return _read(shaved_to(energy), curve, worth_charging) - filled_to(energy)

    most = np.minimum(positive(days).sum(axis=1), power)
    taken = clip(filled_to(_root(gain, np.zeros_like(most), most))[:, None] - days, 0, power)
    given = positive(days - shaved_to(efficiency * taken.sum(axis=1))[:, None])
    return np.asarray(given - taken).reshape(SLICES, -1)


def _trade(node: Node, own: Floats, curve: Floats, prices: Floats, links: Sequence[Link]) -> None:
    """Each link in turn carries what would give its ends one price, as far as it can: equation M6."""
    imports, water_value = node.imports, np.exp(node.log_water_value)
    curtailable = node.solar * node.solar_shape + node.wind * node.wind_shape + LEAST_SLOPE * node.demand
    for link in links:
        start, end = int(link.start), int(link.end)
        joint = own[:, start] - imports[:, start] + own[:, end] - imports[:, end]
        unlinked = own[:, start] - imports[:, start] - link.flow
        ends = (curve[:, start], curve[:, end]), (prices[:, start], prices[:, end]), joint, unlinked
        forward, back = hurdle_ratio(link.hurdle, water_value[[start, end]], node.lowest_water_offer[[start, end]])
        flow = _equalising(*ends, forward)
        if link.hurdle > 0:
            flow = clip(link.schedule, flow, _equalising(*ends, 1 / back))
        else:
            flow = np.where(joint > 0, flow, surplus_borne(joint, *curtailable[:, [start, end]].T) - unlinked)
        flow = clip(flow, -link.back, link.forward)
        imports[:, start] -= flow - link.flow
        imports[:, end] += flow - link.flow
        link.flow = flow


def _renegotiate(node: Node, fall: Floats, reach: Floats, links: Sequence[Link]) -> None:
    """A region that lives on its dams sells spare water by contract, and buys what it lacks."""
    sold = LINK_RESPONSE * contracted_exports(fall, node.turbines, reach, part_of(node.reservoirs, node.demand))
    for link in links:
        if link.hurdle > 0 and link.renegotiated > 0:
            more = (sold[int(link.start)] - sold[int(link.end)]) * (link.forward + link.back) / 2
            link.schedule = clip(link.schedule + more, -link.back, link.forward)


def _equalising(
    curves: Sequence[Floats], prices: Sequence[Floats], joint: Floats, unlinked: Floats, ratio: float
) -> Floats:
    """The flow at which the second node's price is `ratio` times the first's, which has the load `unlinked`."""
    first = prices[0] * np.where(_IS_PRICED, ratio, 1.0)
    both = np.sort(np.concatenate([first, prices[1]]))
    here, there = np.interp(both, first, curves[0]), np.interp(both, prices[1], curves[1])
    # Surplus that neither can use stays where it is.
    return np.where(joint > 0, np.interp(joint, here + there, here), clip(unlinked, joint, 0)) - unlinked


def log_water_value(node: Node, load: Floats, reach: Floats) -> Floats:
    """That at which turbines release what flows in and is stored: equations M7 and M7a.

    Flows on links of the capacity `reach` are held here, so the part that they will play is allowed for, as is a little
    water that is carried between years. Both vanish once the value has settled.
    """
    elsewhere = LINK_RESPONSE * over(node.turbines * reach, node.turbines + reach) + WATER_INERTIA * node.turbines

    def overdrawn(log_value: Floats) -> Floats:
        uses = _water_uses(node, log_value)
        duration = price_duration(load, _curve_with(node, *uses))
        released, idle = (mean_use(each, duration) for each in uses)
        stored = node.seasonal_efficiency * node.electrolysis * (1 - idle)
        taken_over = elsewhere * (log_value - node.log_water_value)
        weather = node.weather_spread * node.turbines * (log_value - np.log(USUAL_WATER_VALUE))
        return np.asarray(node.turbines * released - node.inflow - stored - taken_over - weather)

    low, high = (np.full_like(node.demand, np.log(end)) for end in WATER_RANGE)
    return _root(overdrawn, low, high)


def _root(falling: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where `falling` passes zero, or else the nearer end. The last secant makes it continuous in the inputs."""
    at_low, at_high = falling(low), falling(high)
    high = np.where(at_low > 0, high, low)
    low = np.where(at_high > 0, high, low)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        found = falling(middle)
        above = found > 0
        low, at_low = np.where(above, middle, low), np.where(above, found, at_low)
        high, at_high = np.where(above, high, middle), np.where(above, at_high, found)
    return np.asarray(low + (high - low) * positive(at_low) / (positive(at_low) + positive(-at_high) + 1e-300))


def _read(points: Floats, knots: Floats, values: Floats) -> Floats:
    """Each node's `values`, interpolated between its rising `knots` and held beyond them."""
    passed = clip((points[:, None] - knots[:-1]) / np.diff(knots, axis=0), 0, 1)
    return np.asarray(values[0] + np.einsum("pkn,kn->pn", passed, np.diff(values, axis=0)))
