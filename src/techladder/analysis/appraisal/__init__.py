"""What a scenario changes against a baseline, which of its differences does the work, and who pays."""

from itertools import combinations, count
from typing import Any

import numpy as np
import xarray as xr

from techladder import api
from techladder.analysis.appraisal.batches import FAILURES, Asked
from techladder.analysis.appraisal.coupled import JointDifferences
from techladder.analysis.appraisal.differences import Differences
from techladder.analysis.appraisal.parts import FEW, GROUPINGS, Part, as_one, parts_of
from techladder.analysis.appraisal.runs import Runs
from techladder.analysis.appraisal.shapley import MOST_EXACT, Orders, Split
from techladder.analysis.appraisal.totals import Totals, needed_of, totals_of
from techladder.analysis.coupling.as_engine import joint_ready
from techladder.analysis.coupling.futures import joint_draws, joint_levers
from techladder.analysis.coupling.studies import Coupled, refuse_for_coupled, study_or_coupled
from techladder.analysis.members import thread_count
from techladder.analysis.sampling import check_counts, draw
from techladder.arrays import Floats
from techladder.errors import Place, Problems, input_error, listing
from techladder.models.interface import Ready
from techladder.preparing import prepare
from techladder.present.appraisal_tables import MEASURES, PATHS, VARIABLES, regions_at_home
from techladder.present.totals import choose, choose_region, region_names
from techladder.present.trust import as_attribute
from techladder.progress import Progress
from techladder.result import Appraisal, Result
from techladder.study.labels import Labels
from techladder.study.levers import LeverValues, side_by_side
from techladder.study.model import Study
from techladder.study.reading import Source

FUTURES = 64
_MOST_REGIONS = 20  # whose policies are run alone


