"""The part of cost that falls with experience, which makes the problem non-convex.

For each learner and period, with x its experience over the start year's and b its exponent, that part is
`building` times the mean of x^-b over the period, plus `upkeep` times x^-b at its end.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from techladder.arrays import Floats, Indices
from techladder.economics.learning import experience_curve, learning_exponent, mean_learning
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.program import ABSENT, Program, pick


@dataclass(frozen=True)
class Learning:
    """Arrays are (period, learner). The matrices have a row for each such cell, and a column for each variable."""

    learners: Indices
    exponents: Floats
    initial: Floats  # GW
    experience: Indices  # variables, in GW
    least: Floats  # experience if the study built nothing, in GW
    building: Any
    upkeep: Any
    charges: Floats  # the lowest of any region: what a GW adds to `building`
    added: Indices  # variables, as (period, technology, region)
    spillover: Floats  # (learner, technology)

    def levels(self, values: Floats) -> Floats:
        return np.maximum(values[self.experience], self.least) / self.initial

    def point(self, levels: Floats) -> Floats:
        return experience_curve(
            experience=levels, initial_experience=1, initial_cost=1, learning_exponent=self.exponents
        )

    def mean(self, levels: Floats) -> Floats:
        return mean_learning(start=before(levels), end=levels, learning_exponent=self.exponents)

    def cheapest(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The least that `mean` and `point` can be for levels within these ranges."""
        finite, falls = np.isfinite(high), self.exponents > 0
        levels = np.where(falls & finite, high, low)
        return self.mean(levels) * (finite | ~falls), self.point(levels) * (finite | ~falls)

    def cost(self, values: Floats) -> float:
        levels = self.levels(values)
        return float(self.priced(self.mean(levels), self.point(levels)) @ values)

    def priced(self, mean: Floats, point: Floats) -> Floats:
        """The cost of each variable if these parts of the learning cost were fixed."""
        return np.asarray(mean.ravel() @ self.building + point.ravel() @ self.upkeep)

    def gradient(self, values: Floats) -> Floats:
        levels = self.levels(values)
        mean, point, earlier = self.mean(levels), self.point(levels), before(levels)
        built, kept = ((matrix @ values).reshape(levels.shape) for matrix in (self.building, self.upkeep))
        slope, span = -self.exponents * point / levels, levels - earlier
        apart = span > 1e-7 * levels
        span = np.where(apart, span, 1.0)
        by_end = kept * slope + built * np.where(apart, (point - mean) / span, slope / 2)
        by_end[:-1] += (built * np.where(apart, (mean - before(point)) / span, slope / 2))[1:]
        gradient = self.priced(mean, point)
        # A GW adds to experience in its own period and in all later ones.
        taught = np.cumsum((by_end / self.initial)[::-1], axis=0)[::-1] @ self.spillover
        gradient[self.added[1:]] += taught[1:, :, None]
        return gradient


def before(levels: Floats) -> Floats:
    return np.concatenate([levels[:1], levels[:-1]])


def floor_shares(frame: Frame) -> Floats:
    """As (technology, 1): the part of cost that never changes, which is all of it without learning."""
    values = frame.values
    return np.where(values["learning_rate"][:, :1] == 0, 1.0, values["floor_cost"][:, :1] / values["reference_cost"])


def outside_building(frame: Frame) -> Floats:
    """As (period, technology): GW built outside the study since the start year."""
    growth, years = frame.values["outside_growth"][:, 0], np.arange(frame.periods.since_start[-1])[:, None]
    yearly = frame.values["outside_additions"][:, 0] * (1 + growth) ** (years + 0.5)
    return np.pad(np.cumsum(yearly, axis=0), ((1, 0), (0, 0)))[frame.periods.since_start]


def add_learning(program: Program, frame: Frame, plant: Plant) -> Learning:
    """Charges what does not learn, and adds the variables of experience. No variable may be added after it.

    Equation L4.
    """
    values, options, floors = frame.values, frame.options, floor_shares(frame)
    building, upkeep = frame.capital_charge * values["capital_cost"], frame.weights * values["fixed_om"]
    fixed_upkeep = floors if options.upkeep_learns else 1.0
    program.charge(plant.added, building * floors + frame.capital_charge * values["connection_cost"])
    program.charge(np.stack([plant.old, plant.new]), upkeep * fixed_upkeep)
    learners = np.flatnonzero(floors < 1)
    spillover, initial = frame.system.spillover[learners, : frame.shape[1]], values["experience"][learners, 0]
    least = initial + outside_building(frame) @ spillover.T
    experience = program.variables(least.shape)
    gained = np.diff(least, axis=0, prepend=0)
    rows = program.rows(least.shape, gained, gained)
    program.add(rows, experience)
    program.add(rows[1:], experience[:-1], -1.0)
    program.add(rows[..., None, None], plant.added[:, None], -spillover[..., None])

    def matrix(variables: Indices, costs: Floats) -> Any:
        own, costs = variables[:, learners], np.broadcast_to(costs, variables.shape)[:, learners]
        cells = np.broadcast_to(np.arange(least.size).reshape(*least.shape, 1), own.shape)
        used = own != ABSENT
        return sparse.csr_array((costs[used], (cells[used], own[used])), shape=(least.size, program.width))

    built = matrix(plant.added, building * (1 - floors))
    kept = matrix(plant.old, upkeep * (1 - fixed_upkeep)) + matrix(plant.new, upkeep * (1 - fixed_upkeep))
    integral = options.learning_cost == "integral"
    exponents = learning_exponent(learning_rate=values["learning_rate"][learners, 0])
    return Learning(
        learners=learners,
        exponents=exponents / (1 - floors[learners, 0]) if options.learning_rate_of == "total" else exponents,
        initial=initial,
        experience=experience,
        least=least,
        building=built * integral,
        upkeep=kept + built * (not integral),
        charges=(building * (1 - floors))[:, learners].min(axis=2) * integral,
        added=plant.added,
        spillover=spillover,
    )


def learnt(frame: Frame, learning: Learning, values: Floats) -> tuple[Floats, Floats]:
    """As (period, technology, 1): cost over the start year's at the end of each period, and what its building paid."""
    floors, levels = floor_shares(frame), learning.levels(values)
    found = np.ones((2, *frame.shape[:2], 1))
    paid = learning.mean(levels) if frame.options.learning_cost == "integral" else learning.point(levels)
    found[:, :, learning.learners, 0] = learning.point(levels), paid
    return floors + (1 - floors) * found[0], floors + (1 - floors) * found[1]


def world_experience(frame: Frame, plant: Plant, values: Floats) -> Floats:
    built = np.cumsum(pick(values, plant.added).sum(axis=2), axis=0) + outside_building(frame)
    count = frame.shape[1]
    return np.nan_to_num(frame.values["experience"][:, 0]) + built @ frame.system.spillover[:count, :count].T
