"""The main assumptions of each region, as the scenarios that were run had them."""

import numpy as np
import xarray as xr

from techladder.economics.finance import GJ_PER_MWH
from techladder.models.power.catalogue import FOSSIL_FUELS
from techladder.present.listings import Listing
from techladder.present.summary import Figure, milestones, rounded
from techladder.present.totals import region_names, sum_first

FIGURES = {
    "demand_growth": Figure("Growth of demand", "% a year"),
    **{f"{fuel}_price": Figure(f"Price of {fuel}", "USD/GJ") for fuel in FOSSIL_FUELS},
    "carbon_price": Figure("Carbon price", "USD/t"),
}
_OF_PLANT = {
    "capital_cost": "Overnight cost\nUSD/kW",
    "cost_of_capital": "Cost of capital\n%",
    "fuel_cost": "Fuel\nUSD/MWh",
    "lcoe": "Levelised cost\nUSD/MWh",
}


def figures(data: xr.Dataset) -> dict[str, xr.Variable]:
    """By region, scenario and year. Growth is that into the year, and in the start year that out of it."""
    own, order = data.variables, ("region", "scenario", "year")
    demand = sum_first(own["demand"]).transpose(*order)
    growth = 100 * ((demand.values[..., 1:] / demand.values[..., :-1]) ** (1 / np.diff(data.year.values)) - 1)
    found = {"demand_growth": xr.Variable(order, np.concatenate([growth[..., :1], growth], axis=-1))}
    for fuel in FOSSIL_FUELS if "fuel_price" in data else ():
        prices = own["fuel_price"].isel(technology=data.fuel.values == fuel)
        if prices.values.any():
            found[f"{fuel}_price"] = sum_first(prices.max("technology") * own["demand"]) / demand / GJ_PER_MWH
    found["carbon_price"] = sum_first(own["carbon_price"] * own["demand"]) / demand
    return {name: values.transpose(*order) for name, values in found.items()}


def new_plant(data: xr.Dataset) -> dict[str, Listing]:
    """By region: what plant costs in the start year, under the first scenario."""
    start, names = data.isel(scenario=0, year=0).variables, [name for name in _OF_PLANT if name in data]
    means = [sum_first(start[name] * start["demand"]) / sum_first(start["demand"]) for name in names]
    scales = np.array([100 if name == "cost_of_capital" else 1 for name in names])
    values = np.stack([each.transpose("region", "technology").values for each in means], axis=-1) * scales
    columns = ["Technology", *(_OF_PLANT[name] for name in names)]
    note = f"Under {data.scenario.values[0]}. The levelised cost includes policies, and rises where plant runs little."
    return {
        region: Listing(
            f"New plant in {milestones(data)[0]}: {region}",
            columns,
            [[name, *map(rounded, row)] for name, row in zip(data.technology.values, own.tolist(), strict=True)],
            note + " Regions are weighted by demand." * (region not in data.region.values),
        )
        for region, own in zip(region_names(data), values, strict=True)
    }
