"""Builds a study for any countries from their generation by fuel."""

import json
from collections.abc import Mapping, Sequence
from string import Template
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems, input_error, listing
from techladder.generation import Generation
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.countries import policies
from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR
from techladder.models.power.countries.fleet_tables import Rows, fleet_tables, region_plant
from techladder.models.power.countries.fleets import Country, country_of, file_name
from techladder.models.power.countries.following import last_reported, next_generation, with_next_additions
from techladder.models.power.countries.parameters import parameter_rows
from techladder.models.power.countries.plant import Plant
from techladder.models.power.countries.potentials import SEA, Limits, assumed_limits, supply_curve_rows
from techladder.models.power.countries.prices import fuel_price_rows
from techladder.models.power.countries.technologies import BY_FUEL, OFFSHORE, PARTS, Kinds, Members, kinds_of, plants_of
from techladder.models.power.countries.template import FOLDER, as_rows, cost_years, template
from techladder.models.power.countries.trade import net_imports, trade_tables
from techladder.study.tables.table import Cell, Table, table_of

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
_FURTHER_TABLES = {
    "calibration": "calibration: calibration.csv       # fitted values, which replace those in parameters.csv",
    "spillover": "spillover: spillover.csv",
    "links": "links: links.csv                   # capacity in each direction, with planned lines",
    "net_imports": "net_imports: net_imports.csv       # observed; demand includes them",
    "neighbours": "neighbours: neighbours.csv         # the markets at the other end of its links, and their prices",
}
_UNCERTAINTY = {"orders": "uncertainty.csv", "shares": "uncertainty_shares.csv"}
_SPILLOVER = [("Utility solar", "Rooftop solar", 1.0), ("Rooftop solar", "Utility solar", 1.0)]


class Further(NamedTuple):
    """What a study may have beyond one technology for each fuel, as of the start year."""

    detailed: bool = False  # onshore and offshore wind, and rooftop and utility solar, are told apart
    later: Generation | None = None  # up to the year after the start, which the study then follows
    limits: Limits | None = None  # where the table is too short to set them
    calibration: Rows | None = None
    title: str = ""


def history_rows(
    table: Generation, regions: Regions, source: str, problems: Problems, later: Generation | None = None
) -> tuple[Floats, Rows]:
    """The regions' recent generation as (year, fuel, region), and as the study's `history` table.

    The table also has the last year of `later`, for the regions that report it.
    """
    history, years = table.by_region(regions, problems)[-HISTORY_YEARS:].round(6), list(table.years[-HISTORY_YEARS:])
    if missing := [name for name, total in zip(regions, history[-1].sum(axis=0), strict=True) if not total > 0]:
        raise input_error(table.file, f"there is no generation up to {table.years[-1]} for {listing(missing)}.")
    shown = history
    if later and np.isfinite(following := next_generation(later, regions)).any():
        shown, years = np.concatenate([history, following[None]]), [*years, later.years[-1]]
    rows: Rows = [["region", "fuel", "unit", *map(str, years), "source"]]
    for r, region in enumerate(regions):
        for f, fuel in enumerate(FUELS):
            if np.nansum(shown[:, f, r]) > 0:
                values: list[Cell] = ["" if np.isnan(value) else value for value in shown[:, f, r].tolist()]
                rows.append([region, fuel, "TWh/yr", *values, source])
    return history, rows


def members_of(table: Generation, regions: Regions, later: Generation | None = None) -> dict[str, list[Country]]:
    """Each region's countries, as they stood in the last year of `table`, with what they built in that of `later`."""
    filled = table.filled()
    members = {region: [country_of(table, filled, code) for code in codes] for region, codes in regions.items()}
    if later is None:
        return members
    filled = later.filled()
    return {region: [with_next_additions(each, later, filled) for each in own] for region, own in members.items()}


def _tables(
    table: Generation,
    members: Members,
    demand: Mapping[int, Floats],
    why: str,
    known: int,
    trades: bool,
    further: Further,
    problems: Problems,
) -> dict[str, Rows]:
    """`why` is the source of later `demand`, and `known` the last year whose prices may be seen."""
    year, source, kinds = table.years[-1], file_name(table), kinds_of(members, further.detailed)
    regions = {region: [country.code for country in countries] for region, countries in members.items()}
    history, observed = history_rows(table, regions, source, problems, further.later)
    imported = net_imports(table, regions)[-1] * trades
    paths = np.array([history[-1].sum(axis=0) + imported, *demand.values()]).round(6)
    if known > LAST_YEAR + 1:
        problems.notice(f"Fleets are carried on from {LAST_YEAR + 1}, and costs and prices from {LAST_YEAR}.")
    _note_unused_capacity(table, members, problems)
    plants = {region: plants_of(own, kinds, year) for region, own in members.items()} if year > FIRST_YEAR else {}
    limits = further.limits or assumed_limits(history, members, paths.max(axis=0) - imported, year)
    return {
        "regions": [
            ["region", "countries", "observed_until"],
            *(
                [name, " ".join(own), float(last_reported(further.later or table, own))]
                for name, own in regions.items()
            ),
        ],
        **_catalogue(kinds),
        "parameters": parameter_rows(members, kinds, year, hindcast=why == OBSERVED),
        "generation": _generation(history[-1], regions, plants if further.detailed else {}, year, source),
        "history": observed,
        "fuel_prices": fuel_price_rows(members, year, known, max(demand)),
        "demand": [
            ["region", "unit", *map(str, [year, *demand]), "source"],
            *([name, "TWh/yr", *path.tolist(), why] for name, path in zip(regions, paths.T, strict=True)),
        ],
        "supply_curves": supply_curve_rows(limits, members, at_sea=OFFSHORE in kinds),
        **(trade_tables(regions, imported, year) if trades else {}),
        **(_fleets(members, plants, year) if plants else {}),
        **({"calibration": further.calibration} if further.calibration else {}),
    }


