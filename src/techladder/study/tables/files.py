"""Turns a CSV file or a worksheet into a `Table`."""

import csv
import gzip
import io
import math
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from pathlib import Path

from techladder import limits
from techladder.errors import Place, input_error
from techladder.files.text import decode, read_bytes
from techladder.study.labels import fold
from techladder.study.tables import workbooks
from techladder.study.tables.table import Cell, Table
from techladder.study.tables.wrapped import unwrap

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff\u2060\u200e\u200f\u00ad"))
_PLAINER = _INVISIBLE | {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width letters and digits


def read_table(
    path: Path,
    name: str | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    having: Collection[str] = (),
    suits: Callable[[workbooks.Rows], bool] | None = None,
) -> Table:
    """Read the file at `path`, which messages call `name`. Its content, not its name, gives its kind.

    Of several sheets, the one is taken whose header has the columns `having`, or whose first rows it `suits`.
    """
    name = name or str(path)
    if decimal not in (None, ".", ","):
        raise input_error("--decimal", 'the decimal mark is "." or ",".')
    content = _unpacked(read_bytes(path, name), name)
    if content.startswith(workbooks.SIGNATURES):

        def has_columns(rows: workbooks.Rows) -> bool:
            return any({*having} <= {fold(str(cell)) for cell in row} for row in rows)

        title, rows = workbooks.read_sheet(content, name, sheet, has_columns if having else suits)
        return Table(f"{name}, sheet {title}", _filled(enumerate(rows, start=1)), None, decimal)
    if sheet is not None:
        raise input_error(name, f'this is not a workbook, so it has no sheet "{sheet}".')
    text, notice = decode(content, name, encoding)
    delimiter, text = _find_delimiter(text)
    if message := limits.TABLE_CELLS.exceeded(
        text.count(delimiter) + text.count("\n"), "Keep only the rows that you need."
    ):
        raise input_error(name, message)
    lines, wrapped = unwrap(list(_split(text, delimiter, name)), delimiter)
    if wrapped:
        more = f", as were {len(wrapped) - 1:,} more" if len(wrapped) > 1 else ""
        split = f"{Place(name, wrapped[0])}: a whole row stands in one cell. It was split into its columns{more}."
        notice = f"{notice} {split}" if notice else split
    return Table(name, _filled(lines), delimiter, decimal, notice)


def _unpacked(content: bytes, name: str) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    most = limits.FILE_MEGABYTES.most
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(most * 10**6 + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise input_error(name, f"the gzip file is damaged: {error}.") from error
    if len(content) > most * 10**6:
        raise input_error(name, f"it unpacks to more than {most} megabytes. Keep only the rows that you need.")
    return content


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
    line, unpaired = 1, text.count('"') % 2 == 1
    try:
        for cells in reader:
            # A quote that is never closed would swallow the rows below it without a word.
            if any(unpaired or _holds_rows(cell, delimiter) for cell in cells if "\n" in cell):
                raise csv.Error("a quoted cell runs on over the next rows")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(Place(name, line), f"{error}. Is a closing quote missing?") from error


def _holds_rows(cell: str, delimiter: str) -> bool:
    """In prose, a space follows each comma."""
    return cell.count(delimiter) - cell.count(f"{delimiter} ") > 2 * cell.count("\n")


def _filled(rows: Iterable[tuple[int, Iterable[object]]]) -> tuple[tuple[int, tuple[Cell, ...]], ...]:
    tidy = lru_cache(maxsize=4096, typed=True)(_tidy)  # labels, units and sources repeat
    tidied = ((line, tuple(map(tidy, cells))) for line, cells in rows)
    return tuple((line, cells) for line, cells in tidied if cells.count("") < len(cells))


def _tidy(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    text = str(cell)
    if text[:2] in ("'=", "'+", "'-", "'@"):  # how text is kept from becoming a formula
        text = text[1:]
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_PLAINER))
    return " ".join(text.split())
