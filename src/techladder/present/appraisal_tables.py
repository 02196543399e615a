"""The variables of an appraisal, and its findings as tables of numbers."""

import warnings
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from techladder.arrays import Floats
from techladder.present.summary import Figure
from techladder.present.totals import choose

_MT, _USD = "Mt CO2", "billion USD"
IMPACTS = {
    "jobs": Figure("Jobs, gross, in a mean year", "jobs"),
    "construction_jobs": Figure("in building", "jobs"),
    "fuel_jobs": Figure("in fuel supply", "jobs"),
    "deaths": Figure("Early deaths from air pollution", "deaths"),
    "so2": Figure("SO2", "kt"),
    "nox": Figure("NOx", "kt"),
    "fuel_imports": Figure("Fuel imports", _USD),
}
MEASURES = {  # money is in present values
    "cumulative_emissions": Figure("Emissions", _MT),
    "discounted_emissions": Figure("Emissions, discounted", _MT),
    "grid_emissions": Figure("Emissions of the grid", _MT),
    "resource_cost": Figure("Resource cost", _USD),
    "spending": Figure("spent on equipment, O&M and fuel", _USD),
    "fuel_bill": Figure("of which fuel", _USD),
    "residual_value": Figure("less equipment's value at the end", _USD),
    "consumer_cost": Figure("Consumers' bills", _USD),
    "public_purse": Figure("Public purse, net revenue", _USD),
    "carbon_revenue": Figure("carbon revenue", _USD),
    "fuel_tax_revenue": Figure("fuel-tax revenue", _USD),
    "subsidy_cost": Figure("less subsidies paid", _USD),
    "owner_earnings": Figure("Owners' earnings", _USD),
    "stranded_value": Figure("after writing off closed plant worth", _USD),
    "electricity_price": Figure("Mean cost of power", "USD/MWh"),
    "tariff": Figure("Mean tariff", "USD/MWh"),
    **IMPACTS,
}
PER_TONNE = Figure("Cost for each tonne avoided", "USD/t CO2")
PATHS = {
    "emissions": Figure("Emissions", "Mt CO2/yr"),
    "electricity_price": Figure("Cost of power", "USD/MWh"),
    "tariff": Figure("Tariff", "USD/MWh"),
    "firm_shortfall": Figure("Firm capacity that is lacking, over its need", "1"),
    **{
        name: Figure(name.replace("_", " ").capitalize(), "billion USD/yr")
        for name in (
            *("resource_cost", "public_purse", "consumer_cost", "stranded_value", "fuel_bill"),
            *("carbon_revenue", "fuel_tax_revenue", "subsidy_cost", "owner_earnings"),
        )
    },
}
_NOISE = 1e-9  # of the baseline
_MOST_AT_HOME = 3


class Stored(NamedTuple):
    dimensions: tuple[str, ...]
    units: str
    meaning: str


_OWN = "see measure_unit"
VARIABLES = {
    "total": Stored(("scenario", "region", "measure"), _OWN, "Over all years; the baseline and the whole come first"),
    "split": Stored(("part", "measure"), _OWN, "Each part's Shapley value; they sum to the change"),
    "split_error": Stored(("part", "measure"), _OWN, "Half of its 95% interval, where orders are sampled"),
    "by_policies": Stored(("region", "measure"), _OWN, "The sum of the policies' parts, without changed assumptions"),
    "has_policy": Stored(("region",), "1", "1 where the two scenarios' policies differ"),
    "alone": Stored(("part",), _MT, "The change in emissions from adding only this part to the baseline"),
    "last": Stored(("part",), _MT, "That from adding it to all the others"),
    "interaction": Stored(("part", "other_part"), _MT, "That from two parts together, less that from each alone"),
    "member_change": Stored(("member", "measure"), _OWN, "The change in each paired future; NaN if it failed"),
    "member_by_policies": Stored(("member", "measure"), _OWN, "The policies' parts of it, if assumptions differ too"),
    "member_split": Stored(("member", "part"), _MT, "Each part of the change in emissions in each future"),
    "at_home": Stored(("acting_region",), _MT, "The change in a region's emissions if it alone changes its policies"),
    "abroad": Stored(("acting_region",), _MT, "The change in all other regions' emissions"),
    "abroad_by_learning": Stored(("acting_region",), _MT, "The same where learning alone links the regions"),
    **{name: Stored(("scenario", "region", "year"), unit, label) for name, (label, unit) in PATHS.items()},
}


def own_region(data: xr.Dataset) -> int:
    """Whose totals the parts and ranges are."""
    return int(data.region.values.tolist().index(data.attrs["region"])) if "region" in data.attrs else 0


