"""A scenario's policies as arrays of (year, row, region)."""

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import Place, Problems
from techladder.models.cars.catalogue import Catalogue
from techladder.models.cars.schema import KINDS, MANDATED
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
    reader: Reader, catalogue: Catalogue, regions: Labels, groups: Groups
) -> tuple[dict[str, Input], Floats]:
    """The policies with values, and the date by which each technology's sales are to end.

    Where two taxes or subsidies of one kind overlap, the later wins. Of two rules, the stricter does.
    """
    case, problems = reader.case, reader.problems
    names = {name: _row_names(kind, catalogue) for name, kind in KINDS.items()}
    counts = {name: 1 + max((max(rows) for rows in own.values()), default=0) for name, own in names.items()}
    arrays = {name: np.full((len(case.years), counts[name], len(regions)), _NONE.get(name, 0.0)) for name in KINDS}
    for policy, place in case.policies:
        where = regions_of(policy, regions, groups, place, problems)
        if (kind := find_kind(policy, KINDS, place, problems)) is None:
            continue
        rows = _rows(policy, kind, catalogue, place, problems)
        if (laid := schedule(policy, kind, case.years, reader.money, place, problems)) is None:
            continue
        array, cells = (
            arrays[kind.name],
            np.ix_(np.flatnonzero(laid.in_force), np.array(rows, int), np.array(where, int)),
        )
        new = (laid.due if kind.dated else laid.value)[laid.in_force, None, None]
        array[cells] = _STRICTER[kind.name](array[cells], new) if kind.name in _STRICTER else new
        if kind.dated and (array[:, :, where] < UNLIMITED).all(axis=1).any():
            problems.add(place, "with this phase_out, no kind of car is left to buy. Leave one out.")
    unnamed: dict[str, list[int]] = {"purchase_subsidy": [], "sales_mandate": [0] * ("electric" in catalogue.groups)}
    inputs = {
        f"policies.{name}": Input(
            *(kind.value, arrays[name], names[name], unnamed.get(name)),
            changes=("value", "factor") if name in _NONE else CHANGES,
        )
        for name, kind in KINDS.items()
        if kind.value
    }
    return inputs, arrays["phase_out"]


def _row_names(kind: Kind, catalogue: Catalogue) -> dict[str, list[int]]:
    if kind.name == "sales_mandate":
        return {name: [row] for row, name in enumerate(MANDATED) if name in catalogue.groups}
    return catalogue.names if "technology" in kind.scopes else {}


def _rows(policy: Policy, kind: Kind, catalogue: Catalogue, place: Place, problems: Problems) -> list[int]:
    if "technology" not in kind.scopes:
        return [0]
    if not policy.technology and kind.name == "purchase_tax":
        return list(range(len(catalogue.technologies)))
    if not policy.technology and kind.name != "sales_mandate":
        problems.add(place, f'{kind.name} needs a "technology" to apply to: a car, a powertrain or "electric".')
        return []
    known, labels = catalogue.names, Labels("technology", catalogue.names)
    found = [labels.find(name, place, problems) for name in policy.technology or ["electric"]]
    chosen = sorted({row for index in found if index is not None for row in known[labels[index]]})
    if kind.name != "sales_mandate":
        return chosen
    rows = [row for row, name in enumerate(MANDATED) if known.get(name) == chosen]
    if not rows and None not in found:
        problems.add(place, 'a sales_mandate is for all "electric" cars or all "battery" cars. Name one of these.')
    return rows[:1]
