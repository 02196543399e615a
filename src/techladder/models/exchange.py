"""What coupled models give to and take from one another."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from techladder.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr

Flows = Mapping[str, Floats]  # by the names of `QUANTITIES`


class Quantity(NamedTuple):
    """An array of (year, region), or of (year,) if it is not `regional`."""

    unit: str
    meaning: str
    adds_up: bool  # over the models that give it; otherwise the first one's counts
    regional: bool = True


QUANTITIES = {
    "electricity_use": Quantity("TWh/yr", "What the sectors use", True),
    "added_demand": Quantity("TWh/yr", "What they add to the power study's demand, with grid losses", True),
    "evening_demand": Quantity("TWh/yr", "Growth of their demand that falls between 16 and 24 o'clock", True),
    "midday_demand": Quantity("TWh/yr", "The same between 8 and 16 o'clock", True),
    "heating_demand": Quantity("TWh/yr", "The same on dark, cold days", True),
    "power_price": Quantity("USD/MWh", "The change in the cost of power since the start year", False),
    "grid_intensity": Quantity("g CO2/kWh", "CO2 of generation", False),
    "grid_batteries": Quantity("GWh/yr", "Batteries built for the grid", True, False),
    "vehicle_batteries": Quantity("GWh/yr", "Batteries in the coupled studies' vehicles", True, False),
    "other_batteries": Quantity("GWh/yr", "Those of all vehicles outside the first study of vehicles", False, False),
    "stated_batteries": Quantity("GWh/yr", "The same with that study's own", False, False),
    "battery_experience": Quantity("GWh", "All batteries made by the end of the year", False, False),
}


class Exchange(NamedTuple):
    """An engine's side of a coupling. Its arrays cover its own regions and the coupled years, which are its last."""

    gives: tuple[str, ...]
    takes: tuple[str, ...]
    give: Callable[[Any, "xr.Dataset", int], Flows]  # from a scenario, its results and the number of coupled years
    take: Callable[[Any, Flows, Flows], Any]  # the scenario, with what all have given and what it gave itself
    countries: Callable[[Any], Sequence[Sequence[str]]]  # of each region
    notices: Callable[[Any], list[str]] = lambda prepared: []


def all_vehicle_batteries(pool: Flows) -> Floats:
    """GWh/yr, with those of the vehicles that no coupled study models: equation C3."""
    others = pool["other_batteries"]
    unmodelled = max(pool["stated_batteries"][0] - pool["vehicle_batteries"][0], 0.0)
    return pool["vehicle_batteries"] + others * (unmodelled / others[0] if others[0] > 0 else 1.0)


def by_year_and_region(values: "xr.DataArray") -> Floats:
    others = [name for name in values.dims if name not in ("year", "region")]
    return np.asarray(values.sum(others).transpose("year", "region"))
