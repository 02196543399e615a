"""A whole study as one piece of JSON, which results carry so that they can be run again."""

import json
from dataclasses import fields
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from techladder.errors import InputError, input_error
from techladder.study.document import parse_document
from techladder.study.model import Study
from techladder.study.reading.opened import Opened, held_source
from techladder.study.schema import TableFile
from techladder.study.tables.table import Table
from techladder.version import REVISION

_WRITTEN: WeakKeyDictionary[Table, str] = WeakKeyDictionary()  # writing the cells takes longer than a run
_json = partial(json.dumps, separators=(",", ":"))


def archive(study: Study) -> str:
    """The study file, the changes to it, and every table's cells. `settings` is there for people to read."""
    content = {
        "file": study.document.name,
        "text": study.document.text,
        "overrides": dict(study.overrides),
        "revision": REVISION,
        "settings": study.settings.model_dump(mode="json", by_alias=True, exclude_none=True),
    }
    tables = [f'{{"from":{_json(file.model_dump())},{_members(table)}}}' for file, table in study.tables.items()]
    return f'{_json(content)[:-1]},"tables":[{",".join(tables)}]}}'


def _members(table: Table | None) -> str:
    """Its JSON, without the braces."""
    assert table is not None  # a study with a table that cannot be read does not load
    if table not in _WRITTEN:
        _WRITTEN[table] = _json({field.name: getattr(table, field.name) for field in fields(Table)})[1:-1]
    return _WRITTEN[table]


def restore(text: str) -> Opened:
    try:
        content = json.loads(text)
        tables = {TableFile(**stored.pop("from")): _table(stored) for stored in content["tables"]}
        document = parse_document(content["text"], content["file"])
        revision = int(content.get("revision", 1))
        return Opened(document, held_source(tables), dict(content["overrides"].items()), None, revision)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise input_error("result.nc", "the study that it holds is damaged.") from error


def _table(stored: dict[str, Any]) -> Table:
    rows = tuple((line, tuple(cells)) for line, cells in stored.pop("rows"))
    return Table(rows=rows, **stored)
