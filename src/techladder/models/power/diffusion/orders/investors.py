"""What investors expect of the market some years ahead, and what they order. One rule serves every technology."""

from collections.abc import Sequence

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.economics import investment
from techladder.economics.elementwise import Value, clip, part_of, positive, toward, where
from techladder.economics.investment import KWH_PER_WATT
from techladder.models.power.diffusion.orders import policies
from techladder.models.power.diffusion.orders.fleet import extensions, generating_capacity, restarts
from techladder.models.power.diffusion.orders.market import bid_capacity, bid_costs, own_demand
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource
from techladder.models.power.market.adequacy import capacity_credits, firm_capacity, firm_need
from techladder.models.power.market.nodes import (
    BASELOAD,
    BATTERY,
    FLEXIBLE,
    RESERVOIR,
    SEASONAL,
    SOLAR,
    WIND,
    Bid,
    Node,
)
from techladder.models.power.market.offers import gather, make_offers, yearly_rent, yearly_use
from techladder.models.power.market.outcome import Prices, prices_of
from techladder.models.power.system import AHEAD

_LEAST_USE = 0.02  # of what a plant could make; it keeps a price per delivered MWh finite


def look_ahead(
    region: Region, plants: Sequence[Plant], resources: Sequence[Resource], node: Node, bids: Sequence[Bid], year: int
) -> None:
    """Bids the fleet that investors expect, at the prices of contracts and the carbon price that they believe."""
    for i in range(len(plants)):
        plant, resource = plants[i], resources[int(plants[i].resource)]
        wears = plant.old_capacity * np.maximum(plant.old_wear_ahead, plant.old_expiry_ahead)
        wears = wears - extensions(plant, plant.old_wear_ahead, plant.old_expiry_ahead) + AHEAD * plant.retired_by_age
        plant.wears = wears * plant.banned if plant.group == RESERVOIR else wears
        bid_capacity(plant, resource, bids[i], expected_capacity(plant, year), 0.0)
        carbon_price = investment.expected_price(plant.carbon_price, plant.announced_carbon_price, region.credibility)
        bid_costs(plant, bids[i], plant.contract_cost, carbon_price)
        plant.risk = region.carbon_risk * positive(plant.emission_factor * carbon_price)
    node.demand = own_demand(region.given_demand_ahead * region.demand_response, region.unlinked_ahead)
    gather(node, bids)
    make_offers(node, bids)


def expected_capacity(plant: Plant, year: int) -> Value:
    """GW in `AHEAD` years, if all that is on order arrives and everyone goes on ordering as now: equation 5.

    Rivals' wind, solar and batteries count even if slow permits hold them up, or delay would look like room for more.
    """
    is_modular = plant.group == SOLAR or plant.group == WIND or plant.group == BATTERY
    wait = np.minimum(plant.lead_time, AHEAD / 2) if is_modular else plant.lead_time
    years_of_orders = positive(AHEAD - wait + (0.5 if year > 0 else -0.5))
    further = positive(plant.build_rate - plant.committed) * years_of_orders * is_open(plant) + AHEAD * restarts(plant)
    expected = policies.standing_in(plant, AHEAD, plant.projects_ahead * (1.0 - plant.phasing_out)) + further
    limit = np.minimum(plant.capacity_cap, policies.phase_out_line(plant, AHEAD, plant.phase_out_left))
    return clip(expected, 0.0, limit)


def is_open(plant: Plant) -> Value:
    """Whether investors may order it of their own accord."""
    return (1.0 - plant.banned) * (1.0 - plant.planned_on_arrival)


