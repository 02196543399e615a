"""Turns a CSV file or a worksheet into a `Table`."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from techladder.errors import Place, input_error, suggest
from techladder.study.labels import Labels
from techladder.study.tables.table import Cell, Table
from techladder.study.text import decode, read_bytes

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff\u2060"))


def read_table(
    path: Path,
    name: str | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read the file at `path`, which messages call `name`. Its content, not its name, gives its kind."""
    name = name or str(path)
    content = read_bytes(path, name)
    if content.startswith(_WORKBOOK_SIGNATURES):
        return _read_worksheet(content, name, sheet, decimal)
    if sheet is not None:
        raise input_error(name, f'this is not a workbook, so it has no sheet "{sheet}".')
    text, notice = decode(content, name, encoding)
    delimiter, text = _find_delimiter(text)
    return Table(name, _filled(_split(text, delimiter, name)), delimiter, decimal, notice)


def _find_delimiter(text: str) -> tuple[str, str]:
    if hint := re.match(r'"?sep=(.)"?(?=\n)', text):
        return hint[1], text[hint.end() :]
    lines = [line for line in text[:20_000].splitlines()[:50] if line.strip() and not line.startswith("#")]

    def fit(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    # A header splits on the true delimiter but not on decimal commas, which settles close cases.
    return max([",", ";", "\t", "|"], key=fit), text


def _split(text: str, delimiter: str, name: str) -> Iterable[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed would swallow the rows below it without a word.
            if any(_runs_on(cell, delimiter, text) for cell in cells if "\n" in cell):
                raise csv.Error("a quoted cell runs on over the next rows")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(Place(name, line), f"{error}. Is a closing quote missing?") from error


def _runs_on(cell: str, delimiter: str, text: str) -> bool:
    return text.count('"') % 2 == 1 or cell.count(delimiter) > 2 * cell.count("\n")


def _read_worksheet(content: bytes, name: str, sheet: str | None, decimal: str | None) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = Labels("sheet", book.sheet_names)
        if sheet is None:
            filled = [title for title in names if book.get_sheet_by_name(title).height > 0]
            if len(filled) > 1:
                raise input_error(name, f"the workbook has several sheets. Name one of: {', '.join(filled)}.")
            sheet = (filled or names.names)[0]
        index = names.get(sheet)
        if index is None:
            raise input_error(name, f'there is no sheet "{sheet}". {suggest(sheet, names)}')
        rows = book.get_sheet_by_index(index).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise input_error(name, f"the workbook cannot be read: {error}.") from error
    return Table(f"{name}, sheet {names[index]}", _filled(enumerate(rows, start=1)), None, decimal)


def _filled(rows: Iterable[tuple[int, Iterable[object]]]) -> tuple[tuple[int, tuple[Cell, ...]], ...]:
    tidy = ((line, tuple(map(_tidy, cells))) for line, cells in rows)
    return tuple((line, cells) for line, cells in tidy if any(cell != "" for cell in cells))


def _tidy(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = str(cell)
    if text[:2] in ("'=", "'+", "'-", "'@"):  # how text is kept from becoming a formula
        text = text[1:]
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())
