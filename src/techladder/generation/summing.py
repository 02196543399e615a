"""Adds a table's labels up into fuels, so that no sub-total is counted beside its parts."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import Problems, listing
from techladder.generation.collecting import SKIP, Key, Series
from techladder.generation.gaps import late_start
from techladder.generation.table import FOSSIL, Doubt
from techladder.generation.terms import ALL, FUEL_OF, NAMES, STORAGE, Kinds
from techladder.study.fuels import FUELS

TOLERANCE = 0.01  # of a total; assumed, to allow for rounding
_LEAST_GAP = 1e-4  # of a total; assumed, as the rounding of published figures
_USUALLY_BESIDE = (NAMES["biomass"], NAMES["waste"])  # "Biomass" beside "Biogas" means solid biomass


@dataclass(eq=False)
class Item:
    """A label with its `values` as (country, year). It has no `fuel` if it spans several."""

    series: Series
    values: Floats
    kinds: Kinds
    fuel: str | None
    parts: list["Item"] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.series.label

    def best(self) -> Floats:
        """Its own figure, or else the sum of its parts."""
        return np.where(np.isnan(self.values), self.of_parts(), self.values)

    def of_parts(self) -> Floats:
        return _sum([part.best() for part in self.parts], self.values)

    def own(self) -> Floats:
        """What its parts do not account for."""
        return np.asarray(np.maximum(self.values - np.nan_to_num(self.of_parts()), 0.0))


class Sum:
    """`values` as (country, year, fuel), the `counted` labels, and the `doubts` that checking them raised."""

    def __init__(self, series: Iterable[Series], codes: list[str], years: range, problems: Problems) -> None:
        self.problems, self._codes, self._years = problems, codes, years
        self._blank = np.full((len(codes), len(years)), np.nan)
        rows = {code: row for row, code in enumerate(codes)}
        self.items = [Item(s, self._array(s, rows, years), s.meaning.kinds, _fuel(s)) for s in series]
        self.totals = [item for item in self.items if item.kinds == ALL]
        self.counted = [item for item in self.items if item.fuel in FUELS]
        self.stores = [item for item in self.items if item.fuel == STORAGE]
        self.groups = [item for item in self.items if item.fuel is None and item.kinds != ALL]
        self.doubts: list[Doubt] = []
        self.restarts: list[Key] = []  # as in `Generation`
        self._nest()
        self._require_split()

    def by_fuel(self) -> Floats:
        values = [_sum([i.own() for i in self.counted if i.fuel == fuel], self._blank) for fuel in FUELS]
        for item in self.counted:  # a blank part must not be carried forward beside the whole that holds it
            for f in (FUELS.index(part.fuel) for part in item.parts if part.fuel in FUELS):
                values[f] = np.where(np.isnan(values[f]) & ~np.isnan(item.values), 0.0, values[f])
        return np.stack(values, axis=-1)

    def confirmed(self) -> Flags:
        """(country, year): a total in the file equals our sum, with or without storage."""
        ours = np.nansum(self.by_fuel(), axis=-1)
        stored = [np.nan_to_num(item.values) for item in self.stores]
        fits = [_agree(total.values, ours + extra) for total in self.totals for extra in (0.0, *stored, sum(stored))]
        return np.asarray(np.any([np.zeros_like(ours, bool), *fits], axis=0))

    def generation(self, gaps_are_nil: bool) -> Floats:
        """By fuel, once the totals are checked and gaps within a fuel are filled."""
        values, confirmed = self.by_fuel(), self.confirmed()
        self._check(values, confirmed)
        given, fossil = np.nansum(values, axis=-1) > 0, np.asarray(~np.isnan(values[..., FOSSIL]).all(axis=-1))
        never_fossil = given & ~fossil.any(axis=1, keepdims=True)
        nil = given if gaps_are_nil else confirmed & (fossil | never_fossil)
        outermost = [item for item in self.counted if not any(item in other.parts for other in self.counted)]
        totals = sum(np.nan_to_num(_carried(item.best())) for item in outermost) + np.zeros(given.shape)
        for item in outermost:
            f, best = FUELS.index(str(item.fuel)), item.best()
            gap = np.where(np.isnan(best), np.nan_to_num(_carried(best)), 0.0)
            ended = gap * nil * (np.roll(best, 1, axis=1) > 0)
            self._doubt(f'"{item.label}" has no figure and counts as none, though the year before had one', ended, item)
            gap *= ~nil
            notable = np.where(gap > _LEAST_GAP * totals, gap, 0.0)
            self._doubt(f'"{item.label}" is blank, and takes its last known value', notable, item)
            values[..., f] += gap  # a fuel that is blank as a whole stays so, for `Generation.filled`
            self._check_start(item, totals, unsure=(fossil | never_fossil) & ~nil)
        lone = np.nansum(values, axis=-1) * (given & ~confirmed & ~(np.nansum(values[..., FOSSIL], axis=-1) > 0))
        self._doubt("no coal, gas or oil is given, so this is taken as all generation", lone * (never_fossil | nil))
        values[nil] = np.nan_to_num(values[nil])
        values[..., FOSSIL[0]][never_fossil] = 0.0
        return values

    def _check_start(self, item: Item, totals: Floats, unsure: Flags) -> None:
        """Blanks before a label's first figure are zeros if the source is new, and gaps if it is not."""
        found = late_start(item.best(), totals, unsure)
        since = self._years.start + found.first.astype(float)
        self.restarts += [(self._codes[row], int(since[row])) for row in np.flatnonzero(found.missing.any(axis=1))]
        start, end = f'"{item.label}" starts with a blank', "The next year's figure is what may be missing"
        if found.missing.any():
            message = f"{start}, so the years up to it are left out. Write 0 if there was none. {end}"
            self.doubts.append(Doubt(message, found.missing, item.series.places, since))
        if found.doubtful.any():
            message = f"{start}, which counts as none and so as growth. Fill it in if there was some. {end}"
            self.doubts.append(Doubt(message, found.doubtful, item.series.places, since, only_recent=True))

    def _array(self, series: Series, rows: dict[str, int], years: range) -> Floats:
        values = self._blank.copy()
        for (code, year), parts in series.cells.items():
            known = {key: value for key, value in parts.items() if value == value}
            if known and code in rows and year in years:
                # "All" stands in place of the parts beside it.
                widest = max(sums := [sum(word.split(" ")[0] in ("all", "total") for word in key) for key in known])
                values[rows[code], year - years[0]] = sum(
                    v for v, n in zip(known.values(), sums, strict=True) if n == widest
                )
        return values

    def _nest(self) -> None:
        """Put each label under the narrowest that holds it."""
        free: list[Item] = []
        unsure = []
        for item in sorted(self.counted + self.stores, key=_width):
            inside = [other for other in free if self._may_hold(item, other)]
            said, marked = item.series.meaning, [other for other in inside if other.series.meaning.part]
            own, parts = item.values, _sum([other.best() for other in inside], self._blank)
            both = (own > 0) & (parts > 0)
            if said.whole or (both.any() and _agree(own, parts)[both].mean() > 0.8) or not both.any():
                item.parts = inside if said.whole or both.any() or not said.rest else marked
            elif marked:
                item.parts = marked
            elif (parts <= own * (1 + TOLERANCE))[both].all():
                unsure.append((item, inside))
            elif twins := [other for other in inside if other.kinds == item.kinds and not other.series.fuel]:
                unsure.append((item, twins))
            free = [other for other in free if other not in item.parts] + [item]
        self._settle(unsure)

    def _may_hold(self, item: Item, other: Item) -> bool:
        if item.series.fuel is not None:
            return False
        if other.series.meaning.part and not any(other.kinds < i.kinds for i in self.counted):
            before = [i for i in self.items[: self.items.index(other)] if not i.series.meaning.part]
            return before[-1:] == [item] and item.fuel in ("other", "hydro", "bioenergy")
        if other.series.fuel is not None:
            return other.fuel == item.fuel and len(item.kinds) > 1 and item.series.meaning.whole
        return other.kinds <= item.kinds and (item.series.meaning.whole or not other.series.meaning.rest)

    def _settle(self, unsure: list[tuple[Item, list[Item]]]) -> None:
        """Whether "Coal" holds the "Lignite" beside it, only a total or the user can tell."""
        for item, inside in unsure:
            beside = self._miss()
            item.parts = inside
            if self._miss() < beside:
                continue
            within, item.parts = self._miss(), []
            if within == beside and not (item.series.meaning.rest or item.kinds in _USUALLY_BESIDE):
                self.problems.add(
                    item.series.place,
                    f'"{item.label}" may or may not include {quoted(i.label for i in inside)}. If it does, give '
                    f'--label "{inside[0].label}={SKIP}"; if not, --label "{item.label}={item.fuel}".',
                )

    def _miss(self) -> float:
        """How far our sum is from the file's total; 0 without one."""
        ours = np.nansum(self.by_fuel(), axis=-1)
        stored = sum(np.nan_to_num(item.values) for item in self.stores)
        return float(
            min((np.nansum(abs(t.values - ours - x)) for t in self.totals for x in (0.0, stored)), default=0.0)
        )

    def _within(self, group: Item) -> list[Item]:
        fuels = {FUEL_OF[kind] for kind in group.kinds}
        return [
            i
            for i in self.counted
            if i.kinds & group.kinds or ((i.series.fuel or i.kinds == {"other"}) and i.fuel in fuels)
        ]

    def _require_split(self) -> None:
        for group in self.groups:
            # "Thermal" beside "Biomass" alone is fossil plant that is nowhere split.
            fossil = group.kinds & NAMES["fossil"]
            parts = [i for i in self._within(group) if i.fuel != "other" or not fossil]
            parts = [i for i in parts if not fossil or i.kinds & NAMES["fossil"]]
            if not parts and np.nansum(group.values) > 0:
                self.problems.add(
                    group.series.place,
                    f'"{group.label}" spans several fuels, and the table does not split it. Split it, or give '
                    f'--label "{group.label}=FUEL" with the main one.',
                )

    def _check(self, values: Floats, confirmed: Flags) -> None:
        ours = np.nansum(values, axis=-1)
        for total in sorted(self.totals, key=lambda t: np.nansum(abs(t.values - ours)))[:1]:
            miss = np.nan_to_num(total.values - ours) * ~confirmed
            self._doubt(f'"{total.label}" is more than the sum of the fuels, which is what is used', miss, total)
            self._doubt(f'"{total.label}" is less than the sum of the fuels, which is what is used', -miss, total)
        for group in self.groups:
            parts = sum(np.nan_to_num(item.own()) for item in self._within(group))
            miss = np.nan_to_num(group.values - parts) * ~confirmed
            self._doubt(
                f'"{group.label}" is less than its parts, which are what is used', -miss * (-miss > TOLERANCE * ours)
            )
            self._doubt(
                f'"{group.label}" is more than its parts, which are what is used', miss * (miss > TOLERANCE * ours)
            )
        for item in self.counted:
            miss = np.nan_to_num(item.of_parts() - item.values)
            self._doubt(
                f'"{item.label}" is less than its parts, which are what is used', miss * (miss > TOLERANCE * ours)
            )

    def _doubt(self, message: str, size: Floats, item: Item | None = None) -> None:
        if (size > 0).any():
            self.doubts.append(Doubt(message, np.maximum(size, 0.0), item.series.places if item else {}))


