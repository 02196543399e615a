"""What is needed, what each measure gives and what that costs. Arrays are (member, year, measure)."""

from collections.abc import Mapping

import numpy as np

from techladder.arrays import Floats
from techladder.economics import trendlines
from techladder.economics.finance import HOURS_PER_YEAR
from techladder.economics.learning import drifting_learning
from techladder.models.wedges.reading import Portfolio

GROUPS = ("alternative", "reduction")
CATEGORIES = ("variable", "capital", "maintenance", "power", "coal saved")
Values = Mapping[str, Floats]
_TWH_PER_GW_YEAR = HOURS_PER_YEAR / 1000


def solve(portfolio: Portfolio, members: int = 1) -> dict[str, Floats]:
    """The needed reduction, and all that follows from it: equation W2."""
    inputs, measures = portfolio.inputs, portfolio.measures
    years = np.array(inputs.years, float)[:, None]
    values = {
        key.removeprefix("parameters."): np.swapaxes(inputs[key], 1, 2)
        for key in inputs.known
        if key.startswith("parameters.")
    }
    planned = _trendlines(portfolio, values, years) * np.ones((members, 1, 1))
    baseline = inputs["baseline"][..., 0] * (1 + inputs["baseline_growth"]) ** (years - years[0])
    net = baseline - planned[..., measures.having("under_way")].sum(axis=2, keepdims=True)
    target = np.minimum(net, inputs["policies.emission_cap"][..., 0])
    for year, in_force in portfolio.holds:
        target = np.where(in_force[:, None], np.minimum(target, net[:, year, None]), target)
    split = sorted(portfolio.options.alternative_share.items())
    share = np.interp(years, [year for year, _ in split], [part for _, part in split])
    needed = (net - target) * np.concatenate([share, 1 - share], axis=1)
    in_group = np.array([measures.having(group) for group in GROUPS], float).T
    reduction = _closed(portfolio, planned, needed, in_group)
    emissions = baseline - reduction.sum(axis=2, keepdims=True)
    found = {"baseline": baseline, "target": target, "emissions": emissions, "uncovered": (emissions - target).clip(0)}
    found["gdp"] = values["gdp"] * (1 + values["gdp_growth"]) ** (years - years[0])
    found["gdp_ceiling"] = values["gdp_ceiling"]
    by_year = {name: np.broadcast_to(array, emissions.shape)[..., 0] for name, array in found.items()}
    return (
        by_year
        | {"needed": needed, "supplied": reduction @ in_group, "trendline": planned, "reduction": reduction}
        | _costs(portfolio, values, years, reduction)
    )


def _trendlines(portfolio: Portfolio, values: Values, years: Floats) -> Floats:
    span = np.maximum(values["full_year"] - values["first_year"], 1e-6)
    progress, steepness = (years - values["first_year"]) / span, values["steepness"]
    inflection = np.nan_to_num(values["inflection"] / span, nan=0.5).clip(0, 1)
    curves = {
        "sigmoid": trendlines.sigmoid(progress=progress, steepness=steepness, inflection=inflection),
        "upper_sigmoid": trendlines.upper_sigmoid(progress=progress, steepness=steepness),
        "linear": trendlines.linear(progress=progress),
        "exponential": trendlines.exponential(progress=progress, steepness=steepness),
    }
    paths = [values["peak"] * curve for curve in curves.values()]
    return values["scale"] * np.select([portfolio.measures.having(name) for name in curves], paths, portfolio.own_paths)


def _closed(portfolio: Portfolio, planned: Floats, needed: Floats, in_group: Floats) -> Floats:
    """Each closer covers its own group's gap, and the last all that is left. None acts before it starts.

    Equation W3.
    """
    reduction = planned.copy()
    for index in portfolio.closers:
        gaps = needed - reduction @ in_group
        gap, own = gaps.sum(axis=2), planned[..., index]
        gap = (gap if index == portfolio.closers[-1] else np.minimum(gap, gaps @ in_group[index])).clip(0) * (own > 0)
        if portfolio.options.closing == "whole":
            gap = own * (gap / np.maximum(own, 1e-12)).max(axis=1, keepdims=True)
        reduction[..., index] += gap
    return reduction


