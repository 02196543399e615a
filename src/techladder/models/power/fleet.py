"""The start year's fleet without a market, such that an engine reproduces the observed generation."""

from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats
from techladder.economics.elementwise import over
from techladder.economics.integration import LEAST_ROOM, fit_into_room, shift_daily
from techladder.economics.supply import quantities_at
from techladder.errors import Problems, listing
from techladder.models.power.catalogue import ROUNDING, TWH_PER_GW_YEAR
from techladder.models.power.start import intakes, observed_fleet
from techladder.models.power.system import PowerSystem

_FULL_USE = 0.99  # a plant observed above its availability still needs finite odds of running
_ROUNDS = 2000
_TINY_FLEET = 0.001  # of a region's generation


@dataclass(frozen=True)
class Fleet:
    """Arrays of (..., generator, region), but for the variable share of demand, which is (..., 1, region)."""

    capacity: Floats
    old_factor: Floats
    new_factor: Floats
    availability: Floats
    variable_share: Floats


def dispatch_groups(system: PowerSystem) -> np.ndarray:
    """How each generator's output is decided: baseload, reservoir, solar, wind or flexible."""
    if system.options.dispatch == "fixed":
        return np.full(len(system.catalogue.generators), "baseload")
    listed = system.catalogue.generators
    return np.array([t.role if t.role != "variable" else "solar" if t.fuel == "solar" else "wind" for t in listed])


def starting_fleet(system: PowerSystem) -> Fleet:
    count = len(system.catalogue.generators)
    groups = dispatch_groups(system)[:, None]
    factor = system.values["capacity_factor"][..., :count, :]
    variable = np.isin(groups, ("solar", "wind"))
    shares = system.generation / system.generation.sum(axis=0)
    output = system.generation / TWH_PER_GW_YEAR
    if system.options.dispatch == "residual":
        output = output * _before_curtailment(system, shares, groups)
    capacity = np.where(np.isnan(system.capacity), output / factor, system.capacity) * (output > 0)
    old_factor = np.where(output > 0, output / np.where(output > 0, capacity, 1.0), factor)
    availability = np.nan_to_num(system.values["availability"][..., :count, :], nan=1.0)
    return Fleet(
        capacity=capacity,
        old_factor=old_factor,
        # How hard flexible plant runs is a trait of the region's grid, not of the plant's age.
        new_factor=np.where(groups == "flexible", old_factor, factor),
        availability=np.maximum(availability, old_factor / _FULL_USE),
        variable_share=(shares * variable).sum(axis=0, keepdims=True),
    )


def must_run_parts(system: PowerSystem) -> Floats:
    """As (generator, region): the part of each plant's output that does not follow the load."""
    groups = dispatch_groups(system)[:, None]
    return (groups == "baseload") + (groups == "reservoir") * (1 - system.values["reservoir_slack"])


def starting_stores(system: PowerSystem) -> Floats:
    """As (store, region): TWh/yr that daily and seasonal storage discharge in the start year."""
    demand, groups = system.generation.sum(axis=0), dispatch_groups(system)[:, None]
    shares = system.generation / demand
    offered = shares * _before_curtailment(system, shares, groups)
    solar, wind = (_sum(offered, groups, name) for name in ("solar", "wind"))
    *_, daily, seasonal = _absorbed(system, solar, wind, shares, groups)
    return np.concatenate([daily, seasonal]) * system.values["efficiency"][-2:] * demand


def _sum(shares: Floats, groups: np.ndarray, name: str) -> Floats:
    return (shares * (groups == name)).sum(axis=0, keepdims=True)


