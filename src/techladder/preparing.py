"""The last stage of loading: an engine reads each scenario, and its levers are found."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from techladder.errors import InputError, Place, Problems, input_error
from techladder.models.interface import Engine, Ready
from techladder.refitting import up_to_date
from techladder.registry import Countries, check_sections, find_engine, model_of, settings_schema
from techladder.study.document import parse_document, with_table_entry
from techladder.study.labels import Labels
from techladder.study.model import Case, Study, place_of, placed_overrides, resolve
from techladder.study.reader import Readings
from techladder.study.reading import Source, read_opened, read_study
from techladder.study.reading.opened import Opened, held_source
from techladder.study.schema import TableFile
from techladder.study.tables.table import Table
from techladder.study.uncertainty import Uncertainty, read_uncertainty
from techladder.version import REVISION

log = logging.getLogger("techladder")


class Preparation(NamedTuple):
    scenarios: Mapping[str, Ready]
    uncertainty: Uncertainty
    owners: Mapping[str, set[str]]  # of each notice that concerns only some scenarios


def load(study: Source, *, overrides: Mapping[str, Any] | None = None, scenarios: Iterable[str] | None = None) -> Study:
    """Read and check a study: a built-in name, a country's name, a folder, a study.yaml, a result, or a loaded study.

    `overrides` maps dotted keys to new values, as `--set` does. `scenarios` are names that the study must
    have. Raises `InputError` with every problem.
    """
    problems = Problems()
    scenarios = [scenarios] if isinstance(scenarios, str) else None if scenarios is None else list(scenarios)
    changes = {key: _plain(value) for key, value in (overrides or {}).items()}
    found = read_study(study, settings_schema(), changes, problems, Countries())
    for name in scenarios or ():
        Labels("scenario", found.scenarios).find(name, Place("--scenario"), problems)
    return checked(up_to_date(found, problems), problems, wanted=scenarios)


def changed(study: Study, overrides: Mapping[str, Any]) -> Study:
    """The study with more overrides. The notices that it has already given are not said again."""
    problems = Problems()
    found = read_study(study, settings_schema(), {key: _plain(value) for key, value in overrides.items()}, problems)
    return checked(up_to_date(found, problems), problems, study.notices)


def engine_of(study: Study, name: str | None = None) -> Engine:
    given = "engine" in study.overrides
    own = find_engine(study.settings.engine, Place("--set engine") if given else study.document.place(("engine",)))
    chosen = own if name is None else find_engine(name, Place("--engine"))
    if model_of(chosen.name) is not model_of(own.name):
        fitting = " or ".join(engine.name for engine in model_of(own.name).engines)
        raise input_error(
            "--engine", f"the {chosen.name} engine needs other tables than {study.name} has. Use {fitting}."
        )
    return chosen


def choose_scenarios(study: Study, scenarios: str | Iterable[str] | None) -> list[str]:
    if scenarios is None:
        return study.scenarios
    labels, problems = Labels("scenario", study.scenarios), Problems()
    wanted = [scenarios] if isinstance(scenarios, str) else list(scenarios)
    found = [labels.find(str(name), Place("--scenario"), problems) for name in wanted]
    if not wanted:
        problems.add(Place("scenarios"), "the list is empty. Name a scenario, or leave it out to run all.")
    problems.raise_if_any()
    return list(dict.fromkeys(labels[index] for index in found if index is not None))


def _plain(value: Any) -> Any:
    """A value as JSON will hold it, so that a result runs again exactly. NumPy's numbers are welcome."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def from_memory(name: str, text: str, tables: Iterable[Table], problems: Problems) -> Study:
    """A study from the text of its file, and its tables by the file names that the text gives."""
    source = held_source({TableFile(file=table.name): table for table in tables})
    return checked(read_opened(Opened(parse_document(text, name), source, {}), settings_schema(), problems), problems)


