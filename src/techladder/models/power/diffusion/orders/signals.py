"""Policies and projects as investors see them from each year. Arrays are ([member,] year, technology, region)."""

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats, Indices
from techladder.economics.elementwise import toward
from techladder.economics.finance import annuity_factor
from techladder.economics.investment import expected_price
from techladder.models.power.diffusion.orders.plans import follow_plans
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.market.nodes import BATTERY, FLEXIBLE, SOLAR, WIND
from techladder.models.power.parameters import LONGEST_FORESIGHT
from techladder.models.power.policies import TARGET
from techladder.models.power.start import Start
from techladder.models.power.system import AHEAD, PowerSystem

_AS_STATED = (
    "carbon_price",
    "capital_subsidy",
    "feed_in",
    "fuel_tax",
    "fuel_price_cap",
    "end_support",
    "auction",
    "capacity_cap",
    "capacity_target",
    "kick_start",
    "max_share",
    "min_share",
)


_ON_ARRIVAL = {
    "subsidy_on_arrival": "capital_subsidy",
    "feed_in_on_arrival": "feed_in",
    "credit_on_arrival": "production_credit",
    "contract_on_arrival": "contract",
    "finance_on_arrival": "concessional_finance",
}


def is_modular(groups: Indices) -> Flags:
    """As (technology, 1): plant that comes in many small units, from an industry of its own."""
    return np.isin(groups, (SOLAR, WIND, BATTERY))[:, None]


def yearly_inputs(setup: Setup, values: dict[str, Floats]) -> tuple[dict[str, Floats], Floats]:
    """The fields of `Plant` that policies and projects set, and the build rate to start from."""
    system = setup.system
    # The start year is observed, so only the policies of all scenarios act in it.
    policies = {
        name: _with_first(system.policies[name], shared)
        for name, shared in system.shared_policies.items()
        if not name.endswith(("_term", "_by_consumers"))
    }
    found = {name: policies[name] for name in _AS_STATED}
    year = np.array(system.years)[:, None, None]
    found |= {f"{name}_left": policies[f"{name}_due"] - year for name in ("phase_out", "capacity_target", "kick_start")}
    found |= {"banned": np.maximum(policies["ban"], policies["phase_out"]), "phasing_out": policies["phase_out"]}
    found |= {name: _with_first(seen, first) for name, (seen, first) in _announced(system, values, policies).items()}
    for name, kind in _ON_ARRIVAL.items():
        if found[name].any() or policies[kind].any():
            found[name] = expected_price(policies[kind], found[name], values["credibility"][..., None, :1, :])
    found |= _for_a_term(setup, values, found)
    found["announced_carbon_price"] = (
        found["announced_carbon_price"] + system.policies["carbon_price"] - _stated(system, "carbon_price")
    )
    projects, build_rate = _projects(setup, values, found)
    del found["finance_on_arrival"]
    return found | projects, build_rate


def term_of(system: PowerSystem, kind: str) -> Floats:
    """Years of support for plant that gets it in each year."""
    given = system.policies[f"{kind}_term"]
    return np.where(given > 0, given, system.values["support_term"][..., None, :, :])


def term_share(system: PowerSystem, kind: str, on_arrival: bool = False) -> Floats:
    """The part of a plant's discounted life that the term covers: equation I1."""
    rate, life, lead = (system.values[name][..., None, :, :] for name in ("discount_rate", "lifetime", "lead_time"))
    term = term_of(system, kind)
    term = _at(term, np.ceil(lead) + np.arange(len(system.years), dtype=float)[:, None, None]) if on_arrival else term
    return annuity_factor(rate=rate, lifetime=life) / annuity_factor(rate=rate, lifetime=np.minimum(term, life))


def interest_saved(system: PowerSystem, fall: Floats) -> Floats:
    """The part of a plant's yearly capital charge that this `fall` in its cost of capital saves: equation I4."""
    rate, life = (system.values[name][..., None, :, :] for name in ("discount_rate", "lifetime"))
    return 1 - annuity_factor(rate=(rate - fall).clip(0), lifetime=life) / annuity_factor(rate=rate, lifetime=life)


