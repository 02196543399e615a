"""What plant costs this year, and the mean cost of electricity."""

from techladder.models.power.diffusion.kernel.maths import KWH_PER_W, clip, compiled, inlined, over
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders.layout import BASELOAD, FLEXIBLE, Rules, Tile


@compiled
def cost(tile: Tile, policies: Row, fuel_prices: Row) -> None:
    """Contracts pass a change in a fuel's price on over `price_memory`. Taxes act at once."""
    grid = tile.grid
    for k in range(len(tile.resources) - 1):
        resource, given = tile.resources[k], fuel_prices[k]
        for n in range(grid.lanes):
            resource.paid[n] = given.value[n] + resource.rise[n]
            resource.seen[n] += grid.memory[n] * (resource.paid[n] - resource.seen[n])
    for i in range(len(tile.plants)):
        plant, policy = tile.plants[i], policies[i]
        resource = tile.resources[plant.resource]
        for n in range(grid.lanes if plant.competes else 0):
            fuel = plant.fuel_cost[n] + resource.seen[n] * plant.intake[n]
            taxed, levy = fuel * (1.0 + policy.fuel_tax[n]), plant.emission_factor[n] * policy.carbon_price[n]
            plant.fuel[n] = plant.fuel_cost[n] + resource.paid[n] * plant.intake[n]
            plant.plain[n], plant.taxed[n], plant.levy[n] = plant.variable_om[n] + fuel, taxed, levy
            plant.running[n] = plant.variable_om[n] + taxed + levy - policy.feed_in[n]
            plant.capital[n] = (
                plant.capital_cost[n] * plant.capital_charge[n] * plant.learnt[n] * resource.next_capital[n]
            )
            plant.upkeep[n] = plant.fixed_om[n] * plant.learnt[n]


@inlined
def running_cost(plant: Row, policy: Row, n: int) -> float:
    """At this year's fuel prices."""
    return plant.variable_om[n] + plant.fuel[n] * (1.0 + policy.fuel_tax[n]) + plant.levy[n] - policy.feed_in[n]


@compiled
def mean_cost(tile: Tile, policies: Row) -> None:
    """The yearly cost of all standing plant and storage, at today's technology costs, over demand.

    What a fleet is paid beyond its whole cost, by subsidy or for removals, stays with its owners.
    """
    grid = tile.grid
    for n in range(grid.lanes):
        grid.price[n] = 0.0
    for i in range(len(tile.plants)):
        plant, policy = tile.plants[i], policies[i]
        resource = tile.resources[plant.resource]
        for n in range(grid.lanes if plant.competes else 0):
            repayment = plant.capital_cost[n] * plant.capital_charge[n] * resource.mean_capital[n]
            standing = (repayment * (1.0 - plant.subsidised[n]) + plant.fixed_om[n]) * plant.learnt[n]
            running = running_cost(plant, policy, n) + policy.premium[n]
            grid.price[n] += max(standing * plant.working[n] * (1.0 / KWH_PER_W) + running * plant.generation[n], 0.0)
    for n in range(grid.lanes):
        grid.price[n] /= grid.demand[n]


@compiled
def mark_losses(tile: Tile, rules: Rules) -> None:
    """Flexible plant closes as far as it fails to earn its fixed O&M; baseload, as it has got dearer than the rest."""
    grid = tile.grid
    for i in range(rules.generators):
        plant = tile.plants[i]
        flexible, base = 1.0 * (plant.group == FLEXIBLE), 1.0 * (plant.group == BASELOAD)
        for n in range(grid.lanes if plant.competes else 0):
            unpaid = 1.0 - over(
                plant.earnings[n] + plant.availability[n] * grid.capacity_price[n], plant.upkeep[n], 1.0
            )
            rise = (
                plant.running[n] - plant.first_running[n] - max(grid.energy_price[n] - grid.first_energy_price[n], 0.0)
            )
            dearer = rise / (grid.merit_spread[n] * (plant.plain[n] + 1.0)) - 1.0
            plant.closing[n] = grid.fastest_closure[n] * clip(flexible * unpaid + base * dearer, 0.0, 1.0)
