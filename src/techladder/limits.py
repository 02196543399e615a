"""How large an input may be. Each limit is far above real use, and is checked before the work that it guards."""

from typing import NamedTuple


class Limit(NamedTuple):
    most: int
    what: str

    def exceeded(self, found: float, advice: str) -> str | None:
        """The message for the user, if `found` is too much."""
        return f"{self.what}: {found:,.0f} is above the limit of {self.most:,}. {advice}" if found > self.most else None


FILE_MEGABYTES = Limit(200, "megabytes in a table's file")
UNPACKED_MEGABYTES = Limit(500, "megabytes in a workbook once it is unpacked")
TABLE_CELLS = Limit(20_000_000, "cells in a table, blank ones included")
STUDY_KILOBYTES = Limit(2_000, "kilobytes in a study file")
STUDY_LEVELS = Limit(20, "levels of nesting in a study file")
STUDY_VALUES = Limit(200_000, "values in a study file, with its aliases written out")
SCENARIOS = Limit(500, "scenarios")
TECHNOLOGIES = Limit(300, "technologies")
KEPT_CELLS = Limit(5_000_000, "regions x technologies x years x scenarios")
STEPPED_CELLS = Limit(100_000_000, "regions x technologies x steps")
PLANNED_CELLS = Limit(60_000, "regions x technologies x periods, for the least-cost engine")
MEMBERS = Limit(2_000_000, "members of an ensemble")
BLOCK_MEGABYTES = Limit(2_000, "megabytes in the smallest block of an ensemble's members")
ANALYSIS_MEGABYTES = Limit(8_000, "megabytes of draws and outcomes that an analysis keeps")
RESULT_MEGABYTES = Limit(16_000, "megabytes in a result once it is unpacked")
