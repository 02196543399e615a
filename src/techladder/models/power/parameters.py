"""Every parameter of a power-sector study: its unit, range and meaning."""

from functools import partial

from techladder.study.parameters import Parameter

NO_LIMIT = 1e9
_fraction = partial(Parameter, unit="1", most=1.0)
_worldwide = partial(Parameter, by_region=False)
_regional = partial(Parameter, unit="1", by_technology=False)

COSTS = (
    Parameter("capital_cost", "USD/kW", "Overnight cost in the start year", most=1e5, positive=True),
    Parameter("fixed_om", "USD/kW/yr", "Fixed O&M; it falls with capital cost", 0.0, most=1e4),
    Parameter("variable_om", "USD/MWh", "Variable O&M", 0.0, most=1e4),
    Parameter("fuel_cost", "USD/MWh", "Fuel per MWh generated, on top of `fuel_prices`", 0.0, most=1e4),
    _fraction("efficiency", meaning="Output per unit of fuel or input, or round-trip efficiency", least=0.01),
    Parameter("emission_factor", "t CO2/MWh", "Negative where carbon is removed", least=-5, most=5),
    Parameter("lifetime", "yr", "Mean life", least=1, most=500),
    Parameter(
        "retirement_shape",
        "1",
        "Weibull shape of retirement age; 1 is a constant rate",
        1.0,
        least=1,
        most=20,
    ),
    Parameter("lead_time", "yr", "Construction time, which also paces growth in shares", least=0.1, most=100),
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
    _worldwide("outside_growth", "1/yr", "Yearly growth of that building", 0.0, least=-1, most=1),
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
    _regional("wind_limit", meaning="The same for wind", least=0.01, most=100),
    _regional("solar_storable", meaning="Fraction of surplus solar that daily storage takes", most=1),
    _regional("wind_storable", meaning="The same for wind", most=1),
    _regional("cycled_fraction", meaning="Fraction of direct output that is stored to smooth it", most=1),
    _regional("seasonal_storable", meaning="Fraction of what is left that seasonal storage can take", most=1),
    _regional("reservoir_slack", meaning="Room that a unit of reservoir output makes for wind and solar", most=1),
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
    _spread("om_spread", meaning="The same for O&M"),
    _spread("fuel_spread", meaning="The same for fuel"),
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
    Parameter("substitution_speed", "1", "K in the share equations", most=1000),
    Parameter(
        "agility",
        "1",
        "Weight in meeting growth in demand",
        1.0,
        least=0.01,
        most=100,
    ),
    _regional("speed_factor", meaning="Calibrated factor on K", default=1.0, most=100),
    _regional("limit_width", meaning="Width of the step around a share limit", least=1e-3, most=0.5),
    _regional("cap_width", meaning="Relative width of that around a cap or potential", least=0.01, most=1),
    _regional("fastest_closure", unit="1/yr", meaning="Highest rate of economic retirement", most=1),
)
_pace = partial(Parameter, unit="1/yr", most=1.0)
_log_odds = partial(Parameter, unit="1", default=0.0, least=-30, most=30)
ORDERS = (
    _pace("fastest_pace", meaning="Most output added yearly for profit, as a share of demand"),
    _log_odds("pace_odds", meaning="Log-odds of that pace when value equals cost"),
    Parameter("price_response", "1", "Rise in those log-odds with the logarithm of value over cost", most=10),
    _pace("industry_growth", meaning="Fastest growth of the logarithm of yearly orders", positive=True),
    _pace("industry_seed", meaning="Output that a new industry can add, as a share of demand"),
    Parameter("start_pace", "GW/yr", "Building under way beyond `projects`; from `additions` if absent"),
    _pace("start_growth", meaning="Its growth until the first orders arrive", default=0.0, least=-1),
    _log_odds("favour", meaning="Calibrated log-odds for support and barriers that no policy lists"),
    _pace("favour_fading", meaning="The rate at which `favour` and `dispatch_trend` fade", default=0.0),
    _log_odds("lasting_favour", meaning="The level that `favour` fades to"),
    _log_odds("dispatch_trend", unit="1/yr", meaning="Calibrated drift in a plant's dispatch log-odds"),
    _regional("merit_weight", meaning="Rise in those log-odds from last to first in the merit order", most=30),
    _regional("merit_spread", meaning="Relative spread of marginal costs within a fleet", least=0.01, most=3),
    _regional("price_memory", unit="yr", meaning="Time over which fuel prices reach dispatch and orders", most=50),
    _regional("headroom", meaning="Part of spare availability used before building", most=1),
    _regional("scarcity_price", unit="USD/MWh", meaning="Value of power that no flexible plant can be built for"),
)
PLANNER = (
    Parameter("max_additions", "GW/yr", "Most that the world can build", NO_LIMIT, by_region=False),
    Parameter("max_growth", "1/yr", "Fastest growth of a region's capacity", NO_LIMIT),
    Parameter("seed_additions", "1/yr", "Building allowed beyond that growth, over mean demand", 0.0, most=1),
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
    *ORDERS,
    *PLANNER,
)
