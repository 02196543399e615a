"""The time loop. The policies of a year hold in the steps that lead up to it."""

from numba import njit

from techladder.models.power.compiling import kernel
from techladder.models.power.compiling.options import OPTIONS, compiled
from techladder.models.power.diffusion.kernel.demand import respond_to_price
from techladder.models.power.diffusion.kernel.learning import invest, learn
from techladder.models.power.diffusion.kernel.records import Results, Row
from techladder.models.power.diffusion.kernel.resources import deplete, draw, pool
from techladder.models.power.diffusion.shares.competition import compete
from techladder.models.power.diffusion.shares.costs import price
from techladder.models.power.diffusion.shares.dispatch import dispatch
from techladder.models.power.diffusion.shares.layout import Blocks, Rules, Tile
from techladder.models.power.diffusion.shares.sizing import bound, build, propose, size


@njit(inline="always")  # a call cannot return a record by reference
def _tile(blocks: Blocks, b: int, t: int) -> Tile:
    return Tile(
        blocks.plants[b, t],
        blocks.resources[b, t],
        blocks.segments[b, t],
        blocks.groups[b, t],
        blocks.gates[b, t],
        blocks.grids[b, t],
    )


@compiled
def _start(blocks: Blocks, b: int, policies: Row, rules: Rules) -> None:
    """Reproduce the observed year, and note the costs that later responses are measured from."""
    tiles = blocks.grids.shape[1]
    for t in range(tiles):
        tile = _tile(blocks, b, t)
        size(tile, rules)
        dispatch(tile, rules)
        draw(tile, rules.generators)
    pool(blocks.resources[b], blocks.grids[b], blocks.learning.shape[1])
    for t in range(tiles):
        tile = _tile(blocks, b, t)
        for i in range(len(tile.plants)):
            plant = tile.plants[i]
            for n in range(tile.grid.lanes):
                plant.capacity[n] = plant.capacity[n] if i < rules.generators else plant.next_capacity[n]
                plant.subsidised[n] = policies[0, t, i].capital_subsidy[n]
        deplete(tile, blocks.fuel_prices[b, 0, t], blocks.fuel_prices[b, 0, t], 0.0, 0.0)
        price(tile, policies[0, t], rules, True)
        for n in range(tile.grid.lanes):
            tile.grid.base_price[n], tile.grid.scale[n] = tile.grid.price[n], 1.0
            for i in range(rules.generators):
                tile.plants[i].base_running[n] = tile.plants[i].running[n]
        price(tile, policies[1, t], rules, True)
        for i in range(rules.generators):
            plant = tile.plants[i]
            for n in range(tile.grid.lanes):
                plant.old_factor[n] = min(plant.old_factor[n] * plant.normal_year[n], 1.0)
                plant.new_factor[n] = min(plant.new_factor[n] * plant.normal_year[n], 1.0)
                plant.old_capacity[n] *= plant.survival[n]


@compiled
def _advance(tile: Tile, policies: Row, earlier: Row, later: Row, year: int, step: int, rules: Rules) -> None:
    """One step of one tile, up to the point where regions meet."""
    grid, dt = tile.grid, 1.0 / rules.steps
    if step == 0:
        price(tile, policies, rules, False)
    compete(tile, policies, rules)
    if rules.elastic:
        respond_to_price(grid)
    for n in range(grid.lanes):
        given = earlier.value[n] + (step + 1) * dt * (later.value[n] - earlier.value[n])
        grid.demand[n] = given * grid.demand_response[n]
    for i in range(rules.generators):
        plant = tile.plants[i]
        if plant.competes:
            propose(plant, grid.lanes, dt, step > 0)
            bound(plant, policies[i], tile.resources[plant.resource], grid, year - 1 + step * dt, float(year), dt)
    size(tile, rules)
    dispatch(tile, rules)
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        full = rules.full_replacement and i < rules.generators
        if plant.competes:
            build(plant, policies[i], tile.resources[plant.resource], grid.lanes, full)
    draw(tile, rules.generators)
    for n in range(grid.lanes):
        grid.stretch[n] *= grid.scale[n]


