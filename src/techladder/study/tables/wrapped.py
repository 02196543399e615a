"""Rows that a spreadsheet has wrapped whole in quotes, so that each reads as one cell."""

import csv
from collections import Counter

Lines = list[tuple[int, list[str]]]
_LEAST_COLUMNS = 3  # with two, a lone "1,5" could be a row or a number


def unwrap(lines: Lines, delimiter: str) -> tuple[Lines, list[int]]:
    """The lines with such rows split, and their numbers. A cell is split only if it has the table's columns."""
    lone = {line: cells[0] for line, cells in lines if cells and not any(cells[1:])}
    split = {line: _cells(text, delimiter) for line, text in lone.items() if _is_row(text, delimiter)}
    if not split:
        return lines, []
    whole = [cells for line, cells in lines if cells and line not in lone]
    widths = Counter(map(len, whole or split.values()))
    width = widths.most_common(1)[0][0]
    split = {line: cells for line, cells in split.items() if len(cells) == width >= _LEAST_COLUMNS}
    return [(line, split.get(line, cells)) for line, cells in lines], list(split)


def _is_row(text: str, delimiter: str) -> bool:
    """In a title or a note, a space follows each comma."""
    bare = text.count(delimiter) - text.count(f"{delimiter} ")
    return bare >= _LEAST_COLUMNS - 1 and "\n" not in text and not text.startswith("#")


def _cells(text: str, delimiter: str) -> list[str]:
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
