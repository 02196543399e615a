"""What investors expect of the grid a few years on, and what each kind of new plant would be worth in it."""

import numpy as np

from techladder.models.power.diffusion.kernel.maths import (
    KWH_PER_W,
    clip,
    compiled,
    flattened,
    inlined,
    logarithm,
    over,
)
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders import balance as tabled
from techladder.models.power.diffusion.orders.dispatch import runs
from techladder.models.power.diffusion.orders.layout import (
    BATTERY,
    FLEXIBLE,
    RESERVOIR,
    SEASONAL,
    SOLAR,
    WIND,
    Rules,
    Tile,
)
from techladder.models.power.hourly.layout import BANDS
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import AHEAD

# These are assumed, and hindcasts hardly tell them from their neighbours.
TIGHT_FROM = 0.45  # of flexible plant's availability: above this use, energy is worth more than its running cost
THIN_RESIDUAL = 0.03  # of demand: below this, further output has less and less to displace
RAINFALL = 0.15  # of reservoirs' output, either way: investors count on dry years as well as wet ones
LEAST_NORMAL_USE, LEAST_DUTY = 0.3, 0.05
LARGEST_RESTART = 3.0  # GW a year, at which an idle industry can start again
NEARLY_FULL = 0.8  # of a resource, beyond which nobody counts on more plant that draws on it
SHARPNESS = 1.8  # a logistic distribution's standard deviation over its scale
CHOICE = 0.5  # of the fleet's spread of costs: the difference that changes the odds of an order by a factor e


@flattened
def look_ahead(tile: Tile, policies: Row, old_left: Row, pumped: Row, year: int, rules: Rules) -> None:
    """`tile.outlook.demand` is set. `old_left` is this tile's, by year and plant."""
    for i in range(len(tile.plants)):
        if tile.plants[i].competes:
            _expect(tile, i, policies[i], old_left[year, i], old_left[year + AHEAD, i], year)
    tabled.balance(tile, tile.outlook, pumped, 1.0, rules)
    _gaps(tile, rules)
    for i in range(len(tile.plants)):
        if tile.plants[i].competes:
            _appraise(tile.plants[i], policies[i], tile.resources[tile.plants[i].resource], tile.grid, tile.outlook)
    _prices(tile.grid, tile.outlook)
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        if runs(plant):
            _value_flexible(plant, tile.bands, tile.grid)
        elif i >= rules.generators:
            _value_store(plant, tile.found, tile.grid, tile.outlook)
        elif plant.competes:
            _value_output(plant, policies[i], tile.found, tile.grid, tile.outlook)


@compiled
def _expect(tile: Tile, i: int, policy: Row, left_now: Row, left_then: Row, year: int) -> None:
    """What is on its way arrives, and the quick industries go on at their pace."""
    plant, lanes = tile.plants[i], tile.grid.lanes
    dams = 1.0 * (plant.group == RESERVOIR)
    quick, unordered = (
        1.0 * (plant.group == SOLAR or plant.group == WIND or plant.group == BATTERY),
        AHEAD + 1.0 * (year == 0),
    )
    for n in range(lanes):
        worn = (
            plant.old_capacity[n] * (1.0 - over(left_then.value[n], left_now.value[n], 0.0)) + AHEAD * plant.retiring[n]
        )
        plant.wears[n] = worn * (1.0 - dams * (1.0 - policy.banned[n]))
        further = quick * plant.industry[n] * max(unordered - plant.lead[n], 0.0) * (1.0 - policy.banned[n])
        plant.ahead[n] = plant.capacity[n] - plant.overdue[n] - plant.wears[n] + further
    for later in range(year + 1, year + AHEAD + 1):
        arrivals = tile.arrivals[i, later]
        for n in range(lanes):
            plant.ahead[n] += arrivals.value[n]
    for n in range(lanes):
        time_left = policy.phase_out_due[n] - year
        line = (plant.capacity[n] - plant.overdue[n]) * clip(1.0 - AHEAD / max(time_left, 1.0), 0.0, 1.0)
        ahead = min(plant.ahead[n], line) if time_left < 1e20 else plant.ahead[n]
        plant.ahead[n] = max(min(ahead, policy.capacity_cap[n]), 0.0)