def with_table(study: Study, key: str, table: Table) -> Study:
    """The study with one table added or replaced."""
    file, problems, document = TableFile(file=table.name), Problems(), study.document
    if study.settings.tables.get(key) != file:
        document = with_table_entry(document, key, file.file)
    overrides = {name: value for name, value in study.overrides.items() if name != f"tables.{key}"}
    opened = Opened(document, held_source({**study.tables, file: table}), overrides, study.path)
    return checked(read_opened(opened, settings_schema(), problems), problems, study.notices)


def checked(study: Study, problems: Problems, known: Sequence[str] = (), wanted: Sequence[str] | None = None) -> Study:
    """The study, if every scenario can be prepared. Notices that are `known` are kept but not said again."""
    try:
        found = _prepare(study, engine_of(study), problems)
    except InputError as error:
        problems.absorb(error)
    problems.raise_if_any()
    notices = list(dict.fromkeys([*known, *problems.notices]))
    study = replace(study, notices=notices, prepared=found)
    for notice in notices_for(study, choose_scenarios(study, wanted or None)):
        if notice not in known:
            log.warning(notice)
    return study


def notices_for(study: Study, scenarios: Iterable[str]) -> list[str]:
    """The study's notices, without those of other scenarios."""
    owners, own = study.prepared.owners if study.prepared else {}, set(scenarios)
    return [notice for notice in study.notices if owners.get(notice, own) & own]


def loaded(source: Source) -> Study:
    """A study that is prepared. One that came from a result has not been, and its notices are in that result."""
    study = source if isinstance(source, Study) and source.revision >= REVISION else load(source)
    return study if study.prepared else replace(study, prepared=prepare(study))


def prepare(study: Study, engine: str | None = None) -> Preparation:
    """Every scenario, ready for `engine`, or for the study's own."""
    chosen = engine_of(study, engine)
    return study.prepared if study.prepared and chosen is engine_of(study) else _prepare(study, chosen, Problems())


def _prepare(study: Study, engine: Engine, problems: Problems) -> Preparation:
    problems.cut_short = "end_year" in study.overrides
    cases, readings = {name: resolve(study, name, problems) for name in study.scenarios}, Readings()
    for case in cases.values():
        check_sections(engine, case, problems)
    found = {name: engine.prepare(case, readings, problems) for name, case in cases.items()}
    if None in found.values():
        problems.raise_if_any()
    inputs = {name: engine.inputs(each) for name, each in found.items()}
    uncertainty = read_uncertainty(study, inputs, problems)
    draws, scenarios = _draws(study, uncertainty, problems), {}
    for name, case in cases.items():
        own = inputs[name].read_entries(case.levers, study.settings.money, problems)
        drawn = [(lever, draws[index]) for index, lever in uncertainty.levers[name] if index in draws]
        scenarios[name] = Ready(engine, found[name], inputs[name], [*own, *drawn])
    problems.raise_if_any()
    for name, ready in scenarios.items():
        for notice in ready.notices():
            problems.notice(f"{name}: {notice}")
    return Preparation(scenarios, uncertainty, _owners(cases, problems))


def _owners(cases: Mapping[str, Case], problems: Problems) -> dict[str, set[str]]:
    """A notice is a scenario's if it starts with its name, or with the place of a policy that only some have."""
    starts: dict[str, set[str]] = {}
    for name, case in cases.items():
        places = [place for _, place in (*case.own_policies, *case.levers)] + [each.place for each in case.overrides]
        for start in (name, *map(str, places)):
            starts.setdefault(f"{start}: ", set()).add(name)
    return {notice: names for notice in problems.notices for start, names in starts.items() if notice.startswith(start)}


def _draws(study: Study, uncertainty: Uncertainty, problems: Problems) -> dict[int | None, float]:
    """The study's `draws`, by the index of their uncertain input."""
    draws = {}
    for name, value in study.settings.draws.items():
        place = place_of(("draws", name), study.document, placed_overrides(study.overrides))
        index = Labels("uncertain input", uncertainty.names).find(name, place, problems)
        if index is not None and not (each := uncertainty.inputs[index]).least <= value <= each.most:
            problems.add(place, f"{name} is {value:g}, but must lie between {each.least:.4g} and {each.most:.4g}.")
        draws[index] = value
    return draws
