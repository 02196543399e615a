"""Nodes for tests of the market, made by hand."""

import numpy as np

from techladder.models.power.days.layout import DAYS, SLICES
from techladder.models.power.market import clearing, offers
from techladder.models.power.market.nodes import FLEXIBLE, KNOT_RATIOS, PRICED_KNOTS, Bid, Link, Node

TYPICAL = 100.0


def daily(*steps):
    return np.tile(np.array(steps, float), DAYS)


def nodes(*loads, slopes=None, **fields):
    """Each has its `loads` in GW, and plant that runs for `slopes` USD/MWh more with each GW. Surplus is wind."""
    node, load = Node.zeros(len(loads)), np.array([np.broadcast_to(each, SLICES) for each in loads], float).T
    every = np.ones(len(loads))
    node.demand, node.wind, node.demand_shape, node.wind_shape = every, every, load.clip(0), (-load).clip(0)
    node.typical_offer, node.highest_price, node.spread = TYPICAL * every, 5 * TYPICAL * every, 0.25 * every
    node.battery_efficiency, node.seasonal_efficiency, node.log_water_value = every, every, 0 * every
    node.supply = np.outer(np.r_[KNOT_RATIOS, 5, 5] * TYPICAL, 1 / np.array(slopes or every, float))
    vars(node).update({name: value * every for name, value in fields.items()})
    return node


def link(start, end, forward, back=None, hurdle=0.0):
    made = Link()
    made.renegotiated = 0.0
    vars(made).update(start=start, end=end, forward=forward, back=forward if back is None else back, hurdle=hurdle)
    made.flow, made.schedule = np.zeros(SLICES), np.zeros(SLICES)
    return made


def cleared(node, links=(), rounds=30):
    clearing.clear(node, links, rounds)
    return node


def with_fleets(load, *fleets, spread=0.1):
    """One node's outcome with fleets of (GW, offer, levy), and their bids."""
    node, bids = nodes(load, spread=spread, scarcity_price=300, cost_level=1), []
    for power, offer, levy in fleets:
        bids.append(bid := Bid.zeros(1))
        bid.group, bid.available, bid.levy, bid.weight = FLEXIBLE, np.full(1, power), np.full(1, levy), np.ones(1)
        bid.cost = bid.contract_offer = np.full(1, offer)
    offers.make_offers(node, bids)
    return cleared(node), bids


def blocks(node, n, parts=20):
    """A node's supply curve as many small plants, each with its power and offer."""
    fine, knots = np.arange((PRICED_KNOTS - 1) * parts + 1) / parts, np.arange(PRICED_KNOTS)
    power = np.interp(fine, knots, node.supply[:PRICED_KNOTS, n])
    prices = np.interp(fine, knots, KNOT_RATIOS * node.typical_offer[n])
    return list(zip(np.diff(power), (prices[1:] + prices[:-1]) / 2, strict=True))
