"""Files each number of a table under its measure, label, country and year."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from techladder.errors import Place, Problems
from techladder.generation.headings import Headings, holds_row
from techladder.generation.layout import (
    Arrangement,
    is_heading,
    is_number,
    without_year,
    year_in,
)
from techladder.generation.terms import (
    CAPACITY,
    FUEL_OF,
    GENERATION,
    NAMES,
    UNUSED,
    Meaning,
    joined,
    meaning,
    source,
)
from techladder.study.countries import country_code, country_name, is_sum, is_unlisted
from techladder.study.fuels import FUELS
from techladder.study.labels import fold
from techladder.study.tables.numbers import NumberError, is_missing, parse_number
from techladder.study.tables.table import Cell, Table, cell_text

SKIP = "skip"
LABEL_CHOICES = f"{', '.join(FUELS)}, total or {SKIP}"
Key = tuple[str, int]  # country and year
# Too short to mark a gap in any table: the EIA's "withheld", and the IEA's "confidential" and "not applicable".
_GAP_LETTERS = ("W", "c", "x")
_NEXT_TO_NOTHING = "(s)"  # the EIA's mark for a figure that rounds to zero
_OWN_USE = 0.001  # of a country's largest figure, which idle plant may draw where generation is net; assumed


@dataclass(frozen=True)
class Told:
    """What the user says of a file. The keys of `labels` and `countries` are folded."""

    labels: Mapping[str, str]
    countries: Mapping[str, str]
    country: str | None
    unit: Meaning | None


@dataclass
class Series:
    """One label's numbers, in TWh or GW, by country and year and then by part; NaN for a gap."""

    label: str
    meaning: Meaning
    place: Place
    fuel: str | None = None  # as the user gave it
    cells: dict[Key, dict[tuple[str, ...], float]] = field(default_factory=dict)
    places: dict[Key, Place] = field(default_factory=dict)


class _Target(NamedTuple):
    series: Series
    measure: str
    size: float


