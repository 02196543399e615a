"""The energy, emissions and money of a fleet of vehicles, for many members at once."""

import numpy as np

from techladder.arrays import Floats
from techladder.impacts import method
from techladder.impacts.parameters import ROAD_IMPACTS
from techladder.models.cars import costs
from techladder.models.turnover.fleet import AGES, summed_over_vintages, with_past
from techladder.models.turnover.reading import Market
from techladder.models.turnover.solving import ALL_YEARS, Arrays, net_subsidy, turn_over
from techladder.models.turnover.value import fleet_value


def solve(market: Market, members: int) -> Arrays:
    found = turn_over(market, members, costs.supply(market))
    found["battery_experience"] = found.pop("experience")
    found["battery_demand"] = found["sales"] * market["battery_size"][:, None]
    return found | _drive(market, found["sales"])


def _drive(market: Market, sold: Floats) -> Arrays:
    """Each cohort keeps the energy use that it was built with: equation V12."""
    cohorts, every = market.cohorts, with_past(market.cohorts, sold)
    vintages = np.arange(1 - AGES, sold.shape[1])[:, None, None]
    weighted = summed_over_vintages(cohorts.in_use, every * (1 - market["efficiency_gain"][:, None]) ** vintages)
    hundreds = weighted * market["distance"][:, None] / 1e5  # billions of 100 km, at the start year's energy use
    litres, power = (hundreds * market[name][:, None] for name in ("fuel_use", "electricity_use"))
    generated = power / (1 - market["grid_losses"][:, None])
    fossil = litres * (1 - market["biofuel_share"][:, None]) * costs.MJ_PER_LITRE / 1000
    on_gas = market.catalogue.having("gas")[:, None]
    return {
        **({"gas_use": fossil * on_gas} if on_gas.any() else {}),
        **{"fleet": summed_over_vintages(cohorts.remaining, every), "litres": litres, "electricity_use": power},
        "oil_use": fossil * ~on_gas,
        "emissions": litres * costs.co2_per_litre(market)[:, None],
        "generation_needed": generated,
        "grid_emissions": generated * market.inputs["grid_intensity"] / 1000,
    }


def subsidy_cost(market: Market, found: Arrays) -> Floats:
    return found["sales"] * net_subsidy(market, found["price"], ALL_YEARS) / 1000


def impacts(market: Market, found: Arrays, by_pollutant: bool = False) -> Arrays:
    """Deaths and fuel imports. Biofuel pollutes as the rest does, and counts as made at home."""
    factors, years = {each.name: market[each.name] for each in ROAD_IMPACTS}, market.inputs.years
    energy = found["litres"] * costs.MJ_PER_LITRE / 3.6
    bill = found["litres"] * (1 - market["biofuel_share"][:, None]) * costs.price_before_tax(market, ALL_YEARS)
    return {
        "deaths": method.deaths(factors, energy=energy, years=years),
        "fuel_imports": method.fuel_imports(factors, fuel_bill=bill),
        **({"air_pollution": method.air_pollution(factors, energy=energy, years=years)} if by_pollutant else {}),
    }


def accounts(market: Market, found: Arrays) -> Arrays:
    """Money in billion USD a year, with the flows that only a full run reports."""
    every, pump = with_past(market.cohorts, found["sales"]), costs.fuel_price(market, ALL_YEARS)
    travel = summed_over_vintages(market.cohorts.in_use, every) * market["distance"][:, None] / 1000
    charging = found["electricity_use"] * market.inputs["electricity_price"] / 1000
    bought, subsidy = found["sales"] * found["price"] / 1000, subsidy_cost(market, found)
    upkeep, bill = travel * market["maintenance"][:, None], found["litres"] * pump.fuel + charging
    rated, sold = ((found["sales"] * each).sum(axis=2, keepdims=True) for each in (found["rating"], 1))
    return {
        "new_car_co2": rated / sold,
        **{"scrapping": summed_over_vintages(market.cohorts.scrapped, every), "travel": travel},
        **{"investment": bought, "fuel_bill": bill, "resource_cost": bought + upkeep + bill, "subsidy_cost": subsidy},
        **{"fuel_tax_revenue": found["litres"] * pump.tax, "carbon_revenue": found["litres"] * pump.carbon},
        "fleet_value": fleet_value(market.worth, bought),
        "consumer_cost": bought - subsidy + upkeep + charging + found["litres"] * sum(pump),
    }
