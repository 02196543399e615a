"""Use and depletion of resources: equation 20, after Mercure (2012), section 3."""

from collections.abc import Sequence

import numpy as np

from techladder.economics.elementwise import Value, clip, over, positive, toward
from techladder.models.power.catalogue import EFFECTS
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource, Segment
from techladder.models.power.market.nodes import FLEXIBLE

FUEL, CAPITAL = EFFECTS.index("fuel_cost"), EFFECTS.index("capital_cost")


def draw(plants: Sequence[Plant], resources: Sequence[Resource]) -> None:
    """Fuel is used by what is generated, and sites by what they could yield."""
    for resource in resources:
        resource.last_use, resource.use = resource.use, 0.0 * resource.use
    for plant in plants:
        resource = resources[int(plant.resource)]
        output = plant.generation if plant.burns or plant.group == FLEXIBLE else plant.generation + plant.unused
        resource.use = resource.use + plant.intake * output


def deplete(region: Region, resource: Resource, segments: Sequence[Segment], year: int) -> None:
    """Moves along a supply curve: equation 20a. Changes count from the start year's place on it."""
    mean_use = (resource.last_use + resource.use) / 2
    if resource.is_stock:
        resource.taken = resource.taken + mean_use * (year > 0)
    elif resource.effect == FUEL and year > 0:  # without a lag, its price and dispatch would chase each other
        resource.taken = toward(resource.taken, mean_use, region.supply_share)
    else:
        resource.taken = resource.use
    value = curve_value(resource, segments)
    if year == 0:
        resource.base_value, resource.peak_use = value, resource.use
        resource.potential = np.maximum(resource.potential, resource.taken)
    left = positive(resource.potential - resource.taken)
    resource.allowed = left / region.reserve_years if resource.is_stock else resource.potential
    fresh = over(positive(resource.use - resource.peak_use), resource.use)
    resource.peak_use = np.maximum(resource.peak_use, resource.use)
    if resource.effect == FUEL:
        resource.rise = positive(value - resource.base_value)
    elif resource.effect == CAPITAL:
        dearer = np.maximum(value / resource.base_value, 1.0)
        resource.mean_capital = toward(resource.mean_capital, (dearer + resource.next_capital) / 2, fresh)
        resource.next_capital = dearer
    else:
        # Each unit of output takes capacity in inverse proportion to its site's yield.
        poorer = np.minimum(value / resource.base_value, 1.0)
        resource.mean_yield = 1.0 / toward(1.0 / resource.mean_yield, 2.0 / (poorer + resource.next_yield), fresh)
        resource.next_yield = poorer


def curve_value(resource: Resource, segments: Sequence[Segment]) -> Value:
    value, first = resource.first_value, int(resource.first_segment)
    for number in range(first, first + int(resource.segments)):
        segment = segments[number]
        value = value + segment.rise * clip((resource.taken - segment.start) / segment.width, 0.0, 1.0)
    return value
