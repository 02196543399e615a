"""Who pays what, by year and region. Money is counted when it changes hands, and plant at what it cost to build."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.elementwise import toward
from techladder.economics.finance import annuity_factor, unpaid_share
from techladder.models.power.link_costs import link_investment, link_om, link_value
from techladder.models.power.system import PowerSystem

_PER_BILLION = 1e-3  # GW x USD/kW, TWh x USD/MWh and Mt x USD/t are all millions
_EVEN_AGES = (np.arange(10) + 0.5) / 10  # of the lifetime, for plant whose age the study does not give


class Payment(NamedTuple):
    """Million USD/yr to owners, as (year, technology, region)."""

    paid: Floats
    by_consumers: Floats  # the rest is the state's
    relief: Floats | float  # what it takes off the average cost, beyond what `electricity_price` already allows for


@dataclass(frozen=True)
class Activity:
    """What an engine's plant did, as (year, technology, region). Stores follow the generators."""

    years: Sequence[int]
    output: Floats  # TWh/yr
    fuel_cost: Floats  # USD/MWh
    upkept: Floats  # GW that pay fixed O&M, times what learning has left of it
    invested: Floats  # billion USD/yr, since the year before in `years`
    on_books: Floats  # GW that are neither past their life nor given up
    closed_early: Floats  # GW since the year before in `years`
    old_left: Floats  # the part of the start year's fleet that age leaves standing
    policies: Mapping[str, Floats]  # as they were paid
    sales: Floats  # (year, region): the price of electricity times demand, in million USD/yr
    import_bill: Floats  # likewise: what imports cost, less what exports earn
    payments: Sequence[Payment] = ()  # beyond capital subsidies and feed-in
    market_sales: Floats | None = None  # as `sales`, at wholesale and capacity prices


def accounts(system: PowerSystem, done: Activity) -> dict[str, Floats]:
    values = {name: array[: done.output.shape[1]] for name, array in system.values.items()}
    output, policies = done.output * _PER_BILLION, done.policies
    fuel = output * done.fuel_cost
    upkeep = output * values["variable_om"] + done.upkept * values["fixed_om"] * _PER_BILLION
    value, stranded = _books(system, values, done)
    still_charged = _still_charged(system, values, done)
    payments = [*_for_all_plant(done), *done.payments, _compensation(values, done, stranded, still_charged)]
    by_plant = {
        "fuel_bill": fuel,
        "resource_cost": done.invested + upkeep + fuel,
        "carbon_revenue": output * values["emission_factor"] * policies["carbon_price"],
        "fuel_tax_revenue": (fuel - policies.get("fuel_price_gap", 0.0) * output) * policies["fuel_tax"],
        "subsidy_cost": sum(each.paid - each.by_consumers for each in payments) * _PER_BILLION,
        "levy_cost": sum(each.by_consumers for each in payments) * _PER_BILLION,
        "compensation": payments[-1].paid * _PER_BILLION,
        "plant_value": value,
        "stranded_value": stranded,
    }
    found = {name: np.sum(array, axis=1) for name, array in by_plant.items()}
    found["consumer_cost"] = _before_levies(system, done, payments, still_charged) + found["levy_cost"]
    found["support_cost"] = sum(each.paid for each in payments)[:, : len(system.generation)] * _PER_BILLION  # type: ignore[index]
    found |= {"import_bill": done.import_bill * _PER_BILLION} | _links(system, done.years)
    found["resource_cost"] = found["resource_cost"] + found["import_bill"] + found["link_cost"]
    found["plant_value"] = found["plant_value"] + found.pop("link_value")
    paid_out = found["resource_cost"] + found["carbon_revenue"] + found["fuel_tax_revenue"]
    return found | {"owner_earnings": found["consumer_cost"] + found["subsidy_cost"] - paid_out}


