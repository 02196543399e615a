"""The market on its days against chronological hours, on the fleets that the engine builds. For docs/scorecard.md."""

from functools import cache

import numpy as np
import pandas as pd

import techladder
from scripts import hourly_reference
from scripts.grids.plan import all_years
from scripts.trade.net_imports import GENERATION
from techladder.economics.merit_order import must_run_following
from techladder.models.power.days.layout import SLICE_WEIGHTS, SLICES, yearly_mean
from techladder.models.power.diffusion.orders.solving import solve_orders
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.hourly.simulation import firm_needs
from techladder.models.power.market import clearing
from techladder.models.power.market.adequacy import firm_need
from techladder.models.power.market.nodes import PRICED_KNOTS, ROUNDS_LINKED, Link, Node
from techladder.models.power.start import node_fields

ALONE = ("DEU", "GBR", "ESP", "FRA", "USA", "IND", "JPN", "AUS")
LINKED = ("DEU", "GBR", "ESP", "FRA", "NLD", "BEL", "POL", "ITA")
FLEETS = [(scenario, year) for scenario in ("current-trends", "carbon-price") for year in (2040, 2050)]
_PARTS, _CYCLE = 2, 336  # blocks in each segment of a supply curve, and hours over which batteries foresee
_hours = cache(all_years)


@cache
def _run(data, codes, linked, scenario):
    study = techladder.import_owid(data / GENERATION, regions={code: [code] for code in codes})
    if not linked:
        tables = {key: file.file for key, file in study.settings.tables.items() if key not in ("links", "neighbours")}
        study = techladder.load(study, overrides={"tables": tables})
    setup = study.prepared.scenarios[scenario].varied()
    return setup, solve_orders(setup)


def fleet(data, codes, linked, scenario, year):
    """A run's fleets as a node, and its links. Both sides are spared what the test is not about: reservoirs offer at
    the water value that the run found, and firm imports from elsewhere become plant with the highest offer."""
    setup, solution = _run(data, codes, linked, scenario)
    at, node, trade = year - setup.system.years[0], Node.zeros(len(codes)), setup.system.trade
    vars(node).update(
        {name: solution.first(table, name)[..., at, :] for table, name in solution.found if table == "now"}
    )
    vars(node).update(node_fields(setup.system.grids.days))
    water = np.maximum(np.exp(node.log_water_value), node.lowest_water_offer)
    node.supply = node.supply + node.turbines * clearing.use_at_knots(water, 0.0, node.spread)
    node.supply[PRICED_KNOTS - 1 :] += node.firm_imports
    node.turbines = node.inflow = node.electrolysis = np.zeros(len(codes))
    links = []
    for (start, end), (forward, back) in zip(trade.ends, trade.capacity[at], strict=True):
        if linked and end < len(codes):
            links.append(link := Link())
            link.renegotiated = 0.0
            vars(link).update(start=start, end=end, forward=forward, back=back, hurdle=0.0, flow=np.zeros(SLICES))
    return node, links, setup.system.grids.names


def _figures(node, weights, shapes, price, flexible, imports):
    """Delivered wind and solar is what the other sources leave of demand."""
    mean = {"flexible": weights @ flexible, "imports": weights @ imports}
    return {
        "delivered": 100 * (node.demand - node.must_run - mean["flexible"] - mean["imports"]) / node.demand,
        "price": weights @ price,
        "solar": weights @ (price * shapes[1]),
        "wind": weights @ (price * shapes[2]),
        "imports": 100 * mean["imports"] / node.demand,
    }


def on_days(node, links):
    for _ in range(3):  # as the years before would have left the flows
        clearing.clear(node, links, ROUNDS_LINKED)
    shapes = node.demand_shape, node.solar_shape, node.wind_shape
    found = _figures(node, SLICE_WEIGHTS, shapes, node.price, node.load.clip(0), node.imports)
    assert np.allclose(yearly_mean(node.imports).sum(), 0, atol=1e-6)
    return pd.DataFrame(found | {"firm": 100 * firm_need(node) / node.demand})


def in_hours(node, links, profiles):
    shapes = np.array([[each.demand, each.solar, each.wind] for each in profiles]).transpose(1, 2, 0)
    following = must_run_following(node.must_run, node.demand, shapes[0].min(axis=0))
    variable = node.solar * shapes[1] + node.wind * shapes[2]
    net = node.demand * shapes[0] - variable
    load = net - node.must_run * (1 + following * (shapes[0] - 1))
    prices, fine = clearing.knot_prices(node.typical_offer), np.arange((PRICED_KNOTS - 1) * _PARTS + 1) / _PARTS
    ends, parts = [(each.start, each.end, each.forward, each.back) for each in links], []
    for hours in np.array_split(np.arange(len(load)), len(load) // _CYCLE):
        grids = []
        for n in range(len(profiles)):
            power, offers = (np.interp(fine, np.arange(len(prices)), each[:, n]) for each in (node.supply, prices))
            offers = np.minimum((offers[1:] + offers[:-1]) / 2, node.highest_price[n])
            blocks = list(zip(np.diff(power), offers, strict=True))
            others = node.highest_price[n], node.battery[n], node.battery_efficiency[n], variable[hours, n]
            grids.append(hourly_reference.Grid(load[hours, n], blocks, *others))
        parts.append(hourly_reference.dispatch(grids, ends, cycle=len(hours))[:3])
    found = _figures(node, np.full(len(load), 1 / len(load)), shapes, *map(np.concatenate, zip(*parts, strict=True)))
    stored = STORAGE_DURATION * node.battery
    need = [firm_needs(net[:, n].copy(), stored[[n]], np.zeros(1))[0] for n in range(len(profiles))]
    return pd.DataFrame(found | {"firm": 100 * (need - node.must_run).clip(0) / node.demand})


def errors(data, linked, fleets=FLEETS):
    """The days less the hours, by scenario, year and country, with each country's demand."""
    found = {}
    for each in fleets:
        node, links, grids = fleet(data, LINKED if linked else ALONE, linked, *each)
        profiles = [_hours(data)[name].profile for name in grids]
        found[each] = (on_days(node, links) - in_hours(node, links, profiles)).assign(demand=node.demand)
    return pd.concat(found)


def root_mean_square(found, weighted):
    """Linked countries are `weighted` by demand, since a small one's flows are large beside its own load."""
    weights = found.demand if weighted else found.demand**0
    return (weights @ found.drop(columns="demand") ** 2 / weights.sum()) ** 0.5


def accuracy(data):
    names = {
        "delivered": "Delivered wind and solar, points of demand",
        "price": "Mean price, USD/MWh",
        "solar": "Solar's capture price, USD/MWh",
        "wind": "Wind's capture price, USD/MWh",
        "imports": "Net imports, points of demand",
        "firm": "Firm need, points of mean demand",
    }
    alone, linked = (root_mean_square(errors(data, each), each) for each in (False, True))
    rows = [
        [words, "" if name == "imports" else f"{alone[name]:.2f}", f"{linked[name]:.2f}"]
        for name, words in names.items()
    ]
    return ["Root-mean-square error", "Alone", "Linked"], rows
