"""From capacity to generation: must-run plant, then wind and solar, then flexible plant for the rest."""

from techladder.models.power.compiling.options import compiled
from techladder.models.power.diffusion.kernel.maths import TINY, clip, exponential
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.shares.absorption import absorb, room_left
from techladder.models.power.diffusion.shares.layout import FLEXIBLE, MUST_RUN, RESERVOIR, SOLAR, WIND, Rules, Tile

TOLERANCE = 1e-7  # of demand; what is left is shared out in proportion
MOST_ROUNDS = 200


@compiled
def dispatch(tile: Tile, rules: Rules) -> None:
    """Set generation for `next_capacity`, and the storage that goes with it."""
    grid, plants = tile.grid, tile.plants
    _share_out(tile.groups, grid)
    for i in range(rules.generators):
        plant, group = plants[i], tile.groups[plants[i].group]
        firm = 1.0 * (plant.group != SOLAR and plant.group != WIND)
        for n in range(grid.lanes if plant.competes else 0):
            plant.generation[n] = plant.available[n] * group.kept[n]
            grid.firm_capacity[n] += firm * plant.next_capacity[n]
            grid.total_capacity[n] += plant.next_capacity[n]
    if len(plants) > rules.generators:
        _follow_residual(tile, rules)
        _size_stores(plants[rules.generators], plants[rules.generators + 1], grid)


@compiled
def _share_out(groups: Row, grid: Row) -> None:
    """Any surplus is taken from wind and solar first, then from must-run plant."""
    must_run, reservoir, solar, wind = groups[MUST_RUN], groups[RESERVOIR], groups[SOLAR], groups[WIND]
    for n in range(grid.lanes):
        demand = grid.demand[n]
        sun, air = solar.output[n] / demand, wind.output[n] / demand
        steady = (must_run.output[n] + reservoir.output[n]) / demand
        usable, sunny, sun_stored, air_stored, held = absorb(grid, n, sun, air, room_left(grid, must_run, reservoir, n))
        variable = clip(1.0 - steady, 0.0, usable)
        wanted = max(1.0 - steady - variable, 0.0) * demand
        residual = min(wanted, grid.flexible_ceiling[n])
        in_use = demand * variable / (usable + TINY)
        daily, seasonal = (sun_stored + air_stored) * in_use, held * in_use
        steady_kept = min(1.0 / (steady + TINY), 1.0)
        must_run.kept[n], reservoir.kept[n] = steady_kept, steady_kept
        solar.kept[n] = variable * sunny / sun if sun > 1e-15 else 1.0
        wind.kept[n] = variable * (1.0 - sunny) / air if air > 1e-15 else 1.0
        grid.residual[n], grid.shortfall[n] = residual, max(grid.shortfall[n], wanted - residual)
        grid.daily_discharge[n] = daily * grid.daily_efficiency[n]
        grid.seasonal_discharge[n] = seasonal * grid.seasonal_efficiency[n]
        grid.storage_losses[n] = daily + seasonal - grid.daily_discharge[n] - grid.seasonal_discharge[n]
        grid.total_capacity[n], grid.flexible_capacity[n], grid.firm_capacity[n] = TINY, 0.0, 0.0
        grid.standby[n] = variable * demand  # the most that there can be


@compiled
def _follow_residual(tile: Tile, rules: Rules) -> None:
    """A soft merit order: a plant's odds of running fall as its running cost rises from the start year's.

    Equation S14.
    """
    grid = tile.grid
    for n in range(grid.lanes):
        grid.least_rise[n] = 1 / TINY
    for i in range(rules.generators):  # only differences count, so costs are measured from the least rise
        plant = tile.plants[i]
        for n in range(grid.lanes if plant.group == FLEXIBLE and plant.competes else 0):
            rise = plant.running[n] - plant.base_running[n]
            grid.least_rise[n] = min(grid.least_rise[n], rise) if plant.next_capacity[n] > 0.0 else grid.least_rise[n]
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if plant.group == FLEXIBLE and plant.competes else 0):
            dearer = (plant.running[n] - plant.base_running[n] - grid.least_rise[n]) / grid.dispatch_spread[n]
            third = exponential(-dearer * (1 / 3))  # which triples its range
            plant.odds[n] = plant.base_odds[n] * third * third * third
            grid.flexible_capacity[n] += plant.next_capacity[n]
    for _ in range(MOST_ROUNDS):
        _try_tightness(tile, rules)
        if _improve_tightness(grid) == 0:
            break
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if plant.group == FLEXIBLE and plant.competes else 0):
            plant.generation[n] *= grid.residual[n] / (grid.flexible_output[n] + TINY)
            plant.available[n] = plant.generation[n]


@compiled
def _try_tightness(tile: Tile, rules: Rules) -> None:
    """Set flexible output, and its derivative by tightness."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.flexible_output[n], grid.flexible_slope[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if plant.group == FLEXIBLE and plant.competes else 0):
            idle = 1.0 / (1.0 + plant.odds[n] * grid.tightness[n])
            per_tightness = plant.next_capacity[n] * plant.availability[n] * plant.odds[n] * idle
            plant.generation[n] = per_tightness * grid.tightness[n]
            grid.flexible_output[n] += per_tightness * grid.tightness[n]
            grid.flexible_slope[n] += per_tightness * idle


@compiled
def _improve_tightness(grid: Row) -> int:
    """Newton's step. Output is concave in tightness, so only a step down can overshoot."""
    moved = 0
    for n in range(grid.lanes):
        gap, tightness = grid.residual[n] - grid.flexible_output[n], grid.tightness[n]
        done = abs(gap) < TOLERANCE * grid.demand[n]
        grid.tightness[n] = (
            tightness if done else max(tightness + gap / (grid.flexible_slope[n] + TINY), 0.1 * tightness)
        )
        moved += 0 if done else 1
    return moved


@compiled
def _size_stores(daily: Row, seasonal: Row, grid: Row) -> None:
    """Each is sized for what it discharges, and seasonal storage also for firm capacity: equation S15."""
    for n in range(grid.lanes):
        short, long = grid.daily_discharge[n], grid.seasonal_discharge[n]
        daily.generation[n], daily.available[n], seasonal.generation[n], seasonal.available[n] = (
            short,
            short,
            long,
            long,
        )
        power = max(short / daily.new_factor[n], daily.capacity[n] * daily.survival[n])
        lacking = min(grid.firm_requirement[n] * grid.demand[n] - grid.firm_capacity[n] - power, grid.standby[n])
        cycling = long / seasonal.new_factor[n]
        grid.standby[n], daily.next_capacity[n] = max(lacking - cycling, 0.0), power
        seasonal.next_capacity[n] = max(max(cycling, lacking), seasonal.capacity[n] * seasonal.survival[n])