def _for_all_plant(done: Activity) -> list[Payment]:
    """`electricity_price` is already net of these."""
    policies = done.policies
    amounts = {
        "capital_subsidy": done.invested / _PER_BILLION * policies["capital_subsidy"],
        "feed_in": done.output * policies["feed_in"],
        "fuel_price_cap": done.output * policies.get("fuel_price_gap", 0.0),
    }
    return [Payment(paid, paid * policies.get(f"{kind}_by_consumers", 0.0), 0.0) for kind, paid in amounts.items()]


def _compensation(values: Mapping[str, Floats], done: Activity, stranded: Floats, still_charged: Floats) -> Payment:
    owed = stranded / _PER_BILLION * done.policies.get("compensation", 0.0) * done.policies.get("phase_out", 0.0)
    paid, levied = (
        _recovered(values, done, owed * part) for part in (1.0, done.policies.get("compensation_by_consumers", 0.0))
    )
    return Payment(paid, levied, np.minimum(paid, still_charged))


def _recovered(values: Mapping[str, Floats], done: Activity, written_off: Floats) -> Floats:
    """Yearly payments that repay what is `written_off` over `recovery_time`: equation I6."""
    if not written_off.any():
        return written_off
    years, time = np.array(done.years), values["recovery_time"]
    steps = np.diff(years, prepend=years[0] - 1)[:, None, None]
    yearly, found = written_off * steps * annuity_factor(rate=values["discount_rate"], lifetime=time), 0 * written_off
    for y in np.flatnonzero(written_off.any(axis=(1, 2))):
        found[y:] += yearly[y] * np.clip(time - (years[y:] - years[y])[:, None, None], 0, 1)
    return found


def _still_charged(system: PowerSystem, values: Mapping[str, Floats], done: Activity) -> Floats:
    """Million USD/yr: the capital charge on plant that a policy has closed, while it would have stood. Equation I9."""
    closed, found = done.closed_early * _closes_by_policy(system, done), np.zeros_like(done.closed_early)
    standing, old, later = done.on_books[0], found[0], found[0]
    for y, step in enumerate(np.diff(done.years), 1) if closed.any() else ():
        left = _part(done.old_left[y], done.old_left[y - 1])
        of_old = np.minimum(done.closed_early[y], standing * left)  # the start year's fleet goes first
        standing, part = standing * left - of_old, _part(of_old, done.closed_early[y])
        old, later = old * left + closed[y] * part, later * np.exp(-step / values["lifetime"]) + closed[y] * (1 - part)
        found[y] = old + later
    return np.asarray(found * values["capital_cost"] * system.capital_charge[: len(closed[0])])


def _closes_by_policy(system: PowerSystem, done: Activity) -> np.ndarray:
    """Where a phase-out, a cap or a plan is in force."""
    planned = np.zeros(done.closed_early.shape, bool)
    for plan in (plan for plan in system.plans if plan.technology < len(planned[0])):
        planned[np.isin(np.array(done.years) - system.years[0], plan.span), plan.technology, plan.region] = True
    is_capped = done.policies.get("capacity_cap", UNLIMITED) < UNLIMITED
    return np.asarray(planned | is_capped | (done.policies.get("phase_out", 0.0) > 0))


def _before_levies(system: PowerSystem, done: Activity, payments: Sequence[Payment], still_charged: Floats) -> Floats:
    """What consumers pay, in billion USD/yr: equation I10."""
    regulated = done.sales + (still_charged - sum(each.relief for each in payments)).sum(axis=1)
    market = regulated if done.market_sales is None else done.market_sales
    return np.asarray(toward(regulated, market, system.values["market_pricing"][0]) * _PER_BILLION)


def _links(system: PowerSystem, years: Sequence[int]) -> dict[str, Floats]:
    """Spending on new links since the year before in `years`, and what is not yet paid off."""
    since = np.array(years) - system.years[0]
    spent = np.diff(link_investment(system).cumsum(axis=0)[since], axis=0, prepend=0.0)
    yearly = spent / np.diff(since, prepend=-1)[:, None] + link_om(system)[since]
    return {"link_cost": yearly * _PER_BILLION, "link_value": link_value(system)[since] * _PER_BILLION}


