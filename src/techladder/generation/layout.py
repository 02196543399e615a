"""Finds the header of a table of generation, and the job of each column."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from techladder.errors import input_error
from techladder.generation.terms import ALL, joined, meaning
from techladder.study.countries import country_code, is_sum
from techladder.study.labels import plain
from techladder.study.tables.numbers import is_missing, parse_year
from techladder.study.tables.records import FREE_COLUMNS
from techladder.study.tables.table import Cell, Table, cell_text

Row = tuple[int, tuple[Cell, ...]]
_HEADER_WITHIN = 30  # rows
_YEAR = r"((calendar|fiscal|financial) )?years?|yr|date|time|(time )?period"
_CODE = r"((country|area|entity) )?(code|iso( ?[23])?( code)?|(iso )?alpha [23]( code)?)"
_NAME = r"(entity|country|area|nation|economy|geo|location)( name)?|country (or )?(area|region)|ref area"
_FUEL = r".*\b(fuels?|sources?|technology|carrier|variable|product|type)\b.*"
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' ]*(e[-+]?\d+)? ?%?", re.IGNORECASE)
_SPLIT_YEAR = re.compile(r"(?:fy ?)?((?:19|20)\d\d) ?[-/\u2013] ?(\d\d|\d{4})", re.IGNORECASE)
_REMARK = r"[a-z]|\d|prov|provisional|prel|preliminary|est|estimated?|actual|revised"


@dataclass
class Arrangement:
    """Columns by their position. `bands` are the texts that stand over each column, the nearest first."""

    line: int
    header: list[str]
    titles: list[str]
    bands: list[list[str]]
    body: list[Row]
    year: int | None = None
    code: int | None = None
    name: int | None = None
    aggregate: int | None = None  # flags the rows that are sums
    labels: list[int] = field(default_factory=list)  # the sources of power, the widest level first
    measures: list[int] = field(default_factory=list)  # say what a row measures, or its unit
    parts: list[int] = field(default_factory=list)  # split a source further, as on and off the grid
    values: list[int] = field(default_factory=list)

    def repeats_header(self, texts: list[str]) -> bool:
        """Whether a row starts another block of the same columns."""
        filled = [c for c in self.values if texts[c]]
        return len(filled) >= min(2, len(self.values)) and all(texts[c] == self.header[c] for c in filled)

    def has(self, *headers: str) -> bool:
        return {*headers} <= {*map(plain, self.header)}


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(cell))


def is_heading(cells: tuple[Cell, ...]) -> bool:
    return sum(cell != "" for cell in cells) == 1 and not any(map(is_number, cells))


@lru_cache(maxsize=1024)
def year_in(text: str) -> int | None:
    """The year of "2023", "2023 (GWh)", "2023p" or "2023/24", but not of a month or a span of years."""
    if (year := parse_year(text)) is not None:
        return year if 1700 <= year <= 2200 else None
    if split := _SPLIT_YEAR.fullmatch(text):
        return int(split[1]) if int(split[2]) % 100 == (int(split[1]) + 1) % 100 else None
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?![\d.,/-]\d|\d)", text)
    if len(years) != 1 or is_number(text):
        return None
    return None if meaning(without_year(text)).unknown else int(years[0])


def spans_two_years(text: str) -> bool:
    return bool(_SPLIT_YEAR.fullmatch(text))


def without_year(text: str) -> str:
    if parse_year(text) or _SPLIT_YEAR.fullmatch(text):
        return ""
    return re.sub(rf"(?i)\b({_REMARK})\b(?<!\^\d)", "", re.sub(r"(19|20)\d\d", " ", text)).strip()


def header_index(rows: Sequence[Sequence[Cell]]) -> int | None:
    """The first row that names a column of years, or several years or fuels; failing that, a single year."""
    filled = [[cell_text(cell) for cell in cells if cell != ""] for cells in rows[:_HEADER_WITHIN]]
    for least in (2, 1):
        for index, texts in enumerate(filled):
            if len(texts) < 2 or any(is_number(text) and not year_in(text) for text in texts):
                continue
            years, fuels = sum(bool(year_in(text)) for text in texts), sum(map(_is_fuel, texts))
            dated = any(re.fullmatch(_YEAR, plain(text)) for text in texts)
            below = [text for row in filled[index + 1 : index + 4] for text in row]
            of_years = years >= least and not _is_fuel(texts[0]) and (years > 1 or any(map(is_number, below)))
            if of_years or (not years and (dated or fuels >= 2)):
                return index
    return None


def find_layout(table: Table) -> Arrangement:
    rows = [row for row in table.rows if not cell_text(row[1][0]).startswith("#")]
    comments = [cell_text(cell) for _, cells in table.rows[:_HEADER_WITHIN] for cell in cells[:1] if "#" in str(cell)]
    start = header_index([cells for _, cells in rows])
    if start is None:
        message = 'this is not a table of generation by year and fuel. It needs a column "Year", or years as columns.'
        raise input_error(table.place(), message)
    width = max(len(cells) for _, cells in rows)
    rows = [(line, cells + ("",) * (width - len(cells))) for line, cells in rows]
    above = [[cell_text(cell) for cell in cells] for _, cells in rows[:start]]
    header, end = [cell_text(cell) for cell in rows[start][1]], start + 1
    bands = [_spread(texts) for texts in reversed(above)]
    if bands and sum(map(bool, above[-1])) > 1:
        header = [
            joined(upper, text) if text else own for upper, own, text in zip(bands[0], above[-1], header, strict=True)
        ]
    while end < len(rows) and _continues_header(rows[end][1]):
        lower = [cell_text(cell) for cell in rows[end][1]]
        bands.insert(0, _spread(header))
        header = [_stacked(a, b) if b else own for a, own, b in zip(bands[0], header, lower, strict=True)]
        end += 1
    titles = [*(" ".join(texts).strip() for texts in above), *comments]
    layout = Arrangement(
        rows[start][0], header, titles, [[band[c] for band in bands] for c in range(width)], rows[end:]
    )
    _fuels_from_headings(layout)
    _assign(layout)
    return layout


def _fuels_from_headings(layout: Arrangement) -> None:
    """Where each fuel heads a block of countries, as the EIA can export them, give the fuels a column."""
    if not any(map(year_in, layout.header)):
        return
    headings = {line: "".join(map(str, cells)) for line, cells in layout.body if is_heading(cells)}
    if sum(map(_is_fuel, headings.values())) < 2:
        return
    texts = {cell for line, cells in layout.body if line not in headings for cell in cells if isinstance(cell, str)}
    if any(_is_fuel(text) for text in texts if not is_number(text)):
        return
    body, label = [], ""
    for line, cells in layout.body:
        label = headings.get(line, label)
        body.append((line, (*cells, "" if line in headings else label)))
    layout.header.append("Fuel")
    layout.bands.append([])
    layout.body = body


def _is_fuel(text: str) -> bool:
    return meaning(text).names_source and meaning(text).kinds != ALL


def _spread(texts: list[str]) -> list[str]:
    """A heading holds for the blank cells to its right, as when cells are merged."""
    last = ""
    return [last := text or last for text in texts]


def _continues_header(cells: tuple[Cell, ...]) -> bool:
    texts = [cell_text(cell) for cell in cells[1:] if not is_missing(cell)]
    telling = [text for text in texts if meaning(text).has_unit or meaning(text).names_source or text == "%"]
    gaps = any(cell != "" and is_missing(cell) for cell in cells[1:])
    return (
        not gaps
        and not any(map(is_number, cells))
        and len(telling) > max(len(texts) / 2, 1)
        and not _is_fuel(str(cells[0]))
    )


def _stacked(upper: str, lower: str) -> str:
    return joined(upper, lower) if meaning(lower).kinds and not year_in(upper) else f"{upper} {lower}".strip()


def _assign(layout: Arrangement) -> None:
    keys = [plain(text) for text in layout.header]
    rows = [cells for _, cells in layout.body if sum(cell != "" for cell in cells) > 1] or [("",) * len(keys)]
    distinct = [{cell_text(cell) for cell in {*column}} - {""} for column in zip(*rows, strict=True)]
    free = [c for c, texts in enumerate(distinct) if texts or keys[c]]

    def take(columns: Iterable[int]) -> int | None:
        if (column := next(iter(columns), None)) is not None:
            free.remove(column)
        return column

    def headed(pattern: str) -> list[int]:
        return [c for c in free if re.fullmatch(pattern, keys[c])]

    def count(column: int, test: Callable[[str], object]) -> int:
        return sum(bool(test(text)) for text in distinct[column])

    def mostly(test: Callable[[str], object]) -> list[int]:
        return [c for c in free if count(c, test) > len(distinct[c]) / 2]

    if not any(map(year_in, layout.header)):
        layout.year = take(headed("year") or headed(_YEAR) or [c for c in mostly(year_in) if not _is_fuel(keys[c])])
    coded = [c for c in mostly(lambda text: country_code(text) or is_sum(text)) if count(c, country_code)]
    layout.code = take(c for c in headed(_CODE) if distinct[c] and (c in coded or headed(_NAME) or keys[c] != "code"))
    layout.name = take(headed(_NAME) or ([c for c in coded if c in free] if layout.code is None else []))
    layout.aggregate = take(headed(r"is aggregated?( source| series)?"))
    layout.parts = headed(r"grid connection|producer type")
    blank = [c for c in free if not count(c, lambda text: not is_missing(text))]
    free = [c for c in free if c not in blank or not meaning(layout.header[c]).unknown]
    numeric = [c for c in free if count(c, is_number) > count(c, lambda t: not is_number(t) and not is_missing(t))]
    # A column of a fuel or a year holds numbers, so text in it is a fault to be named.
    fuels = [c for c in free if _is_fuel(keys[c]) and (count(c, is_number) or not mostly(_is_fuel))]
    layout.values = [c for c in free if c in (*numeric, *blank, *fuels) or year_in(layout.header[c])]
    free = [c for c in free if c not in layout.values and c not in layout.parts]
    if not any(_is_fuel(layout.header[c]) for c in layout.values):
        named = sorted((c for c in free if count(c, _is_fuel)), key=lambda c: (count(c, _is_fuel), c))
        named = [c for c in named[:-1] if c < named[-1] and c in mostly(_is_fuel)] + named[-1:]
        layout.labels = (
            named or headed(_FUEL)[:1] or ([] if len(layout.values) > 2 and layout.year is not None else free[:1])
        )
    telling = mostly(lambda text: meaning(text).measure or meaning(text).has_unit) + headed("units?")
    layout.measures = [c for c in free if c in telling and c not in layout.labels and keys[c] not in FREE_COLUMNS]
