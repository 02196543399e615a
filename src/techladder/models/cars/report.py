"""The words, figures and files of a run of vehicles."""

import xarray as xr

from techladder.impacts.countries import constant
from techladder.models.cars.iamc import iamc_bytes, percentiles, series
from techladder.models.cars.output import RESULTS
from techladder.models.cars.schema import VEHICLES
from techladder.models.turnover import coupled_views
from techladder.models.turnover.hindcast_views import HindcastViews
from techladder.models.turnover.views import Views
from techladder.present.ensemble_report import HALVED, EnsembleReport, Focus
from techladder.present.listings import Part
from techladder.present.palette import FUEL_COLOURS
from techladder.present.summary import Figure
from techladder.study.model import Study

_DEATHS = (
    f"From fine particles, under today's controls. Read them as {constant('least_deaths'):g} to "
    f"{constant('most_deaths'):g} times these. The factors are means over all road traffic, and are unchecked."
)
VIEWS = Views(
    sector=VEHICLES,
    results=RESULTS,
    colours={
        "combustion": FUEL_COLOURS["oil"],
        "hybrid": "#e9a77c",
        "gas": FUEL_COLOURS["gas"],
        "plug-in": FUEL_COLOURS["wind"],
        "battery": FUEL_COLOURS["hydro"],
    },
    figures={
        "electric_share": Figure("Electric sales", "%"),
        "electric_fleet_share": Figure("Electric fleet", "%"),
        "oil_use": Figure("Oil", "EJ"),
        "electricity_use": Figure("Electricity", "TWh"),
        "emissions": Figure("Exhaust", "Mt CO2"),
        "grid_emissions": Figure("Charging", "Mt CO2"),
        "cumulative_emissions": Figure("Emitted so far", "Gt CO2"),
        "battery_demand": Figure("Batteries", "GWh"),
        "public_revenue": Figure("Taxes less subsidies", "billion USD"),
    },
    lines={
        "emissions": ("Emissions", "From the exhaust.", "Mt CO2"),
        "oil_use": ("Oil", "Without biofuel. 1 EJ a year is about 0.5 million barrels a day.", "EJ"),
        "gas_use": ("Gas", "Compressed or liquefied.", "EJ"),
        "electricity_use": ("Electricity", "At the socket.", "TWh"),
        "grid_emissions": ("Emissions of charging", "At the grid's mean intensity.", "Mt CO2"),
        "battery_demand": ("Battery demand", "In each year's new vehicles.", "GWh"),
        "deaths": ("Early deaths from exhausts", _DEATHS, "deaths"),
        "air_pollution": ("Nitrogen oxides from exhausts", "Under today's controls.", "kt NOx"),
        "fuel_imports": ("Fuel imports", "The imported part of oil and gas, before tax.", "billion USD"),
    },
    cost=("Cost of batteries", "Of a pack, the same in all regions.", "USD/kWh"),
    parts=[
        Part("Sales and fleet", ["sales", "fleet", "electric_share", "emissions"]),
        Part("Energy and public money", ["oil_use", "gas_use", "electricity_use", "grid_emissions", "public_revenue"]),
        Part("Health and fuel imports", ["deaths", "air_pollution", "fuel_imports"]),
        Part("Costs", ["ownership_cost", "battery_demand", "battery_cost"]),
    ],
    method=(
        "Buyers compare the total costs of ownership of the vehicles that they meet, so a kind gains sales faster the "
        "more is sold of it, until its last buyers prove hard to win. Mandates and limits then act on the shares of "
        "sales. The fleet follows by cohorts, and batteries get cheaper as more are made. The method is after "
        "FTT:Transport (Mercure et al. 2018)."
    ),
)
HEADINGS = {name: f"{figure.label}\n{figure.unit}" for name, figure in list(VIEWS.figures.items())[:6]}
ENSEMBLE = EnsembleReport(
    {
        "electric_share": ("Electric vehicles in sales", "%", 100.0),
        "electric_fleet_share": ("Electric vehicles in the fleet", "%", 100.0),
        "oil_use": ("Oil", "EJ", 1.0),
        "electricity_use": ("Electricity", "TWh", 1.0),
        "battery_cost": ("Cost of batteries", "USD/kWh", 1.0),
        "deaths": ("Early deaths from exhausts", "deaths", 1.0),
        "fuel_imports": ("Fuel imports", "billion USD", 1.0),
    },
    "battery_cost",
    Focus("electric_share", "of new vehicles plug in", "Electric sales", "chance_halved", "Chance CO2\nhas halved"),
    {"chance_mostly_electric": "Most new vehicles plug in"} | HALVED,
    percentiles,
)
COUPLED, COUPLED_ENSEMBLE = coupled_views.CoupledViews(VIEWS, series), coupled_views.ENSEMBLE
SALES_HINDCAST = HindcastViews(iamc_bytes)
charts, summary = VIEWS.charts, VIEWS.summary


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    subject = "Vehicles" if "segment" in data.coords else "Cars"
    return {"report.html": VIEWS.page(data, study, subject), "iamc.csv": iamc_bytes(data)}
