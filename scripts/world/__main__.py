"""Writes the derived tables of the `world` study."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import techladder
from scripts.world import costs, countries, curves, fleet, policies, uncertainty
from scripts.world.sources import HERE, STUDY, YEAR, Sources
from techladder.files.spreadsheet import csv_bytes
from techladder.models.power.countries.fleet_tables import fleet_tables, region_plant
from techladder.models.power.countries.following import last_reported, next_generation
from techladder.models.power.countries.prices import fuel_price_rows
from techladder.models.power.countries.study import history_rows
from techladder.models.power.countries.trade import net_imports, trade_tables
from techladder.models.power.parameters import CONSTANTS

OWID = "Our World in Data, from Ember and the Energy Institute"
DEMAND_YEARS = list(range(YEAR, 2101))  # every year, since a kink in demand is a step in investment
ELECTRIFYING = {2026: 0.0, 2031: 1.15, 2045: 1.15, 2056: 0.0}  # the part of its extra growth that `net-zero` has


def derive(data):
    """The content of each file, by its name."""
    sources = Sources(data)
    plants = fleet.derive_plants(sources)
    text = policies.study_text((STUDY / "study.yaml").read_text(encoding="utf-8"), sources, plants)
    return {name: csv_bytes(rows) for name, rows in _tables(sources, plants).items()} | {"study.yaml": text.encode()}


def _tables(sources, plants):
    generation, factors = fleet.generation_of(plants).round(6), fleet.capacity_factors(sources)
    pumped = {region: region_plant(members, ["pumped_storage"], YEAR) for region, members in sources.members.items()}
    parameters = _parameters(sources, factors)
    imported = pd.DataFrame(net_imports(sources.table, sources.countries), sources.table.years, list(sources.countries))
    used = generation.sum(axis=1) + imported.loc[YEAR]
    demand = _demand(sources, used, imported, 0.0)
    later_demand = {row[0]: row[demand[0].index("2050")] for row in demand[1:]}
    uncertain, correlations = uncertainty.world_tables(sources, parameters)
    return {
        "uncertainty.csv": uncertain,
        "correlations.csv": correlations,
        "../countries/uncertainty.csv": uncertainty.country_table(),
        "../countries/uncertainty_shares.csv": uncertainty.country_table("_shares"),
        "regions.csv": [
            ["region", "group", "countries", "observed_until"],
            *(
                [name, sources.assumed.group[name], " ".join(codes), last_reported(sources.later, codes)]
                for name, codes in sources.countries.items()
            ),
        ],
        "history.csv": history_rows(sources.table, sources.countries, OWID, sources.problems, sources.later)[1],
        "generation.csv": _generation(generation),
        **{f"{name}.csv": rows for name, rows in fleet_tables(plants, pumped, YEAR).items()},
        "demand.csv": demand,
        "demand-net-zero.csv": _demand(sources, used, imported, 1.0),
        **{f"{name}.csv": rows for name, rows in trade_tables(sources.countries, imported.loc[YEAR], YEAR).items()},
        "parameters.csv": parameters,
        "../countries/parameters.csv": countries.parameters(parameters),
        "../countries/parameters_apart.csv": countries.parameters_apart(sources, parameters),
        "../countries/parameters_by_year.csv": countries.parameters_by_year(sources),
        "../countries/fuel_prices_by_year.csv": countries.fuel_prices_by_year(sources),
        "fuel_prices.csv": _fuel_prices(sources),
        "supply_curves.csv": [
            curves.HEADER,
            *curves.fuel_curves(sources),
            *curves.bio_curves(sources, generation),
            *curves.nuclear_curves(generation, later_demand),
            *curves.wind_curves(sources, generation),
            *curves.solar_curves(sources, later_demand, factors),
            *curves.hydro_curves(sources, generation, plants),
            *curves.small_curves(generation),
        ],
    }


def _generation(table):
    source = f"{OWID}; the split within a fuel assumed"
    rows = [[*key, "TWh/yr", float(f"{value:.7g}"), source] for key, value in table.stack().items() if value > 0]
    return [["region", "technology", "unit", str(YEAR), "source"], *rows]


def _fuel_prices(sources):
    rows = fuel_price_rows(sources.members, YEAR, YEAR, DEMAND_YEARS[-1])
    return [*rows, ["biogas", "", "USD/GJ", *[costs.BIO_PRICES["biogas"]] * len(rows[0][3:-1]), "assumed"]]


def _demand(sources, start, imported, electrified):
    years, rows = np.arange(YEAR + 1, DEMAND_YEARS[-1] + 1), []
    following = next_generation(sources.later, sources.countries).sum(axis=0) + imported.loc[YEAR]
    for region, assumed in sources.assumed.iterrows():
        # Growth starts at the last ten years' mean. Each period's rate holds at its middle, so there are no kinks.
        recent = (
            start[region] / (sources.history.loc[YEAR - 10, region].sum() + imported.loc[YEAR - 10, region])
        ) ** 0.1 - 1
        later_rates = assumed[["growth_2035", "growth_2050", "growth_2100"]]
        rates = np.interp(years, [YEAR, 2030, 2043, 2070], [recent, *later_rates])
        rates += electrified * assumed.extra_growth * np.interp(years, *zip(*ELECTRIFYING.items(), strict=True))
        if np.isfinite(following[region]):
            rates[0] = following[region] / start[region] - 1
        path = dict(zip(years, start[region] * np.cumprod(1 + rates), strict=True))
        later = [round(path[year], 1) for year in DEMAND_YEARS[1:]]
        rows.append(
            [region, "TWh/yr", round(start[region], 3), *later, f"{OWID}, and net imports; later growth assumed"]
        )
    return [["region", "unit", *map(str, DEMAND_YEARS), "source"], *rows]


def _parameters(sources, factors):
    assumed = pd.read_csv(HERE / "assumed_parameters.csv", keep_default_na=False, dtype={"unit": str})
    values = assumed.set_index(["technology", "parameter"]).value
    rows = [
        *assumed.to_numpy().tolist(),
        *(costs.row("", name, float(row["value"]), row["unit"], row["source"]) for name, row in CONSTANTS.items()),
        *costs.emissions_and_capture(sources, values),
        *costs.plant_costs(sources, values),
        *costs.renewables(sources),
        *costs.regional_traits(sources, factors),
    ]
    order = ["", *sources.technologies]
    rows.sort(key=lambda row: (row[1] != "", order.index(row[0])))
    return [list(assumed.columns), *rows]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files; docs/studies.md lists them")
    for name, content in derive(parser.parse_args().data).items():
        (STUDY / name).write_bytes(content)
    for rule in ("shares", "orders"):  # each keeps the other's rows
        study = techladder.load(STUDY, overrides={"diffusion.investment": rule})
        (STUDY / "calibration.csv").write_bytes(techladder.calibrate(study).csv())


if __name__ == "__main__":
    main()
