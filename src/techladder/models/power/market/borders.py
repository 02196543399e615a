"""What lies beyond each region's borders, year by year: neighbours' markets, and the firm capacity that links bring."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days import library
from techladder.models.power.days.layout import SERIES, SLICES, yearly_mean
from techladder.models.power.market.clearing import knot_prices, net_load, use_at_knots
from techladder.models.power.market.nodes import KNOTS, PRICED_KNOTS, Node
from techladder.models.power.parameters import CONSTANTS
from techladder.models.power.trade import Trade

_SPREAD = float(CONSTANTS["offer_spread"]["value"])
_LEAST_LOAD = 0.1  # of its demand: a neighbour that is always in surplus still has this much load at its price


def neighbour_markets(trade: Trade) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Fields of `Node`: those that never change, as ([item,] neighbour), and the others with the year before that.

    Each neighbour has one fleet, half used on average, whose offer gives it its mean price: equation M13.
    """
    count = len(trade.neighbour_grids)
    flat = np.ones((len(SERIES), SLICES))
    shapes = np.array([library.shipped()[name].shapes if name else flat for name in trade.neighbour_grids])
    fixed = {f"{name}_shape": shapes.reshape(count, *flat.shape)[:, n].T for n, name in enumerate(SERIES)}
    fixed |= dict.fromkeys(("battery_efficiency", "seasonal_efficiency"), np.ones(count))
    fixed["spread"] = np.full(count, _SPREAD)
    demand = trade.neighbours["demand"] / TWH_PER_GW_YEAR
    yearly = {"demand": demand} | {name: demand * trade.neighbours[name] for name in ("solar", "wind", "must_run")}
    node = Node()  # with an entry for each year and neighbour
    vars(node).update({name: np.tile(shape, len(demand)) for name, shape in fixed.items()})
    vars(node).update({name: path.ravel() for name, path in yearly.items()})
    load = net_load(node).clip(0)
    # Where must-run plant leaves no load, as among reservoirs, it is those that set the price.
    freed = np.minimum(node.must_run, np.maximum(_LEAST_LOAD * node.demand - yearly_mean(load), 0) * 5)
    node.must_run = node.must_run - freed
    load = net_load(node).clip(0)
    power = np.maximum(np.maximum(2 * yearly_mean(load), 1.1 * load.max(axis=0)), _LEAST_LOAD * node.demand)
    uses, ratios = use_at_knots(np.ones(()), 0.0, np.array(_SPREAD)), knot_prices(np.ones(1))[:, 0]
    relative = yearly_mean(np.interp(load / power, uses[:PRICED_KNOTS], ratios[:PRICED_KNOTS])).reshape(demand.shape)
    yearly["must_run"] = node.must_run.reshape(demand.shape)
    yearly["typical_offer"] = trade.neighbours["price"] / np.maximum(relative, ratios[1])
    yearly["highest_price"] = yearly["typical_offer"] * ratios[PRICED_KNOTS - 1]
    yearly["supply"] = uses.reshape(KNOTS, 1) * power.reshape(len(demand), 1, count)
    return fixed, yearly


def firm_link_imports(trade: Trade, demand: Floats, values: dict[str, Floats]) -> Floats:
    """GW as ([member,] year, region), from `demand` in mean GW: equation M14.

    Each end offers its reserve margin, shared among its links by their size.
    """
    years, regions = demand.shape[-2:]
    outward, inward = np.moveaxis(trade.capacity[:years], -1, 0)
    margin, credit = values["reserve_margin"][..., :1, :], values["link_credit"][..., :1, :]
    own = margin * demand
    abroad = margin.mean(axis=-1, keepdims=True) * trade.neighbours["demand"][:years] / TWH_PER_GW_YEAR
    spare = np.concatenate([own, np.broadcast_to(abroad, (*own.shape[:-1], abroad.shape[-1]))], axis=-1)
    offered = spare / np.maximum(trade.by_node(outward, inward), 1e-12)
    credit = np.concatenate([credit, np.zeros((*credit.shape[:-1], abroad.shape[-1]))], axis=-1)
    start, end = trade.ends.T
    at_start = inward * np.minimum(credit[..., start], offered[..., end])
    at_end = outward * np.minimum(credit[..., end], offered[..., start])
    return trade.by_node(at_start, at_end)[..., :regions]
