"""CSV that a spreadsheet opens without turning users' text into formulas."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Iterable[Iterable[str | float]], digits: int = 12) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(cell, digits) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(cell: str | float, digits: int) -> str:
    if isinstance(cell, str):
        return "'" + cell if cell.startswith(_FORMULA_STARTS) else cell
    return f"{cell + 0.0:.{digits}g}"
