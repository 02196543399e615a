"""A scenario's inputs as arrays by dotted key, which gives its engine levers with no code of its own."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.errors import Place, Problems, suggest
from techladder.study.labels import Labels, fold
from techladder.study.levers import CHANGES, Cells, Lever, LeverValues, entry_steps, side_by_side
from techladder.study.parameters import Parameter
from techladder.study.regions import Groups
from techladder.study.schema import LeverEntry
from techladder.study.tables.records import column_key
from techladder.study.units import Money, UnitError, conversion_factor


class Refused(ValueError):
    """Ends the reading of one key. The message is written for the user."""


@dataclass(frozen=True)
class Input:
    """`values` are (row, region), or (year, row, region). NaN marks a cell that the study does not use."""

    spec: Parameter
    values: Floats
    rows: Mapping[str, list[int]] = field(default_factory=dict)  # the names that may follow in a key
    unnamed: Sequence[int] | None = None  # the rows that a key without a name means; all if None
    changes: tuple[str, ...] = CHANGES
    least: Floats | float = -UNLIMITED  # bounds that depend on other inputs
    most: Floats | float = UNLIMITED
    compounds: bool = False  # shifts of a growth rate multiply
    due: Floats | None = None  # for a goal: the date that each year works towards
    is_date: bool = False  # the year by which a policy is complete; `UNLIMITED` where it is not in force
    check: Callable[[Cells], None] = lambda cells: None  # may raise `Refused`


@dataclass(frozen=True)
class Inputs:
    known: Mapping[str, Input]
    years: range
    regions: Labels
    groups: Groups
    varied: Mapping[str, Floats] = field(default_factory=dict)  # with the member first; dates are `<key>_due`
    held: tuple[str, ...] = ()  # inputs that several levers together would take out of range

    def __getitem__(self, key: str) -> Floats:
        """With the member first; that axis has length 1 unless the input varies by member."""
        return self.varied[key] if key in self.varied else self.known[key].values[None]

    def with_values(self, arrays: Mapping[str, Floats]) -> "Inputs":
        return replace(self, varied={**self.varied, **arrays})

    def find(self, lever: Lever, problems: Problems) -> list[Lever]:
        """The lever with its cells and range, or one for each region if its key ends in `.*`."""
        try:
            each_region = lever.key.endswith(".*")
            cells = self._cells(lever.key.removesuffix(".*"), each_region)
            return self._bound(lever, cells, each_region)
        except Refused as refusal:
            problems.add(lever.place, str(refusal))
            return []

    def read_entries(
        self, entries: Iterable[tuple[LeverEntry, Place]], money: Money, problems: Problems
    ) -> LeverValues:
        """A scenario's `adjust`."""
        found = []
        for entry, place in entries:
            for wanted, level, number in entry_steps(entry, place, problems):
                for lever in self.find(wanted, problems):
                    try:
                        factor = conversion_factor(entry.unit or lever.unit, lever.unit, money)
                    except UnitError as error:
                        problems.add(place, str(error))
                        continue
                    if not lever.least <= level * factor <= lever.most:
                        problems.add(place, _out_of_range(lever, level * factor))
                    found.append((lever, number * factor))
        return found

    def vary(self, levers: LeverValues) -> "Inputs":
        """A value that is drawn outright goes first, or it would undo what a scenario does to that input."""
        arrays: dict[str, Floats] = {}
        ordered = sorted(levers, key=lambda pair: not (pair[0].drawn and pair[0].change == "value"))
        for lever, numbers in side_by_side(ordered):
            self._apply(lever, numbers, arrays)
        held = []
        for key in arrays.keys() & self.known.keys():
            array, spec = arrays[key], self.known[key].spec
            if array.size and _least(spec) <= array.min() and array.max() <= spec.most:
                continue
            beyond = ((array < _least(spec)) | (array > spec.most)) & (np.abs(array) < UNLIMITED)
            if beyond.any():
                inside = array[beyond].clip(_least(spec), spec.most)
                held += [key] * (not np.allclose(inside, array[beyond]))
                array[beyond] = inside
        return replace(self.with_values(arrays), held=tuple(sorted(held)))

    def _apply(self, lever: Lever, number: Floats, arrays: dict[str, Floats]) -> None:
        """`number` is (member or 1, region or 1). Copies an array when it is first changed."""
        key, rows, regions = lever.cells
        known, now = self.known[key], arrays.get(key, self[key])
        if key not in arrays or len(number) > len(now):
            arrays[key] = np.broadcast_to(now, (max(len(now), len(number)), *now.shape[1:])).copy()
        at: Any = (..., np.array(rows)[:, None], np.array(regions))
        now, number = arrays[key][at], number.reshape(len(number), *[1] * (known.values.ndim - 1), -1)
        if known.is_date:
            arrays[key][at] = self._dated(lever, now, number)
            return
        weight: Any = lever.phased_in(self.years)[:, None, None] if known.values.ndim == 3 else 1.0
        if known.due is not None and lever.change != "factor":
            years = np.array(self.years)[:, None, None]
            weight = 1.0 * ((years >= (lever.start or years[1])) & (years <= lever.by))
            due = arrays.setdefault(f"{key}_due", known.due[None].copy())
            due[at] = np.where(weight, lever.by or 0, due[at])
        new = lever.changed(now, number * (1 + now) if known.compounds else number, weight)
        arrays[key][at] = np.where(np.isnan(now), np.nan, new)

    def _dated(self, lever: Lever, now: Floats, date: Floats) -> Floats:
        """A policy that is there keeps its years. The lever's own begins in `start`, or else where there is none."""
        years, listed = np.array(self.years)[:, None, None], now < UNLIMITED
        adds = True if lever.start else ~listed.any(axis=-3, keepdims=True)
        return np.where(listed | (adds & (years >= (lever.start or self.years[1]))), np.maximum(date, years), now)

    @cached_property
    def _names(self) -> dict[str, str]:
        return {column_key(fold(name)): name for name in self.known}

    def _cells(self, key: str, each_region: bool) -> Cells:
        parts, names = key.split("."), self._names
        starts = [column_key(fold(".".join(parts[:n]))) for n in range(len(parts) + 1)]
        cut = max((n for n, start in enumerate(starts) if start in names), default=0)
        if not cut:
            raise Refused(_unknown(key, starts[1], self.known))
        name, known = names[starts[cut]], self.known[names[starts[cut]]]
        unnamed = range(known.values.shape[-2]) if known.unnamed is None else known.unnamed
        rows, regions = self._select(parts[cut:], known.rows, unnamed)
        if not known.spec.by_region and (each_region or len(regions) < len(self.regions)):
            raise Refused(f"{known.spec.name} is the same in all regions. Leave the region out.")
        if not rows:
            raise Refused(f'"{key}" needs something to apply to. Add it after a dot: {suggest("", known.rows)}')
        return Cells(name, tuple(rows), tuple(regions))

    def _select(
        self, parts: list[str], choices: Mapping[str, list[int]], unnamed: Sequence[int]
    ) -> tuple[Sequence[int], Sequence[int]]:
        """The rows and regions that the end of a key names. Names may hold dots themselves."""
        labels, places = Labels("name", choices), {"": list(range(len(self.regions)))} | self.groups
        places |= {fold(name): [r] for r, name in enumerate(self.regions)}
        for cut in range(len(parts), -1, -1):
            first, second = ".".join(parts[:cut]), ".".join(parts[cut:])
            index = labels.get(first)
            if (index is not None or not first) and fold(second) in places:
                return unnamed if index is None else choices.get(first, choices[labels[index]]), places[fold(second)]
        wrong = ".".join(parts[1:]) if labels.get(parts[0]) is not None else parts[0]
        raise Refused(f'unknown name "{wrong}". {suggest(wrong, [*choices, *self.regions])}')

    def _bound(self, lever: Lever, cells: Cells, each_region: bool) -> list[Lever]:
        known, (key, rows, regions) = self.known[cells.input], cells
        parts = [cells._replace(regions=(region,)) for region in regions] if each_region else [cells]
        for part in parts:
            known.check(part)
        if lever.change not in known.changes:
            raise Refused(f'{known.spec.name} takes the change "{known.changes[0]}", not "{lever.change}".')
        _check_timing(lever, self.years, known)
        at: Any = (..., np.array(rows)[:, None], np.array(regions))
        now, least, most = (
            np.broadcast_to(array, known.values.shape)[at].reshape(-1, len(parts))
            for array in (known.values, np.fmax(known.least, _least(known.spec)), np.fmin(known.most, known.spec.most))
        )
        used = np.abs(now) < UNLIMITED
        acts = used & (now != 0) if lever.change == "factor" else used
        if not key.startswith("policies.") and not acts.any(axis=0).all():
            raise Refused(
                f"{known.spec.name} is not given there, or is zero, so this {lever.change} would have no effect."
            )
        unit = "1" if lever.change == "factor" else known.spec.unit
        names = [self.regions[region] for region in regions] if each_region else [""]
        return [
            replace(lever, cells=part, part=name, unit=unit, least=float(low), most=float(high))
            for part, name, low, high in zip(
                parts, names, *_valid_range(lever.change, now, least, most, acts), strict=True
            )
        ]


