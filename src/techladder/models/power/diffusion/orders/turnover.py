"""Plant arrives, wears out and closes. What the grid still needs stays open, and is reported."""

from techladder.models.power.diffusion.kernel.maths import TINY, clip, compiled, flattened, inlined, over
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders.balance import balance
from techladder.models.power.diffusion.orders.dispatch import runs
from techladder.models.power.diffusion.orders.layout import FLEXIBLE, RESERVOIR, Rules, Tile

WET_YEAR = 0.25  # of its output, that a reservoir can yield beyond it in a shortage; assumed
SLIGHT = 0.03  # of demand: a lack that fuel from beyond its supply curve can meet, as a last resort; assumed
SHORT_FROM = 0.99  # of availability, beyond which flexible plant counts as short


@flattened
def turn_over(tile: Tile, policies: Row, old_left: Row, new_worn: Row, pumped: Row, year: int, rules: Rules) -> None:
    """Leaves the year's capacity, and its balance. `old_left` and `new_worn` are this tile's."""
    grid, plants = tile.grid, tile.plants
    for i in range(len(plants)):
        if plants[i].competes:
            _age_later_plant(tile, i, new_worn, year)
            _arrive(tile, i, policies[i], old_left[year - 1, i], old_left[year, i], year)
    count_capacity(tile, rules)
    _close_steady(tile, policies, rules)
    balance(tile, tile.now, pumped, 0.0, rules)
    _close_flexible(tile, rules)
    _make_up(tile, policies, year, rules)
    for i in range(len(plants)):
        if plants[i].competes:
            _book(plants[i], policies[i], tile.resources[plants[i].resource], grid.lanes)
    count_capacity(tile, rules)
    for n in range(grid.lanes):
        tile.now.residual[n] -= grid.shortfall[n]


@compiled
def count_capacity(tile: Tile, rules: Rules) -> None:
    for n in range(tile.grid.lanes):
        tile.grid.total_capacity[n] = 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(tile.grid.lanes if plant.competes else 0):
            tile.grid.total_capacity[n] += plant.capacity[n]


@compiled
def _age_later_plant(tile: Tile, i: int, new_worn: Row, year: int) -> None:
    plant, lanes = tile.plants[i], tile.grid.lanes
    for n in range(lanes):
        plant.retiring[n] = 0.0
    for built in range(1, year):  # both run forwards through memory, or the loop within is not vectorised
        cohort, worn = tile.cohorts[i, built], new_worn[i, new_worn.shape[1] - 1 - year + built]
        for n in range(lanes):
            plant.retiring[n] += cohort.value[n] * worn.value[n]
    for n in range(lanes):
        plant.retiring[n] *= plant.kept_later[n]


@inlined
def _strike(plant: Row, amount: float, n: int) -> None:
    """Takes plant off the books before its time: the start year's fleet first, and then all the rest alike."""
    old = min(amount, plant.old_capacity[n])
    kept = max(1.0 - over(amount - old, plant.later_plant[n], 0.0), 1e-6)
    plant.old_capacity[n] -= old
    plant.later_plant[n] *= kept
    plant.kept_later[n] *= kept
    plant.closed_early[n] += amount


@inlined
def _close(plant: Row, amount: float, n: int) -> None:
    """Plant that is past its life or date goes first."""
    past = min(amount, plant.overdue[n])
    plant.overdue[n] -= past
    plant.capacity[n] = max(plant.capacity[n] - amount, 0.0)
    plant.working[n] = plant.capacity[n] - 0.5 * min(plant.arrived[n], plant.capacity[n])
    _strike(plant, amount - past, n)


