"""Finds a table's header and gives its rows by column name."""

import re
from dataclasses import dataclass
from functools import lru_cache

from techladder.errors import Place, Problems, suggest
from techladder.study.labels import Labels, fold
from techladder.study.tables.numbers import NumberError, is_missing, parse_number, parse_year
from techladder.study.tables.table import Cell, Table, cell_text
from techladder.study.units import Money, UnitError, conversion_factor, inverter_side

Header = list[str | int]  # names of columns, and years
Rows = list[tuple[int, tuple[Cell, ...]]]  # each with its line
FREE_COLUMNS = ("source", "note", "notes", "comment", "comments", "remark", "remarks", "reference", "description")
_HEADER_WITHIN = 30  # rows
_FOOTER = re.compile(r"(sources?|notes?|copyright|generated|exported)\b|[©*]", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(total|sum):?", re.IGNORECASE)
_DASHES = frozenset("-\u2212\u2013\u2014")  # accounts write zero so
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table. With `by_year`, that column may be spread over columns of years."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    by_year: str | None = None
    others_allowed: bool = False
    blank_rows: bool = False  # a row without any value is passed over with a notice
    seldom: tuple[str, ...] = ()  # optional columns that an unknown one is not taken to be a misspelling of

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.required, *self.optional, *FREE_COLUMNS)


class Record:
    """One row. Its methods return None, and note the problem, where a cell is not what it should be."""

    __slots__ = ("cells", "place", "problems", "table")

    def __init__(self, table: Table, place: Place, cells: dict[str, Cell], problems: Problems) -> None:
        self.table, self.place, self.cells, self.problems = table, place, cells, problems

    def fail(self, message: str) -> None:
        self.problems.add(self.place, message)

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        return cell if isinstance(cell, str) else cell_text(cell)

    def has_number(self, column: str) -> bool:
        """Whether a cell that is meant for a number holds more than a blank or a mark of a gap, such as NA."""
        return not is_missing(self.text(column))

    def parts(self, column: str) -> list[str]:
        """The names in a cell that lists them with semicolons."""
        return [part.strip() for part in self.text(column).split(";") if part.strip()]

    def filled(self, column: str) -> bool:
        if self.text(column) == "":
            self.fail(f"{column} is blank. Fill it in, or remove the row.")
        return self.text(column) != ""

    def label(self, column: str, labels: Labels) -> int | None:
        text = self.text(column)
        return labels.find(text, self.place, self.problems) if text or self.filled(column) else None

    def choice(self, column: str, choices: tuple[str, ...]) -> str:
        """The chosen word; blank if it is not one of the choices."""
        word = column_key(self.text(column))
        if word not in choices:
            self.label(column, Labels(column, choices))
        return word if word in choices else ""

    def year(self, column: str = "year") -> int | None:
        year = parse_year(self.text(column))
        if year is None and self.filled(column):
            self.fail(f'"{self.text(column)}" is not a year. Write a whole year, such as 2030.')
        return year

    def number(self, column: str) -> float | None:
        """The cell's number as written: 7% is 7."""
        cell = self.cells.get(column, "")
        if isinstance(cell, float):
            return cell
        if is_missing(cell):
            if self.filled(column):
                self.fail(f'{column}: "{cell}" is not a number, but marks a gap. Fill it in, or remove the row.')
            return None
        try:
            return parse_number(cell, self.table.decimal_mark, point_is_usual=self.table.delimiter in (",", None))
        except NumberError as error:
            self.fail(f"{column}: {error}")
        return None

    def quantity(self, column: str, wanted: str, money: Money, unit_column: str = "unit") -> float | None:
        """The cell's number, converted from the row's unit to `wanted`."""
        value, unit = self.number(column), self.text(unit_column)
        if self.text(column).endswith("%") and not unit.startswith("%"):
            unit = "%" + unit.removeprefix("1") if unit in ("", "1", "1/yr") else "%"
        if unit == "":
            self.fail(f"{unit_column} is blank. Write {wanted} if that is the unit.")
            return None
        try:
            factor = conversion_factor(unit, wanted, money)
        except UnitError as error:
            self.fail(str(error))
            return None
        if side := inverter_side(unit):
            self.problems.notice(
                f"{self.table.place()}: {unit} is taken as it stands. Give that technology's capacity, costs and "
                f"capacity factor all in {side} terms, since AC and DC ratings are not converted."
            )
        return None if value is None else value * factor


def unique(records: list[Record], column: str) -> list[Record]:
    """The rows that each name something new in `column`."""
    first: dict[str, Record] = {}
    for record in records:
        if record.filled(column) and first.setdefault(fold(record.text(column)), record) is not record:
            other = first[fold(record.text(column))].place
            record.fail(f'the {column} "{record.text(column)}" is already listed at {other}. Keep one.')
    return list(first.values())


@lru_cache(maxsize=4096)
def column_key(cell: Cell) -> str:
    """A header as it is compared: "Capital Cost" is capital_cost."""
    return re.sub(r"[ \-]+", "_", cell_text(cell).casefold())


