"""What a region's fleets offer, and what each then delivers. NumPy and the kernel both run these."""

from collections.abc import Sequence

import numpy as np

from techladder.economics.elementwise import Value, over, part_of, positive, toward
from techladder.economics.merit_order import fleet_use
from techladder.models.power.market.nodes import (
    BASELOAD,
    BATTERY,
    FLEXIBLE,
    KNOT_RATIOS,
    KNOTS,
    PRICED_KNOTS,
    RESERVOIR,
    SEASONAL,
    SOLAR,
    WIND,
    Bid,
    Node,
)
from techladder.models.power.market.outcome import Energy

# Of demand. Every region has this much of each kind of flexible plant and of seasonal storage, so that prices and a
# water value are defined before the first is built.
_TRACE = 1e-7
_IDLE_WEIGHT = 1e-3  # of available power, beside recent output, so that an idle fleet's offer still follows its cost
_WIDEST_TYPICAL = 2.0  # times its cost: the most that a fleet which hardly runs counts with in the typical offer
_OFFER_RANGE = 4.0  # times its spread and offer: the prices over which a fleet starts, at the slope of equation M1
LEAST_OFFER = 1.0  # USD/MWh; a spread in the logarithm needs an offer above zero


def gather(node: Node, bids: Sequence[Bid]) -> None:
    """Sums the fleets by the way that they run: equation M3a."""
    solar = wind = baseload = reservoirs = dam_power = flexible = 0.0 * node.demand
    for bid in bids:
        if bid.group == SOLAR:
            solar = solar + bid.output
        elif bid.group == WIND:
            wind = wind + bid.output
        elif bid.group == BASELOAD:
            baseload = baseload + bid.output
        elif bid.group == RESERVOIR:
            reservoirs, dam_power = reservoirs + bid.output, dam_power + bid.available
        elif bid.group == FLEXIBLE:
            flexible = flexible + bid.available
        elif bid.group == BATTERY:
            node.battery, node.battery_efficiency = bid.available + node.pumped, bid.efficiency
        elif bid.group == SEASONAL:
            node.electrolysis, node.seasonal_efficiency = bid.available + _TRACE * node.demand, bid.efficiency
    node.solar, node.wind, node.reservoirs, node.flexible = solar, wind, reservoirs, flexible
    node.inflow = node.reservoir_slack * reservoirs
    node.must_run = baseload + reservoirs - node.inflow
    node.turbines = np.maximum(dam_power - (reservoirs - node.inflow), node.inflow) + node.electrolysis


def make_offers(node: Node, bids: Sequence[Bid]) -> None:
    """Contracts and markups set the merit order, and costs its level: equations M2 and M2b."""
    trace, costs, contracts = _TRACE * node.demand, 0.0 * node.demand, 0.0 * node.demand
    for bid in bids:
        if bid.group == FLEXIBLE:
            weight = bid.weight + _IDLE_WEIGHT * (bid.available + trace)
            costs, contracts = costs + weight * bid.cost * node.cost_level, contracts + weight * bid.contract_offer
    offered, power = trace * node.scarcity_price, trace
    for bid in bids:
        if bid.group == FLEXIBLE:
            bid.offer = bid.contract_offer * costs / contracts
            usual = np.minimum(bid.offer, _WIDEST_TYPICAL * bid.cost * node.cost_level)
            offered = offered + (bid.available + trace) * np.maximum(usual + bid.levy, LEAST_OFFER)
            power = power + bid.available + trace
    node.typical_offer = offered / power
    node.highest_price = node.typical_offer + node.scarcity_price
    for knot in range(KNOTS):
        node.supply[knot] = 0.0
    for bid in bids:
        if bid.group == FLEXIBLE:
            _add_fleet(node, bid)


def _add_fleet(node: Node, bid: Bid) -> None:
    typical, offer, levy, spread = node.typical_offer, bid.offer, bid.levy, node.spread
    for knot in range(1, PRICED_KNOTS):
        bid.use[knot] = fleet_use(KNOT_RATIOS[knot] * typical, offer, levy, spread)
    for knot in range(PRICED_KNOTS, KNOTS):
        bid.use[knot] = 1.0
    for knot in range(KNOTS):
        node.supply[knot] += bid.available * bid.use[knot]


def yearly_use(node: Node, bid: Bid) -> Value:
    """The mean part of a flexible fleet's available power that runs: equation M8."""
    use = 0.0
    for knot in range(KNOTS - 1):
        use = use + (bid.use[knot + 1] - bid.use[knot]) * node.duration[knot]
    return use


def yearly_rent(node: Node, bid: Bid) -> Value:
    """USD for each available MWh: the area between the price and a flexible fleet's supply curve. Equation M10a.

    A high levy sets the knots further apart than the fleet's offers. The line between them is then no rent of its own.
    """
    rent = below = 0.0
    for knot in range(PRICED_KNOTS - 1):
        top = np.minimum(KNOT_RATIOS[knot + 1] * node.typical_offer, node.highest_price)
        started, part, beyond = bid.use[knot + 1] - bid.use[knot], node.duration[knot], node.duration[knot + 1]
        # The mean square of the part of the segment that runs lies between `part` and its square.
        along_line = bid.use[knot] * part + started * (part * part + (1.0 - part) * beyond) / 2
        as_step = (bid.use[knot] + started / 2) * beyond
        own = part_of(bid.available * started, node.supply[knot + 1] - node.supply[knot])
        stretched = own * (1.0 - part_of(_OFFER_RANGE * node.spread * bid.offer, top - below))
        rent = rent + (top - below) * toward(along_line, as_step, stretched)
        below = top
    return rent + (node.highest_price - below) * node.duration[PRICED_KNOTS - 1]  # in scarcity


def delivered(node: Node, bid: Bid, energy: Energy) -> Value:
    """A generator's mean GW, if reservoirs release no more than flows in."""
    if bid.group == FLEXIBLE:
        return bid.available * yearly_use(node, bid)
    if bid.group == SOLAR:
        return bid.output * (1.0 - part_of(energy.solar_lost, node.solar))
    if bid.group == WIND:
        return bid.output * (1.0 - part_of(energy.wind_lost, node.wind))
    kept = 1.0 - part_of(energy.must_run_curtailed, node.must_run)
    if bid.group == RESERVOIR:
        released = over(positive(node.inflow - positive(energy.water_unused)), node.reservoirs)
        return bid.output * ((1.0 - node.reservoir_slack) * kept + released)
    return bid.output * kept
