"""From shares to capacity: Mercure (2012), equations 6 to 8, within the bounds that policy and resources set."""

from techladder.models.power.compiling.options import compiled, inlined
from techladder.models.power.diffusion.kernel.maths import TINY, clip, exponential
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.shares.absorption import absorb, room_left
from techladder.models.power.diffusion.shares.layout import FLEXIBLE, MUST_RUN, RESERVOIR, SOLAR, WIND, Rules, Tile

TOLERANCE = 5e-9  # of demand
LARGEST_SCALE = 1e6
MOST_ROUNDS = 200


@inlined
def _towards(capacity: float, goal: float, time_left: float, dt: float) -> float:
    """One step along the straight line that reaches `goal` when the time is up."""
    return goal if time_left < 1.5 * dt else capacity + (goal - capacity) * dt / time_left


@compiled
def propose(plant: Row, lanes: int, dt: float, same_policies: bool) -> None:
    """Grow capacity at its share's rate, extrapolated to the middle of the step (Adams-Bashforth): equation S9.

    Stepping in logarithms keeps shares positive, and is exact for two technologies at fixed costs. A jump
    in the rate that a new year's policy brings is no trend, so the last one is kept.
    """
    for n in range(lanes):
        trend = plant.rate[n] - plant.last_rate[n] if same_policies else plant.trend[n]
        plant.trend[n], plant.last_rate[n] = trend, plant.rate[n]
        plant.wanted[n] = plant.capacity[n] * exponential((plant.rate[n] + 0.5 * trend) * dt)


@compiled
def bound(plant: Row, policy: Row, resource: Row, grid: Row, now: float, year: float, dt: float) -> None:
    """Set the range of capacity at the end of the step. Ceilings win over floors. Equation S9."""
    burns, claimants = plant.burns, plant.claimants
    for n in range(grid.lanes):
        capacity, cap = plant.capacity[n], policy.capacity_cap[n]
        target, seed = policy.capacity_target[n], policy.kick_start[n] * grid.total_capacity[n]
        forced = max(
            min(target, _towards(capacity, target, policy.capacity_target_due[n] - now, dt)),
            min(seed, _towards(capacity, seed, policy.kick_start_due[n] - now, dt)),
        )
        unused = (resource.allowed[n] - resource.use[n]) / (plant.intake[n] * plant.new_factor[n] * claimants)
        highest = max(capacity / max(resource.fullness[n], TINY), min(forced, capacity + unused))
        highest = highest if burns else max(highest, capacity * plant.least_kept[n])  # sites in use stay so
        highest = min(highest, _towards(capacity, cap, year - now, dt) if capacity > cap else cap)
        highest = min(highest, max(capacity, (policy.max_share[n] + grid.limit_width[n]) * grid.total_capacity[n]))
        closing = min(capacity * plant.survival[n], _towards(capacity, 0.0, policy.phase_out_due[n] - now, dt))
        highest = min(highest, closing) if policy.banned[n] > 0.0 else highest
        plant.highest[n] = highest
        plant.lowest[n] = min(max(forced, capacity * plant.least_kept[n]), highest)


