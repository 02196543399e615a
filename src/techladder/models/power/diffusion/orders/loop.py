"""One year, from the top down. NumPy runs this as it stands, and the kernel compiles the same functions."""

from collections.abc import Sequence

import numpy as np

from techladder.economics.elementwise import Value
from techladder.models.power.diffusion.orders import costs, fleet, investors, market, resources
from techladder.models.power.diffusion.orders.state import World
from techladder.models.power.market import clearing
from techladder.models.power.market.nodes import FLEXIBLE, ROUNDS_LINKED, Link, Node
from techladder.models.power.market.offers import make_offers
from techladder.models.power.records import fields

# The first outlook is formed twice, since how much old plant is extended depends on the margins that it gives.
# Each time has twice the usual rounds, for want of an earlier clearing to start from.
_FIRST_OUTLOOKS = 2


def advance(world: World, year: int) -> None:
    """Year 0 is observed: its market clears, and investors form their first expectations, but nothing is ordered."""
    rounds = ROUNDS_LINKED if len(world.links) else 1
    if year > 0:
        _turn_over(world, year)
        _learn(world)
    _run_market(world, year, rounds)
    _deplete(world, year)
    outlooks = _FIRST_OUTLOOKS if year == 0 else 1
    for _ in range(outlooks):
        _expect(world, year, rounds * outlooks if len(world.links) else rounds)
    if year > 0:
        _order(world, year)


def _turn_over(world: World, year: int) -> None:
    for at in range(len(world.regions)):
        region, plants, own = world.regions[at], world.plants[at], world.resources[at]
        region.demand_response = costs.demand_response(region)
        region.demand = region.given_demand * region.demand_response
        fleet.age_and_arrive(plants, own, world.pipeline[at], world.cohorts[at], world.wear[at], year)
        fleet.retire_at_once(plants)
        market.gather_fleets(region, plants, own, world.now[at], world.bids[at])
        fleet.retire(region, plants, world.now[at])


def _learn(world: World) -> None:
    """The world's building adds to experience, and with spillover to that of other technologies: equation 17a."""
    count = len(world.technologies)
    for teacher in range(count):
        built = world.technologies[teacher].outside_additions
        for at in range(len(world.regions)):
            plant = world.plants[at][teacher]
            built = add_up(
                world, at, built, plant.built - plant.restarted + plant.emergency
            )  # last year's came too late
        for learner in range(count):
            technology = world.technologies[learner]
            technology.experience = technology.experience + world.spillover[learner * count + teacher].share * built
    for i in range(count):
        learnt = costs.learnt_share(world.technologies[i])
        for at in range(len(world.regions)):
            plant = world.plants[at][i]
            costs.invest(plant, world.resources[at][int(plant.resource)], learnt)


def _run_market(world: World, year: int, rounds: int) -> None:
    """Markups drift by equation M2a."""
    for at in range(len(world.regions)):
        region, plants, own, bids = world.regions[at], world.plants[at], world.resources[at], world.bids[at]
        costs.cost_plant(region, plants, own)
        for i in range(len(plants)):
            plant = plants[i]
            if plant.group == FLEXIBLE:
                drift = plant.dispatch_trend * np.exp(-plant.support_fading * year) * (year > plant.followed)
                plant.markup = plant.markup * np.exp(-region.offer_spread * drift)
                market.bid_costs(plant, bids[i], plant.spot_cost, plant.carbon_price)
        market.gather_fleets(region, plants, own, world.now[at], bids)
        make_offers(world.now[at], bids)
    clear_markets(world, world.now, world.links, rounds)
    for at in range(len(world.regions)):
        region, plants, own = world.regions[at], world.plants[at], world.resources[at]
        market.settle(region, plants, own, world.now[at], world.bids[at], year)
        region.price = costs.mean_cost(region, plants, own)
        resources.draw(plants, own)
        if year == 0:
            region.base_price = region.price
        if year <= 1:
            for plant in plants:
                fleet.leave_observations(plant, year)


def _deplete(world: World, year: int) -> None:
    for k in range(len(world.resources[0])):
        if world.resources[0][k].is_pooled:
            use = 0.0
            for at in range(len(world.regions)):
                use = add_up(world, at, use, world.resources[at][k].use)
            for at in range(len(world.regions)):
                world.resources[at][k].use = use
        if world.resources[0][k].segments:
            for at in range(len(world.regions)):
                resources.deplete(world.regions[at], world.resources[at][k], world.segments[at], year)


def _expect(world: World, year: int, rounds: int) -> None:
    for at in range(len(world.regions)):
        region, plants, own = world.regions[at], world.plants[at], world.resources[at]
        investors.look_ahead(region, plants, own, world.ahead[at], world.bids_ahead[at], year)
    clear_markets(world, world.ahead, world.links_ahead, rounds)
    for at in range(len(world.regions)):
        region, plants, own = world.regions[at], world.plants[at], world.resources[at]
        investors.appraise(region, plants, own, world.ahead[at], world.bids_ahead[at], year)


def _order(world: World, year: int) -> None:
    for at in range(len(world.regions)):
        investors.choose_orders(world.regions[at], world.plants[at], world.resources[at], year)
    for k in range(len(world.resources[0])):
        if world.resources[0][k].is_pooled:
            promised = asked = 0.0
            for at in range(len(world.regions)):
                promised = add_up(world, at, promised, world.resources[at][k].promised)
                asked = add_up(world, at, asked, world.resources[at][k].asked)
            for at in range(len(world.regions)):
                world.resources[at][k].promised, world.resources[at][k].asked = promised, asked
    for at in range(len(world.regions)):
        investors.place_orders(world.regions[at], world.plants[at], world.resources[at], world.pipeline[at], year)


# The kernel has its own forms of these two.


def add_up(world: World, at: int, total: Value, values: Value) -> Value:
    """`total`, with the `values` of the regions of the place `at`."""
    return total + np.sum(values)


def clear_markets(world: World, places: Sequence[Node], links: Sequence[Link], rounds: int) -> None:
    whole, regions = Node.joined(places), world.region_count
    clearing.clear(whole, links, rounds)
    for name in fields(Node):
        setattr(places[0], name, getattr(whole, name)[..., :regions])
        setattr(places[1], name, getattr(whole, name)[..., regions:])
