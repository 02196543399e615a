"""The data file of the IEA's Global EV Outlook, in the layouts of its editions since 2022."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from techladder.errors import Place, Problems, input_error, listing, suggest
from techladder.study.labels import fold
from techladder.study.tables.files import read_table
from techladder.study.tables.records import Layout, Record, read_records
from techladder.study.tables.table import Table

_LAYOUT = Layout(
    ("category", "parameter", "mode", "powertrain", "year", "unit", "value"),
    ("region", "region_country"),
    others_allowed=True,
)
_COLUMNS = {
    ("ev sales", "bev"): "battery_sales",
    ("ev sales", "phev"): "plug-in_sales",
    ("ev sales", "ev"): "total_sales",
    ("ev sales share", "ev"): "sales_share",
    ("ev stock", "bev"): "battery_fleet",
    ("ev stock", "phev"): "plug-in_fleet",
    ("ev stock", "ev"): "total_fleet",
    ("ev stock share", "ev"): "fleet_share",
}
_PARAMETERS = {parameter for parameter, _ in _COLUMNS}
_COUNTS, _PERCENTS = ("vehicles", "sales", "stock"), ("percent", "%")
ROUNDING = 0.1  # of a total; the IEA gives two digits, so its parts miss it by up to 8%
MODES = {"cars": "Cars", "vans": "Vans", "trucks": "Trucks", "two-wheelers": "2 and 3 wheelers"}
Wanted = str | Iterable[str] | Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Outlook:
    """`rows` are by place and year: millions of cars, and shares as fractions. A place is a country or a group."""

    file: str
    rows: pd.DataFrame
    codes: Mapping[str, str]  # ISO3, of the places that are countries
    code_of: Callable[[str], str | None]
    places: Mapping[tuple[str, int, str], Place]  # of the cells, by place, year and column
    mode: str = "cars"  # one of `MODES`

    @property
    def markets(self) -> pd.DataFrame:
        """The rows that give a market's size, as `sales`."""
        rows = self.rows.assign(electric=self.rows[["battery_sales", "plug-in_sales"]].sum(axis=1))
        rows = rows[(rows.electric > 0) & (rows.sales_share > 0)]
        return rows.assign(sales=rows.electric / rows.sales_share)

    @property
    def years(self) -> list[int]:
        return sorted(set(self.markets.index.get_level_values("year")))

    def until(self, year: int, option: str) -> "Outlook":
        if year not in self.years:
            raise input_error(
                f"{option} {year}", f"{self.file} has sales of {self.mode} for {self.years[0]}-{self.years[-1]}."
            )
        return replace(self, rows=self.rows[self.rows.index.get_level_values("year") <= year])

    def latest_year(self, places: Iterable[str] | None = None) -> int:
        """The last with sales in all of `places`, or else in countries that make half of the market."""
        sales = self.markets.sales.unstack()
        if places is not None:
            shared = sales.loc[list(places)].dropna(axis=1).columns
            return int(max(shared, default=self.years[-1]))
        sales = sales[sales.index.isin(self.codes)]
        covered = sales.sum() >= 0.5 * sales.ffill(axis=1).sum()
        return int(sales.columns[covered][-1])

    def reporting(self, year: int) -> list[str]:
        """The countries with sales in `year`, largest market first."""
        sizes = self.markets.xs(year, level="year").sales.sort_index().sort_values(ascending=False, kind="stable")
        return [name for name in sizes.index if name in self.codes]

    def find(self, names: Iterable[str], years: Iterable[int], option: str) -> list[str]:
        """The file's names for these countries, each of which must have sales in all of `years`."""
        problems, known = Problems(), {code: name for name, code in self.codes.items()}
        found = []
        for name in names:
            if (own := known.get(self.code_of(name) or "")) is None:
                problems.add(Place(option), f'{self.file} has no country "{name}". {suggest(name, self.codes)}')
            elif gaps := [str(year) for year in years if (own, year) not in self.markets.index]:
                problems.add(Place(option), f"{self.file} has no sales and share for {own} in {listing(gaps)}.")
            found.append(own or "")
        if not found:
            problems.add(Place(option), "the list is empty. Give countries, such as DEU,FRA.")
        problems.raise_if_any()
        return list(dict.fromkeys(found))

    def start_year(self, wanted: Wanted | None) -> int:
        """The latest year for the countries that are asked for."""
        if wanted is None:
            return self.latest_year()
        names = [name for _, members in _pairs(wanted) for name in members]
        places = self.find(names, [], "--regions")
        return self.latest_year(place for place in places if place in self.markets.index)

    def regions(self, wanted: Wanted | None, year: int) -> dict[str, list[str]]:
        """From countries and groups such as "Nordics=NOR+SWE". Every country is a region if none is asked for."""
        if wanted is None:
            return {name: [name] for name in self.reporting(year)}
        regions: dict[str, list[str]] = {}
        for name, members in _pairs(wanted) or [("", [])]:
            found = self.find(members, [year], "--regions")
            if not name or fold(name) in map(fold, regions):
                raise input_error("--regions", f'"{name}" needs a name of its own, as in Nordics=NOR+SWE.')
            if twice := [each for each in found if any(each in others for others in regions.values())]:
                raise input_error("--regions", f'{listing(twice)} would be counted twice, in "{name}" and before it.')
            regions[name] = found
        return regions


