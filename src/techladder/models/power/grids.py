"""Which representative days stand for each region's grid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from techladder.models.power.days import library
from techladder.models.power.days.layout import Days
from techladder.models.power.hourly.shapes import Profile
from techladder.study.labels import Labels
from techladder.study.reader import Reader
from techladder.study.tables.records import unique

YOURS = "profiles"


@dataclass(frozen=True)
class Grids:
    """By region: the name of a shipped grid or `YOURS`, and whether it rests on the region's own hours."""

    names: tuple[str, ...]
    own: tuple[bool, ...]
    profiles: Mapping[int, Profile]

    @cached_property
    def days(self) -> Days:
        """With the region last. They are read, or fitted, on first use."""
        profiled = sorted(self.profiles)
        fitted = library.days_of([self.profiles[region] for region in profiled]) if profiled else []
        own = dict(zip(profiled, fitted, strict=True))
        return stacked([own.get(region) or library.shipped()[name] for region, name in enumerate(self.names)])


def stacked(grids: Sequence[Days]) -> Days:
    return Days(np.stack([each.shapes for each in grids], -1), np.stack([each.planes for each in grids], -1))


def read_grids(reader: Reader, regions: Labels) -> Grids:
    """A profile wins over the column `grid`, and that over the grid that is most like the region's `countries`."""
    profiles: dict[int, Profile] = {}
    if (table := reader.case.tables.get("profiles")) is not None:
        from techladder.models.power.hourly.profiles import read_profiles

        profiles = reader.once("profiles", read_profiles, table, regions, reader.problems)
    chosen, known = [], Labels("grid", library.index())
    for region, record in enumerate(unique(reader.rows("regions"), "region")):
        if region in profiles:
            chosen.append((YOURS, True))
        elif record.text("grid"):
            chosen.append((known[record.label("grid", known) or 0], False))
        else:
            chosen.append(library.grid_for(record.text("countries").replace(";", " ").split()))
    names, own = zip(*chosen, strict=True)
    return Grids(names, own, profiles)


def note_typical(reader: Reader, regions: Labels, grids: Grids) -> None:
    for region, record in enumerate(unique(reader.rows("regions"), "region")):
        if grids.names[region] == library.DEFAULT and not record.text("grid"):
            reader.problems.notice(
                f"{record.place}: {regions[region]} has the hours of a typical grid, which are assumed. "
                'Name its "countries" or a "grid", or add the table "profiles".'
            )
