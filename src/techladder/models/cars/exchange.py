"""What vehicles give to and take from the models that they are coupled with."""

from dataclasses import replace
from typing import TYPE_CHECKING

from techladder.models.exchange import Exchange, Flows, all_vehicle_batteries, by_year_and_region
from techladder.models.turnover import exchange as shared
from techladder.models.turnover.reading import Market

if TYPE_CHECKING:
    import xarray as xr


def _give(market: Market, data: "xr.Dataset", years: int) -> Flows:
    timing = {f"{time}_demand": market[f"{time}_charging"][0, 0] for time in ("evening", "midday")}
    own = by_year_and_region(data.battery_demand).sum(axis=1)[-years:]
    others = market.inputs["other_batteries"][0, -years:, 0, 0]
    return shared.demand(market, data, years, {**timing}) | {
        "vehicle_batteries": own,
        "other_batteries": others,
        "stated_batteries": own + others,
        "battery_experience": data.battery_experience.values[-years:],
    }


def _take(market: Market, pool: Flows, own: Flows) -> Market:
    inputs, others = market.inputs, all_vehicle_batteries(pool) - own["vehicle_batteries"]
    batteries = {
        "grid_batteries": shared.ending_with(inputs["grid_batteries"], pool["grid_batteries"][1:]),
        "other_batteries": shared.ending_with(inputs["other_batteries"], others),
    }
    return replace(market, inputs=inputs.with_values(shared.supplied(market, pool) | batteries))


_BATTERIES = ("vehicle_batteries", "other_batteries", "stated_batteries")
EXCHANGE = Exchange(
    gives=(*shared.GIVES, "evening_demand", "midday_demand", *_BATTERIES, "battery_experience"),
    takes=(*shared.TAKES, "grid_batteries", *_BATTERIES),
    give=_give,
    take=_take,
    countries=lambda market: market.countries,
    notices=shared.notices,
)