def _books(system: PowerSystem, values: Mapping[str, Floats], done: Activity) -> tuple[Floats, Floats]:
    """The cost of plant that is not yet paid off, and what early closure writes off of it each year."""
    years = np.array(done.years)
    passed, steps = years - years[0], np.diff(years, prepend=years[0] - 1)
    ages = np.arange(passed[-1] + 1)[:, None, None] + 0.5  # at the end of a year
    unpaid = unpaid_share(rate=values["discount_rate"], lifetime=values["lifetime"], age=ages)
    old_lost, later_lost = _shares_closed(done)
    old = _old_unpaid(system, values, years) * done.on_books[0] * values["capital_cost"] * _PER_BILLION
    old[1:] *= np.cumprod(1 - old_lost, axis=0)[:-1]
    later, vintages = np.zeros_like(old), np.zeros_like(old)
    for y in range(1, len(years)):
        vintages[y] = done.invested[y] * steps[y]
        since = passed[y] - passed[1 : y + 1] + (steps[1 : y + 1] - 1) // 2
        later[y] = np.einsum("vtr,vtr->tr", vintages[1 : y + 1], unpaid[since])
        vintages[: y + 1] *= 1 - later_lost[y]
    stranded = old * old_lost + later * later_lost
    return old + later - stranded, stranded / steps[:, None, None]


def _shares_closed(done: Activity) -> tuple[Floats, Floats]:
    """Of the start year's fleet, which goes first, and of all later plant alike."""
    old_lost, later_lost = np.zeros((2, *done.on_books.shape))
    old = done.on_books[0]
    for y in range(1, len(done.years)):
        before = done.on_books[y] + done.closed_early[y]
        old = np.minimum(old * _part(done.old_left[y], done.old_left[y - 1]), before)
        struck = np.minimum(done.closed_early[y], old)
        old_lost[y], later_lost[y] = _part(struck, old), _part(done.closed_early[y] - struck, before - old)
        old = old - struck
    return old_lost, later_lost


def _part(some: Floats, whole: Floats) -> Floats:
    return np.asarray(np.where(whole > 1e-12, some / np.maximum(whole, 1e-12), 0.0).clip(0, 1))


def _old_unpaid(system: PowerSystem, values: Mapping[str, Floats], years: np.ndarray) -> Floats:
    """The part of the start year's fleet that is not paid off in each year. Plant with a closing date ends there."""
    rate, lifetime, passed = values["discount_rate"], values["lifetime"], (years - years[0])[:, None]
    evenly = _unpaid_at_any_age(rate, lifetime, passed)
    cohorts = system.stock.cohorts
    technology, region, built, closes, capacity = (column[cohorts.technology < len(rate)] for column in cohorts)
    cell = technology.astype(np.intp), region.astype(np.intp)
    own = unpaid_share(rate=rate[cell], lifetime=lifetime[cell], age=years[:, None] - built) * (years[:, None] < closes)
    cells = np.ravel_multi_index(cell, rate.shape)
    total = np.bincount(cells, capacity, rate.size).reshape(rate.shape).astype(float)
    summed = np.array([np.bincount(cells, capacity * row, rate.size) for row in own]).reshape(evenly.shape)
    return np.where(total > 0, _part(summed.astype(float), total), evenly)


def _unpaid_at_any_age(rate: Floats, lifetime: Floats, passed: Floats) -> Floats:
    """Of a fleet whose ages are evenly spread. Few pairs of rate and life differ, so each is worked out once."""
    pairs, cell = np.unique(rate + 1j * lifetime, return_inverse=True)
    ages = passed + np.reshape(_EVEN_AGES, (-1, 1, 1)) * pairs.imag
    return unpaid_share(rate=pairs.real, lifetime=pairs.imag, age=ages).mean(axis=0)[:, cell.reshape(rate.shape)]