@compiled
def _arrive(tile: Tile, i: int, policy: Row, left_before: Row, left_now: Row, year: int) -> None:
    """A phase-out or a cap cancels what is on its way. Reservoirs are refurbished, unless they are banned."""
    plant, lanes, arrivals, cohort = tile.plants[i], tile.grid.lanes, tile.arrivals[i, year], tile.cohorts[i, year]
    resource, dams, burns, phasing = tile.resources[plant.resource], 1.0 * (plant.group == RESERVOIR), plant.burns, 0
    for n in range(lanes):
        time_left = policy.phase_out_due[n] - year + 1.0
        goes_on = 1.0 if time_left > 1e20 else 0.0
        line = (plant.capacity[n] - plant.overdue[n]) * clip(1.0 - 1.0 / max(time_left, 1.0), 0.0, 1.0)
        worn_old = plant.old_capacity[n] * (1.0 - over(left_now.value[n], left_before.value[n], 0.0))
        worn = worn_old + plant.retiring[n]
        refurbished = worn * dams * (1.0 - policy.banned[n])
        arrived = min(arrivals.value[n] * goes_on, max(policy.capacity_cap[n] - plant.capacity[n] + worn, 0.0))
        plant.coming[n] = max(plant.coming[n] - arrivals.value[n], 0.0) * goes_on
        plant.old_capacity[n] += refurbished - worn_old
        plant.later_plant[n] = max(plant.later_plant[n] + arrived - plant.retiring[n], 0.0)
        plant.capacity[n] += arrived
        plant.overdue[n] += worn - refurbished
        plant.arrived[n], plant.added[n], cohort.value[n] = (
            arrived,
            arrived + refurbished,
            arrived / plant.kept_later[n],
        )
        plant.closed_early[n], plant.emergency[n] = 0.0, 0.0
        plant.losing[n] = (1.0 - goes_on) * max(plant.capacity[n] - plant.overdue[n] - line, 0.0)
        phasing += goes_on == 0.0
    for n in range(lanes):
        _strike(plant, plant.losing[n], n)
        plant.overdue[n] += plant.losing[n]
        allowed = plant.capacity[n] / max(resource.fullness[n], 1.0) if burns else plant.capacity[n]
        _close(plant, max(plant.capacity[n] - min(policy.capacity_cap[n], allowed), 0.0), n)
    for later in range(year + 1, tile.arrivals.shape[1] if phasing else 0):
        cancelled = tile.arrivals[i, later]
        for n in range(lanes):
            cancelled.value[n] = cancelled.value[n] if policy.phase_out_due[n] > 1e20 else 0.0


@compiled
def _close_steady(tile: Tile, policies: Row, rules: Rules) -> None:
    """Baseload and reservoir plant close as far as there was room last year to make up their output."""
    grid, last = tile.grid, tile.now
    for n in range(grid.lanes):
        grid.spare[n] = max(0.9 * last.ceiling[n] - last.residual[n], 0.0) + max(last.supply[n] - grid.demand[n], 0.0)
        grid.asked[n], last.demand[n] = 0.0, grid.demand[n]
    for i in range(len(tile.plants)):
        plant, policy = tile.plants[i], policies[i]
        steady = 1.0 * (plant.group <= RESERVOIR)
        for n in range(grid.lanes if plant.competes else 0):
            own = plant.capacity[n] - plant.overdue[n]
            plant.losing[n] = min(
                plant.closing[n] * own, max(own - clip(policy.min_share[n], 0.0, 1.0) * grid.total_capacity[n], 0.0)
            )
            grid.spare[n] += plant.arrived[n] * plant.factor[n]
            grid.asked[n] += steady * (plant.overdue[n] + plant.losing[n]) * plant.old_factor[n]
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        steady = plant.group <= RESERVOIR
        for n in range(grid.lanes if plant.competes and plant.group != FLEXIBLE else 0):
            part = min(over(grid.spare[n], grid.asked[n], 1.0), 1.0)
            _close(plant, part * (plant.overdue[n] + plant.losing[n]) if steady else plant.overdue[n], n)


@compiled
def _close_flexible(tile: Tile, rules: Rules) -> None:
    """Plant that is due closes if the hardest hour can do without it; plant that does not pay, if the margin can."""
    grid, now = tile.grid, tile.now
    for n in range(grid.lanes):
        grid.asked[n], grid.summed[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if runs(plant) else 0):
            grid.asked[n] += plant.overdue[n] * plant.availability[n]
            grid.summed[n] += plant.losing[n] * plant.availability[n]
    for n in range(grid.lanes):
        spare = max(min(now.firm[n] - now.need[n], 0.95 * now.ceiling[n] - now.residual[n]), 0.0)
        beyond = min(spare, now.firm[n] - (1.0 + grid.reserve_margin[n]) * now.need[n]) - grid.asked[n]
        grid.part[n] = spare
        grid.spare[n] = min(over(max(min(beyond, -grid.firm_gap[n]), 0.0), grid.summed[n], 1.0), 1.0)
        now.firm[n], now.ceiling[n] = now.firm[n] - now.ceiling[n], 0.0
    _dirtiest_first(tile, rules)
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if runs(plant) else 0):
            _close(plant, plant.overdue[n] * plant.weight[n] + plant.losing[n] * grid.spare[n], n)
            now.ceiling[n] += plant.working[n] * plant.availability[n]