def appraise(
    region: Region, plants: Sequence[Plant], resources: Sequence[Resource], node: Node, bids: Sequence[Bid], year: int
) -> None:
    """Sets each technology's value over its cost, and its usual build rate, from the cleared market ahead."""
    peaker = battery_cost = UNLIMITED + 0.0 * node.demand
    prices, credits = prices_of(node), capacity_credits(node, region.credit_smoothing)
    for i in range(len(plants)):
        plant = plants[i]
        has_industry = plant.industry_seed + plant.capacity + plant.build_rate > 0
        plant.may_build = is_open(plant) * has_industry
        plant.site_factor = site_factor(plant, resources[int(plant.resource)])
        plant.rent, plant.expected_use = energy_rent(plant, bids[i], node, prices)
        if plant.group == FLEXIBLE or plant.group == SEASONAL:
            peaker = np.minimum(peaker, firm_cost(plant))
        elif plant.group == BATTERY:
            battery_cost = plant.fixed_cost
    # Where no such plant may be built, batteries set the price.
    peaker = where(peaker < UNLIMITED, peaker, battery_cost)
    spare = firm_capacity(node) - (1.0 + region.reserve_margin) * firm_need(node)
    region.capacity_price = investment.capacity_price(spare, node.demand, peaker, region.capacity_price_width)
    lack = firm_need(node) - firm_capacity(node)
    demand = region.given_demand_ahead * region.demand_response
    demand_growth = positive(np.log(demand / region.demand) / AHEAD)
    for i in range(len(plants)):
        plant = plants[i]
        for_firmness = capacity_credit(plant, credits) * region.capacity_price
        plant.margin = KWH_PER_WATT * plant.rent + for_firmness
        if year == 0:
            plant.expected_margin = plant.margin
            upkeep = plant.fixed_om + plant.extension_cost * plant.extension_charge
            plant.covered = positive(upkeep - plant.margin) * (plant.group == BASELOAD)
        plant.expected_margin = investment.expected_margin(
            plant.expected_margin, plant.margin, region.expectation_time, region.windfall_limit * plant.fixed_cost
        )
        hours = KWH_PER_WATT * np.maximum(plant.expected_use, _LEAST_USE * plant.site_factor)
        plant.expected_cost = plant.contract_cost + bids[i].levy + plant.feed_in
        revenue = positive(plant.expected_cost * hours + plant.expected_margin - for_firmness)
        plant.market_price = revenue / paid_hours(plant)
        plant.value_over_cost = investment.value_over_cost(earnings(region, plant), yearly_cost(plant))
        if year == 0:
            plant.first_value_over_cost = plant.value_over_cost
        is_peaker = (firm_cost(plant) == peaker) & (plant.group == FLEXIBLE or plant.group == SEASONAL)
        more = investment.tendered_rate(lack / plant.availability, AHEAD - plant.lead_time)
        plant.tendered = is_peaker * (plant.build_rate + more)
        newcomers = plant.entry_rate * demand / (plant.site_factor * plant.lead_time)
        renewal = (plant.group != RESERVOIR) / plant.lifetime
        plant.usual_rate = investment.usual_build_rate(plant.capacity, renewal, demand_growth, newcomers)


def firm_cost(plant: Plant) -> Value:
    """USD/yr for a firm kW of new plant, with what it would lose by offering below its cost."""
    cost = plant.fixed_cost + KWH_PER_WATT * positive(-plant.rent)
    has_room = (plant.capacity + plant.on_order < plant.capacity_cap) & (plant.max_share > 0)
    return where((plant.may_build > 0) & has_room, cost / plant.availability, UNLIMITED)


def site_factor(plant: Plant, resource: Resource) -> Value:
    if plant.group == FLEXIBLE:
        return plant.availability
    return plant.capacity_factor if plant.group > FLEXIBLE else plant.new_factor * resource.next_yield


def energy_rent(plant: Plant, bid: Bid, node: Node, prices: Prices) -> tuple[Value, Value]:
    """USD that a further MW earns each hour above its running cost, and its mean output in MW: equation 7."""
    factor = plant.site_factor
    if plant.group == FLEXIBLE:
        use = yearly_use(node, bid)
        underbid = positive(bid.cost * node.cost_level - bid.offer)  # plant that offers below its cost bears the loss
        return factor * (yearly_rent(node, bid) - use * underbid), factor * use
    if plant.group == BATTERY:
        return prices.arbitrage, factor
    if plant.group == SEASONAL:
        return plant.availability * (prices.turbine_rent + prices.electrolysis_rent), factor
    running = plant.contract_cost + bid.levy + plant.feed_in
    if plant.group == SOLAR:
        return factor * (prices.solar - running * prices.solar_kept), factor * prices.solar_kept
    if plant.group == WIND:
        return factor * (prices.wind - running * prices.wind_kept), factor * prices.wind_kept
    if plant.group == BASELOAD:
        return factor * (prices.mean - running * prices.flat_kept), factor * prices.flat_kept
    timed, steady = factor * node.reservoir_slack, factor * (1.0 - node.reservoir_slack)
    use = steady * prices.flat_kept + timed
    revenue = steady * prices.mean + timed * prices.water + positive(plant.availability - steady) * prices.turbine_rent
    return revenue - running * use, use


def capacity_credit(plant: Plant, credits: tuple[Value, Value, Value]) -> Value:
    """The firm GW that a further GW is worth."""
    solar, wind, battery = credits
    if plant.group == SOLAR:
        return solar * plant.site_factor
    if plant.group == WIND:
        return wind * plant.site_factor
    if plant.group == BATTERY:
        return battery
    return plant.site_factor if plant.group == BASELOAD else plant.availability


def paid_hours(plant: Plant) -> Value:
    """Thousands a year for which a contract pays: equation I2b. Wind and solar share their fleet's curtailment."""
    is_variable = (plant.group == SOLAR) | (plant.group == WIND)
    kept = part_of(plant.generation, plant.generation + plant.unused) * is_variable
    return KWH_PER_WATT * np.maximum(plant.expected_use, np.maximum(kept, _LEAST_USE) * plant.site_factor)