def read_records(table: Table, layout: Layout, problems: Problems) -> list[Record] | None:
    """The table's rows, one for each year where years are columns; None if its header is unusable."""
    header, body = read_body(table, layout, problems)
    if not header:
        return None
    return [record for line, cells in body for record in _records(table, line, cells, header, layout, problems)]


def read_body(table: Table, layout: Layout, problems: Problems) -> tuple[Header, Rows]:
    """The header, and the rows of data below it; both are empty if it is unusable."""
    if table.notice:
        problems.notice(table.notice)
    rows = [(line, cells) for line, cells in table.rows if not _is_comment(cell_text(cells[0]))]
    if not rows:
        problems.add(table.place(), f"the table is empty. It needs the columns {', '.join(layout.required)}.")
        return [], []
    matches = [sum(column_key(c) in layout.columns for c in cells) for _, cells in rows[:_HEADER_WITHIN]]
    start = matches.index(max(matches))
    header = _read_header(table.place(rows[start][0]), rows[start][1], layout, problems)
    if header is None:
        return [], []
    _pass_over(table, rows[:start], "title", problems)
    body = rows[start + 1 :]
    end = len(body)
    while end and _is_footer(body[end - 1][1]):
        end -= 1
    end -= end > 2 and bool(_TOTAL.fullmatch(cell_text(body[end - 1][1][0])))
    _pass_over(table, body[end:], "footer", problems)
    return header, body[:end]


def _is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text)) and not is_missing(text)


def _is_footer(cells: tuple[Cell, ...]) -> bool:
    return bool(_FOOTER.match(cell_text(cells[0]))) and not any(isinstance(c, float) for c in cells)


def _pass_over(table: Table, rows: Rows, what: str, problems: Problems) -> None:
    for line, cells in rows:
        text = " ".join(cell_text(cell) for cell in cells).strip()
        problems.notice(f'{table.place(line)}: "{text[:60]}" was taken as a {what}, not as data.')


def _read_header(place: Place, cells: tuple[Cell, ...], layout: Layout, problems: Problems) -> Header | None:
    header: Header = []
    usable = True
    for cell in cells:
        key = (parse_year(cell_text(cell)) if layout.by_year else None) or column_key(cell)
        if key != "" and key in header:
            problems.add(place, f'the column "{cell_text(cell)}" appears twice. Remove one.')
            usable = False
        header.append(key)
    for key, cell in zip(header, cells, strict=True):
        if (
            isinstance(key, str)
            and key
            and not (key in layout.columns or layout.others_allowed or key.startswith("note"))
        ):
            _unknown_column(
                place, cell, [c for c in (*layout.required, *layout.optional) if c not in header], layout, problems
            )
    wide = any(isinstance(key, int) for key in header)
    given_by_years = ("year", layout.by_year) if wide else ()
    for column in layout.required:
        if column in header and column in given_by_years:
            problems.add(place, f'the table has both columns of years and "{column}". Keep one form.')
            usable = False
        elif column not in header and column not in given_by_years:
            problems.add(place, f'the column "{column}" is missing. Add it to the header.')
            usable = False
    return header if usable else None


def _unknown_column(place: Place, cell: Cell, absent: list[str], layout: Layout, problems: Problems) -> None:
    """It is passed over only where it cannot be another name for a column that the table lacks."""
    text, absent = cell_text(cell), [column for column in absent if column in set(layout.optional) - set(layout.seldom)]
    if layout.by_year and any(character.isdigit() for character in text):
        problems.add(place, f'unknown column "{text}". Years must be whole.')
    elif absent:
        hint = suggest(column_key(cell), (*layout.required, *layout.optional))
        problems.add(place, f'unknown column "{text}". {hint} If it is a remark, start its header with "note".')
    else:
        problems.notice(f'{place}: the column "{text}" was passed over.')


def _records(
    table: Table, line: int, cells: tuple[Cell, ...], header: Header, layout: Layout, problems: Problems
) -> list[Record]:
    place, fits = table.place(line), len(cells) <= len(header) and "" not in header
    stray = [] if fits else [c for i, c in enumerate(cells) if header[i : i + 1] in ([], [""]) and not is_missing(c)]
    if stray:
        message = f'"{cell_text(stray[0])}" stands under no column. Put text that holds a comma in quotes.'
        problems.add(place, message)
        return []
    named = {key: cell for key, cell in zip(header, cells, strict=False) if isinstance(key, str)}
    if layout.by_year is None or "year" in header:
        return [Record(table, place, named, problems)]
    yearly = [(key, cell) for key, cell in zip(header, cells, strict=False) if isinstance(key, int)]
    records = [
        Record(table, place, {**named, "year": str(year), layout.by_year: cell}, problems)
        for year, cell in yearly
        if not is_missing(cell)
    ]
    if any(cell in _DASHES for _, cell in yearly):
        problems.notice(f"{table.place()}: a dash was taken as a missing value. Write 0 where it means none.")
    if not records and layout.blank_rows:
        problems.notice(f"{place} has no value in any year.")
    elif not records:
        problems.add(place, "the row has no value in any year. Fill it in, or remove it.")
    return records
