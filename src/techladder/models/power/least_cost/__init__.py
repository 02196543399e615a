"""What would a planner with foresight build? genEris, after Bommhardt (2007)."""

from dataclasses import replace

import numpy as np

from techladder.models.interface import Engine, Lazy
from techladder.models.power import inputs, outcomes
from techladder.models.power.least_cost.schema import LeastCostOptions
from techladder.models.power.least_cost.task import Task, read_task
from techladder.models.power.options import PowerOptions
from techladder.study.inputs import Inputs


def _with_inputs(task: Task, varied: Inputs) -> Task:
    """The study's discount rate is also the planner's own."""
    rate = float(np.nanmax(varied["discount_rate"])) if "discount_rate" in varied.varied else task.rate
    return replace(task, system=inputs.with_inputs(task.system, varied), rate=rate)


def _accounts(task: Task) -> tuple[str, ...]:
    """A plan of other carriers too has none."""
    return outcomes.accounts_kept(has_market=False) if len(task.network.carriers) == 1 else ()


_OUTPUT, _COMPARISON = Lazy(__name__, "output"), Lazy(__name__, "comparison")
_TRUST = Lazy("techladder.models.power", "countries.trust")
ENGINE = Engine(
    name="least-cost",
    sections={"power": PowerOptions, "least_cost": LeastCostOptions},
    prepare=read_task,
    simulate=lambda task: _OUTPUT.simulate(task),
    describe=lambda task: outcomes.describe(task.system, task.reported, _accounts(task)),
    extract=outcomes.extract,
    summarise=lambda task, raw: outcomes.summarise(task.system, raw, task.reported),
    report=Lazy(__name__, "report"),
    inputs=lambda task: inputs.inputs_of(task.system),
    with_inputs=_with_inputs,
    limit_draws=lambda task, known, levers: inputs.limit_draws(task.system, known, levers),
    compare=lambda task, results: _COMPARISON.side_by_side(task.system, task.rate, results, task.reported),
    trust=lambda study: _TRUST.trust_of(study),
    proving=lambda seconds: (
        {"least_cost.prove": True} | ({} if seconds is None else {"least_cost.time_limit": seconds})
    ),
)
