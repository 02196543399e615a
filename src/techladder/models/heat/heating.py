"""The energy, emissions and money of a stock of heaters, for many members at once."""

import numpy as np

from techladder.economics.finance import GJ_PER_MWH
from techladder.models.heat import costs
from techladder.models.heat.schema import ELECTRIC
from techladder.models.turnover.reading import Market
from techladder.models.turnover.solving import ALL_YEARS, Arrays, net_subsidy, turn_over
from techladder.models.turnover.value import fleet_value


def solve(market: Market, members: int) -> Arrays:
    """The stock at the end of a year meets that year's demand: equation H3."""
    found, inputs = turn_over(market, members, costs.supply(market)), market.inputs
    heat = found["fleet"] * market["hours"][:, None] / 1000
    bought = heat / market["efficiency"][:, None]

    def of(*heaters: str) -> np.ndarray:
        return bought * market.catalogue.having(*heaters)[:, None]

    generated = of(*ELECTRIC) / (1 - market["grid_losses"][:, None])
    return found | {
        **{"useful_heat": heat, "energy_use": bought, "electricity_use": of(*ELECTRIC), "generation_needed": generated},
        "gas_use": of("gas") * GJ_PER_MWH / 1000,
        "emissions": bought * market["emission_factor"][:, None],
        "grid_emissions": (generated * inputs["grid_intensity"] + of("district") * inputs["district_intensity"]) / 1000,
        "subsidy_cost": found["sales"] * net_subsidy(market, found["price"], ALL_YEARS) / 1000,
    }


def accounts(market: Market, found: Arrays) -> Arrays:
    """Money in billion USD a year."""
    energy, tax, carbon = (found["energy_use"] * part / 1000 for part in costs.energy_price(market, ALL_YEARS))
    bought, upkeep = found["sales"] * found["price"] / 1000, found["fleet"] * market["maintenance"][:, None] / 1000
    resources = bought + upkeep + energy
    return {
        **{"investment": bought, "fuel_bill": energy, "resource_cost": resources},
        **{"fuel_tax_revenue": tax, "carbon_revenue": carbon},
        "fleet_value": fleet_value(market.worth, bought, found["kept"]),
        "consumer_cost": resources + tax + carbon - found["subsidy_cost"],
    }
