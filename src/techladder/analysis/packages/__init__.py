"""The package of policies that meets a target at the least resource cost."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
import xarray as xr
from scipy import stats

from techladder.analysis.appraisal import appraise, present_rate
from techladder.analysis.appraisal.batches import Asked, Measured
from techladder.analysis.appraisal.totals import needed_of, totals_of
from techladder.analysis.asking import Goal, Timing, find_goal
from techladder.analysis.members import Runner, members_of
from techladder.analysis.packages.choices import Choice, Levers, find_choices
from techladder.analysis.packages.search import Search
from techladder.analysis.sampling import check_counts, draw, uncertainty_of
from techladder.analysis.trials import Trials, trials_on
from techladder.arrays import Floats, Indices
from techladder.errors import InfeasibleError, input_error, listing
from techladder.preparing import changed, choose_scenarios, loaded, prepare
from techladder.present.optimum_report import level_in_words, target_in_words, value_in_words
from techladder.present.policy_words import subject_of, title_of
from techladder.progress import Progress
from techladder.result import Optimum
from techladder.study.inputs import Inputs
from techladder.study.labels import Labels
from techladder.study.levers import LeverValues, side_by_side
from techladder.study.model import Study
from techladder.study.reading import Source

log = logging.getLogger("techladder")
MEMBERS = 256
_CHECKED = 4  # times as many futures as the search uses
_STEPS = 100


def optimise(
    study: Source,
    levers: Levers,
    target: str | Iterable[str],
    *,
    year: int | None = None,
    region: str | None = None,
    scenario: str | None = None,
    start: int | None = None,
    by: int | None = None,
    until: int | None = None,
    probability: float | None = None,
    members: int = MEMBERS,
    seed: int = 0,
    discount_rate: float | None = None,
    engine: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """The values of `levers` that meet every `target` in `year` at the least resource cost of the central run.

    `levers` are policies such as "carbon_price", "auction.Solar" or "phase_out.Coal", or map them to a (low, high)
    range. They are added to `scenario`, and timed as in `threshold`. With `probability`, that share of futures has to
    meet the targets. Raises `InfeasibleError` if no package is found.
    """
    study = loaded(study)
    [name] = choose_scenarios(study, scenario or study.scenarios[0])
    runner, rate = Runner.of(study, name, engine, accounts=True), present_rate(study, discount_rate)
    targets = [target] if isinstance(target, str) else list(target)
    goals = [find_goal(runner.outcomes, each, year, region, study.settings.money) for each in targets or [""]]
    inputs = runner.engine.inputs(runner.ready.varied())
    choices = find_choices(inputs, levers, Timing(start, by, until), goals[0].measure.year)
    needed = _needed(study, probability, members, seed)
    is_uncertain = bool(prepare(study).uncertainty.inputs)

    def advance(part: float) -> None:
        if progress is not None:
            progress(int(part * _STEPS), _STEPS)

    with trials_on(runner.engine.name, threads, scheduler) as trials:
        problem = _Problem.of(study, name, runner, trials, choices, goals, rate)
        draws = problem.futures(members, seed) if needed else []
        search = Search(
            choices, goals, problem.central, lambda *run: problem.in_futures(draws, *run), problem.scales, seed, advance
        )
        search.explore(0.1 if needed else 0.25)
        position = search.cheapest((0.1, 0.3) if needed else (0.25, 0.8))
        if needed:
            position = search.surely_cheapest(members, needed, (0.3, 0.85))
        # Another seed scrambles the sequence afresh, so the check shares no future with the search.
        checks = members * (_CHECKED if needed else 1) if is_uncertain else 0
        package = search.packages((search.nearest() if position is None else position)[None])[0]
        checked = problem.check(package, checks, seed + 1)
    if position is None:
        raise InfeasibleError(_out_of_reach(search, package, probability, checked))
    advance(0.9)
    with_package, own_name = _with_package(study, name, choices, package)
    appraisal = appraise(with_package, own_name, name, seed=seed, discount_rate=rate, engine=engine, threads=threads)
    advance(1.0)
    data = _dataset(appraisal.data, search, problem, inputs, package, checked, probability)
    notices = [*_everywhere(choices, inputs, region), *_at_limits(choices, package), *_unconfirmed(data)]
    for notice in notices:
        log.warning(notice)
    return Optimum(
        data.assign_attrs(notices="\n".join([*appraisal.notices, *notices]), search_notices="\n".join(notices)),
        with_package,
    )


def _needed(study: Study, probability: float | None, members: int, seed: int) -> int:
    """How many futures have to meet the targets: a standard error more than asked, so that the check mostly passes.

    Equation 1 of docs/packages.md.
    """
    check_counts(members, seed)
    if probability is None:
        return 0
    if not 0 < probability < 1:
        raise input_error(f"--probability {probability:g}", "this is a fraction between 0 and 1, such as 0.8.")
    uncertainty_of(study)
    if members * (1 - probability) < 1:
        least = int(np.ceil(2 / (1 - probability)))
        raise input_error(
            f"-n {members}", f"so few futures cannot show a chance of {probability:g}. Use {least} or more."
        )
    return min(int(np.ceil(members * probability + np.sqrt(members * probability * (1 - probability)))), members)


@dataclass(frozen=True)
class _Problem:
    """Runs packages on the scenario."""

    study: Study
    scenario: str
    trials: Trials
    choices: Sequence[Choice]
    asked: Asked
    cost_column: int
    baseline: Measured
    scales: Floats

    @classmethod
    def of(
        cls,
        study: Study,
        name: str,
        runner: Runner,
        trials: Trials,
        choices: list[Choice],
        goals: list[Goal],
        rate: float,
    ) -> "_Problem":
        run = runner.engine.simulate(runner.ready.varied())[0]
        measures = list(totals_of(run, rate).measures)
        if "resource_cost" not in measures:
            advice = "Use `threshold` for one lever, or `sweep` for several."
            raise input_error(study.name, f"this study's runs have no resource cost to minimise. {advice}")
        asked = Asked(needed_of(run), rate, outcomes=[goal.measure for goal in goals])
        baseline = trials.run(study, name, asked, [], 1)
        scales = np.maximum(np.abs([goal.level for goal in goals]), np.abs(baseline.values[0]))
        return cls(
            study,
            name,
            trials,
            choices,
            asked,
            measures.index("resource_cost"),
            baseline,
            np.where(scales > 0, scales, 1),
        )

    def _levers(self, packages: Floats) -> LeverValues:
        return [(choice.lever, values) for choice, values in zip(self.choices, packages.T, strict=True)]

    def central(self, packages: Floats) -> tuple[Floats, Floats]:
        found = self.trials.run(self.study, self.scenario, self.asked, self._levers(packages), len(packages))
        return (found.totals - self.baseline.totals)[:, self.cost_column], found.values

    def futures(self, members: int, seed: int) -> LeverValues:
        draws = draw(self.study, members, seed)
        return side_by_side([(lever, draws[:, i]) for i, lever in uncertainty_of(self.study).levers[self.scenario]])

    def in_futures(self, drawn: LeverValues, packages: Floats, futures: Indices) -> Measured:
        levers = [*self._levers(packages), *members_of(drawn, futures)]
        return self.trials.run(self.study, self.scenario, replace(self.asked, variables=()), levers, len(packages))

    def check(self, package: Floats, members: int, seed: int) -> Floats:
        """The outcomes, as (future, target)."""
        if not members:
            return np.empty((0, len(self.scales)))
        return self.in_futures(self.futures(members, seed), np.tile(package, (members, 1)), np.arange(members)).values


def _with_package(study: Study, scenario: str, choices: list[Choice], package: Floats) -> tuple[Study, str]:
    names = ("package" if n == 1 else f"package-{n}" for n in count(1))
    name = next(name for name in names if Labels("scenario", study.scenarios).get(name) is None)
    entries = [choice.entry(value) for choice, value in zip(choices, package.tolist(), strict=True)]
    acting = [entry for entry in entries if entry["value"] or entry["change"] != "at_least"]
    content = {"title": "The package", "extends": scenario, "adjust": acting or entries}
    return changed(study, {f"scenarios.{name}": content}), name


def _target(goal: Goal) -> str:
    return target_in_words(goal.measure.label, goal.sign, goal.level, goal.measure.unit)


def _out_of_reach(search: Search, package: Floats, probability: float | None, checked: Floats) -> str:
    wanted = " and ".join(map(_target, search.goals)) + (f" with a chance of {probability:.0%}" if probability else "")
    outcomes = search.tried[tuple(package.tolist())].outcomes
    if np.isnan(outcomes).any():
        return f"No package was found that gives {wanted}: none that was tried can meet demand."
    values = [
        f"{each.key} = {value_in_words(value, each.lever.unit)}"
        for each, value in zip(search.choices, package, strict=True)
    ]
    reached = " and ".join(
        level_in_words(value, goal.measure.unit) for goal, value in zip(search.goals, outcomes, strict=True)
    )
    chance = f", and meets the target in {np.mean(search.misses(checked) <= 0):.0%} of futures" if probability else ""
    return (
        f"No package was found that gives {wanted}. The nearest, {', '.join(values)}, gives {reached} in the central "
        f"run{chance}. Add a lever, widen a range with --lever KEY=LOW:HIGH, or ease the target."
    )


def _everywhere(choices: list[Choice], inputs: Inputs, region: str | None) -> list[str]:
    keys = [choice.key for choice in choices if len(choice.lever.cells.regions) == len(inputs.regions) > 1]
    if not keys or region is None or inputs.regions.get(region) is None:
        return []
    return [f"The target is for {region}, but all regions get {listing(keys)}. For it alone, write {keys[0]}.{region}."]


def _at_limits(choices: list[Choice], package: Floats) -> list[str]:
    notices = []
    for choice, value in zip(choices, package, strict=True):
        if value == choice.high and choice.is_date:
            notices.append(
                f"{choice.key} is at its latest year, but still stops new plant. It may be cheaper to leave it out."
            )
        elif value == choice.high and value < choice.lever.most:
            notices.append(f"{choice.key} is at the top of its range. A cheaper package may lie beyond it.")
    return notices


def _unconfirmed(data: xr.Dataset) -> list[str]:
    asked, found, most = (data.attrs[name] for name in ("probability_asked", "probability", "probability_high"))
    if not asked or found >= asked:
        return []
    verdict = "That is within the check's error" if most >= asked else "The search was misled by its own futures"
    chance = f"with a chance of {found:.1%}, not {asked:.0%}"
    return [f"In fresh futures the package meets the target {chance}. {verdict}; raise -n."]


def _dataset(
    appraisal: xr.Dataset,
    search: Search,
    problem: _Problem,
    inputs: Inputs,
    package: Floats,
    checked: Floats,
    probability: float | None,
) -> xr.Dataset:
    choices, goals, tried = search.choices, search.goals, search.tried
    outcomes, own = np.array([each.outcomes for each in tried.values()]), {"units": "see lever_unit"}
    of_target, money = {"units": "see target_unit"}, {"units": "billion USD"}
    # The frontier is of the first target, among packages that meet the others.
    meets_others = search.misses(outcomes, first_level=-goals[0].sign * np.inf) <= 0
    variables: dict[str, Any] = {
        "package": ("lever", package, own | {"long_name": "The value of each lever"}),
        "lever_range": (("lever", "end"), [(c.low, c.high) for c in choices], own | {"long_name": "What was searched"}),
        "target_level": ("target", [goal.level for goal in goals], of_target | {"long_name": "The target"}),
        "target_sign": (
            "target",
            [goal.sign for goal in goals],
            {"units": "1", "long_name": "1 for at least, -1 for at most"},
        ),
        "outcome": (
            ("scenario", "target"),
            [problem.baseline.values[0], tried[tuple(package.tolist())].outcomes],
            of_target | {"long_name": "In the central run"},
        ),
        "checked_outcome": (
            ("future", "target"),
            checked,
            of_target | {"long_name": "In futures that the search did not use"},
        ),
        "tried_package": (("trial", "lever"), list(tried), own | {"long_name": "Each package that was run"}),
        "tried_cost": (
            "trial",
            [each.cost for each in tried.values()],
            money | {"long_name": "Its extra resource cost"},
        ),
        "tried_outcome": (("trial", "target"), outcomes, of_target | {"long_name": "Its outcome; NaN if it failed"}),
        "tried_eligible": (
            "trial",
            1.0 * meets_others,
            {"units": "1", "long_name": "1 if it meets all targets after the first"},
        ),
    }
    places = [*inputs.regions, *inputs.groups]
    coordinates = {
        "lever": [choice.key for choice in choices],
        "lever_unit": ("lever", [choice.lever.unit for choice in choices]),
        "lever_title": ("lever", [title_of(*subject_of(choice.lever.key, places)) for choice in choices]),
        "target_label": ("target", [goal.measure.label for goal in goals]),
        "target_unit": ("target", [goal.measure.unit for goal in goals]),
    }
    attrs = {"kind": "optimum", "probability_asked": probability or 0.0, "runs": search.runs}
    attrs |= dict.fromkeys(("probability", "probability_low", "probability_high"), np.nan)
    if len(checked):
        met = int((search.misses(checked) <= 0).sum())
        low, high = stats.binomtest(met, len(checked)).proportion_ci(0.95, method="wilson")
        attrs |= {"probability": met / len(checked), "probability_low": low, "probability_high": high}
    else:
        del variables["checked_outcome"]
    return appraisal.assign(variables).assign_coords(coordinates).assign_attrs(attrs)
