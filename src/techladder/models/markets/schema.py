"""The settings, parameters, policies and tables of a markets study."""

from functools import partial
from typing import Literal

from pydantic import Field

from techladder.study.parameters import PARAMETERS_LAYOUT, Parameter
from techladder.study.policies import valued
from techladder.study.regions import REGIONS_LAYOUT
from techladder.study.schema import Section
from techladder.study.tables.records import Layout


class MarketsOptions(Section):
    form: Literal["corrected", "printed"] | None = Field(
        None,
        description="`corrected`, the default: substitutes trade with each other. `printed`: only with the marker, "
        "as in equation F9. `limits: printed` and `stepping: yearly` imply it",
    )
    limits: Literal["constraint", "shadow", "printed"] | None = Field(
        None,
        description="`constraint`, the default: nothing is built beyond a limit. `shadow`, the printed form's default: "
        "prices rise towards it. `printed`: the paper's equations 10 and 11 alone, which can overshoot",
    )
    stepping: Literal["exact", "yearly"] = Field(
        "exact", description="`exact`: shares follow the curve through a year's change of price. `yearly`: in a line"
    )
    learning: Literal["exact", "yearly"] = Field(
        "exact", description="`exact`: the curve itself. `yearly`: equation F10"
    )
    plant_cost_from: Literal["given", "components"] = Field(
        "given", description="Which counts where a technology has both `plant_cost` and `capital_cost`"
    )
    electrolysis_mix: Literal["own", "power"] = Field(
        "own", description="`own`: each source of electrolysis competes. `power`: they follow investment in power (H16)"
    )

    @property
    def needs_printed(self) -> bool:
        return self.limits == "printed" or self.stepping == "yearly"

    @property
    def is_printed(self) -> bool:
        return self.form == "printed" or self.needs_printed

    @property
    def limit_rule(self) -> str:
        return self.limits or ("shadow" if self.is_printed else "constraint")


_fraction = partial(Parameter, unit="1", most=1.0)
_regional = partial(Parameter, by_technology=False)
PARAMETERS = (
    _fraction("start_share", meaning="Share of new investment in the start year; the marker has the rest", default=0.0),
    _fraction("start_stock", meaning="Share of supply in the start year; `start_share` if absent"),
    Parameter("fuel_cost", "USD/GJ", "Fuel cost per unit of output, excluding any `input`", 0.0, most=1e4),
    Parameter("plant_cost", "USD/GJ", "Levelised non-fuel cost in the start year", most=1e4),
    Parameter("capital_cost", "USD/kW", "Overnight cost, which is levelised to give `plant_cost`", most=1e5),
    _fraction("capacity_factor", meaning="Needed with `capital_cost`", least=0.001),
    Parameter("floor_cost", "USD/GJ", "What `fuel_cost` and `plant_cost` together learn towards", 0.0, most=1e4),
    Parameter(
        "learning_exponent", "1", "The paper's b: minus log2 of the progress ratio", 0.0, most=1, by_region=False
    ),
    Parameter(
        "experience", "EJ/yr", "Built before the start year, beyond the stock of that year", 0.0, by_region=False
    ),
    Parameter("lifetime", "yr", "One over the rate of retirement", least=1, most=500),
    Parameter("lead_time", "yr", "Delay until a tax or subsidy shows in new plant", 0.0, most=100),
    Parameter(
        "development_lag", "yr", "Time from a first demonstration until the share responds to price", 0.0, most=200
    ),
    _fraction("largest_seed", meaning="The most of a demonstration's share that outlasts it", default=0.05, least=1e-6),
    Parameter("substitution", "1", "The paper's a: the steepness of the share's response", most=100),
    Parameter(
        "cost_spread", "1", "Standard deviation of the price ratio; gives a where that is absent", least=0.02, most=3
    ),
    Parameter("asymmetry", "1", "The exponent n of Appendix 4", 1.0, least=0.3, most=3),
    _fraction("limit", meaning="Largest share of the market's supply", default=1.0, least=1e-4),
    Parameter("shadow_height", "1", "With shadow prices: the rise in cost at the limit", 1.0, most=100),
    Parameter("shadow_steepness", "1", "The power of stock over limit in a shadow price", 8.0, least=1, most=50),
    Parameter("efficiency", "1", "Output for each unit of its `input`", least=0.01, most=10),
    Parameter("heat_output", "1", "Heat for each unit of output, where it has `heat_for`", most=10),
    Parameter("income_elasticity", "1", "On a marker: the fall in its market's demand with income", most=10),
    Parameter("price_elasticity", "1", "On a marker: the fall in its market's demand with price", 0.0, most=2),
    _regional(
        "cost_factor", "1", "Multiplies a region's plant costs, and their part of floors", 1.0, least=0.1, most=10
    ),
    _regional("substitution_factor", "1", "Multiplies a, which is higher in a smaller region", 1.0, most=10),
    _regional("development_delay", "yr", "Added to a region's development lags", 0.0, most=200),
    _regional("experience_weight", "1", "The part of a region's building that the world learns from", 1.0, most=1),
)
_kind = partial(valued, scopes=("region", "technology", "fuel", "market"))
KINDS = {
    kind.name: kind
    for kind in (
        _kind("carbon_price", "USD/t CO2", "Paid on each technology's own CO2", most=1e5),
        _kind(
            "pollution_tax",
            "USD/t",
            "Paid on each tonne of a `pollutant`",
            most=1e7,
            scopes=(*_kind.keywords["scopes"], "pollutant"),
        ),
        _kind("fuel_tax", "1", "Fraction added to the cost of fuel, hydrogen included", least=-1, most=10),
        _kind("vehicle_tax", "1", "Fraction added to the cost of the vehicle or plant", least=-1, most=10),
        _kind("capital_subsidy", "1", "Fraction of the vehicle's or plant's cost that is paid", least=-1, most=1),
        _kind("subsidy", "1", "Fraction of all cost that the state pays; negative for a tax", least=-10, most=0.95),
        _kind("feed_in", "USD/MWh", "Paid on each MWh of output", least=-1e4, most=1e4),
        _kind("price_shock", "1", "Fraction added to the world price of fuel, with no lead time", least=-1, most=10),
        _kind("demonstration", "1", "Each technology named gets at least this share of new investment", most=1),
    )
}
FOR_ALL_BY_DEFAULT = ("carbon_price", "pollution_tax", "fuel_tax", "vehicle_tax", "price_shock")
DRIVERS = ("income", "population", "efficiency")
TRENDS = ("limit", "efficiency")
REQUIRED_TABLES = {
    "regions": REGIONS_LAYOUT,
    "markets": Layout(("market", "marker")),
    "technologies": Layout(("technology", "market", "fuel"), ("family", "group", "input", "heat_for", "buys")),
    "parameters": PARAMETERS_LAYOUT,
    "demand": Layout(("market", "year", "value", "unit"), ("region",), by_year="value"),
}
OPTIONAL_TABLES = {
    "pollutants": Layout(("pollutant", "recovery", "unit"), ("remediation",)),
    "emission_factors": Layout(("technology", "pollutant", "value", "unit"), ("region", "change", "change_unit")),
    "drivers": Layout(("market", "driver", "year", "value", "unit"), ("region",), by_year="value"),
    "trends": Layout(("technology", "parameter", "year", "value", "unit"), ("region",), by_year="value"),
    "ceilings": Layout(("technology", "year", "value", "unit"), ("region",), by_year="value"),
    "price_ratios": Layout(("technology", "year", "value", "unit"), ("region",), by_year="value"),
}
