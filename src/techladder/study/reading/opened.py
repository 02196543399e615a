"""A study file that has been parsed, with where its tables are to come from."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from techladder.errors import Place, input_error
from techladder.study.document import Document
from techladder.study.schema import TableFile
from techladder.study.tables.table import Table
from techladder.version import REVISION

TableSource = Callable[[TableFile, Place], Table]


class Opened(NamedTuple):
    """A study before its settings are checked and its tables read."""

    document: Document
    tables: TableSource
    overrides: Mapping[str, Any]
    path: Path | None = None  # of its study file, if that holds the whole study
    revision: int = REVISION  # of the models, when the result that holds it was made


def held_source(tables: Mapping[TableFile, Table | None]) -> TableSource:
    def read(file: TableFile, place: Place) -> Table:
        if (table := tables.get(file)) is None:
            raise input_error(place, f'"{file.file}" is not among the tables that were loaded with this study.')
        return table

    return read


def merged(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Changes apply in order, so one that is made again has to move to the end."""
    return {key: value for key, value in earlier.items() if key not in later} | dict(later)
