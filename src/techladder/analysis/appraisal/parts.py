"""Groups the differences between two scenarios into the parts that a change is split among."""

from itertools import combinations
from typing import NamedTuple

from techladder.analysis.appraisal.differences import LEVER, OVERRIDE, POLICY, REMOVED, Differences, Entry
from techladder.errors import listing
from techladder.present.assumptions import lever_rows, policy_rows
from techladder.study.model import REPEAL
from techladder.study.tables.records import column_key

GROUPINGS = ("kind", "technology", "region")
FEW = 5  # parts that a reader takes in, and whose subsets can each run an ensemble


class Part(NamedTuple):
    name: str
    entries: list[int]
    is_policy: bool
    detail: str  # a line for each entry


def parts_of(differences: Differences, by: str | None) -> list[Part]:
    """Without `by`, kinds are divided further as long as the parts stay few and no two share a region."""
    groups = _grouped(differences, differences.changed, GROUPINGS.index(by or "kind"))
    for depth in () if by else (1, 2):
        finer = {name: _grouped(differences, group, depth) for name, group in groups.items()}
        count, divided = len(groups), set[tuple[str, ...]]()
        for name in sorted(finer, key=lambda name: len(finer[name])):
            more = len(finer[name]) - 1
            if 0 < more <= FEW - count and (depth == 1 or _apart(differences, list(finer[name].values()))):
                count, divided = count + more, divided | {name}
        groups = {
            k: v for name in groups for k, v in (finer[name] if name in divided else {name: groups[name]}).items()
        }
    parts: list[Part] = []
    for group in groups.items():
        part = _part(differences, *group)
        twins = sum(each.name.partition(" #")[0] == part.name for each in parts)
        parts.append(part._replace(name=f"{part.name} #{twins + 1}") if twins else part)
    return parts


def _part(differences: Differences, keys: tuple[str, ...], group: list[int]) -> Part:
    entries = [differences.entries[index] for index in group]
    name = _name(keys)
    if all(entry.change == REMOVED for entry in entries):
        name += " (removed)"
    detail = "\n".join(_in_words(differences, entry) for entry in entries)
    return Part(name, group, all(map(differences.is_policy, group)), detail)


def _grouped(differences: Differences, indices: list[int], depth: int) -> dict[tuple[str, ...], list[int]]:
    groups: dict[tuple[str, ...], list[int]] = {}
    for index in indices:
        groups.setdefault(_keys(differences.entries[index])[: depth + 2], []).append(index)
    return groups


def _keys(entry: Entry) -> tuple[str, ...]:
    """Its form, and then what tells it from others at each of `GROUPINGS`."""
    form, _, content = entry
    if form == POLICY:
        policy = content[0]
        scope = [*(policy.technology or []), *(policy.fuel or []), *(policy.market or []), policy.pollutant or ""]
        kind = column_key(policy.kind).replace("_", " ").capitalize()
        if policy.kind == REPEAL:
            return form, f"Repeal of {policy.name}", "", ""
        return form, kind, "\n".join(sorted(filter(None, scope))), "\n".join(sorted(policy.region or []))
    if form not in (LEVER, OVERRIDE):
        return form, f"The {content[0].replace('_', ' ')} table"
    key = content[0].input if form == LEVER else content.key
    family = ".".join(key.split(".")[: 1 + key.startswith(("policies.", "parameters."))])
    if form == OVERRIDE:
        return form, family if key.startswith("parameters.") else key, key
    return form, family, key, str(id(content[0]))


def _name(keys: tuple[str, ...]) -> str:
    form, kind, scope, regions = (*keys, "", "")[:4]
    if form != POLICY:
        return scope or kind
    scope, regions = (listing(names.splitlines(), 2) for names in (scope, regions))
    return kind + f": {scope}" * bool(scope) + f" in {regions}" * bool(regions)


def _apart(differences: Differences, groups: list[list[int]]) -> bool:
    """A policy replaces another where both apply, whereas levers that are added act on top of each other."""
    if differences.entries[groups[0][0]].form != POLICY:
        return all(differences.entries[group[0]].change != REMOVED for group in groups)
    return not any(differences.regions(a[0]) & differences.regions(b[0]) for a, b in combinations(groups, 2))


def _in_words(differences: Differences, entry: Entry) -> str:
    form, change, content = entry
    if form == POLICY and content[0].kind == REPEAL:
        words = f"repeal of {content[0].name} from {content[0].start}"
    elif form == POLICY:
        words = "; ".join(policy_rows([content[0]], differences.kinds)[0])
    elif form == LEVER:
        words = "; ".join(lever_rows([content[0]])[0])
    elif form == OVERRIDE:
        words = f"{content.key} = {content.value}"
    else:
        words = content[1].tables[content[0]].name
    return f"{'Without' if change == REMOVED else 'With'}: {' '.join(words.split())}"
