"""Flexible plant serves the load bands by a soft merit order."""

from techladder.models.power.diffusion.kernel.maths import (
    KWH_PER_W,
    TINY,
    clip,
    compiled,
    exponential,
    flattened,
    inlined,
    logistic,
    over,
)
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders.layout import FLEXIBLE, SOLAR, WIND, Rules, Tile
from techladder.models.power.diffusion.orders.start import FULL_USE, SHAVING_ROUNDS
from techladder.models.power.hourly.layout import BAND_HOURS, BANDS

TOLERANCE = 1e-7  # of a band's load; what is left is shared out in proportion
MOST_ROUNDS = 200
LEAST_LOAD = 1e-4  # of flexible capacity, so that an empty band has a price too
# Far apart, a gap in cost still counts a little, or oil would gain on gas by overtaking coal that is idle anyway.
TAIL, TAIL_FROM = 0.04, 2.5
ACTIVE_LOAD = 0.02  # of demand, above which a band counts in full towards the price of energy


@inlined
def runs(plant: Row) -> bool:
    return plant.group == FLEXIBLE and plant.competes


@flattened
def dispatch(tile: Tile, rules: Rules, is_start: bool) -> None:
    """Set each plant's generation and earnings, and the price of energy."""
    grid, now = tile.grid, tile.now
    for i in range(rules.generators):
        plant = tile.plants[i]
        sun, air = 1.0 * (plant.group == SOLAR), 1.0 * (plant.group == WIND)
        for n in range(grid.lanes if plant.competes else 0):
            delivered = (
                sun * now.solar_delivered[n] + air * now.wind_delivered[n] + (1.0 - sun - air) * now.steady_delivered[n]
            )
            plant.generation[n], plant.ceiling[n] = (
                plant.available[n] * delivered,
                plant.working[n] * plant.availability[n],
            )
    _merit_order(tile, rules, is_start)
    _shave(tile.bands, tile.found, grid, now)
    _within_reach(tile.bands, grid, now)
    for band in range(BANDS):
        for _ in range(MOST_ROUNDS):
            _try_tightness(tile, tile.bands[band], rules)
            if _improve_tightness(tile.bands[band], grid.lanes) == 0:
                break
    _settle(tile, rules)


@flattened
def _merit_order(tile: Tile, rules: Rules, is_start: bool) -> None:
    """A plant's log-odds of running move with the part of the fleet that it has overtaken since the start year."""
    grid = tile.grid
    for i in range(rules.generators):
        one = tile.plants[i]
        for n in range(grid.lanes if runs(one) else 0):
            one.odds[n] = 0.0
        for j in range(i if runs(one) else 0):
            if runs(tile.plants[j]):
                _overtake(one, tile.plants[j], tile.first_ranks[i, j], grid, is_start)
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(grid.lanes if runs(plant) else 0):
            plant.odds[n] = exponential(
                plant.log_odds[n] + grid.merit_weight[n] * over(plant.odds[n], tile.now.ceiling[n], 0.0)
            )


@compiled
def _overtake(one: Row, other: Row, first: Row, grid: Row, is_start: bool) -> None:
    for n in range(grid.lanes):
        spread = grid.merit_spread[n] * (0.5 * (one.plain[n] + other.plain[n]) + 1.0)
        ahead = clip((other.running[n] - one.running[n]) / spread, -25.0, 25.0)
        grid.part[n] = logistic(ahead) + TAIL * (ahead - clip(ahead, -TAIL_FROM, TAIL_FROM))
    for n in range(grid.lanes if is_start else 0):
        first.value[n] = grid.part[n] if min(one.capacity[n], other.capacity[n]) > 0.0 else 0.5
    for n in range(grid.lanes):
        gained = grid.part[n] - first.value[n]
        one.odds[n] += gained * other.ceiling[n]
        other.odds[n] -= gained * one.ceiling[n]


@compiled
def _shave(bands: Row, found: Row, grid: Row, now: Row) -> None:
    """Reservoirs and seasonal storage cut the highest loads down, until just the residual is left."""
    top = found[0]
    for n in range(grid.lanes):
        grid.level[n], grid.step[n] = 0.0, 0.5 * top.value[n] * now.demand[n]
    for attempt in range(SHAVING_ROUNDS + 1):
        for n in range(grid.lanes):
            grid.summed[n] = 0.0
        for index in range(BANDS):
            band, tabled, hours = bands[index], found[index], BAND_HOURS[index]
            for n in range(grid.lanes):
                load = tabled.value[n] * now.demand[n]
                band.load[n] = load - clip(
                    load - grid.level[n] - grid.step[n], 0.0, now.free[n] + now.seasonal_power[n]
                )
                grid.summed[n] += hours * band.load[n]
        for n in range(grid.lanes if attempt < SHAVING_ROUNDS else 0):
            grid.level[n] += grid.step[n] if grid.summed[n] < now.residual[n] else 0.0
            grid.step[n] *= 0.5


