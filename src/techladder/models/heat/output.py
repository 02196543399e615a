"""A run of home heating as labelled results, and as the outcomes of an ensemble."""

from typing import TYPE_CHECKING

from techladder.models.heat import heating
from techladder.models.heat.schema import PUMP
from techladder.models.heat.variables import HEAT_VARIABLES
from techladder.models.turnover.reading import Market
from techladder.models.turnover.results import MONEY, Results
from techladder.models.variables import Batch

if TYPE_CHECKING:
    import xarray as xr

RESULTS = Results(
    variables=HEAT_VARIABLES,
    totals=("gas_use", "electricity_use", "emissions", "grid_emissions", "subsidy_cost"),
    accounts=MONEY,
    cost="pump_price",
    leading=(PUMP,),
    prefix="pump",
    words="heat pumps",
)


def simulate(market: Market) -> tuple["xr.Dataset", list[str]]:
    found = heating.solve(market, 1)
    return RESULTS.labelled(market, found | heating.accounts(market, found))


def simulate_accounts(market: Market, members: int) -> Batch:
    found = heating.solve(market, members)
    return RESULTS.batch(found | heating.accounts(market, found))


def simulate_members(market: Market, members: int) -> Batch:
    return RESULTS.batch(heating.solve(market, members))
