"""One number of a run, named by the user: an outcome, in a year, for a region or the world."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from techladder.analysis.members import Runner, on_threads
from techladder.arrays import Floats
from techladder.errors import Place, Problems, input_error
from techladder.models.variables import Outcomes
from techladder.present.totals import name_of_sum
from techladder.progress import Progress
from techladder.study.labels import Labels, fold
from techladder.study.levers import LeverValues


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    variable: str
    year: int
    indices: tuple[list[int], ...]  # along each of the variable's dimensions; the cells are summed
    regions: tuple[str, ...]  # those that it is about, or the name of their sum

    def of(self, arrays: Mapping[str, Floats]) -> Floats:
        cells = arrays[self.variable][(slice(None), *np.ix_(*self.indices))]  # type: ignore[arg-type]
        return np.asarray(cells.reshape(len(cells), -1).sum(axis=1, dtype=float))


def find_measure(outcomes: Outcomes, text: str, year: int | None, region: str | None, option: str) -> Measure:
    """From text such as "emissions", "share.wind+solar" or "capacity.Offshore wind". The year is the last if None."""
    years, problems = outcomes.coordinates["year"], Problems()
    year = years[-1] if year is None else year
    if year not in years[1:]:
        raise input_error(f"--year {year}", f"the study simulates {years[1]}-{years[-1]}.")
    region = None if region is None or fold(region) == "world" else region
    prefix = "" if region else "world_"
    usable = [n for n, v in outcomes.variables.items() if not v.is_chance and n.startswith("world_") == (not region)]
    names = Labels(
        "outcome",
        [
            *(name.removeprefix(prefix) for name in usable),
            *(s for s, n in outcomes.short_names.items() if prefix + n in usable),
        ],
    )
    name, _, parts = (part.strip() for part in text.partition("."))
    index = names.find(name, Place(option), problems)
    problems.raise_if_any()
    variable = prefix + outcomes.short_names.get(names[index or 0], names[index or 0])
    spec, indices = outcomes.variables[variable], [[years.index(year)]]
    labelled = [dimension for dimension in spec.dimensions[1:] if dimension != "region"]
    if bool(labelled) != bool(parts):
        example = f"{name}.{outcomes.coordinates[labelled[0]][0]}" if labelled else name
        raise input_error(option, f'"{text}" is not one number. Write it as "{example}".')
    for dimension in spec.dimensions[1:]:
        labels = Labels(dimension.removesuffix("_group"), outcomes.coordinates[dimension])
        place, wanted = (Place("--region"), region or "") if dimension == "region" else (Place(option), parts)
        items = [wanted] if labels.get(wanted) is not None else wanted.split("+")
        indices.append(sorted({labels.find(item, place, problems) or 0 for item in items}))
    problems.raise_if_any()
    label = f"{name.replace('_', ' ')}{f' of {parts}' if parts else ''} in {year}{f', {region}' if region else ''}"
    every, chosen = list(outcomes.coordinates["region"]), dict(zip(spec.dimensions, indices, strict=True))
    regions = [every[at] for at in chosen.get("region", [])] or [name_of_sum(every)]
    return Measure(label, spec.units, variable, year, tuple(indices), tuple(regions))


def measure_members(
    runner: Runner, measure: Measure, drawn: LeverValues, members: int, threads: int, progress: Progress | None = None
) -> tuple[Floats, dict[int, str]]:
    """The measure in each member, NaN in those that failed, and why they did."""
    runner = runner.for_only([measure.variable])

    def run(chunk: slice) -> tuple[slice, Floats, dict[int, str]]:
        arrays, failures = runner.run(drawn, chunk)
        return chunk, measure.of(arrays), failures

    values = np.empty(members)
    failed: dict[int, str] = {}
    for chunk, found, failures in on_threads(run, runner.chunks(members), runner.most_threads(threads)):
        values[chunk] = found
        failed |= failures
        if progress is not None:
            progress(chunk.stop, members)
    values[list(failed)] = np.nan
    return values, failed
