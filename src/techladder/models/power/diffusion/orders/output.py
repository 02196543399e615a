"""The results that only this rule gives, from the first member of a solution."""

import numpy as np

from techladder.arrays import Floats
from techladder.economics.elementwise import over, part_of
from techladder.economics.investment import KWH_PER_WATT
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days.layout import SLICES, band_means, yearly_mean
from techladder.models.power.diffusion.accounts import Market
from techladder.models.power.diffusion.orders.investors import support_left
from techladder.models.power.diffusion.orders.notices import notices_of
from techladder.models.power.diffusion.orders.retired import translated_support
from techladder.models.power.diffusion.orders.schemes import Schemes
from techladder.models.power.diffusion.orders.solving import Orders
from techladder.models.power.diffusion.orders.state import Plant
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.link_costs import link_payments
from techladder.models.power.loads import FLOWS
from techladder.models.power.market.clearing import knot_prices, must_run_output
from techladder.models.power.market.nodes import FLEXIBLE, PRICED_KNOTS, RESERVOIR, SOLAR, WIND, Bid, Node
from techladder.models.power.market.offers import yearly_rent
from techladder.models.power.market.outcome import energy_of

NEAR_ZERO = 5.0  # USD/MWh
_SELDOM = 1e-6  # of the year
# Keep a levelised cost finite.
_LEAST_USE, _LEAST_DELIVERED = 0.05, 0.02


def own_results(
    setup: Setup, solution: Orders, plants: dict[str, Floats]
) -> tuple[dict[str, Floats], list[str], Market]:
    system, count, node = setup.system, len(setup.system.generation), Node()  # its fields are ([slice,] year, region)
    vars(node).update({name: solution.first(table, name).copy() for table, name in solution.found if table == "now"})
    energy, groups = energy_of(node), setup.central.start.groups[:, None]
    has_seasonal = plants["working"][:, -1] > 0
    discharge = np.stack([energy.battery_output, energy.seasonal_output * has_seasonal], axis=1) * TWH_PER_GW_YEAR
    variable = np.isin(groups, (SOLAR, WIND))
    curtailed = part_of(energy.variable_curtailed, (plants["unused"] * variable).sum(axis=1))[:, None]
    plant = Plant()
    vars(plant).update(system.values | plants, end_support=system.policies["end_support"])
    plant.support = plant.support + translated_support(system.values).round(6)
    earned = _earned(setup, solution, node)
    schemes = Schemes(setup, plants, earned["capture_price"])
    by_plant = {
        **_levelised(setup, plants),
        **earned,
        "auctioned": schemes.awarded,
        "strike_price": schemes.strike_price,
        "curtailment": plants["unused"] * np.where(variable, curtailed, 1.0) * TWH_PER_GW_YEAR,
        "marginal_value": (plants["margin"] / KWH_PER_WATT + plants["expected_cost"] * plants["expected_use"])
        / plants["site_factor"],
        "early_retirements": plants["closed_early"],
        "calibrated_support": support_left(plant, np.arange(len(system.years))[:, None, None]),
        "working_power": solution.first("bids", "available") + plants["emergency"] * setup.central.start.availability,
    }
    variables = {name: array[:, :count] for name, array in by_plant.items()} | {
        "storage_output": discharge,
        "storage_energy": np.stack([STORAGE_DURATION * plants["capacity"][:, count], 1000 * discharge[:, 1]], axis=1),
        "working_storage": plants["working"][:, count:],
        "pumped_storage": system.stock.pumped,
        "firm_imports": node.firm_imports,
        "net_imports": solution.grid("net_imports")[0] * TWH_PER_GW_YEAR,
        "zero_price_hours": 1000 * TWH_PER_GW_YEAR * yearly_mean(node.price < NEAR_ZERO),
        **{
            name: solution.grid(name)[0] for name in ("firm_capacity", "firm_need", "capacity_price", "wholesale_price")
        },
        **_days(solution, node),
        **_flows(solution),
    }
    market = Market(_import_bill(setup, solution), schemes.payments(), _market_sales(setup, solution, node))
    return variables, notices_of(setup, solution, plants), market


def _market_sales(setup: Setup, solution: Orders, node: Node) -> Floats:
    """Million USD/yr for demand at each slice's price, the firm capacity that it needs, and links: equation I10a."""
    energy = solution.grid("demand")[0] * yearly_mean(node.price * node.demand_shape) * TWH_PER_GW_YEAR
    firm = (1 + setup.system.values["reserve_margin"][0]) * solution.grid("firm_need")[0] + node.must_run
    return np.asarray(energy + solution.grid("capacity_price")[0] * firm + link_payments(setup.system))


def _levelised(setup: Setup, plants: dict[str, Floats]) -> dict[str, Floats]:
    """Flexible plant is levelised at the use of all of it, and wind and solar over the output that is delivered."""
    system, groups = setup.system, setup.central.start.groups[:, None]
    values, flexible = system.values, groups == FLEXIBLE
    policies = {
        name: np.concatenate([first, system.policies[name][1:]]) for name, first in system.shared_policies.items()
    }
    use = over(*((plants[name] * flexible).sum(axis=1, keepdims=True) for name in ("generation", "working")))
    hours = KWH_PER_WATT * np.where(flexible, np.maximum(use, _LEAST_USE), plants["site_factor"])
    upkeep = values["fixed_om"] * plants["learnt"]
    capital = (plants["fixed_cost"] - upkeep) * (1 - policies["capital_subsidy"])
    own = (capital + upkeep) / hours + plants["spot_cost"] + values["emission_factor"] * policies["carbon_price"]
    lost = np.zeros_like(own)
    for group in (SOLAR, WIND):
        made, unused = (
            (plants[name] * (groups == group)).sum(axis=1, keepdims=True) for name in ("generation", "unused")
        )
        lost += over(unused, made + unused) * (groups == group)
    lcoe = own / np.maximum(1 - lost, _LEAST_DELIVERED)
    spreads = (
        values["capital_spread"] * capital / hours,
        values["om_spread"] * (upkeep / hours + values["variable_om"]),
        values["fuel_spread"] * (plants["spot_cost"] - values["variable_om"]),
    )
    return {
        "lcoe": lcoe - policies["feed_in"],
        "lcoe_spread": np.sqrt(np.sum(np.square(spreads), axis=0)),
        "integration_cost": lcoe - own,
    }


