"""What only the rules of orders give, and where the grid could not follow a scenario in time."""

from collections.abc import Iterator

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import listing
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import Solution
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import PowerSystem

NOTABLE = 0.005  # of a region's capacity, or of its firm need


def own_results(setup: Setup, solution: Solution, plants: dict[str, Floats]) -> tuple[dict[str, Floats], list[str]]:
    system, count, bands = setup.system, len(setup.system.generation), solution.bands()[0]
    discharge = np.stack([solution.grid(name)[0] for name in ("daily", "long")], axis=1) * TWH_PER_GW_YEAR
    firm, need, price = (solution.grid(name)[0] for name in ("firm", "need", "capacity_price"))
    hours = np.stack([STORAGE_DURATION * plants["capacity"][:, count], 1000 * discharge[:, 1]], axis=1)
    flexible = (setup.central.start.groups == "flexible")[:count, None]
    start, working = setup.central.start, plants["capacity"] - (plants["added"] - plants["emergency"]) / 2
    working[0] = start.working
    variables = {
        **{"storage_output": discharge, "storage_energy": hours, "storage_additions": plants["added"][:, count:]},
        **{"marginal_value": plants["worth"][:, :count], "early_retirements": plants["closed_early"][:, :count]},
        **{"firm_capacity": firm, "firm_need": need, "capacity_price": price, "pumped_storage": system.stock.pumped},
        **{"band_load": bands[:, :, 0], "band_price": bands[:, :, 1]},
        **{"working_power": (working * start.availability)[:, :count], "working_storage": working[:, count:]},
        "firm_imports": np.tile(start.imports, (len(firm), 1)),
        "energy_earnings": plants["earnings"][:, :count] * flexible,
    }
    notices = [*_kept_open(system, plants), *_emergencies(system, plants)]
    return variables, notices + _short_of_firm(system, firm, need) + _shed(system, solution)


def _where(system: PowerSystem, flags: Flags) -> str:
    """From (year, region)."""
    years = np.array(system.years)[flags.any(axis=1)]
    when = f"in {years[0]}" if len(years) == 1 else f"between {years[0]} and {years[-1]}"
    return f"in {listing([system.catalogue.regions[r] for r in np.flatnonzero(flags.any(axis=0))])} {when}"


def _kept_open(system: PowerSystem, plants: dict[str, Floats]) -> Iterator[str]:
    capacity = plants["capacity"]
    past = system.policies["phase_out_due"] <= np.array(system.years)[:, None, None]
    past[0] = False
    late = past & (capacity > 1e-6 * capacity.sum(axis=1, keepdims=True))
    for i in np.flatnonzero(late.any(axis=(0, 2))):
        most = (capacity[:, i] * late[:, i]).sum(axis=1).max()
        yield (
            f"up to {most:,.3g} GW of {system.catalogue.technologies[i].name} stays open past its phase-out "
            f"{_where(system, late[:, i])}, since what would replace it cannot be built in time."
        )


def _emergencies(system: PowerSystem, plants: dict[str, Floats]) -> Iterator[str]:
    notable = plants["emergency"] > NOTABLE * plants["capacity"].sum(axis=1, keepdims=True)
    for i in np.flatnonzero(notable.any(axis=(0, 2))):
        yield (
            f"orders fall behind demand {_where(system, notable[:, i])}, so {plants['emergency'][:, i].sum():,.3g} GW "
            f"of {system.catalogue.technologies[i].name} is built as an emergency, without its lead time."
        )


def _short_of_firm(system: PowerSystem, firm: Floats, need: Floats) -> list[str]:
    short = firm < (1 - NOTABLE) * need
    if not short.any():
        return []
    worst = (1 - firm[short] / need[short]).max()
    return [f"firm capacity is up to {worst:.0%} short of the hardest hour's need {_where(system, short)}."]


def _shed(system: PowerSystem, solution: Solution) -> list[str]:
    part = solution.grid("shortfall")[0] / solution.grid("demand")[0]
    if part.max() <= 1e-7:
        return []
    return [
        f"up to {100 * part.max():.2g}% of demand goes unserved {_where(system, part > 1e-7)}, since no flexible "
        "plant may be built. The results' demand is what is served."
    ]
