"""The time loop, a year a step. Orders that are placed under a year's policies arrive after their lead time."""

from numba import njit

from techladder.models.power.compiling import kernel
from techladder.models.power.diffusion.kernel.demand import respond_to_price
from techladder.models.power.diffusion.kernel.learning import invest, learn
from techladder.models.power.diffusion.kernel.maths import (
    KWH_PER_W,
    OPTIONS,
    clip,
    compiled,
    exponential,
    flattened,
    over,
)
from techladder.models.power.diffusion.kernel.records import BRIEF_RESULTS, Results, Row
from techladder.models.power.diffusion.kernel.resources import deplete, draw, pool
from techladder.models.power.diffusion.orders.balance import balance
from techladder.models.power.diffusion.orders.costs import cost, mark_losses, mean_cost, running_cost
from techladder.models.power.diffusion.orders.dispatch import dispatch
from techladder.models.power.diffusion.orders.layout import (
    BATTERY,
    FLEXIBLE,
    SOLAR,
    WIND,
    Blocks,
    Rules,
    Tile,
)
from techladder.models.power.diffusion.orders.ordering import fastest, place, pool_asks, want
from techladder.models.power.diffusion.orders.outlook import LEAST_DUTY, look_ahead
from techladder.models.power.diffusion.orders.turnover import turn_over
from techladder.models.power.hourly.layout import BANDS
from techladder.models.power.system import AHEAD

_BRIEF = len(BRIEF_RESULTS)


@njit(inline="always")  # a call cannot return a record by reference
def _tile(blocks: Blocks, b: int, t: int) -> Tile:
    return Tile(
        blocks.plants[b, t],
        blocks.resources[b, t],
        blocks.segments[b, t],
        blocks.grids[b, t],
        blocks.balances[t, 0],
        blocks.balances[t, 1],
        blocks.axes[t],
        blocks.found[t],
        blocks.bands[t],
        blocks.first_ranks[t],
        blocks.arrivals[t],
        blocks.cohorts[t],
    )


@compiled
def _fill_pipeline(tile: Tile, i: int, policy: Row, projects: Row) -> None:
    """Until the first orders arrive, there are the projects and the building that is under way beyond them."""
    plant, lanes = tile.plants[i], tile.grid.lanes
    for n in range(lanes):
        plant.start_pace[n] *= 1.0 - policy.banned[n]
        plant.industry[n] = plant.start_pace[n] * exponential(plant.start_growth[n] * plant.lead[n])
        plant.ordered[n], plant.subsidised[n] = plant.industry[n], policy.capital_subsidy[n]
    for year in range(1, tile.arrivals.shape[1]):
        arrivals, listed = tile.arrivals[i, year], projects[min(year, plant.last_project + 1), i]
        for n in range(lanes):
            arrivals.value[n] = listed.value[n]
        for n in range(lanes if year <= plant.longest_lead else 0):
            part = clip(plant.lead[n] - year + 1.0, 0.0, 1.0)
            plant.industry[n] += part * listed.value[n] / plant.lead[n]
            arrivals.value[n] += (
                part * plant.start_pace[n] * exponential(plant.start_growth[n] * min(year, plant.lead[n]))
            )
        for n in range(lanes):
            plant.coming[n] += arrivals.value[n]


@flattened
def _open(tile: Tile, policies: Row, projects: Row, pumped: Row, rules: Rules) -> None:
    for i in range(len(tile.plants)):
        if tile.plants[i].competes:
            _fill_pipeline(tile, i, policies[i], projects)
    for n in range(tile.grid.lanes):
        tile.now.demand[n] = tile.grid.demand[n]
        for band in range(BANDS):
            tile.bands[band].tightness[n] = 1.0
    balance(tile, tile.now, pumped, 0.0, rules)