@compiled
def _gaps(tile: Tile, rules: Rules) -> None:
    """The flexible capacity that is lacking for energy, and for the hardest hour."""
    grid, outlook = tile.grid, tile.outlook
    for n in range(grid.lanes):
        grid.fleet[n], grid.summed[n], grid.counted[n] = 0.0, 0.0, 0.0
        grid.best[n], grid.peaker[n] = grid.scarcity_price[n], grid.scarcity_price[n]
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if runs(plant) else 0):
            grid.fleet[n] += plant.ahead[n]
    for n in range(grid.lanes):
        most = over(outlook.ceiling[n], grid.fleet[n], 0.85)
        normal = max(grid.first_use[n] + grid.headroom[n] * (most - grid.first_use[n]), LEAST_NORMAL_USE)
        grid.energy_gap[n] = outlook.residual[n] / normal - grid.fleet[n]
        grid.firm_gap[n] = (1.0 + grid.reserve_margin[n]) * outlook.need[n] - outlook.firm[n]
        gap = max(max(grid.energy_gap[n], grid.firm_gap[n] / most), 0.0)
        grid.duty[n] = max(over(outlook.residual[n], grid.fleet[n] + gap, 0.0), LEAST_DUTY)
        grid.normal_use[n], grid.most_use[n] = normal, most


@compiled
def _appraise(plant: Row, policy: Row, resource: Row, grid: Row, outlook: Row) -> None:
    """Costs as investors see them, and the least pace that the industry can start from."""
    flexible, firm = 1.0 * (plant.group == FLEXIBLE), plant.group == FLEXIBLE or plant.group == SEASONAL
    for n in range(grid.lanes):
        demand, markup = outlook.demand[n], plant.non_price_cost[n]
        factor = flexible * plant.availability[n] + (1.0 - flexible) * plant.new_factor[n] * resource.next_yield[n]
        seed = plant.industry_seed[n] * demand / factor + min(
            plant.kept_industry[n] * plant.capacity[n], LARGEST_RESTART
        )
        able = (
            (seed + plant.industry[n] > 1e-6 * demand)
            & (policy.banned[n] == 0.0)
            & (plant.ahead[n] < policy.capacity_cap[n])
            & (resource.use[n] <= NEARLY_FULL * resource.allowed[n])
        )
        paid = plant.capital[n] * (1.0 - policy.capital_subsidy[n])
        fixed = paid + plant.upkeep[n] + markup * (plant.capital[n] + plant.upkeep[n])
        running = plant.running[n] + markup * plant.plain[n]
        per_mwh = 1.0 / (KWH_PER_W * (flexible * grid.duty[n] + (1.0 - flexible) * factor))
        of_capital, of_fuel = plant.capital_spread[n] * paid * per_mwh, plant.fuel_spread[n] * plant.taxed[n]
        of_upkeep = plant.om_spread[n] * (plant.upkeep[n] * per_mwh + plant.variable_om[n])
        spread = np.sqrt(of_capital * of_capital + of_upkeep * of_upkeep + of_fuel * of_fuel + 1e-12)
        plant.factor[n], plant.seed[n], plant.able[n] = factor, seed, 1.0 if able else 0.0
        plant.fixed[n], plant.variable_cost[n], plant.full[n] = fixed, running, fixed * per_mwh + running
        plant.spread[n] = spread
        plant.width[n] = max(spread / max(fixed * per_mwh + plant.plain[n], 1e-9), 0.02) * (1.0 / SHARPNESS)
    for n in range(grid.lanes if firm else 0):
        able = plant.able[n] > 0.0
        full = plant.fixed[n] / (KWH_PER_W * grid.normal_use[n]) + plant.variable_cost[n]
        grid.best[n] = min(grid.best[n], full) if able & (flexible > 0.0) else grid.best[n]
        grid.peaker[n] = min(grid.peaker[n], plant.fixed[n] / plant.availability[n]) if able else grid.peaker[n]
        grid.summed[n] += flexible * plant.spread[n] * plant.capacity[n]
        grid.counted[n] += flexible * plant.capacity[n]


