"""A study's technologies, the segments within which they compete, and the names that select them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from techladder.arrays import Flags
from techladder.models.turnover.sector import Sector
from techladder.study.labels import Labels, fold
from techladder.study.tables.records import Record, unique


class Mandated(NamedTuple):
    """One row of the policy `sales_mandate`."""

    segment: int
    group: str
    members: list[int]


@dataclass(frozen=True)
class Catalogue:
    """The lists follow `technologies`. A study without the column `segment` has one, whose name is blank."""

    sector: Sector
    technologies: Labels
    types: list[str]
    segment_names: list[str]
    families: list[str]
    iamc: list[str]
    fuels: list[str]

    def having(self, *types: str) -> Flags:
        return np.isin(self.types, types)

    @cached_property
    def segments(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self.segment_names):
            found.setdefault(name, []).append(index)
        return found

    @cached_property
    def segment_of(self) -> list[int]:
        return [list(self.segments).index(name) for name in self.segment_names]

    @cached_property
    def type_groups(self) -> dict[str, list[int]]:
        """Each type that the study has, and the sector's sets of them."""
        sets = {name: (name,) for name in self.sector.types} | dict(self.sector.groups)
        found = {name: np.flatnonzero(self.having(*types)).tolist() for name, types in sets.items()}
        return {name: members for name, members in found.items() if members}

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """Those, each segment, and the two together, as in "heavy electric"."""
        found = dict(self.type_groups)
        for segment, own in self.segments.items():
            if segment:
                both = {f"{segment} {name}": [i for i in some if i in own] for name, some in self.type_groups.items()}
                found |= {segment: own} | {name: members for name, members in both.items() if members}
        return found

    @cached_property
    def names(self) -> dict[str, list[int]]:
        return self.groups | {name: [i] for i, name in enumerate(self.technologies) if fold(name) not in self.groups}

    @cached_property
    def mandated(self) -> list[Mandated]:
        rows = [
            Mandated(segment, group, [i for i in self.type_groups.get(group, []) if i in own])
            for segment, own in enumerate(self.segments.values())
            for group in self.sector.mandated
        ]
        return [row for row in rows if row.members]

    @property
    def coordinates(self) -> dict[str, Any]:
        """For a result. Those that the study leaves blank are left out."""
        labels = {self.sector.type_column: self.types, "segment": self.segment_names, "iamc": self.iamc}
        own = {name: ("technology", values) for name, values in labels.items() if any(values)}
        return {"technology": self.technologies.names, **own}


def read_catalogue(records: list[Record], sector: Sector) -> Catalogue | None:
    records, known = unique(records, "technology"), Labels(sector.type_column, sector.types)
    found = [record.label(sector.type_column, known) for record in records]
    segments = [fold(record.text("segment")) for record in records]
    unplaced = [record for record in records if any(segments) and not record.filled("segment")]
    if not records or None in found or unplaced:
        return None
    names = Labels("technology", (record.text("technology") for record in records))
    types = [known[index or 0] for index in found]
    families = [
        fold(record.text("family")) or (sector.familiar[0] if own in sector.familiar else own)
        for record, own in zip(records, types, strict=True)
    ]
    fuels = [record.choice("fuel", sector.fuels) if record.text("fuel") else "" for record in records]
    catalogue = Catalogue(sector, names, types, segments, families, [r.text("iamc") for r in records], fuels)
    for index, record in enumerate(records):
        if catalogue.groups.get(fold(names[index]), [index]) != [index]:
            record.fail(f'"{names[index]}" is also the name of a group of other {sector.noun}s. Rename it.')
        if segments[index] in (*sector.types, *sector.groups):
            record.fail(f'the segment "{segments[index]}" has the name of a {sector.type_column}. Rename it.')
    return catalogue