def _for_a_term(setup: Setup, values: dict[str, Floats], seen: dict[str, Floats]) -> dict[str, Floats]:
    """Support for new plant, spread over its life."""
    system, found = setup.system, {"contract_share": np.zeros((1, 1, 1)), "premium": np.zeros((1, 1, 1))}
    if seen["contract_on_arrival"].any():
        found["contract_share"] = term_share(system, "contract", True)
    credit = seen["credit_on_arrival"]
    found["credit_on_arrival"] = credit * term_share(system, "production_credit", True) if credit.any() else credit
    if seen["finance_on_arrival"].any():
        saved = interest_saved(system, seen["finance_on_arrival"]) * term_share(system, "concessional_finance", True)
        found["subsidy_on_arrival"] = toward(seen["subsidy_on_arrival"], 1.0, saved)
    # A target's premium goes to what is ordered under it. Flexible plant has it on all output, to make it run more.
    if (premium := system.policies.get("premium")) is not None:
        flexible = (setup.central.start.groups == FLEXIBLE)[:, None]
        found |= {"premium": premium * flexible, "feed_in": seen["feed_in"] + premium * flexible}
        found["credit_on_arrival"] = found["credit_on_arrival"] + premium * ~flexible * term_share(system, TARGET.name)
    return found


def _stated(system: PowerSystem, kind: str) -> Floats:
    return system.policies.get(f"stated_{kind}", system.policies[kind])


def _with_first(path: Floats, first: Floats) -> Floats:
    if (path[..., :1, :, :] == first).all():
        return path
    return np.where(np.arange(path.shape[-3])[:, None, None] == 0, first, path)


def _at(path: Floats, years: Floats) -> Floats:
    """Each cell's value in its own `years`, which count from the start. It is linear between whole ones."""
    years = np.clip(years, 0, path.shape[-3] - 1)
    whole = np.floor(years)
    low = _in_year(path, whole.astype(int))
    if (whole == years).all():
        return low
    return np.asarray(low + (_in_year(path, np.ceil(years).astype(int)) - low) * (years - whole))


def _in_year(path: Floats, years: Indices) -> Floats:
    path, years = path[(None,) * (years.ndim - path.ndim)], years[(None,) * (path.ndim - years.ndim)]
    if years.ndim == 3 or len(years) > 1:
        return np.take_along_axis(path, years, axis=-3)
    # The members share their years, and one index for them all is far quicker.
    cells = np.take_along_axis(np.arange(path[0].size).reshape(path.shape[1:]), years[0], axis=0)
    return np.take(path.reshape(len(path), -1), cells, axis=1)


def _announced(
    system: PowerSystem, values: dict[str, Floats], policies: dict[str, Floats]
) -> dict[str, tuple[Floats, Floats]]:
    """Each as it is seen from every year, and as it is in the start year, in which nothing is foreseen."""
    lead, life, rate = (values[name][..., None, :, :] for name in ("lead_time", "lifetime", "discount_rate"))
    foresight = values["foresight"][..., None, :1, :1]

    def mean_ahead(path: Floats, years: np.ndarray) -> Floats:
        total = path.cumsum(axis=-3)
        return (_at(total, years[:, None, None] + foresight) - total[..., years, :, :]) / foresight

    def on_arrival(path: Floats, years: np.ndarray) -> Floats:
        return _at(path, years[:, None, None] + np.minimum(lead, LONGEST_FORESIGHT))

    def life_left(due: Floats, years: np.ndarray) -> Floats:
        """Equation 9a."""
        first = np.minimum.accumulate(due[..., ::-1, :, :], axis=-3)[..., ::-1, :, :][..., years, :, :]
        left = np.minimum(first, UNLIMITED) - system.years[0] - years[:, None, None]
        left = np.where(left <= foresight, np.clip(left - lead, 1, life), life)
        return annuity_factor(rate=rate, lifetime=life) / annuity_factor(rate=rate, lifetime=left)

    looks = {
        "announced_carbon_price": ("carbon_price", mean_ahead),
        **{name: (kind, on_arrival) for name, kind in _ON_ARRIVAL.items()},
        "announced_life": ("phase_out_due", life_left),
    }
    found = {}
    for name, (kind, look) in looks.items():
        actual = _stated(system, kind)
        first = np.ones((1, 1, 1)) if kind == "phase_out_due" else policies[kind][..., :1, :, :]
        if not system.announcements.listed.get(kind) and (actual == actual[..., :1, :, :]).all():
            found[name] = np.broadcast_to(first, np.broadcast_shapes(first.shape, actual.shape)), first
        else:
            found[name] = system.announcements.seen(kind, actual, look), first
    return found