@compiled
def _observe(tile: Tile, rules: Rules) -> None:
    """The start year is as it was observed. Later responses are measured from its costs, and from a normal year."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.fleet[n], grid.first_energy_price[n] = 0.0, grid.energy_price[n]
    for i in range(rules.generators):
        plant = tile.plants[i]
        flexible = 1.0 * (plant.group == FLEXIBLE)
        for n in range(grid.lanes if plant.competes else 0):
            plant.generation[n], plant.first_running[n] = plant.observed[n], plant.running[n]
            plant.available[n] += flexible * (plant.observed[n] - plant.available[n])
            plant.old_factor[n] = min(plant.old_factor[n] * plant.normal_year[n], 1.0)
            plant.new_factor[n] = min(plant.new_factor[n] * plant.normal_year[n], 1.0)
            grid.fleet[n] += flexible * plant.working[n]
    for n in range(grid.lanes):
        grid.first_use[n] = over(tile.now.residual[n], grid.fleet[n], 0.0)


@compiled
def _move_along_curves(tile: Tile, fuel_prices: Row, dt: float) -> None:
    deplete(tile, fuel_prices, fuel_prices, 0.0, dt)
    for k in range(len(tile.resources) - 1):
        resource, given = tile.resources[k], fuel_prices[k]
        for n in range(tile.grid.lanes):
            resource.rise[n] = resource.price[n] - given.value[n]
            resource.price[n] = resource.paid[n]


@compiled
def _anchor(tile: Tile) -> None:
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        for n in range(tile.grid.lanes):
            plant.first_advantage[n] = plant.advantage[n]
    for n in range(tile.grid.lanes):
        tile.grid.base_price[n] = tile.grid.price[n]


@compiled
def _enact(changes: Row, changed: Row, rows: Row, year: int) -> None:
    for index in range(len(changes)):
        for t in range(len(rows) if changes[index, 0] == year else 0):
            rows[t, changes[index, 1]] = changed[index, t]


@flattened
def _year(blocks: Blocks, b: int, year: int, rules: Rules) -> None:
    """Each pass over the tiles ends where regions meet: in learning, and in the resources that they share."""
    tiles, members = blocks.grids.shape[1], blocks.learning.shape[1]
    policies = blocks.policies
    _enact(blocks.changes, blocks.changed_policies[b % len(blocks.changed_policies)], blocks.policy_rows, year)
    old_left, new_worn = blocks.old_left[b % len(blocks.old_left)], blocks.new_worn[b % len(blocks.new_worn)]
    projects, pumped = blocks.projects[0], blocks.pumped[0]
    for t in range(tiles):
        tile, given = _tile(blocks, b, t), blocks.demand[b, year, t]
        if rules.elastic and year > 0:
            respond_to_price(tile.grid)
        for n in range(tile.grid.lanes):
            tile.grid.demand[n] = given.value[n] * tile.grid.demand_response[n]
        if year == 0:
            _open(tile, policies[t], projects[t], pumped[0, t], rules)
        else:
            turn_over(tile, policies[t], old_left[t], new_worn[t], pumped[year, t], year, rules)
    for member in range(members if year > 0 else 0):
        learn(blocks.plants[b], blocks.grids[b], blocks.learning[b, member], blocks.spillover[b, member], member)
    for t in range(tiles):
        tile = _tile(blocks, b, t)
        for i in range(len(tile.plants)):
            invest(tile.plants[i], tile.grid.lanes)
        cost(tile, policies[t], blocks.fuel_prices[b, year, t])
        dispatch(tile, rules, year == 0)
        if year == 0:
            _observe(tile, rules)
        draw(tile, rules.generators)
    pool(blocks.resources[b], blocks.grids[b], members)
    for t in range(tiles):
        tile, expected = _tile(blocks, b, t), blocks.demand[b, year + AHEAD, t]
        _move_along_curves(tile, blocks.fuel_prices[b, year, t], 1.0 * (year > 0))
        for n in range(tile.grid.lanes):
            tile.outlook.demand[n] = expected.value[n] * tile.grid.demand_response[n]
        look_ahead(tile, policies[t], old_left[t], pumped[year + AHEAD, t], year, rules)
        mean_cost(tile, policies[t])
        if year == 0:
            _anchor(tile)
        else:
            want(tile, policies[t], projects[t], year, rules)
            mark_losses(tile, rules)
    pool_asks(blocks.resources[b], blocks.grids[b], members)
    for t in range(tiles if year > 0 else 0):
        place(_tile(blocks, b, t), year)


@flattened
def _note_plant(tile: Tile, i: int, policy: Row, out: Row) -> None:
    """`out` has a row for each of `BRIEF_RESULTS`, or of `PLANT_RESULTS`."""
    plant, grid = tile.plants[i], tile.grid
    resource = tile.resources[plant.resource]
    capacity, generation, invested, capital_cost = out[0], out[1], out[2], out[3]
    for n in range(grid.lanes):
        capacity.value[n], generation.value[n] = plant.capacity[n], plant.generation[n]
        invested.value[n], plant.invested_this_year[n] = plant.invested_this_year[n], 0.0
        capital_cost.value[n] = plant.capital_cost[n] * plant.learnt[n] * resource.next_capital[n]
    if len(out) > _BRIEF:
        _note_details(tile, plant, policy, out[_BRIEF:])


@compiled
def _note_details(tile: Tile, plant: Row, policy: Row, out: Row) -> None:
    """Flexible plant is levelised at its fleet's duty, and wind and solar over the output that is delivered."""
    grid, now = tile.grid, tile.now
    for n in range(grid.lanes):
        delivered = (
            now.solar_delivered[n] if plant.group == SOLAR else now.wind_delivered[n] if plant.group == WIND else 1.0
        )
        duty = max(over(now.residual[n], now.ceiling[n], 0.0) * grid.most_use[n], LEAST_DUTY)
        yearly = plant.capital[n] * (1.0 - policy.capital_subsidy[n]) + plant.upkeep[n]
        own = yearly / (KWH_PER_W * (duty if plant.group == FLEXIBLE else plant.factor[n]))
        own += running_cost(plant, policy, n) + policy.feed_in[n]
        lcoe = own / max(delivered, 0.02)
        out[0].value[n], out[1].value[n] = plant.available[n] - plant.generation[n], plant.added[n]
        out[2].value[n], out[3].value[n], out[4].value[n] = lcoe - policy.feed_in[n], plant.spread[n] ** 2, lcoe - own
        out[5].value[n], out[6].value[n] = plant.worth[n], plant.earnings[n]
        out[7].value[n], out[8].value[n] = plant.overdue[n], plant.emergency[n]
        out[9].value[n], out[10].value[n] = plant.closed_early[n], plant.subsidised[n]
        out[11].value[n], out[12].value[n], out[13].value[n] = (
            plant.advantage[n],
            plant.width[n],
            fastest(plant, grid, plant.group >= BATTERY, n),
        )
        out[14].value[n], out[15].value[n] = plant.wears[n] / AHEAD, plant.full[n] / grid.scale[n]


