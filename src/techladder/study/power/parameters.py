"""Every parameter of a power-sector study: its unit, range and meaning."""

from functools import partial

from techladder.study.parameters import Parameter

_fraction = partial(Parameter, unit="1", most=1.0)
_worldwide = partial(Parameter, by_region=False)
_regional = partial(Parameter, unit="1", by_technology=False)

COSTS = (
    Parameter("capital_cost", "USD/kW", "Overnight cost in the start year", most=1e5, positive=True),
    Parameter("fixed_om", "USD/kW/yr", "Fixed upkeep; it learns in step with capital cost", 0.0, most=1e4),
    Parameter("variable_om", "USD/MWh", "Upkeep by output", 0.0, most=1e4),
    Parameter("fuel_cost", "USD/MWh", "Fuel per MWh of electricity, on top of a resource's price", 0.0, most=1e4),
    _fraction("efficiency", meaning="Electricity per unit of fuel, or a store's round trip", least=0.01),
    Parameter("emission_factor", "t CO2/MWh", "Negative where carbon is removed", least=-5, most=5),
    Parameter("lifetime", "yr", "Mean life", least=1, most=500),
    Parameter("lead_time", "yr", "Time to build, and for the industry to grow", least=0.1, most=100),
    _fraction("capacity_factor", meaning="Output of new plant on today's sites, before curtailment", least=0.001),
    _fraction("discount_rate", meaning="Replaces the study's rate"),
    _fraction("risk_premium", meaning="Added to the discount rate", default=0.0, least=-1),
)
LEARNING = (
    _worldwide("learning_rate", "1", "Fall in cost with each doubling of experience", least=-0.5, most=0.9),
    _worldwide("learning_exponent", "1", "The same as an exponent; give one or the other", least=-0.6, most=3.4),
    _worldwide("experience", "GW", "All capacity built up to the start year, worldwide", positive=True),
    _worldwide("floor_cost", "USD/kW", "The part of the all-region capital cost that never learns", 0.0),
    _worldwide("outside_additions", "GW/yr", "Building outside the study that adds to experience", 0.0),
    _worldwide("outside_growth", "1/yr", "Yearly growth of that building", 0.0, least=-1, most=1),
)
DEMAND = (
    _regional("demand_elasticity", meaning="Response to the price of electricity", default=0.0, least=-3, most=0),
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
    _regional("wind_limit", meaning="The same for wind and other variable output", least=0.01, most=100),
    _regional("solar_storable", meaning="Fraction of surplus solar that daily storage takes", most=1),
    _regional("wind_storable", meaning="The same for wind", most=1),
    _regional("cycled_fraction", meaning="Fraction of direct output that is stored to smooth it", most=1),
    _regional("seasonal_storable", meaning="Fraction of what is left that seasonal storage can take", most=1),
    _regional("reservoir_slack", meaning="Room that a unit of reservoir output makes for wind and solar", most=1),
    _regional("backup_fraction", meaning="Flexible capacity kept per unit that wind and solar displace", most=0.95),
    _regional(
        "dispatch_spread",
        unit="USD/MWh",
        meaning="Rise in running cost that cuts a plant's odds of running by a factor e",
        least=1,
    ),
)
RESOURCES = (
    _regional(
        "supply_lag",
        unit="yr",
        meaning="Time that the price of a renewable fuel takes to follow its use",
        least=0.5,
        most=100,
        by_region=False,
    ),
    _regional(
        "reserve_years",
        unit="yr",
        meaning="A stock is burnt no faster than would empty it in this time",
        least=2,
        most=1000,
        by_region=False,
    ),
)
POWER_PARAMETERS = (*COSTS, *LEARNING, *DEMAND, *GRID_LIMITS, *RESIDUAL_DISPATCH, *RESOURCES)
