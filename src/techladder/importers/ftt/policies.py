"""FTT_StandAlone's policy files as a scenario's policies."""

import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from techladder.importers.ftt.files import Row
from techladder.importers.ftt.plant import Plant

Policy = dict[str, Any]
_PRICES = {
    "CO2taxP": ("carbon_price", 1),
    "MEWT": ("capital_subsidy", -1),
    "MEFI": ("feed_in", 1),
    "MTFT": ("fuel_tax", 1),
}
VARIABLES = (*_PRICES, "MEWR", "MWKA")
_IN_GIGAWATTS = ("capacity_cap", "capacity_target")


def policies_of(plant: Plant, scenario: str, end: int) -> list[Policy]:
    """Regions with the same policy share one entry."""
    found: dict[str, Policy] = {}
    for variable in VARIABLES:
        grid = plant.folder.grid(variable, scenario, None if variable == "CO2taxP" else "T2TI")
        for (region, technology), row in grid.items():
            where = plant.regions if region is None else [plant.regions[region]]
            for policy in _of_row(variable, row, range(plant.start + (variable != "CO2taxP"), end + 1)):
                if _is_idle(plant, policy, row, technology, region):
                    continue
                policy |= {} if technology is None else {"technology": plant.names[technology]}
                for name in where:
                    key = json.dumps([policy, name if policy["kind"] in _IN_GIGAWATTS else None])
                    found.setdefault(key, policy | {"region": [], "source": f"FTT_StandAlone: {variable}"})[
                        "region"
                    ].append(name)
    return [{k: v for k, v in policy.items() if v != plant.regions or len(v) == 1} for policy in found.values()]


def _is_idle(plant: Plant, policy: Policy, row: Row, technology: int | None, region: int | None) -> bool:
    """A cap of zero on plant that is absent, or a target for a store."""
    if technology is None or region is None or policy["kind"] not in _IN_GIGAWATTS:
        return False
    if policy["kind"] == "capacity_target":
        return bool(plant.is_store[technology])
    return not plant.generation[-1, technology, region] and max(row.values()) <= 0


def _of_row(variable: str, row: Row, years: range) -> Iterator[Policy]:
    """A blank cell is no policy."""
    given = {year: row[str(year)] for year in years if str(year) in row}
    if variable in _PRICES:
        kind, sign = _PRICES[variable]
        path = {year: sign * given.get(year, 0.0) + 0.0 for year in years}
        yield from [{"kind": kind, "value": _corners(path)}] * any(path.values())
        return
    for limit, span in groupby(
        years, lambda year: None if given.get(year, -1) < 0 else "cap" if given[year] or variable == "MWKA" else "ban"
    ):
        path = {year: given[year] for year in span if limit}
        dates = {"from": min(path, default=0), "until": max(path, default=0)}
        if limit == "ban":
            yield {"kind": "ban", **dates}
        elif limit:
            # One year's imposed capacity is an observation. As caps on all plant at once, it would leave demand unmet.
            if variable == "MEWR" or len(path) > 1 or not any(path.values()):
                yield {"kind": "capacity_cap", "value": _corners(path), **dates}
            if variable == "MWKA" and (wanted := {year: round(value, 6) for year, value in path.items() if value}):
                yield {"kind": "capacity_target", "value": wanted, "from": min(wanted)}


def _corners(path: dict[int, float]) -> dict[int, float]:
    """Without the years that lie on a straight line between their neighbours."""
    return {
        year: round(value, 6)
        for year, value in path.items()
        if not (year - 1 in path and year + 1 in path and abs(path[year - 1] + path[year + 1] - 2 * value) < 1e-9)
    }