@compiled
def _dirtiest_first(tile: Tile, rules: Rules) -> None:
    """Set each plant's `weight` to the part of its overdue capacity that fits into the spare capacity, `grid.part`."""
    grid = tile.grid
    for i in range(rules.generators):
        plant = tile.plants[i]
        lanes = grid.lanes if runs(plant) else 0
        for n in range(lanes):
            grid.level[n], grid.step[n] = grid.part[n], 0.0
        for j in range(rules.generators if lanes else 0):
            other = tile.plants[j]
            for n in range(lanes if runs(other) else 0):
                due = other.overdue[n] * other.availability[n]
                grid.level[n] -= due if other.emission_factor[n] > plant.emission_factor[n] else 0.0
                grid.step[n] += due if other.emission_factor[n] == plant.emission_factor[n] else 0.0
        for n in range(lanes):
            plant.weight[n] = clip(over(grid.level[n], grid.step[n], 1.0), 0.0, 1.0)


@compiled
def _make_up(tile: Tile, policies: Row, year: int, rules: Rules) -> None:
    """A lack of energy is met from reservoirs, and then by the quickest flexible plant that has fuel, built at once."""
    grid, now, short = tile.grid, tile.now, 0
    for n in range(grid.lanes):
        lack = max(now.residual[n] - SHORT_FROM * now.ceiling[n], 0.0)
        drawn = min(lack, WET_YEAR * now.dams[n])
        now.residual[n] -= drawn
        grid.part[n], grid.shortfall[n], grid.highest[n] = over(drawn, now.dams[n], 0.0), lack - drawn, 1.0 / TINY
        short += lack > 0.0
    for i in range(rules.generators if short else 0):
        plant, policy = tile.plants[i], policies[i]
        for n in range(grid.lanes if plant.group == RESERVOIR and plant.competes else 0):
            plant.available[n] *= 1.0 + grid.part[n]
        resource = tile.resources[plant.resource]
        for n in range(grid.lanes if runs(plant) else 0):
            fuelled = resource.use[n] + grid.shortfall[n] * plant.intake[n] <= resource.allowed[n]
            slight = grid.shortfall[n] <= SLIGHT * grid.demand[n]
            delay = plant.lead[n] + (100.0 if plant.capacity[n] <= 0.0 else 0.0) + 1e-6 * plant.running[n]
            allowed = (policy.banned[n] == 0.0) & (policy.capacity_cap[n] > 1e29)
            plant.weight[n] = delay + (0.0 if fuelled else 1000.0) if allowed & (fuelled | slight) else 2.0 / TINY
            grid.highest[n] = min(grid.highest[n], plant.weight[n])
    for i in range(rules.generators if short else 0):
        plant, cohort = tile.plants[i], tile.cohorts[i, year]
        for n in range(grid.lanes if runs(plant) else 0):
            met = grid.shortfall[n] if plant.weight[n] == grid.highest[n] else 0.0
            built = met / (SHORT_FROM * plant.availability[n])
            plant.emergency[n], grid.shortfall[n] = built, grid.shortfall[n] - met
            plant.capacity[n] += built
            plant.working[n] += built
            plant.later_plant[n] += built
            plant.added[n] += built
            cohort.value[n] += built / plant.kept_later[n]
            now.ceiling[n] += built * plant.availability[n]
    for n in range(grid.lanes):
        now.firm[n] += now.ceiling[n]


@compiled
def _book(plant: Row, policy: Row, resource: Row, lanes: int) -> None:
    """Refurbishment is on sites in use, and the rest on new ones."""
    for n in range(lanes):
        sites = (
            plant.arrived[n] * resource.next_capital[n] + (plant.added[n] - plant.arrived[n]) * resource.mean_capital[n]
        )
        plant.spent[n] = sites * plant.capital_cost[n]
        renewed = min(over(plant.added[n], plant.capacity[n], 0.0), 1.0)
        plant.subsidised[n] += (policy.capital_subsidy[n] - plant.subsidised[n]) * renewed
        plant.dispatch_trend[n] *= plant.fading[n]
        plant.log_odds[n] += plant.dispatch_trend[n]
