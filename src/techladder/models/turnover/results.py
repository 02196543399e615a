"""Any sector's arrays as labelled results, and as the outcomes of an ensemble."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.errors import listing
from techladder.impacts.parameters import POLLUTANTS
from techladder.models.turnover.reading import Market
from techladder.models.turnover.solving import Arrays
from techladder.models.variables import Batch, Outcomes, Variable, labelled

if TYPE_CHECKING:
    import xarray as xr

_BY_RANK: dict[int, Any] = {4: (0,), 3: (0,), 2: (0, slice(None), 0), 1: (0, slice(None), 0, 0)}
MONEY = ("resource_cost", "fuel_bill", "consumer_cost", "fuel_tax_revenue", "carbon_revenue", "fleet_value")
_TOLERANCE = {"sales_mandate": 1e-6, "co2_limit": 1e-3}


@dataclass(frozen=True)
class Results:
    """The `leading` types are those whose uptake is the headline, under names that start with `prefix`."""

    variables: Mapping[str, Variable]
    totals: tuple[str, ...]  # that an ensemble keeps as sums over the technologies
    accounts: tuple[str, ...]  # likewise, if it is asked to keep the accounts
    cost: str  # one for the whole world, which it keeps too
    leading: tuple[str, ...]
    prefix: str
    words: str  # for the leading types

    def _variables(self, market: Market) -> dict[str, Variable]:
        if not any(market.catalogue.segments):
            return {name: each for name, each in self.variables.items() if name != "segment_share"}
        return {
            name: each._replace(units=each.units.replace("car", "vehicle")) for name, each in self.variables.items()
        }

    def labelled(self, market: Market, found: Arrays) -> tuple["xr.Dataset", list[str]]:
        """From the arrays of one member."""
        inputs, known = market.inputs, self._variables(market)
        found = found | {
            "sales_share": found["sales"] / found["sales"].sum(axis=2, keepdims=True),
            "cumulative_emissions": running_total(found["emissions"], inputs.years, axis=1),
            "electricity_price": inputs["electricity_price"],
            "carbon_price": inputs["policies.carbon_price"],
        }
        arrays = {name: found[name][_BY_RANK[len(each.dimensions)]] for name, each in known.items() if name in found}
        if market.counted is not None:
            arrays["counted_electricity"] = market.counted
        data = labelled(known, arrays, self._coordinates(market)).transpose("year", "region", "technology", ...)
        return data, [f"{market.scenario}: {notice}" for notice in _missed(market, found)]

    def describe(self, market: Market) -> Outcomes:
        known, prefix = self._variables(market), self.prefix
        own = {name: known[name]._replace(dimensions=("technology",)) for name in ("sales_share", "sales", "fleet")}
        own |= {name: known[name]._replace(dimensions=()) for name in (*self.totals, "cumulative_emissions", self.cost)}
        own |= {name: known[name]._replace(dimensions=known[name].dimensions[1:-2]) for name in self.accounts}
        own |= {
            f"{prefix}_share": Variable((), "1", f"Share of {self.words} in sales"),
            f"{prefix}_fleet_share": Variable((), "1", f"Share of {self.words} in the fleet"),
            f"chance_mostly_{prefix}": Variable((), "1", f"Chance that most sales are {self.words}", is_chance=True),
            "chance_halved": Variable((), "1", "Chance that emissions are at most half the start year's", True),
        }
        headline = ("emissions", "cumulative_emissions", f"{prefix}_share", self.cost)
        outcomes = Outcomes.by_region(own, self._coordinates(market), headline, share="sales_share")
        return replace(outcomes, accounts=frozenset(each + name for name in self.accounts for each in ("", "world_")))

    def _coordinates(self, market: Market) -> dict[str, Any]:
        places = {"year": list(market.inputs.years), "region": market.inputs.regions.names}
        pollutants = {"pollutant": list(POLLUTANTS)} if "air_pollution" in self.variables else {}
        return places | market.catalogue.coordinates | pollutants

    def batch(self, found: Arrays) -> Batch:
        kept = {name: found[name] for name in ("sales", "fleet", *self.totals, *self.accounts) if name in found}
        return Batch(kept | {self.cost: found[self.cost][..., 0, 0]}, {})

    def extract(self, data: "xr.Dataset") -> dict[str, Floats]:
        order = ("year", "pollutant", "technology", "region")
        kept = ("sales", "fleet", self.cost, *self.totals, *self.accounts)
        return {name: data[name].transpose(*order, missing_dims="ignore").values for name in kept}

    def summarise(self, market: Market, raw: Mapping[str, Floats]) -> dict[str, Floats]:
        sums = {name: raw[name] for name in ("sales", "fleet")}
        sums |= {name: raw[name].sum(axis=-2) for name in (*self.totals, *self.accounts) if name in raw}
        whole = {name: array.sum(axis=-1, keepdims=True) for name, array in sums.items()}
        world = {f"world_{name}": array[..., 0] for name, array in self._derived(market, whole, raw[self.cost]).items()}
        return self._derived(market, sums, raw[self.cost]) | world

    def _derived(self, market: Market, sums: Mapping[str, Floats], cost: Floats) -> dict[str, Any]:
        leads, emissions = market.catalogue.having(*self.leading), sums["emissions"]
        shares = sums["sales"] / sums["sales"].sum(axis=2, keepdims=True)
        leading = shares[:, :, leads].sum(axis=2)
        return {
            **sums,
            "sales_share": shares,
            f"{self.prefix}_share": leading,
            f"chance_mostly_{self.prefix}": leading > 0.5,
            f"{self.prefix}_fleet_share": sums["fleet"][:, :, leads].sum(axis=2) / sums["fleet"].sum(axis=2),
            "cumulative_emissions": running_total(emissions, market.inputs.years, axis=1),
            self.cost: np.broadcast_to(cost[..., None], emissions.shape),
            "chance_halved": emissions <= emissions[:, :1] / 2,
        }


def _missed(market: Market, found: Arrays) -> list[str]:
    """Rules that are not met in a year that is not observed."""
    inputs, catalogue, shares = market.inputs, market.catalogue, found["segment_share"][0]
    gaps = [
        ("sales_mandate", row.members, inputs["policies.sales_mandate"][0, :, n] - shares[:, row.members].sum(axis=1))
        for n, row in enumerate(catalogue.mandated)
    ]
    if "rating" in found:
        gaps += [
            (
                "co2_limit",
                own,
                (shares * found["rating"][0])[:, own].sum(axis=1) - inputs["policies.co2_limit"][0, :, n],
            )
            for n, own in enumerate(catalogue.segments.values())
        ]
    missed = {kind: np.zeros(shares[:, 0].shape, bool) for kind in _TOLERANCE}
    for kind, own, gap in gaps:
        missed[kind] |= (gap > _TOLERANCE[kind]) & (np.arange(len(gap))[:, None] > market.last_observed[own[0]])
    return [
        f"the {kind} is missed in {listing([inputs.regions[r] for r in np.flatnonzero(where.any(axis=0))])}, first in "
        f"{inputs.years[where.any(axis=1).argmax()]}: no {catalogue.sector.noun} that could meet it is left on sale."
        for kind, where in missed.items()
        if where.any()
    ]
