"""Builds a study for any countries from their generation by fuel."""

import json
from collections.abc import Mapping, Sequence
from string import Template
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems, input_error, listing
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.countries import policies
from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR
from techladder.models.power.countries.fleet_tables import Rows, fleet_tables, region_plant
from techladder.models.power.countries.fleets import USES, Country, country_of, file_name
from techladder.models.power.countries.generation import Generation
from techladder.models.power.countries.parameters import KINDS, parameter_rows
from techladder.models.power.countries.prices import fuel_price_rows
from techladder.models.power.countries.template import FOLDER, as_rows, cost_years, template
from techladder.models.power.countries.trade import net_imports, trade_tables
from techladder.study.tables.table import Cell, Table, table_of

Members = Mapping[str, Sequence[Country]]
Regions = Mapping[str, Sequence[str]]
DOLLAR_YEAR = 2024
OBSERVED = "observed"  # as the source of demand
HISTORY_YEARS = 25
_EXAMPLE_PRICES = {3: 20, 26: 150}  # USD a tonne on top of the price in force, by years from the start
_FLEET_TABLES = """
  capacity: capacity.csv             # at the end of the start year
  ages: ages.csv                     # when it was built, and any closing dates
  additions: additions.csv
  projects: projects.csv             # plant under construction, by year of arrival
  pumped_storage: pumped_storage.csv"""
_TRADE_TABLES = {
    "links": "links: links.csv                   # capacity in each direction, with planned lines",
    "net_imports": "net_imports: net_imports.csv       # observed; demand includes them",
    "neighbours": "neighbours: neighbours.csv         # the markets at the other end of its links, and their prices",
}
_UNCERTAINTY = {"orders": "uncertainty.csv", "shares": "uncertainty_shares.csv"}
_GROWTH_WINDOW, _PIPELINE_YEARS = 10, 30  # assumed


class _Potential(NamedTuple):
    """Assumed room for growth: years of recent growth, and at least these parts of output and of demand."""

    fuel: str
    of_output: float
    of_demand: float
    unit: str = "USD/kW"
    costs: tuple[float, ...] = (2000.0, 2800.0, 5000.0)  # only their ratios count, or for a fuel their rise


_POTENTIALS = {
    "rivers": _Potential("hydro", 0.3, 0.0),
    "geothermal fields": _Potential("other", 2.0, 0.0),
    "nuclear sites": _Potential("nuclear", 0.3, 0.2),
    "biomass": _Potential("bioenergy", 0.5, 0.05, "USD/GJ", (4.0, 7.0, 20.0)),
}


def history_rows(table: Generation, regions: Regions, source: str, problems: Problems) -> tuple[Floats, Rows]:
    """The regions' recent generation as (year, fuel, region), and as the study's `history` table."""
    history = table.by_region(regions, problems)[-HISTORY_YEARS:].round(6)
    if missing := [name for name, total in zip(regions, history[-1].sum(axis=0), strict=True) if not total > 0]:
        raise input_error(table.file, f"there is no generation up to {table.years[-1]} for {listing(missing)}.")
    rows: Rows = [["region", "fuel", "unit", *map(str, table.years[-HISTORY_YEARS:]), "source"]]
    for r, region in enumerate(regions):
        for f, fuel in enumerate(FUELS):
            if np.nansum(history[:, f, r]) > 0:
                values: list[Cell] = ["" if np.isnan(value) else value for value in history[:, f, r].tolist()]
                rows.append([region, fuel, "TWh/yr", *values, source])
    return history, rows


def members_of(table: Generation, regions: Regions) -> dict[str, list[Country]]:
    """Each region's countries, as they stood in the last year of `table`."""
    filled = table.filled()
    return {region: [country_of(table, filled, code) for code in codes] for region, codes in regions.items()}