def acting(data: xr.Dataset) -> list[int]:
    """The regions whose policies differ."""
    return (1 + np.flatnonzero(data.has_policy.values[1:])).tolist() if "has_policy" in data else []


def regions_at_home(data: xr.Dataset) -> list[str]:
    """Those whose policies differ, if they are so few that their own figures would be lost in the totals of all."""
    rows = acting(data)
    if own_region(data) or len(rows) > _MOST_AT_HOME or len(rows) == data.sizes["region"] - 1:
        return []
    return list(data.region.values[rows].tolist())


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    """Each measure in both scenarios, and its change. That of the appraisal's own region has ranges."""
    regions, own = data.region.values.tolist(), own_region(data)
    at = (
        own
        if region is None
        else 0
        if region in ("World", "world")
        else regions.index(choose("region", region, regions))
    )
    baseline, scenario = data.total.values[:, at]
    frame = pd.DataFrame({"baseline": baseline, "scenario": scenario, "change": scenario - baseline}, _index(data))
    frame["unit"] = data.measure_unit.values
    if "resource_cost" in frame.index:
        frame.loc["cost_per_tonne", ["change", "unit"]] = [float(per_tonne(data, scenario - baseline)), PER_TONNE.unit]
    if "member_change" in data and at == own:
        frame = frame.assign(**_ranges(_with_per_tonne(data, data.member_change.values), frame.change.to_numpy(float)))
    if at == own or "by_policies" in data:
        frame["policies"] = _with_per_tonne(data, by_policies(data, at))
        frame["assumptions"] = (frame.change - frame.policies).drop("cost_per_tonne", errors="ignore")
        if (data.part_kind == "policy").all():
            frame["assumptions"] *= 0.0  # not rounding
    return frame


def by_policies(data: xr.Dataset, region: int) -> Floats:
    if "by_policies" in data:
        return np.asarray(data.by_policies.values[region])
    return np.asarray(data.split.values[data.part_kind.values == "policy"].sum(axis=0))


def policy_ranges(data: xr.Dataset) -> pd.DataFrame:
    """Those of the policies' own effect; empty if the futures do not tell it from that of assumptions."""
    name = "member_change" if (data.part_kind == "policy").all() else "member_by_policies"
    if name not in data:
        return pd.DataFrame()
    central = summary(data).policies
    return pd.DataFrame(_ranges(_with_per_tonne(data, data[name].values), central.to_numpy(float)), central.index)


def _with_per_tonne(data: xr.Dataset, changes: Floats) -> Floats:
    if "resource_cost" not in _index(data):
        return changes
    return np.concatenate([changes, per_tonne(data, changes)[..., None]], axis=-1)


def _index(data: xr.Dataset) -> pd.Index:
    return pd.Index(data.measure.values.tolist(), name="measure")


def per_tonne(data: xr.Dataset, changes: Floats) -> Floats:
    """From changes with the measure last. Tonnes are discounted like money. NaN where none are avoided."""
    cost, tonnes = (_index(data).get_loc(name) for name in ("resource_cost", "discounted_emissions"))
    avoided = -changes[..., tonnes]
    return np.asarray(1000 * changes[..., cost] / np.where(avoided > noise(data), avoided, np.nan))


def noise(data: xr.Dataset) -> float:
    """Emissions that are too small to tell from rounding."""
    return _NOISE * float(np.abs(data.total.values[:, own_region(data), 0]).max())


