"""The parameters, drivers and policies of a study of home heating. A kW is one of heat delivered."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from techladder.arrays import Flags, Floats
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

PUMP = "heat-pump"
FOSSIL, ELECTRIC = ("gas", "oil", "coal"), ("resistance", PUMP)
BOUGHT_FUELS = (*FOSSIL, "wood", "district")
PRICES = {name: f"{name}_price" for name in BOUGHT_FUELS} | dict.fromkeys(ELECTRIC, "electricity_price")

OWN_PARAMETERS = (
    Parameter("price", "USD/kW", "Installed, in the start year", least=10, most=20_000),
    Parameter("floor_price", "USD/kW", "What that learns towards", 0.0, most=20_000),
    Parameter("learning_rate", "1", "Learning rate of the price, in the experience of heat pumps", 0.0, most=0.6),
    Parameter("efficiency", "1", "Heat over the energy bought, as the mean of a season", least=0.2, most=8),
    Parameter("maintenance", "USD/kW/yr", "Maintenance cost", 0.0, most=1000),
    Parameter("fuel_duty", "USD/MWh", "Existing taxes on the energy that it buys", 0.0, least=-500, most=2000),
    Parameter("emission_factor", "t CO2/MWh", "Of the fuel that it burns at home", 0.0, most=1),
    regional("hours", "h/yr", "Full-load hours", least=200, most=8760),
    regional("payback", "yr", "Within which savings must repay early replacement", least=0.5, most=30),
    worldwide("pump_experience", "GW", "All heat pumps made before the start year", positive=True),
)
DRIVERS = (
    regional("capacity", "GW", "Heaters needed: useful heat over `hours`", most=20_000, positive=True),
    *(
        regional(
            PRICES[name],
            "USD/MWh",
            f"For the heater `{name}`, delivered, before tax",
            0.0,
            most=2000,
        )
        for name in BOUGHT_FUELS
    ),
    replace(GRID_DRIVERS[0], meaning="Of electricity, likewise"),
    GRID_DRIVERS[1],
    regional("district_intensity", "g CO2/kWh", "CO2 of district heat", 0.0, most=2000),
    worldwide("other_pumps", "GW/yr", "Heat pumps sold outside the study, which add to experience", 0.0),
)
_kind = partial(valued, scopes=("region", "technology"))
KINDS = {
    kind.name: kind
    for kind in (
        _kind("purchase_subsidy", "USD/kW", "Paid on each new heater of a `technology`, up to its price", most=20_000),
        _kind("purchase_tax", "1", "Fraction added to the price; negative for a rebate", least=-1, most=10),
        _kind(
            "fuel_tax",
            "1",
            "Fraction added to the energy bill of a `technology`; `fossil` if absent",
            least=-1,
            most=10,
        ),
        valued("carbon_price", "USD/t CO2", "Paid on the CO2 of boilers", most=1e5, scopes=("region",)),
        _kind("sales_mandate", "1", "Least share of heat pumps in sales", most=1),
        PHASE_OUT,
    )
}


def _faults(values: Mapping[str, Floats], having: Callable[..., Flags]) -> list[Fault]:
    efficiency, factor = values["efficiency"], values["emission_factor"]
    return [
        ("efficiency", having(PUMP) & (efficiency <= 1), "must be above 1 for a heat pump."),
        ("efficiency", ~having(PUMP) & (efficiency > 1.12), "can be that high only for a heat pump. Check its unit."),
        ("emission_factor", having(*FOSSIL) & (factor == 0), "must be above 0 for a fossil boiler."),
        ("emission_factor", having(*ELECTRIC, "district") & (factor > 0), "must be 0, since it burns nothing at home."),
        *(
            (PRICES[name], having(name) & (values[PRICES[name]] == 0), f"is needed for the heater {name}. Add a row.")
            for name in BOUGHT_FUELS
        ),
    ]


HEATERS = Sector(
    noun="heater",
    unit="GW",
    type_column="heater",
    types=tuple(PRICES),
    groups={"fossil": FOSSIL, "electric": ELECTRIC},
    mandated=(PUMP,),
    familiar=(),
    parameters=(*OWN_PARAMETERS, *SHARED_PARAMETERS),
    drivers=DRIVERS,
    kinds=KINDS,
    unnamed={"purchase_tax": "", "fuel_tax": "fossil", "sales_mandate": PUMP},
    faults=_faults,
)
