"""Runs as the figures that an appraisal compares. It uses whichever of the accounts a run has."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.economics.supply import shortfall
from techladder.impacts.parameters import POLLUTANTS
from techladder.present.appraisal_tables import MEASURES

_PURSE = {"carbon_revenue": 1, "fuel_tax_revenue": 1, "subsidy_cost": -1}
_MONEY = ("resource_cost", "fuel_bill", "consumer_cost", "owner_earnings", "stranded_value", *_PURSE)
_SUMMED = ("emissions", "grid_emissions", *_MONEY)
_HOLDERS = {"plant_value": ("owner_earnings", 1), "fleet_value": ("consumer_cost", -1)}  # whose account gains it
_JOBS = ("jobs", "construction_jobs", "fuel_jobs")
_IMPACTS = (*_JOBS, "deaths", "air_pollution", "fuel_imports")
_PRICES = ("electricity_price", "tariff")


class Totals(NamedTuple):
    """The regions come after their sum. A batch has the member first."""

    paths: dict[str, Floats]  # ([member,] region, year)
    measures: dict[str, Floats]  # ([member,] region)

    @property
    def table(self) -> Floats:
        """As ([member,] region, measure). Cumulative emissions come first."""
        return np.stack(list(self.measures.values()), axis=-1)


def needed_of(data: xr.Dataset) -> list[str]:
    """The variables of a run that its measures come from."""
    prices = ("demand", *_PRICES) if "demand" in data and "electricity_price" in data else ()
    impacts = _IMPACTS if "deaths" in data else ()
    return [name for name in (*_SUMMED, *_HOLDERS, *prices, *impacts) if name in data]


def yearly(data: xr.Dataset, name: str) -> Floats:
    """As (year, region), or for air pollution as (year, pollutant, region)."""
    values = data.variables[name]
    kept = ("year", "pollutant", "region") if name == "air_pollution" else ("year", "region")
    return np.asarray(
        values.sum([each for each in values.dims if each not in kept], skipna=False).transpose(*kept).values
    )


def totals_of(data: xr.Dataset, rate: float) -> Totals:
    found = totals_from({name: yearly(data, name) for name in needed_of(data)}, data.year.values, rate)
    if "firm_need" in data and "firm_capacity" in data:
        lacking = shortfall(supply=yearly(data, "firm_capacity"), need=yearly(data, "firm_need")).T
        found.paths["firm_shortfall"] = lacking if len(lacking) == 1 else np.vstack([lacking.max(axis=0), lacking])
    return found


def totals_from(given: Mapping[str, Floats], years: Sequence[int] | Any, rate: float) -> Totals:
    """From arrays of ([member,] year, region).

    In a present value, each year stands for the time since the one before, so the observed year counts nothing.
    """
    years = np.asarray(years)
    discount = (1 + rate) ** -(years - years[0]).astype(float)
    weights = np.diff(years, prepend=years[0]) * discount
    paths = {name: _sum_first(given[name]) for name in _SUMMED if name in given}
    if any(name in paths for name in _PURSE):
        paths["public_purse"] = np.sum([sign * paths[name] for name, sign in _PURSE.items() if name in paths], axis=0)
    found = {name: path @ weights for name, path in paths.items()}
    found["discounted_emissions"] = found["emissions"]
    for name, path in (("cumulative_emissions", "emissions"), ("grid_emissions", "grid_emissions")):
        if path in paths:
            found[name] = running_total(paths[path], years, axis=-1)[..., -1]
    if held := [name for name in _HOLDERS if name in given]:  # else the last years' purchases would be all cost
        left = {name: _sum_first(given[name])[..., -1] * discount[-1] / np.sqrt(1 + rate) for name in held}  # year-end
        found |= {"spending": found["resource_cost"], "residual_value": np.sum(list(left.values()), axis=0)}
        found["resource_cost"] = found["resource_cost"] - found["residual_value"]
        for name, value in left.items():
            account, sign = _HOLDERS[name]
            found[account] = found[account] + sign * value
    for name in (name for name in _PRICES if name in given):
        demand, sales = _sum_first(given["demand"]), _sum_first(given[name] * given["demand"])
        paths[name], found[name] = sales / demand, (sales @ weights) / (demand @ weights)
    found |= _impacts(given, np.diff(years, prepend=years[0]), weights)
    return Totals(paths, {name: found[name] for name in MEASURES if name in found})


def _impacts(given: Mapping[str, Floats], steps: Floats, weights: Floats) -> dict[str, Floats]:
    """Jobs are a mean over the years, imports a present value, and the rest plain sums."""
    per_year = dict.fromkeys(_JOBS, steps / steps.sum()) | {"deaths": steps, "fuel_imports": weights}
    found = {name: _sum_first(given[name]) @ weight for name, weight in per_year.items() if name in given}
    for at, name in enumerate(POLLUTANTS) if "air_pollution" in given else ():
        found[name.lower()] = _sum_first(given["air_pollution"][..., at, :]) @ steps
    return found


def _sum_first(values: Floats) -> Floats:
    """From (..., year, region) to (..., region, year). A single region is its own sum."""
    parts = np.swapaxes(values, -1, -2).astype(float)
    return parts if parts.shape[-2] == 1 else np.concatenate([parts.sum(axis=-2, keepdims=True), parts], axis=-2)
