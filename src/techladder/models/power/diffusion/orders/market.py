"""This year's fleets in the market: what they bid, and what they generate once it has cleared."""

from collections.abc import Sequence

import numpy as np

from techladder.arrays import UNLIMITED
from techladder.economics.elementwise import Value, over, part_of, positive, where
from techladder.models.power.days.layout import SLICE_WEIGHTS, SLICES
from techladder.models.power.diffusion.orders.fleet import fleet_output
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource
from techladder.models.power.market.adequacy import firm_capacity, firm_need
from techladder.models.power.market.nodes import FLEXIBLE, RESERVOIR, Bid, Node
from techladder.models.power.market.offers import LEAST_OFFER, delivered, gather
from techladder.models.power.market.outcome import energy_of
from techladder.models.power.start import LEAST_OWN_DEMAND

_ROUNDING = 1e-5  # of demand; a smaller lack is the solver's, and brings no emergency


def bid_capacity(plant: Plant, resource: Resource, bid: Bid, capacity: Value, outgoing: Value) -> None:
    bid.available, bid.output = capacity * plant.availability, fleet_output(plant, resource, capacity, outgoing)


def bid_costs(plant: Plant, bid: Bid, cost: Value, carbon_price: Value) -> None:
    """`cost` is the fuel and variable O&M that the level of offers follows."""
    bid.cost = np.maximum(cost, LEAST_OFFER)
    bid.contract_offer = np.maximum(plant.contract_cost, LEAST_OFFER) * plant.markup
    bid.levy, bid.weight = plant.emission_factor * carbon_price - plant.feed_in, plant.generation


def own_demand(demand: Value, unlinked: Value) -> Value:
    """What a region's plant and links have to meet."""
    return np.maximum(demand - unlinked, LEAST_OWN_DEMAND * demand)


def gather_fleets(
    region: Region, plants: Sequence[Plant], resources: Sequence[Resource], node: Node, bids: Sequence[Bid]
) -> None:
    for i in range(len(plants)):
        plant = plants[i]
        bid_capacity(plant, resources[int(plant.resource)], bids[i], plant.working, plant.overdue + plant.closing)
    node.demand = own_demand(region.demand, region.unlinked)
    gather(node, bids)


def settle(
    region: Region, plants: Sequence[Plant], resources: Sequence[Resource], node: Node, bids: Sequence[Bid], year: int
) -> None:
    """Sets generation, such that with net imports it meets demand."""
    energy, supplied, wholesale_price = energy_of(node), 0.0, 0.0
    for s in range(SLICES):
        wholesale_price = wholesale_price + SLICE_WEIGHTS[s] * node.price[s]
    region.net_imports = region.demand - node.demand + energy.imports
    region.wholesale_price, region.storage_losses = wholesale_price, energy.storage_losses
    region.variable_curtailed, region.shortfall = energy.variable_curtailed, 0.0 * node.demand
    for i in range(len(plants)):
        plant = plants[i]
        plant.emergency = 0.0 * node.demand
        if plant.group <= FLEXIBLE:
            plant.generation = plant.observed if year == 0 else delivered(node, bids[i], energy)
            supplied = supplied + plant.generation
    if year == 0:
        region.net_imports = region.demand - supplied
    else:
        lack = region.demand - region.net_imports - supplied
        _back_down(plants, positive(-lack), supplied)
        lack = positive(lack)
        lack = lack - _draw_reservoirs(region, plants, node, bids, np.minimum(lack, positive(-energy.water_unused)))
        lack = lack - _run_harder(plants, bids, lack)
        lack = lack - _draw_reservoirs(region, plants, node, bids, lack)
        region.shortfall = lack - _build_at_once(plants, resources, where(lack > _ROUNDING * node.demand, lack, 0.0))
    firm, clean_losses = firm_capacity(node), 0.0
    for i in range(len(plants)):
        plant = plants[i]
        plant.unused = positive(bids[i].output - plant.generation) * (plant.group < FLEXIBLE)
        firm, clean_losses = firm + plant.emergency * plant.availability, clean_losses + plant.unused
    region.firm_capacity, region.firm_need, region.clean_losses = firm, firm_need(node), clean_losses


def _back_down(plants: Sequence[Plant], excess: Value, supplied: Value) -> None:
    """Generation is net of storage's losses. Those that wind and solar did not bear fall on flexible plant first."""
    flexible = 0.0 * excess
    for plant in plants:
        flexible = flexible + plant.generation * (plant.group == FLEXIBLE)
    of_flexible, of_others = part_of(excess, flexible), part_of(excess - flexible, supplied - flexible)
    for plant in plants:
        plant.generation = plant.generation * (1.0 - (of_flexible if plant.group == FLEXIBLE else of_others))


def _run_harder(plants: Sequence[Plant], bids: Sequence[Bid], lack: Value) -> Value:
    """Load that the days leave unserved moves to hours in which flexible plant has room. Gives what it makes up."""
    room = 0.0 * lack
    for i in range(len(plants)):
        if plants[i].group == FLEXIBLE:
            room = room + positive(bids[i].available - plants[i].generation)
    for i in range(len(plants)):
        plant = plants[i]
        if plant.group == FLEXIBLE:
            plant.generation = plant.generation + positive(bids[i].available - plant.generation) * part_of(lack, room)
    return np.minimum(lack, room)


def _reservoir_room(region: Region, plant: Plant, bid: Bid) -> Value:
    return positive(np.minimum(bid.output * (1.0 + region.reservoir_reserve), plant.working) - plant.generation)


def _draw_reservoirs(region: Region, plants: Sequence[Plant], node: Node, bids: Sequence[Bid], lack: Value) -> Value:
    room = 0.0 * node.demand
    for i in range(len(plants)):
        if plants[i].group == RESERVOIR:
            room = room + _reservoir_room(region, plants[i], bids[i])
    for i in range(len(plants)):
        plant = plants[i]
        if plant.group == RESERVOIR:
            plant.generation = plant.generation + _reservoir_room(region, plant, bids[i]) * part_of(lack, room)
    return np.minimum(lack, room)


def _delay(plant: Plant, resource: Resource, lack: Value) -> Value:
    """Ranks flexible plant for an emergency: the quickest that the region has, or else any. Equals go by cost."""
    fuelled = resource.use + lack * plant.intake <= resource.allowed
    allowed = (plant.banned == 0) & (plant.capacity_cap >= UNLIMITED) & fuelled
    return where(allowed, plant.lead_time + 1e3 * (plant.capacity <= 0) + 1e-6 * plant.spot_cost, UNLIMITED)


def _build_at_once(plants: Sequence[Plant], resources: Sequence[Resource], lack: Value) -> Value:
    """Plant without a lead time, as the last resort. Gives what it makes."""
    quickest = UNLIMITED + 0.0 * lack
    for plant in plants:
        if plant.group == FLEXIBLE:
            quickest = np.minimum(quickest, _delay(plant, resources[int(plant.resource)], lack))
    made = 0.0 * lack
    for plant in plants:
        if plant.group == FLEXIBLE:
            chosen = (_delay(plant, resources[int(plant.resource)], lack) == quickest) & (quickest < UNLIMITED)
            output = where(chosen, lack - made, 0.0)
            plant.emergency, plant.generation = over(output, plant.availability), plant.generation + output
            plant.capacity, plant.working = plant.capacity + plant.emergency, plant.working + plant.emergency
            plant.built = plant.built + plant.emergency
            plant.invested = plant.invested + plant.emergency * plant.overnight_cost
            made = made + output
    return made
