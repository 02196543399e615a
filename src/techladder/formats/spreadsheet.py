"""CSV that a spreadsheet opens without turning users' text into formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NUMBER = re.compile(r"[+-][\d.]*(?:[eE][+-]?\d+)?%?")


def csv_bytes(rows: Iterable[Iterable[str | float]], digits: int = 12) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(cell, digits) for cell in row] for row in rows)
    return _encoded(text.getvalue())


def labelled_csv_bytes(header: Sequence[str], rows: Iterable[tuple[Sequence[str], Sequence[float]]]) -> bytes:
    """The same, several times faster, for rows of labels followed by many numbers."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(header)
    labels = csv.writer(text, lineterminator="")
    for texts, numbers in rows:
        labels.writerow([_cell(cell, 0) for cell in texts])
        text.write(",%.10g" * len(numbers) % tuple(numbers) + "\n")
    return _encoded(text.getvalue())


def _encoded(text: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cell(cell: str | float, digits: int) -> str:
    if isinstance(cell, str):
        return "'" + cell if cell.startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(cell) else cell
    return f"{cell + 0.0:.{digits}g}"
