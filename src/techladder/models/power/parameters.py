"""Every parameter of a power-sector study: its unit, range and meaning."""

import csv
from functools import partial
from pathlib import Path
from typing import Any

from techladder.impacts.parameters import POWER_IMPACTS
from techladder.study.parameters import Parameter

NO_LIMIT = 1e9
LONGEST_FORESIGHT = 30  # years
_fraction = partial(Parameter, unit="1", most=1.0)
_worldwide = partial(Parameter, by_region=False)
_regional = partial(Parameter, unit="1", by_technology=False)

COSTS = (
    Parameter("capital_cost", "USD/kW", "Overnight cost in the start year", most=1e5, positive=True),
    Parameter("fixed_om", "USD/kW/yr", "Fixed O&M; it falls with capital cost", 0.0, most=1e4),
    Parameter("variable_om", "USD/MWh", "Variable O&M", 0.0, most=1e4),
    Parameter("fuel_cost", "USD/MWh", "Fuel per MWh generated, on top of `fuel_prices`", 0.0, most=1e4),
    _fraction("efficiency", meaning="Output per unit of fuel or input, or round-trip efficiency", least=0.01),
    Parameter("emission_factor", "t CO2/MWh", "CO2 for each MWh; negative for removals", least=-5, most=5),
    Parameter("lifetime", "yr", "Mean life", least=1, most=500),
    Parameter(
        "retirement_shape",
        "1",
        "Weibull shape of retirement age; 1 is a constant rate",
        1.0,
        least=1,
        most=20,
    ),
    Parameter("lead_time", "yr", "Time from an order to the first output", least=0.1, most=100),
    _fraction("capacity_factor", meaning="Capacity factor of new plant, before curtailment", least=0.001),
    _fraction("discount_rate", meaning="Cost of capital (WACC), replacing the study's rate"),
    _fraction("risk_premium", meaning="Added to the discount rate", default=0.0, least=-1),
)
LEARNING = (
    _worldwide("learning_rate", "1", "Learning rate: fall in cost per doubling of experience", least=-0.5, most=0.9),
    _worldwide("learning_exponent", "1", "An alternative to `learning_rate`", least=-0.6, most=3.4),
    _worldwide("experience", "GW", "Cumulative world capacity in the start year", positive=True),
    _worldwide("floor_cost", "USD/kW", "The part of the all-region capital cost that never learns", 0.0),
    _worldwide("outside_additions", "GW/yr", "Building outside the study that adds to experience", 0.0),
    _worldwide("outside_growth", "1/yr", "Yearly growth of `outside_additions`", 0.0, least=-1, most=1),
)
DEMAND = (
    _regional("demand_elasticity", meaning="Price elasticity of demand", default=0.0, least=-3, most=0),
    _regional("demand_lag", unit="yr", meaning="Time that demand takes to respond", least=0.5, most=100),
)
GRID_LIMITS = (
    _regional("peak_height", meaning="Daily peak less daily trough, over mean demand", most=2),
    _regional("peak_energy", meaning="Energy above the daily mean, over daily demand", most=1),
    _regional("storage_power", meaning="Given storage power, over mean demand", default=0.0, most=10),
    _regional("storage_energy", meaning="Given storage energy, over daily demand", default=0.0, most=100),
)
RESIDUAL_DISPATCH = (
    _regional("firm_requirement", meaning="Firm capacity and storage needed, over mean demand", most=5),
    _fraction("availability", meaning="Highest capacity factor of flexible plant", least=0.01),
    _regional("solar_limit", meaning="Share of demand that solar can serve directly", least=0.01, most=100),
    _regional("wind_limit", meaning="Share of demand that wind can serve directly", least=0.01, most=100),
    _regional("solar_storable", meaning="Fraction of surplus solar that daily storage takes", most=1),
    _regional("wind_storable", meaning="Fraction of surplus wind that daily storage takes", most=1),
    _regional("cycled_fraction", meaning="Fraction of direct output that is stored to smooth it", most=1),
    _regional("seasonal_storable", meaning="Fraction of curtailment that seasonal storage can take", most=1),
    _regional("reservoir_slack", meaning="Part of reservoirs' output that can be timed; the rest must run", most=1),
    _regional("backup_fraction", meaning="Flexible capacity kept per unit that wind and solar displace", most=0.95),
    _regional(
        "dispatch_spread",
        unit="USD/MWh",
        meaning="Rise in marginal cost that lowers a plant's dispatch log-odds by 1",
        least=1,
    ),
)
HOURLY_DISPATCH = (_regional("reserve_margin", meaning="Reserve margin over the hardest hour's need", most=1),)
RESOURCES = (
    _regional(
        "supply_lag",
        unit="yr",
        meaning="Lag of a renewable fuel's price behind its use",
        least=0.5,
        most=100,
        by_region=False,
    ),
    _regional(
        "reserve_years",
        unit="yr",
        meaning="Lowest ratio of reserves to production",
        least=2,
        most=1000,
        by_region=False,
    ),
)
_spread = partial(Parameter, unit="1", most=3.0)
_non_price = partial(Parameter, unit="1", default=0.0, least=-10, most=10)
INVESTORS = (
    _spread("capital_spread", meaning="Relative standard deviation of capital cost between projects"),
    _spread("om_spread", meaning="Relative standard deviation of O&M between projects"),
    _spread("fuel_spread", meaning="Relative standard deviation of fuel cost between projects"),
    _non_price("non_price_cost", meaning="Fraction that investors add to cost; may be negative"),
    _non_price("barrier", meaning="A further non-price cost, calibrated for the start year"),
    _non_price("lasting_barrier", meaning="The level that `barrier` fades to"),
    Parameter("barrier_fading", "1/yr", "The rate at which `barrier` fades", 0.0, most=1),
    Parameter(
        "saturation_share",
        "1",
        "Share of demand beyond which wind or solar spreads more slowly",
        NO_LIMIT,
        least=1e-3,
    ),
    Parameter("normal_year", "1", "Output in a normal year, over the start year's", 1.0, least=0.2, most=5),
    Parameter("substitution_speed", "1", "Scale of all rates of substitution: Mercure's K", most=1000),
    Parameter(
        "agility",
        "1",
        "Weight in meeting growth in demand",
        1.0,
        least=0.01,
        most=100,
    ),
    _regional("speed_factor", meaning="Calibrated factor on `substitution_speed`", default=1.0, most=100),
    _regional("limit_width", meaning="Width of the step around a share limit", least=1e-3, most=0.5),
    _regional("cap_width", meaning="Relative width of the step around a cap or potential", least=0.01, most=1),
    _regional("fastest_closure", unit="1/yr", meaning="Highest rate of economic retirement", most=1),
)
with Path(__file__).with_name("constants.csv").open(encoding="utf-8", newline="") as _file:
    CONSTANTS = {row["parameter"]: row for row in csv.DictReader(_file)}


