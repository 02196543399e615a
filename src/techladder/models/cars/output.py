"""A run of vehicles as labelled results, and as the outcomes of an ensemble."""

from typing import TYPE_CHECKING

from techladder.models.cars import driving
from techladder.models.cars.schema import ELECTRIC
from techladder.models.cars.variables import CAR_VARIABLES
from techladder.models.turnover.reading import Market
from techladder.models.turnover.results import Results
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
    cost="battery_cost",
    leading=ELECTRIC,
    prefix="electric",
    words="electric vehicles",
)


def simulate(market: Market) -> tuple["xr.Dataset", list[str]]:
    found = driving.solve(market, 1)
    return RESULTS.labelled(market, found | driving.accounts(market, found) | driving.impacts(market, found, True))


def simulate_members(market: Market, members: int) -> Batch:
    found = driving.solve(market, members)
    return RESULTS.batch(found | {"subsidy_cost": driving.subsidy_cost(market, found)} | driving.impacts(market, found))
