"""The variables that a least-cost result has beyond those of the power sector."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.models.variables import Variable, labelled

_PROCESS, _FLOW = ("year", "process", "region"), ("year", "process", "carrier", "region")
_CARRIER = ("year", "carrier", "region")
PLAN_VARIABLES = {
    "total_cost": Variable(
        (), "billion USD", "The objective: discounted cost to the horizon, with taxes and subsidies"
    ),
    "lower_bound": Variable((), "billion USD", "No plan costs less than this"),
    "gap": Variable((), "1", "Optimality gap: how far `total_cost` may exceed the optimum"),
    "nearby_gap": Variable((), "1", "The gap among plans with at most twice this one's experience"),
    "carbon_shadow_price": Variable(
        ("period", "region"), "USD/t CO2", "The cost of a tonne less under caps and budgets"
    ),
    "energy_shadow_price": Variable(("period", "carrier", "region"), "USD/MWh", "The cost of a further MWh of demand"),
    "made": Variable(_FLOW, "TWh/yr", "Main output and co-products"),
    "used": Variable(_FLOW, "TWh/yr", "Inputs and own consumption"),
    "final_demand": Variable(_CARRIER, "TWh/yr", "Demand from outside the network"),
    "stock": Variable(_CARRIER, "TWh", "What is in store at the end of the period"),
    "surplus": Variable(_CARRIER, "TWh/yr", "What is made and neither used nor stored"),
    "process_capacity": Variable(_PROCESS, "GW", "Capacity of generators and converters"),
    "process_investment": Variable(_PROCESS, "billion USD/yr", "Spending on generators and converters"),
    "process_emissions": Variable(_PROCESS, "Mt CO2/yr", "Emissions of generators and converters"),
    "captured": Variable(_PROCESS, "Mt CO2/yr", "CO2 that is sent to storage"),
}


def plan_dataset(
    years: list[int], regions: list[str], labels: Mapping[str, list[str]], arrays: Mapping[str, Floats], learns: bool
) -> xr.Dataset:
    """Arrays may run on to the horizon. A `period` is a year after the first, which is observed and has no prices."""
    cut = {
        name: array[: len(years) - (PLAN_VARIABLES[name].dimensions[0] == "period")] if np.ndim(array) else array
        for name, array in arrays.items()
    }
    along = {"level": "carrier", "sector": "carrier", "main_output": "process"}
    coordinates = {name: (along.get(name, name), np.array(texts, str)) for name, texts in labels.items()}
    leading: dict[str, object] = {"year": years, "period": years[1:], "region": regions}
    data = labelled(PLAN_VARIABLES, cut, leading | coordinates, first=list(leading))
    for name in ("carbon_shadow_price", "energy_shadow_price"):
        data[name].attrs["validity"] = "local: it holds near this plan, since costs learn" if learns else "global"
    return data
