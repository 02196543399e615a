"""What home heating gives to and takes from the models that it is coupled with."""

from dataclasses import replace

from techladder.models.exchange import Exchange
from techladder.models.turnover import exchange as shared

EXCHANGE = Exchange(
    gives=(*shared.GIVES, "heating_demand"),
    takes=shared.TAKES,
    give=lambda market, data, years: shared.demand(market, data, years, {"heating_demand": 1.0}),
    take=lambda market, pool, own: replace(market, inputs=market.inputs.with_values(shared.supplied(market, pool))),
    countries=lambda market: market.countries,
    notices=shared.notices,
)