def _absorbed(
    system: PowerSystem, solar: Floats, wind: Floats, shares: Floats, groups: np.ndarray
) -> tuple[Floats, ...]:
    """What is delivered from solar and from wind, and what is sent to daily and to seasonal storage."""
    values, cycled = system.values, system.values["cycled_fraction"]
    daily, seasonal = values["efficiency"][..., -2:-1, :], values["efficiency"][..., -1:, :]
    steady, dams = (_sum(shares, groups, name) for name in ("baseload", "reservoir"))
    room = np.maximum(1 - steady - (1 - values["reservoir_slack"]) * dams, LEAST_ROOM)
    from_sun, sun_stored = shift_daily(solar, values["solar_limit"], values["solar_storable"], cycled, daily)
    from_air, air_stored = shift_daily(wind, values["wind_limit"], values["wind_storable"], cycled, daily)
    unlost = solar + wind - (1 - daily) * (sun_stored + air_stored)
    delivered, held = fit_into_room(from_sun + from_air, unlost, room, values["seasonal_storable"], seasonal)
    kept = delivered / np.maximum(from_sun + from_air, 1e-300)
    return from_sun * kept, from_air * kept, sun_stored + air_stored, held


def _before_curtailment(system: PowerSystem, shares: Floats, groups: np.ndarray) -> Floats:
    """Available over delivered output, found by raising wind and solar until the grid delivers the observed."""
    solar, wind = sun, air = _sum(shares, groups, "solar"), _sum(shares, groups, "wind")
    for _ in range(_ROUNDS):
        from_sun, from_air, *_ = _absorbed(system, solar, wind, shares, groups)
        gaps = sun - from_sun, air - from_air
        # Each region stops by itself, so that its result does not depend on the others.
        unsettled = np.maximum(abs(gaps[0]), abs(gaps[1])) > 1e-13
        if not unsettled.any():
            break
        solar, wind = solar + gaps[0] * unsettled, wind + gaps[1] * unsettled
    raised = [np.where(seen > 0, found / np.maximum(seen, 1e-300), 1.0) for found, seen in ((solar, sun), (wind, air))]
    return np.select([groups == "solar", groups == "wind"], raised, 1.0)


def note_raised_factors(system: PowerSystem, problems: Problems) -> None:
    """Tell where the start year's fleet overrules a parameter."""
    fleet, catalogue = starting_fleet(system), system.catalogue
    values = {name: system.values[name][: len(catalogue.generators)] for name in ("availability", "normal_year")}
    flexible = (dispatch_groups(system) == "flexible")[:, None]
    if system.options.dispatch == "hourly":
        _, working, _, generation = (each[: len(catalogue.generators)] for each in observed_fleet(system))
        fleet = replace(fleet, old_factor=np.where(generation > 0, over(generation, working), fleet.old_factor))
        # A tiny fleet's factor is too rough once half of its additions are left out.
        flexible = flexible & (system.generation > _TINY_FLEET * system.generation.sum(axis=0))
    overruled = {
        "runs above its availability in the start year, so that is raised to the observed capacity factor": flexible
        & (fleet.old_factor > values["availability"] * (1 + ROUNDING)),
        "would have a capacity factor above 1 in a normal_year, so it is held at 1": values["normal_year"]
        * np.maximum(fleet.old_factor, fleet.new_factor)
        > 1 + ROUNDING,
    }
    for message, cells in overruled.items():
        for index in np.flatnonzero((cells & (fleet.capacity > 0)).any(axis=1)):
            regions = listing([catalogue.regions[r] for r in np.flatnonzero(cells[index])])
            problems.notice(f"{catalogue.generators[index].name} in {regions} {message}.")


def check_resources(system: PowerSystem, problems: Problems) -> None:
    """The start year must fit within each resource, or the first step would close plant without a word."""
    catalogue = system.catalogue
    drawn = system.generation * intakes(system)[: len(catalogue.generators)]
    for index, curve in system.curves.items():
        resource = catalogue.resources[index]
        use = drawn[[technology.resource == index for technology in catalogue.generators]].sum(axis=0)
        position = system.curve_positions[index]
        limit = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high)[-1]
        if resource.is_stock:
            limit = limit / system.values["reserve_years"][0]
        places = ["the world"] if resource.is_pooled else catalogue.regions
        for where, used, most in zip(places, [use.sum()] if resource.is_pooled else use, limit, strict=False):
            if used > most * 1.001:
                problems.add(
                    resource.place,
                    f"{where} uses {used:,.5g} TWh of {resource.name} in the start year, but its supply curve "
                    f"allows {most:,.5g} TWh a year. Extend the curve, or check its unit.",
                )
