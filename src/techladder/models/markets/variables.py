"""The variables of a markets result."""

from techladder.models.variables import Variable

_OWN, _MARKET = ("year", "technology", "region"), ("year", "market", "region")
_POLLUTANT = ("year", "pollutant", "region")
MARKET_VARIABLES = {
    "demand": Variable(_MARKET, "EJ/yr", "Final demand, and what other markets take as an input"),
    "supply": Variable(_OWN, "EJ/yr", "The stock in place; with `heat` it sums to demand"),
    "heat": Variable(_MARKET, "EJ/yr", "Demand that heat from power plants meets"),
    "input_use": Variable(_OWN, "EJ/yr", "Hydrogen that it burns, or power that it takes"),
    "additions": Variable(_OWN, "EJ/yr/yr", "New and replacement plant"),
    "investment_share": Variable(_OWN, "1", "Share of new investment that prices call for, before limits"),
    "experience": Variable(
        ("year", "technology"), "EJ/yr", "All that its family has built, in every market and region"
    ),
    "cost": Variable(
        _OWN, "USD/GJ", "Cost of new plant's output, with inputs at their mean cost and heat credits, without policies"
    ),
    "price": Variable(_OWN, "USD/GJ", "With the `market_price` of inputs, and lagged policies"),
    "price_ratio": Variable(
        _OWN, "1", "The marker's price over its own; only the printed form counts taxes on emissions"
    ),
    "market_price": Variable(_MARKET, "USD/GJ", "What users of an input pay: the lowest offer, with shadow prices"),
    "emissions": Variable(_OWN, "Mt CO2/yr", "Emissions of CO2"),
    "cumulative_emissions": Variable(("year", "region"), "Mt CO2", "CO2 since the start year, by the trapezoid rule"),
    "pollution": Variable(("year", "pollutant", "market", "region"), "Mt/yr", "Emissions of each pollutant"),
    "accumulation": Variable(_POLLUTANT, "Mt", "Pollution that has accumulated since the start year"),
    "carbon_price": Variable(("year", "region"), "USD/t CO2", "The highest that any technology faces"),
    "lasting_emissions": Variable(
        ("costs", "strength", "region"),
        "Mt CO2/yr",
        "CO2 in the last year, with the scenario's temporary policies `strength` times as large",
    ),
}
