"""A scenario's policies as arrays of (year, row, region).

A row is a technology, but for a mandate one of `Catalogue.mandated`, and for a CO2 limit a segment.
"""

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import Place, Problems
from techladder.models.turnover.catalogue import Catalogue
from techladder.study.inputs import Input
from techladder.study.labels import Labels
from techladder.study.levers import CHANGES
from techladder.study.policies import Kind, find_kind, schedule
from techladder.study.reader import Reader
from techladder.study.regions import Groups, regions_of
from techladder.study.schema import Policy

_STRICTER = {"sales_mandate": np.maximum, "co2_limit": np.minimum, "phase_out": np.minimum}
_NONE = {"co2_limit": UNLIMITED, "phase_out": UNLIMITED}


def lay_policies(
    reader: Reader, catalogue: Catalogue, regions: Labels, groups: Groups, observed: int
) -> tuple[dict[str, Input], Floats]:
    """The policies with values, and the date by which each technology's sales are to end.

    Where two taxes or subsidies of one kind overlap, the later wins. Of two rules, the stricter does.
    The first `observed` years are given in every region.
    """
    case, problems, kinds = reader.case, reader.problems, catalogue.sector.kinds
    arrays = {
        name: np.full((len(case.years), _row_count(kind, catalogue), len(regions)), _NONE.get(name, 0.0))
        for name, kind in kinds.items()
    }
    for policy, place in case.policies:
        where = regions_of(policy, regions, groups, place, problems)
        if (kind := find_kind(policy, kinds, place, problems)) is None:
            continue
        rows = _rows(policy, kind, catalogue, place, problems)
        if (laid := schedule(policy, kind, case.years, reader.money, place, problems, observed)) is None:
            continue
        array = arrays[kind.name]
        cells = np.ix_(np.flatnonzero(laid.in_force), np.array(rows, int), np.array(where, int))
        new = (laid.due if kind.dated else laid.value)[laid.in_force, None, None]
        array[cells] = _STRICTER[kind.name](array[cells], new) if kind.name in _STRICTER else new
        ended = array[:, :, where] < UNLIMITED
        if kind.dated and any(ended[:, own].all(axis=1).any() for own in catalogue.segments.values()):
            noun = catalogue.sector.noun
            problems.add(place, f"with this phase_out, no kind of {noun} is left to buy. Leave one out.")
    inputs = {
        f"policies.{name}": Input(
            kind.value,
            arrays[name],
            _row_names(kind, catalogue),
            _unnamed_rows(kind, catalogue),
            changes=("value", "factor") if name in _NONE else CHANGES,
        )
        for name, kind in kinds.items()
        if kind.value
    }
    return inputs, arrays["phase_out"]


def _row_count(kind: Kind, catalogue: Catalogue) -> int:
    if "technology" not in kind.scopes:
        return 1
    special = {"sales_mandate": max(len(catalogue.mandated), 1), "co2_limit": len(catalogue.segments)}
    return special.get(kind.name, len(catalogue.technologies))


def _row_names(kind: Kind, catalogue: Catalogue) -> dict[str, list[int]]:
    segments = list(catalogue.segments)
    if kind.name == "co2_limit":
        return {name: [row] for row, name in enumerate(segments) if name}
    if kind.name != "sales_mandate":
        return catalogue.names if "technology" in kind.scopes else {}
    names: dict[str, list[int]] = {}
    for row, (segment, group, _) in enumerate(catalogue.mandated):
        names.setdefault(group, []).append(row)
        if segments[segment]:
            names[f"{segments[segment]} {group}"] = [row]
    return names


def _unnamed_rows(kind: Kind, catalogue: Catalogue) -> list[int]:
    """The rows that a policy or lever means if it names none."""
    group = catalogue.sector.unnamed.get(kind.name)
    if "technology" not in kind.scopes or group == "":
        return list(range(_row_count(kind, catalogue)))
    return _row_names(kind, catalogue).get(group or "", [])


def _rows(policy: Policy, kind: Kind, catalogue: Catalogue, place: Place, problems: Problems) -> list[int]:
    sector = catalogue.sector
    if "technology" not in kind.scopes or not policy.technology:
        if not (rows := _unnamed_rows(kind, catalogue)):
            choices = f"a {sector.noun} of this study, or a group such as {', '.join(catalogue.type_groups)}"
            problems.add(place, f'{kind.name} needs a "technology" to apply to: {choices}.')
        return rows
    labels = Labels("technology", catalogue.names)
    found = [labels.find(name, place, problems) for name in policy.technology]
    chosen = {row for index in found if index is not None for row in catalogue.names[labels[index]]}
    if kind.name == "sales_mandate":
        rows_of = [{r: m.members for r, m in enumerate(catalogue.mandated) if m.group == g} for g in sector.mandated]
        choices = " or ".join(f'all "{group}" {sector.noun}s' for group in sector.mandated)
    elif kind.name == "co2_limit":
        rows_of, choices = [dict(enumerate(catalogue.segments.values()))], "whole segments"
    else:
        return sorted(chosen)
    for members in rows_of:
        rows = [row for row, own in members.items() if chosen.issuperset(own)]
        if rows and chosen == {index for row in rows for index in members[row]}:
            return rows
    if None not in found:
        problems.add(place, f"a {kind.name} is for {choices}. Name one of these.")
    return []
