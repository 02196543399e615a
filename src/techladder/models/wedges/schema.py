"""The settings, parameters, policies and tables of a wedges study."""

from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from techladder.study.parameters import PARAMETERS_LAYOUT, Parameter
from techladder.study.policies import Kind, valued
from techladder.study.schema import Fraction, Names, Number, Section, Year
from techladder.study.tables.records import Layout

ROLES = ("under_way", "alternative", "reduction")
TRENDLINES = ("sigmoid", "upper_sigmoid", "linear", "exponential", "table")
IAMC_COLUMNS = ("model", "scenario", "region", "variable")
Share = Annotated[Fraction, Field(ge=0, le=1)]


class WedgesOptions(Section):
    region: str = Field("World", min_length=1, description="What the plan is for. Only the world's has a climate")
    baseline_rows: dict[Literal["model", "scenario", "region", "variable"], Names] = Field(
        {}, description="Chooses among the rows of an IAMC baseline. Several variables are added up"
    )
    alternative_share: dict[Year, Share] = Field(
        {2025: 0.4, 2100: 0.75},
        min_length=1,
        description="The part of the needed reduction that falls to alternative energy",
    )
    close_with: Names | None = Field(None, description="Measures that are scaled up to cover what the others leave")
    closing: Literal["yearly", "whole"] = Field(
        "yearly", description="`yearly`: each year by as much as it needs. `whole`: the whole trendline by one factor"
    )
    climate: bool = Field(True, description="Add concentration and warming, if the extra `climate` is installed")
    climate_target: Number = Field(
        450, ge=280, le=5000, description="ppm of CO2 in the last year, for the report's chance"
    )


_own = partial(Parameter, by_region=False)
_year = partial(_own, unit="yr", least=1800, most=2500)
_ratio = partial(_own, unit="1", least=0.5, most=1.5)
_shared = partial(Parameter, by_technology=False, by_region=False)
PARAMETERS = (
    _year("first_year", meaning="The year in which its trendline leaves zero"),
    _year("full_year", meaning="The year in which it reaches its peak"),
    _own("peak", "Mt CO2/yr", "What the measure avoids or removes in `full_year`", most=1e6),
    _own("steepness", "1", "The Cost Model's m; not for a linear trendline", most=25),
    _own("inflection", "yr", "Time to a sigmoid's steepest year; half way if absent", most=700),
    _own("scale", "1", "Multiplies the trendline", 1.0, most=1000),
    _own("variable_cost", "USD/t CO2", "Paid on each tonne", 0.0, most=1e5),
    _own("plant_size", "Mt CO2/yr", "What one plant removes", positive=True),
    _own("plant_cost", "million USD", "Capital cost of one plant", 0.0),
    _own("plant_upkeep", "million USD/yr", "O&M of one plant", 0.0),
    _own("capacity_factor", "1", "Makes the measure clean power, with costs by MWh and kW", least=0.01, most=1),
    _own("variable_om", "USD/MWh", "Clean power: fuel and variable O&M", 0.0, most=1e4),
    _own("capital_cost", "USD/kW", "Clean power: overnight cost", 0.0, most=1e5),
    _own("fixed_om", "USD/kW/yr", "Clean power: fixed O&M", 0.0, most=1e4),
    _own("energy_use", "MWh/t CO2", "Clean power that it takes from `powered_by`", most=100),
    _own("lifetime", "yr", "Plant is replaced at this age; if absent, it lasts for ever", least=1, most=500),
    _ratio(
        "progress_ratio",
        meaning="One less the learning rate",
        default=1.0,
    ),
    _ratio("final_progress_ratio", meaning="What `progress_ratio` drifts to"),
    _year("drift_from", meaning="The last year before the drift"),
    _year("drift_until", meaning="The year in which the drift is complete"),
    _own("floor_share", "1", "The part of each cost that never learns", 0.0, most=1),
    _own("experience", "GW", "Clean power: built before the plan", 0.0),
    _own("earlier_plants", "1", "Other measures: plants built before the plan", 0.0),
    _own("earlier_years", "yr", "Mean time that earlier plant has run", positive=True, most=200),
    _shared("coal_emissions", "t CO2/MWh", "What a MWh of clean power avoids", least=0.01, most=3),
    _shared("coal_cost", "USD/MWh", "What it saves in coal power; 0 gives gross costs", 0.0, most=1e3),
    _shared("gdp", "billion USD/yr", "GDP in the start year", positive=True),
    _shared("gdp_growth", "1/yr", "Real growth of GDP", 0.02, least=-0.1, most=0.2),
    _shared("gdp_ceiling", "1", "The part of GDP that a year may cost", 0.05, most=1),
)
KINDS = {
    "stabilise": Kind(
        "stabilise", "Emissions stay at the level that they have in `from`, after measures under way", scopes=()
    ),
    "emission_cap": valued(
        "emission_cap", "Mt CO2/yr", "Any target path; with `stabilise`, the lower holds", least=-1e6, scopes=()
    ),
}
REQUIRED_TABLES = {
    "baseline": Layout(("year", "value", "unit"), IAMC_COLUMNS, by_year="value", blank_rows=True),
    "measures": Layout(("technology", "role", "trendline"), ("powered_by",)),
    "parameters": PARAMETERS_LAYOUT,
}
OPTIONAL_TABLES = {"trendlines": Layout(("technology", "year", "value", "unit"), by_year="value")}
