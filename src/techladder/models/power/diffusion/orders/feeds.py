"""A scenario as the values that the engine's records are given, each by its field's name."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.elementwise import toward
from techladder.economics.finance import annuity_factor
from techladder.economics.learning import learning_exponent
from techladder.economics.supply import quantities_at
from techladder.economics.survival import wear
from techladder.models.power.catalogue import EFFECTS, TWH_PER_GW_YEAR
from techladder.models.power.days import new_loads
from techladder.models.power.days.layout import SLICES
from techladder.models.power.diffusion.orders import signals
from techladder.models.power.diffusion.orders.retired import translated_support
from techladder.models.power.diffusion.orders.state import Plant, Region, Resource, Segment, Spillover, Technology
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.link_costs import link_payments
from techladder.models.power.market.borders import firm_link_imports, neighbour_markets
from techladder.models.power.market.nodes import RESERVOIR, Bid, Link, Node
from techladder.models.power.records import Record, fields
from techladder.models.power.start import contract_share, contracted_before, intakes, market_settings, node_fields
from techladder.models.power.system import AHEAD

KINDS: dict[str, type[Record]] = {
    "regions": Region,
    "plants": Plant,
    "resources": Resource,
    "segments": Segment,
    "technologies": Technology,
    "spillover": Spillover,
    **dict.fromkeys(("now", "ahead", "neighbours", "neighbours_ahead"), Node),
    **dict.fromkeys(("bids", "bids_ahead"), Bid),
    **dict.fromkeys(("links", "links_ahead"), Link),
}
Field = tuple[str, str]  # its table and name
_UNUSED = 0.5  # stands in for a parameter that the study leaves without effect


@dataclass
class Feeds:
    """`shapes` has each table's rows and regions, of which None means no such axis.

    Each of `values` is (member, year, item, row, region), with a length of 1 along any axis where it does not vary.
    """

    years: int
    horizon: int  # the years that orders can arrive in
    shapes: dict[str, tuple[int | None, int | None]]
    values: dict[Field, Floats] = field(default_factory=dict)

    def give(self, table: str, values: dict[str, ArrayLike], *, yearly: bool = False) -> None:
        """Each array is ([member,] [year,] [item,] [row,] [region]), with the axes that its field and table have."""
        for name, given in values.items():
            has = [yearly, bool(fields(KINDS[table])[name]), *(size is not None for size in self.shapes[table])]
            array = np.asarray(given, float)
            array = array.reshape((1,) * (sum(has) + 1 - array.ndim) + array.shape)
            if yearly and _is_steady(array):  # it is then loaded once
                array = array[:, :1]
            self.values[table, name] = np.expand_dims(array, [axis + 1 for axis, there in enumerate(has) if not there])


def _is_steady(path: Floats) -> bool:
    """The last year tells most paths apart at little cost."""
    return not path.strides[1] or bool((path[:, -1] == path[:, 0]).all() and (path == path[:, :1]).all())


def feeds_of(setup: Setup) -> Feeds:
    system = setup.system
    plants, regions = len(system.catalogue.technologies), len(system.catalogue.regions)
    links = 0 if system.trade.frozen else len(system.trade.ends)
    shapes: dict[str, tuple[int | None, int | None]] = {
        **dict.fromkeys(("regions", "now", "ahead"), (None, regions)),
        **dict.fromkeys(("plants", "bids", "bids_ahead"), (plants, regions)),
        **dict.fromkeys(("neighbours", "neighbours_ahead"), (None, len(system.trade.neighbour_grids))),
        **dict.fromkeys(("links", "links_ahead"), (links, None)),
        "resources": (len(system.catalogue.resources) + 1, regions),
        "segments": (sum(len(curve.values) - 1 for curve in system.curves.values()), regions),
        "technologies": (plants, None),
        "spillover": (plants * plants, None),
    }
    values = {name: np.where(np.isnan(each), _UNUSED, each) for name, each in system.values.items()}
    values["lead_time"] = np.maximum(values["lead_time"], 1.0)
    feeds = Feeds(len(system.years), len(system.years) + int(np.ceil(values["lead_time"].max())) + 1, shapes)
    for give in (_plants, _regions, _resources, _learning, _markets):
        give(feeds, setup, values)
    return feeds


def _plants(feeds: Feeds, setup: Setup, values: dict[str, Floats]) -> None:
    system, start, catalogue = setup.system, setup.central.start, setup.system.catalogue
    charge = np.nan_to_num(system.capital_charge, nan=_UNUSED)
    modular = signals.is_modular(start.groups)
    longest = np.moveaxis(values["lead_time"], -2, 0).reshape(len(start.groups), -1).max(axis=1)
    same = {
        "group": start.groups,
        "resource": [len(catalogue.resources) if t.resource is None else t.resource for t in catalogue.technologies],
        "burns": [catalogue.burns(technology) for technology in catalogue.technologies],
        "last_arrival": np.ceil(longest),
    }
    own: dict[str, Any] = {name: values[name] for name in fields(Plant) if name in values}
    own |= {name: np.reshape(each, (-1, 1)) for name, each in same.items()}
    varied = values["availability"] - np.nan_to_num(setup.central.system.values["availability"], nan=_UNUSED)
    own |= {
        "support": values["support"] + translated_support(values),
        "capital_charge": charge,
        "extension_charge": annuity_factor(rate=values["discount_rate"], lifetime=values["extension_life"]),
        "next_year_output": np.nan_to_num(system.values["next_year_output"], nan=1.0),
        "followed": np.isfinite(system.values["next_year_output"]).any(axis=-2, keepdims=True),
        "intake": intakes(system),
        "availability": np.clip(start.availability + varied, 0.01, 1.0),
        # Large plant is ordered one by one, so its orders stop at once.
        "falling_adjustment": np.where(modular, values["build_adjustment"], 1.0),
        "observed": start.generation,
        "generation": start.generation,
        "capacity": start.capacity,
        "old_capacity": start.capacity,
        "working": start.working,
        "old_factor": start.old_factor,
        "new_factor": values["capacity_factor"],
        "markup": start.markup,
        "learnt": 1.0,
        "spared": 1.0,
        "subsidised": system.shared_policies["capital_subsidy"][0],
    }
    yearly, own["build_rate"] = signals.yearly_inputs(setup, values)
    own["own_rate"] = own["build_rate"]
    years, wears = feeds.years, _parts_lost(setup.old_left, feeds.years)
    extendable = (values["longest_life"] > 0)[..., None, :, :] & system.stock.is_dated
    expires = [
        np.where(extendable, *pair) for pair in zip(_parts_lost(setup.old_within_life, years), wears, strict=True)
    ]
    life, shape = (values[name][..., None, :, :] for name in ("lifetime", "retirement_shape"))
    new_left = np.exp(-wear(age=np.arange(years)[:, None, None], lifetime=life, shape=shape))
    yearly |= {
        "due_to_close": system.stock.closing(system.years) * (start.groups == RESERVOIR)[:, None],
        **dict(zip(("old_wear", "old_wear_ahead"), wears, strict=True)),
        **dict(zip(("old_expiry", "old_expiry_ahead"), expires, strict=True)),
        "new_wear": -np.diff(new_left, axis=-3, prepend=1.0),
    }
    feeds.give("plants", own)
    feeds.give("plants", dict(yearly), yearly=True)
    for table in ("bids", "bids_ahead"):
        feeds.give(table, {"group": start.groups[:, None], "efficiency": values["efficiency"]})


def _parts_lost(left: Floats, years: int) -> tuple[Floats, Floats]:
    """Of what is `left` of a fleet, in each year and in those that investors look on from it."""
    standing = np.maximum(left[..., :years, :, :], 1e-300)
    before = np.take(standing, np.arange(-1, years - 1), axis=-3, mode="clip")
    return 1 - standing / before, 1 - left[..., AHEAD : years + AHEAD, :, :] / standing


def demand_with_outlook(setup: Setup) -> Floats:
    """Mean GW as ([member,] year, region), up to the last year that investors look on."""
    system, last = setup.system, setup.system.demand[..., -1:, :]
    growth = (last / system.demand[..., -2:-1, :]) ** np.arange(1, AHEAD + 1)[:, None]
    later = last * growth * (1.0 if system.demand_bend is None else system.demand_bend)
    return np.concatenate([system.demand, later], axis=-2) / TWH_PER_GW_YEAR


def _regions(feeds: Feeds, setup: Setup, values: dict[str, Floats]) -> None:
    system, demand, years = setup.system, demand_with_outlook(setup), feeds.years
    own: dict[str, Any] = {name: values[name][..., 0, :] for name in fields(Region) if name in values}
    own |= {
        "contract_share": contract_share(system)[..., 0, :],
        "supply_share": -np.expm1(-1 / values["supply_lag"][..., 0, :]),
        "demand_share": -np.expm1(-1 / values["demand_lag"][..., 0, :]),
        "demand_response": 1.0,
        "demand": demand[..., 0, :],
    }
    feeds.give("regions", own)
    given = system.trade.net_imports[: years + AHEAD] / TWH_PER_GW_YEAR
    unlinked = given if system.trade.frozen else given - given[0] + setup.central.start.unlinked
    yearly: dict[str, Any] = {"link_payment": link_payments(system)}
    for name, path in (("given_demand", demand), ("unlinked", unlinked)):
        yearly |= {name: path[..., :years, :], f"{name}_ahead": path[..., AHEAD:, :]}
    feeds.give("regions", yearly, yearly=True)


def _resources(feeds: Feeds, setup: Setup, values: dict[str, Floats]) -> None:
    """The last one is neutral, for plant that uses none."""
    system, listed = setup.system, setup.system.catalogue.resources
    rows, regions = len(listed) + 1, len(system.catalogue.regions)
    same = {name: np.zeros((rows, 1)) for name in ("effect", "is_stock", "is_pooled", "first_segment", "segments")}
    members = system.curve_positions.shape[:-2]
    first_value, potential = np.zeros((rows, regions)), np.zeros((*members, rows, regions))
    segments: dict[str, list[Floats]] = {"start": [], "width": [], "rise": []}
    for k, curve in system.curves.items():
        position = system.curve_positions[..., k, None, :]
        points = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high)
        points = points / TWH_PER_GW_YEAR
        same["effect"][k], same["is_stock"][k] = EFFECTS.index(listed[k].affects), listed[k].is_stock
        same["is_pooled"][k], same["first_segment"][k] = listed[k].is_pooled, same["segments"].sum()
        same["segments"][k], first_value[k], potential[..., k, :] = (
            len(curve.values) - 1,
            curve.values[0],
            points[..., -1, :],
        )
        segments["start"].append(points[..., :-1, :])
        segments["width"].append(np.maximum(np.diff(points, axis=-2), 1e-12))
        segments["rise"].append(np.diff(curve.values, axis=0))

    def padded(prices: Floats) -> Floats:
        return np.concatenate([prices, np.zeros((*prices.shape[:-2], 1, regions))], axis=-2)

    neutral = dict.fromkeys(("next_capital", "mean_capital", "next_yield", "mean_yield"), 1.0)
    own = {"first_value": first_value, "potential": potential, "contracted": padded(contracted_before(system))}
    feeds.give("resources", {**same, **own, **neutral, "allowed": UNLIMITED})
    feeds.give("resources", {"given_price": padded(system.fuel_prices)}, yearly=True)
    feeds.give("segments", {name: np.concatenate(parts, axis=-2) for name, parts in segments.items() if parts})


def _learning(feeds: Feeds, setup: Setup, values: dict[str, Floats]) -> None:
    system, world = setup.system, {name: each[..., 0] for name, each in values.items()}
    experience = np.nan_to_num(system.values["experience"][..., 0])
    own: dict[str, Any] = {
        "experience": experience,
        "first_experience": experience,
        "learning_exponent": learning_exponent(learning_rate=world["learning_rate"]),
        "floor_share": np.minimum(world["floor_cost"] / world["reference_cost"], 1.0),
    }
    feeds.give("technologies", own)
    middles = np.arange(feeds.years).clip(1)[:, None] - 0.5
    outside = world["outside_additions"][..., None, :] * (1 + world["outside_growth"][..., None, :]) ** middles
    if system.outside_building is not None:
        outside = np.where(np.isnan(system.outside_building), outside, system.outside_building)
    feeds.give("technologies", {"outside_additions": outside}, yearly=True)
    feeds.give("spillover", {"share": system.spillover.reshape(*system.spillover.shape[:-2], -1)})


def _with_flat_demand(setup: Setup, years: slice) -> dict[str, Any]:
    """The shape of demand, and the firm need for it, as ([member,] year, item, region): equation I7."""
    system, own = setup.system, node_fields(setup.central.start.days)
    flat = np.take(
        system.added_demand.flat / system.demand, np.arange(len(system.years) + AHEAD)[years], -2, mode="clip"
    )
    found = {name: toward(own[name], 1.0, flat.clip(0, 1)[..., None, :]) for name in ("demand_shape", "need_base")}
    if system.timed_demand:
        for name, shift in new_loads.shifts(system.timed_demand, system.demand, setup.central.start.days).items():
            found[name] = found[name] + np.take(shift, np.arange(len(shift) + AHEAD)[years], 0, mode="clip")
    return found


def _markets(feeds: Feeds, setup: Setup, values: dict[str, Floats]) -> None:
    system, start, trade, span = setup.system, setup.central.start, setup.system.trade, feeds.years + AHEAD
    fading = np.exp(-values["cost_level_fading"][..., :1, :] * np.arange(span)[:, None])
    later = np.arange(span)[:, None] > 0
    regional = {
        "pumped": np.pad(system.stock.pumped, ((0, AHEAD), (0, 0)), "edge"),
        "firm_imports": firm_link_imports(trade, demand_with_outlook(setup), values) + start.implied_imports,
        "cost_level": (start.cost_level * values["next_year_costs"][..., :1, :] ** later) ** fading,
    }
    neighbours, abroad = neighbour_markets(trade)
    # A link carries in the start year only what it was observed to.
    capacity = trade.capacity[:span].copy()
    capacity[0] *= np.array([name in start.flows for name in trade.link_names], bool)[:, None]
    flows = np.array([start.flows.get(name, np.zeros(SLICES)) for name in trade.link_names]).reshape(-1, SLICES).T
    feeds.give("ahead", {"weather_spread": values["weather_spread"][..., 0, :]})
    for suffix, node, years in (("", "now", slice(feeds.years)), ("_ahead", "ahead", slice(AHEAD, span))):
        feeds.give(
            node, {**node_fields(start.days), **market_settings(values), "log_water_value": start.log_water_value}
        )
        feeds.give(node, {name: path[..., years, :] for name, path in regional.items()}, yearly=True)
        if system.added_demand.flat.any() or system.timed_demand:
            feeds.give(node, _with_flat_demand(setup, years), yearly=True)
        feeds.give(f"neighbours{suffix}", dict(neighbours))
        paths = {name: path[years] if name == "supply" else path[..., years, :] for name, path in abroad.items()}
        feeds.give(f"neighbours{suffix}", dict(paths), yearly=True)
        if not trade.frozen:
            feeds.give(f"links{suffix}", {"start": trade.ends[:, 0], "end": trade.ends[:, 1], "flow": flows})
            feeds.give(f"links{suffix}", {"hurdle": trade.hurdles, "schedule": flows})
            feeds.give(f"links{suffix}", {"forward": capacity[years, :, 0], "back": capacity[years, :, 1]}, yearly=True)
    if not trade.frozen:  # the start year's contracts are as observed
        feeds.give("links", {"renegotiated": np.array([[0.0], [1.0]])}, yearly=True)