def default_pace(system: PowerSystem, start: Start) -> Floats:
    """GW/yr of building beyond the projects, where no `start_pace` is given."""
    recent, listed = system.stock.additions[-3:], system.stock.projects is not None
    growth = np.log(system.demand[1] / system.demand[0])
    steady = start.capacity * np.maximum(1 / system.values["lifetime"] + growth, 0.0)
    known = (~np.isnan(recent)).sum(axis=0)
    observed = np.where(known > 0, np.nansum(recent, axis=0) / np.maximum(known, 1), steady)
    latest = np.where(np.isnan(recent[-1]), observed, recent[-1])
    return np.where(is_modular(start.groups), latest, 0.0 if listed else observed)


def years_under_way(system: PowerSystem, start: Start) -> Floats:
    given = system.values["years_under_way"]
    return np.where(np.isnan(given), np.where(is_modular(start.groups), 1.0, AHEAD), given)


def listed_pace(system: PowerSystem, start: Start) -> Floats:
    """GW/yr: the mean of the projects that arrive in the years whose building is under way, and not yet observed."""
    seen = np.isfinite(system.stock.next_additions)
    years = np.maximum(years_under_way(system, start), 1.0 + seen)
    due = system.stock.arrivals(int(years.max()) + 2).cumsum(axis=0)
    return (_at(due, years[..., None, :, :])[..., 0, :, :] - due[1] * seen) / (years - seen)


def _projects(setup: Setup, values: dict[str, Floats], policies: dict[str, Floats]) -> tuple[dict[str, Floats], Floats]:
    """Building that is under way at the start counts as projects do, so it does not depend on the lead time."""
    system, start, count = setup.system, setup.central.start, len(setup.system.years)
    given = system.values["start_pace"]
    pace = np.where(np.isnan(given), default_pace(setup.central.system, start), given) * np.exp(values["start_growth"])
    pace = pace * (1 - policies["banned"][..., 0, :, :])
    under_way, lead = years_under_way(system, start), values["lead_time"][..., None, :, :]
    listed = system.stock.projects
    # After the last of them the arrays hold nothing new, so they end there.
    span = (
        max(int(under_way.max()) + 2, 0 if listed is None else len(listed), *(plan.span.stop for plan in system.plans))
        + 1
    )
    due = np.arange(span)[:, None, None]
    is_observed = (due == 1) & np.isfinite(system.stock.next_additions)
    building = np.clip(under_way[..., None, :, :] - due + 1, 0, 1) * (due > 0) * ~is_observed
    arrivals = system.stock.arrivals(span) + pace[..., None, :, :] * building
    planned = np.zeros((span, *start.capacity.shape))
    if system.plans:
        arrivals, planned, most = follow_plans(setup, values, arrivals)
    so_far, now = arrivals.cumsum(axis=-3), np.arange(min(span, count))[:, None, None] + 0.0

    def due_within(years: Floats | float) -> Floats:
        return _at(so_far, now + years) - so_far[..., : len(now), :, :]

    found = {
        "project": arrivals[..., : len(now), :, :],
        "committed": _at(arrivals, np.maximum(now, 1) + lead),  # the first orders follow the start year
        "projects_ahead": due_within(AHEAD),
        "projects_later": due_within(span),
    }
    for name, kind in (("projects_by_target", "capacity_target"), ("projects_by_kick_start", "kick_start")):
        if policies[kind].any():
            found[name] = due_within(policies[f"{kind}_left"][..., : len(now), :, :])
    found |= {"planned": planned[: len(now)], "planned_on_arrival": 1.0 * (_at(planned, now + lead) > 0)}
    if system.plans:
        found["capacity_cap"] = np.minimum(
            policies["capacity_cap"], np.take(most, np.arange(count), axis=-3, mode="clip")
        )
    return found, pace + listed_pace(system, start)
