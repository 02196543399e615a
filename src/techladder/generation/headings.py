"""Rows that hold one text and head the rows below them: with a country, a measure or a group of fuels."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from techladder.generation.layout import Arrangement, is_heading, is_number, year_in
from techladder.generation.terms import CAPACITY, NAMES, UNUSED, meaning
from techladder.study.countries import country_code, is_sum, is_unlisted
from techladder.study.labels import fold
from techladder.study.tables.table import Cell, cell_text

_NOTE = re.compile(r"(notes?|sources?|units?)\b|[*(]", re.IGNORECASE)
_TAIL = re.compile(r"(.+?)\s*(?:[(\[,:]| - )(.+)")  # as in "Kenya (GWh)"


@dataclass
class Headings:
    """Those in force at a row. `unclear` is one that says nothing known, in a table that has no countries' headings.

    `told` are the folded names that the user has given a country for.
    """

    layout: Arrangement
    told: Collection[str]
    section: str = ""
    group: str = ""
    place: str = ""
    unclear: str = ""

    def __post_init__(self) -> None:
        texts = filter(None, (self.text_of(cells) for _, cells in self.layout.body))
        self._by_country = any(self._is_country(_name_in(text)) for text in texts)

    def text_of(self, cells: tuple[Cell, ...]) -> str | None:
        """None for a row of data. A row that repeats the header gives what it says beside it."""
        if not is_heading(cells) and not self.layout.repeats_header(list(map(cell_text, cells))):
            return None
        pairs = zip(map(cell_text, cells), self.layout.header, strict=True)
        return " ".join(text for text, header in pairs if text and text != header)

    def take(self, text: str, cells: tuple[Cell, ...]) -> bool:
        """Put a heading in force, and say whether it names a place."""
        said, name = meaning(text), _name_in(text)
        if said.has_unit or (said.measure and not said.unknown) or "%" in text:
            self.section = text
        if said.kinds in (NAMES["fossil"], NAMES["renewable"]):
            self.group = text
        among_names = self.layout.name is not None and cells[self.layout.name] != ""
        may_be_place = _may_be_place(text)
        if self._is_country(name) or is_unlisted(name) or (may_be_place and (self._by_country or among_names)):
            self.place, self.unclear = name, ""
            return True
        self.unclear = text if may_be_place else ""
        return False

    def _is_country(self, name: str) -> bool:
        return fold(name) in self.told or _names_country(name)


def holds_row(text: str, columns: int) -> bool:
    """Whether a cell holds a row of data, of about as many `columns`, and not a note that lists years."""
    fields = [field.strip() for field in re.split(r"[,;|]", text)]
    if len(fields) < max(columns - 2, 3) or is_number(text) or _NOTE.match(text):
        return False
    numbers = list(filter(is_number, fields))
    return len(numbers) > 1 and not all(map(year_in, numbers))


def _names_country(name: str) -> bool:
    """A code counts only in capitals, and MW is a unit before it is Malawi."""
    spelt_out = len(name) > 3
    return bool(country_code(name)) and (spelt_out or (name.isupper() and bool(meaning(name).unknown)))


def _name_in(text: str) -> str:
    """A heading without the measure or unit that may go with its name."""
    if country_code(text) or is_unlisted(text):
        return text
    if (parts := _TAIL.fullmatch(text)) and meaning(parts[2]).measure and not meaning(parts[2]).unknown:
        return parts[1]
    said = meaning(text)
    if said.measure not in (None, UNUSED) and len(said.unknown) > 3 and country_code(said.unknown):
        return said.unknown.title()
    return text


def _may_be_place(text: str) -> bool:
    """Whether a heading has unknown words, and is neither a note nor about fuels or another measure."""
    said = meaning(text)
    other_measure = said.measure == CAPACITY or (said.measure == UNUSED and (said.has_unit or "%" in text))
    if not said.unknown or said.kinds or other_measure or _NOTE.match(text):
        return False
    # "Other producers" are the country's own, unlike "Other Caribbean".
    rest = re.sub(r"(?i)\b(other|total)\b", "", text)
    return is_sum(rest) or not is_sum(text)
