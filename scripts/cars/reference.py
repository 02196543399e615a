"""The table of values by country and year that every study of vehicles is made from.

A hindcast must not see later prices, so each dated row rests on data up to its year.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from techladder.models.cars.countries.study import FIRST_YEAR
from techladder.study.countries import country_code
from techladder.study.model import BUILT_IN

COMBUSTION, HYBRID, PLUG_IN, BATTERY = ("Combustion", "Hybrid", "Plug-in hybrid", "Battery electric")
HERE = Path(__file__).parent
YEAR = 2024
YEARS = range(FIRST_YEAR, YEAR + 1)
FROM_2025_DOLLARS = 0.975  # assumed
FROM_2018_EUROS = 1.35  # assumed
PACK_OVER_CELL = 1.45  # assumed
PLUG_IN_BATTERY = 0.3  # assumed: a plug-in hybrid's battery over a battery car's
US_DUTY = 0.13  # assumed, in USD/l
PRICES = "IEA, Global EV Outlook 2026"
NORMAL_QUARTILES = 1.349  # standard deviations between them
HEADER = ["country", "technology", "parameter", "year", "value", "unit", "source"]


def world_regions():
    return pd.read_csv(BUILT_IN / "world/regions.csv", index_col="region")


def derive(data, outlook):
    assumed = pd.read_csv(HERE / "assumed.csv", keep_default_na=False, dtype=str)
    regions = {code: name for name, codes in world_regions().countries.items() for code in codes.split()}
    codes = sorted({*outlook.codes.values(), "ARE", "SAU", "EGY", "ARG", "PAK", "KHM", "LAO", "UKR"} & regions.keys())
    dated = [
        *_prices(data),
        *_batteries(data, outlook),
        *_gas_trucks(data),
        *(row for row in _running_costs(data) if row[0] in codes),
        *_by_region(data, {code: regions[code] for code in codes}),
    ]
    rows = [["", *row] for row in assumed.to_numpy().tolist()]
    return [HEADER, *rows, *([*row[:3], str(row[3]), float(f"{row[4]:.3g}"), *row[5:]] for row in dated)]


def _prices(data):
    """Electric cars are compared with combustion cars within each size, over the last three years."""
    table = pd.read_csv(data / "cars/iea_gevo_2026_prices_to_2024_extract.csv").dropna(subset="region_country")
    table["country"] = table.region_country.map(country_code)
    wide = table.pivot_table("value", ["parameter", "year", "country", "mode"], "powertrain")
    mean = wide.loc["price_mean_2025USD"]
    spread = (np.log(wide.loc["price_p75_2025USD"] / wide.loc["price_p25_2025USD"]) / NORMAL_QUARTILES).xs(
        "All cars", level="mode"
    )
    for year in YEARS:
        recent = mean.loc[year - 2 : year]
        base = recent.xs("All cars", level="mode").ICEV.groupby("country").last().dropna() * FROM_2025_DOLLARS
        yield from _with_median(base, "", "combustion_price", year, "USD/car", PRICES)
        for car, own in ((PLUG_IN, "PHEV"), (BATTERY, "BEV")):
            ratios = np.exp(np.log(recent[own] / recent.ICEV).groupby("country").median().dropna())
            # A few luxury models are the whole market in some countries.
            ratios = ratios.clip(upper=2.0)
            yield from _with_median(ratios, car, "price_ratio", year, "1", f"{PRICES}: like for like")
        # Where few models are sold, their prices say little of the spread among buyers.
        width = spread.loc[year - 2 : year].ICEV.median()
        for car in (COMBUSTION, HYBRID, PLUG_IN, BATTERY):
            yield "", car, "cost_spread", year, width, "1", f"{PRICES}: the quartiles of combustion cars' prices"


def _with_median(values, technology, parameter, year, unit, source):
    yield "", technology, parameter, year, values.median(), unit, f"assumed: the median country in {source}"
    yield from ((country, technology, parameter, year, value, unit, source) for country, value in values.items())


def _batteries(data, outlook):
    table = pd.read_excel(data / "cars/iea_gevo_2025.xlsx", engine="calamine")
    table = table.query("region_country == 'World' and category == 'Historical' and parameter == 'Battery demand'")
    made, cars = table.groupby("year").value.sum(), table[table["mode"] == "Cars"].set_index("year").value
    cells = pd.read_csv(data / "learning/owid_liion_cell_price.csv").set_index("Year").iloc[:, -1]
    sold, iea = outlook.rows.loc["World"], "IEA, Global EV Outlook 2025"
    for year in YEARS:
        seen = range(max(year - 9, 2010), year + 1)
        rate = 1 - 2 ** np.polyfit(np.log(made.cumsum()[seen]), np.log(cells[seen]), 1)[0]
        size = cars[year] / (sold.battery_sales[year] + PLUG_IN_BATTERY * sold["plug-in_sales"][year])
        cost = "cell prices in Our World in Data; the pack assumed"
        yield "", "", "battery_cost", year, cells[year] * PACK_OVER_CELL, "USD/kWh", cost
        yield "", "", "battery_learning_rate", year, max(rate, 0.1), "1", "fitted: ten years' cell prices; at least 10%"
        yield "", "", "battery_experience", year, made.loc[: year - 1].sum(), "GWh", f"{iea}: all vehicles"
        yield "", "", "car_batteries", year, cars[year], "GWh/yr", iea
        yield "", "", "other_batteries", year, made[year] - cars[year], "GWh/yr", iea
        yield "", BATTERY, "battery_size", year, size, "kWh", f"{iea}; the split assumed"
        yield "", PLUG_IN, "battery_size", year, size * PLUG_IN_BATTERY, "kWh", f"{iea}; the split assumed"


def _gas_trucks(data):
    months = pd.read_csv(data / "freight/china_heavy_truck_sales_monthly_to_2025.csv")
    for year, sold in months.groupby(months.YYYYMM // 100).LNG.sum().items():
        yield (
            "CHN",
            "",
            "gas_sales",
            year,
            sold / 1e6,
            "million vehicles/yr",
            "Andrew: the trade press's months, summed",
        )


def _running_costs(data):
    pump = pd.read_csv(data / "cars/worldbank_pump_price_gasoline.csv").dropna(subset="CountryCode")
    for year in (2012, 2014):
        prices = pump[pump.Year == year].set_index("CountryCode").Price
        source = f"assumed: from the World Bank's pump price of {year}, against that of the United States"
        for code, duty in (prices - prices["USA"] + US_DUTY).clip(-0.4, 1.3).items():
            yield code, "", "fuel_duty", year, duty, "USD/l", source
    use = pd.read_csv(data / "cars/gfei_fuel_use_2017.csv", comment="#", skipinitialspace=True)
    for name, litres in use[use.FuelTypeReduced == "Petrol"].set_index("Country").value.items():
        yield country_code(name), "", "rated_fuel_use", 2017, litres, "l/100km", "Global Fuel Economy Initiative, 2017"
    tariffs = pd.read_csv(data / "cars/eurostat_household_electricity_price_2018.csv", skiprows=12, index_col=0)
    for name, price in pd.to_numeric(tariffs.iloc[:, 2], errors="coerce").dropna().items():
        source = "assumed: from Eurostat's household price of 2018"
        yield (
            country_code(str(name).partition(" (")[0]),
            "",
            "electricity_price",
            2018,
            1000 * price * FROM_2018_EUROS,
            "USD/MWh",
            source,
        )
    grid = pd.read_csv(data / "power/ember_country_overview_yearly.csv")
    for row in grid[grid.year.isin([2012, 2018, 2023])].dropna(subset="emissions_intensity_gco2_per_kwh").itertuples():
        grams = row.emissions_intensity_gco2_per_kwh
        yield row.country_code, "", "grid_intensity", row.year, grams, "g CO2/kWh", f"Ember, {row.year}"


def _by_region(data, regions):
    assumed = pd.read_csv(HERE / "regional_assumptions.csv", comment="#", index_col="region")
    gcam = pd.read_csv(data / "cars/gcam_ucd_transport.csv", comment="#")
    gcam = gcam.query("mode == 'LDV_4W' and variable == 'annual travel per vehicle'").groupby("UCD_region")["2010"]
    for code, region in regions.items():
        own, source = assumed.loc[region], "assumed: from GCAM's UC Davis transport table"
        yield code, "", "distance", "", gcam.median()[own.gcam], "km/yr", source
        if own.distance > 0:
            yield code, "", "distance", YEAR, own.distance, "km/yr", "assumed: nearer to the IEA's electricity use"
        for name, unit in (("sales_growth", "1/yr"), ("hybrid_share", "1"), ("electricity_price", "USD/MWh")):
            yield code, "", name, YEAR, own[name], unit, "assumed"
        yield code, "", "price_level", "", own.price_level, "1", "assumed"
        yield code, "", "biofuel_share", "", own.biofuel_share, "1", "assumed"
        yield code, BATTERY, "battery_size", YEAR, own.battery_electric, "kWh", "assumed"
        yield code, PLUG_IN, "battery_size", YEAR, own.plug_in, "kWh", "assumed"