@flattened
def _close_year(blocks: Blocks, b: int, year: int, results: Results) -> None:
    for t in range(blocks.grids.shape[1]):
        tile, out = _tile(blocks, b, t), results.grids[b, year, t]
        grid, now = tile.grid, tile.now
        for i in range(len(tile.plants)):
            _note_plant(tile, i, blocks.policies[t, i], results.plants[b, year, t, i])
        for k in range(results.fuel_prices.shape[3]):
            resource, row = tile.resources[k], results.fuel_prices[b, year, t, k]
            for n in range(grid.lanes):
                row.value[n] = resource.price[n]
        for index in range(results.bands.shape[3]):
            band, rows = tile.bands[index], results.bands[b, year, t, index]
            for n in range(grid.lanes):
                rows[0].value[n], rows[1].value[n] = band.load[n], band.price[n]
        for n in range(grid.lanes):
            out.demand[n], out.price[n], out.base_price[n] = grid.demand[n], grid.price[n], grid.base_price[n]
            out.storage_losses[n], out.daily[n], out.long[n] = now.losses[n], now.daily[n], now.long[n]
            out.shortfall[n], out.capacity_price[n] = grid.shortfall[n], grid.capacity_price[n]
            out.firm[n], out.need[n] = now.firm[n], now.need[n]
    for member in range(blocks.learning.shape[1]):
        for i in range(blocks.learning.shape[2]):
            results.experience[b, year, member, i] = blocks.learning[b, member, i].experience


@kernel("the diffusion engine", slow=True, **OPTIONS)
def run_blocks(blocks: Blocks, rules: Rules, results: Results) -> None:
    for b in range(blocks.grids.shape[0]):
        for year in range(blocks.fuel_prices.shape[1]):
            _year(blocks, b, year, rules)
            _close_year(blocks, b, year, results)
