"""The parameters, drivers and policies of a study of road vehicles."""

from collections.abc import Callable, Mapping
from functools import partial

from techladder.arrays import Flags, Floats
from techladder.impacts.countries import Countries
from techladder.impacts.factors import road_factors
from techladder.impacts.parameters import ROAD_IMPACTS
from techladder.models.turnover.sector import (
    GRID_DRIVERS,
    PHASE_OUT,
    SHARED_PARAMETERS,
    Fault,
    Sector,
    regional,
    worldwide,
)
from techladder.study.parameters import Parameter
from techladder.study.policies import valued

POWERTRAINS = ("combustion", "hybrid", "plug-in", "battery", "gas")
ELECTRIC = ("plug-in", "battery")

OWN_PARAMETERS = (
    Parameter("price", "USD/car", "List price in the start year, with its battery", least=200, most=2e6),
    Parameter("floor_price", "USD/car", "What the price without the battery learns towards", 0.0, most=2e6),
    Parameter("learning_rate", "1", "Learning rate of that part, in battery experience", 0.0, most=0.6),
    Parameter("battery_size", "kWh", "Battery in a new vehicle", 0.0, most=1500),
    Parameter("battery_markup", "1", "A battery's part in the list price, over its cost", 1.0, least=0.2, most=5),
    Parameter("fuel_use", "l/100km", "Petrol equivalent, on the road, when new in the start year", 0.0, most=100),
    Parameter("electricity_use", "kWh/100km", "The same for electricity, at the socket", 0.0, most=300),
    Parameter("efficiency_gain", "1/yr", "Yearly fall in both, from one vintage to the next", 0.0, most=0.05),
    Parameter("road_factor", "1", "CO2 on the road over the rated CO2 that a limit counts", 1.0, least=0.5, most=10),
    Parameter("maintenance", "USD/km", "Maintenance cost", 0.0, most=2),
    Parameter("distance", "km/yr", "Driven by each vehicle", least=500, most=3e5),
    Parameter("fuel_duty", "USD/l", "Existing taxes on its fuel; negative for a subsidy", 0.0, least=-3, most=10),
    Parameter("biofuel_share", "1", "The part of its fuel that is not fossil, and counts as free of CO2", 0.0, most=1),
    Parameter("emission_factor", "kg CO2/l", "Of its fossil fuel, for a litre of petrol equivalent", most=5),
    regional("evening_charging", "1", "For `couple`: the part of charging between 16 and 24 o'clock", 0.0, most=1),
    regional("midday_charging", "1", "The part between 8 and 16 o'clock; the rest follows other demand", 0.0, most=1),
    worldwide("battery_cost", "USD/kWh", "Cost of a pack in the start year", least=1, most=5000),
    worldwide("battery_floor", "USD/kWh", "What that cost learns towards", 0.0, most=5000),
    worldwide("battery_learning_rate", "1", "Learning rate of the cost above that floor", most=0.6),
    worldwide("battery_experience", "GWh", "All batteries made before the start year", positive=True),
)
PARAMETERS = (*OWN_PARAMETERS, *SHARED_PARAMETERS, *ROAD_IMPACTS)
DRIVERS = (
    regional("sales", "million cars/yr", "New vehicles of each `segment`", most=500, positive=True),
    regional("fuel_price", "USD/l", "Pump price before all taxes", most=20),
    regional("gas_price", "USD/MWh_th", "The same for the powertrain `gas`", 0.0, most=2000),
    *GRID_DRIVERS,
    worldwide("grid_batteries", "GWh/yr", "Grid batteries, which add to experience", 0.0),
    worldwide("other_batteries", "GWh/yr", "Batteries of vehicles outside the study, likewise", 0.0),
)
_kind = partial(valued, scopes=("region", "technology"))
_for_all = partial(valued, scopes=("region",))
KINDS = {
    kind.name: kind
    for kind in (
        _kind("purchase_subsidy", "USD/car", "Paid on each new vehicle of a `technology`, up to its price", most=1e6),
        _kind("purchase_tax", "1", "Fraction added to the price; negative for a rebate", least=-1, most=10),
        _for_all("fuel_tax", "1", "Fraction added to the pump price", least=-1, most=10),
        _for_all("carbon_price", "USD/t CO2", "Paid on exhaust CO2", most=1e5),
        _kind("sales_mandate", "1", "Least share of sales for `electric` (the default) or `battery`", most=1),
        _kind("co2_limit", "g CO2/km", "Highest mean rated CO2 of a segment's new vehicles", most=3000),
        PHASE_OUT,
    )
}


def _faults(values: Mapping[str, Floats], having: Callable[..., Flags]) -> list[Fault]:
    plugs, burns = having(*ELECTRIC), ~having("battery")
    battery = values["battery_size"] * values["battery_cost"] * values["battery_markup"]
    timed = values["evening_charging"] + values["midday_charging"]
    return [
        ("price", values["price"] <= battery, "is no more than that of its battery. Check battery_size and its cost."),
        ("fuel_use", burns & (values["fuel_use"] == 0), "must be above 0 for a car with an engine."),
        ("fuel_use", ~burns & (values["fuel_use"] > 0), "must be 0 for a battery car."),
        ("electricity_use", plugs & (values["electricity_use"] == 0), "must be above 0 for a car that plugs in."),
        ("electricity_use", ~plugs & (values["electricity_use"] > 0), "must be 0 for a car that does not plug in."),
        ("battery_size", plugs & (values["battery_size"] == 0), "must be above 0 for a car that plugs in."),
        ("battery_floor", values["battery_floor"] > values["battery_cost"], "is above battery_cost."),
        ("midday_charging", timed > 1 + 1e-9, "and evening_charging add up to more than 1. Lower one."),
        ("gas_price", having("gas") & (values["gas_price"] == 0), "is needed for the powertrain gas. Add a row."),
    ]


def _impact_factors(powertrains: list[str], fuels: list[str], regions: list[Countries]) -> dict[str, Floats]:
    burnt = [
        own if own in ("gas", "battery") else fuel or "petrol" for own, fuel in zip(powertrains, fuels, strict=True)
    ]
    return road_factors(burnt, regions)


VEHICLES = Sector(
    noun="car",
    unit="million cars",
    type_column="powertrain",
    types=POWERTRAINS,
    groups={"electric": ELECTRIC},
    mandated=("electric", "battery"),
    familiar=("combustion", "hybrid"),  # a hybrid asks no new habit
    parameters=PARAMETERS,
    drivers=DRIVERS,
    kinds=KINDS,
    unnamed={"purchase_tax": "", "co2_limit": "", "sales_mandate": "electric"},
    faults=_faults,
    shipped=_impact_factors,
    fuels=("petrol", "diesel"),
)
