"""Reading a study, in stages: locate it, open it on any base, check its settings, and read its tables."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from techladder import limits
from techladder.errors import InputError, Problems, input_error
from techladder.files.text import decode, read_bytes
from techladder.study.document import Document, parse_document
from techladder.study.labels import Labels
from techladder.study.model import BUILT_IN, Study, overridden_settings, place_of, placed_overrides
from techladder.study.nodes import KeyPath
from techladder.study.reading import archive, basing, locating
from techladder.study.reading.locating import NamedStudies
from techladder.study.reading.opened import Opened, held_source, merged
from techladder.study.schema import FORMAT_VERSION, Settings, TableFile
from techladder.study.tables.table import Table

Source = str | Path | Study


def read_study(
    source: Source,
    schema: type[Settings],
    overrides: Mapping[str, Any],
    problems: Problems,
    named: NamedStudies | None = None,
) -> Study:
    """Faults that leave the rest readable go to `problems`."""
    if isinstance(source, Study):
        opened = Opened(source.document, held_source(source.tables), source.overrides, None, source.revision)
        origin = source.origin
    elif isinstance(source, str) and (built := _built(source, Path(), named, problems)):
        origin, opened = built
    else:
        path = locating.locate(source)
        opened = _open(path, problems, (), named)
        origin = path.parent.name if path.parent.parent == BUILT_IN else path.absolute().as_posix()
    opened = opened._replace(overrides=merged(opened.overrides, overrides))
    return replace(read_opened(opened, schema, problems), origin=origin)


def read_opened(opened: Opened, schema: type[Settings], problems: Problems) -> Study:
    settings = _settings(opened, schema, problems)
    tables = _tables(opened, settings, problems)
    return Study(opened.document, settings, dict(opened.overrides), tables, opened.path, revision=opened.revision)


def _built(name: str, folder: Path, named: NamedStudies | None, problems: Problems) -> tuple[str, Opened] | None:
    """A user's own folder or file comes before a study that is built by name. Further tables start from `folder`."""
    if named is None or not locating.is_free(name, folder):
        return None
    if (built := named.files_of(name)) is None:
        if near := named.nearest(name):
            raise input_error(name, f'there is no such study, country, folder or file. Did you mean "{near}"?')
        return None
    for notice in built.notices:
        problems.notice(notice)
    tables, beside = {TableFile(file=table.name): table for table in built.tables}, locating.folder_source(folder)
    document = parse_document(built.text, locating.STUDY_FILE)
    return built.name, Opened(document, lambda file, place: tables.get(file) or beside(file, place), {})


def _open(path: Path, problems: Problems, built_on_it: tuple[Path, ...], named: NamedStudies | None) -> Opened:
    if path.suffix == ".nc":
        from techladder.files import netcdf

        return archive.restore(netcdf.read(path).attrs["study"])
    text, notice = decode(read_bytes(path, path.name), path.name)
    if notice:
        problems.notice(notice)
    document = parse_document(text, path.name)
    if (name := basing.base_of(document)) is None:
        return Opened(document, locating.folder_source(path.parent), {}, path)
    place = document.place((basing.BASED_ON,))
    try:
        found = _built(name, path.parent, named, problems) or locating.locate_base(name, path.parent)
    except InputError as error:
        raise input_error(place, str(error)) from error
    if isinstance(found, Path) and any(found.samefile(other) for other in (path, *built_on_it)):
        raise input_error(place, f'"{name}" leads back to this file. Break the circle.')
    base = _open(found, problems, (path, *built_on_it), named) if isinstance(found, Path) else found[1]
    overrides = merged(base.overrides, document.content.get("set", {}))
    whole, own = basing.on_base(document, base.document)
    beside = locating.folder_source(path.parent)
    return Opened(whole, lambda file, place: (beside if file.file in own else base.tables)(file, place), overrides)


def _settings(opened: Opened, schema: type[Settings], problems: Problems) -> Settings:
    document, overrides = opened.document, placed_overrides(opened.overrides)
    _check_version(document)
    settings = overridden_settings(schema, document, overrides, problems)
    if settings is not None and settings.end_year <= settings.start_year:
        message = f"end_year {settings.end_year} must be after start_year {settings.start_year}."
        problems.add(place_of(("end_year",), document, overrides), message)
        settings = None
    if settings is None:
        problems.raise_if_any()
    assert settings is not None
    if excess := limits.SCENARIOS.exceeded(len(settings.scenarios), "Use an ensemble, or split the study."):
        raise input_error(document.place(("scenarios",)), excess)
    names = Labels("scenario", settings.scenarios)
    for index, name in enumerate(names):
        if names.get(name) != index or not name.strip():
            message = f'the scenario name "{name}" is blank or differs from another only in case. Rename it.'
            problems.add(document.place(("scenarios", name)), message)
    return settings


def _tables(opened: Opened, settings: Settings, problems: Problems) -> dict[TableFile, Table | None]:
    tables: dict[TableFile, Table | None] = {}
    named: dict[KeyPath, TableFile] = {("tables", key): file for key, file in settings.tables.items()}
    for name, scenario in settings.scenarios.items():
        named |= {("scenarios", name, "tables", key): file for key, file in scenario.tables.items()}
    for path, file in named.items():
        try:
            place = place_of(path, opened.document, placed_overrides(opened.overrides))
            tables[file] = tables.get(file) or opened.tables(file, place)
        except InputError as error:
            tables[file] = None
            problems.absorb(error)
    return tables


def _check_version(document: Document) -> None:
    version = document.content.get("format_version", FORMAT_VERSION)
    if isinstance(version, str):
        raise input_error(document.place(("format_version",)), "format_version is a number: write it without quotes.")
    if version != FORMAT_VERSION:
        raise input_error(
            document.place(("format_version",)),
            f"format_version is {version!r}, but this techladder reads version {FORMAT_VERSION}. "
            "A study from a later release needs that release.",
        )