def listed(names: str | Iterable[str]) -> list[str]:
    texts = [names] if isinstance(names, str) else names
    return [item.strip() for text in texts for item in re.split("[,;]", text) if item.strip()]


def _pairs(wanted: Wanted) -> list[tuple[str, Sequence[str]]]:
    return list(wanted.items()) if isinstance(wanted, Mapping) else [_group(item) for item in listed(wanted)]


def _group(item: str) -> tuple[str, Sequence[str]]:
    name, equals, members = item.partition("=")
    return name.strip(), [each.strip() for each in (members if equals else name).split("+") if each.strip()]


def read_outlook(
    path: Path, code_of: Callable[[str], str | None], problems: Problems, mode: str = "cars", **how: str | None
) -> Outlook:
    """Only the history of one `mode`. `code_of` gives a country's ISO3 code, and `how` is as for `read_table`."""
    table = read_table(path, having=("parameter", "powertrain", "value"), **how)  # type: ignore[arg-type]
    return outlook_of(table, code_of, problems, mode)


def outlook_of(table: Table, code_of: Callable[[str], str | None], problems: Problems, mode: str) -> Outlook:
    records = read_records(table, _LAYOUT, problems) or []
    if records and not {"region", "region_country"} & records[0].cells.keys():
        problems.add(table.place(), 'the column "region" or "region_country" is missing. Add it to the header.')
    problems.raise_if_any()
    values: dict[tuple[str, int, str], float] = {}
    places: dict[tuple[str, int, str], Place] = {}
    spellings: dict[str, str] = {}
    records = [record for record in records if _is_wanted(record, mode)]
    for record in records if mode == "cars" else _without_impossible_shares(records, problems):
        if (found := _read(record)) is not None:
            name, year, column, value = found
            key = (spellings.setdefault(code_of(name) or fold(name), name), year, column)
            if values.setdefault(key, value) != value:
                record.fail(f"{name} has another value for this in {year} at {places[key]}. Keep one.")
            places.setdefault(key, record.place)
    problems.raise_if_any()
    codes = {name: code for code, name in spellings.items() if code_of(name)}
    if values:
        rows = pd.Series(values).rename_axis(["place", "year", "column"]).unstack()
        rows = _completed(rows.reindex(columns=list(_COLUMNS.values())))
        outlook = Outlook(table.name, rows, codes, code_of, places, mode)
        if any(name in codes for name, _ in outlook.markets.index):
            return outlook
    wanted = f"for the mode {MODES[mode]}, category Historical"
    raise input_error(table.place(), f'no country has both "EV sales" and "EV sales share" {wanted}.')


def _without_impossible_shares(records: list[Record], problems: Problems) -> list[Record]:
    """Outside cars, the published file itself has shares above 100%."""
    shares = [record for record in records if fold(record.text("unit")) in _PERCENTS]
    wrong = {_place_of(record): record.place for record in shares if (record.number("value") or 0) > 100}
    for name, place in wrong.items():
        problems.notice(f"{place}: {name} is left out, since it has a share above 100%.")
    return [record for record in records if _place_of(record) not in wrong]


def _place_of(record: Record) -> str:
    return record.text("region") or record.text("region_country")


def _completed(rows: pd.DataFrame) -> pd.DataFrame:
    """Where only one powertrain is given, the other is what the total leaves, unless that is only rounding."""
    for measure in ("sales", "fleet"):
        total, parts = rows[f"total_{measure}"], [f"battery_{measure}", f"plug-in_{measure}"]
        for missing, other in (parts, parts[::-1]):
            rest = total - rows[other]
            rows[missing] = rows[missing].fillna(rest[rest > ROUNDING * total])
    return rows


def _is_wanted(record: Record, mode: str) -> bool:
    kind = [fold(record.text(column)) for column in ("category", "mode", "parameter", "powertrain")]
    return kind[:2] == ["historical", fold(MODES[mode])] and kind[2] in _PARAMETERS and kind[3] != "fcev"


def _read(record: Record) -> tuple[str, int, str, float] | None:
    where = "region" if "region" in record.cells else "region_country"
    column = _COLUMNS.get((fold(record.text("parameter")), fold(record.text("powertrain"))))
    if column is None:
        message = "Cars are BEV, PHEV or FCEV, and their totals and shares EV."
        record.fail(f'unknown powertrain "{record.text("powertrain")}". {message}')
        return None
    is_share, year, value = column.endswith("share"), record.year(), record.number("value")
    if not record.filled(where) or year is None or value is None:
        return None
    if fold(record.text("unit")) not in (_PERCENTS if is_share else _COUNTS):
        record.fail(f'the unit is "{record.text("unit")}", but must be {"percent" if is_share else "Vehicles"}.')
    elif value < 0 or (is_share and value > 100):
        record.fail(f"the value is {value:g}, but must be {'between 0 and 100%' if is_share else 'at least 0'}.")
    else:
        return record.text(where), year, column, value / (100 if is_share else 1e6)
    return None
