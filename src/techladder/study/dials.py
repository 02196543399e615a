"""An engine's inputs as arrays by dotted key, which gives it ensembles and thresholds with no code of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems, suggest
from techladder.study.changes import changed, phased_in
from techladder.study.labels import Labels, fold
from techladder.study.levers import Refused, check_timing, select, valid_range
from techladder.study.parameters import Parameter
from techladder.study.regions import Groups
from techladder.study.uncertainty import CHANGES, Lever, Request

Names = Mapping[str, list[int]]


class Dial(NamedTuple):
    """`values` are (row, region), or (year, row, region). A key may name rows; without one it means all."""

    spec: Parameter
    values: Floats
    rows: Names
    needs_rows: bool = False
    changes: tuple[str, ...] = CHANGES


class Cells(NamedTuple):
    key: str
    rows: tuple[int, ...]
    regions: tuple[int, ...]


@dataclass(frozen=True)
class Dials:
    dials: Mapping[str, Dial]
    years: range
    regions: Labels
    groups: Groups
    varied: Mapping[str, Floats]  # with the member first

    def __getitem__(self, key: str) -> Floats:
        """With the member first; that axis has length 1 unless the input varies by member."""
        return self.varied[key] if key in self.varied else self.dials[key].values[None]

    def with_values(self, arrays: Mapping[str, Floats]) -> "Dials":
        return replace(self, varied={**self.varied, **arrays})

    def find_levers(self, request: Request, problems: Problems) -> list[Lever]:
        """One lever, or one for each region if the key ends in `.*`."""
        try:
            each_region = request.key.endswith(".*")
            cells = self._cells(request.key.removesuffix(".*"), each_region)
            dial = self.dials[cells.key]
            if request.change not in dial.changes:
                raise Refused(f'{dial.spec.name} takes the change "{dial.changes[0]}", not "{request.change}".')
            check_timing(request, self.years, dial.values.ndim == 3)
            parts = [(cells._replace(regions=(r,)), self.regions[r]) for r in cells.regions] * each_region
            unit = "1" if request.change == "factor" else dial.spec.unit
            return [
                Lever(request, unit, *self._range(request, part), part, name) for part, name in parts or [(cells, "")]
            ]
        except Refused as refusal:
            problems.add(request.place, str(refusal))
            return []

    def vary(self, settings: Sequence[tuple[Lever, Floats | float]]) -> "Dials":
        dials = self
        for lever, numbers in settings:
            (key, rows, regions), number = lever.target, np.atleast_1d(np.asarray(numbers, float))
            dial, now = self.dials[key], dials[key]
            array = np.broadcast_to(now, (max(len(now), len(number)), *now.shape[1:])).copy()
            weight = phased_in(lever.request, self.years)[:, None, None] if dial.values.ndim == 3 else 1.0
            at: Any = (..., np.array(rows)[:, None], np.array(regions))
            new = changed(array[at], lever.request.change, number.reshape(-1, *[1] * dial.values.ndim), weight)
            # Each lever is valid alone; several on one input could add up to a value that is not.
            array[at] = np.where(np.isnan(array[at]), np.nan, new.clip(_least(dial.spec), dial.spec.most))
            dials = dials.with_values({key: array})
        return dials

    def _cells(self, key: str, each_region: bool) -> Cells:
        parts, known = key.split("."), {fold(name): name for name in self.dials}
        cut = next((n for n in range(len(parts), 0, -1) if fold(".".join(parts[:n])) in known), 0)
        if not cut:
            raise Refused(f'unknown input "{key}". {suggest(".".join(parts[:2]), self.dials)}')
        name = known[fold(".".join(parts[:cut]))]
        dial = self.dials[name]
        default = [] if dial.needs_rows else list(range(dial.values.shape[-2]))
        rows, regions = select(".".join(parts[cut:]), dial.rows, default, self.regions, self.groups)
        if not rows:
            raise Refused(f'"{key}" needs something to apply to. Add it after a dot: {suggest("", dial.rows)}')
        if not dial.spec.by_region and (each_region or len(regions) < len(self.regions)):
            raise Refused(f"{dial.spec.name} is the same in all regions. Leave the region out.")
        return Cells(name, rows, regions)

    def _range(self, request: Request, cells: Cells) -> tuple[float, float]:
        spec, values = self.dials[cells.key][:2]
        now = values[..., np.array(cells.rows)[:, None], np.array(cells.regions)]
        bounds = (np.full(now.shape, _least(spec)), np.full(now.shape, spec.most))
        return valid_range(spec.name, request.change, now, *bounds, may_be_absent=cells.key.startswith("policies."))


def _least(spec: Parameter) -> float:
    return max(spec.least, 1e-9) if spec.positive else spec.least
