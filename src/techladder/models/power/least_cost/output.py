"""Solves a task, and turns its plan into labelled results."""

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.economics.elementwise import over
from techladder.economics.finance import annuity_factor
from techladder.errors import InfeasibleError
from techladder.models.power.accounts import Activity, accounts
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.least_cost.diagnosis import explain
from techladder.models.power.least_cost.formulation import Formulation
from techladder.models.power.least_cost.frame import PER_BILLION
from techladder.models.power.least_cost.hours import hourly_results
from techladder.models.power.least_cost.learning import learnt, world_experience
from techladder.models.power.least_cost.links import trade_results
from techladder.models.power.least_cost.network import ELECTRICITY
from techladder.models.power.least_cost.notices import plan_notices
from techladder.models.power.least_cost.program import pick
from techladder.models.power.least_cost.proof import Proof
from techladder.models.power.least_cost.search import Search
from techladder.models.power.least_cost.solver import NoSolution
from techladder.models.power.least_cost.squeeze import Squeeze
from techladder.models.power.least_cost.task import Task
from techladder.models.power.least_cost.variables import plan_dataset
from techladder.models.power.link_costs import link_payments
from techladder.models.power.variables import power_dataset

_NEARBY = 2.0  # times the plan's experience
_MOST_BRANCHED = 15_000  # variables; a mixed-integer program on more gains nothing in minutes
_LEAST_DUTY = 0.05  # keeps the levelised cost of an idle fleet finite


def solve(task: Task) -> Search:
    model = Formulation(task)
    try:
        search = Search(model)
        search.restart()
    except NoSolution as failure:
        if failure.infeasible:
            raise explain(model) from None
        raise InfeasibleError(
            f'Scenario "{task.scenario}" has no cheapest plan ({failure}). '
            "Look for a subsidy or a carbon credit that pays for building or making without limit."
        ) from None
    if model.learning.learners.size:
        _bound(search)
    return search


def _bound(search: Search) -> None:
    model, options = search.model, search.model.frame.options
    branches = options.prove and model.linear.mixtures is None and len(model.linear.cost) <= _MOST_BRANCHED
    if branches:
        Proof(search).run()
    squeeze = Squeeze(search, search.solver.solve(model.gradient(search.best.values)).duals)
    search.nearby_bound = squeeze.nearby(_NEARBY)
    squeeze.narrow_to(options.usual_gap)
    if options.prove and not branches:
        squeeze.prove()


def simulate(task: Task) -> tuple[xr.Dataset, list[str]]:
    search = solve(task)
    model, best = search.model, search.best
    frame, values = model.frame, np.maximum(best.values, np.minimum(model.linear.lower, 0.0))  # flows may be negative
    duals = search.solver.solve(model.gradient(values)).duals
    prices = _shadow_prices(model, duals)
    fleet, count = _Fleet(model, values, prices["energy_shadow_price"]), len(task.reported)
    found = fleet.power() | {"target_premium": _premiums(model, duals), "carbon_price": _carbon_price(model, duals)}
    power = power_dataset(frame.system, {name: array[:count] for name, array in found.items()}, task.reported)
    totals = {"total_cost": best.cost, "lower_bound": best.cost - search.gap * abs(best.cost), "gap": search.gap}
    totals["nearby_gap"] = search.gap_to(search.nearby_bound)
    arrays = fleet.network() | prices | {name: np.array(total) for name, total in totals.items()}
    labels = {
        "carrier": task.network.carriers.names,
        "level": task.network.levels,
        "sector": task.network.sectors,
        "process": [technology.name for technology in frame.catalogue.plants],
        "main_output": [task.network.carriers[carrier] for carrier in task.network.outputs],
    }
    plan = plan_dataset(
        task.reported, frame.catalogue.regions.names, labels, arrays, bool(model.learning.learners.size)
    )
    notices = [*model.notices, *plan_notices(frame, model.plant.pipeline, fleet.capacity, fleet.output)]
    return power.merge(plan), [f"{task.scenario}: {notice}" for notice in notices]