def _tables(
    table: Generation,
    members: Members,
    demand: Mapping[int, Floats],
    why: str,
    known: int,
    trades: bool,
    problems: Problems,
) -> dict[str, Rows]:
    """`why` is the source of later `demand`, and `known` the last year whose prices may be seen."""
    year, source = table.years[-1], file_name(table)
    regions = {region: [country.code for country in countries] for region, countries in members.items()}
    history, observed = history_rows(table, regions, source, problems)
    imported = net_imports(table, regions)[-1] * trades
    paths = np.array([history[-1].sum(axis=0) + imported, *demand.values()]).round(6)
    if known > LAST_YEAR:
        problems.notice(f"Fleets, costs and prices are carried on from {LAST_YEAR}, the latest that techladder holds.")
    _note_unused_capacity(table, members, problems)
    names = {row["fuel"]: row["technology"] for row in template("technologies.csv")}
    generation: Rows = [["region", "technology", "unit", str(year), "source"]]
    for r, f in np.argwhere(history[-1].T > 0):
        generation.append([list(regions)[r], names[FUELS[f]], "TWh/yr", float(history[-1, f, r]), source])
    return {
        "regions": as_rows([{"region": name, "countries": " ".join(codes)} for name, codes in regions.items()]),
        "technologies": as_rows(template("technologies.csv")),
        "resources": as_rows(template("resources.csv")),
        "parameters": parameter_rows(members, year, hindcast=why == OBSERVED),
        "generation": generation,
        "history": observed,
        "fuel_prices": fuel_price_rows(members, year, known, max(demand)),
        "demand": [
            ["region", "unit", *map(str, [year, *demand]), "source"],
            *([name, "TWh/yr", *path.tolist(), why] for name, path in zip(regions, paths.T, strict=True)),
        ],
        "supply_curves": _supply_curves(history, members, paths.max(axis=0) - imported, year),
        **(trade_tables(regions, imported, year) if trades else {}),
        **(_fleets(members, year) if year > FIRST_YEAR else {}),
    }


def _note_unused_capacity(table: Generation, members: Members, problems: Problems) -> None:
    year = table.years[-1]
    if table.capacity_years and (year not in table.capacity_years or year <= FIRST_YEAR):
        problems.notice(f"{table.file}: capacity is not used. It has to be given for the start year, 2001 or later.")
    elif table.capacity_years:
        unfit = [
            f"{fuel} in {country.code}"
            for countries in members.values()
            for country in countries
            for fuel, gw in zip(FUELS, table.capacity[table.codes.index(country.code), -1], strict=True)
            if gw * TWH_PER_GW_YEAR < country.output[fuel] or (gw > 0 and not country.output[fuel])
        ]
        if unfit:
            problems.notice(
                f"{table.file}: the capacity of {listing(unfit, most=8)} is not used, since it made nothing in {year}, "
                "or is too small to have made the generation."
            )


def _fleets(members: Members, year: int) -> dict[str, Rows]:
    plants = {
        (region, name): region_plant(countries, kinds, year)
        for region, countries in members.items()
        for name, kinds in KINDS.items()
    }
    pumped = {region: region_plant(countries, ["pumped_storage"], year) for region, countries in members.items()}
    return fleet_tables(plants, pumped, year)


def _uncertainty(year: int, investment: str, demand_is_known: bool) -> Rows:
    """The template's years count from the start year."""
    rows = [
        row for row in template(_UNCERTAINTY[investment]) if not (demand_is_known and row["input"] == "demand_growth")
    ]
    return as_rows([{**row, "by": row["by"] and str(year + int(row["by"]))} for row in rows])


