"""The studies of a coupled run: how their years, regions and scenarios match, and how a result keeps them."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from techladder import api
from techladder.analysis.coupling.rounds import Party
from techladder.errors import Place, Problems, input_error, listing
from techladder.models.interface import Ready
from techladder.preparing import choose_scenarios, engine_of, load, loaded, prepare
from techladder.result import Result
from techladder.study.labels import Labels
from techladder.study.model import Study, lineage
from techladder.study.reading import Source
from techladder.study.reading.archive import archive
from techladder.study.reading.locating import locate

_PLACE = Place("--power")
SHARED_KEYS = ("end_year",)  # of overrides, which apply to every study


@dataclass(frozen=True)
class Coupled:
    sectors: list[Study]
    power: Study

    @classmethod
    def of(cls, sectors: Source | Sequence[Source], power: Source) -> "Coupled":
        listed = [sectors] if isinstance(sectors, str | Path | Study) else list(sectors)
        if not listed:
            raise input_error("STUDY", "the list is empty. Name a study of vehicles or heating, such as cars.")
        coupled = cls([loaded(each) for each in listed], loaded(power))
        coupled._check()
        return coupled

    @property
    def name(self) -> str:
        return f"{'-'.join(study.name for study in self.sectors)}-and-{self.power.name}"

    @property
    def studies(self) -> list[Study]:
        return [self.power, *self.sectors]

    def _check(self) -> None:
        for study in self.sectors:
            if not _exchanges(study, "added_demand"):
                message = "this is no study of vehicles or heating. Name those first, and the power study with --power."
                raise input_error(study.name, message)
        if not _exchanges(self.power, "power_price"):
            raise input_error(_PLACE, f"{self.power.name} must be a power study for the diffusion engine.")
        problems, theirs, names = Problems(), self.power.settings, [study.name for study in self.sectors]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            problems.add(Place("STUDY"), f"{listing(twice)} would be counted twice. Leave one out, or rename it.")
        for study in self.sectors:
            for key in ("start_year", "end_year", "dollar_year"):
                own, other = getattr(study.settings, key), getattr(theirs, key)
                if own > other or (own < other and key != "start_year"):
                    found = f"{own} in {study.name} and {other} in {self.power.name}"
                    problems.add(_PLACE, f"{key} is {found}. Make them the same.")
            if missing := [name for name, at in zip(study.regions, self._places(study), strict=True) if at is None]:
                advice = f"Each region of {study.name} needs one of its name, or one that holds its countries."
                problems.add(_PLACE, f"{self.power.name} has no region {listing(missing)}. {advice}")
        problems.raise_if_any()

    def _places(self, study: Study) -> list[int | None]:
        """The power study's region that holds each of the study's."""
        names, grids = Labels("region", self.power.regions), self.countries(self.power)

        def holding(codes: Sequence[str]) -> int | None:
            return next((at for at, own in enumerate(grids) if codes and set(codes) <= set(own)), None)

        pairs = zip(map(names.get, study.regions), self.countries(study), strict=True)
        return [holding(codes) if named is None else named for named, codes in pairs]

    @staticmethod
    def countries(study: Study) -> Sequence[Sequence[str]]:
        ready = next(iter(prepare(study).scenarios.values()))
        return list(ready.engine.exchange.EXCHANGE.countries(ready.unchanged))

    @cached_property
    def columns(self) -> list[list[int]]:
        """For each of `studies`, where its regions lie among the power study's."""
        return [[at or 0 for at in self._places(study)] for study in self.studies]

    def scenarios(self, wanted: str | Iterable[str] | None) -> list[str]:
        return choose_scenarios(self.sectors[0], wanted)

    def scenario_of(self, study: Study, name: str) -> str:
        known = Labels("scenario", study.scenarios)
        for ancestor in reversed(lineage(self.sectors[0], name, Problems())):
            if (index := known.get(ancestor)) is not None:
                return known[index]
        message = f'{study.name} has no scenario "{name}", nor one that it extends. Add one, or choose with --scenario.'
        raise input_error(_PLACE if study is self.power else study.name, message)

    def stand_ins(self, name: str) -> list[str]:
        pairs = [(study, self.scenario_of(study, name)) for study in self.studies]
        return [f"{name} is coupled to the scenario {own} of {study.name}." for study, own in pairs if own != name]

    def notices(self) -> list[str]:
        return [notice for study in (self.power, *self.sectors[1:]) for notice in study.notices]

    def ready(self, name: str) -> list[Ready]:
        return [prepare(study).scenarios[self.scenario_of(study, name)] for study in self.studies]

    def parties(self, name: str) -> list[Party]:
        return self.parties_from(self.ready(name), [()] * len(self.studies))

    def parties_from(self, ready: Sequence[Ready], drawn: Sequence[Any]) -> list[Party]:
        """With one scenario and one set of drawn levers for each of `studies`."""
        labels = ["Power: ", *(f"{study.name}: " if self.sectors[1:] else "" for study in self.sectors)]
        return [
            Party(label, each.engine, each.varied(levers), columns)
            for label, each, levers, columns in zip(labels, ready, drawn, self.columns, strict=True)
        ]

    def stamped(self, data: xr.Dataset, notices: list[str], kind: str, seed: int = 0) -> xr.Dataset:
        first, *others = self.sectors
        data = api.stamped(data, first, first.settings.engine, list(dict.fromkeys(notices)), kind=kind, seed=seed)
        return data.assign_attrs(power_study=archive(self.power), other_studies=json.dumps([*map(archive, others)]))


def _exchanges(study: Study, given: str) -> bool:
    module = engine_of(study).exchange
    return module is not None and given in module.EXCHANGE.gives


def study_or_coupled(
    source: Source | Result | Coupled,
    overrides: Mapping[str, Any] | None = None,
    scenarios: Iterable[str] | None = None,
) -> Study | Coupled:
    """All the studies of a coupled result or its folder, of which `overrides` change the first; else the one study."""
    if isinstance(source, Coupled):
        return source
    if isinstance(source, str | Path) and Path(source).exists() and locate(source).suffix == ".nc":
        source = api.open_result(locate(source))
    own = source.study if isinstance(source, Result) else source
    first = load(own, overrides=overrides, scenarios=scenarios) if overrides or scenarios else loaded(own)
    if not isinstance(source, Result) or "power_study" not in source.data.attrs:
        return first
    texts = [source.data.attrs["power_study"], *json.loads(source.data.attrs.get("other_studies", "[]"))]
    shared = {key: value for key, value in (overrides or {}).items() if key in SHARED_KEYS}
    power, *others = (load(api.from_archive(text), overrides=shared) for text in texts)
    return Coupled.of([first, *others], power)


def refuse_for_coupled(options: Mapping[str, object]) -> None:
    for option in (option for option, value in options.items() if value is not None):
        raise input_error(option, "a coupled run cannot take this. Remove it.")
