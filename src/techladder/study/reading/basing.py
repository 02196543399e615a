"""A file that adds scenarios to another study, which it names under `based_on`."""

from dataclasses import replace
from typing import Any

from techladder.errors import Problems, input_error
from techladder.study.document import Document, as_yaml, editable, parse_document

BASED_ON = "based_on"
_REPLACED = ("format_version", "name", "title", "description")
_KEYS = (BASED_ON, *_REPLACED, "set", "tables", "scenarios")


def base_of(document: Document) -> str | None:
    """The name or path of the study that this file adds to; None if it is a whole study."""
    if BASED_ON not in document.content:
        return None
    content, problems = document.content, Problems()
    for key in content.keys() - set(_KEYS):
        message = f'a file with {BASED_ON} cannot hold "{key}". Change a value of its base under "set".'
        problems.add(document.place((key,)), message)
    if not isinstance(content[BASED_ON], str):
        problems.add(document.place((BASED_ON,)), f"{BASED_ON} is the name of a built-in study, or the path of one.")
    for key in ("set", "tables", "scenarios"):
        if not isinstance(content.get(key, {}), dict):
            problems.add(document.place((key,)), f"{key}: it should hold keys and values.")
    problems.raise_if_any()
    return str(content[BASED_ON])


def on_base(document: Document, base: Document) -> tuple[Document, set[str]]:
    """One whole study, so that a result which holds it needs neither file. Faults still point into the right one.

    It also gives the paths of the file's own tables, which start from its folder.
    """
    whole: Any = editable(base)
    own: Any = editable(document)
    whole.update({key: own[key] for key in _REPLACED if key in own})
    if not isinstance(whole.get("scenarios"), dict):
        raise input_error(base.place(("scenarios",)), "a study that others are based on needs scenarios of its own.")
    paths = _renamed(own, {_file(tables[key]) for tables in _table_lists(whole) for key in tables})
    if isinstance(whole.get("tables"), dict):
        whole["tables"].update(own.get("tables", {}))
    for name, scenario in own.get("scenarios", {}).items():
        if name in whole["scenarios"]:
            raise input_error(document.place(("scenarios", str(name))), f'its base has a scenario "{name}". Rename it.')
        whole["scenarios"][name] = scenario
    return replace(parse_document(as_yaml(whole), document.name), lines=document.lines, base=base), paths


def _table_lists(content: Any) -> list[dict[str, Any]]:
    holders = [content, *content.get("scenarios", {}).values()]
    return [each["tables"] for each in holders if isinstance(each, dict) and isinstance(each.get("tables"), dict)]


def _file(entry: Any) -> str:
    return str(entry.get("file") if isinstance(entry, dict) else entry)


def _renamed(own: Any, taken: set[str]) -> set[str]:
    """A path that the base uses too, for a file of its own, gains "./" until it differs."""
    paths = set()
    for tables in _table_lists(own):
        for key, entry in tables.items():
            name = path = _file(entry)
            while name in taken:
                name = f"./{name}"
            paths.add(name)
            if name != path:
                tables[key] = {**entry, "file": name} if isinstance(entry, dict) else name
    return paths