def _earned(setup: Setup, solution: Orders, node: Node) -> dict[str, Floats]:
    """Capture prices are for each MWh before curtailment: equation M10."""
    groups = setup.central.start.groups
    steady = must_run_output(node) + 1e-12
    timed = node.release * part_of(node.inflow, yearly_mean(node.release))
    dams = steady * over(node.reservoirs - node.inflow, node.must_run) + timed
    shapes = {SOLAR: node.solar_shape, WIND: node.wind_shape, RESERVOIR: dams + 1e-12}
    prices, rents = np.zeros((2, len(groups), *node.demand.shape))
    for group in set(groups.tolist()) - {FLEXIBLE}:
        output = shapes.get(group, steady)
        prices[groups == group] = yearly_mean(node.price * output) / yearly_mean(output)
    flexible, bid = groups == FLEXIBLE, Bid()  # its fields are ([knot,] technology, year, region)
    for name in ("use", "available", "offer"):
        setattr(bid, name, np.moveaxis(solution.first("bids", name), -2, -3)[..., flexible, :, :])
    prices[flexible] = _flexible_capture_prices(node, bid)
    rents[flexible] = KWH_PER_WATT * setup.central.start.availability[flexible, None] * yearly_rent(node, bid)
    return {"capture_price": np.moveaxis(prices, 0, 1), "energy_earnings": np.moveaxis(rents, 0, 1)}


def _flexible_capture_prices(node: Node, bid: Bid) -> Floats:
    """Summed over the segments between knots. A fleet that never runs is given the highest price."""
    knots = knot_prices(node.typical_offer.ravel()).reshape(-1, *node.typical_offer.shape)
    revenue, output = _SELDOM * node.price.max(axis=0), _SELDOM
    for k in range(PRICED_KNOTS - 1):
        passed = np.minimum(np.maximum(node.price - knots[k], 0.0), knots[k + 1] - knots[k])
        slope = (bid.use[k + 1] - bid.use[k]) / (knots[k + 1] - knots[k])
        revenue, output = revenue + slope * yearly_mean(node.price * passed), output + slope * yearly_mean(passed)
    return np.asarray(revenue / output)


def _days(solution: Orders, node: Node) -> dict[str, Floats]:
    """Each slice's price and flows, and the bands that they sort into."""
    left = node.load.clip(0) - (node.electrolysis - node.charging) - node.release
    # What the slices leave unserved, the year may make up with plant that runs harder or is built at once.
    beyond = (left - node.flexible).clip(0)
    flexible = left.clip(0) - beyond * part_of(solution.grid("shortfall")[0], yearly_mean(beyond))
    unlinked = (solution.grid("demand")[0] - node.demand) * node.demand_shape
    stored = node.seasonal_efficiency * yearly_mean(node.charging)
    seasonal = node.release * over(stored, stored + node.inflow)
    flows = {
        "must-run": must_run_output(node),
        "wind": node.wind * node.wind_shape,
        "solar": node.solar * node.solar_shape,
        "reservoirs": node.release - seasonal,
        "flexible plant": flexible,
        "imports": node.imports + unlinked,
        "batteries": node.battery_output.clip(0),
        "seasonal storage": seasonal,
        "unserved": left - flexible,
        "charging": node.battery_output.clip(max=0) - node.charging,
        "curtailed": node.load.clip(max=0),
        "demand": node.demand * node.demand_shape + unlinked,
    }
    price, load = (np.moveaxis(each, 0, -1) for each in (node.price, left.clip(0)))
    return {
        "slice_price": np.moveaxis(node.price, 0, 1),
        "slice_power": np.array([flows[name] for name in FLOWS], np.float32).transpose(2, 1, 0, 3),
        "band_load": np.moveaxis(band_means(load, load), -1, 1),
        "band_price": np.moveaxis(band_means(price, price), -1, 1),
    }


def _flows(solution: Orders) -> dict[str, Floats]:
    flow = solution.first("links", "flow")
    assert len(flow) == SLICES
    if not flow.size:
        return {}
    return {
        "link_flow": yearly_mean(flow) * TWH_PER_GW_YEAR,
        "link_gross_flow": yearly_mean(np.abs(flow)) * TWH_PER_GW_YEAR,
        "link_capacity": np.maximum(solution.first("links", "forward"), solution.first("links", "back")),
    }


def _import_bill(setup: Setup, solution: Orders) -> Floats:
    """Million USD/yr as (year, region). The two ends of a link share its congestion rent.

    Trade outside the links keeps the start year's price, since its other party is not in the study.
    """
    trade, flow = setup.system.trade, solution.first("links", "flow")
    unlinked = solution.grid("demand")[0] - solution.first("now", "demand")
    bill = unlinked * solution.grid("wholesale_price")[0, 0]
    if flow.size:
        prices = np.concatenate([solution.first(table, "price") for table in ("now", "neighbours")], axis=-1)
        paid = yearly_mean(flow * prices[..., trade.ends].mean(axis=-1))
        bill = bill + trade.by_node(-paid, paid)[:, : trade.regions]
    return bill * TWH_PER_GW_YEAR