@compiled
def _prices(grid: Row, outlook: Row) -> None:
    """As the grid tightens, capacity nears the cost of a peaker, and energy the full cost of new flexible plant.

    Energy that the expected fleet cannot supply at all, as before a phase-out, nears the price of scarcity.
    """
    for n in range(grid.lanes):
        grid.scale[n] = max(CHOICE * over(grid.summed[n], grid.counted[n], 10.0), 0.1)
        grid.capacity_price[n] = grid.peaker[n] * clip(1.0 + grid.firm_gap[n] / (0.1 * outlook.demand[n]), 0.2, 1.0)
        tight = clip((over(outlook.residual[n], outlook.ceiling[n], 1.0) - TIGHT_FROM) / (1.0 - TIGHT_FROM), 0.0, 1.0)
        scarcity = max(grid.best[n] - grid.capacity_price[n] / KWH_PER_W - grid.energy_price[n], 0.0)
        rain, left = RAINFALL * outlook.dams[n], outlook.demand[n] - outlook.supply[n]
        grid.thin[n] = clip((left + rain) / (THIN_RESIDUAL * outlook.demand[n] + 2.0 * rain), 0.0, 1.0)
        worth = max(grid.energy_price[n] + tight * scarcity, 0.0) * grid.thin[n]
        wanted = min(outlook.residual[n], 0.1 * outlook.demand[n]) + 0.002 * outlook.demand[n]
        unserved = clip((outlook.residual[n] - outlook.ceiling[n]) / wanted, 0.0, 1.0)
        grid.energy_worth[n] = worth + unserved * max(grid.scarcity_price[n] - worth, 0.0)


@inlined
def _advantage(value: float, cost: float) -> float:
    return logarithm(clip(value / max(cost, 1e-9), 1e-3, 1e3))


@compiled
def _value_output(plant: Row, policy: Row, found: Row, grid: Row, outlook: Row) -> None:
    """Payments for output count as value, so that cost stays above zero."""
    is_sun, dams = plant.group == SOLAR, 1.0 * (plant.group == RESERVOIR)
    variable = 1.0 * (is_sun or plant.group == WIND)
    own_kept = found[tabled.SOLAR_KEPT if is_sun else tabled.WIND_KEPT]
    own_credit, surplus_hours = (
        found[tabled.SOLAR_CREDIT if is_sun else tabled.WIND_CREDIT],
        found[tabled.SURPLUS_HOURS],
    )
    for n in range(grid.lanes):
        steady_kept = 1.0 - (1.0 - dams * grid.reservoir_slack[n]) * surplus_hours.value[n]
        kept = variable * own_kept.value[n] + (1.0 - variable) * steady_kept
        kept = min(kept + (1.0 - kept) * outlook.rescued[n], 1.0)
        credit = (
            variable * own_credit.value[n] + dams * plant.availability[n] / plant.factor[n] + (1.0 - variable - dams)
        )
        plant.worth[n] = kept * grid.energy_worth[n] + credit * grid.capacity_price[n] * (1.0 / KWH_PER_W)
        removal = max(-plant.levy[n], 0.0)
        income = plant.worth[n] + kept * policy.feed_in[n] + removal
        plant.advantage[n] = _advantage(income, plant.full[n] + policy.feed_in[n] + removal)


@compiled
def _value_flexible(plant: Row, bands: Row, grid: Row) -> None:
    """Its rent in the bands where it undercuts the plant at the margin. Firm need is met by orders of its own."""
    for n in range(grid.lanes):
        plant.worth[n], plant.advantage[n] = 0.0, 0.0
    for index in range(BANDS):
        band = bands[index]
        for n in range(grid.lanes):
            plant.advantage[n] += band.active[n] * max(band.price[n] - plant.variable_cost[n], 0.0)
    for n in range(grid.lanes):
        plant.worth[n] = grid.energy_worth[n] + plant.availability[n] * grid.capacity_price[n] / (
            KWH_PER_W * grid.duty[n]
        )
        plant.advantage[n] = _advantage(
            KWH_PER_W * plant.availability[n] * plant.advantage[n] * grid.thin[n], plant.fixed[n]
        )


@compiled
def _value_store(plant: Row, found: Row, grid: Row, outlook: Row) -> None:
    """It earns from the surplus that it shifts, and from the firm capacity that it saves."""
    daily, gain, credit = 1.0 * (plant.group == BATTERY), found[tabled.STORAGE_GAIN], found[tabled.STORAGE_CREDIT]
    for n in range(grid.lanes):
        shifted = daily * STORAGE_DURATION * gain.value[n] + (1.0 - daily) * outlook.long_gain[n]
        firm = daily * credit.value[n] + (1.0 - daily) * plant.availability[n]
        margin = max(grid.energy_worth[n] - plant.variable_cost[n], 0.0)
        plant.earnings[n] = KWH_PER_W * shifted * margin + firm * grid.capacity_price[n]
        plant.advantage[n] = _advantage(plant.earnings[n], plant.fixed[n])