def _shadow_prices(model: Formulation, duals: Floats) -> dict[str, Floats]:
    frame = model.frame
    carbon = np.zeros((frame.shape[0], frame.shape[2]))
    for each in model.emissions:
        carbon[:, each.limit.regions] -= (pick(duals, each.rows) * each.weights)[:, None]
    energy = pick(duals, model.balances.rows) / frame.weights
    return {"carbon_shadow_price": (carbon / frame.weights[:, 0] + 0.0)[1:], "energy_shadow_price": energy[1:]}


def _carbon_price(model: Formulation, duals: Floats) -> Floats:
    """The highest that any technology faces: the scenario's own, plus what the caps and budgets on it take."""
    frame = model.frame
    faced = frame.system.policies["carbon_price"][frame.periods.since_start]
    for each in model.emissions:
        taken = -pick(duals, each.rows) * each.weights / frame.weights[:, 0, 0]
        planned = np.ix_(range(1, len(taken)), each.limit.technologies, each.limit.regions)
        faced[planned] += taken[1:, None, None]
    return faced.max(axis=1)


def _premiums(model: Formulation, duals: Floats) -> Floats:
    """USD/MWh: the feed-in payments that would stand in for the generation targets."""
    frame = model.frame
    premiums = np.zeros(frame.shape)
    for target, rows in zip(frame.system.generation_targets, model.targets, strict=True):
        premiums[:, target.technologies] += pick(duals, rows).clip(0)[:, None] / frame.weights / TWH_PER_GW_YEAR
    return premiums[:, : frame.generators]


