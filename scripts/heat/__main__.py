"""Writes the derived tables of the study `heat`, and each country's prices."""

import argparse
from pathlib import Path

import pandas as pd

from scripts.cars.__main__ import write_study
from scripts.cars.reference import FROM_2018_EUROS, world_regions
from scripts.heat.scorecard import read
from techladder.analysis.heat_hindcasting import with_a_trend
from techladder.files.spreadsheet import csv_bytes
from techladder.models.heat.countries.study import FOLDER, study_tables
from techladder.study.countries import country_code, country_name

YEAR = 2023


def prices(data):
    reporting = read(data).index.unique("country")
    tariffs = pd.read_csv(data / "cars/eurostat_household_electricity_price_2018.csv", skiprows=12, index_col=0)
    tariffs = 1000 * FROM_2018_EUROS * tariffs.iloc[:, [0, 2]].apply(pd.to_numeric, errors="coerce").dropna()
    tariffs = tariffs.groupby(lambda name: country_code(str(name).partition(" (")[0])).first()  # of three half-years
    rows, source = [], "assumed: from Eurostat's household price of 2018"
    for code, (untaxed, taxed) in tariffs.iterrows():
        rows.append(["drivers", code, "", "electricity_price", untaxed, "USD/MWh", source])
        for heater in ("Resistance heater", "Heat pump"):
            rows.append(["parameters", code, heater, "fuel_duty", taxed - untaxed, "USD/MWh", source])
    grid = pd.read_csv(data / "power/ember_country_overview_yearly.csv").query(f"year == {YEAR}")
    for code, grams in grid.set_index("country_code").emissions_intensity_gco2_per_kwh.dropna().items():
        rows.append(["drivers", code, "", "grid_intensity", grams, "g CO2/kWh", f"Ember, {YEAR}"])
    kept = [[*row[:4], float(f"{row[4]:.3g}"), *row[5:]] for row in rows if row[1] in reporting]
    return [["table", "country", "technology", "name", "value", "unit", "source"], *kept]


def tables(data):
    """Rows by file name."""
    names = {code: country_name(code) for code in with_a_trend(read(data), YEAR, YEAR)}
    found, regions = study_tables(read(data), names, YEAR), world_regions()
    union = " ".join(regions.countries[regions.group.str.endswith("eu")]).split()
    found["regions"] = [["region", "group", "countries"], *([n, "eu" * (c in union), c] for c, n in names.items())]
    return {f"{name}.csv": rows for name, rows in found.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files; docs/studies.md lists them")
    data = parser.parse_args().data
    (FOLDER / "countries/prices.csv").write_bytes(csv_bytes(prices(data)))
    write_study(FOLDER, tables(data))


if __name__ == "__main__":
    main()
