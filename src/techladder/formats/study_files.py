"""A study as the files of a new folder."""

import io
import re
from typing import Any

from ruamel.yaml import YAML

from techladder.formats.spreadsheet import csv_bytes
from techladder.study.loading import STUDY_FILE
from techladder.study.model import PARAMETER_PREFIX, Study, apply_change, override_changes
from techladder.errors import Problems
from techladder.study.schema import TableFile
from techladder.study.tables.numbers import NumberError, parse_number
from techladder.study.tables.table import Cell, Table


def study_files(study: Study) -> dict[str, bytes]:
    """study.yaml with its comments and any changes made to it, and each table as a plain CSV beside it."""
    names: dict[TableFile, str] = {}
    for file in study.tables:
        names[file] = _unused_name(file, set(names.values()))
    files = {names[file]: table_bytes(table) for file, table in study.tables.items() if table}
    as_it_was = not study.overrides and all(file == TableFile(file=name) for file, name in names.items())
    return files | {STUDY_FILE: (study.document.text if as_it_was else _rewritten(study, names)).encode()}


def table_bytes(table: Table) -> bytes:
    return csv_bytes(([_plain(cell, table) for cell in cells] for _, cells in table.rows), digits=15)


def _plain(cell: Cell, table: Table) -> Cell:
    """Numbers are written with a point, whatever mark the table used."""
    if isinstance(cell, float) or re.fullmatch(r"\d+", cell):
        return cell
    try:
        number = parse_number(cell, table.decimal_mark)
    except NumberError:
        return cell
    return f"{number:.15g}%" if cell.endswith("%") else number


def _unused_name(file: TableFile, taken: set[str]) -> str:
    stem = re.sub(r"[^\w.-]+", "-", file.sheet or re.split(r"[/\\]", file.file)[-1].rsplit(".", 1)[0])
    candidates = (f"{stem}{'' if n == 1 else f'-{n}'}.csv" for n in range(1, len(taken) + 2))
    return next(name for name in candidates if name.casefold() not in {other.casefold() for other in taken})


def _rewritten(study: Study, names: dict[TableFile, str]) -> str:
    yaml = YAML()
    yaml.width = 110
    yaml.indent(mapping=2, sequence=4, offset=2)
    content: Any = yaml.load(study.document.text)
    changes = override_changes(study.overrides)
    for change in changes:
        if not change.key.startswith(PARAMETER_PREFIX):
            apply_change(content, change, Problems())
    content["tables"].update({key: names[file] for key, file in study.settings.tables.items()})
    for written, scenario in zip(
        content["scenarios"].values(), study.settings.scenarios.values(), strict=True
    ):
        for key, file in scenario.tables.items():
            written["tables"][key] = names[file]
        # A change made on loading outranks each scenario's own, so it goes last in every one.
        for change in changes:
            if change.key.startswith(PARAMETER_PREFIX) or written.get("set", {}).get(change.key) is not None:
                written.setdefault("set", {}).pop(change.key, None)
                written["set"][change.key] = change.value
    text = io.StringIO()
    yaml.dump(content, text)
    return text.getvalue()
