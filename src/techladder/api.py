"""The functions behind the commands `list`, `check`, `run` and `new`, and how a result is stamped and opened."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.errors import InfeasibleError, InputError, Problem, Problems, input_error
from techladder.files.paths import user_path
from techladder.models.interface import Engine, Prepared
from techladder.models.variables import CLIMATE_VARIABLES
from techladder.preparing import checked, choose_scenarios, engine_of, load, loaded, notices_for, prepare
from techladder.registry import settings_schema
from techladder.study.model import BUILT_IN, Study
from techladder.study.reading import Source, archive, read_opened, read_study
from techladder.study.reading.locating import built_in_names
from techladder.version import __version__

if TYPE_CHECKING:
    import xarray as xr

    from techladder.result import Result

log = logging.getLogger("techladder")


def list_studies() -> list[dict[str, Any]]:
    """The name, title, engine, years and scenarios of each built-in study."""
    listed = []
    for name in built_in_names():
        settings = read_study(BUILT_IN / name, settings_schema(), {}, Problems()).settings
        keys = {"name", "title", "engine", "start_year", "end_year"}
        listed.append(settings.model_dump(include=keys) | {"scenarios": list(settings.scenarios)})
    return listed


def check(study: Source, *, overrides: Mapping[str, Any] | None = None) -> list[Problem]:
    """Every problem in a study; none if it is ready to run."""
    try:
        load(study, overrides=overrides)
    except InputError as error:
        return list(error.problems)
    return []


def run(
    study: Source,
    scenarios: str | Iterable[str] | None = None,
    engine: str | None = None,
    *,
    prove: bool = False,
    time_limit: float | None = None,
) -> "Result":
    """Run some of a study's scenarios, or all. Raises `InfeasibleError` if demand cannot be met.

    With `prove`, the least-cost engine works on its lower bound for up to `time_limit` seconds a scenario.
    """
    from techladder.present import regional
    from techladder.result import Result

    scenarios = [scenarios] if isinstance(scenarios, str) else None if scenarios is None else list(scenarios)
    study = loaded(study if isinstance(study, Study) else load(study, scenarios=scenarios))
    chosen, names = engine_of(study, engine), choose_scenarios(study, scenarios)
    if prove or time_limit is not None:
        study = _proving(study, chosen, time_limit)
    ready = prepare(study, chosen.name).scenarios
    prepared = {name: ready[name].varied() for name in names}
    parts, said = zip(*map(chosen.simulate, prepared.values()), strict=True)
    notices = [notice for some in said for notice in some]
    if chosen.compare is not None and engine_of(study) is not chosen:
        parts = _compared(study, prepared, chosen, parts, notices)
    by_region = {notice: own for part in parts for notice, own in regional.regional_notices(part).items()}
    data = regional.with_regional_notices(joined(parts, names), by_region)
    return Result(stamped(data, study, chosen.name, notices), study)


def joined(parts: Sequence["xr.Dataset"], names: list[str]) -> "xr.Dataset":
    """Results of single scenarios as one."""
    import xarray as xr

    if not all("warming" in part for part in parts):  # zeros would stand in for the missing ones
        parts = tuple(part.drop_vars([*CLIMATE_VARIABLES, "quantile"], errors="ignore") for part in parts)
    own = sorted({str(name) for part in parts for name in part.data_vars if not str(name).startswith("observed")})
    first = parts[0]
    if all(set(part.variables) == set(first.variables) and part.coords.equals(first.coords) for part in parts[1:]):
        stacked = {name: _stacked([part.variables[name] for part in parts]) for name in own}
        variables = {name: stacked.get(str(name), first.variables[name]) for name in first.data_vars}
        return xr.Dataset(variables, first.coords.assign(scenario=names), first.attrs)  # in a third of concat's time
    lacking = {
        name: xr.zeros_like(part[name]) for part in parts for name in own if name in part and name not in parts[0]
    }
    parts = [parts[0].assign(lacking), *parts[1:]]  # concat fills in only what the first has
    data = xr.concat(
        parts, "scenario", data_vars=own, coords="minimal", compat="override", join="outer", fill_value=0.0
    )
    return data.assign_coords(scenario=names)


def _stacked(variables: Sequence["xr.Variable"]) -> tuple[Any, ...]:
    """What `Variable.concat` gives along a new dimension, without its search for a common type and for gaps."""
    first = variables[0]
    values = np.stack([each.values if each.dims == first.dims else each.transpose(*first.dims) for each in variables])
    return ("scenario", *first.dims), values, first.attrs


def _proving(study: Study, engine: Engine, time_limit: float | None) -> Study:
    if engine.proving is None:
        raise input_error("--prove", f"the {engine.name} engine seeks no optimum. Add --engine least-cost.")
    problems = Problems()
    return checked(read_study(study, settings_schema(), engine.proving(time_limit), problems), problems, study.notices)


def _compared(
    study: Study, prepared: Mapping[str, Prepared], engine: Engine, parts: Sequence["xr.Dataset"], notices: list[str]
) -> tuple["xr.Dataset", ...]:
    """Each scenario beside what the study's own engine makes of it, if that can run them all."""
    assert engine.compare is not None
    own = engine_of(study)
    try:
        theirs = [own.simulate(prepare(study).scenarios[name].varied())[0] for name in prepared]
    except (InputError, InfeasibleError) as error:
        notices.append(f"There is no comparison with the {own.name} engine: {' '.join(str(error).split())}")
        return tuple(parts)
    return tuple(
        part.merge(engine.compare(each, {own.name: other, engine.name: part}))
        for each, part, other in zip(prepared.values(), parts, theirs, strict=True)
    )


def stamped(
    data: "xr.Dataset", study: Study, engine: str, notices: list[str], *, kind: str = "run", seed: int = 0
) -> "xr.Dataset":
    """`data` with all that is needed to say where it came from, and to run it again."""
    from techladder.files.netcdf import FORMAT_VERSION

    for notice in notices:
        log.warning(notice)
    ran = [name for name in study.scenarios if "scenario" in data.coords and name in data.scenario.values]
    return data.assign_attrs(
        format_version=FORMAT_VERSION,
        techladder_version=__version__,
        kind=kind,
        engine=engine,
        seed=seed,
        dollar_year=study.settings.dollar_year,
        notices="\n".join(notices_for(study, ran or study.scenarios) + notices),
        study=archive.archive(study),
    )


def open_result(path: str | Path) -> "Result":
    """Open a saved result of any kind: its folder, or its result.nc."""
    from techladder.files import netcdf
    from techladder.result import KINDS

    data = netcdf.read(user_path(path))
    if data.attrs.get("kind") not in KINDS:
        raise input_error(
            str(path), f"this techladder knows no result of the kind {data.attrs.get('kind')}. Upgrade it."
        )
    return KINDS[data.attrs["kind"]](data, from_archive(data.attrs["study"]))


def from_archive(text: str) -> Study:
    return read_opened(archive.restore(text), settings_schema(), Problems())


def new_study(folder: str | Path, source: Source = "world", *, excel: bool = False) -> Path:
    """Write an editable copy of a study, comments included, into a new or empty folder.

    With `excel`, its tables are the sheets of one workbook.
    """
    from techladder.files.atomic import empty_folder, write_files
    from techladder.study.writing import study_files

    folder = empty_folder(folder)
    write_files(folder, study_files(source if isinstance(source, Study) else load(source), excel))
    return folder
