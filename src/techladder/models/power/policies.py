"""The policies of a power-sector study, as arrays of (year, technology, region)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.errors import Place, Problems, listing
from techladder.models.power.catalogue import FUELS, STORAGE_ROLES, Catalogue
from techladder.models.power.trade import LINK
from techladder.study.labels import Labels, fold
from techladder.study.policies import Kind, find_kind, points_of, schedule, valued
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money

PolicyArrays = dict[str, Floats]


KINDS = {
    kind.name: kind
    for kind in (
        valued("carbon_price", "USD/t CO2", "Paid on emissions and earned on removals", most=1e5, foreseen=True),
        valued("capital_subsidy", "1", "Fraction of capital cost that the state pays", least=-1, most=1, foreseen=True),
        valued("feed_in", "USD/MWh", "Paid on top of each delivered MWh", least=-1e4, most=1e4, foreseen=True),
        valued("fuel_tax", "1", "Fraction added to the cost of fuel", least=-1, most=5),
        Kind("ban", "Nothing is built, not even replacements"),
        Kind(
            "phase_out",
            "A ban, with capacity falling to zero in `year`, in a straight line or faster",
            dated=True,
            foreseen=True,
        ),
        valued("capacity_cap", "GW", "Capacity never exceeds the value; any excess closes within the year"),
        valued("capacity_target", "GW", "Any gap to the value is closed evenly by `year`", dated=True),
        valued("kick_start", "1", "Seeds this share of a region's capacity by `year`", most=0.25, dated=True),
        valued("max_share", "1", "Investors stop building near this share of capacity", most=1),
        valued("min_share", "1", "Investors stop closing near this share of capacity", most=1),
    )
}
# These bind a sum over technologies and regions, so they are kept apart from the arrays.
LIMIT_KINDS = {
    kind.name: replace(kind, joint=True)
    for kind in (
        valued("emission_cap", "Mt CO2/yr", "Limit on the sum of emissions in each year", least=-1e9),
        valued("emission_budget", "Mt CO2", "Limit on their sum between `from` and `until`", least=-1e9),
    )
}
TARGET = valued(
    "generation_target", "1", "Least share of each region's demand that they meet together, from `year` on", dated=True
)
ALL_KINDS = KINDS | {TARGET.name: TARGET} | LIMIT_KINDS | {LINK.name: LINK}
_ABSENT = {"capacity_cap": UNLIMITED, "max_share": UNLIMITED, "min_share": -UNLIMITED}
SHARES = ("max_share", "min_share", "kick_start")
IN_GIGAWATTS = ("capacity_cap", "capacity_target")
# Where storage is built as needed, and where it is an investment, as with hourly dispatch.
FOR_STORES = (("capital_subsidy",), ("capital_subsidy", "capacity_target", "capacity_cap", "ban"))
FOR_ALL_BY_DEFAULT = ("carbon_price", "fuel_tax", *LIMIT_KINDS)


@dataclass(frozen=True)
class EmissionLimit:
    kind: str
    regions: list[int]
    technologies: list[int]
    value: Floats  # ([member,] year); NaN where it is not in force
    place: Place


@dataclass(frozen=True)
class GenerationTarget:
    """The technologies' delivered generation, summed, is at least `share` of demand in each region on its own."""

    technologies: list[int]
    share: Floats  # ([member,] year, region); NaN where it does not bind: before its first date, and in other regions
    paid: Flags  # (year, region): from `from` to `until`, when a premium may be paid to reach it
    place: Place


def lay_policies(
    policies: Sequence[tuple[Policy, Place]],
    catalogue: Catalogue,
    years: range,
    money: Money,
    problems: Problems,
    dispatch: str,
) -> PolicyArrays:
    """One array for each kind, and `<kind>_due` for dated kinds.

    Where two policies of one kind overlap, the later one in the list replaces the earlier.
    """
    shape = (len(years), len(catalogue.technologies), len(catalogue.regions))
    arrays = {name: np.full(shape, _ABSENT.get(name, 0.0)) for name in KINDS}
    arrays |= {f"{name}_due": np.full(shape, UNLIMITED) for name, kind in KINDS.items() if kind.dated}
    for policy, place in policies:
        kind = find_kind(policy, ALL_KINDS, place, problems)
        if kind is LINK:  # its ends may lie outside the study
            continue
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, problems)
        if kind is None or kind.name not in KINDS:
            continue
        technologies = technologies_of(policy, kind, catalogue, place, problems, FOR_STORES[dispatch == "hourly"])
        laid = schedule(policy, kind, years, money, place, problems)
        if laid is None:
            continue
        if kind.name in IN_GIGAWATTS and len(regions) * len(technologies) > 1 and laid.value.any():
            problems.add(place, f"a {kind.name} in GW is for one technology in one region. Write one for each.")
        cells = np.ix_(np.flatnonzero(laid.in_force), np.array(technologies, int), np.array(regions, int))
        arrays[kind.name][cells] = laid.value[laid.in_force, None, None]
        if kind.dated:
            arrays[f"{kind.name}_due"][cells] = laid.due[laid.in_force, None, None]
    return arrays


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
        found[key] = EmissionLimit(kind.name, *scope, value, place)
    return list(found.values())


def generation_targets(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> list[GenerationTarget]:
    """Each is linear between its dates and held after the last. All of them hold, but a later one replaces an
    earlier one on the same technologies, in the regions and years that it covers."""
    found: list[GenerationTarget] = []
    year = np.array(years)
    for policy, place in policies:
        if column_key(policy.kind) != TARGET.name:
            continue
        technologies = technologies_of(policy, TARGET, catalogue, place, problems)
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, problems)
        if schedule(policy, TARGET, years, money, place, problems) is None:
            continue
        points = points_of(policy, TARGET, years, money, [])
        if (most := max(points.values())) > 1 + 1e-12:
            advice = 'Write a share of demand, such as 0.5, or 50 with unit: "%"'
            problems.add(place, f"a generation_target cannot be above 100%, and this is {most * 100:g}%. {advice}.")
        if min(points) > years[-1] and (policy.start or years[0]) <= years[-1] and not problems.cut_short:
            problems.notice(f"{place}: this generation_target has no effect, as it is due after {years[-1]}.")
        in_force = (year >= (policy.start or years[0])) & (year <= (policy.until or years[-1]))
        paid = in_force[:, None] & np.isin(range(len(catalogue.regions)), regions)
        share = np.interp(year, list(points), list(points.values()), left=np.nan)
        for earlier in (each for each in found if each.technologies == technologies):
            earlier.share[paid], earlier.paid[paid] = np.nan, False
        found.append(GenerationTarget(technologies, np.where(paid, share[:, None], np.nan), paid, place))
    return [target for target in found if not np.isnan(target.share).all()]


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
