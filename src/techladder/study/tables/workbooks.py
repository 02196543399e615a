"""Worksheets as rows of cells, as the user sees them."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from techladder import limits
from techladder.errors import InputError, Place, input_error, suggest
from techladder.study.labels import Labels

Rows = list[list[Any]]
Hidden = Iterator[tuple[int, int, str]]  # the row, the column, and "%" or the error that the cell shows
SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_FAULTY = re.compile(rb't="e"|value-type="error"|(?:</f>|<f[^>]*/>)(?:<v ?/>|<v></v>)?</c>')
_UNSAVED = "a formula that was never calculated"
_SMALLER = "Save the table alone in a new file."


def read_sheet(content: bytes, name: str, sheet: str | None, suits: Callable[[Rows], bool] | None) -> tuple[str, Rows]:
    """The sheet that is named, or the only one with anything in it, or the only one that `suits`."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        kind, has_faults = _survey(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        title = _choose(book, name, sheet, suits)
        tells_merged = kind != "ods"
        found = book.get_sheet_by_name(title, load_merged_cells=tells_merged)
        rows: Rows = found.to_python(skip_empty_area=False)
        _repeat_merged(rows, (found.merged_cell_ranges or []) if tells_merged else [])
        in_percent = [
            any(isinstance(cell, str) and cell.strip().lower().startswith(("%", "percent")) for cell in row)
            for row in rows
        ]
        if has_faults or any(in_percent):
            _restore(rows, _HIDDEN[kind](content, title), in_percent)
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        LookupError,
        ValueError,
        EOFError,
        RuntimeError,
    ) as error:
        raise input_error(
            name, f"the workbook cannot be read: {error}. It may be damaged, or have a password."
        ) from error
    return title, rows


def _choose(book: Any, name: str, sheet: str | None, suits: Callable[[Rows], bool] | None) -> str:
    names = Labels("sheet", book.sheet_names)
    if sheet is not None:
        if (index := names.get(sheet)) is None:
            raise input_error(name, f'there is no sheet "{sheet}". {suggest(sheet, names)}')
        return names[index]
    filled = [title for title in names if book.get_sheet_by_name(title, load_merged_cells=False).height > 0]
    fitting = [
        title
        for title in filled
        if suits and suits(book.get_sheet_by_name(title, load_merged_cells=False).to_python(nrows=30))
    ]
    if len(choices := fitting or filled) > 1:
        raise input_error(name, f"the workbook has several sheets. Give `sheet` as one of: {', '.join(choices)}.")
    return (choices or names.names)[0]


@lru_cache(maxsize=1)  # a study's tables are often the sheets of one workbook
def _survey(content: bytes, name: str) -> tuple[str, bool]:
    """Its kind, and whether any cell may hold an error. One far cell would make the reader fill all those before it."""
    if not content.startswith(SIGNATURES[0]):
        return "xls", True
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist()) / 1e6
        if message := limits.UNPACKED_MEGABYTES.exceeded(size, _SMALLER):
            raise input_error(name, message)
        if archive.testzip() is not None:  # so the sizes that it states are true
            raise zipfile.BadZipFile("a part fails its checksum")
        kind, has_faults = "ods" if "content.xml" in archive.namelist() else "xlsx", False
        for part in archive.namelist():
            if part == "content.xml" or "worksheets/" in part:
                text = archive.read(part)
                cells = _ods_extent(text) if kind == "ods" else _xlsx_extent(text)
                if message := limits.TABLE_CELLS.exceeded(
                    cells, f"Look for a stray cell far from the rest. {_SMALLER}"
                ):
                    raise input_error(Place(name), message)
                has_faults = has_faults or bool(_FAULTY.search(text))
    return kind, has_faults


def _xlsx_extent(text: bytes) -> int:
    rows, widest = 0, b""
    for cell in _FILLED.finditer(text):
        rows, widest = max(rows, int(cell[2])), max(widest, cell[1].rjust(3, b"@"))
    return rows * sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(widest)))


def _ods_extent(text: bytes) -> int:
    ends: dict[str, tuple[int, int]] = {}
    for title, rows, columns, _ in _ods_cells(text):
        ends[title] = rows.stop, max(columns.stop, ends.get(title, (0, 0))[1])
    return sum(height * width for height, width in ends.values())


def _ods_cells(text: bytes) -> Iterator[tuple[str, range, range, str]]:
    """Each run of filled cells, with its type."""
    title, rows, column = "", range(0), 0
    for _, node in ElementTree.iterparse(io.BytesIO(text), ("start",)):
        tag, own = node.tag.rpartition("}")[2], {key.rpartition("}")[2]: value for key, value in node.attrib.items()}
        if tag == "table":
            title, rows = own.get("name", ""), range(0)
        elif tag == "table-row":
            rows, column = range(rows.stop, rows.stop + int(own.get("number-rows-repeated", 1))), 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = range(column, column := column + int(own.get("number-columns-repeated", 1)))
            if "value-type" in own:
                yield title, rows, columns, own["value-type"]


def _repeat_merged(rows: Rows, ranges: list[Any]) -> None:
    """A label that is merged down several rows belongs to each."""
    for (top, left), (bottom, right) in ranges:
        for row in rows[top + 1 : bottom + 1] if left == right else []:
            row[left : left + 1] = rows[top][left : left + 1]


def _restore(rows: Rows, hidden: Hidden, in_percent: list[bool]) -> None:
    """The reader gives an error as a blank, which would pass for a gap, and 7% as 0.07, though the row's unit is %."""
    for row, column, shown in hidden:
        if shown != "%":
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = shown
        elif row < len(in_percent) and in_percent[row] and isinstance(rows[row][column], int | float):
            rows[row][column] = round(100 * rows[row][column], 12)


def _is_percent(form: str | None) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", form or "")


def _hidden_in_xlsx(content: bytes, title: str) -> Hidden:
    import warnings

    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of features that it cannot keep, which do not matter here
        sheets = [
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only)[title] for only in (True, False)
        ]
        for sheet in sheets:
            sheet.reset_dimensions()
        for row, both in enumerate(zip(*sheets, strict=True)):
            for column, (cell, typed) in enumerate(zip(*both, strict=True)):
                if cell.data_type == "e" or (typed.data_type == "f" and cell.value is None and cell.data_type == "n"):
                    yield row, column, cell.value or _UNSAVED
                elif cell.value is not None and _is_percent(cell.number_format):
                    yield row, column, "%"


def _hidden_in_xls(content: bytes, title: str) -> Hidden:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    for row, cells in enumerate(book.sheet_by_name(title).get_rows()):
        for column, cell in enumerate(cells):
            form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code.get(cell.value, "#N/A")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and form and _is_percent(form.format_str):
                yield row, column, "%"


def _hidden_in_ods(content: bytes, title: str) -> Hidden:
    for own, rows, columns, kind in _ods_cells(zipfile.ZipFile(io.BytesIO(content)).read("content.xml")):
        if own == title and kind in ("percentage", "error"):
            yield from ((row, column, "%" if kind == "percentage" else "#VALUE!") for row in rows for column in columns)


_HIDDEN = {"xlsx": _hidden_in_xlsx, "xls": _hidden_in_xls, "ods": _hidden_in_ods}