def quoted(labels: Iterable[str], most: int = 12) -> str:
    return listing([f'"{label}"' for label in labels], most)


def _width(item: Item) -> tuple[bool, int, bool]:
    """A bare "Other" may hold anything."""
    return item.kinds == NAMES["other"] and not item.series.fuel, len(item.kinds), item.series.meaning.whole


def _fuel(series: Series) -> str | None:
    kinds = series.meaning.kinds
    fuels = {FUEL_OF[kind] for kind in kinds}
    if series.fuel or len(fuels) == 1:
        return series.fuel or fuels.pop()
    if kinds <= NAMES["waste"] | NAMES["bioenergy"]:
        return "bioenergy"
    if fuels == {"hydro", STORAGE}:
        return "hydro"
    return "other" if fuels == {"other", "bioenergy"} and series.meaning.rest else None


def _sum(arrays: list[Floats], like: Floats) -> Floats:
    """NaN only where all are."""
    stack = np.array([np.full_like(like, np.nan), *arrays])
    return np.where(np.isnan(stack).all(axis=0), np.nan, np.nansum(stack, axis=0))


def _agree(stated: Floats, ours: Floats) -> Flags:
    return np.asarray(abs(stated - ours) <= TOLERANCE * stated)


def _carried(values: Floats) -> Floats:
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, last, axis=1)