class Collector:
    """Reads the rows into `series`, by measure and label, and keeps account of what it leaves `unused`."""

    def __init__(self, table: Table, layout: Arrangement, told: Told, problems: Problems) -> None:
        self.table, self.layout, self.told, self.problems = table, layout, told, problems
        self.series: dict[str, dict[str, Series]] = {GENERATION: {}, CAPACITY: {}}
        self.names: dict[str, str] = {}
        self.unused: dict[str, None] = {}
        self.uncoded: dict[str, Place] = {}
        self.unclear: dict[str, None] = {}  # headings over rows that were read all the same
        self.seen: set[str] = set()  # the labels and names that an option may refer to
        self.unlisted: dict[str, None] = {}  # places that have no ISO3 code
        self.unit_assumed = False
        self._negative: list[tuple[_Target, Key, float, Place]] = []
        self._place = table.place(layout.line)
        self._heading_places: dict[str, Place] = {}
        self._first_section: dict[str, str] = {}
        self._faults: set[str] = set()
        self._target, self._country = cache(self._find_target), cache(self._find_country)
        notes = [str(cell) for _, cells in layout.body[-10:] if is_heading(cells) for cell in cells if cell]
        corner = [text for c, text in enumerate(layout.header) if c not in layout.values]
        self._titles = [
            *layout.titles,
            *corner,
            *(n for n in notes if re.match(r"(?i)\W*(note|unit|source|all|in)", n)),
        ]
        self._columns = self._value_columns()

    def read(self) -> None:
        layout = self.layout
        headings, where = Headings(layout, self.told.countries), ("", "")
        for line, cells in layout.body:
            self._place = self.table.place(line)
            first = next(cell_text(cell) for cell in cells if cell != "")
            if holds_row(first, len(cells)):
                self.problems.add(self._place, "a whole row stands in one cell. Split it into its columns.")
                continue
            if (heading := headings.text_of(cells)) is not None:
                if headings.take(heading, cells):
                    where = (headings.place, "")
                    self._heading_places.setdefault(headings.place, self._place)
                continue
            texts = [cell_text(cell) for cell in cells]
            own = ("" if layout.name is None else texts[layout.name], "" if layout.code is None else texts[layout.code])
            where = own if any(own) or layout.code is not None else where  # a name may head the rows below it
            if headings.unclear and not any(own) and not any(country for _, country in self._columns.values()):
                self.unclear[headings.unclear] = None
            self._read_row(cells, texts, where, headings.section, headings.group)
        self._judge_negatives()
        for name in self.uncoded.keys() & {*self.names.values()}:
            self.problems.add(self.uncoded[name], f"{name} has a code in other rows, but none here. Fill it in.")

    def _read_row(
        self, cells: tuple[Cell, ...], texts: list[str], where: tuple[str, str], section: str, group: str
    ) -> None:
        layout, label = self.layout, ""
        for column in layout.labels:
            label = joined(label, texts[column])
        if group and meaning(label).kinds == NAMES["other"]:
            label = joined(group, label)
        about = tuple(texts[c] for c in layout.measures)
        is_total = layout.aggregate is not None and texts[layout.aggregate].lower() in ("true", "1", "yes")
        parts = tuple(texts[c].lower() for c in layout.parts)
        parts += (where[0],) if fold(where[0]) in self.told.countries else ("all",)  # provinces add up
        for column, (column_year, column_country) in self._columns.items():
            country = self._country(*((column_country, "") if column_country else where))
            if not country or (cells[column] == "" and not layout.header[column]):
                continue
            if (target := self._target(label, about, is_total, column, section)) is None:
                continue
            if year := column_year or self._year(texts):
                self._store(target, (country, year), parts, self._number(cells[column], column))

    def _store(self, target: _Target, key: Key, parts: tuple[str, ...], value: float) -> None:
        series, value = target.series, value * target.size
        if value < 0 and not series.meaning.kinds <= NAMES["storage"]:
            self._negative.append((target, key, value, self._place))
            value = 0.0
        known = series.cells.setdefault(key, {})
        series.places.setdefault(key, self._place)
        if math.isnan(known.get(parts, math.nan)):
            known[parts] = value
        elif len({FUEL_OF[k] for k in series.meaning.kinds}) > 2:  # only checked, and each section may have one
            known[parts] = max(known[parts], value)
        elif not math.isnan(value):
            self._fail(
                f"{key[0]} has a second row for {key[1]}. Keep one, or sum them to whole years.", f"twice {key[0]}"
            )

    def _judge_negatives(self) -> None:
        for target, key, value, place in self._negative:
            beside = (v for series in self.series[target.measure].values() for v in series.cells.get(key, {}).values())
            largest = max((v for v in beside if v > 0), default=0.0)
            label = target.series.label
            if -value < _OWN_USE * largest:
                self.problems.notice(f'{place}: "{label}" is slightly negative, and was taken as zero.')
            else:
                message = f'"{label}" is {value / target.size:g}, but cannot be negative.'
                self.problems.add(place, f"{message} Correct it, or leave it blank.")

    def _fail(self, message: str, kind: str | None = None) -> None:
        """A fault that many rows share is named at the first."""
        if (kind or message) not in self._faults:
            self._faults.add(kind or message)
            self.problems.add(self._place, message)

    def _year(self, texts: list[str]) -> int | None:
        text = "" if self.layout.year is None else texts[self.layout.year]
        if (year := year_in(text)) is None:
            if meaning(text).names_source or meaning(text).measure == UNUSED:  # a last row of sums or shares
                self.unused[text] = None
            else:
                self._fail(f'"{text}" is not a year. Give whole years, such as 2020.', f"year {len(text)}")
        return year

    def _number(self, cell: Cell, column: int) -> float:
        if isinstance(cell, float):
            return cell
        if is_missing(cell) or cell in _GAP_LETTERS:
            return math.nan
        if cell == _NEXT_TO_NOTHING:
            return 0.0
        try:
            if cell.endswith("%"):
                raise NumberError(f'"{cell}" is a share, not an amount.')
            return parse_number(cell, self.table.decimal_mark, point_is_usual=self.table.delimiter in (",", None))
        except NumberError as error:
            self._fail(f"{self.layout.header[column]}: {error}")
            return math.nan

    def _value_columns(self) -> dict[int, tuple[int | None, str]]:
        """The columns to read, each with the year or country that its header gives."""
        layout, columns = self.layout, {}
        self.seen |= {fold(layout.header[c]) for c in layout.values}
        candidates = [c for c in layout.values if self.told.labels.get(fold(layout.header[c])) != SKIP]
        for c in layout.values:
            text, said = layout.header[c], meaning(layout.header[c])
            year = year_in(text) if layout.year is None else None
            country = (
                text if layout.name is None and layout.code is None and len(text) > 2 and country_code(text) else ""
            )
            holds_values = layout.year is not None and (
                not layout.labels or len(candidates) == 1 or not said.unknown or said.measure in (GENERATION, CAPACITY)
            )
            if not text:
                if line := next((line for line, cells in layout.body if is_number(cells[c])), None):
                    message = (
                        f"column {c + 1} has numbers but no header. Name it, or put text that holds a comma in quotes."
                    )
                    self.problems.add(self.table.place(line), message)
            elif c in candidates and (year or country or holds_values):
                columns[c] = (year, country)
            else:
                self.unused[text] = None
        if layout.labels and layout.year is not None:
            self._keep_one_per_measure(columns)
        return columns

    def _keep_one_per_measure(self, columns: dict[int, tuple[int | None, str]]) -> None:
        header = self.layout.header
        for measure in (GENERATION, CAPACITY):
            rivals = [c for c, (_, country) in columns.items() if not country and meaning(header[c]).measure == measure]
            best = [c for c in rivals if not meaning(header[c]).unknown] or rivals
            if best[1:]:
                both = f'"{header[best[0]]}" and "{header[best[1]]}" both give {measure}'
                self._fail(f'{both}. Leave one out: --label "{header[best[1]]}={SKIP}".')
            for c in (c for c in rivals if c != best[0]):
                self.unused[header[c]] = None
                del columns[c]

    def _find_country(self, name: str, code: str) -> str | None:
        """None for a sum of countries, and after a fault."""
        self.seen |= {fold(name), fold(code)}
        found = self.told.countries.get(fold(name)) or self.told.countries.get(fold(code))
        if found == SKIP:
            return None
        if found or not (name or code or self.layout.code is not None):
            found, name = found or self.told.country, ""
            if not found:
                self._fail("the country cannot be told. Name it with --country, as in --country KEN.")
        elif code and not (code == "NA" and self.layout.name is not None and country_code(name) != "NAM"):
            found = self._coded(name, code)
        elif self.layout.code is not None:
            self.uncoded[name] = self._place
            found = "XKX" if country_code(name) == "XKX" else None  # ISO has no code for Kosovo
            if found or not name:
                del self.uncoded[name]
        elif is_unlisted(name):
            self.unlisted[name] = None
        elif is_sum(name):
            self.unused[name] = None
        elif (found := country_code(name)) is None:
            message = f'unknown country "{name}". Give --country "{name}=ISO3", or "{name}={SKIP}" for a sum.'
            self.problems.add(self._heading_places.get(name, self._place), message)
        if found:
            self.names.setdefault(found, name.removesuffix(" (the)") or country_name(found))
        return found

    def _coded(self, name: str, code: str) -> str | None:
        if re.fullmatch(r"\w+", code) and (found := country_code(code)):
            return found
        if re.fullmatch(r"(OWID|UN|WB|WHO|EI)_\w+", code.upper()) or is_sum(name or code):
            return None
        if re.fullmatch(r"[A-Z]{3}", code.upper()):
            return code.upper()
        if code.isdigit() and (found := country_code(name)):
            return found
        self._fail(f'"{code}" is not an ISO3 code. Give --country "{code}=ISO3", or "{code}={SKIP}" for a sum.')
        return None

    def _find_target(
        self, label: str, about: tuple[str, ...], is_total: bool, column: int, section: str
    ) -> _Target | None:
        """Where the numbers with these labels belong; None if they are not used."""
        layout = self.layout
        header = layout.header[column]
        heading = "" if self._columns[column][1] else header if layout.year is not None else without_year(header)
        label = label if layout.labels else heading
        self.seen |= {fold(label), *map(fold, about)}
        told, said = self.told.labels.get(fold(label)), source(label)
        near = [replace(said, measure=None) if told and said.measure == UNUSED else said, *map(meaning, about)]
        near += [meaning(heading)] if layout.labels else []
        if self._may_be_blank_row(section, label):
            if told is None:
                self._fail(f'"{label}" stands under "{section}". Give --label "{label}=FUEL" if it is generation.')
            section = ""
        far = [_as_title(text) for text in (section, *layout.bands[column], *self._titles)]
        measure = _measure(near, far[:1] if self.told.unit and _measure([], far[1:]) == UNUSED else far)
        if measure == UNUSED or SKIP in (told, *(self.told.labels.get(fold(text)) for text in about)):
            reasons = [text for text in (header, label, *about) if meaning(text).measure == UNUSED]
            self.unused[reasons[0] if reasons else f"{section} {label}".strip()] = None
            return None
        if told is None and not said.names_source:
            if is_total or measure == CAPACITY or self._is_aside(said):
                self.unused[label] = None
            else:
                self._fail(f'the fuel of "{label}" cannot be told. Give --label "{label}=FUEL": {LABEL_CHOICES}.')
            return None
        for c, text in zip(layout.measures, about, strict=True):
            if text and fold(layout.header[c]) in ("unit", "units") and not (meaning(text).has_unit or self.told.unit):
                self._fail(f'unknown unit "{text}". Give --unit if it is of generation, or --label "{text}={SKIP}".')
        size = self._size(measure, near, far)
        if math.isnan(size):
            if measure == GENERATION:
                self._fail("the unit of generation cannot be told. Give --unit, as in --unit GWh.")
            self.unused[label] = None
            return None
        if told is not None:
            said = replace(meaning(told), part=said.part)
        new = Series(label, replace(said, whole=said.whole or is_total), self._place, told if told in FUELS else None)
        return _Target(self.series[measure].setdefault(fold(label), new), measure, size)

    def _may_be_blank_row(self, section: str, label: str) -> bool:
        """A lone "Imports" may head the rows below it, or be a row without figures. A fuel met before settles it."""
        said, first = meaning(section), self._first_section.setdefault(label, section)
        is_fuel = fold(label) in self.told.labels or (source(label).names_source and source(label).measure != UNUSED)
        unclear = said.measure == UNUSED and not said.has_unit and "%" not in section
        return unclear and first == section and is_fuel

    def _is_aside(self, said: Meaning) -> bool:
        """A column without a unit is no fuel, if each fuel's column has one."""
        fuels = [m for c in self._columns if (m := meaning(self.layout.header[c])).names_source]
        return not self.layout.labels and not said.measure and bool(fuels) and all(m.has_unit for m in fuels)

    def _size(self, measure: str, near: list[Meaning], far: list[Meaning]) -> float:
        """The unit in TWh or GW. The nearest that is stated counts, and --unit goes before a title."""
        if measure == CAPACITY:
            return next((m.gw for m in (*near, *far) if m.gw is not None), math.nan)
        stated = next((m.twh for m in near if m.twh is not None), None)
        if self.told.unit and self.told.unit.twh:
            if stated and not math.isnan(stated) and not math.isclose(stated, self.told.unit.twh):
                self._fail(
                    "the table states another unit than --unit does. Leave the option out, or correct the table."
                )
            return self.told.unit.twh
        if any(m.gw is not None and m.twh is None for m in near) and stated is None:
            return math.nan
        stated = stated or next((m.twh for m in far if m.twh is not None), None)
        if stated is None and is_owid(self.layout) and not self.layout.measures:
            self.unit_assumed = True
            return 1.0
        return stated or math.nan


def is_owid(layout: Arrangement) -> bool:
    """Our World in Data's downloads, which are in TWh and have a column for every fuel."""
    short = any(re.fullmatch(r"(coal|gas|oil|hydro)_electricity", text.lower()) for text in layout.header)
    return not layout.labels and (short or layout.has("entity", "code", "year"))


def _as_title(text: str) -> Meaning:
    """A title may name several things, as in "Generation and imports, GWh", or none that matters."""
    said = meaning(re.sub(r"(?i)\bsupply\b", "", text))
    if said.measure == UNUSED and said.says_generation and said.twh and not re.search("capita|person", text):
        return replace(said, measure=GENERATION)
    return said if said.has_unit or "%" in text or not said.unknown or said.measure == CAPACITY else Meaning()


def _measure(near: list[Meaning], far: list[Meaning]) -> str:
    if any(said.measure == UNUSED for said in near):
        return UNUSED
    if any(said.measure == CAPACITY for said in near) and not any(
        said.says_generation and said.measure == GENERATION for said in near[1:]
    ):
        return CAPACITY
    return next((said.measure for said in (*near, *far) if said.measure), GENERATION)
