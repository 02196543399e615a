"""Published tables of generation by country, year and fuel, from Our World in Data or Ember."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import Problems, input_error, listing
from techladder.study.power.catalogue import FOSSIL_FUELS, FUELS
from techladder.study.tables.files import read_table
from techladder.study.tables.records import Layout, Record, column_key, read_records
from techladder.study.tables.table import Table

_CODE_COLUMNS = ("code", "iso_code", "iso_3_code", "country_code")
_NAME_COLUMNS = ("entity", "country", "area", "country_or_region")
_OWN_CODES = {"OWID_KOS": "XKX"}  # the one OWID code that is a country of today
_WIDE_COLUMN = re.compile(r"(?:electricity_(?:generation_)?from_(\w+?)(?:_\(?twh\b.*|_twh_.*)?|(\w+)_electricity)")
_FUEL_WORDS = {fuel: fuel for fuel in FUELS[:-1]} | {"biofuel": "bioenergy", "other_fossil": "oil"}
_FOSSIL = [FUELS.index(fuel) for fuel in FOSSIL_FUELS]
LEAST_COVERAGE = 0.99  # of a region's generation, for a year to count as observed


@dataclass(frozen=True)
class Generation:
    """TWh as (country, year, fuel), NaN where the file is blank. `years` has no gaps."""

    file: str
    codes: list[str]
    names: list[str]
    years: range
    values: Floats

    @property
    def reported(self) -> Flags:
        """(country, year): some files list low-carbon output for years whose fossil output is unknown."""
        return np.asarray(~np.isnan(self.values[..., _FOSSIL]).all(axis=-1))

    def latest_year(self) -> int:
        """The last year for which countries with half of all generation have reported."""
        sizes = np.nansum(self.filled(), axis=-1)
        covered = np.flatnonzero((sizes * self.reported).sum(axis=0) >= 0.5 * np.maximum(sizes.sum(axis=0), 1e-12))
        return self.years[covered[-1] if len(covered) else -1]

    def until(self, year: int) -> "Generation":
        """The table as it would have stood in `year`."""
        years = range(self.years[0], year + 1)
        return Generation(self.file, self.codes, self.names, years, self.values[:, : len(years)])

    def filled(self) -> Floats:
        """Blanks take the country's last known value; a fuel that it has never reported counts as none.

        Years before a country's first full report stay NaN.
        """
        known = ~np.isnan(self.values)
        last = np.maximum.accumulate(np.where(known, np.arange(len(self.years))[:, None], 0), axis=1)
        carried = np.nan_to_num(np.take_along_axis(self.values, last, axis=1))
        return np.where(np.logical_or.accumulate(self.reported, axis=1)[..., None], carried, np.nan)

    def by_region(self, regions: Mapping[str, Sequence[str]], problems: Problems) -> Floats:
        """(year, fuel, region). A year is NaN for a region if countries that matter to it had not yet reported."""
        filled, totals = self.filled(), []
        for members in regions.values():
            own = filled[[self.codes.index(code) for code in members]]
            weights = np.nansum(own[:, -1], axis=-1)
            covered = weights @ ~np.isnan(own[..., 0]) >= LEAST_COVERAGE * max(weights.sum(), 1e-12)
            totals.append(np.where(covered[:, None], np.nansum(own, axis=0), np.nan))
        self._note_carried(filled, [self.codes.index(c) for members in regions.values() for c in members], problems)
        return np.stack(totals, axis=-1)

    def _note_carried(self, filled: Floats, countries: list[int], problems: Problems) -> None:
        carried = np.nansum(np.where(np.isnan(self.values[:, -1]), filled[:, -1], 0.0), axis=-1)
        late = [i for i in sorted(countries, key=lambda i: -carried[i]) if carried[i] > 0]
        if late:
            share = carried[late].sum() / np.nansum(filled[countries, -1])
            problems.notice(
                f"{self.file} has blanks in {self.years[-1]} for {listing([self.names[i] for i in late], most=8)}. "
                f"Their last known values were carried forward: {share:.1%} of all generation."
            )


def read_generation(path: Path, problems: Problems, **how: str | None) -> Generation:
    """Read the countries in the file. Rows without an ISO3 code are sums of countries, and are left out."""
    table = read_table(path, having=("year",), **how)
    header = _header(table)
    code = next(column for column in _CODE_COLUMNS if column in header)
    columns = {column: fuel for column in header if (fuel := _wide_fuel(column))}
    if "variable" not in header and (missing := [f for f in FUELS[:-2] if f not in columns.values()]):
        raise input_error(table.place(), f"there is no column of generation in TWh for {listing(missing, most=7)}.")
    name = next((column for column in _NAME_COLUMNS if column in header), code)
    found: dict[tuple[str, int, str], float] = {}
    names: dict[str, str] = {}
    uncoded: dict[str, Record] = {}
    for record in read_records(table, Layout(("year", code), others_allowed=True), problems) or []:
        country = _OWN_CODES.get(record.text(code).upper(), record.text(code).upper())
        if not re.fullmatch(r"[A-Z]{3}|(OWID|UN|WB|WHO|EI)_\w+|", country):
            record.fail(
                f'"{record.text(code)}" is not an ISO3 code. Correct it, or leave it blank for a sum of countries.'
            )
        elif not country:
            uncoded[record.text(name)] = record
        elif len(country) == 3 and (year := record.year()) is not None:
            names.setdefault(country, record.text(name))
            _collect(record, (country, year), columns or _long_fuel(record), found)
    for country in uncoded.keys() & {*names.values()} - {""}:
        uncoded[country].fail(f"{country} has a code in other rows, but none here. Fill it in.")
    problems.raise_if_any()
    if not found:
        raise input_error(table.place(), "no row gives generation in TWh for a country with an ISO3 code.")
    return _assemble(table.name, found, names)


def _header(table: Table) -> list[str]:
    for _, cells in table.rows[:30]:
        keys = [column_key(cell) for cell in cells]
        if "year" in keys and any(column in keys for column in _CODE_COLUMNS):
            return keys
    raise input_error(
        table.place(),
        'this is not a generation table of Our World in Data or Ember: it needs the columns "Year" and "Code".',
    )


def _wide_fuel(column: str) -> str | None:
    if re.match(r"other_renewables?_exc\w*?_bio(energy|fuel)", column):
        return "other"
    match = _WIDE_COLUMN.fullmatch(column)
    return _FUEL_WORDS.get(match[1] or match[2]) if match else None


def _long_fuel(record: Record) -> dict[str, str]:
    """Ember's long files hold capacity, shares and emissions too, in the same column."""
    word = column_key(record.text("variable"))
    fuel = "other" if word == "other_renewables" else _FUEL_WORDS.get(word)
    return {"value": fuel} if fuel and record.text("unit").casefold() == "twh" else {}


def _collect(
    record: Record, key: tuple[str, int], columns: Mapping[str, str], found: dict[tuple[str, int, str], float]
) -> None:
    for column, fuel in columns.items():
        value = record.number(column) if record.text(column) else None
        if value is None:
            continue
        if value < 0:
            record.fail(f"{fuel} generation is {value:g}, but cannot be negative. Correct it, or leave it blank.")
        elif (*key, fuel) in found:
            record.fail(f"{key[0]} has a second row for {key[1]}. Keep one.")
        found[*key, fuel] = value


def _assemble(file: str, found: dict[tuple[str, int, str], float], names: dict[str, str]) -> Generation:
    codes = sorted({code for code, _, _ in found})
    seen = [year for _, year, _ in found]
    years, row = range(min(seen), max(seen) + 1), {code: i for i, code in enumerate(codes)}
    values = np.full((len(codes), len(years), len(FUELS)), np.nan)
    for (code, year, fuel), value in found.items():
        values[row[code], year - years[0], FUELS.index(fuel)] = value
    return Generation(file, codes, [names[code] for code in codes], years, values)
