"""Two engines' results for one scenario side by side, with their costs counted by one rule."""

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.economics.finance import construction_factor, present_value_of_flow
from techladder.models.power.link_costs import link_payments
from techladder.models.power.system import PowerSystem
from techladder.models.variables import Variable, labelled

_BY_ENGINE = ("engine", "year", "region")
COMPARED_VARIABLES = {
    "compared_generation": Variable((*_BY_ENGINE, "technology"), "TWh/yr", "Each engine's delivered generation"),
    "compared_emissions": Variable(_BY_ENGINE, "Mt CO2/yr", "Each engine's emissions"),
    "compared_cost": Variable(
        _BY_ENGINE, "billion USD/yr", "Capital charges, O&M, fuel and net imports, without taxes or subsidies"
    ),
    "compared_total_emissions": Variable(("engine", "region"), "Mt CO2", "Emissions since the start year"),
    "compared_total_cost": Variable(("engine", "region"), "billion USD", "The discounted sum of compared_cost"),
    "compared_total_carbon_cost": Variable(
        ("engine", "region"), "billion USD", "The discounted sum of emissions at the carbon price"
    ),
}


def side_by_side(system: PowerSystem, rate: float, results: dict[str, xr.Dataset], years: list[int]) -> xr.Dataset:
    """Every result is first laid on single years: building evenly over its period, and the rest in straight lines."""
    every = np.arange(years[0], years[-1] + 1)
    discount, found = (1 + rate) ** -(every - years[0])[:, None].astype(float), []
    for data in results.values():
        yearly = _yearly(data, every)
        cost, emissions = _cost(system, yearly), yearly["emissions"].sum(axis=2)
        charged = (
            yearly["emissions"] * _by_region(system.policies["carbon_price"][: len(every)], yearly["emissions"])
        ).sum(axis=2)
        totals = [np.trapezoid(path, axis=0) for path in (emissions, cost * discount, charged / 1000 * discount)]
        found.append([*(path[np.array(years) - years[0]] for path in (yearly["generation"], emissions, cost)), *totals])
    arrays = {name: np.array(each) for name, each in zip(COMPARED_VARIABLES, zip(*found, strict=True), strict=True)}
    return labelled(COMPARED_VARIABLES, arrays, {"engine": list(results), "year": years})


def _yearly(data: xr.Dataset, years: np.ndarray) -> dict[str, Floats]:
    """Arrays of (year, region, technology), with the stores after the generators where they have the variable."""
    known = data.year.values
    lines = np.array([np.interp(years, known, one) for one in np.eye(len(known))]).T
    steps = np.eye(len(known))[np.searchsorted(known, years)]
    data = data.assign(fuel_bill=data.generation * data.fuel_cost)

    def joined(name: str, of_stores: str = "") -> Floats:
        parts = [data[name], *([data[of_stores]] if of_stores in data else [])]
        return np.concatenate([part.transpose("year", "region", ...).values for part in parts], axis=2)

    paths = {name: joined(name) for name in ("generation", "emissions", "fuel_bill")}
    paths |= {"output": joined("generation", "storage_output"), "capacity": joined("capacity", "storage_capacity")}
    paths["capital_cost"] = joined("capital_cost", "storage_capital_cost")
    paths["import_bill"] = data.get("import_bill", 0 * data.demand).transpose("year", "region").values
    found = {name: np.tensordot(lines, path, 1) for name, path in paths.items()}
    return found | {"investment": np.tensordot(steps, joined("investment", "storage_investment"), 1)}


def _by_region(array: Floats, like: Floats) -> Floats:
    return np.swapaxes(array[..., : like.shape[2], :], -1, -2)


def _cost(system: PowerSystem, yearly: dict[str, Floats]) -> Floats:
    """Capital earns its own rate and wears out at 1 / lifetime, whether it runs or not. Upkeep follows the cheapest
    that building has been, since learning lowers it and poorer sites do not raise it."""
    values = {name: _by_region(array, yearly["capacity"]) for name, array in system.values.items()}
    rate, wear = values["discount_rate"], np.exp(-1 / values["lifetime"])
    rent = 1 / present_value_of_flow(rate=(1 + rate) / wear - 1, years=1e6)
    if system.options.construction_interest:
        rent = rent * construction_factor(rate=rate, lead_time=values["lead_time"])
    capital = [yearly["capacity"][0] * values["capital_cost"]]
    for invested in yearly["investment"][1:]:
        capital.append(capital[-1] * wear + 1000 * invested * np.sqrt(wear))
    learnt = (yearly["capital_cost"] / yearly["capital_cost"][0]).min(axis=1, keepdims=True)
    own = (
        rent * np.array(capital)
        + values["fixed_om"] * learnt * yearly["capacity"]
        + values["variable_om"] * yearly["output"]
    )
    links = link_payments(system)[: len(own)]
    return (own.sum(axis=2) + yearly["fuel_bill"].sum(axis=2) + links) / 1000 + yearly["import_bill"]