class _Fleet:
    """A plan's quantities as (period, technology, region)."""

    def __init__(self, model: Formulation, values: Floats, prices: Floats) -> None:
        frame, plant = self.frame, self.plant = model.frame, model.plant
        self.model, self.values = model, values
        self.capacity, self.available = plant.capacity(values), pick(values, plant.available)
        self.output = self._shared_out(pick(values, plant.output))
        self.learnt, paid = learnt(frame, model.learning, values)
        self.rise, self.dearer, self.poorer = self._along_curves()
        self.added = pick(values, plant.added) / frame.periods.steps[:, None, None]
        premium, connection = model.resources.premium(values, frame.shape), frame.values["connection_cost"]
        lasting = np.exp(-frame.periods.steps[:, None, None] / frame.values["lifetime"])
        # The even pace of spending that leaves this much standing after wear.
        for_sites = (premium - lasting * np.roll(premium, 1, axis=0)).clip(0) / frame.values["lifetime"] / (1 - lasting)
        self.invested = (self.added * (frame.values["capital_cost"] * paid + connection) + for_sites) * PER_BILLION
        # Where the start year's additions are not observed, it shows the pace that keeps its fleet standing.
        observed = frame.system.stock.additions[-1, : frame.shape[1]]
        steady = frame.start_capacity / [life.whole_service(0.0) for life in frame.lives]
        self.added[0] = np.where(np.isnan(observed), steady, observed)
        self.invested[0] = self.added[0] * (frame.values["capital_cost"] + connection) * PER_BILLION
        self.premium = premium
        self.bought, self.sold = self._traded(prices)
        self.prices = np.concatenate([prices[:1], prices])[:, ELECTRICITY]
        self.trade, self.import_bill = trade_results(frame, pick(values, model.flows), self.prices)

    def _traded(self, prices: Floats) -> tuple[Floats, Floats]:
        """USD/MWh for generators' other carriers, at shadow prices. The start year has none, and takes the next."""
        frame, network = self.frame, self.frame.task.network
        others, found = np.s_[: frame.generators, ELECTRICITY + 1 :], np.zeros((2, *frame.shape))
        prices = np.concatenate([prices[:1], prices])[:, ELECTRICITY + 1 :]
        found[:, :, : frame.generators] = [
            np.einsum("tcr,pcr->ptr", f[others], prices) for f in (network.used, network.made)
        ]
        return found[0], found[1]

    def _shared_out(self, output: Floats) -> Floats:
        """Wind and solar share curtailment by their output, unless a feed-in payment or a target puts one first."""
        frame, variable = self.frame, self.frame.variable
        if variable.any():
            alike = frame.planned & (frame.policies["feed_in"][:, variable] == 0).all(axis=1, keepdims=True)
            for target in frame.system.generation_targets:
                if len(set(np.isin(np.flatnonzero(variable), target.technologies))) > 1:
                    alike = alike & np.isnan(target.share[frame.periods.since_start, None])
            offered = self.available[:, variable]
            kept = output[:, variable].sum(axis=1, keepdims=True) / np.maximum(
                offered.sum(axis=1, keepdims=True), 1e-12
            )
            output[:, variable] = np.where(alike, offered * kept, output[:, variable])
        return output

    def _along_curves(self) -> tuple[Floats, Floats, Floats]:
        """At each period's use: the rise in fuel cost, and the next site's capital cost and yield over today's."""
        frame = self.frame
        found = {
            "fuel_cost": np.zeros(frame.shape),
            "capital_cost": np.ones(frame.shape),
            "capacity_factor": np.ones(frame.shape),
        }
        for index, supply in self.model.resources.supplies.items():
            resource, users, base = frame.catalogue.resources[index], supply.users, supply.base[supply.pools]
            use = supply.pooled((self.available * frame.intakes)[:, users].sum(axis=1))
            value = supply.at(frame.periods.running_totals @ use if resource.is_stock else use)[:, None]
            change = {
                "fuel_cost": np.maximum(value - base, 0.0) * frame.intakes[users],
                "capital_cost": np.maximum(value / np.maximum(base, 1e-12), 1.0),
                "capacity_factor": np.minimum(value / np.maximum(base, 1e-12), 1.0),
            }
            found[resource.affects][:, users] = change[resource.affects]
        return found["fuel_cost"], found["capital_cost"], found["capacity_factor"]

    def power(self) -> dict[str, Floats]:
        frame, own = self.frame, np.s_[:, : self.frame.generators]
        fuel_cost, burns = frame.fuel_cost + self.rise, [frame.catalogue.burns(t) for t in frame.technologies]
        capital_cost = frame.values["capital_cost"] * self.learnt * self.dearer
        stores, unused = np.s_[:, frame.plants :], (self.available - self.output)[own].clip(0)
        losses = (self.output * (1 / frame.values["efficiency"] - 1))[stores].sum(axis=1)
        by_plant = {
            "generation": self.output,
            "capacity": self.capacity,
            "capacity_additions": self.added,
            "capital_cost": capital_cost,
            "fuel_cost": fuel_cost + self.bought,
            "fuel_use": self.output * frame.intakes * np.array(burns)[:, None],
            "investment": self.invested,
            "experience": world_experience(frame, self.plant, self.values),
        }
        lcoe, integration, price = self._levelised(frame.running_cost(fuel_cost) + self.bought - self.sold)
        found = {name: array[own] for name, array in by_plant.items()} | {
            **self.trade,
            "demand": self.output[own].sum(axis=1) + self.trade["net_imports"],
            "curtailment": unused * (1 - np.minimum(losses / np.maximum(unused.sum(axis=1), 1e-12), 1.0))[:, None],
            **{"lcoe": lcoe[own], "integration_cost": integration[own], "electricity_price": price},
        }
        if frame.plants == frame.generators and not (self.bought.any() or self.sold.any()):
            found |= accounts(frame.system, self._activity(fuel_cost, price * found["demand"]))
        if frame.dispatch == "fixed":
            return found
        if frame.dispatch == "hourly":
            found |= hourly_results(frame, self.capacity, self.output, self.available, found["demand"] - frame.unlinked)
            found["storage_additions"] = self.added[stores]
        kept = {
            "capacity": "capacity",
            "output": "generation",
            "capital_cost": "capital_cost",
            "investment": "investment",
        }
        return (
            found
            | {f"storage_{name}": by_plant[key][stores] for name, key in kept.items()}
            | {"storage_losses": losses}
        )

    def _activity(self, fuel_cost: Floats, sales: Floats) -> Activity:
        """For the accounts, which are those of electricity alone, so a network of other carriers has none."""
        frame, old, added = self.frame, pick(self.values, self.plant.old), pick(self.values, self.plant.added)
        unclosed = np.einsum("vtr,vptr->ptr", added, frame.standing)
        fresh, closed = added * frame.standing_when_new, np.zeros(frame.shape)
        lasting = (self.capacity - old)[:-1] * (unclosed - fresh)[1:] / np.maximum(unclosed[:-1], 1e-9)
        lasting += old[:-1] * frame.inherited[1:] / np.maximum(frame.inherited[:-1], 1e-9)
        closed[1:] = (lasting + fresh[1:] - self.capacity[1:]).clip(0)
        upkept = self.capacity * (self.learnt if frame.options.upkeep_learns else 1.0)
        policies = frame.policies | {"capital_subsidy": 1 - frame.paid}
        return Activity(
            frame.periods.years.tolist(),
            self.output,
            fuel_cost,
            upkept,
            self.invested,
            self.capacity,
            closed,
            frame.inherited / np.maximum(frame.start_capacity, 1e-9),
            policies,
            sales,
            self.import_bill,
        )

    def _levelised(self, running: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost of new plant, the part of it that curtailment and storage add, and the fleet's mean cost."""
        frame, values = self.frame, self.frame.values
        charge = annuity_factor(rate=values["discount_rate"], lifetime=values["lifetime"]) * frame.interest * frame.paid
        upkeep = values["fixed_om"] * (self.learnt if frame.options.upkeep_learns else 1.0)
        capital = values["capital_cost"] * self.learnt * charge
        upkeep = upkeep + values["connection_cost"] * charge  # like upkeep, it is the same on any site
        flexible, variable = (frame.groups == "flexible")[:, None], frame.variable[:, None]
        duty = _ratio(self.output * flexible, self.capacity * flexible * TWH_PER_GW_YEAR).clip(_LEAST_DUTY)
        factor = np.where(flexible, duty, values["capacity_factor"]) * self.poorer
        own = (capital * self.dearer + upkeep) / (factor * TWH_PER_GW_YEAR) + running
        yearly = (capital + upkeep) * self.capacity + self.premium * charge + running * self.output
        order = np.arange(frame.shape[1])[:, None]
        storage, kept = (
            _ratio(yearly * (order >= frame.plants), self.available * variable),
            _ratio(self.output * variable, self.available * variable),
        )
        feed_in = frame.policies["feed_in"]
        lcoe = np.where(variable & (kept > 0), (own + feed_in + storage) / kept.clip(0.02) - feed_in, own)
        generates = order < frame.generators
        imported = self.trade["net_imports"].clip(0) * (frame.start is not None)
        cost = (yearly * (generates | (order >= frame.plants))).sum(axis=1) + imported * self.prices
        cost = cost + link_payments(frame.system)[frame.periods.since_start]
        return lcoe, lcoe - own, over(cost, (self.output * generates).sum(axis=1) + imported)

    def network(self) -> dict[str, Floats]:
        frame, balances, network = self.frame, self.model.balances, self.frame.task.network
        plants = np.s_[:, : frame.plants]
        output, stock = self.output[plants], pick(self.values, balances.stock)
        made, used = (output[:, :, None] * flows for flows in (network.made, network.used))
        stocked = np.diff(stock, axis=0, prepend=stock[:1]) / frame.periods.lengths[:, None, None]
        surplus = (made - used).sum(axis=1) - balances.demand - stocked
        surplus[:, ELECTRICITY] = 0.0
        return {
            **{"made": made, "used": used, "final_demand": balances.demand, "stock": stock, "surplus": surplus},
            **{"process_capacity": self.capacity[plants], "process_investment": self.invested[plants]},
            "process_emissions": output * frame.values["emission_factor"][: frame.plants],
            "captured": output * frame.values["captured"][: frame.plants],
        }


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Of sums over technologies."""
    total = bottom.sum(axis=1, keepdims=True)
    return np.where(total > 1e-9, top.sum(axis=1, keepdims=True) / np.maximum(total, 1e-9), 0.0)
