"""Learning, what plant costs this year, the mean cost of electricity, and the response of demand to it."""

from collections.abc import Sequence

import numpy as np

from techladder.economics.elementwise import Value, over, part_of, positive, toward
from techladder.economics.investment import KWH_PER_WATT
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource, Technology
from techladder.models.power.diffusion.prices import LEAST_PRICE, LEAST_PRICE_RATIO


def learnt_share(technology: Technology) -> Value:
    """Capital cost over the start year's: equation 17."""
    growth = np.maximum(over(technology.experience, technology.first_experience), 1.0)
    return toward(1.0, growth**-technology.learning_exponent, 1.0 - technology.floor_share)


def invest(plant: Plant, resource: Resource, learnt: Value) -> None:
    """Books the year's building at the mean of its first and last cost."""
    new = (plant.built - plant.restarted) * plant.capital_cost * resource.next_capital * (plant.learnt + learnt) / 2
    plant.invested = new + (plant.extended + plant.restarted) * plant.extension_cost
    plant.learnt = learnt
    plant.subsidised = toward(plant.subsidised, plant.capital_subsidy, part_of(plant.built, plant.capacity))


def cost_plant(region: Region, plants: Sequence[Plant], resources: Sequence[Resource]) -> None:
    """Equations 3 and 3a. Taxes act at once, and contracts pass a change in a fuel's price on over some years."""
    for resource in resources:
        resource.paid = resource.given_price + resource.rise
        resource.contracted = toward(resource.contracted, resource.paid, region.contract_share)
    for plant in plants:
        resource = resources[int(plant.resource)]
        plant.fuel = plant.fuel_cost + np.minimum(resource.paid, plant.fuel_price_cap) * plant.intake
        contracted = plant.fuel_cost + np.minimum(resource.contracted, plant.fuel_price_cap) * plant.intake
        plant.spot_cost = plant.variable_om + plant.fuel * (1.0 + plant.fuel_tax)
        plant.contract_cost = plant.variable_om + contracted * (1.0 + plant.fuel_tax)
        plant.overnight_cost = plant.capital_cost * plant.learnt * resource.next_capital
        plant.fixed_cost = plant.overnight_cost * plant.capital_charge + plant.fixed_om * plant.learnt


def mean_cost(region: Region, plants: Sequence[Plant], resources: Sequence[Resource]) -> Value:
    """USD/MWh of all plant, storage, new links and net imports, at today's costs of technology: equation 18.

    What a fleet is paid beyond its whole cost, by subsidy or for removals, stays with its owners.
    """
    imported = positive(region.net_imports)
    cost, supplied = region.link_payment / KWH_PER_WATT + imported * region.wholesale_price, imported
    for plant in plants:
        capital = plant.capital_cost * plant.capital_charge * resources[int(plant.resource)].mean_capital
        standing = (capital * (1.0 - plant.subsidised) + plant.fixed_om) * plant.learnt
        running = plant.spot_cost + plant.emission_factor * plant.carbon_price - plant.feed_in + plant.premium
        cost = cost + positive(standing * plant.working / KWH_PER_WATT + running * plant.generation)
        supplied = supplied + plant.generation
    return over(cost, supplied)


def demand_response(region: Region) -> Value:
    """Demand over the table's, once it has moved towards its level at last year's price: equation 19."""
    least = np.maximum(LEAST_PRICE_RATIO * region.base_price, LEAST_PRICE)
    ratio = np.maximum(region.price, least) / np.maximum(region.base_price, least)
    wanted = ratio**region.demand_elasticity
    return region.demand_response * (wanted / region.demand_response) ** region.demand_share
