"""What investors know, in each year, of the policies of later years."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import Place, Problems
from techladder.models.power.catalogue import Catalogue
from techladder.models.power.parameters import LONGEST_FORESIGHT
from techladder.models.power.policies import KINDS, technologies_of
from techladder.study.policies import schedule
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money


class Announcement(NamedTuple):
    known: int  # years from the start
    cells: tuple[np.ndarray, ...]  # of (year, technology, region)
    values: Floats  # in each of those years
    replaced: float = np.inf  # the year from which a repeal is known instead


@dataclass(frozen=True)
class Announcements:
    """By the name of the array of policy that they set, in the order that the study lists them."""

    listed: dict[str, list[Announcement]] = field(default_factory=dict)

    def seen(self, name: str, actual: Floats, look: Callable[[Floats, np.ndarray], Floats]) -> Floats:
        """For each year, what `look` makes of the path that is known in it, as ([member,] year, technology, region).

        `look` is given a path that runs on beyond the study, and the years to look from. Where `actual` differs from
        the listed policies, levers have changed it, and that is known from the first year that they change. A date
        that they move is known with the policy that has it.
        """
        listed, years = self.listed.get(name, []), actual.shape[-3]
        changed = actual - self._path(name, [each for each in listed if each.replaced == np.inf], actual.shape)[:years]
        changed[..., 0, :, :] = 0.0
        has_begun = np.logical_or.accumulate(changed != 0, axis=-3)
        ahead = np.arange(years + LONGEST_FORESIGHT)
        changed = np.take(changed, ahead, axis=-3, mode="clip")
        dates = sorted({0, *(each.known for each in listed if each.known < years)})
        parts = []
        for first, last in zip(dates, [*dates[1:], years], strict=True):
            path = self._path(name, [each for each in listed if each.known <= first < each.replaced], actual.shape)
            span, begun = np.arange(first, last), has_begun[..., first:last, :, :]
            if not has_begun.any():
                parts.append(look(path, span))
                continue
            before, after = path, path + changed
            if name.endswith("_due"):  # a date would be lost in a sum with `UNLIMITED`
                after = np.where(changed != 0, np.take(actual, ahead, axis=-3, mode="clip"), path)
                before = np.where(path < UNLIMITED, after, path)
            parts.append(np.where(begun, look(after, span), look(before, span)))
        return np.concatenate(parts, axis=-3)

    @staticmethod
    def _path(name: str, known: Sequence[Announcement], shape: tuple[int, ...]) -> Floats:
        path = np.full((shape[-3] + LONGEST_FORESIGHT, *shape[-2:]), UNLIMITED if name.endswith("_due") else 0.0)
        for each in known:
            path[each.cells] = each.values[:, None, None]
        return path


def read_announcements(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money
) -> Announcements:
    """`lay_policies` reports the faults."""
    listed: dict[str, list[Announcement]] = {}
    seen, unheard = range(years[0], years[-1] + LONGEST_FORESIGHT + 1), Problems()
    for repealed, place in policies:
        kind = KINDS.get(column_key(repealed.kind))
        ends = np.inf if repealed.repealed is None else repealed.repealed - years[0]
        # A repeal comes as a surprise, so until then investors see the policy as it was.
        for policy in [repealed.repealed_from(None), repealed][ends == np.inf :]:
            laid = schedule(policy, kind, seen, money, place, unheard) if kind and kind.foreseen else None
            if kind is None or laid is None:
                continue
            in_force = np.flatnonzero(laid.in_force)
            regions = regions_of(policy, catalogue.regions, catalogue.groups, place, unheard)
            technologies = technologies_of(policy, kind, catalogue, place, unheard)
            cells = np.ix_(in_force, np.array(technologies, int), np.array(regions, int))
            known = min([*in_force[:1].tolist(), max((policy.announced or seen[-1]) - years[0], 0)])
            name, values = (f"{kind.name}_due", laid.due) if kind.dated else (kind.name, laid.value)
            known, replaced = (known, ends) if policy.repealed is None else (int(ends), np.inf)
            listed.setdefault(name, []).append(Announcement(known, cells, values[in_force], replaced))
    return Announcements(listed)
