"""The Outlook's countries as the regions of `world`, with stand-ins for the countries that it does not list."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from scripts.cars.reference import YEAR, world_regions
from techladder.errors import Problems
from techladder.models.cars.countries.outlook import outlook_of
from techladder.models.cars.countries.study import study_tables
from techladder.study.countries import country_code
from techladder.study.tables.files import read_table

ADVANCED, DEVELOPING = "Advanced Economies", "Developing Economies excl. China"
ALSO_ADVANCED = {"CHE", "CHL", "COL", "CRI", "ISL", "ISR", "MEX", "NOR", "TUR"}  # in the IEA's grouping
LEAST_RATIO = 0.1  # assumed: of unlisted countries' electric share to their group's, where rounding leaves less
# Where a region has several countries, one stands in for the prices and distances of those that are not listed.
STAND_INS = {
    "Oceania": "AUS",
    "Rest of EU": "POL",
    "Rest of Europe": "UKR",
    "Middle East": "SAU",
    "Rest of Africa": "EGY",
    "Rest of Latin America": "ARG",
    "Rest of Asia": "PAK",
}
_ELECTRIC = ["battery_sales", "plug-in_sales", "battery_fleet", "plug-in_fleet"]


@cache
def _table(data):
    return read_table(data / "2025/iea_gevo_2026.xlsx", having=("parameter", "powertrain", "value"))


@cache
def read(data, mode="cars"):
    return outlook_of(_table(data), country_code, Problems(), mode)


def tables(data, mode):
    """Rows by file name."""
    outlook, chosen, partly = _with_unlisted(data, mode)
    found, regions = study_tables(outlook, chosen, YEAR, Problems()), world_regions().reset_index()
    found["regions"] = [
        ["region", "group", "countries"],
        *regions[["region", "group", "countries"]].to_numpy().tolist(),
    ]
    for row in [*found["history"], *found["observed"], *found["fleet"]]:
        row[-1] += "; unlisted countries assumed" * (row[0] in partly)
    return {f"{name}.csv": rows for name, rows in found.items()}


def _with_unlisted(data, mode):
    outlook, members = read(data, mode), {name: codes.split() for name, codes in world_regions().countries.items()}
    listed = outlook.reporting(YEAR)
    chosen = {name: [place for place in listed if outlook.codes[place] in codes] for name, codes in members.items()}
    partly = set()
    for group, like, inside, weights in _rests_of_cars(members) if mode == "cars" else _rests(data, outlook, members):
        places = [p for some in chosen.values() for p in some if inside is None or _is_inside(outlook, p, inside)]
        rest = _rest(outlook, group, places, like)
        for region, weight in weights.items():
            name, rows = f"Unlisted in {region}", rest.copy()
            rows[_ELECTRIC] *= weight / sum(weights.values())
            rows = pd.concat([outlook.rows, pd.concat({name: rows}, names=["place"])])
            codes = {**outlook.codes, name: STAND_INS.get(region, members[region][0])}
            outlook = replace(outlook, rows=rows, codes=codes)
            chosen[region].append(name)
            partly.add(region)
    return outlook, chosen, partly


def _is_inside(outlook, place, codes):
    return outlook.codes[place] in codes and not place.startswith("Unlisted")


def _rests_of_cars(members):
    """A group, the one whose path its unlisted countries follow, its countries, and the regions that share them."""
    yield "Africa", "Africa", ["ZAF", *members["Rest of Africa"]], {"Rest of Africa": 1}
    caspian = [code for code in (*members["Middle East"], "UZB") if code != "ISR"]
    yield "Middle East and Caspian", "Middle East and Caspian", caspian, {"Middle East": 1}
    yield "Latin America", "Latin America", ["BRA", *members["Rest of Latin America"]], {"Rest of Latin America": 1}
    yield "World", DEVELOPING, None, {"Rest of Asia": 1}


def _rests(data, outlook, members):
    """The same for other classes. Regions share a group's rest as the car sales of their unlisted countries do."""
    cars, chosen, _ = _with_unlisted(data, "cars")
    sales, listed = cars.markets.xs(YEAR, level="year").sales, outlook.reporting(YEAR)
    groups = world_regions().group
    advanced = {code for name, codes in members.items() if "advanced" in groups[name] for code in codes}
    weights = {name: sum(sales[place] for place in places if place not in listed) for name, places in chosen.items()}
    others = {code for codes in members.values() for code in codes} - advanced - ALSO_ADVANCED - {"CHN"}
    for group, inside in ((ADVANCED, advanced | ALSO_ADVANCED), (DEVELOPING, others)):
        own = {n: w for n, w in weights.items() if w and ("advanced" in groups[n]) == (group == ADVANCED)}
        yield group, group, inside, own


def _rest(outlook, group, inside, like):
    """The rows of the group `like`, scaled to what the places `inside` the `group` leave of it in the start year."""
    now = outlook.markets.xs(YEAR, level="year")
    fleets = (now[["battery_fleet", "plug-in_fleet"]].sum(axis=1) / now.fleet_share).replace(np.inf, np.nan)
    fleets = fleets.where(fleets > 0, now.sales * fleets["World"] / now.sales["World"])
    sales, electric, fleet = (values[group] - values[inside].sum() for values in (now.sales, now.electric, fleets))
    ratio = np.clip(electric / sales / now.sales_share[like], LEAST_RATIO, 1.0)
    rows = outlook.rows.loc[like].assign(total_sales=np.nan, total_fleet=np.nan)
    for ending, scale in (("sales", sales / now.sales[like]), ("fleet", fleet / fleets[like])):
        rows[[f"battery_{ending}", f"plug-in_{ending}"]] *= scale * ratio
        rows[f"{ending}_share"] *= ratio
    return rows
