"""What would a planner with foresight build? genEris, after Bommhardt (2007)."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from techladder.engines.interface import Engine, Settings
from techladder.engines.least_cost.schema import LeastCostOptions
from techladder.engines.least_cost.task import Task, read_task
from techladder.formats import power_outcomes
from techladder.study.changes import changed
from techladder.study.power import levers, varying
from techladder.study.power.options import PowerOptions
from techladder.study.power.policies import ALL_KINDS

if TYPE_CHECKING:
    import xarray as xr


def _simulate(task: Task) -> tuple["xr.Dataset", list[str]]:
    from techladder.engines.least_cost.output import simulate

    return simulate(task)


def _vary(task: Task, settings: Settings) -> Task:
    """The study's discount rate is also the planner's own."""
    rate = np.array(task.rate)
    for lever, number in settings:
        if lever.target.family == "discount_rate":
            rate = changed(rate, lever.request.change, np.asarray(number))
    return replace(task, system=varying.vary(task.system, settings), rate=float(rate))


def _compare(task: Task, results: dict[str, "xr.Dataset"]) -> "xr.Dataset":
    from techladder.formats.comparison import side_by_side

    return side_by_side(task.system, task.rate, results, task.reported)


ENGINE = Engine(
    name="least-cost",
    subject="power",
    sections={"power": PowerOptions, "least_cost": LeastCostOptions},
    policy_kinds=ALL_KINDS,
    prepare=read_task,
    simulate=_simulate,
    input_families=levers.FAMILIES,
    find_levers=lambda task, request, problems: levers.find_levers(task.system, request, problems),
    limit=lambda task, settings: varying.limit(task.system, settings),
    vary=_vary,
    describe=lambda task: power_outcomes.describe(task.system, task.reported),
    extract=power_outcomes.extract,
    summarise=lambda task, raw: power_outcomes.summarise(task.system, raw, task.reported),
    compare=_compare,
)
