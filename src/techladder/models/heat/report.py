"""The words, figures and files of a run of home heating."""

import xarray as xr

from techladder.models.heat.iamc import iamc_bytes, percentiles, series
from techladder.models.heat.output import RESULTS
from techladder.models.heat.schema import HEATERS, PUMP
from techladder.models.turnover import coupled_views
from techladder.models.turnover.hindcast_views import HindcastViews
from techladder.models.turnover.views import Views
from techladder.present.ensemble_report import HALVED, EnsembleReport, Focus
from techladder.present.listings import Part
from techladder.present.palette import FUEL_COLOURS, STORAGE_COLOUR
from techladder.present.summary import Figure
from techladder.study.model import Study

VIEWS = Views(
    sector=HEATERS,
    results=RESULTS,
    colours={
        **{name: FUEL_COLOURS[name] for name in ("gas", "oil", "coal")},
        **{"wood": FUEL_COLOURS["bioenergy"], "district": STORAGE_COLOUR},
        **{"resistance": FUEL_COLOURS["wind"], PUMP: FUEL_COLOURS["hydro"]},
    },
    figures={
        "pump_share": Figure("Pumps in sales", "%"),
        "pump_fleet_share": Figure("Pumps in stock", "%"),
        "gas_use": Figure("Gas", "EJ"),
        "electricity_use": Figure("Electricity", "TWh"),
        "emissions": Figure("Boilers", "Mt CO2"),
        "grid_emissions": Figure("Networks", "Mt CO2"),
        "cumulative_emissions": Figure("Emitted so far", "Gt CO2"),
        "public_revenue": Figure("Taxes less subsidies", "billion USD"),
    },
    lines={
        "emissions": ("Emissions", "From boilers in homes. Wood counts as free of CO2.", "Mt CO2"),
        "gas_use": ("Gas", "1 EJ is about 28 billion cubic metres.", "EJ"),
        "electricity_use": ("Electricity", "At the meter.", "TWh"),
        "grid_emissions": ("Emissions of electricity and district heat", "At their mean intensity.", "Mt CO2"),
        "early_scrapping": ("Early replacement", "Of working heaters, beyond the start year's rate.", "GW"),
    },
    cost=("Price of heat pumps", "Installed, as the mean of the regions.", "USD/kW"),
    parts=[
        Part("Sales and stock", ["sales", "fleet", "pump_share", "emissions"]),
        Part("Energy and public money", ["gas_use", "electricity_use", "grid_emissions", "public_revenue"]),
        Part("Costs", ["ownership_cost", "pump_price", "early_scrapping"]),
    ],
    method=(
        "When a heater wears out, its owner compares the levelised costs of those that are on sale nearby. Some "
        "replace a working one, where the savings soon repay it. Bans and mandates then act on the shares of sales, "
        "and heat pumps get cheaper as more are made. The method is after FTT:Heat."
    ),
    stock="stock",
)
HEADINGS = {name: f"{figure.label}\n{figure.unit}" for name, figure in list(VIEWS.figures.items())[:6]}
ENSEMBLE = EnsembleReport(
    {
        "pump_share": ("Heat pumps in sales", "%", 100.0),
        "pump_fleet_share": ("Heat pumps in the stock", "%", 100.0),
        "gas_use": ("Gas", "EJ", 1.0),
        "electricity_use": ("Electricity", "TWh", 1.0),
        "pump_price": ("Price of heat pumps", "USD/kW", 1.0),
    },
    "pump_price",
    Focus("pump_share", "of new heaters are heat pumps", "Pumps in sales", "chance_halved", "Chance CO2\nhas halved"),
    {"chance_mostly_pump": "Most new heaters are heat pumps"} | HALVED,
    percentiles,
)
COUPLED, COUPLED_ENSEMBLE = coupled_views.CoupledViews(VIEWS, series), coupled_views.ENSEMBLE
SALES_HINDCAST = HindcastViews(iamc_bytes)
charts, summary = VIEWS.charts, VIEWS.summary


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    return {"report.html": VIEWS.page(data, study, "Home heating"), "iamc.csv": iamc_bytes(data)}