def _constant(name: str, meaning: str, *, by_technology: bool = False, **bounds: Any) -> Parameter:
    """One whose default, unit and source are in constants.csv."""
    row = CONSTANTS[name]
    return Parameter(name, row["unit"], meaning, float(row["value"]), by_technology=by_technology, **bounds)


_own = partial(_constant, by_technology=True)
MARKET = (
    _constant("offer_spread", "Spread of the logarithm of offers within a fleet", least=0.05, most=1),
    _constant("price_memory", "Time over which fuel prices reach the merit order and investors", most=50),
    _constant("lowest_water_offer", "Reservoirs' lowest offer, over flexible plant's typical offer", most=1),
    _constant("reservoir_reserve", "Further output that reservoirs can give in a year of shortage", most=1),
    _constant("scarcity_price", "Most by which the wholesale price passes flexible plant's typical offer"),
    _constant("highest_use", "Highest capacity factor to be counted on, over availability", least=0.5, most=0.99),
    _constant("link_credit", "Part of a link's capacity that counts as firm, if the other end can spare it", most=1),
    _constant("link_cost", "Overnight cost of a new link; each end pays for half of it", most=1e5),
    _constant("link_lifetime", "Time over which a link is paid off", least=1, most=500),
    _constant("link_om", "A new link's fixed O&M, over its overnight cost", most=1),
    _constant(
        "unlinked_share",
        "Trade left outside the links, over their capacity, per unit of log cost level",
        least=0.01,
        most=10,
    ),
    _constant("cost_level_fading", "Rate at which a region's fitted cost level returns to 1", most=1),
)
ORDERS = (
    _constant(
        "capacity_price_width",
        "Spare firm capacity, over mean demand, that about halves the capacity price",
        least=0.01,
        most=5,
    ),
    _constant(
        "credit_smoothing", "Firm need, over mean demand, across which capacity credits blend", least=1e-3, most=1
    ),
    _constant("expectation_time", "Time over which investors smooth the margins that they expect", least=1, most=50),
    _constant(
        "weather_spread", "Part of turbines' power by which investors expect dry and wet years to move output", most=1
    ),
    _constant("windfall_limit", "Most by which the expected margin passes the latest, over fixed cost", most=1e3),
    _constant("carbon_risk", "Part of a new plant's carbon cost that investors do not count on passing on", most=1),
    _constant("credibility", "Part of an announced change in policy that investors believe", most=1),
    _constant(
        "foresight",
        "Years over which investors see announced policies",
        least=1,
        most=LONGEST_FORESIGHT,
        by_region=False,
    ),
    _own("price_response", "Rise in the wanted build rate with the part of value that is profit", most=10),
    _own("entry_rate", "Output that newcomers keep under construction where value equals cost, over demand", most=1),
    _own("build_adjustment", "Part of the gap to the wanted build rate that closes in a year", most=1, positive=True),
    _own("industry_growth", "Fastest growth of the logarithm of the build rate", most=1, positive=True),
    _own(
        "industry_seed",
        "Output that can be added beyond `industry_growth`, over demand; at 0, a new industry needs a policy",
        most=1,
    ),
    _constant(
        "resource_share", "Most of what is left of a resource that one year's orders take", most=1, positive=True
    ),
    Parameter("support", "USD/MWh", "Calibrated support that no policy lists; a barrier is negative", 0.0, -1e5, 1e5),
    _own("support_fading", "Rate at which `support` and `dispatch_trend` fade", most=1),
    Parameter("start_pace", "GW/yr", "Build rate in the start year beyond `projects`; from `additions` if absent"),
    Parameter(
        "start_growth", "1/yr", "Growth of the logarithm of `start_pace` into the next year", 0.0, least=-1, most=1
    ),
    Parameter(
        "years_under_way",
        "yr",
        "Years of `start_pace` that are under way; if absent, 1 for wind, solar and batteries, else 4",
        most=100,
    ),
    Parameter("dispatch_trend", "1/yr", "Drift in a fleet's log-odds of running", 0.0, least=-30, most=30),
)
LIFE_EXTENSION = (
    Parameter("longest_life", "yr", "Age up to which worn plant may be refitted; 0 means never", 0.0, most=500),
    _own("design_life", "Age before which closures are failures, which no refit prevents", most=500),
    Parameter("extension_cost", "USD/kW", "Mean cost of a life extension or a restart", 0.0, most=1e5),
    _own("extension_life", "Years over which `extension_cost` is repaid", least=1, most=100),
    _own("extension_spread", "Part of `extension_cost` by which plants differ, either way", most=1),
    Parameter("idle_capacity", "GW", "Plant that is shut down in the start year, but could restart", 0.0),
    _own("restart_rate", "Part of `idle_capacity` that can be approved for a restart in a year", most=1),
)
_followed = partial(Parameter, unit="1", least=0.01, most=100)
NEXT_YEAR = (
    _followed("next_year_output", meaning="Fitted factor on the start year's capacity factor, in a followed year"),
    _followed("next_year_offer", meaning="Fitted factor on a flexible fleet's markup, in a followed year", default=1.0),
    _followed(
        "next_year_costs",
        meaning="Fitted factor on the cost level, in a followed year",
        default=1.0,
        by_technology=False,
    ),
)
INSTRUMENTS = (
    _own("support_term", "Years of support for new plant, where a policy gives no `term`", least=1, most=100),
    _own("auction_markup", "Most profit, over cost, that bidders ask of a large auction", most=10),
    _constant("recovery_time", "Time over which compensation is paid", least=1, most=100),
    _constant("market_pricing", "Part of demand that pays market prices; the rest pays the average cost", most=1),
)
# Stored studies may still give these. `retired.py` says what becomes of each. No default is zero, since a lever may
# multiply it.
_retired = partial(Parameter, meaning="", default=1e-9, least=-30, most=30)
RETIRED = (
    *(_retired(name, "1") for name in ("favour", "lasting_favour", "pace_odds")),
    *(_retired(name, "1/yr", least=0) for name in ("fastest_pace", "favour_fading")),
    *(_retired(name, "1", least=0, by_technology=False) for name in ("merit_weight", "merit_spread", "headroom")),
)
PLANNER = (
    Parameter("max_additions", "GW/yr", "Most that the world can build", NO_LIMIT, by_region=False),
    Parameter("max_growth", "1/yr", "Fastest growth of a region's capacity", NO_LIMIT),
    Parameter("seed_additions", "1/yr", "Building allowed beyond `max_growth`, over mean demand", 0.0, most=1),
    Parameter("connection_cost", "USD/kW", "Grid connection, which does not learn", 0.0, most=1e5),
    Parameter("captured", "t CO2/MWh", "CO2 that has to be stored", 0.0, most=10),
)
POWER_PARAMETERS = (
    *COSTS,
    *LEARNING,
    *DEMAND,
    *GRID_LIMITS,
    *RESIDUAL_DISPATCH,
    *HOURLY_DISPATCH,
    *RESOURCES,
    *INVESTORS,
    *MARKET,
    *ORDERS,
    *LIFE_EXTENSION,
    *NEXT_YEAR,
    *INSTRUMENTS,
    *RETIRED,
    *PLANNER,
    *POWER_IMPACTS,
)
