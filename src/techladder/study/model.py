"""A loaded study, and one scenario of it with everything that it inherits."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from techladder import markup
from techladder.errors import Place, Problems, listing, suggest
from techladder.study.document import Document
from techladder.study.labels import Labels, fold
from techladder.study.nodes import KeyPath
from techladder.study.schema import LeverEntry, Policy, Settings, TableFile
from techladder.study.tables.records import Layout, read_records
from techladder.study.tables.table import Table
from techladder.study.validation import FAILED, validate
from techladder.version import REVISION

BUILT_IN = Path(__file__).parent.parent / "studies"
REPEAL = "repeal of"  # the kind that stands for an entry of `repeal` among a case's own policies
PARAMETER_PREFIX = "parameters."
_SAME_IN_ALL_SCENARIOS = ("format_version", "name", "engine", "start_year", "end_year", "dollar_year", "exchange_rates")
_NOT_SET_BY_SCENARIOS = (*_SAME_IN_ALL_SCENARIOS, "tables", "policies", "scenarios", "draws")


@dataclass(frozen=True)
class Override:
    """A dotted key with a new value, from `--set` or a scenario."""

    key: str
    value: Any
    place: Place


@dataclass(frozen=True)
class Case:
    """What an engine needs to run one scenario. A table that could not be read is None."""

    scenario: str
    settings: Settings
    document: Document
    overrides: Sequence[Override]
    tables: Mapping[str, Table | None]
    table_places: Mapping[str, Place]
    replaced_tables: frozenset[str]  # those that the scenario brings itself
    shared_policies: Sequence[tuple[Policy, Place]]
    own_policies: Sequence[tuple[Policy, Place]]
    levers: Sequence[tuple[LeverEntry, Place]]

    @property
    def years(self) -> range:
        return range(self.settings.start_year, self.settings.end_year + 1)

    @property
    def policies(self) -> list[tuple[Policy, Place]]:
        """The shared ones and then its own, each ended by any repeal that follows it."""
        found = list(self.shared_policies)
        for policy, place in self.own_policies:
            if policy.kind != REPEAL:
                found.append((policy, place))
                continue
            for index, (earlier, where) in enumerate(found):
                if earlier.name and fold(earlier.name) == fold(policy.name or ""):
                    found[index] = earlier.repealed_from(policy.start), where
        return found

    @property
    def parameter_overrides(self) -> list[Override]:
        return [override for override in self.overrides if override.key.startswith(PARAMETER_PREFIX)]

    def section(self, name: str) -> Any:
        """An engine's own block of settings."""
        return getattr(self.settings, name)

    def place(self, *path: str) -> Place:
        """Where the setting at `path` got its value."""
        return place_of(path, self.document, self.overrides)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Technologies, regions, demand, resources and scenarios, held in memory. `techladder.load` makes one."""

    document: Document
    settings: Settings
    overrides: Mapping[str, Any]
    tables: Mapping[TableFile, Table | None]
    path: Path | None = None  # of its study file, if it was read from one
    origin: str | None = None  # the built-in name or the file that gives this study again, with its overrides
    notices: list[str] = field(default_factory=list)
    prepared: Any = None  # what its own engine made of it on loading
    revision: int = REVISION  # of the models, when the result that it comes from was made

    @property
    def name(self) -> str:
        """The short name that exports use."""
        return self.settings.name

    @property
    def scenarios(self) -> list[str]:
        """The names of its scenarios."""
        return list(self.settings.scenarios)

    @property
    def regions(self) -> list[str]:
        """The names of its regions."""
        table = self.tables[self.settings.tables["regions"]] if "regions" in self.settings.tables else None
        records = read_records(table, Layout(("region",), others_allowed=True), Problems()) if table else None
        return [record.text("region") for record in records or []]

    @property
    def folder(self) -> Path | None:
        """The folder of a study that the user keeps; None for a built-in one or one that is only in memory."""
        return None if self.path is None or BUILT_IN in self.path.parents else self.path.parent

    def __repr__(self) -> str:
        years = f"{self.settings.start_year}-{self.settings.end_year}"
        return f"<Study {self.name}, {years}, scenarios: {listing(self.scenarios, most=8)}>"

    def _repr_html_(self) -> str:
        settings = self.settings
        rows = [[name, each.extends or "", each.description] for name, each in settings.scenarios.items()]
        return markup.card(
            settings.title or self.name,
            f"Study {self.name} · {settings.engine} engine · {settings.start_year} to {settings.end_year}",
            markup.paragraph(settings.description),
            markup.paragraph(f"Regions: {listing(self.regions, most=30)}." if self.regions else ""),
            markup.table("", ["Scenario", "Extends", "Description"], rows, labels=3),
            markup.notices(self.notices),
            markup.hints(("techladder.run(study)", "runs every scenario.")),
        )


def placed_overrides(overrides: Mapping[str, Any]) -> list[Override]:
    return [Override(key, value, Place(f"--set {key}")) for key, value in overrides.items()]


def place_of(path: KeyPath, document: Document, overrides: Sequence[Override]) -> Place:
    for override in reversed(overrides):
        keys = override.key.split(".")
        if list(map(str, path[: len(keys)])) == keys[: len(path)] and (
            len(path) >= len(keys) or path not in document.lines
        ):
            return override.place
    return document.place(path)


def overridden_settings(
    model: type[Settings], document: Document, overrides: Sequence[Override], problems: Problems
) -> Settings | None:
    """The document's settings after `overrides`. Those to parameters are left for the tables."""
    content = deepcopy(document.content)
    for override in overrides:
        if not override.key.startswith(PARAMETER_PREFIX):
            apply_override(content, override, problems)
    return validate(model, content, lambda path: place_of(path, document, overrides), problems)


