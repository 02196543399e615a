"""The links, net imports and neighbours of a study of countries."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from techladder.arrays import Floats
from techladder.generation import Generation
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.template import template
from techladder.study.countries import country_name
from techladder.study.labels import fold

Regions = Mapping[str, Sequence[str]]
NET_IMPORTS_SOURCE = "US Energy Information Administration to 2021, then Ember; as a share of generation"


@cache
def _import_shares() -> tuple[list[int], dict[str, Floats]]:
    rows = template("trade/net_imports.csv")
    years = [int(key) for key in rows[0] if key.isdigit()]
    return years, {row["country"]: np.array([float(row[str(year)]) for year in years]) for row in rows}


def import_share(code: str) -> float:
    """A country's latest net imports, over its generation."""
    shares = _import_shares()[1]
    return float(shares[code][-1]) if code in shares else 0.0


def net_imports(table: Generation, regions: Regions) -> Floats:
    """TWh as (year of `table`, region). Before the first shipped year and after the last, their shares hold."""
    (years, shares), generation = _import_shares(), np.nansum(table.filled(), axis=-1)
    found = np.zeros((len(table.years), len(regions)))
    for r, codes in enumerate(regions.values()):
        for code in (code for code in codes if code in shares and code in table.codes):
            found[:, r] += np.interp(table.years, years, shares[code]) * generation[table.codes.index(code)]
    return found.round(3)


def trade_tables(regions: Regions, imported: Floats, year: int) -> dict[str, Rows]:
    """From each region's net imports in the start `year`. A table without rows is left out."""
    region_of = {code: name for name, codes in regions.items() for code in codes}
    markets = {row["neighbour"] for row in template("trade/neighbours.csv")}
    taken = set(map(fold, regions))
    outside = {code: country_name(code) for code in markets - region_of.keys() if fold(country_name(code)) not in taken}
    links = _links(region_of | outside, set(regions), year)
    linked = {name for row in links for name in row[:2]}
    neighbours: list[dict[str, str | float]] = [
        {**row, "neighbour": outside[row["neighbour"]], "countries": row["neighbour"]}
        for row in template("trade/neighbours.csv")
        if outside.get(row["neighbour"]) in linked
    ]
    traded: Rows = [
        [name, float(year), float(value), "TWh/yr", NET_IMPORTS_SOURCE]
        for name, value in zip(regions, imported, strict=True)
        if value or name in linked
    ]
    tables: dict[str, Rows] = {
        "links": [["from", "to", "year", "value", "unit", "hurdle", "source"], *links],
        "net_imports": [["region", "year", "value", "unit", "source"], *traded],
        "neighbours": [list(neighbours[0]), *(list(row.values()) for row in neighbours)] if neighbours else [],
    }
    return {name: rows for name, rows in tables.items() if len(rows) > 1}


def _links(names: Mapping[str, str], regions: set[str], start: int) -> Rows:
    """The sums over the borders between two regions, from the start and from each year in which they change.

    Past capacities are not known, so a study that starts earlier has today's.
    """
    borders: dict[tuple[str, str], dict[tuple[str, str], dict[int, float]]] = {}
    sources: dict[tuple[str, str], set[str]] = {}
    hurdles: dict[tuple[str, str], float] = {}
    rows = template("trade/links.csv")
    first = min(int(row["year"]) for row in rows)
    for row in rows:
        for way, column in (((row["from"], row["to"]), "forward"), ((row["to"], row["from"]), "back")):
            ends = names.get(way[0], ""), names.get(way[1], "")
            if all(ends) and ends[0] != ends[1] and regions & set(ends):
                since = start if int(row["year"]) <= max(first, start) else int(row["year"])
                borders.setdefault(ends, {}).setdefault(way, {})[since] = float(row[column])
                hurdles[ends] = min(hurdles.get(ends, np.inf), float(row["hurdle"]))
                sources.setdefault(ends, set()).add(row["source"])
    found: Rows = []
    for ends, paths in sorted(borders.items(), key=lambda item: (sorted(item[0]), item[0])):
        for year in sorted({year for path in paths.values() for year in path}):
            total = sum(path[max(known)] for path in paths.values() if (known := [y for y in path if y <= year]))
            found.append(
                [*ends, float(year), round(float(total), 3), "GW", hurdles[ends], "; ".join(sorted(sources[ends]))]
            )
    return found
