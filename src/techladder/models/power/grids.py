"""Which table of hours stands for each region's grid."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.models.power.hourly import tables
from techladder.models.power.hourly.layout import GridTable
from techladder.models.power.hourly.shapes import Profile
from techladder.study.labels import Labels
from techladder.study.reader import Reader
from techladder.study.tables.records import unique

YOURS = "profiles"


@dataclass(frozen=True)
class Grids:
    """By region: the name of a shipped table or `YOURS`, and whether it rests on the region's own hours."""

    names: tuple[str, ...]
    own: tuple[bool, ...]
    profiles: Mapping[int, Profile]

    @cached_property
    def stacked(self) -> tuple[GridTable, Indices]:
        """The distinct tables along a first axis, and each region's place on it. They are read on first use."""
        keys = [region if name == YOURS else name for region, name in enumerate(self.names)]
        distinct = list(dict.fromkeys(keys))
        found = [
            tables.shipped(key) if isinstance(key, str) else tables.table_of(self.profiles[key]) for key in distinct
        ]
        return np.stack(found), np.array([distinct.index(key) for key in keys])

    def look_up(self, solar: Floats, wind: Floats, storage: Floats, must_run: Floats) -> Floats:
        """Arrays end in the region, and the result in (region, channel). Storage is in hours of mean demand."""
        stacked, places = self.stacked
        return tables.look_up(stacked, solar, wind, storage, must_run, places)


def read_grids(reader: Reader, regions: Labels) -> Grids:
    """A profile wins over the column `grid`, and that over the table that is most like the region's `countries`."""
    profiles: dict[int, Profile] = {}
    if (table := reader.case.tables.get("profiles")) is not None:
        from techladder.models.power.hourly.profiles import read_profiles

        profiles = reader.once("profiles", read_profiles, table, regions, reader.problems)
    chosen, known = [], Labels("grid", tables.index())
    for region, record in enumerate(unique(reader.rows("regions"), "region")):
        if region in profiles:
            chosen.append((YOURS, True))
        elif record.text("grid"):
            chosen.append((known[record.label("grid", known) or 0], False))
        else:
            chosen.append(tables.table_for(record.text("countries").replace(";", " ").split()))
    names, own = zip(*chosen, strict=True)
    return Grids(names, own, profiles)


def note_typical(reader: Reader, regions: Labels, grids: Grids) -> None:
    for region, record in enumerate(unique(reader.rows("regions"), "region")):
        if grids.names[region] == tables.DEFAULT and not record.text("grid"):
            reader.problems.notice(
                f"{record.place}: {regions[region]} has the hours of a typical grid, which are assumed. "
                'Name its "countries" or a "grid", or add the table "profiles".'
            )