def _supply_curves(history: Floats, members: Members, most_demand: Floats, year: int) -> Rows:
    """The file tells nothing of potentials, so they are set against recent growth, projects and demand."""
    rows: Rows = [["resource", "region", "quantity", "quantity_unit", "value", "value_unit", "source"]]
    given = {(row["technology"], row["parameter"]): row["value"] for row in template("parameters.csv")}
    for resource, potential in _POTENTIALS.items():
        intake = 1 / float(given["Bioenergy", "efficiency"]) if resource == "biomass" else 1.0
        for r, (region, countries) in enumerate(members.items()):
            output, demand = (history[-_GROWTH_WINDOW:, FUELS.index(potential.fuel), r], history[-1, :, r].sum())
            output = output[~np.isnan(output)]
            growth = np.polyfit(np.arange(len(output)), output, 1)[0] if len(output) > 2 else 0.0
            # A country that lives on one source has shown that it can meet its growth from it.
            reliance = 2 * (output[-1] / demand) ** 4 * (most_demand[r] - demand)
            least = potential.of_output * output.max() + potential.of_demand * most_demand[r]
            plants = [country.plants[potential.fuel] for country in countries if country.plants]
            committed = sum(sum(plant.projects.values()) + plant.additions.get(year, 0.0) / 2 for plant in plants)
            committed *= USES[potential.fuel].typical * TWH_PER_GW_YEAR
            room = max(_PIPELINE_YEARS * growth, least, reliance, 2 * committed)
            for part, cost in zip((0.0, 0.5, 1.0), potential.costs, strict=True):
                quantity = float(f"{(output.max() + part * room) * intake:.5g}")
                rows.append([resource, region, quantity, "TWh/yr", cost, potential.unit, "assumed"])
    return rows


def checked_year(table: Generation, year: int, option: str) -> int:
    if year not in table.years:
        raise input_error(f"{option} {year}", f"{table.file} covers {table.years[0]}-{table.years[-1]} only.")
    if year < (first := cost_years()[0]):
        raise input_error(f"{option} {year}", f"techladder holds costs from {first} on. Choose a later year.")
    return year


def country_files(
    table: Generation,
    regions: Regions,
    demand: Mapping[int, Floats],
    why: str,
    problems: Problems,
    name: str,
    informed: bool = False,
    investment: str = "orders",
    trades: bool = True,
) -> tuple[str, list[Table]]:
    """The text and tables of a study that starts in the last year of `table`, and knows nothing later but `demand`.

    If `informed`, it also knows the fuel and carbon prices of the years of `demand`. Unless it `trades`, it has no
    links or net imports, and `demand` is what each region generates.
    """
    start, members = table.years[-1], members_of(table, regions)
    known = max(demand) if informed else start
    tables = _tables(table, members, demand, why, known, trades, problems)
    tables["uncertainty"] = _uncertainty(start, investment, demand_is_known=why == OBSERVED)
    shared, example = _policies(members, start, known)
    text = Template((FOLDER / "template.yaml").read_text(encoding="utf-8")).substitute(
        name=json.dumps(name or "imported", ensure_ascii=False),
        start=start,
        investment=investment,
        end=min(max(demand), max(2050, start + 25)) if why != OBSERVED else max(demand),
        fleet_tables=_FLEET_TABLES if "capacity" in tables else "",
        trade_tables="".join(f"\n  {line}" for key, line in _TRADE_TABLES.items() if key in tables),
        in_force=policies.as_lines(shared, indent=2) or " []",
        example=policies.as_lines(example, indent=6),
    )
    return text, [table_of(f"{key}.csv", rows) for key, rows in tables.items()]


def _policies(members: Members, start: int, known: int) -> tuple[list[policies.Policy], list[policies.Policy]]:
    """Those in force, and the example scenario's. A later price replaces an earlier one, so the example sums them."""

    def raised(price: float, **scope: str) -> policies.Policy:
        value = {start + after: round(price + more, 1) for after, more in _EXAMPLE_PRICES.items()}
        return {"kind": "carbon_price", **scope, "value": value, "unit": "USD/t CO2", "source": "assumed"}

    shared, example = [], [raised(0)]
    for region, countries in members.items():
        if price := policies.carbon_price(region, countries, range(start, known + 1)):
            shared.append(price)
            example.append(raised(price["value"][known] if known > start else price["value"], region=region))
        if leaving := policies.coal_exit(region, countries, start):
            shared.append(leaving)
    return shared, example
