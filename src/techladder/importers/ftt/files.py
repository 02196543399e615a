"""The input folder of FTT_StandAlone. Rows and columns are found by their labels, never by position."""

import configparser
import re
from dataclasses import dataclass
from pathlib import Path

from techladder.errors import Place, Problems, input_error
from techladder.files.text import decode, read_bytes
from techladder.study.labels import Labels, fold
from techladder.study.tables.files import read_table
from techladder.study.tables.numbers import parse_year
from techladder.study.tables.records import Record
from techladder.study.tables.table import Table, cell_text

BASE = "S0"
_MODULES = ("FTT-P", "General")  # the later wins
_CURVE_HEAD = 3  # a curve's type, least and most; its thousand points are not used
_TITLES = "Utilities/titles/classification_titles.csv"
Row = dict[str, float]  # by the number that starts a column's header, or by its name; a missing value is absent
Grid = dict[tuple[int | None, int | None], Row]  # by region and by row


def plain(title: str) -> str:
    """A title without its number."""
    return re.sub(r"^\d+\s+", "", title).strip()


@dataclass(frozen=True)
class Titles:
    """One classification. A member is known by its full name, its short name, or its name without the number."""

    full: list[str]
    short: list[str]

    def find(self, text: str, place: Place, problems: Problems) -> int | None:
        for names in (self.full, self.short, map(plain, self.full)):
            if fold(text) in (folded := [*map(fold, names)]):
                return folded.index(fold(text))
        return Labels("name", self.full).find(text, place, problems)


class Folder:
    def __init__(self, path: Path, problems: Problems) -> None:
        found = [
            file.parents[2]
            for file in (path / _TITLES, path.parent / _TITLES, *path.glob(f"*/{_TITLES}"))
            if file.is_file()
        ]
        if not found:
            raise input_error(str(path), f"this is not a folder of FTT_StandAlone: it has no {_TITLES}.")
        self.root, self.problems, self.titles = found[0], problems, _titles(self.table(found[0] / _TITLES, found[0]))
        inputs = sorted(self.root.glob("Inputs/*"), key=lambda each: (each.name != BASE, each.name))
        self.scenarios = {
            each.name: _variables(each) for each in inputs if not each.name.startswith("_") and _variables(each)
        }
        if BASE not in self.scenarios:
            raise input_error(
                str(self.root), "Inputs/S0/FTT-P has no CSV files. Run FTT_StandAlone once, so that it writes them."
            )
        if missing := {"RTI", "T2TI", "JTI"} - self.titles.keys():
            raise input_error(_TITLES, f"the classification {min(missing)} is missing.")
        self._grids: dict[tuple[str, str], Grid] = {}

    def table(self, path: Path, root: Path | None = None) -> Table:
        return read_table(path, path.relative_to(root or self.root).as_posix())

    def setting(self, key: str) -> str:
        path, parser = self.root / "settings.ini", configparser.ConfigParser(interpolation=None)
        try:
            parser.read_string(decode(read_bytes(path, path.name), path.name)[0] if path.exists() else "")
        except configparser.Error as error:
            raise input_error(path.name, f"it cannot be read: {error.message}") from error
        return parser.get("settings", key, fallback="")

    def _listing(self, name: str) -> list[list[str]]:
        path = (self.root / _TITLES).with_name(name)
        return [list(map(cell_text, cells)) for _, cells in self.table(path).rows[1:]] if path.exists() else []

    def history_end(self, variable: str) -> int | None:
        return next(
            (parse_year(row[9]) for row in self._listing("VariableListing.csv") if row[0] == variable and row[9:]), None
        )

    def resources(self) -> dict[int, int]:
        """Each technology's resource. Only later versions of the peer list them."""
        place, rows = (
            Place("Utilities/titles/converters.csv"),
            self._listing("converters.csv") if "ERTI" in self.titles else [],
        )
        pairs = [
            (
                self.titles["T2TI"].find(row[0], place, self.problems),
                self.titles["ERTI"].find(row[-1], place, self.problems),
            )
            for row in rows
        ]
        return {
            technology: resource for technology, resource in pairs if technology is not None and resource is not None
        }

    def grid(self, variable: str, scenario: str = BASE, rows: str | None = "T2TI") -> Grid:
        """The baseline's rows, less those that the scenario's own files replace. `rows` is their classification."""
        if (variable, scenario) not in self._grids:
            found = {} if scenario == BASE else dict(self.grid(variable, BASE, rows))
            for path in self.scenarios[scenario].get(variable, []):
                found |= self._read(path, variable, rows)
            self._grids[variable, scenario] = found
        return self._grids[variable, scenario]

    def _read(self, path: Path, variable: str, rows: str | None) -> Grid:
        """A file for one region, a file with a row for each, or one whose first columns name the region and row."""
        table, problems, found = self.table(path), self.problems, Grid()
        header = [cell_text(cell) for cell in table.rows[0][1]] if table.rows else []
        code = path.stem[len(variable) + 1 :]
        keys = [key for key in header[:2] if key in ("RTI", rows)] or [rows or "RTI"]
        own = self.titles["RTI"].find(code, table.place(), problems) if code else None
        columns = [str(parse_year(text) or text.partition(" ")[0]) for text in header[len(keys) :]]
        if variable == "MCSC":
            columns = columns[:_CURVE_HEAD]
        seen: set[object] = set()
        for line, cells in table.rows[1:] if own is not None or not code else ():
            if (
                rows == "ERTI"
                and self.titles[rows].find(name := cell_text(cells[len(keys) - 1]), table.place(), Problems()) is None
            ):
                problems.notice(f'The rows "{name}" of {variable}, which is not among the titles.')
                continue
            record = Record(table, table.place(line), dict(zip(columns, cells[len(keys) :], strict=False)), problems)
            labels = {
                key: self.titles[key].find(cell_text(cell), record.place, problems)
                for key, cell in zip(keys, cells, strict=False)
            }
            at = labels.get("RTI", own), labels.get(rows or "")
            if at in seen and None not in labels.values():
                record.fail("this row is given twice. Keep one.")
            seen.add(at)
            found[at] = {c: n for c in record.cells if record.has_number(c) and (n := record.number(c)) is not None}
        return found


def _titles(table: Table) -> dict[str, Titles]:
    names: dict[tuple[str, str], list[str]] = {}
    for _, cells in table.rows:
        texts = [cell_text(cell) for cell in cells]
        names[texts[0], fold("".join(texts[4:5]))] = list(filter(None, texts[5:]))
    return {
        code: Titles(full, names.get((code, "short name"), []))
        for (code, kind), full in names.items()
        if kind == "full name"
    }


def _variables(scenario: Path) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in (path for module in _MODULES for path in sorted((scenario / module).glob("*.[cC][sS][vV]"))):
        found.setdefault(path.stem.partition("_")[0], []).append(path)
    return found