def appraise(
    study: Source | Result | Coupled,
    scenario: str,
    against: str,
    *,
    by: str | None = None,
    region: str | None = None,
    members: int | None = None,
    seed: int = 0,
    discount_rate: float | None = None,
    engine: str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Appraisal:
    """The change from the scenario `against` to `scenario`, split among their differences by Shapley values.

    `by` groups policies by "kind", "technology" or "region". `members` paired futures give ranges: 64 if the study
    has uncertain inputs and its engine is fast. `discount_rate` is for present values, and leaves investors' alone.
    With `region`, all totals are that region's.

    `study` may be the result of `couple`, or its folder. Then each of its studies' policies are one part.
    """
    whole = study_or_coupled(study)
    study = whole.sectors[0] if isinstance(whole, Coupled) else whole
    names, rate = _names(study, against, scenario), present_rate(study, discount_rate)
    if isinstance(whole, Coupled):
        refuse_for_coupled({"--engine": engine})
        ends: list[Ready] = [joint_ready(whole, whole.ready(name), name) for name in names]
        differences: Differences = JointDifferences(whole, names)
    else:
        ends = [prepare(study, engine).scenarios[name] for name in names]
        differences = Differences(study, ends[0], names)
    chosen = ends[0].engine
    if not differences.changed:
        same = f'"{names[1]}" and "{names[0]}" have the same policies and inputs'
        raise input_error("--against", f"{same}, so there is nothing to appraise. Name two scenarios that differ.")
    by = by and choose("grouping", by, list(GROUPINGS))
    parts = differences.parts(by) if isinstance(differences, JointDifferences) else parts_of(differences, by)
    if members is None:
        members = FUTURES if prepare(study).uncertainty.inputs and chosen.simulate_members else 0
    check_counts(members or 2, seed)
    drawn = _drawn(whole, names[1], members, seed) if members else []

    results, said = zip(*(ready.engine.simulate(ready.varied()) for ready in ends), strict=True)
    totals = [totals_of(data, rate) for data in results]
    if totals[0].measures.keys() != totals[1].measures.keys() or not results[0].year.equals(results[1].year):
        raise input_error("--against", "the two scenarios report other years or accounts, so they cannot be compared.")
    orders, acting = Orders(len(parts), seed), _acting(differences, totals[0])
    steps, done = len(_subsets(orders)) + len(acting), count(1)
    region = choose_region(results[0], region)
    asked = Asked(needed_of(results[0]), rate, region_names(results[0]).index(region))

    def advance() -> None:
        if progress is not None:
            progress(min(next(done), steps), steps)

    runs = Runs(differences, asked, drawn, members, thread_count(threads), advance)
    parts, arrays = _split(runs, parts, orders, ends, totals)
    runs.notices += _failed_futures(arrays)
    arrays["has_policy"] = _with_policies(differences, len(totals[0].table))
    abroad = runs.abroad(acting, totals[0]) if acting else {}
    data = _dataset(results[0], names, totals, parts, arrays, abroad)
    titles = [study.settings.scenarios[name].title or name for name in names]
    data = data.assign_coords(scenario_title=("scenario", titles))
    data = data.assign_attrs(discount_rate=rate, exact=int(orders.exact), region=region)
    data = data.assign_attrs(trust=as_attribute(chosen.trust(study), [region, *regions_at_home(data)]))
    notices = [*said[0], *said[1], *runs.notices]
    if isinstance(whole, Coupled):
        stand_ins = [notice for name in names for notice in whole.stand_ins(name)]
        return Appraisal(whole.stamped(data, [*stand_ins, *notices], "appraisal", seed), study)
    return Appraisal(api.stamped(data, study, chosen.name, notices, kind="appraisal", seed=seed), study)


def _drawn(study: Study | Coupled, scenario: str, members: int, seed: int) -> LeverValues:
    if isinstance(study, Coupled):
        draws, levers = joint_draws(study, members, seed), joint_levers(study, scenario)
    else:
        draws, levers = draw(study, members, seed), prepare(study).uncertainty.levers[scenario]
    return side_by_side([(lever, draws[:, index]) for index, lever in levers])


def _names(study: Study, against: str, scenario: str) -> list[str]:
    labels, problems = Labels("scenario", study.scenarios), Problems()
    found = [
        labels.find(n, Place(option), problems) for n, option in ((against, "--against"), (scenario, "--scenario"))
    ]
    problems.raise_if_any()
    return [labels[index or 0] for index in found]


def present_rate(study: Study, given: float | None) -> float:
    if given is not None and not 0 <= given < 1:
        raise input_error(f"--discount-rate {given:g}", "this is a fraction from 0 to below 1, such as 0.035.")
    return study.settings.discount_rate if given is None else given


def _acting(differences: Differences, baseline: Totals) -> list[int]:
    """The regions whose policies differ, with the largest emitters first."""
    emitted = baseline.measures["cumulative_emissions"][1:]
    regions = {r for index in differences.changed if differences.is_regional(index) for r in differences.regions(index)}
    return sorted(regions, key=lambda region: -emitted[region])[:_MOST_REGIONS] if len(emitted) else []


def _subsets(orders: Orders) -> list[int]:
    """Those of the split, and each part alone, each left out, and pairs, unless there are very many."""
    whole, bits = (1 << orders.parts) - 1, [1 << part for part in range(orders.parts)]
    pairs = [a | b for a, b in combinations(bits, 2)] if orders.parts <= 2 * MOST_EXACT else []
    return sorted({*orders.subsets, *bits, *(whole ^ bit for bit in bits), *pairs})


def _with_policies(differences: Differences, rows: int) -> Floats:
    """1 for each region whose policies differ, after one for the sum of all."""
    regions = {r for index in differences.changed if differences.is_policy(index) for r in differences.regions(index)}
    return np.array([bool(regions), *(region in regions for region in range(rows - 1))], float)


def _split(
    runs: Runs, parts: list[Part], orders: Orders, ends: list[Ready], totals: list[Totals]
) -> tuple[list[Part], dict[str, Floats]]:
    whole, region = (1 << len(parts)) - 1, runs.asked.region
    policies = np.array([part.is_policy for part in parts])
    is_mixed = 0 < policies.sum() < len(parts)
    given = dict(zip((0, whole), zip(ends, totals, strict=True), strict=True))
    values, futures, failed = {}, {}, {}
    for mask in _subsets(orders):
        made = [part for i, part in enumerate(parts) if mask >> i & 1]
        try:
            ready = given[mask][0] if mask in given else runs.differences.ready({i for p in made for i in p.entries})
            values[mask] = (given[mask][1] if mask in given else runs.totals(ready.varied())).table
        except FAILURES as error:
            failed[" + ".join(part.name for part in made)] = " ".join(str(error).split())
        if runs.futures and mask in values and (mask in given or len(parts) <= FEW):
            futures[mask] = runs.in_futures(ready, accounts=is_mixed or mask in given)
        runs.advance()
    split = orders.split(values)
    if failed:
        runs.notices.append(_cannot_run(failed, split))
    if split is None:
        return _split(runs, [as_one(parts)], Orders(1, 0), ends, totals)
    arrays = {"split": split.values[:, region], "split_error": split.error[:, region]}
    arrays["by_policies"] = split.values[policies].sum(axis=0)
    arrays |= _interplay({mask: table[region] for mask, table in values.items()}, len(parts))
    if runs.futures:
        arrays["member_change"] = futures[whole] - futures[0]
    if runs.futures and len(parts) > FEW:
        runs.notices.append(f"With more than {FEW} parts, only the whole change has a range.")
    elif futures and (by_future := orders.split(futures if is_mixed else {m: f[:, :1] for m, f in futures.items()})):
        arrays["member_split"] = by_future.values[..., 0].T
        if is_mixed:
            arrays["member_by_policies"] = by_future.values[policies].sum(axis=0)
    return parts, arrays


def _cannot_run(failed: dict[str, str], split: Split | None) -> str:
    first, reason = next(iter(failed.items()))
    then = "the split averages only over the orders that avoid them" if split else "the change cannot be split"
    return f"Some mixtures of the parts cannot be run ({listing(list(failed), 3)}), so {then}. With {first}: {reason}"


def _interplay(values: dict[int, Floats], parts: int) -> dict[str, Floats]:
    """In cumulative emissions; NaN where a subset was not run."""

    def change(mask: int) -> float:
        return float(values[mask][0] - values[0][0]) if mask in values else np.nan

    whole, bits = (1 << parts) - 1, [1 << part for part in range(parts)]
    pairs = [[change(a | b) - change(a) - change(b) if a != b else np.nan for b in bits] for a in bits]
    return {
        "alone": np.array([change(bit) for bit in bits]),
        "last": np.array([change(whole) - change(whole ^ bit) for bit in bits]),
        "interaction": np.array(pairs),
    }


def _failed_futures(arrays: dict[str, Floats]) -> list[str]:
    said = {"member_change": "one of the two scenarios", "member_split": "some mixture of the parts"}
    lost = {words: np.isnan(arrays[name]).any(axis=1) for name, words in said.items() if name in arrays}
    return [
        f"In {flags.sum()} of {flags.size} futures {words} cannot be run, and the ranges leave them out."
        for words, flags in lost.items()
        if flags.any()
    ]


def _dataset(
    like: xr.Dataset,
    names: list[str],
    totals: list[Totals],
    parts: list[Part],
    arrays: dict[str, Floats],
    abroad: dict[int, Any],
) -> xr.Dataset:
    measures, labels = list(totals[0].measures), [part.name for part in parts]
    arrays = arrays | {"total": np.array([each.table for each in totals])}
    arrays |= {name: np.array([each.paths[name] for each in totals]) for name in PATHS if name in totals[0].paths}
    coordinates: dict[str, Any] = {
        **{"scenario": names, "region": region_names(like), "year": like.year.values},
        **{"measure": measures, "measure_unit": ("measure", [MEASURES[name].unit for name in measures])},
        **{"part": labels, "other_part": labels, "part_detail": ("part", [part.detail for part in parts])},
        "part_kind": ("part", ["policy" if part.is_policy else "input" for part in parts]),
        "part_is_named": ("part", [int(part.is_named) for part in parts]),
        **{
            "part_title": ("part", [part.title for part in parts]),
            "part_words": ("part", [part.words for part in parts]),
        },
    }
    if abroad:
        coordinates["acting_region"] = like.region.values[list(abroad)]
        arrays |= dict(zip(("at_home", "abroad", "abroad_by_learning"), np.transpose([*abroad.values()]), strict=False))
    variables = {
        name: (spec.dimensions, arrays[name], {"units": spec.units, "long_name": spec.meaning})
        for name, spec in VARIABLES.items()
        if name in arrays
    }
    return xr.Dataset(variables, coordinates)
