"""What differs between two scenarios, and the scenarios that lie between them."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from techladder.errors import Problems
from techladder.models.interface import Ready
from techladder.registry import model_of
from techladder.study.labels import fold
from techladder.study.model import REPEAL, Case, Study, overridden_settings, resolve
from techladder.study.reader import Readings
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key

POLICY, LEVER, OVERRIDE, TABLE = "policy", "lever", "override", "table"
REMOVED, KEPT, ADDED = -1, 0, 1


class Entry(NamedTuple):
    """Something that the baseline, the scenario or both have."""

    form: str
    change: int
    content: Any  # as a `Case` holds it; for a table, its key and the case that has it


class Differences:
    """`entries` keeps the order of both scenarios, since a later policy replaces an earlier one."""

    def __init__(self, study: Study, baseline: Ready, names: Sequence[str], is_coupled: bool = False) -> None:
        self.study, self.baseline, self._readings = study, baseline, Readings()
        self.kinds = model_of(baseline.engine.name).policy_kinds
        self.cases = [resolve(study, name, Problems()) for name in names]
        self.entries = [
            *self._aligned(POLICY, _by_kind, lambda pair: _written(pair[0])),
            *self._aligned(LEVER, lambda case: case.levers, lambda pair: _written(pair[0])),
            *self._aligned(OVERRIDE, lambda case: case.overrides, lambda each: repr((each.key, each.value))),
            *self._aligned(TABLE, lambda case: [(key, case) for key in sorted(case.tables)], _table_identity),
        ]
        idle = () if is_coupled else baseline.engine.coupled_tables
        self.changed = [
            index
            for index, (form, change, content) in enumerate(self.entries)
            if change != KEPT and not (form == TABLE and content[0] in idle)
        ]

    def _aligned(
        self, form: str, listed: Callable[[Case], Sequence[Any]], identity: Callable[[Any], Any]
    ) -> Iterator[Entry]:
        old, new = map(listed, self.cases)
        matcher = SequenceMatcher(None, [*map(identity, old)], [*map(identity, new)], autojunk=False)
        for tag, i, j, k, m in matcher.get_opcodes():
            yield from (Entry(form, KEPT if tag == "equal" else REMOVED, each) for each in old[i:j])
            yield from (Entry(form, ADDED, each) for each in new[k:m] if tag != "equal")

    def is_policy(self, index: int) -> bool:
        form, _, content = self.entries[index]
        return form == POLICY or (form == LEVER and column_key(content[0].input).startswith("policies."))

    def is_replaced(self, index: int) -> bool:
        """Whether it is a policy that never acts, since a later one of the scenario differs in its values alone."""
        form, change, content = self.entries[index]
        if form != POLICY or change != ADDED or not isinstance(content[0].value, dict):
            return False
        policy = content[0]
        later = [
            each.content[0] for each in self.entries[index + 1 :] if each.form == POLICY and each.change != REMOVED
        ]
        return not self.kinds[column_key(policy.kind)].adds and any(
            isinstance(other.value, dict)
            and other.value.keys() == policy.value.keys()
            and _written(other.model_copy(update={"value": policy.value})) == _written(policy)
            for other in later
        )

    def regions(self, index: int) -> set[int]:
        """Where a policy or lever applies."""
        form, _, content = self.entries[index]
        inputs = self.baseline.inputs
        if form == POLICY and content[0].kind == REPEAL:
            ended = [pair for pair in self.cases[1].policies if fold(pair[0].name or "") == fold(content[0].name)]
            return {
                r for each, place in ended for r in regions_of(each, inputs.regions, inputs.groups, place, Problems())
            }
        if form == POLICY:
            return set(regions_of(content[0], inputs.regions, inputs.groups, content[1], Problems()))
        levers = inputs.read_entries([content], self.study.settings.money, Problems())
        return {region for lever, _ in levers for region in lever.cells.regions}

    def is_regional(self, index: int) -> bool:
        """Whether it is a policy that each of its regions could adopt on its own."""
        if not self.is_policy(index):
            return False
        form, _, content = self.entries[index]
        if form == LEVER or content[0].kind == REPEAL:
            return bool(form == LEVER)
        kind = self.kinds[column_key(content[0].kind)]
        return "region" in kind.scopes and not (kind.joint and len(self.regions(index)) > 1) and not _spans(content[0])

    def ready(self, made: Collection[int], only_in: int | None = None) -> Ready:
        """The baseline with the changes `made`, everywhere or in one region. Raises `InputError` if they clash."""
        held: dict[str, list[tuple[Any, set[int] | None]]] = {form: [] for form in (POLICY, LEVER, OVERRIDE, TABLE)}
        for index, (form, change, content) in enumerate(self.entries):
            if index in made and only_in is not None:
                own = self.regions(index)
                if where := own & {only_in} if change == ADDED else own - {only_in}:
                    held[form].append((content, where))
            elif change == KEPT or (change == ADDED) == (index in made):
                held[form].append((content, None))
        engine, problems = self.baseline.engine, Problems()
        prepared = engine.prepare(self._case(held, problems), self._readings, problems)
        problems.raise_if_any()
        inputs = engine.inputs(prepared)
        levers = [
            (lever if where is None else replace(lever, cells=lever.cells._replace(regions=regions)), number)
            for pair, where in held[LEVER]
            for lever, number in inputs.read_entries([pair], self.study.settings.money, problems)
            if (regions := tuple(r for r in lever.cells.regions if where is None or r in where))
        ]
        problems.raise_if_any()
        return Ready(engine, prepared, inputs, [*levers, *(pair for pair in self.baseline.levers if pair[0].drawn)])

    def _case(self, held: dict[str, list[tuple[Any, set[int] | None]]], problems: Problems) -> Case:
        study, names = self.study, self.baseline.inputs.regions
        overrides, tables = [each for each, _ in held[OVERRIDE]], dict(pair for pair, _ in held[TABLE])
        settings = self.cases[0].settings
        if overrides != list(self.cases[0].overrides):
            settings = overridden_settings(type(settings), study.document, overrides, problems) or settings
        return replace(
            self.cases[0],
            scenario="a mixture of the two",
            settings=settings,
            overrides=overrides,
            tables={key: case.tables[key] for key, case in tables.items()},
            table_places={key: case.table_places[key] for key, case in tables.items()},
            replaced_tables=frozenset(key for key, case in tables.items() if key in case.replaced_tables),
            own_policies=[
                (policy.model_copy(update={"region": [names[r] for r in sorted(where)]}) if where else policy, place)
                for (policy, place), where in held[POLICY]
            ],
        )


def _by_kind(case: Case) -> list[Any]:
    """Order counts only within a kind, and repeals come after what they end."""
    return sorted(case.own_policies, key=lambda pair: (pair[0].kind == REPEAL, column_key(pair[0].kind)))


def _spans(policy: Policy) -> bool:
    """Whether it cannot be split among its regions: a link, or a target for their sum."""
    kind, several = column_key(policy.kind), policy.region is None or len(policy.region) > 1
    return bool(policy.together) or kind == "link" or (kind == "capacity_target" and several)


def _written(entry: Any) -> str:
    return str(entry.model_dump_json(exclude={"source"}))


def _table_identity(pair: tuple[str, Case]) -> tuple[str, int]:
    return pair[0], id(pair[1].tables[pair[0]])