def apply_override(content: Any, override: Override, problems: Problems) -> None:
    keys = override.key.split(".")
    for depth, key in enumerate(keys):
        index: Any = int(key) if isinstance(content, list) and key.isdecimal() else key
        if not isinstance(content, dict) and not (type(index) is int and index < len(content)):
            problems.add(override.place, f'"{".".join(keys[:depth])}" has no part "{key}".')
            return
        if depth == len(keys) - 1:
            content[index] = override.value
        elif isinstance(content, list) or index in content:
            content = content[index]
        elif keys[:depth] == ["scenarios"]:
            problems.add(override.place, f'unknown scenario "{key}". {suggest(key, content)}')
            return
        else:
            content = content.setdefault(index, {})


def lineage(study: Study, name: str, problems: Problems) -> list[str]:
    """The scenario `name` after those that it extends, eldest first."""
    scenarios = Labels("scenario", study.scenarios)
    names = [name]
    while (parent := study.settings.scenarios[names[0]].extends) is not None:
        place = study.document.place(("scenarios", names[0], "extends"))
        index = scenarios.find(parent, place, problems)
        if index is None:
            break
        if scenarios[index] in names:
            problems.add(place, f'"{names[0]}" extends "{parent}", which leads back to it. Break the circle.')
            break
        names.insert(0, scenarios[index])
    return names


def resolve(study: Study, name: str | None, problems: Problems) -> Case:
    """The scenario `name` with all that it inherits, or what all share. The user's changes have the last word."""
    document, given = study.document, placed_overrides(study.overrides)
    paths: dict[str, tuple[TableFile, KeyPath]] = {
        key: (file, ("tables", key)) for key, file in study.settings.tables.items()
    }
    overrides: list[Override] = []
    own: list[tuple[Policy, Place]] = []
    levers: list[tuple[LeverEntry, Place]] = []
    for ancestor in [] if name is None else lineage(study, name, problems):
        scenario, at = study.settings.scenarios[ancestor], ("scenarios", ancestor)
        inherited = [*study.settings.policies, *(policy for policy, _ in own)]
        own += _repeals(study, ancestor, inherited, problems)
        own += _placed(scenario.policies, (*at, "policies"), document, given)
        placed = [(each, place_of((*at, "adjust", i), document, given)) for i, each in enumerate(scenario.adjust)]
        levers += [pair for pair in placed if pair[0].input != FAILED]
        paths |= {key: (file, (*at, "tables", key)) for key, file in scenario.tables.items()}
        for key, value in scenario.set.items():
            place = document.place((*at, "set", key))
            if key.split(".")[0] in _NOT_SET_BY_SCENARIOS:
                problems.add(place, f'a scenario cannot set "{key}". Change it at the top of the file.')
            else:
                overrides.append(Override(key, value, place))
    settings = study.settings
    if overrides:
        settings = overridden_settings(type(settings), document, overrides + given, problems) or settings
    return Case(
        scenario=name or study.name,
        settings=settings,
        document=document,
        overrides=overrides + given,
        tables={key: study.tables[file] for key, (file, _) in paths.items()},
        table_places={key: place_of(path, document, given) for key, (_, path) in paths.items()},
        replaced_tables=frozenset(key for key, (_, path) in paths.items() if path[0] == "scenarios"),
        shared_policies=_placed(study.settings.policies, ("policies",), document, given),
        own_policies=own,
        levers=levers,
    )


def _repeals(study: Study, name: str, inherited: list[Policy], problems: Problems) -> list[tuple[Policy, Place]]:
    names = Labels("inherited policy", dict.fromkeys(policy.name for policy in inherited if policy.name))
    found, start = [], study.settings.start_year
    for repealed, year in study.settings.scenarios[name].repeal.items():
        place = place_of(("scenarios", name, "repeal", repealed), study.document, placed_overrides(study.overrides))
        if not names:
            problems.add(place, f'no inherited policy has a "name". Give one the name "{repealed}".')
        elif year <= start:
            problems.add(place, f"{start} is observed, so a policy cannot be repealed before {start + 1}.")
        elif names.find(repealed, place, problems) is not None:
            found.append((Policy.model_validate({"kind": REPEAL, "name": repealed, "from": year}), place))
    return found


def _placed(
    policies: list[Policy], path: KeyPath, document: Document, given: list[Override]
) -> list[tuple[Policy, Place]]:
    """Policies with their places, less the placeholders of those that failed the schema."""
    return [(p, place_of((*path, i), document, given)) for i, p in enumerate(policies) if p.kind != FAILED]
