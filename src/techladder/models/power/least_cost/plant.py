"""What is built, what stands, and what it can make."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats, Indices
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.pipeline import Pipeline, pipeline_of
from techladder.models.power.least_cost.program import Program, pick


@dataclass(frozen=True)
class Plant:
    """Variables as (period, technology, region). GW `added` in a period, and GW in service, `old` and `new`.

    `output` is delivered TWh/yr. `available` is that before curtailment, and the same variable for most plant.
    """

    added: Indices
    old: Indices
    new: Indices
    output: Indices
    available: Indices
    yields: Indices  # the rows that hold what sites give below what capacity can take from them
    pipeline: Pipeline

    def add_capacity(self, program: Program, rows: Indices, factors: ArrayLike = 1.0, part: object = ...) -> None:
        for variables in (self.old, self.new):
            program.add(rows, variables[part], factors)  # type: ignore[call-overload]

    def capacity(self, values: Floats) -> Floats:
        return pick(values, self.old) + pick(values, self.new)


def add_plant(program: Program, frame: Frame) -> Plant:
    """Capacity is at most what age leaves, and output what capacity can make: equation L5."""
    shape, planned, pipeline = frame.shape, frame.planned, pipeline_of(frame)
    fixed = ~(planned & frame.may_close)
    old = program.variables(shape, lower=frame.inherited * fixed, upper=frame.inherited, where=frame.inherited > 1e-9)
    added, new = (program.variables(shape, lower=least, where=planned) for least in (pipeline.committed, 0.0))
    output = _observed_at_first(program, frame, frame.start_output, True)
    unused = _observed_at_first(program, frame, frame.start_available, frame.variable[:, None])
    available = np.where(frame.variable[:, None], unused, output)
    runs = frame.variable[:, None] | (
        frame.options.must_run & np.isin(frame.groups, ("baseload", "converter"))[:, None]
    )
    by_the_hours = (frame.dispatch == "hourly") & (frame.groups == "daily_storage")[:, None]
    yields = program.rows(shape, np.where(runs, 0.0, -np.inf), 0.0, where=planned & ~by_the_hours)
    program.add(yields, old, -frame.old_yield)
    program.add(yields, new, -frame.new_yield)
    program.charge(output, frame.weights * frame.running_cost(frame.fuel_cost))
    plant = Plant(added, old, new, output, available, yields, pipeline)
    _depreciate(program, frame, plant)
    return plant


def _observed_at_first(program: Program, frame: Frame, start: Floats, where: ArrayLike) -> Indices:
    lower, upper = np.where(frame.planned, 0.0, start), np.where(frame.planned, np.inf, start)
    return program.variables(frame.shape, lower=lower, upper=upper, where=where)


def _depreciate(program: Program, frame: Frame, plant: Plant) -> None:
    """Exponential retirement needs only the period before, which keeps the matrix sparse."""
    by_age = np.array([life.by_age for life in frame.lives])[:, None]
    rows = program.rows(frame.shape, np.where(frame.may_close, -np.inf, 0.0), 0.0, where=frame.planned)
    program.add(rows, plant.new)
    is_own = np.eye(frame.shape[0], dtype=bool)[:, :, None, None]
    program.add(rows[None], plant.added[:, None], -frame.standing * (by_age | is_own))
    earlier = np.arange(frame.shape[0] - 1)
    decay = frame.standing[earlier, earlier + 1] / frame.standing[earlier, earlier]
    program.add(rows[1:], plant.new[:-1], -decay * ~by_age)
    # Nothing is built only to be scrapped, unless it was committed and a policy closes it.
    own = frame.standing_when_new
    opened = program.rows(
        frame.shape, -own * plant.pipeline.committed * frame.held_down, where=frame.planned & frame.may_close
    )
    program.add(opened, plant.new)
    program.add(opened, plant.added, -own)
    # What has closed stays closed.
    left = frame.inherited
    closed = program.rows(left[1:].shape, upper=0.0, where=(frame.may_close & (left > 1e-9))[1:])
    program.add(closed, plant.old[1:])
    program.add(closed, plant.old[:-1], -left[1:] / np.maximum(left[:-1], 1e-9))
    # Plant that retires by age keeps at most the part that its youngest vintage would.
    gains = (frame.values["fixed_om"] > 0) | np.logical_or.accumulate(frame.held_down, axis=0)  # by closing
    closed = program.rows(left[1:].shape, upper=0.0, where=(frame.may_close & gains)[1:] & by_age & frame.planned[:-1])
    program.add(closed, plant.new[1:])
    program.add(closed, plant.new[:-1], -decay)
    program.add(closed, plant.added[1:], -own[1:])
