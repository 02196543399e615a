"""The start year's fleet, such that the engine reproduces the observed generation."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.integration import fit_into_room, shift_daily
from techladder.engines.diffusion.kernel import layout
from techladder.engines.diffusion.kernel.absorption import LEAST_ROOM
from techladder.study.power.catalogue import STORAGE_ROLES, Technology
from techladder.study.power.consistency import TWH_PER_GW_YEAR
from techladder.study.power.system import PowerSystem

_FULL_USE = 0.99  # a plant observed above its availability still needs finite odds of running
_ROUNDS = 2000


@dataclass(frozen=True)
class Fleet:
    """Arrays of (..., generator, region), but for the variable share of demand, which is (..., 1, region)."""

    capacity: Floats
    old_factor: Floats
    new_factor: Floats
    availability: Floats
    variable_share: Floats


def dispatch_groups(system: PowerSystem) -> Indices:
    """How each technology's output is decided. Stores play no part in fixed dispatch."""
    if system.options.dispatch == "fixed":
        return np.full(len(system.catalogue.generators), layout.MUST_RUN)
    return np.array([_group(technology) for technology in system.catalogue.technologies])


def _group(technology: Technology) -> int:
    if technology.role in STORAGE_ROLES:
        return layout.STORE
    if technology.role == "variable":
        return layout.SOLAR if technology.fuel == "solar" else layout.WIND
    return {"baseload": layout.MUST_RUN, "reservoir": layout.RESERVOIR, "flexible": layout.FLEXIBLE}[technology.role]


def starting_fleet(system: PowerSystem) -> Fleet:
    count = len(system.catalogue.generators)
    groups = dispatch_groups(system)[:count, None]
    factor = system.values["capacity_factor"][..., :count, :]
    variable = np.isin(groups, (layout.SOLAR, layout.WIND))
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
        new_factor=np.where(groups == layout.FLEXIBLE, old_factor, factor),
        availability=np.maximum(availability, old_factor / _FULL_USE),
        variable_share=(shares * variable).sum(axis=0, keepdims=True),
    )


def _before_curtailment(system: PowerSystem, shares: Floats, groups: Indices) -> Floats:
    """Available over delivered output, found by raising wind and solar until the grid delivers the observed."""
    values, count = system.values, len(system.catalogue.generators)
    daily, seasonal = (values["efficiency"][..., count + k : count + k + 1, :] for k in range(2))
    sun, air, steady, dams = (
        (shares * (groups == group)).sum(axis=0, keepdims=True)
        for group in (layout.SOLAR, layout.WIND, layout.MUST_RUN, layout.RESERVOIR)
    )
    room = np.maximum(1 - steady - (1 - values["reservoir_slack"]) * dams, LEAST_ROOM)
    solar, wind, cycled = sun, air, values["cycled_fraction"]
    for _ in range(_ROUNDS):
        from_sun, sun_stored = shift_daily(solar, values["solar_limit"], values["solar_storable"], cycled, daily)
        from_air, air_stored = shift_daily(wind, values["wind_limit"], values["wind_storable"], cycled, daily)
        unlost = solar + wind - (1 - daily) * (sun_stored + air_stored)
        delivered, _ = fit_into_room(from_sun + from_air, unlost, room, values["seasonal_storable"], seasonal)
        kept = delivered / np.maximum(from_sun + from_air, 1e-300)
        gaps = sun - from_sun * kept, air - from_air * kept
        # Each region stops by itself, so that its result does not depend on the others.
        unsettled = np.maximum(abs(gaps[0]), abs(gaps[1])) > 1e-13
        if not unsettled.any():
            break
        solar, wind = solar + gaps[0] * unsettled, wind + gaps[1] * unsettled
    raised = [np.where(seen > 0, found / np.maximum(seen, 1e-300), 1.0) for found, seen in ((solar, sun), (wind, air))]
    return np.select([groups == layout.SOLAR, groups == layout.WIND], raised, 1.0)