def _costs(portfolio: Portfolio, values: Values, years: Floats, reduction: Floats) -> dict[str, Floats]:
    """Clean power is counted in TWh and GW, and the rest in Mt and plants. Either way, costs come out in millions.

    Equation W5.
    """
    given = {name: np.nan_to_num(array) for name, array in values.items()}
    is_power, sources = np.isfinite(values["capacity_factor"]), portfolio.measures.sources
    in_place_of_coal, bought = (
        np.where(is_power, reduction / values["coal_emissions"], 0.0),
        reduction * given["energy_use"],
    )
    power = in_place_of_coal + bought @ sources
    output = np.where(is_power, power, reduction)
    size = np.where(is_power, values["capacity_factor"] * _TWH_PER_GW_YEAR, np.nan_to_num(values["plant_size"], nan=1))
    built, standing = _fleet(output / size, values["lifetime"])
    earlier = given["experience"] + given["earlier_plants"]
    added = built * (years > years[0])  # what stands in the start year is paid for
    categories = (  # what is paid for, its price, and the experience behind that price
        (output, given["variable_om"] + given["variable_cost"], output, earlier * size * given["earlier_years"]),
        (added, given["capital_cost"] + given["plant_cost"], built, earlier),
        (standing, given["fixed_om"] + given["plant_upkeep"], standing, earlier * given["earlier_years"]),
    )
    plain = np.stack([amount * price / 1000 for amount, price, *_ in categories], axis=3)
    learnt = np.stack([_learnt(values, years, gained, first) for *_, gained, first in categories], axis=3)
    parts = (bought, power, in_place_of_coal * given["coal_cost"] / 1000, sources)
    return {
        **{"cost": _attributed(plain * learnt, *parts), "cost_without_learning": _attributed(plain, *parts)},
        **{"relative_cost": learnt, "clean_power": power, "energy_use": bought},
        **{"clean_capacity": standing * is_power, "clean_additions": added * is_power},
        "plants": standing * np.isfinite(values["plant_size"]),
    }


def _fleet(needed: Floats, lifetime: Floats) -> tuple[Floats, Floats]:
    """What is built each year, and what stands. Plant that is no longer needed stands until it retires. Equation W4."""
    built, standing, life = np.zeros_like(needed), np.zeros_like(needed), np.nan_to_num(lifetime, nan=np.inf)
    for year in range(needed.shape[1]):
        left = (built[:, :year] * (life - np.arange(year, 0, -1)[:, None]).clip(0, 1)).sum(axis=1)
        built[:, year] = np.maximum(needed[:, year] - left, 0.0)
        standing[:, year] = left + built[:, year]
    return built, standing


def _learnt(values: Values, years: Floats, gained: Floats, earlier: Floats) -> Floats:
    """Cost over the first, by experience at the end of each year. Without earlier plant, its first year anchors it.

    Equation W6.
    """
    drift = np.nan_to_num(
        trendlines.linear(
            progress=(years - values["drift_from"]) / (values["drift_until"] - values["drift_from"]).clip(1e-6)
        )
    )
    ratio = values["progress_ratio"] + drift * np.nan_to_num(values["final_progress_ratio"] - values["progress_ratio"])
    left = drifting_learning(experience=earlier + np.cumsum(gained, axis=1), progress_ratio=ratio, axis=1)
    return values["floor_share"] + (1 - values["floor_share"]) * left


def _attributed(costs: Floats, bought: Floats, power: Floats, saved: Floats, sources: Floats) -> Floats:
    """The cost of power for another measure is that measure's, at the year's mean cost of its source."""
    each = np.divide(costs, power[..., None], out=np.zeros_like(costs), where=power[..., None] > 0)
    passed_on, paid = each * (bought @ sources)[..., None], bought * (each.sum(axis=3) @ sources.T)
    return np.concatenate([costs - passed_on, paid[..., None], 0.0 - saved[..., None]], axis=3)
