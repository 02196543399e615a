"""Runs any list of models in turn, each on what the others last gave, until that no longer changes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.errors import InfeasibleError
from techladder.models.exchange import QUANTITIES, Exchange, Flows
from techladder.models.interface import Engine, Prepared

_ROUNDS, _AGREED = 12, 1e-3  # the largest change in a quantity, over the largest value of its yardstick
_YARDSTICKS = {"TWh/yr": "electricity_use"}  # by unit; any other quantity is its own


class Party(NamedTuple):
    label: str  # starts its notices
    engine: Engine
    prepared: Prepared
    columns: list[int]  # where its regions lie among the first party's

    @property
    def exchange(self) -> Exchange:
        found: Exchange = self.engine.exchange.EXCHANGE
        return found


class Agreement(NamedTuple):
    results: list[xr.Dataset]  # of each party
    taken: Flows  # by the first, in its last run
    notices: list[str]


def agree(parties: Sequence[Party], name: str) -> Agreement:
    """The first party sets the years and regions. The others start alone, and also run last."""
    first = parties[0]
    years, regions = len(first.engine.inputs(first.prepared).years), len(first.columns)
    given: list[Flows] = [{} for _ in parties]
    runs: dict[int, tuple[xr.Dataset, list[str]]] = {}

    def run(index: int, pool: Flows | None) -> None:
        party = parties[index]
        prepared, exchange = party.prepared, party.exchange
        if pool is not None:
            own = {key: _own(key, pool[key], party.columns) for key in exchange.takes if key in pool}
            prepared = exchange.take(prepared, own, given[index])
        runs[index] = party.engine.simulate(prepared)
        flows = exchange.give(party.prepared, runs[index][0], years)
        given[index] = {key: _placed(key, flows[key], party.columns, regions) for key in exchange.gives}

    for index in range(1, len(parties)):
        run(index, None)
    for _ in range(_ROUNDS):
        taken = _pooled(given)
        for index in range(len(parties)):
            run(index, _pooled(given))
        pool = _pooled(given)
        if all(_is_settled(key, taken, pool) for key in first.exchange.takes if key in taken):
            notices = [
                party.label + notice
                for index, party in enumerate(parties)
                for notice in (*party.exchange.notices(party.prepared), *runs[index][1])
            ]
            return Agreement([runs[index][0] for index in range(len(parties))], taken, notices)
    raise InfeasibleError(f'In "{name}", the sectors and power do not agree on demand after {_ROUNDS} rounds.')


def summed_into(values: Floats, columns: list[int], regions: int) -> Floats:
    """From a party's regions, on the last axis, to the first party's."""
    return np.asarray(values @ np.eye(regions)[columns])


def _placed(key: str, values: Floats, columns: list[int], regions: int) -> Floats:
    return summed_into(values, columns, regions) if QUANTITIES[key].regional else values


def _own(key: str, values: Floats, columns: list[int]) -> Floats:
    return values[:, columns] if QUANTITIES[key].regional else values


def _pooled(given: Sequence[Flows]) -> Flows:
    parts = {key: [flows[key] for flows in given if key in flows] for key in QUANTITIES}
    return {key: np.sum(some, axis=0) if QUANTITIES[key].adds_up else some[0] for key, some in parts.items() if some}


def _is_settled(key: str, before: Flows, after: Flows) -> bool:
    if key == "battery_experience":  # only its first year is taken, which is given
        return True
    yardstick = np.abs(after[_YARDSTICKS.get(QUANTITIES[key].unit, key)]).max(axis=0)
    return bool((np.abs(after[key] - before[key]) <= _AGREED * yardstick).all())
