"""Finds a study's file, and the tables beside it."""

from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple, Protocol

from techladder.errors import Place, input_error, suggest
from techladder.files.paths import path_errors, user_path
from techladder.study.labels import fold
from techladder.study.model import BUILT_IN
from techladder.study.reading.opened import TableSource
from techladder.study.schema import TableFile
from techladder.study.tables.files import read_table
from techladder.study.tables.table import Table

STUDY_FILE = "study.yaml"


def built_in_names() -> list[str]:
    return sorted(path.parent.name for path in BUILT_IN.glob(f"*/{STUDY_FILE}"))


class Built(NamedTuple):
    name: str  # as it is usually written
    text: str
    tables: list[Table]
    notices: list[str]


class NamedStudies(Protocol):
    """Studies that are built when they are named, and not kept as folders."""

    def files_of(self, name: str) -> Built | None: ...

    def nearest(self, name: str) -> str | None: ...


def is_free(name: str, folder: Path) -> bool:
    """Whether a name stands for no built-in study, file or folder of a study."""
    with path_errors(name):
        path = user_path(name.replace("\\", "/"), folder)
        kept = path.is_file() or any((path / file).is_file() for file in (STUDY_FILE, "result.nc"))
    return not kept and fold(name) not in built_in_names() and not {"/", "\\"} & set(name)


def locate(source: str | Path) -> Path:
    """The study file, or else the result, of a built-in name, a folder or a path."""
    with path_errors(source):
        return _locate(source, user_path(source))


def _locate(source: str | Path, path: Path) -> Path:
    if isinstance(source, str) and source in built_in_names():
        if (path / STUDY_FILE).is_file():
            raise input_error(
                source,
                f"this is both a built-in study and a folder here. Write ./{source} for the folder, "
                "or run from elsewhere for the built-in one.",
            )
        return BUILT_IN / source / STUDY_FILE
    if path.is_dir():
        for name in (STUDY_FILE, "result.nc"):
            if (path / name).is_file():
                return path / name
        raise input_error(str(source), f"the folder has no {STUDY_FILE}. `techladder new` makes a study.")
    if not path.is_file():
        if isinstance(source, str) and fold(source) in built_in_names():
            return BUILT_IN / fold(source) / STUDY_FILE
        hint = suggest(str(source), built_in_names())
        hint += " A country's name will do as well." if hint.startswith("Choose") else ""
        raise input_error(str(source), f"there is no such study, folder or file. {hint}")
    return path


def locate_base(name: str, folder: Path) -> Path:
    """The same for a name in a file, where a path starts from that file's folder."""
    if name in built_in_names() or (fold(name) in built_in_names() and not (folder / name).exists()):
        return BUILT_IN / fold(name) / STUDY_FILE
    return locate(user_path(name.replace("\\", "/"), folder))


def folder_source(folder: Path) -> TableSource:
    def read(file: TableFile, place: Place) -> Table:
        path = user_path(file.file.replace("\\", "/"), folder, place)
        if not path.exists():
            with path_errors(folder):
                beside = [other.name for other in folder.iterdir() if other.is_file()]
            close = get_close_matches(path.name, beside, n=1, cutoff=0.85)
            hint = f'Did you mean "{close[0]}"?' if close else "Put it in the study's folder, or correct the name."
            raise input_error(place, f'the table "{file.file}" is missing. {hint}')
        return read_table(
            path, file.file, having=("variable", "unit"), sheet=file.sheet, decimal=file.decimal, encoding=file.encoding
        )

    return read
