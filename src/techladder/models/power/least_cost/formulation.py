"""The planner's whole problem, in billions of discounted dollars."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.least_cost.balances import add_balances
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.grid import add_grid
from techladder.models.power.least_cost.learning import add_learning
from techladder.models.power.least_cost.limits import add_emission_limit, add_generation_target, add_limits
from techladder.models.power.least_cost.links import add_flows
from techladder.models.power.least_cost.plant import add_plant
from techladder.models.power.least_cost.program import ABSENT, Program
from techladder.models.power.least_cost.resources import add_resources
from techladder.models.power.least_cost.task import Task


class Formulation:
    def __init__(self, task: Task) -> None:
        program, frame = Program(), Frame(task)
        self.frame, self.plant = frame, add_plant(program, frame)
        self.resources = add_resources(program, frame, self.plant)
        self.flows = add_flows(program, frame)
        self.balances = add_balances(program, frame, self.plant, self.flows)
        self.notices = add_grid(program, frame, self.plant, self.flows)
        has_sites = np.ones(frame.shape[1:], bool)
        for supply in self.resources.supplies.values():
            has_sites[supply.users] = supply.widths.sum(axis=0)[supply.pools] > 0
        floors = add_limits(program, frame, self.plant, has_sites)
        self.targets = [
            add_generation_target(program, frame, self.plant, self.flows, t) for t in task.system.generation_targets
        ]
        floors = np.concatenate([floors, *(rows[rows != ABSENT] for rows in self.targets)])
        self.missed = program.variables(floors.shape)  # GW of targets and other floors, which the search holds down
        program.add(floors, self.missed)
        self.emissions = [add_emission_limit(program, frame, self.plant, each) for each in task.system.emission_limits]
        self.learning = add_learning(program, frame, self.plant)
        self.labels, self.linear = program.labels, program.finish()

    def cost(self, values: Floats) -> float:
        """A plan's discounted cost: equation L2."""
        return float(self.linear.cost @ values) + self.learning.cost(values)

    def gradient(self, values: Floats) -> Floats:
        """Building is never taken to pay for itself: a tangent that says so would call for it without end."""
        gradient, added = self.linear.cost + self.learning.gradient(values), self.plant.added[1:]
        gradient[added] = np.maximum(gradient[added], 0.0)
        return gradient

    def priced(self, learnt: Floats) -> Floats:
        """Costs with the part that learns fixed, as (period, learner): 1 is today's cost, and 0 the floor."""
        return self.linear.cost + self.learning.priced(learnt, learnt)
