"""Generation by country, year and fuel, however its file was laid out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import Place, Problems, listing
from techladder.study.fuels import FOSSIL_FUELS, FUELS

FOSSIL = [FUELS.index(fuel) for fuel in FOSSIL_FUELS]
LEAST_COVERAGE = 0.99  # of a region's generation, for a year to count as observed
RECENT_YEARS = 11  # give the ten steps from which the growth of demand is taken


class Doubt(NamedTuple):
    """What to tell a user who takes a country and year where `size`, (country, year) in TWh, is above zero."""

    message: str
    size: Floats
    places: Mapping[tuple[str, int], Place] = {}  # of its cells, by country and year
    since: Floats | None = None  # (country,): the year before which nothing casts this doubt
    only_recent: bool = False  # it matters only within the `RECENT_YEARS`


@dataclass(frozen=True)
class Generation:
    """`values` in TWh and `capacity` in GW, as (country, year, fuel), NaN where the file is blank.

    `years` has no gaps. It may end before `capacity_years`, since capacity is published sooner.
    `restarts` are the countries and years before which a large source is blank, so that earlier totals are unknown.
    """

    file: str
    codes: list[str]
    names: list[str]
    years: range
    values: Floats
    capacity: Floats
    capacity_years: range
    doubts: tuple[Doubt, ...] = ()
    restarts: tuple[tuple[str, int], ...] = ()
    places: Mapping[tuple[str, int, str], Place] = field(default_factory=dict)  # by country, year and fuel

    @property
    def reported(self) -> Flags:
        """(country, year): some files list low-carbon output for years whose fossil output is unknown."""
        return np.asarray(~np.isnan(self.values[..., FOSSIL]).all(axis=-1))

    def latest_year(self, codes: Collection[str] | None = None) -> int:
        """The last year that is reported for half of the generation of these countries, or of all."""
        rows = [self.codes.index(code) for code in codes or self.codes]
        sizes = np.nansum(self.filled()[rows], axis=-1)
        given = np.where(self.reported[rows], sizes, 0.0)
        covered = np.flatnonzero(given.sum(axis=0) >= 0.5 * np.maximum(sizes.sum(axis=0), 1e-12))
        return self.years[covered[-1] if len(covered) else -1]

    def until(self, year: int) -> "Generation":
        """The table as it would have stood in `year`."""
        years = range(self.years[0], year + 1)
        known = range(self.capacity_years.start, min(self.capacity_years.stop, year + 1))
        values, capacity = self.values[:, : len(years)], self.capacity[:, : len(known)]
        return replace(self, years=years, values=values, capacity=capacity, capacity_years=known)

    def note_doubts(self, codes: Collection[str], problems: Problems) -> None:
        """For each doubt that touches these countries, its latest year and that year's largest case."""
        rows = [self.codes.index(code) for code in codes]
        for message, size, places, since, only_recent in self.doubts:
            own = size[rows, : len(self.years)] * self.reported[rows]
            if since is not None:
                own[since[rows] > self.years[-1]] = 0.0
            if only_recent:
                own[:, :-RECENT_YEARS] = 0.0
            if count := np.count_nonzero(own):
                year = np.flatnonzero(own.any(axis=0))[-1]
                row = own[:, year].argmax()
                case = f"{own[row, year]:,.4g} TWh for {self.names[rows[row]]} in {self.years[year]}"
                more = f", and {count - 1} more cases" if count > 1 else ""
                place = places.get((self.codes[rows[row]], self.years[year]), self.file)
                problems.notice(f"{place}: {message}: {case}{more}.")
        self._note_skipped(rows, problems)

    def _note_skipped(self, rows: list[int], problems: Problems) -> None:
        reported = self.reported[rows]
        begun = np.logical_or.accumulate(reported, axis=1)
        goes_on = np.logical_or.accumulate(reported[:, ::-1], axis=1)[:, ::-1]
        skipped = np.argwhere(begun & goes_on & ~reported)
        if cases := [f"{self.names[rows[row]]} in {self.years[year]}" for row, year in skipped]:
            problems.notice(
                f"{self.file} has no coal, gas or oil for {listing(cases)}. Blanks there take their last known value."
            )

    def filled(self) -> Floats:
        """Blanks take the country's last known value; a fuel that it has never reported counts as none.

        Years before a country's first full report, or before a restart, stay NaN.
        """
        known = ~np.isnan(self.values)
        last = np.maximum.accumulate(np.where(known, np.arange(len(self.years))[:, None], 0), axis=1)
        carried = np.nan_to_num(np.take_along_axis(self.values, last, axis=1))
        begun = np.logical_or.accumulate(self.reported, axis=1)
        for code, year in self.restarts:
            if year in self.years:  # a later one is not yet known
                begun[self.codes.index(code), : self.years.index(year)] = False
        return np.where(begun[..., None], carried, np.nan)

    def by_region(self, regions: Mapping[str, Sequence[str]], problems: Problems) -> Floats:
        """(year, fuel, region). A year is NaN for a region if countries that matter to it had not yet reported."""
        filled, totals = self.filled(), []
        for members in regions.values():
            own = filled[[self.codes.index(code) for code in members]]
            weights = np.nansum(own[:, -1], axis=-1)
            covered = weights @ ~np.isnan(own[..., 0]) >= LEAST_COVERAGE * max(weights.sum(), 1e-12)
            totals.append(np.where(covered[:, None], np.nansum(own, axis=0), np.nan))
        self._note_carried(filled, [self.codes.index(c) for members in regions.values() for c in members], problems)
        return np.stack(totals, axis=-1)

    def _note_carried(self, filled: Floats, countries: list[int], problems: Problems) -> None:
        carried = np.nansum(np.where(np.isnan(self.values[:, -1]), filled[:, -1], 0.0), axis=-1)
        late = [i for i in sorted(countries, key=lambda i: -carried[i]) if carried[i] > 0]
        if late:
            share = carried[late].sum() / np.nansum(filled[countries, -1])
            problems.notice(
                f"{self.file} has blanks in {self.years[-1]} for {listing([self.names[i] for i in late], most=8)}. "
                f"Their last known values were carried forward: {share:.1%} of all generation."
            )