@compiled
def _step(blocks: Blocks, b: int, policies: Row, year: int, step: int, rules: Rules) -> None:
    tiles, members = blocks.grids.shape[1], blocks.learning.shape[1]
    for t in range(tiles):
        earlier, later = blocks.demand[b, year - 1, t], blocks.demand[b, year, t]
        _advance(_tile(blocks, b, t), policies[t], earlier, later, year, step, rules)
    pool(blocks.resources[b], blocks.grids[b], members)
    for member in range(members):
        learn(blocks.plants[b], blocks.grids[b], blocks.learning[b, member], blocks.spillover[b, member], member)
    for t in range(tiles):
        tile = _tile(blocks, b, t)
        earlier, later = blocks.fuel_prices[b, year - 1, t], blocks.fuel_prices[b, year, t]
        deplete(tile, earlier, later, (step + 1) / rules.steps, 1.0 / rules.steps)
        for i in range(len(tile.plants)):
            invest(tile.plants[i], tile.grid.lanes)
        price(tile, policies[t], rules, step == rules.steps - 1 and not rules.brief)


@compiled
def _note_plant(plant: Row, resource: Row, out: Row, lanes: int) -> None:
    """`out` has a row for each of `BRIEF_RESULTS`, or of `PLANT_RESULTS`."""
    capacity, generation, invested, capital_cost = out[0], out[1], out[2], out[3]
    for n in range(lanes):
        capacity.value[n], generation.value[n] = plant.capacity[n], plant.generation[n]
        invested.value[n], plant.invested_this_year[n] = plant.invested_this_year[n], 0.0
        capital_cost.value[n] = plant.capital_cost[n] * plant.learnt[n] * resource.next_capital[n]
    if len(out) > 4:
        unused, added, lcoe, variance, integration = out[4], out[5], out[6], out[7], out[8]
        for n in range(lanes):
            unused.value[n] = plant.available[n] - plant.generation[n]
            added.value[n], plant.added_this_year[n] = plant.added_this_year[n], 0.0
            lcoe.value[n], variance.value[n] = plant.lcoe[n], plant.variance[n]
            integration.value[n] = plant.integration[n]


@compiled
def _close_year(blocks: Blocks, b: int, year: int, results: Results) -> None:
    for t in range(blocks.grids.shape[1]):
        grid, out = blocks.grids[b, t], results.grids[b, year, t]
        for i in range(blocks.plants.shape[2]):
            plant = blocks.plants[b, t, i]
            _note_plant(plant, blocks.resources[b, t, plant.resource], results.plants[b, year, t, i], grid.lanes)
        for k in range(results.fuel_prices.shape[3]):
            resource, row = blocks.resources[b, t, k], results.fuel_prices[b, year, t, k]
            for n in range(grid.lanes):
                row.value[n] = resource.price[n]
        for n in range(grid.lanes):
            out.demand[n], out.price[n], out.storage_losses[n] = (grid.demand[n], grid.price[n], grid.storage_losses[n])
            out.shortfall[n], out.stretch[n] = grid.shortfall[n], grid.stretch[n]
            out.base_price[n] = grid.base_price[n]
            grid.shortfall[n], grid.stretch[n] = 0.0, 1.0
    for member in range(blocks.learning.shape[1]):
        for i in range(blocks.learning.shape[2]):
            results.experience[b, year, member, i] = blocks.learning[b, member, i].experience


@kernel("the diffusion engine", slow=True, **OPTIONS)
def run_blocks(blocks: Blocks, rules: Rules, results: Results) -> None:
    for b in range(blocks.grids.shape[0]):
        policies = blocks.policies[b % blocks.policies.shape[0]]
        _start(blocks, b, policies, rules)
        for year in range(blocks.demand.shape[1]):
            for step in range(rules.steps if year > 0 else 0):
                _step(blocks, b, policies[1 + year], year, step, rules)
            _close_year(blocks, b, year, results)
