"""The accounts of power and the sectors as those of one system, in which nothing is counted twice."""

import numpy as np
import xarray as xr

from techladder.analysis.coupling.joint import shown_regions
from techladder.analysis.coupling.rounds import Agreement, summed_into
from techladder.analysis.coupling.studies import Coupled
from techladder.arrays import Floats
from techladder.impacts.parameters import POLLUTANTS

_ADDED_UP = (
    *("emissions", "resource_cost", "fuel_bill", "consumer_cost", "carbon_revenue", "fuel_tax_revenue"),
    *("subsidy_cost", "owner_earnings", "stranded_value", "plant_value", "fleet_value"),
    *("deaths", "air_pollution", "fuel_imports"),
)
_OF_POWER = ("demand", "electricity_price", "tariff", "firm_need", "firm_capacity")
_ORDER = ("year", "pollutant", "region")


def joint_accounts(coupled: Coupled, agreement: Agreement) -> xr.Dataset:
    """By year and region, under the names of a power result: equation C6."""
    (power, *sectors), shown = agreement.results, shown_regions(coupled)
    years, regions = power.year.values, power.sizes["region"]

    def placed(values: xr.DataArray, study: int) -> Floats:
        own = values.sum([name for name in values.dims if name not in _ORDER]).transpose(*_ORDER, missing_dims="ignore")
        return summed_into(own.values[-len(years) :], coupled.columns[study], regions)[..., shown]

    def added(name: str, first: int = 0) -> Floats:
        parts = [placed(data[name], at) for at, data in enumerate(agreement.results) if at >= first and name in data]
        return np.asarray(np.sum(parts, axis=0))

    found = {name: added(name) for name in _ADDED_UP if any(name in data for data in agreement.results)}
    found |= {name: placed(power[name], 0) for name in _OF_POWER if name in power}
    generating = added("generation_needed", 1) * found["electricity_price"] / 1000
    bills = [placed(data.electricity_use * data.electricity_price, at) / 1000 for at, data in enumerate(sectors, 1)]
    for name, twice in {"resource_cost": generating, "consumer_cost": generating, "fuel_bill": sum(bills)}.items():
        found[name] = found[name] - twice
    found |= {f"sector_{name}": added(name, 1) for name in ("emissions", "electricity_use")}
    coordinates = {"year": years, "region": power.region.values[shown], "pollutant": list(POLLUTANTS)}
    dimensions = {2: ("year", "region"), 3: _ORDER}
    return xr.Dataset({name: (dimensions[values.ndim], values) for name, values in found.items()}, coordinates)
