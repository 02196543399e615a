"""The policies of a power-sector study, as arrays of (year, technology, region)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import Place, Problems, listing
from techladder.models.power.catalogue import FUELS, STORAGE_ROLES, Catalogue, Technology
from techladder.models.power.trade import LINK
from techladder.study.labels import Labels, fold
from techladder.study.policies import Kind, find_kind, schedule, valued
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money

PolicyArrays = dict[str, Floats]


_for_new_plant = partial(valued, foreseen=True, takes=("term",))
KINDS = {
    kind.name: kind
    for kind in (
        valued("carbon_price", "USD/t CO2", "Paid on emissions and earned on removals", most=1e5, foreseen=True),
        valued(
            "capital_subsidy",
            "1",
            "Fraction of capital cost that is paid",
            least=-1,
            most=1,
            foreseen=True,
            payer="state",
        ),
        valued(
            "feed_in",
            "USD/MWh",
            "A feed-in premium on each delivered MWh, of old plant too",
            least=-1e4,
            most=1e4,
            foreseen=True,
            payer="state",
        ),
        _for_new_plant("contract", "USD/MWh", "A guaranteed price for new plant", most=1e4, payer="consumers"),
        _for_new_plant("production_credit", "USD/MWh", "A premium for new plant", most=1e4, payer="state"),
        _for_new_plant("concessional_finance", "1", "A fall in new plant's cost of capital", most=0.5, payer="state"),
        valued(
            "auction",
            "GW/yr",
            "Contracts that are awarded, at the price that it takes",
            payer="consumers",
            takes=("term",),
        ),
        Kind("end_support", "Ends the calibrated support, but no barrier"),
        valued("fuel_tax", "1", "Fraction added to the cost of fuel", least=-1, most=5),
        valued("fuel_price_cap", "USD/MWh_th", "The most that plant pays for its fuel", most=1e4, payer="state"),
        Kind("ban", "Nothing is built, not even replacements"),
        Kind(
            "phase_out",
            "A ban, with capacity falling to zero in `year`, in a straight line or faster",
            dated=True,
            foreseen=True,
        ),
        valued(
            "compensation",
            "1",
            "Part of its book value that is paid for plant that a phase-out closes",
            most=2,
            payer="state",
        ),
        valued("capacity_cap", "GW", "Capacity never exceeds the value; any excess closes within the year"),
        valued(
            "capacity_target",
            "GW",
            "Any gap to the value is closed by `year`",
            dated=True,
            payer="consumers",
            takes=("term",),
        ),
        valued("kick_start", "1", "Seeds this share of a region's capacity by `year`", most=0.25, dated=True),
        valued("max_share", "1", "Investors stop building near this share of capacity", most=1),
        valued("min_share", "1", "Investors stop closing near this share of capacity", most=1),
    )
}
# These act only where plant is ordered in a market.
OF_ORDERS = (
    *("contract", "production_credit", "concessional_finance", "auction", "end_support", "fuel_price_cap"),
    *("compensation", "capacity_plan"),
)
# These bind a sum over technologies and regions, so they are kept apart from the arrays.
LIMIT_KINDS = {
    kind.name: replace(kind, joint=True)
    for kind in (
        valued("emission_cap", "Mt CO2/yr", "Limit on the sum of emissions in each year", least=-1e9, foreseen=True),
        valued("emission_budget", "Mt CO2", "Limit on their sum between `from` and `until`", least=-1e9),
    )
}
TARGET = valued(
    *("generation_target", "1", "Least share of each region's demand that they meet together, from `year` on"),
    dated=True,
    payer="consumers",
    takes=("term", "together"),
)
PLAN = valued("capacity_plan", "GW", "Exactly this capacity stands in each year; in GW/yr, exactly this is built")
ADDED_DEMAND = valued(
    "added_demand",
    "TWh/yr",
    "Demand on top of the table's, with a `shape`",
    scopes=("region",),
    takes=("shape",),
    adds=True,
)
ALL_KINDS = KINDS | LIMIT_KINDS | {kind.name: kind for kind in (TARGET, PLAN, ADDED_DEMAND, LINK)}
_ABSENT = {**dict.fromkeys(("capacity_cap", "max_share", "fuel_price_cap"), UNLIMITED), "min_share": -UNLIMITED}
_MILESTONES = ("capacity_target", "kick_start")  # of several, each year works towards the nearest date
SHARES = ("max_share", "min_share", "kick_start")
IN_GIGAWATTS = ("capacity_cap", "capacity_target", "auction")
# Where storage is built as needed, and where it is an investment, as with hourly dispatch.
FOR_STORES = (
    ("capital_subsidy",),
    (
        "capital_subsidy",
        "concessional_finance",
        "end_support",
        "capacity_plan",
        "capacity_target",
        "capacity_cap",
        "ban",
    ),
)
FOR_ALL_BY_DEFAULT = ("carbon_price", "fuel_tax", "end_support", "compensation", *LIMIT_KINDS)


@dataclass(frozen=True)
class EmissionLimit:
    kind: str
    regions: list[int]
    technologies: list[int]
    value: Floats  # ([member,] year); NaN where it is not in force
    place: Place
    announced: int | None = None  # the year from which a cap's price rises towards that of its first year


def lay_policies(
    policies: Sequence[tuple[Policy, Place]],
    catalogue: Catalogue,
    years: range,
    money: Money,
    problems: Problems,
    dispatch: str,
) -> PolicyArrays:
    """One array for each kind, with `<kind>_due`, `<kind>_term` and `<kind>_by_consumers` where it has those.

    Where two policies of one kind overlap, the later in the list replaces the earlier. A term of 0 is the usual one.
    """
    shape = (len(years), len(catalogue.technologies), len(catalogue.regions))
    absent = {name: _ABSENT.get(name, 0.0) for name in KINDS}
    absent |= {f"{name}_due": UNLIMITED for name, kind in KINDS.items() if kind.dated}
    absent |= {f"{name}_term": 0.0 for name, kind in ALL_KINDS.items() if "term" in kind.takes}
    absent |= {
        f"{name}_by_consumers": 1.0 * (kind.payer == "consumers") for name, kind in ALL_KINDS.items() if kind.payer
    }
    arrays = {name: np.broadcast_to(value, shape) for name, value in absent.items()}  # each is copied when it is set
    pending = {name: np.full(shape, UNLIMITED) for name in _MILESTONES}
    for policy, place in policies:
        kind = find_kind(policy, ALL_KINDS, place, problems)
        if kind is None or (kind.name not in KINDS and kind is not TARGET):
            continue
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, problems)
        technologies = technologies_of(policy, kind, catalogue, place, problems, FOR_STORES[dispatch == "hourly"])
        laid = schedule(policy, kind, years, money, place, problems)
        if laid is None:
            continue
        cells = np.zeros(shape, bool)
        cells[np.ix_(np.flatnonzero(laid.in_force), np.array(technologies, int), np.array(regions, int))] = True
        several, own = len(regions) * len(technologies) > 1, _own_keys(policy, kind)
        if kind is TARGET or (kind.name == "capacity_target" and several):  # both are met by a premium
            own = {name.replace(kind.name, TARGET.name): value for name, value in own.items()}
        else:
            _check(policy, kind, [catalogue.technologies[i] for i in technologies], catalogue, several, place, problems)
            own |= {kind.name: laid.value[:, None, None]} | (
                {f"{kind.name}_due": laid.due[:, None, None]} if kind.dated else {}
            )
        if kind.name in pending and kind.name in own:
            # A date that has passed comes after any that is still ahead.
            last = max(policy.value) if isinstance(policy.value, dict) else policy.year or 0
            rank = np.where(np.array(years) > last, UNLIMITED / 2, laid.due)[:, None, None]
            cells &= rank <= pending[kind.name]
            pending[kind.name] = np.where(cells, rank, pending[kind.name])
        arrays |= {name: np.where(cells, value, arrays[name]) for name, value in own.items()}
    return arrays


def _own_keys(policy: Policy, kind: Kind) -> dict[str, Floats | float]:
    found: dict[str, Floats | float] = {f"{kind.name}_term": policy.term or 0.0} if "term" in kind.takes else {}
    if kind.payer:
        found[f"{kind.name}_by_consumers"] = 1.0 * ((policy.paid_by or kind.payer) == "consumers")
    return found


def _check(
    policy: Policy,
    kind: Kind,
    technologies: list[Technology],
    catalogue: Catalogue,
    several: bool,
    place: Place,
    problems: Problems,
) -> None:
    if kind.name in IN_GIGAWATTS and several and policy.value:
        article = "an" if kind.name == "auction" else "a"
        problems.add(place, f"{article} {kind.name} in GW is for one technology in one region. Write one for each.")
    if kind.name == "fuel_price_cap" and (others := [each.name for each in technologies if not catalogue.burns(each)]):
        problems.add(place, f'no fuel in fuel_prices is bought by {listing(others)}. Name others under "technology".')
    if kind.name == "capacity_target" and (policy.term or policy.paid_by):
        problems.notice(f"{place}: a capacity_target for one technology is ordered without support. See auction.")


def emission_limits(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> list[EmissionLimit]:
    """Caps and budgets. All of them hold, but a later one replaces an earlier one on the same plants and years."""
    found: dict[object, EmissionLimit] = {}
    for policy, place in policies:
        kind = LIMIT_KINDS.get(column_key(policy.kind))
        if kind is None or (laid := schedule(policy, kind, years, money, place, problems)) is None:
            continue
        is_budget = kind.name == "emission_budget"
        if is_budget and (isinstance(policy.value, dict) or policy.growth is not None or laid.in_force.sum() < 2):
            problems.add(place, 'an emission_budget is one number, with "from" before "until" within the study.')
        if is_budget and not years[0] <= (policy.start or years[0]) <= (policy.until or years[-1]) <= years[-1]:
            problems.add(place, f"a budget has to lie within the years that are planned, {years[0]}-{years[-1]}.")
        scope = (
            regions_of(policy, catalogue.regions, catalogue.groups, place, problems),
            technologies_of(policy, kind, catalogue, place, problems),
        )
        key = (kind.name, *map(tuple, scope), laid.in_force.tobytes() if is_budget else None)
        value = np.where(laid.in_force, laid.value, found[key].value if key in found else np.nan)
        dates = (policy.announced, found[key].announced if key in found else None)
        announced = min(filter(None, dates), default=None)
        found[key] = EmissionLimit(kind.name, *scope, value, place, announced)
    return list(found.values())


def technologies_of(
    policy: Policy, kind: Kind, catalogue: Catalogue, place: Place, problems: Problems, for_stores: Sequence[str] = ()
) -> list[int]:
    if policy.technology is None and policy.fuel is None:
        if kind.name not in FOR_ALL_BY_DEFAULT:
            problems.add(place, f'{kind.name} needs a "technology" or a "fuel" to apply to.')
        return list(range(len(catalogue.plants))) if kind.name in FOR_ALL_BY_DEFAULT else []
    labels = catalogue.technology_labels
    chosen = {i for name in policy.technology or [] if (i := labels.find(name, place, problems)) is not None}
    for index in chosen:
        if catalogue.technologies[index].role in STORAGE_ROLES and kind.name not in for_stores:
            problems.add(
                place,
                f"{labels[index]} is storage, so only a {' or '.join(for_stores or FOR_STORES[0])} applies to it.",
            )
    for name in policy.fuel or []:
        users = set(catalogue.fuels.get(fold(name), []))
        if Labels("fuel", FUELS).find(name, place, problems) is not None and not users:
            problems.add(place, f'no technology has the fuel "{name}". Remove it from the policy.')
        if kind.name in SHARES and len(users) > 1:
            names = listing([labels[index] for index in sorted(users)])
            advice = 'To give each of them this share, list them under "technology"'
            problems.add(place, f"a {kind.name} holds for each technology, not for the sum of {names}. {advice}.")
        chosen |= users
    return sorted(chosen)