@compiled
def _within_reach(bands: Row, grid: Row, now: Row) -> None:
    """Load that flexible plant cannot serve in its band moves to the others, by the room that they have."""
    for n in range(grid.lanes):
        grid.part[n] = now.residual[n] / (grid.summed[n] + 1e-9 * now.residual[n] + TINY)
        grid.counted[n] = 0.0
    for index in range(BANDS):
        band, hours = bands[index], BAND_HOURS[index]
        for n in range(grid.lanes):
            load = (band.load[n] + 1e-9 * now.residual[n]) * grid.part[n]
            band.load[n] = min(load + grid.flattening[n] * (now.residual[n] - load), FULL_USE * now.ceiling[n])
            grid.counted[n] += hours * band.load[n]
    for index in range(BANDS):
        band = bands[index]
        for n in range(grid.lanes):
            most = FULL_USE * now.ceiling[n]
            band.load[n] += (
                (most - band.load[n]) * (now.residual[n] - grid.counted[n]) / (most - grid.counted[n] + TINY)
            )
            band.solved_for[n] = max(band.load[n], LEAST_LOAD * now.ceiling[n])


@compiled
def _try_tightness(tile: Tile, band: Row, rules: Rules) -> None:
    """Set the band's output, and its derivative by tightness."""
    lanes = tile.grid.lanes
    for n in range(lanes):
        band.slope[n], band.output[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(lanes if runs(plant) else 0):
            idle = 1.0 / (1.0 + plant.odds[n] * band.tightness[n])
            per_tightness = plant.ceiling[n] * plant.odds[n] * idle
            band.output[n] += per_tightness * band.tightness[n]
            band.slope[n] += per_tightness * idle


@compiled
def _improve_tightness(band: Row, lanes: int) -> int:
    """Newton's step on 1 / output against 1 / tightness, which is exact for one plant. A lane that is done stays."""
    moved = 0
    for n in range(lanes):
        wanted, output, tightness = band.solved_for[n], band.output[n], band.tightness[n]
        done = abs(wanted - output) <= TOLERANCE * wanted + TINY
        change = (output - wanted) * output / (wanted * band.slope[n] * tightness + TINY)
        step = tightness / max(1.0 + change, 0.1)
        band.tightness[n] = tightness if done else step
        moved += 0 if done else 1
    return moved


@compiled
def _settle(tile: Tile, rules: Rules) -> None:
    """The price in a band is the running cost of the plant that would serve a little more load."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.summed[n], grid.counted[n], grid.energy_price[n] = 0.0, 0.0, 0.0
    for index in range(BANDS):
        band, hours = tile.bands[index], BAND_HOURS[index]
        _price_band(tile, band, rules)
        for n in range(grid.lanes):
            band.active[n] = hours * (min(band.load[n] / (ACTIVE_LOAD * grid.demand[n]), 1.0) + 1e-6)
            grid.energy_price[n] += band.active[n] * band.price[n]
            grid.counted[n] += band.active[n]
            grid.summed[n] += hours * band.output[n]
    for n in range(grid.lanes):
        grid.energy_price[n] /= grid.counted[n]
        grid.part[n] = over(tile.now.residual[n], grid.summed[n], 0.0)
    for i in range(rules.generators):
        if runs(tile.plants[i]):
            _earn(tile.plants[i], tile.bands, grid)


@compiled
def _price_band(tile: Tile, band: Row, rules: Rules) -> None:
    lanes = tile.grid.lanes
    for n in range(lanes):
        band.price[n] = 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        for n in range(lanes if runs(plant) else 0):
            idle = 1.0 / (1.0 + plant.odds[n] * band.tightness[n])
            band.price[n] += plant.ceiling[n] * plant.odds[n] * idle * idle * plant.running[n]
    for n in range(lanes):
        band.price[n] /= band.slope[n] + TINY


@compiled
def _earn(plant: Row, bands: Row, grid: Row) -> None:
    """The units of a fleet that run are its cheaper ones, by about its spread of running costs."""
    for n in range(grid.lanes):
        plant.generation[n], plant.earnings[n] = 0.0, 0.0
    for index in range(BANDS):
        band, hours = bands[index], BAND_HOURS[index]
        for n in range(grid.lanes):
            odds = plant.odds[n] * band.tightness[n]
            use = hours * odds / (1.0 + odds)
            plant.generation[n] += use
            plant.earnings[n] += use * (
                max(band.price[n] - plant.running[n], 0.0) + grid.merit_spread[n] * plant.plain[n]
            )
    for n in range(grid.lanes):
        plant.generation[n] *= plant.ceiling[n] * grid.part[n]
        plant.available[n] = plant.generation[n]
        plant.earnings[n] *= KWH_PER_W * plant.availability[n]
