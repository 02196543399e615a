"""The variables of a power-sector result, the same for every engine that gives one."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.impacts.parameters import POLLUTANTS
from techladder.models.power.catalogue import FUELS
from techladder.models.power.days.layout import BAND_HOURS, BANDS, DAYS, SLICE_WEIGHTS, SLICES, STEP_HOURS, STEPS
from techladder.models.power.impacts import impacts_of
from techladder.models.power.loads import FLOWS, load_results
from techladder.models.power.start import intakes
from techladder.models.power.system import PowerSystem
from techladder.models.variables import Variable, labelled

_PLANT, _STORE, _REGION = ("year", "technology", "region"), ("year", "storage", "region"), ("year", "region")
_BAND = ("year", "band", "region")
_SLICE, _LINK = ("year", "slice", "region"), ("year", "link")
_PROFILED = ("profile_region",)
_MONEY = "billion USD/yr"
VARIABLES = {
    "generation": Variable(_PLANT, "TWh/yr", "Delivered generation; with `net_imports` it sums to demand"),
    "demand": Variable(_REGION, "TWh/yr", "Demand, with network losses, after any response to price"),
    "net_imports": Variable(_REGION, "TWh/yr", "Imports less exports"),
    "curtailment": Variable(_PLANT, "TWh/yr", "Curtailment, excluding storage losses"),
    "capacity": Variable(_PLANT, "GW", "Installed capacity"),
    "capacity_additions": Variable(_PLANT, "GW/yr", "Gross additions, replacements included"),
    "retirements": Variable(_PLANT, "GW/yr", "All closures; none in the start year"),
    "share": Variable(_PLANT, "1", "Share of the region's capacity"),
    "emissions": Variable(_PLANT, "Mt CO2/yr", "Emissions; removals are negative"),
    "captured_co2": Variable(_PLANT, "Mt CO2/yr", "CO2 that is captured and has to be stored"),
    "cumulative_emissions": Variable(_PLANT, "Mt CO2", "Emissions since the start year, by the trapezoid rule"),
    "capital_cost": Variable(_PLANT, "USD/kW", "Overnight cost of new plant, before subsidy"),
    "lcoe": Variable(_PLANT, "USD/MWh", "LCOE of new plant, with policies and `integration_cost`"),
    "lcoe_spread": Variable(_PLANT, "USD/MWh", "Standard deviation of the cost that investors compare"),
    "integration_cost": Variable(
        _PLANT, "USD/MWh", "LCOE added by curtailment, and by storage unless investors order it"
    ),
    "fuel_cost": Variable(_PLANT, "USD/MWh", "Fuel per MWh generated, before tax"),
    "fuel_price": Variable(_PLANT, "USD/MWh", "Price of a MWh of the resource that it burns, before tax"),
    "cost_of_capital": Variable(("technology", "region"), "1", "The real discount rate, with any premium"),
    "fuel_use": Variable(_PLANT, "TWh/yr", "Fuel drawn from a resource"),
    "electricity_price": Variable(_REGION, "USD/MWh", "Mean cost of generation with policies; no networks or margins"),
    "tariff": Variable(_REGION, "USD/MWh", "What consumers pay, with levies, before networks and taxes"),
    "wholesale_price": Variable(_REGION, "USD/MWh", "The market's price, as a mean over time"),
    "capture_price": Variable(_PLANT, "USD/MWh", "The wholesale price weighted by output before curtailment"),
    "zero_price_hours": Variable(_REGION, "h/yr", "Hours in which the wholesale price is below 5 USD/MWh"),
    "calibrated_support": Variable(
        _PLANT, "USD/MWh", "What is left of the `support`, or barrier, that no policy lists"
    ),
    "slice_price": Variable(
        _SLICE, "USD/MWh", "Price in each step of the representative days; `slice_share` weights it"
    ),
    "slice_power": Variable(
        ("year", "slice", "flow", "region"), "GW", "Flows in each slice, which sum to the flow `demand`"
    ),
    "link_flow": Variable(_LINK, "TWh/yr", "Net flow on a link, in the direction of its name"),
    "link_gross_flow": Variable(_LINK, "TWh/yr", "Flow on a link, both ways together"),
    "link_capacity": Variable(_LINK, "GW", "A link's capacity in its larger direction"),
    "carbon_price": Variable(_REGION, "USD/t CO2", "The highest carbon price that any technology faces"),
    "target_premium": Variable(_PLANT, "USD/MWh", "The premium that a target takes"),
    "auctioned": Variable(_PLANT, "GW/yr", "What an `auction` awards in the year"),
    "strike_price": Variable(_PLANT, "USD/MWh", "The price that an `auction` finds; 0 without one"),
    "support_cost": Variable(_PLANT, _MONEY, "All that policies pay to a technology, whoever pays it"),
    "limit_missed": Variable(_REGION, "1", "Largest relative miss of a cap, budget or generation target; 0 within 1%"),
    "investment": Variable(_PLANT, "billion USD/yr", "Spending on new and replacement plant, before subsidy"),
    "experience": Variable(("year", "technology"), "GW", "World experience, spillover included"),
    "storage_capacity": Variable(_STORE, "GW", "Batteries and seasonal storage"),
    "storage_output": Variable(_STORE, "TWh/yr", "Discharge; it is counted in wind and solar generation"),
    "storage_capital_cost": Variable(_STORE, "USD/kW", "Overnight cost of new storage"),
    "storage_investment": Variable(_STORE, "billion USD/yr", "Spending on new and replacement storage"),
    "storage_losses": Variable(_REGION, "TWh/yr", "Energy lost in storage"),
    "storage_additions": Variable(_STORE, "GW/yr", "Storage built in the year"),
    "storage_energy": Variable(_STORE, "GWh", "Four hours of batteries, or a year's seasonal output"),
    "pumped_storage": Variable(_REGION, "GW", "Pumped storage, as given"),
    "early_retirements": Variable(_PLANT, "GW/yr", "Capacity closed before the end of its life"),
    "marginal_value": Variable(_PLANT, "USD/MWh", "Expected market value of further output, in fuel and firm capacity"),
    "energy_earnings": Variable(_PLANT, "USD/kW/yr", "Flexible plant's earnings above its marginal cost"),
    "capacity_price": Variable(_REGION, "USD/kW/yr", "The value of firm capacity that investors expect"),
    "firm_need": Variable(_REGION, "GW", "Dispatchable capacity needed in the hardest hour"),
    "firm_capacity": Variable(_REGION, "GW", "What is available for `firm_need`, with `firm_imports`"),
    "firm_imports": Variable(_REGION, "GW", "Firm imports over links, and those that the start year implies"),
    "band_load": Variable(_BAND, "GW", "Load on flexible plant; `band_hours` has each band's duration"),
    "band_price": Variable(_BAND, "USD/MWh", "The price-duration curve, in the same bands"),
    "residual_load": Variable(_BAND, "GW", "Residual load, in results without `band_load`"),
    "own_hours": Variable(("region",), "1", "1 for the region's own hourly data, 0 for borrowed"),
    "hourly_year": Variable(_PROFILED, "yr", "The year simulated hourly; 0 without a profile"),
    "unserved_energy": Variable(_PROFILED, "GWh/yr", "Demand that the fleet cannot meet in that year"),
    "unserved_hours": Variable(_PROFILED, "h/yr", "Hours with unserved energy"),
    "unserved_peak": Variable(_PROFILED, "GW", "The largest hourly shortfall"),
    "week_start": Variable(_PROFILED, "h", "First hour of the hardest week, counting from 1"),
    "week_date": Variable(_PROFILED, "1", "The hardest week's date as YYYYMMDD; 0 if unknown"),
    "week_power": Variable(
        ("hour", "flow", *_PROFILED), "GW", "The hardest week's flows, which sum to the flow `demand`"
    ),
    "fuel_bill": Variable(_REGION, _MONEY, "Fuel, before tax"),
    "import_bill": Variable(_REGION, _MONEY, "What imported power costs, less what exports earn"),
    "link_cost": Variable(_REGION, _MONEY, "The region's half of the spending on new links"),
    "resource_cost": Variable(
        _REGION, _MONEY, "Plant, storage, O&M, fuel, `link_cost` and `import_bill`; no taxes or subsidies"
    ),
    "carbon_revenue": Variable(_REGION, _MONEY, "Carbon revenue, less payments for removals"),
    "fuel_tax_revenue": Variable(_REGION, _MONEY, "What taxes on fuel raise"),
    "subsidy_cost": Variable(_REGION, _MONEY, "Support that the state pays; capital subsidies as plant is built"),
    "levy_cost": Variable(_REGION, _MONEY, "Support that consumers pay"),
    "compensation": Variable(_REGION, _MONEY, "The part of subsidies and levies that is for closed plant"),
    "consumer_cost": Variable(_REGION, _MONEY, "`tariff` times demand"),
    "owner_earnings": Variable(_REGION, _MONEY, "Sales and subsidies, less taxes and `resource_cost`"),
    "stranded_value": Variable(_REGION, _MONEY, "Book value of plant that closes early"),
    "plant_value": Variable(_REGION, "billion USD", "Book value of all other plant and storage"),
    "jobs": Variable(_PLANT, "jobs", "Gross, direct jobs in building and running plant, and in fuel supply at home"),
    "construction_jobs": Variable(_PLANT, "jobs", "The part of `jobs` that is in building"),
    "fuel_jobs": Variable(_PLANT, "jobs", "The part of `jobs` that is in fuel supply"),
    "manufacturing_jobs": Variable(_PLANT, "jobs", "Jobs in making new plant, at home or abroad; not in `jobs`"),
    "air_pollution": Variable(("year", "pollutant", "technology", "region"), "kt/yr", "SO2, NOx, BC and OC"),
    "deaths": Variable(
        _PLANT, "deaths/yr", "Early deaths, at home and abroad, from the fine particles that these form"
    ),
    "fuel_imports": Variable(_PLANT, _MONEY, "The imported part of the fuel bill"),
    "own_factors": Variable(("region",), "1", "1 if the shipped factors are its countries', 0 for the world's means"),
    "observed_generation": Variable(
        ("observed_year", "fuel_group", "region"), "TWh/yr", "The study's history; NaN where it has no value"
    ),
}
_ORDER = (
    "year",
    "observed_year",
    "region",
    "technology",
    "pollutant",
    "storage",
    "band",
    "link",
    "fuel_group",
    *_PROFILED,
    "flow",
    "slice",
    "hour",
)


def power_dataset(system: PowerSystem, given: dict[str, Floats], years: Sequence[int]) -> xr.Dataset:
    """Label an engine's arrays, and add those that follow from them by Mercure (2012), equations 9 and 10."""
    catalogue, count = system.catalogue, len(system.catalogue.generators)
    emissions = given["generation"] * system.values["emission_factor"][:count]
    closed = given["capacity_additions"][1:] - np.diff(given["capacity"], axis=0) / np.diff(years)[:, None, None]
    arrays = given | load_results(system, given, years)
    arrays |= {
        "retirements": np.pad(closed.clip(0), ((1, 0), (0, 0), (0, 0))),
        "share": given["capacity"] / given["capacity"].sum(axis=1, keepdims=True),
        "emissions": emissions,
        "fuel_price": (given["fuel_cost"] - system.values["fuel_cost"][:count]) / intakes(system)[:count],
        "cost_of_capital": system.values["discount_rate"][:count],
        "captured_co2": given["generation"] * system.values["captured"][:count],
        "cumulative_emissions": running_total(emissions, years),
    }
    arrays |= impacts_of(system, given, years) | {"own_factors": np.array([float(any(c)) for c in system.countries])}
    if "consumer_cost" in arrays:
        arrays["tariff"] = 1000 * arrays["consumer_cost"] / arrays["demand"]
    arrays.setdefault("carbon_price", system.policies["carbon_price"][np.array(years) - years[0]].max(axis=1))
    coordinates: dict[str, object] = {
        "year": list(years),
        "region": _texts(catalogue.regions.names),
        "technology": _texts([technology.name for technology in catalogue.generators]),
        "pollutant": _texts(list(POLLUTANTS)),
        "fuel": ("technology", _texts([technology.fuel for technology in catalogue.generators])),
        "iamc": ("technology", _texts([technology.iamc for technology in catalogue.generators])),
    }
    if "storage_capacity" in arrays:
        coordinates["storage"] = _texts([store.name for store in catalogue.stores])
    coordinates |= {"band": np.arange(1, BANDS + 1), "band_hours": ("band", BAND_HOURS)}
    if "link_flow" in arrays:
        coordinates["link"] = _texts(system.trade.link_names)
    if "slice_price" in arrays:
        coordinates |= {
            "slice": np.arange(1, SLICES + 1),
            "slice_day": ("slice", np.arange(1, DAYS + 1).repeat(STEPS)),
            "slice_hour": ("slice", np.tile(np.arange(STEPS) * int(STEP_HOURS), DAYS)),
            "slice_share": ("slice", SLICE_WEIGHTS),
            "flow": _texts(list(FLOWS)),
        }
    if "week_power" in arrays:
        coordinates["profile_region"] = _texts([catalogue.regions[r] for r in sorted(system.hours.profiles)])
        coordinates |= {"flow": _texts(list(FLOWS)), "hour": np.arange(1, len(arrays["week_power"]) + 1)}
    if system.history is not None:
        arrays["observed_generation"] = system.history.generation
        coordinates |= {"observed_year": system.history.years, "fuel_group": _texts(list(FUELS))}
    return labelled(VARIABLES, arrays, coordinates, _ORDER)


def _texts(names: list[str]) -> np.ndarray:
    return np.array(names, dtype=str)
