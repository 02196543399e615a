"""What is shown of a power-sector ensemble."""

from dataclasses import replace

import xarray as xr

from techladder.impacts.countries import constant
from techladder.models.power.countries.trust import trust_of
from techladder.models.power.iamc import percentiles
from techladder.present.ensemble_report import HALVED, EnsembleReport, Focus, fan, with_whole
from techladder.present.lines import ORDER
from techladder.present.marks import Chart
from techladder.present.palette import FUEL_COLOURS, SCENARIO_COLOURS

_FUELS_DRAWN = ("solar", "wind", "coal", "gas")
_ACCOUNTS = {
    "tariff": ("Tariff", "USD/MWh"),
    "wholesale_price": ("Wholesale price", "USD/MWh"),
    "resource_cost": ("Resource cost", "billion USD/yr"),
    "public_purse": ("Carbon and fuel-tax revenue, less subsidies", "billion USD/yr"),
}
_IMPACTS = {
    "jobs": ("Jobs, gross", "jobs"),
    "deaths": ("Early deaths from air pollution", "deaths/yr"),
    "air_pollution": ("Sulphur dioxide", "kt/yr"),
    "fuel_imports": ("Fuel imports", "billion USD/yr"),
}


def _error_of_factors(name: str) -> str:
    if name == "fuel_imports":
        points = 100 * constant("import_share_error")
        return f"They leave out the error in the imported share, of {points:g} points either way."
    least, most = (constant(f"{end}_{name}") for end in ("least", "most"))
    return f"They leave out the factors' own error: the truth may be {least:.2g} to {most:.2g} times as much."


def _with_solar(data: xr.Dataset) -> xr.Dataset:
    names = {"solar": "fuel_share", "chance_solar_largest": "chance_largest"}
    return data.assign(
        {
            f"{at}{new}": data[at + old].sel(fuel_group="solar", drop=True)
            for new, old in names.items()
            for at in ("", "world_")
        }
    )


def _with_fuels(data: xr.Dataset, fans: dict[str, Chart]) -> dict[str, Chart]:
    shares = 100 * with_whole(data, "fuel_share")
    for fuel in (fuel for fuel in _FUELS_DRAWN if fuel in data.fuel.values):
        fans[fuel] = fan(
            f"Share of {fuel}", "% of generation", shares.sel(fuel_group=fuel, drop=True), FUEL_COLOURS[fuel]
        )
    for name, (title, unit) in _ACCOUNTS.items():
        if name in data:
            fans[name] = fan(title, unit, with_whole(data, name), SCENARIO_COLOURS[2])
    for name, (title, unit) in _IMPACTS.items():
        if name in data:
            values = with_whole(data, name)
            values = values.sel(pollutant="SO2", drop=True) if name == "air_pollution" else values
            drawn = fan(title, unit, values, SCENARIO_COLOURS[2])
            fans[name] = replace(drawn, caption=f"{drawn.caption} {_error_of_factors(name)}")
    colours = {fuel.capitalize(): colour for fuel, colour in FUEL_COLOURS.items()}
    chance = 100 * with_whole(data, "chance_largest").sel(fuel_group=list(FUEL_COLOURS))
    chance = chance.where(chance.max(["scenario", "year"]) > 0).rename(fuel_group="series")
    chance = chance.assign_coords(series=list(colours)).transpose(*ORDER)
    caption = "The share of futures in which each fuel generates more than any other."
    return {"largest": Chart("The largest source", caption, "chance, %", chance, colours), **fans}


ENSEMBLE = EnsembleReport(
    {"electricity_price": ("Cost of power", "USD/MWh", 1.0), "investment": ("Investment", "billion USD", 1.0)},
    "electricity_price",
    Focus("solar", "from solar", "Solar", "chance_solar_largest", "Chance solar\nis largest"),
    {"chance_solar_largest": "Solar is the largest source", **HALVED, "chance_net_zero": "Emissions are zero or less"},
    *(percentiles, _with_solar, _with_fuels),
    trust=trust_of,
)
