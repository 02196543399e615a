"""What one lane's grid makes of its wind and solar output."""

from techladder.economics.integration import LEAST_ROOM
from techladder.models.power.compiling.options import compiled, inlined
from techladder.models.power.diffusion.kernel.maths import TINY, fit_into_room, shift_daily
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.shares.layout import MUST_RUN, RESERVOIR, SOLAR, WIND

NEXT_OUTPUT = 0.01  # investors weigh the next 1% of demand
LEAST_KEPT = 0.02  # keeps the cost of useless output finite


@inlined
def room_left(grid: Row, must_run: Row, reservoir: Row, n: int) -> float:
    taken = must_run.output[n] + (1.0 - grid.reservoir_slack[n]) * reservoir.output[n]
    return max(1.0 - taken / grid.demand[n], LEAST_ROOM)


@inlined
def absorb(grid: Row, n: int, solar: float, wind: float, room: float) -> tuple[float, float, float, float, float]:
    """Delivered output, solar's fraction of it, daily storage's intake from each, and seasonal storage's."""
    cycled, efficiency = grid.cycled_fraction[n], grid.daily_efficiency[n]
    from_sun, sun_stored = shift_daily(solar, grid.solar_limit[n], grid.solar_storable[n], cycled, efficiency)
    from_wind, wind_stored = shift_daily(wind, grid.wind_limit[n], grid.wind_storable[n], cycled, efficiency)
    unlost = solar + wind - (1.0 - efficiency) * (sun_stored + wind_stored)
    delivered, seasonal = fit_into_room(
        from_sun + from_wind, unlost, room, grid.seasonal_storable[n], grid.seasonal_efficiency[n]
    )
    return delivered, from_sun / (from_sun + from_wind + TINY), sun_stored, wind_stored, seasonal


@compiled
def charge_for_storage(groups: Row, grid: Row, daily: Row, seasonal: Row) -> None:
    """Set what wind and solar pay for storage on average, and what they keep and pay at the margin: equation S13."""
    solar, wind, must_run, reservoir = groups[SOLAR], groups[WIND], groups[MUST_RUN], groups[RESERVOIR]
    for n in range(grid.lanes):
        sun, air = solar.output[n] / grid.demand[n], wind.output[n] / grid.demand[n]
        room = room_left(grid, must_run, reservoir, n)
        short, long = daily.lcoe[n] * grid.daily_efficiency[n], seasonal.lcoe[n] * grid.seasonal_efficiency[n]
        delivered, _, sun_stored, air_stored, held = absorb(grid, n, sun, air, room)
        standby = seasonal.lcoe[n] * seasonal.new_factor[n] * grid.standby[n] / grid.demand[n] / (sun + air + TINY)
        shared = long * held / (sun + air + TINY) + standby
        solar.storage_cost[n] = short * sun_stored / (sun + TINY) + shared
        wind.storage_cost[n] = short * air_stored / (air + TINY) + shared
        more, _, stored, _, more_held = absorb(grid, n, sun + NEXT_OUTPUT, air, room)
        solar.next_kept[n] = max((more - delivered) / NEXT_OUTPUT, LEAST_KEPT)
        solar.next_storage_cost[n] = standby + (short * (stored - sun_stored) + long * (more_held - held)) / NEXT_OUTPUT
        more, _, _, stored, more_held = absorb(grid, n, sun, air + NEXT_OUTPUT, room)
        wind.next_kept[n] = max((more - delivered) / NEXT_OUTPUT, LEAST_KEPT)
        wind.next_storage_cost[n] = standby + (short * (stored - air_stored) + long * (more_held - held)) / NEXT_OUTPUT