def _least(spec: Parameter) -> float:
    return max(spec.least, 1e-9) if spec.positive else spec.least


def _unknown(key: str, family: str, known: Collection[str]) -> str:
    members = [name.partition(".")[2] for name in known if name.startswith(f"{family}.")]
    if not members:
        return f'unknown input "{key.partition(".")[0]}". {suggest(family, [name.partition(".")[0] for name in known])}'
    word = [*key.split("."), ""][1]
    return (
        f'unknown {"policy with a value" if family == "policies" else "parameter"} "{word}". {suggest(word, members)}'
    )


def _check_timing(lever: Lever, years: range, known: Input) -> None:
    if (lever.by or lever.start or lever.until) and known.values.ndim < 3:
        raise Refused(f"{lever.key} is the same in all years, so it takes no year.")
    if known.is_date and (lever.by or lever.until):
        raise Refused(f'the number of a {known.spec.name} is its year, so it takes no "by" or "until".')
    first = lever.start or years[1]
    if not years[0] < first <= (lever.by or first):
        raise Refused(f"a change starts after the start year, {years[0]}, and is complete no earlier than that.")
    if lever.until is not None and lever.until < (lever.by or first):
        raise Refused(f"the change ends in {lever.until}, before it is complete in {lever.by or first}.")
    if known.due is not None and lever.change != "factor" and not lever.by:
        raise Refused(f"a {known.spec.name} needs the year that it is to be reached by.")


def _valid_range(change: str, now: Floats, least: Floats, most: Floats, acts: Flags) -> tuple[Floats, Floats]:
    """For each column, the numbers for which a change keeps every cell of `now` between its `least` and `most`."""
    if change in ("value", "at_least"):
        return least.max(axis=0) if change == "value" else np.full(now.shape[1], -UNLIMITED), most.min(axis=0)
    if change == "shift":
        low, high, lowest = least - now, most - now, -UNLIMITED
    else:
        (low, high), lowest = np.sort(np.array([least, most]) / np.where(acts, now, 1.0), axis=0), 0.0
    return low.max(axis=0, where=acts, initial=lowest), high.min(axis=0, where=acts, initial=UNLIMITED)


def _out_of_range(lever: Lever, number: float) -> str:
    unit = "" if lever.unit == "1" else f" {lever.unit}"
    bound = f"at most {lever.most:.4g}" if number > lever.most else f"at least {lever.least:.4g}"
    return f"this {lever.change} of {lever.key} is {number:g}{unit}, but must be {bound}."
