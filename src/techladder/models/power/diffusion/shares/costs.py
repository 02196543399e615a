"""Levelised costs, their spread, and the price of electricity: Mercure (2012), equation 4 and section 3.2."""

from techladder.models.power.compiling.options import compiled
from techladder.models.power.diffusion.kernel.maths import KWH_PER_W, TINY
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.shares.absorption import LEAST_KEPT, charge_for_storage
from techladder.models.power.diffusion.shares.layout import FLEXIBLE, Rules, Tile

LEAST_DUTY = 0.05  # keeps the levelised cost of an idle fleet finite
LEAST_VARIANCE = 1e-12  # a spread of zero makes the choice a step


@compiled
def price(tile: Tile, policies: Row, rules: Rules, for_all: bool) -> None:
    """Unless `for_all`, technologies that never compete are left out. Stores go first: wind and solar pay for them."""
    plants, grid = tile.plants, tile.grid
    for i in range(len(plants) - 1, -1, -1):
        plant = plants[i]
        if i == rules.generators - 1:
            if len(plants) > rules.generators:
                charge_for_storage(tile.groups, grid, plants[i + 1], plants[i + 2])
            _prepare(tile.groups, grid)
        if plant.competes or for_all:
            resource, group = tile.resources[plant.resource], tile.groups[plant.group]
            _levelise(plant, policies[i], resource, group, grid, rules.price_by_capacity)
    for n in range(grid.lanes):
        grid.price[n] /= grid.total_capacity[n] if rules.price_by_capacity else grid.demand[n]


@compiled
def _prepare(groups: Row, grid: Row) -> None:
    """Divisions that many plants share. Flexible plants are compared at the fleet's duty, as on a screening curve."""
    for n in range(grid.lanes):
        duty = max(grid.residual[n] / (grid.flexible_capacity[n] + TINY), LEAST_DUTY)
        grid.price[n], grid.duty[n] = 0.0, duty if grid.flexible_capacity[n] > 0.0 else 0.0
    for index in range(FLEXIBLE):
        group = groups[index]
        for n in range(grid.lanes):
            group.per_kept[n], group.per_next_kept[n] = 1.0 / max(group.kept[n], LEAST_KEPT), 1.0 / group.next_kept[n]


@compiled
def _levelise(plant: Row, policy: Row, resource: Row, group: Row, grid: Row, by_capacity: bool) -> None:
    """A plant's levelised cost, the cost that investors compare, and its variance: equations S1 to S3."""
    flexible, of_capacity = 1.0 * (plant.group == FLEXIBLE), 1.0 * by_capacity  # numbers, so that nothing branches
    for n in range(grid.lanes):
        duty, own_factor = flexible * grid.duty[n], plant.new_factor[n]
        factor = duty if duty > 0.0 else own_factor
        per_mwh, repayment = plant.learnt[n] / (KWH_PER_W * factor), plant.capital_cost[n] * plant.capital_charge[n]
        capital, fixed = repayment * per_mwh, plant.fixed_om[n] * per_mwh
        fuel = plant.fuel_cost[n] + resource.price[n] * plant.intake[n]
        levies = fuel * policy.fuel_tax[n] + plant.emission_factor[n] * policy.carbon_price[n]
        running = plant.variable_om[n] + fuel + levies
        paid, feed_in = 1.0 - policy.capital_subsidy[n], policy.feed_in[n]

        per_yield = resource.per_next_yield[n]
        capital *= resource.next_capital[n] * per_yield
        upkeep = fixed * per_yield + plant.variable_om[n]
        own = capital * paid + upkeep + fuel + levies
        per_kept, per_next = group.per_kept[n], group.per_next_kept[n]
        lcoe = (own + group.storage_cost[n]) * per_kept - feed_in
        non_price = (plant.non_price_cost[n] + plant.passing_cost[n]) * (capital + upkeep + fuel)
        storage = group.next_storage_cost[n]
        of_capital = plant.capital_spread[n] * (capital * paid + storage)
        of_upkeep = plant.om_spread[n] * upkeep
        of_fuel = plant.fuel_spread[n] * fuel * (1.0 + policy.fuel_tax[n])
        variance = (of_capital * of_capital + of_upkeep * of_upkeep + of_fuel * of_fuel) * (per_next * per_next)

        plant.running[n] = running - feed_in
        plant.lcoe[n] = lcoe
        plant.integration[n] = lcoe + feed_in - own
        plant.perceived[n] = (own + non_price + storage) * per_next - feed_in
        plant.variance[n] = variance + LEAST_VARIANCE
        standing = repayment * resource.mean_capital[n] * (1.0 - plant.subsidised[n]) + plant.fixed_om[n]
        fleet = standing * plant.learnt[n] * plant.capacity[n] * (1.0 / KWH_PER_W)
        fleet += (running + group.storage_cost[n]) * plant.available[n]
        fleet -= (feed_in - policy.premium[n]) * plant.generation[n]
        grid.price[n] += of_capacity * (lcoe + policy.premium[n]) * plant.capacity[n] + (1.0 - of_capacity) * fleet
