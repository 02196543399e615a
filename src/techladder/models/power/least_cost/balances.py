"""Each carrier's balance, with its stock."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.links import add_imports
from techladder.models.power.least_cost.network import ELECTRICITY
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.program import Label, Program


@dataclass(frozen=True)
class Balances:
    """As (period, carrier, region). `demand` is what users outside the network take."""

    rows: Indices
    stock: Indices
    demand: Floats


def add_balances(program: Program, frame: Frame, plant: Plant, flows: Indices) -> Balances:
    """Electricity balances exactly. Other carriers may be in surplus, as heat from a power plant can be.

    Equation L7.
    """
    network, periods = frame.task.network, frame.periods
    demand = network.demand[periods.since_start]
    # The demand table is all generation, so it already holds what the network used in the start year.
    demand[:, ELECTRICITY] = frame.demand - (frame.start_output[: frame.plants] * network.used[:, ELECTRICITY]).sum(
        axis=0
    )
    exact = (np.arange(len(network.carriers)) == ELECTRICITY)[:, None]
    label = Label(
        "demand for", "TWh/yr", [periods.years.tolist(), network.carriers.names, frame.catalogue.regions.names], 2
    )
    rows = program.rows(demand.shape, demand, np.where(exact, demand, np.inf), where=frame.planned, label=label)
    program.add(rows[:, None], plant.output[:, : frame.plants, None], network.made - network.used)
    add_imports(program, frame, rows[:, ELECTRICITY], flows)
    initial, most = network.stocks
    lower, upper = np.where(frame.planned, 0.0, initial), np.where(frame.planned, most, initial)
    stock = program.variables(demand.shape, lower=lower, upper=upper, where=most > 0)
    per_year = 1 / periods.lengths[1:, None, None]
    program.add(rows[1:], stock[1:], -per_year)
    program.add(rows[1:], stock[:-1], per_year)
    return Balances(rows, stock, demand)
