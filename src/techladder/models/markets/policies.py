"""A scenario's policies as arrays of (year, technology, region)."""

from typing import Any, NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, Problems
from techladder.models.markets.network import ON_FUEL, MarketGraph
from techladder.models.markets.schema import FOR_ALL_BY_DEFAULT, KINDS
from techladder.study.inputs import Input
from techladder.study.labels import Labels, fold
from techladder.study.policies import Kind, find_kind, schedule
from techladder.study.reader import Reader
from techladder.study.regions import Groups, regions_of
from techladder.study.schema import Policy


class Laid(NamedTuple):
    """One policy: its input, the cells in which it is in force, and its values there."""

    place: Place
    kind: str
    key: str
    cells: Any
    values: Floats


def overlaid(policies: list[Laid], shape: tuple[int, ...]) -> Floats:
    array = np.zeros(shape)
    for policy in policies:
        array[policy.cells] = policy.values
    return array


def lay_policies(
    reader: Reader, network: MarketGraph, regions: Labels, groups: Groups, pollutants: Labels
) -> tuple[dict[str, Input], dict[str, Floats], list[Laid]]:
    """Where two of one kind overlap, the later wins. Also gives them without the temporary ones, and one by one."""
    case, problems = reader.case, reader.problems
    shape = (len(case.years), len(network.technologies), len(regions))
    kinds = {name: kind for name, kind in KINDS.items() if name != "pollution_tax"}
    kinds |= {f"pollution_tax.{name}": KINDS["pollution_tax"] for name in pollutants.names[1:]}
    arrays, lasting = ({key: np.zeros(shape) for key in kinds} for _ in range(2))
    each = []
    for number, (policy, place) in enumerate(case.policies):
        where = regions_of(policy, regions, groups, place, problems)
        if (kind := find_kind(policy, KINDS, place, problems)) is None:
            continue
        key, chosen = _key(policy, kind, pollutants, place, problems), _chosen(policy, kind, network, place, problems)
        laid = schedule(policy, kind, case.years, reader.money, place, problems)
        if laid is None or key is None:
            continue
        cells = np.ix_(np.flatnonzero(laid.in_force), np.array(chosen, int), np.array(where, int))
        arrays[key][cells] = laid.value[laid.in_force, None, None]
        if laid.in_force[1:].any():
            each.append(Laid(place, kind.name, f"policies.{key}", cells, laid.value[laid.in_force, None, None]))
        if number < len(case.shared_policies) or (laid.in_force[-1] and laid.value[-1]) or key == "price_shock":
            lasting[key][cells] = arrays[key][cells]
    inputs = {
        f"policies.{key}": Input(
            kind.value, arrays[key], network.names_for(kind.name), None if kind.name in FOR_ALL_BY_DEFAULT else ()
        )
        for key, kind in kinds.items()
        if kind.value
    }
    return inputs, {f"policies.{key}": array for key, array in lasting.items() if (array != arrays[key]).any()}, each


def _key(policy: Policy, kind: Kind, pollutants: Labels, place: Place, problems: Problems) -> str | None:
    if kind.name != "pollution_tax":
        return kind.name
    if policy.pollutant is None or fold(policy.pollutant) == "co2":
        problems.add(place, 'a pollution_tax needs a "pollutant" other than CO2, which takes a carbon_price.')
        return None
    index = pollutants.find(policy.pollutant, place, problems)
    return None if index is None else f"pollution_tax.{pollutants[index]}"


def _chosen(policy: Policy, kind: Kind, network: MarketGraph, place: Place, problems: Problems) -> list[int]:
    before, chosen = problems.count, set(range(len(network.technologies)))
    if policy.technology or policy.fuel:
        chosen = set()
        for what, names, known in (
            ("technology", policy.technology, network.names),
            ("fuel", policy.fuel, network.by_fuel_bought if kind.name in ON_FUEL else network.by_fuel),
        ):
            for name in names or []:
                chosen.update(known[fold(name)] if Labels(what, known).find(name, place, problems) is not None else [])
    elif kind.name not in FOR_ALL_BY_DEFAULT:
        problems.add(place, f'{kind.name} needs a "technology" or a "fuel" to apply to.')
    if policy.market:
        markets = {network.markets.find(name, place, problems) for name in policy.market}
        chosen = {index for index in chosen if network.market[index] in markets}
    if kind.name == "demonstration":
        chosen = {index for index in chosen if not network.is_marker[index]}
    if not chosen and problems.count == before:
        problems.add(place, f"this {kind.name} applies to nothing. Check its market; a marker needs no demonstration.")
    return sorted(chosen)