def _catalogue(kinds: Kinds) -> dict[str, Rows]:
    technologies, resources = list(template("technologies.csv")), list(template("resources.csv"))
    if kinds is BY_FUEL:
        return {"technologies": as_rows(technologies), "resources": as_rows(resources)}
    apart = [row for row in template("technologies_apart.csv") if row["technology"] in kinds]
    technologies = [
        part for row in technologies for part in [each for each in apart if each["fuel"] == row["fuel"]] or [row]
    ]
    if OFFSHORE in kinds:
        resources.append({"resource": SEA, "kind": "flow", "scope": "region", "affects": "capital_cost"})
    spillover: Rows = [["technology", "learns_from", "value", "unit", "source"]]
    spillover += [[*row, "1", "assumed: the same modules"] for row in _SPILLOVER]
    return {"technologies": as_rows(technologies), "resources": as_rows(resources), "spillover": spillover}


def _generation(
    by_fuel: Floats, regions: Regions, plants: Mapping[str, Mapping[str, Plant]], year: int, source: str
) -> Rows:
    """With `plants`, wind and solar are split as those are."""
    names = {row["fuel"]: row["technology"] for row in template("technologies.csv")}
    rows: Rows = [["region", "technology", "unit", str(year), "source"]]
    for r, f in np.argwhere(by_fuel.T > 0):
        region, name = list(regions)[r], names[FUELS[f]]
        if plants and name in PARTS:
            parts = {part: round(plants[region][part].generation, 9) for part in PARTS[name] if part in plants[region]}
            rows += [
                [region, part, "TWh/yr", twh, f"{source}; split by capacity"] for part, twh in parts.items() if twh
            ]
        else:
            rows.append([region, name, "TWh/yr", float(by_fuel[f, r]), source])
    return rows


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


def _fleets(members: Members, plants: Mapping[str, Mapping[str, Plant]], year: int) -> dict[str, Rows]:
    listed = {(region, name): plant for region, own in plants.items() for name, plant in own.items()}
    pumped = {region: region_plant(countries, ["pumped_storage"], year) for region, countries in members.items()}
    return fleet_tables(listed, pumped, year)


def _uncertainty(year: int, investment: str, demand_is_known: bool) -> Rows:
    """The template's years count from the start year."""
    rows = [
        row for row in template(_UNCERTAINTY[investment]) if not (demand_is_known and row["input"] == "demand_growth")
    ]
    return as_rows([{**row, "by": row["by"] and str(year + int(row["by"]))} for row in rows])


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
    further: Further = Further(),  # noqa: B008
) -> tuple[str, list[Table]]:
    """The text and tables of a study that starts in the last year of `table`, and knows nothing later but `demand`.

    If `informed`, it also knows the fuel and carbon prices of the years of `demand`. Unless it `trades`, it has no
    links or net imports, and `demand` is what each region generates.
    """
    start, members = table.years[-1], members_of(table, regions, further.later)
    known = max(demand) if informed else start
    tables = _tables(table, members, demand, why, known, trades, further, problems)
    tables["uncertainty"] = _uncertainty(start, investment, demand_is_known=why == OBSERVED)
    shared, example = _policies(members, start, known)
    text = Template((FOLDER / "template.yaml").read_text(encoding="utf-8")).substitute(
        name=json.dumps(name or "imported", ensure_ascii=False),
        start=start,
        investment=investment,
        end=min(max(demand), max(2050, start + 25)) if why != OBSERVED else max(demand),
        fleet_tables=_FLEET_TABLES if "capacity" in tables else "",
        further_tables="".join(f"\n  {line}" for key, line in _FURTHER_TABLES.items() if key in tables),
        title=f"\ntitle: {json.dumps(further.title, ensure_ascii=False)}" if further.title else "",
        follows=f"\n  follow_next_year: true   # {start + 1} is as observed, where it is" if further.later else "",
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
