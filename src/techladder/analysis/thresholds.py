"""The least of a lever that reaches a target."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from techladder import api
from techladder.analysis.asking import Goal, Timing, find_goal, find_lever
from techladder.analysis.measures import measure_members
from techladder.analysis.members import Runner, thread_count
from techladder.analysis.sampling import check_counts, draw, uncertainty_of
from techladder.arrays import Floats
from techladder.errors import input_error
from techladder.preparing import choose_scenarios, loaded
from techladder.present.trust import as_attribute
from techladder.progress import Progress
from techladder.result import Threshold
from techladder.study.levers import Lever, LeverValues
from techladder.study.model import Study
from techladder.study.reading import Source

GRID, HALVINGS = 21, 8  # so the answer is good to 1 part in 5,000 of the range
MEMBERS = 256
# Where a search of an unbounded policy ends unless told.
_USUAL_TOP = {"carbon_price": 1000.0, "feed_in": 200.0, "production_credit": 200.0, "contract": 400.0}
_NOISE = 0.002  # a turn in the curve smaller than this part of its span is not called one


def threshold(
    study: Source,
    lever: str,
    target: str,
    *,
    year: int | None = None,
    region: str | None = None,
    scenario: str | None = None,
    between: tuple[float, float] | None = None,
    start: int | None = None,
    by: int | None = None,
    until: int | None = None,
    probability: float | None = None,
    members: int = MEMBERS,
    seed: int = 0,
    engine: str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Threshold:
    """The smallest value of `lever` at which `target`, such as "emissions<=2000", holds in `year`.

    A policy lever ("carbon_price", "capital_subsidy.solar") is a floor under the scenario's own level from the year
    `start`, reached evenly by the year `by`, and gone after `until`. Any other dotted key is set to the value.
    With `probability`, that share of `members` uncertain futures has to meet the target; without it, the central case.
    """
    study = loaded(study)
    [name] = choose_scenarios(study, scenario or study.scenarios[0])
    runner = Runner.of(study, name, engine, accounts=True)
    goal = find_goal(runner.outcomes, target, year, region, study.settings.money)
    inputs = runner.engine.inputs(runner.ready.varied())
    found = find_lever(inputs, lever, Timing(start, by, until))
    if inputs.known[found.cells.input].is_date:
        raise input_error("--lever", "an earlier year does more, so it has no least value. Use `sweep` or `optimise`.")
    grid = np.linspace(*_range(found, between), GRID)
    count, drawn = _futures(study, name, probability, members, seed)
    tried: dict[float, Floats] = {}

    def reaches(level: float) -> bool:
        if level not in tried:
            tried[level] = measure_members(
                runner, goal.measure, [*drawn, (found, level)], count, thread_count(threads)
            )[0]
            if progress is not None:
                progress(len(tried), GRID + HALVINGS)
        return bool(goal.met(tried[level]).mean() >= (probability or 1.0))

    value = _smallest(grid.tolist(), reaches)
    data = _curve(tried, goal, found).assign_attrs(
        lever=found.key, lever_change=found.change, scenario=name, probability=probability or 0.0
    )
    start = start or study.settings.start_year + 1
    data = data.assign_attrs(
        lever_from=start,
        lever_by=by or start,
        lever_until=until or 0,
        trust=as_attribute(runner.engine.trust(study), goal.measure.regions),
        **_findings(data, grid, goal, value, probability),
    )
    failed = int(data.failed.sum())
    notices = [f"{failed:,} runs could not meet demand, and count as missing the target."] if failed else []
    if probability is None and (members != MEMBERS or seed != 0):
        notices.append("-n and --seed have no effect without --probability, since only the central case is run.")
    return Threshold(api.stamped(data, study, runner.engine.name, notices, kind="threshold", seed=seed), study)


def _smallest(grid: list[float], reaches: Callable[[float], bool]) -> float | None:
    """The whole grid is run, for the curve; then the first step that reaches the target is halved."""
    reached = [reaches(level) for level in grid]
    if not any(reached) or reached[0]:
        return grid[0] if reached[0] else None
    low, high = grid[reached.index(True) - 1 :][:2]
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def _range(lever: Lever, between: tuple[float, float] | None) -> tuple[float, float]:
    if between is None:
        top = next((top for name, top in _USUAL_TOP.items() if name in lever.key.split(".")), lever.most)
        if top > 10 and top == lever.most:
            raise input_error("--lever", f"give the range to search, in {lever.unit}, with --between LOW HIGH.")
        return max(lever.least, 0.0), top
    low, high = between
    if not lever.least <= low < high <= lever.most:
        limits = f"{max(lever.least, -1e9):.4g} and {lever.most:.4g} ({lever.unit})"
        raise input_error("--between", f"give a lower value and then a higher one, between {limits}.")
    return low, high


def _futures(
    study: Study, scenario: str, probability: float | None, members: int, seed: int
) -> tuple[int, LeverValues]:
    if probability is None:
        return 1, []
    if not 0 < probability < 1:
        raise input_error(f"--probability {probability:g}", "this is a fraction between 0 and 1, such as 0.8.")
    check_counts(members, seed)
    draws = draw(study, members, seed)
    return members, [(lever, draws[:, index]) for index, lever in uncertainty_of(study).levers[scenario]]


def _curve(tried: dict[float, Floats], goal: Goal, lever: Lever) -> xr.Dataset:
    levels = sorted(tried)
    runs = xr.DataArray([tried[level] for level in levels], {"level": levels}, ("level", "member"))
    solved = runs.dropna("level", how="all")
    outcome = (
        solved.quantile([0.1, 0.5, 0.9], "member") if solved.size else runs[:, 0].expand_dims(quantile=[0.1, 0.5, 0.9])
    )
    variables = {
        "outcome": outcome.reindex(level=levels).assign_attrs(units=goal.measure.unit, long_name=goal.measure.label),
        "chance": (
            "level",
            goal.met(runs.values).mean(axis=1),
            {"units": "1", "long_name": "Runs that meet the target"},
        ),
        "failed": runs.isnull().sum("member").assign_attrs(units="1", long_name="Runs that could not meet demand"),
    }
    data = xr.Dataset(variables).assign_attrs(members=runs.sizes["member"])
    data.level.attrs["units"] = lever.unit
    return data


def _findings(
    data: xr.Dataset, grid: Floats, goal: Goal, value: float | None, probability: float | None
) -> dict[str, object]:
    on_grid = data.sel(level=grid)
    curve = on_grid.outcome.sel(quantile=0.5).dropna("level").values
    span = np.ptp(curve) if len(curve) else 0.0
    rise, fall = (np.max(sign * curve - np.minimum.accumulate(sign * curve), initial=0.0) for sign in (1, -1))
    reached = (on_grid.chance >= (probability or 1.0)).values
    lost = grid[~reached & np.logical_or.accumulate(reached)]
    return {
        "target": f"{goal.measure.label} {'at least' if goal.sign > 0 else 'at most'}",
        "target_level": goal.level,
        "target_sign": goal.sign,
        "status": "out of reach" if value is None else "already met" if value == grid[0] else "found",
        "value": np.nan if value is None else value,
        "monotonic": int(min(rise, fall) <= _NOISE * span and len(lost) == 0),
        "lost_at": lost[0] if len(lost) else np.nan,
    }
