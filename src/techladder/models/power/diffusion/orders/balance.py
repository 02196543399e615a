"""What must-run plant, wind, solar and storage make of demand, read from the tables of hours."""

import math

from techladder.models.power.diffusion.kernel.maths import clip, compiled, exponential, flattened, over
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders.layout import BASELOAD, FLEXIBLE, RESERVOIR, SOLAR, WIND, Rules, Tile
from techladder.models.power.hourly import layout as hourly
from techladder.models.power.hourly.layout import BAND_HOURS, BANDS
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION

_CHANNELS = len(hourly.CHANNELS)
DISCHARGE, FIRM_NEED, SURPLUS_HOURS, SOLAR_KEPT, WIND_KEPT, STORAGE_GAIN, SOLAR_CREDIT, WIND_CREDIT, STORAGE_CREDIT = (
    range(BANDS, _CHANNELS - 1)
)
_POINTS = hourly.AXES
# How far apart neighbours lie in the stack of tables, which is flat so that the compiler knows this.
_TABLE, _STEPS = math.prod(hourly.SHAPE), tuple(math.prod(hourly.SHAPE[axis:]) for axis in range(1, 5))


@compiled
def balance(tile: Tile, sums: Row, pumped: Row, outlook: float, rules: Rules) -> None:
    """Fill `sums`, whose demand is set, from each plant's `working` capacity, or with an `outlook` of 1 from `ahead`.

    It is a number, since Numba would compile this once for true and once for false.
    """
    grid = tile.grid
    for n in range(grid.lanes):
        sums.base[n], sums.dams[n], sums.sun[n], sums.air[n] = 0.0, 0.0, 0.0, 0.0
        sums.dam_power[n], sums.ceiling[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        if plant.competes:
            _add_up(plant, tile.resources[plant.resource], sums, grid.lanes, outlook)
    battery, seasonal = tile.plants[rules.generators], tile.plants[rules.generators + 1]
    for n in range(grid.lanes):
        sums.storage[n] = (battery.ahead[n] if outlook else battery.working[n]) + pumped.value[n]
        sums.seasonal_power[n] = seasonal.ahead[n] if outlook else seasonal.working[n]
    _locate(grid, sums, tile.axes)
    _look_up(rules.tables, grid, tile.axes, tile.found)
    _deliver(grid, sums, tile.found, seasonal)


@compiled
def _add_up(plant: Row, resource: Row, sums: Row, lanes: int, outlook: float) -> None:
    base, dams, flexible = (
        1.0 * (plant.group == BASELOAD),
        1.0 * (plant.group == RESERVOIR),
        1.0 * (plant.group == FLEXIBLE),
    )
    sun, air = 1.0 * (plant.group == SOLAR), 1.0 * (plant.group == WIND)
    for n in range(lanes):
        capacity = outlook * plant.ahead[n] + (1.0 - outlook) * plant.working[n]
        old = min(plant.old_capacity[n], capacity)
        output = (plant.old_factor[n] * old + plant.new_factor[n] * (capacity - old)) * resource.mean_yield[n]
        plant.available[n] = outlook * plant.available[n] + (1.0 - outlook) * output
        sums.base[n] += base * output
        sums.dams[n] += dams * output
        sums.sun[n] += sun * output
        sums.air[n] += air * output
        sums.dam_power[n] += dams * capacity * plant.availability[n]
        sums.ceiling[n] += flexible * capacity * plant.availability[n]


@compiled
def _place(points: Row, step: int, axis: Row, lanes: int) -> None:
    for n in range(lanes):
        axis.at[n], axis.low[n], axis.high[n] = 0.0, points[0], points[1]
    for k in range(1, len(points) - 1):
        point, following = points[k], points[k + 1]
        for n in range(lanes):
            passed = axis.value[n] >= point
            axis.at[n] = k * step if passed else axis.at[n]
            axis.low[n], axis.high[n] = point if passed else axis.low[n], following if passed else axis.high[n]
    for n in range(lanes):
        axis.part[n] = clip((axis.value[n] - axis.low[n]) / (axis.high[n] - axis.low[n]), 0.0, 1.0)


@flattened
def _locate(grid: Row, sums: Row, axes: Row) -> None:
    solar, wind, storage, must_run = axes[0], axes[1], axes[2], axes[3]
    for n in range(grid.lanes):
        per_demand = 1.0 / sums.demand[n]
        solar.value[n], wind.value[n] = sums.sun[n] * per_demand, sums.air[n] * per_demand
        storage.value[n] = STORAGE_DURATION * sums.storage[n] * per_demand
        must_run.value[n] = (sums.base[n] + (1.0 - grid.reservoir_slack[n]) * sums.dams[n]) * per_demand
    for index in range(len(_POINTS)):
        _place(_POINTS[index], _STEPS[index], axes[index], grid.lanes)


@compiled
def _look_up(tables: Row, grid: Row, axes: Row, found: Row) -> None:
    """Lane by lane. The channels of a point lie side by side, so they are the vector here."""
    values = found[_CHANNELS].value
    for n in range(grid.lanes):
        to_s, to_w, to_b, to_m = axes[0].part[n], axes[1].part[n], axes[2].part[n], axes[3].part[n]
        table = tables[int(grid.table[n] * _TABLE + axes[0].at[n] + axes[1].at[n] + axes[2].at[n] + axes[3].at[n]) :]
        for channel in range(_CHANNELS):
            total = 0.0
            for edge in range(8):
                up_s, up_w, up_b = edge >> 2, edge >> 1 & 1, edge & 1
                weight = (to_s if up_s else 1 - to_s) * (to_w if up_w else 1 - to_w) * (to_b if up_b else 1 - to_b)
                at = up_s * _STEPS[0] + up_w * _STEPS[1] + up_b * _STEPS[2] + channel
                total += weight * (1.0 - to_m) * table[at] + weight * to_m * table[at + _STEPS[3]]
            values[channel] = total
        for channel in range(_CHANNELS):
            found[channel].value[n] = values[channel]


@compiled
def _deliver(grid: Row, sums: Row, found: Row, seasonal: Row) -> None:
    """Seasonal storage takes the surplus that its power can, whose size in an hour is taken to be exponential."""
    for n in range(grid.lanes):
        grid.summed[n] = 0.0
    for band in range(BANDS):
        loads, hours = found[band], BAND_HOURS[band]
        for n in range(grid.lanes):
            grid.summed[n] += hours * loads.value[n]
    discharge, surplus_hours, firm_need = found[DISCHARGE], found[SURPLUS_HOURS], found[FIRM_NEED]
    solar_kept, wind_kept = found[SOLAR_KEPT], found[WIND_KEPT]
    for n in range(grid.lanes):
        demand, sun, air, steady = sums.demand[n], sums.sun[n], sums.air[n], sums.base[n] + sums.dams[n]
        flowing, efficiency = (1.0 - grid.reservoir_slack[n]) * sums.dams[n], grid.seasonal_efficiency[n]
        tabled = max(demand - sums.base[n] - flowing, 0.0) - grid.summed[n] * demand
        direct = min(max(tabled, 0.0) + grid.outlet[n], sun + air)
        daily = min(discharge.value[n] * demand, direct)
        daily_loss = min(daily * (1 / ROUND_TRIP - 1), sun + air - direct)
        surplus = sun + air - direct - daily_loss
        fill = min(sums.seasonal_power[n] * surplus_hours.value[n] / (surplus + 1e-9 * demand), 20.0)
        missed = exponential(-fill)
        long = min(efficiency * surplus * (1.0 - missed), max(demand - steady - direct, 0.0))
        lost, supply = sun + air - direct - long, steady + direct + long
        of_sun, of_air = sun * (1.001 - min(solar_kept.value[n], 1.0)), air * (1.001 - min(wind_kept.value[n], 1.0))
        sun_lost, taken = (
            clip(lost * over(of_sun, of_sun + of_air, 0.0), lost - air, sun),
            min(over(demand, supply, 1.0), 1.0),
        )
        sums.solar_delivered[n] = taken * (1.0 - over(sun_lost, sun, 0.0))
        sums.wind_delivered[n] = taken * (1.0 - over(lost - sun_lost, air, 0.0))
        sums.steady_delivered[n], sums.daily[n], sums.long[n] = taken, daily, long
        sums.losses[n] = daily_loss + long * (1.0 / efficiency - 1.0)
        sums.long_gain[n] = efficiency * surplus_hours.value[n] * missed
        sums.rescued[n] = efficiency * (1.0 - missed * (1.0 + fill))
        sums.supply[n], sums.residual[n] = supply, max(demand - supply, 0.0)
        sums.free[n] = max(sums.dam_power[n] - flowing, 0.0)
        sums.firm[n] = (
            sums.ceiling[n] + sums.seasonal_power[n] * seasonal.availability[n] + sums.free[n] + grid.imports[n]
        )
        sums.need[n] = firm_need.value[n] * demand
