"""YAML with the line of every key."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from techladder.errors import Place, input_error
from techladder.study import limits

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Document:
    """The content of a study file as plain values. Keys are always text."""

    name: str
    text: str
    content: dict[str, Any]
    lines: dict[KeyPath, int] = field(default_factory=dict)
    base: "Document | None" = None  # the study that this file adds to

    def place(self, path: KeyPath = ()) -> Place:
        """Where `path` stands, or else its nearest parent."""
        if self.base is not None and path[: 2 if path[:1] == ("scenarios",) else 1] not in self.lines:
            return self.base.place(path)
        while path and path not in self.lines:
            path = path[:-1]
        return Place(self.name, self.lines.get(path))


def parse_document(text: str, name: str) -> Document:
    lines: dict[KeyPath, int] = {}
    if message := limits.STUDY_KILOBYTES.exceeded(len(text) / 1000, "Move figures into tables."):
        raise input_error(name, message)
    try:
        root = YAML(typ="safe", pure=True).compose(text.replace("\u00a0", " "))  # as pasted from a web page
    except RecursionError as error:
        raise input_error(
            name, f"there are more than {limits.STUDY_LEVELS.most} {limits.STUDY_LEVELS.what}."
        ) from error
    except MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        advice = "Check the indentation (spaces, not tabs), and quote text that holds a colon."
        raise input_error(Place(name, line), f"this is not valid YAML: {error.problem}. {advice}") from error
    except YAMLError as error:
        raise input_error(name, f"this is not valid YAML: {str(error).splitlines()[0]}.") from error
    if not isinstance(root, MappingNode):
        raise input_error(name, 'a study file holds keys and values, starting with "format_version: 1".')
    return Document(name, text.replace("\u00a0", " "), _plain(root, (), name, lines), lines)


def editor() -> YAML:
    """A reader and writer that keeps comments and quotes."""
    yaml = YAML()
    yaml.width, yaml.preserve_quotes = 120, True
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def as_yaml(content: Any) -> str:
    text = io.StringIO()
    editor().dump(content, text)
    return text.getvalue()


def in_one_line(entry: Mapping[str, Any]) -> CommentedMap:
    mapping = CommentedMap(entry)
    mapping.fa.set_flow_style()
    return mapping


def with_table_entry(document: Document, key: str, file: str) -> Document:
    """The document with `tables.<key>` naming `file`."""
    content = editor().load(document.text)
    if key in content["tables"]:
        content["tables"][key] = file
    else:
        content["tables"].insert(0, key, file)  # last, it would land below the comments of the next block
    return parse_document(as_yaml(content), document.name)


def parse_value(text: str) -> Any:
    """A value from the command line, read as it would be in a study file."""
    try:
        node = YAML(typ="safe", pure=True).compose(text)
    except (YAMLError, RecursionError):
        return text
    return text if node is None else _plain(node, (), "--set", {})


def _plain(node: Node, path: KeyPath, name: str, lines: dict[KeyPath, int]) -> Any:
    place = Place(name, node.start_mark.line + 1)
    if path:
        lines.setdefault(path, node.start_mark.line + 1)
    for limit, found in ((limits.STUDY_LEVELS, len(path)), (limits.STUDY_VALUES, len(lines))):
        if message := limit.exceeded(found, "Look for an alias that repeats itself."):
            raise input_error(place, message)
    if isinstance(node, ScalarNode):
        return _scalar(node)
    if isinstance(node, SequenceNode):
        return [_plain(item, (*path, i), name, lines) for i, item in enumerate(node.value)]
    content: dict[str, Any] = {}
    for key_node, value in node.value:
        key, line = key_node.value, key_node.start_mark.line + 1
        if not isinstance(key, str):
            raise input_error(Place(name, line), "a key must be plain text.")
        if key in content:
            raise input_error(Place(name, line), f'"{key}" is already on line {lines[*path, key]}. Keep one.')
        lines[*path, key] = line
        content[key] = _plain(value, (*path, key), name, lines)
    return content


def _scalar(node: ScalarNode) -> Any:
    kind = str(node.tag).rpartition(":")[2]
    try:
        if kind in ("int", "float"):
            return int(node.value) if kind == "int" else float(node.value)
    except ValueError:  # .nan, .inf and hexadecimal stay text, which no number accepts
        return node.value
    if kind == "bool":
        return node.value.lower() == "true"
    return None if kind == "null" else node.value
