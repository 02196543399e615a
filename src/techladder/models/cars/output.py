"""A run of vehicles as labelled results, and as the outcomes of an ensemble."""

from typing import TYPE_CHECKING

from techladder.models.cars import driving
from techladder.models.cars.schema import ELECTRIC
from techladder.models.cars.variables import CAR_VARIABLES
from techladder.models.turnover.reading import Market
from techladder.models.turnover.results import MONEY, Results
from techladder.models.turnover.solving import Arrays
from techladder.models.variables import Batch

if TYPE_CHECKING:
    import xarray as xr

RESULTS = Results(
    variables=CAR_VARIABLES,
    totals=(
        "oil_use",
        "electricity_use",
        "emissions",
        "grid_emissions",
        "battery_demand",
        "subsidy_cost",
        "deaths",
        "fuel_imports",
    ),
    accounts=(*MONEY, "air_pollution"),
    cost="battery_cost",
    leading=ELECTRIC,
    prefix="electric",
    words="electric vehicles",
)


def simulate(market: Market) -> tuple["xr.Dataset", list[str]]:
    return RESULTS.labelled(market, _in_full(market, 1))


def simulate_accounts(market: Market, members: int) -> Batch:
    return RESULTS.batch(_in_full(market, members))


def _in_full(market: Market, members: int) -> Arrays:
    found = driving.solve(market, members)
    return found | driving.accounts(market, found) | driving.impacts(market, found, by_pollutant=True)


def simulate_members(market: Market, members: int) -> Batch:
    found = driving.solve(market, members)
    return RESULTS.batch(found | {"subsidy_cost": driving.subsidy_cost(market, found)} | driving.impacts(market, found))
