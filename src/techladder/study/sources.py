"""Reads a study from wherever it is: a built-in name, a folder, a file, a result, or memory."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from techladder.errors import InputError, Problems, input_error
from techladder.study import archive, basing, loading
from techladder.study.loading import Opened
from techladder.study.model import Study
from techladder.study.schema import Settings

Source = str | Path | Study


def read(source: Source, model: type[Settings], overrides: Mapping[str, Any], problems: Problems) -> Study:
    """Faults that leave the rest readable go to `problems`."""
    if isinstance(source, Study):
        opened, origin = Opened(source.document, archive.held_source(source.tables), source.overrides), source.origin
    else:
        path = loading.locate(source)
        opened = _open(path, problems, ())
        origin = path.parent.name if path.parent.parent == loading.BUILT_IN else path.absolute().as_posix()
    overrides = archive.merged(opened.overrides, overrides)
    study = loading.build_study(opened.document, opened.tables, model, overrides, problems)
    return replace(study, path=opened.path, origin=origin)


def _open(path: Path, problems: Problems, built_on_it: tuple[Path, ...]) -> Opened:
    if path.suffix == ".nc":
        from techladder.formats import netcdf

        return archive.restore(netcdf.read(path).attrs["study"])
    opened = loading.open_file(path, problems)
    if (name := basing.base_of(opened.document)) is None:
        return opened
    place = opened.document.place((basing.BASED_ON,))
    try:
        found = loading.locate_base(name, path.parent)
    except InputError as error:
        raise input_error(place, str(error)) from error
    if any(found.samefile(other) for other in (path, *built_on_it)):
        raise input_error(place, f'"{name}" leads back to this file. Break the circle.')
    base = _open(found, problems, (path, *built_on_it))
    overrides = archive.merged(base.overrides, opened.document.content.get("set", {}))
    return Opened(basing.on_base(opened.document, base.document), base.tables, overrides)
