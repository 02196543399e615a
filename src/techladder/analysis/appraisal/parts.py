"""Groups the differences between two scenarios into the parts that a change is split among."""

from itertools import combinations, count
from typing import NamedTuple

from techladder.analysis.appraisal.differences import LEVER, OVERRIDE, POLICY, REMOVED, Differences, Entry
from techladder.analysis.appraisal.wording import as_written, sentence, title
from techladder.errors import listing
from techladder.present.policy_words import REPLACED
from techladder.study.labels import fold
from techladder.study.model import REPEAL
from techladder.study.tables.records import column_key

GROUPINGS = ("kind", "technology", "region")
FEW = 5  # parts that a reader takes in, and whose subsets can each run an ensemble
_PHASE_OUT, _COMPENSATION = (POLICY, "Phase out"), (POLICY, "Compensation")
Groups = dict[tuple[str, ...], list[int]]


class Part(NamedTuple):
    name: str  # for programs
    title: str  # for readers
    entries: list[int]
    is_policy: bool
    detail: str  # a line for each entry, as it is written
    words: str  # and in a sentence
    is_named: bool = False  # by the user


def parts_of(differences: Differences, by: str | None) -> list[Part]:
    """Without `by`, all that shares a name is one part, and the rest go by kind."""
    if by:
        named, groups = {}, _grouped(differences, differences.changed, GROUPINGS.index(by))
    else:
        named = _named(differences)
        rest = [index for index in differences.changed if not any(index in group for group in named.values())]
        groups = _divided(differences, _grouped(differences, rest, 0), FEW - len(named))
    parts: list[Part] = []
    for part in (
        *(_named_part(differences, name, group) for name, group in named.items()),
        *(_unnamed_part(differences, keys, group) for keys, group in groups.items()),
    ):
        name = _unique(part.name, [each.name for each in parts])
        parts.append(part._replace(name=name, title=_unique(part.title, [each.title for each in parts])))
    return parts


def _unique(name: str, taken: list[str]) -> str:
    return next(each for n in count(1) if (each := name if n == 1 else f"{name} #{n}") not in taken)


def _named(differences: Differences) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    spelt: dict[str, str] = {}
    for index in differences.changed:
        form, _, content = differences.entries[index]
        if form in (POLICY, LEVER) and (name := " ".join((content[0].name or "").split())):
            groups.setdefault(spelt.setdefault(fold(name), name), []).append(index)
    return groups


def _divided(differences: Differences, groups: Groups, most: int) -> Groups:
    """Kinds of policy are divided further as long as the parts stay few and no two share a region."""
    whole = {name for name, group in groups.items() if not differences.is_policy(group[0])}
    if _PHASE_OUT in groups and _COMPENSATION in groups:  # the one does nothing without the other
        groups[_PHASE_OUT] += groups.pop(_COMPENSATION)
        whole.add(_PHASE_OUT)
    for depth in (1, 2):
        finer = {name: _grouped(differences, group, depth) for name, group in groups.items() if name not in whole}
        parts, divided = len(groups), set[tuple[str, ...]]()
        for name in sorted(finer, key=lambda name: len(finer[name])):
            more = len(finer[name]) - 1
            if 0 < more <= most - parts and (depth == 1 or _apart(differences, list(finer[name].values()))):
                parts, divided = parts + more, divided | {name}
        groups = {
            k: v for name in groups for k, v in (finer[name] if name in divided else {name: groups[name]}).items()
        }
    return groups


def _named_part(differences: Differences, name: str, group: list[int]) -> Part:
    entries = [differences.entries[index] for index in group]
    if is_repeal := all(entry.form == POLICY and entry.content[0].kind == REPEAL for entry in entries):
        name = f"Repeal of {name}"
    if all(entry.change == REMOVED for entry in entries):
        name += " (removed)"
    return _part(differences, name, name[:1].upper() + name[1:], group)._replace(is_named=not is_repeal)


def _unnamed_part(differences: Differences, keys: tuple[str, ...], group: list[int]) -> Part:
    entries = [differences.entries[index] for index in group]
    name = _name(keys) + (" (removed)" if all(entry.change == REMOVED for entry in entries) else "")
    return _part(differences, name, name if name.startswith("Repeal of") else title(differences, entries), group)


def _part(differences: Differences, name: str, heading: str, group: list[int]) -> Part:
    """A changed input that shares its name with a policy is part of that reform."""
    entries = [differences.entries[index] for index in group]
    marks = [REPLACED if differences.is_replaced(index) else "" for index in group]
    detail = "\n".join(as_written(differences, entry) for entry in entries)
    words = "\n".join(mark + sentence(differences, entry) for mark, entry in zip(marks, entries, strict=True))
    return Part(name, heading, group, any(map(differences.is_policy, group)), detail, words)


def as_one(parts: list[Part]) -> Part:
    name, entries = "All differences together", [index for part in parts for index in part.entries]
    detail, words = "\n".join(part.detail for part in parts), "\n".join(part.words for part in parts)
    return Part(name, name, entries, all(part.is_policy for part in parts), detail, words)


def _grouped(differences: Differences, indices: list[int], depth: int) -> Groups:
    groups: Groups = {}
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