def _ranges(futures: Floats, central: Floats) -> dict[str, Floats]:
    """The middle 80% of (future, figure), and how often each has the sign of the central run."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a figure that no future has stays NaN
        low, high = np.nanquantile(futures, [0.1, 0.9], axis=0)
        holds = np.nanmean(np.where(np.isnan(futures), np.nan, futures * central > 0), axis=0)
    return {"low": low, "high": high, "chance_of_sign": np.where(np.abs(central) > 0, holds, np.nan)}


def parts(data: xr.Dataset) -> pd.DataFrame:
    """With the largest cut first. `alone`, `last`, `error` and the ranges are of cumulative emissions."""
    frame = pd.DataFrame(data.split.values, pd.Index(data.part.values.tolist(), name="name"), _index(data).tolist())
    frame.insert(0, "kind", data.part_kind.values)
    if "resource_cost" in frame:
        frame["cost_per_tonne"] = np.where(frame.kind == "policy", per_tonne(data, data.split.values), np.nan)
    frame = frame.assign(alone=data["alone"].values, last=data["last"].values, error=data.split_error.values[:, 0])
    if "member_split" in data:
        futures = data.member_split.values
        frame = frame.assign(**_ranges(futures[~np.isnan(futures).any(axis=1)], data.split.values[:, 0]))
    titles, words = (
        data.get("part_title", data.part),
        data.get("part_words", data.part_detail),
    )  # older results lack them
    frame["is_named"] = data.part_is_named.values > 0 if "part_is_named" in data else False
    frame = frame.assign(detail=data.part_detail.values, title=titles.values, words=words.values)
    return frame.sort_values("cumulative_emissions", kind="stable")


def interactions(data: xr.Dataset) -> pd.DataFrame:
    """Pairs of parts, with the strongest first. Only two that each cut emissions can overlap or reinforce."""
    names, alone, rows = data.part.values.tolist(), data["alone"].values, []
    for a, b in combinations(range(len(names)), 2):
        if abs(extra := float(data.interaction.values[a, b])) > noise(data):
            cut = max(alone[a], alone[b]) <= noise(data)
            effect = ("overlap" if extra > 0 else "reinforce") if cut else "interact"
            rows.append([names[a], names[b], effect, alone[a] + alone[b], alone[a] + alone[b] + extra, extra])
    rows.sort(key=lambda row: -abs(float(row[-1])))
    return pd.DataFrame(rows, columns=["part", "other_part", "effect", "apart", "together", "interaction"])


def abroad(data: xr.Dataset) -> pd.DataFrame:
    names = [name for name in ("at_home", "abroad", "abroad_by_learning") if name in data]
    return data[names].to_dataframe().rename_axis("region").sort_values("at_home") if names else pd.DataFrame()


def regions(data: xr.Dataset) -> pd.DataFrame:
    """The change in each measure."""
    index = pd.Index(data.region.values.tolist(), name="region")
    return pd.DataFrame(data.total.values[1] - data.total.values[0], index, _index(data).tolist())


def findings(data: xr.Dataset) -> dict[str, Any]:
    """Plain values, with None for a figure that does not exist."""
    whole, (against, scenario) = summary(data), data.scenario.values.tolist()
    ranged = [name for name in ("low", "high", "chance_of_sign") if name in whole]
    return {
        **{"scenario": scenario, "against": against, "discount_rate": float(data.attrs["discount_rate"])},
        **{"exact": bool(data.attrs["exact"]), "members": data.sizes.get("member", 0), "units": whole.unit.to_dict()},
        "region": str(data.region.values[own_region(data)]),
        **{name: _plain(whole)[name].to_dict() for name in ("change", "policies", "assumptions")},
        "policy_ranges": _plain(policy_ranges(data)).to_dict("index"),
        "ranges": _plain(whole[ranged]).to_dict("index") if ranged else {},
        "parts": _plain(parts(data).reset_index()).to_dict("records"),
        "interactions": _plain(interactions(data)).to_dict("records"),
        "abroad": _plain(abroad(data).reset_index()).to_dict("records"),
    }


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype(object).where(frame.notna(), None)


def sheets(data: xr.Dataset) -> dict[str, list[list[Any]]]:
    """Every table with its header, which names the units."""
    units = {name: figure.unit for name, figure in (MEASURES | {"cost_per_tonne": PER_TONNE}).items()}
    units |= dict.fromkeys(("alone", "last", "error", "low", "high", "apart", "together", "interaction"), _MT)
    units |= dict.fromkeys(("at_home", "abroad", "abroad_by_learning"), _MT)
    frames = {"Parts": parts(data).reset_index(), "Regions": regions(data).reset_index()}
    frames |= {"Interactions": interactions(data), "Abroad": abroad(data).reset_index()}
    entries, words = (frames["Parts"].pop(name).str.split("\n") for name in ("detail", "words"))
    frames["Differences"] = frames["Parts"][["name"]].assign(entry=entries, words=words).explode(["entry", "words"])
    whole = summary(data).reset_index()
    found = {"Change": [list(whole), *whole.values.tolist()]}
    for title, frame in frames.items():
        if len(frame):
            found[title] = [[f"{n} ({units[n]})" if n in units else n for n in frame], *frame.values.tolist()]
    found["By year"] = [["variable", "scenario", "region", "unit", *data.year.values.tolist()]] + [
        [name, scenario, region, PATHS[name].unit, *data[name].values[s, r].tolist()]
        for name in PATHS
        if name in data
        for s, scenario in enumerate(data.scenario.values.tolist())
        for r, region in enumerate(data.region.values.tolist())
    ]
    return found
