"""The parameters, drivers, policies and tables of a study of cars."""

from functools import partial

from techladder.study.parameters import PARAMETERS_LAYOUT, Parameter
from techladder.study.policies import Kind, valued
from techladder.study.regions import REGIONS_LAYOUT
from techladder.study.tables.records import Layout

POWERTRAINS = ("combustion", "hybrid", "plug-in", "battery")
ELECTRIC = ("plug-in", "battery")
MANDATED = ("electric", "battery")  # the second is part of the first, so two mandates never conflict

_regional = partial(Parameter, by_technology=False)
_worldwide = partial(Parameter, by_technology=False, by_region=False)
PARAMETERS = (
    Parameter("price", "USD/car", "List price in the start year, with its battery", least=500, most=1e6),
    Parameter("floor_price", "USD/car", "What the price without the battery learns towards", 0.0, most=1e6),
    Parameter("learning_rate", "1", "Learning rate of that part, in battery experience", 0.0, most=0.6),
    Parameter("battery_size", "kWh", "Battery in a new car", 0.0, most=500),
    Parameter("fuel_use", "l/100km", "Petrol equivalent, on the road, of a new car in the start year", 0.0, most=50),
    Parameter("electricity_use", "kWh/100km", "The same for electricity, at the socket", 0.0, most=100),
    Parameter("efficiency_gain", "1/yr", "Yearly fall in both, from one vintage to the next", 0.0, most=0.05),
    Parameter("road_factor", "1", "CO2 on the road over the rated CO2 that a limit counts", 1.0, least=0.5, most=10),
    Parameter("maintenance", "USD/km", "Maintenance cost", 0.0, most=2),
    Parameter("cost_spread", "1", "Standard deviation of the logarithm of the cost of ownership", least=0.02, most=2),
    Parameter("barrier", "1", "Non-price cost, added to that logarithm (gamma)", 0.0, least=-3, most=3),
    _regional("barrier_fading", "1/yr", "The rate at which `crowding` and barriers above 0 fade", 0.0, most=1),
    _regional("crowding", "1", "Added to that logarithm, times the share of sales of the car's kind", 0.0, most=1),
    _regional("substitution_speed", "1/yr", "A: the fastest growth of the log-odds of a share", most=4),
    _regional("seed_share", "1", "Presence that every technology has beyond its share", least=1e-9, most=0.1),
    _regional("distance", "km/yr", "Driven by each car", least=500, most=2e5),
    _regional("lifetime", "yr", "Mean age at scrapping", least=3, most=30),
    _regional("survival_shape", "1", "Weibull shape of that age", least=2, most=10),
    _regional("risk_premium", "1", "Added to `discount_rate` to give the buyers' own", 0.0, most=1),
    _regional("fuel_duty", "USD/l", "Existing taxes on fuel; negative for a subsidy", 0.0, least=-3, most=10),
    _regional("biofuel_share", "1", "The part of fuel that is not oil, and counts as free of CO2", 0.0, most=1),
    _regional("emission_factor", "kg CO2/l", "Of oil, for a litre of petrol equivalent", most=5),
    _regional("grid_losses", "1", "The part of generation that does not reach the socket", 0.0, most=0.5),
    _regional("battery_markup", "1", "A battery's part in the list price, over its cost", 1.0, least=0.2, most=5),
    _worldwide("battery_cost", "USD/kWh", "Cost of a pack in the start year", least=1, most=5000),
    _worldwide("battery_floor", "USD/kWh", "What that cost learns towards", 0.0, most=5000),
    _worldwide("battery_learning_rate", "1", "Learning rate of the cost above that floor", most=0.6),
    _worldwide("battery_experience", "GWh", "All batteries made before the start year", positive=True),
)
DRIVERS = (
    _regional("sales", "million cars/yr", "New cars of all kinds", most=500, positive=True),
    _regional("fuel_price", "USD/l", "Pump price before all taxes", most=20),
    _regional("electricity_price", "USD/MWh", "What drivers pay to charge", most=5000),
    _regional("grid_intensity", "g CO2/kWh", "CO2 of generation", least=-2000, most=2000),
    _worldwide("grid_batteries", "GWh/yr", "Grid batteries, which add to experience", 0.0),
    _worldwide("other_batteries", "GWh/yr", "Batteries of vehicles outside the study, likewise", 0.0),
)
_kind = partial(valued, scopes=("region", "technology"))
_for_all = partial(valued, scopes=("region",))
KINDS = {
    kind.name: kind
    for kind in (
        _kind("purchase_subsidy", "USD/car", "Paid on each new car of a `technology`, up to its price", most=1e6),
        _kind("purchase_tax", "1", "Fraction added to the price; negative for a rebate", least=-1, most=10),
        _for_all("fuel_tax", "1", "Fraction added to the pump price", least=-1, most=10),
        _for_all("carbon_price", "USD/t CO2", "Paid on exhaust CO2", most=1e5),
        _kind("sales_mandate", "1", "Least share of sales for `electric` (the default) or `battery` cars", most=1),
        _for_all("co2_limit", "g CO2/km", "Highest mean rated CO2 of new cars", most=1000),
        Kind(
            "phase_out",
            "The joint share of each `technology` named falls at least evenly to none in `year`",
            dated=True,
            scopes=("region", "technology"),
        ),
    )
}
_BY_CAR = Layout(("technology", "year", "value", "unit"), ("region",), by_year="value")
REQUIRED_TABLES = {
    "regions": REGIONS_LAYOUT,
    "technologies": Layout(("technology", "powertrain")),
    "parameters": PARAMETERS_LAYOUT,
    "history": _BY_CAR,
    "fleet": _BY_CAR,
    "drivers": Layout(("driver", "year", "value", "unit"), ("region",), by_year="value"),
}
OPTIONAL_TABLES = {
    "calibration": PARAMETERS_LAYOUT,
    "counted_electricity": Layout(("year", "value", "unit"), ("region",), by_year="value"),
}
