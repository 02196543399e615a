"""CSV files and workbooks that a spreadsheet opens without turning users' text into formulas."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from techladder.arrays import Floats
from techladder.errors import input_error

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NUMBER = re.compile(r"[+-][\d.]*(?:[eE][+-]?\d+)?%?")


def csv_bytes(rows: Iterable[Iterable[str | float]], digits: int = 12) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(cell, digits) for cell in row] for row in rows)
    return _encoded(text.getvalue())


def labelled_csv_bytes(header: Sequence[str], rows: Iterable[tuple[Sequence[str], Floats]]) -> bytes:
    """The same, several times faster, for rows of labels followed by many numbers."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(header)
    labels = csv.writer(text, lineterminator="")
    written = lru_cache(maxsize=1024)(_numbers)  # rows of zeros, and sums of one part, repeat
    for texts, numbers in rows:
        labels.writerow([_cell(cell, 0) for cell in texts])
        text.write(written((numbers.astype(float) + 0.0).tobytes()))
    return _encoded(text.getvalue())


def _numbers(packed: bytes) -> str:
    numbers = tuple(memoryview(packed).cast("d"))
    return ",%.10g" * len(numbers) % numbers + "\n"


def _encoded(text: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cell(cell: str | float, digits: int) -> str:
    if isinstance(cell, str):
        return "'" + cell if cell.startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(cell) else cell
    return f"{cell + 0.0:.{digits}g}"


def sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """One that Excel allows. It keeps "History" for itself."""
    stem, used = re.sub(r"[][:*?/\\']", "-", wanted)[:27] or "table", {name.casefold() for name in taken} | {"history"}
    return next(name for n in range(len(used) + 1) if (name := f"{stem} {n + 1}" if n else stem).casefold() not in used)


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[str | float]]]) -> bytes:
    """Each sheet's first row is its header. NaN is left blank."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet, widths = book.add_worksheet(name), dict[int, int]()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                    if cell == cell and cell != "" and write(r, c, cell, None if r else bold) < 0:
                        raise input_error(
                            "--excel", f'row {r + 1:,} of "{name}" does not fit into a worksheet. Use CSV.'
                        )
                    if isinstance(cell, str):
                        widths[c] = max(widths.get(c, 9), min(len(cell) + 2, 50))
            for column, width in widths.items():
                sheet.set_column(column, column, width)
            sheet.freeze_panes(1, 0)
    return content.getvalue()