@compiled
def size(tile: Tile, rules: Rules) -> None:
    """Find the one factor on all unbounded capacity at which supply equals demand."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.low_scale[n], grid.high_scale[n] = -1.0, 2 * LARGEST_SCALE
        grid.last_scale[n], grid.last_surplus[n] = grid.scale[n], 0.0
    for attempt in range(MOST_ROUNDS):
        _try_scale(tile, rules)
        _gap(tile.groups, grid)
        if _improve_scale(grid, attempt > 10 and attempt % 2 == 1) == 0:
            break


@compiled
def _try_scale(tile: Tile, rules: Rules) -> None:
    grid = tile.grid
    for index in range(FLEXIBLE + 1):
        group = tile.groups[index]
        for n in range(grid.lanes):
            group.output[n] = 0.0
    for n in range(grid.lanes):
        grid.flexible_ceiling[n] = 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        if not plant.competes:
            continue
        group, resource = tile.groups[plant.group], tile.resources[plant.resource]
        for n in range(grid.lanes):
            scaled = plant.wanted[n] * (1.0 + (grid.scale[n] - 1.0) * plant.agility[n])
            capacity = clip(scaled, plant.lowest[n], plant.highest[n])
            old = min(capacity, plant.old_capacity[n])
            output = (plant.new_factor[n] * (capacity - old) + plant.old_factor[n] * old) * resource.mean_yield[n]
            plant.next_capacity[n], plant.available[n] = capacity, output
            group.output[n] += output
        if plant.group == FLEXIBLE:
            for n in range(grid.lanes):
                grid.flexible_ceiling[n] += plant.next_capacity[n] * plant.availability[n]


@compiled
def _gap(groups: Row, grid: Row) -> None:
    """Set the surplus of supply over demand, with flexible plant at its planned use: equation S10."""
    must_run, reservoir, flexible = groups[MUST_RUN], groups[RESERVOIR], groups[FLEXIBLE]
    solar, wind = groups[SOLAR], groups[WIND]
    for n in range(grid.lanes):
        per_demand, backup = 1.0 / grid.demand[n], grid.backup_fraction[n]
        room = room_left(grid, must_run, reservoir, n)
        variable = absorb(grid, n, solar.output[n] * per_demand, wind.output[n] * per_demand, room)[0]
        use = (1.0 - backup * min(variable, 1.0)) / (1.0 - backup * grid.base_variable_share[n])
        planned = min(flexible.output[n] * use, grid.flexible_ceiling[n])
        grid.surplus[n] = variable + (must_run.output[n] + reservoir.output[n] + planned) * per_demand - 1.0


@compiled
def _improve_scale(grid: Row, bisect: bool) -> int:
    """A secant step inside a bracket. Returns how many lanes moved; a lane that is done stays as it is."""
    moved = 0
    for n in range(grid.lanes):
        scale, gap = grid.scale[n], grid.surplus[n]
        low, high = (grid.low_scale[n], scale) if gap > 0.0 else (scale, grid.high_scale[n])
        slope = (
            (gap - grid.last_surplus[n]) / (scale - grid.last_scale[n])
            if scale != grid.last_scale[n]
            else grid.slope[n]
        )
        step = clip(scale - gap / max(slope, 1e-9), 0.0, min(max(4.0 * scale, 1.0), LARGEST_SCALE))
        bracketed = (low >= 0.0) & (high <= LARGEST_SCALE)
        step = 0.5 * (low + high) if bracketed & (bisect | (step <= low) | (step >= high)) else step
        done = (abs(gap) < TOLERANCE) | (step == scale)
        grid.low_scale[n], grid.high_scale[n], grid.last_scale[n], grid.last_surplus[n] = low, high, scale, gap
        grid.slope[n] = grid.slope[n] if done | (slope < 1e-3) else slope
        grid.scale[n] = scale if done else step
        moved += 0 if done else 1
    return moved


@compiled
def build(plant: Row, policy: Row, resource: Row, lanes: int, full_replacement: bool) -> None:
    """Move to the new capacity, count what had to be built, and age what fades: equation S11."""
    for n in range(lanes):
        before, after = plant.capacity[n], plant.next_capacity[n]
        left, grown = before * plant.survival[n], max(after - before, 0.0)
        in_full = full_replacement & (before <= policy.capacity_cap[n])
        standing = grown + before - left if in_full else max(after - left, 0.0)
        added = standing * plant.wear[n] * (1.0 - policy.banned[n])
        sites = grown * resource.next_capital[n] + (added - grown) * resource.mean_capital[n]
        plant.added[n], plant.spent[n] = added, sites * plant.capital_cost[n]
        plant.added_this_year[n] += added
        plant.capacity[n] = after
        plant.subsidised[n] += (policy.capital_subsidy[n] - plant.subsidised[n]) * min(
            added / (plant.wear[n] * after + TINY), 1.0
        )
        plant.passing_cost[n] *= plant.fading[n]
        plant.old_capacity[n] = min(plant.old_capacity[n], after) * plant.survival[n]