def earnings(region: Region, plant: Plant) -> Value:
    """USD/kW/yr, with the payments that will be in force on arrival: equation 9."""
    in_offer = (plant.feed_in - plant.premium) * (plant.group == FLEXIBLE)
    premium = plant.credit_on_arrival + plant.feed_in_on_arrival - in_offer
    gain = investment.contract_gain(plant.contract_on_arrival, plant.market_price, plant.contract_share)
    paid = KWH_PER_WATT * plant.expected_use * premium + paid_hours(plant) * gain
    lasts = toward(1.0, plant.announced_life, region.credibility)
    market = plant.expected_margin + paid
    subsidy = plant.subsidy_on_arrival * plant.overnight_cost * plant.capital_charge
    return np.minimum(market, lasts * market) + subsidy


def yearly_cost(plant: Plant) -> Value:
    """USD/kW/yr, with what investors add for risk and for reasons other than price: equation 9."""
    hours = KWH_PER_WATT * plant.expected_use
    return (
        plant.fixed_cost + plant.non_price_cost * (plant.fixed_cost + hours * plant.contract_cost) + hours * plant.risk
    )


def support_left(plant: Plant, year: Value) -> Value:
    """USD/MWh: equation 10. A barrier, such as a queue for permits, shrinks with the value that it holds back."""
    shrunk = where(plant.first_value_over_cost > 0, part_of(plant.value_over_cost, plant.first_value_over_cost), 1.0)
    return (
        plant.support * np.exp(-plant.support_fading * year) * where(plant.support < 0, shrunk, 1.0 - plant.end_support)
    )


def supported_hours(plant: Plant, support: Value) -> Value:
    """Thousands a year. Support is paid on what is delivered, while a barrier stands whatever the plant would make."""
    return KWH_PER_WATT * where(
        support > 0, np.minimum(plant.expected_use, plant.capacity_factor), plant.capacity_factor
    )


def choose_orders(region: Region, plants: Sequence[Plant], resources: Sequence[Resource], year: int) -> None:
    """Equations 11 to 16a. It also sums what the orders ask of each resource."""
    total = generating_capacity(plants)
    for resource in resources:
        resource.promised, resource.asked = 0.0 * total, 0.0 * total
    for plant in plants:
        support = support_left(plant, year) * supported_hours(plant, plant.support)
        ratio = plant.value_over_cost + investment.value_over_cost(support, yearly_cost(plant))
        wanted = plant.usual_rate * investment.build_multiple(ratio, plant.price_response) * plant.may_build
        rate = investment.adjusted_build_rate(plant.own_rate, wanted, plant.build_adjustment, plant.falling_adjustment)
        rate = np.maximum(rate, positive(plant.tendered))
        rate = np.minimum(rate, where(plant.planned_on_arrival > 0, plant.committed, UNLIMITED))
        is_sought = (plant.capacity_target > 0) | (plant.auction > 0)  # which draws firms in
        seed = np.maximum(plant.industry_seed, plant.entry_rate * is_sought)
        highest = investment.highest_build_rate(
            plant.build_rate,
            plant.capacity / plant.lifetime,
            plant.industry_growth,
            seed * region.demand / plant.site_factor,
        )
        room = highest - plant.committed * (1.0 - plant.planned_on_arrival)  # a plan brings its own industry
        orders = np.minimum(np.maximum(rate - plant.committed, policies.least_orders(plant, total)), room)
        orders = np.maximum(orders, policies.kick_start_orders(plant, total))
        plant.orders = np.minimum(orders, policies.most_orders(plant, total))
        plant.build_rate, plant.own_rate = np.minimum(rate, plant.committed), rate
        resource = resources[int(plant.resource)]
        intake = plant.intake * (plant.expected_use if plant.group == FLEXIBLE else plant.site_factor)
        coming = plant.on_order + plant.projects_later - plant.wears / AHEAD * np.minimum(plant.lead_time, AHEAD)
        resource.promised, resource.asked = resource.promised + intake * coming, resource.asked + intake * plant.orders


def place_orders(
    region: Region, plants: Sequence[Plant], resources: Sequence[Resource], pipeline: Floats, year: int
) -> None:
    """As far as resources allow. With a lead time between two whole years, they arrive partly in each."""
    for i in range(len(plants)):
        plant, resource = plants[i], resources[int(plants[i].resource)]
        room = region.resource_share * positive(resource.allowed - resource.use - resource.promised)
        plant.held_by_resource = 1.0 * (resource.asked > room)
        plant.orders = plant.orders * where(resource.asked > room, part_of(room, resource.asked), 1.0)
        plant.build_rate = plant.build_rate + plant.orders
        plant.own_rate = np.minimum(plant.own_rate, plant.build_rate)
        for wait in range(1, int(plant.last_arrival) + 1):
            pipeline[i, year + wait] += plant.orders * positive(1.0 - np.abs(wait - plant.lead_time))
