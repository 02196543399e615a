"""What each rule of investment needs, and what a user has set that it does not read."""

from collections.abc import Iterator

import numpy as np

from techladder.arrays import UNLIMITED
from techladder.errors import Place, Problems, listing
from techladder.models.power.diffusion.orders import retired
from techladder.models.power.diffusion.schema import DiffusionOptions
from techladder.models.power.parameters import LIFE_EXTENSION, MARKET, NEXT_YEAR, ORDERS, RETIRED
from techladder.models.power.policies import OF_ORDERS
from techladder.models.power.reading import PowerReader
from techladder.models.power.system import PowerSystem
from techladder.study.model import Case
from techladder.study.parameters import require
from techladder.study.tables.records import column_key, read_records
from techladder.study.uncertainty import UNCERTAINTY_LAYOUT

_SPREADS = ("capital_spread", "om_spread", "fuel_spread")
_NEEDED = {
    "shares": ("substitution_speed", "limit_width", "cap_width"),
    "orders": ("fastest_closure",),
}
_TABLES = 'the grid\'s hours, which the table "profiles" replaces'
# What takes the place of each setting of shares, under orders.
_REPLACED = {
    **dict.fromkeys(("substitution_speed", "speed_factor"), "industry_growth and build_adjustment"),
    **dict.fromkeys(("saturation_share", "agility"), "entry_rate"),
    **{"barrier": "support", "lasting_barrier": "non_price_cost", "barrier_fading": "support_fading"},
    **dict.fromkeys(("firm_requirement", "backup_fraction"), "reserve_margin"),
    **dict.fromkeys(("solar_limit", "wind_limit", "solar_storable", "wind_storable", "cycled_fraction"), _TABLES),
    **dict.fromkeys(("seasonal_storable", "peak_height", "peak_energy", "power.grid_limits"), _TABLES),
    **dict.fromkeys(("storage_power", "storage_energy"), 'the tables "capacity" and "pumped_storage"'),
    **dict.fromkeys(("limit_width", "cap_width"), "limits that hold exactly"),
    "dispatch_spread": "offer_spread",
    "steps_per_year": "steps of a whole year of hours",
    "diffusion.preference": "price_response",
    "diffusion.replacements": "retirement by age",
    "diffusion.price_weights": "the fleet's mean cost",
    "tables.substitution": "price_response",
}
_OF_ORDERS = {
    *(each.name for each in (*MARKET, *ORDERS, *LIFE_EXTENSION, *NEXT_YEAR, *RETIRED)),
    "retirement_shape",
    "reserve_margin",
    *OF_ORDERS,
}
_BACK = {"orders": "diffusion.investment=shares", "shares": "diffusion.investment=orders"}


def chosen(case: Case, problems: Problems) -> DiffusionOptions:
    """An override of the dispatch alone brings the rule of investment that goes with it."""
    options: DiffusionOptions = case.section("diffusion")
    dispatch, keys = case.section("power").dispatch, {each.key for each in case.overrides}
    alone = "power.dispatch" in keys and "diffusion.investment" not in keys
    if options.investment == "shares" or dispatch == "hourly" or not alone:
        return options
    problems.notice(
        f"With power.dispatch: {dispatch}, investment follows the share equations, since orders need hours."
    )
    return options.model_copy(update={"investment": "shares"})


def check_needs(reader: PowerReader, options: DiffusionOptions) -> None:
    rule, dispatch, catalogue = options.investment, reader.options.dispatch, reader.catalogue
    if rule == "orders" and dispatch != "hourly":
        message = "investment by orders needs power.dispatch: hourly. Set that, or diffusion.investment: shares."
        where = ("power", "dispatch") if "power.dispatch" in dict(_named(reader.case)) else ("diffusion", "investment")
        return reader.problems.add(reader.case.place(*where), message)
    count = len(catalogue.technologies if rule == "orders" else catalogue.generators)
    for name in (*_SPREADS, *_NEEDED[rule], *["fastest_closure"] * (dispatch == "residual")):
        require(reader.given, name, range(count), "", reader.place("parameters"), reader.problems)
    return None


def _named(case: Case) -> Iterator[tuple[str, Place]]:
    """The settings and parameters that an override, a lever or an uncertain input names."""
    table = case.tables.get("uncertainty")
    rows = (read_records(table, UNCERTAINTY_LAYOUT, Problems()) if table else None) or []
    keys = [(each.key, each.place) for each in case.overrides] + [(each.input, place) for each, place in case.levers]
    for key, place in keys + [(row.text("input"), row.place) for row in rows]:
        yield column_key(key.split(".")[1] if key.startswith(("parameters.", "policies.")) else key), place


def note_idle(reader: PowerReader, system: PowerSystem, options: DiffusionOptions) -> None:
    rule, case, say = options.investment, reader.case, reader.problems.notice
    named = dict(reversed([*_named(case)]))
    if rule == "orders":
        named |= {"power.grid_limits": case.place("power", "grid_limits")} if system.options.grid_limits else {}
        for name in (name for name in named if name in _REPLACED):
            say(
                f"{named[name]}: {name} has no effect, since plant is ordered by cost. "
                f"See {_REPLACED[name]}, or set {_BACK[rule]}."
            )
        if (system.values["lead_time"] < 1).any():
            say("A lead_time below a year counts as one, since orders are placed once a year.")
        ended = system.policies["end_support"].any(axis=0)
        if ended.any() and not (system.values["support"][ended] > 0).any():
            say(f"{case.scenario}: end_support has no effect, as calibration found no support there.")
        if (
            system.policies["compensation"].any()
            and not (system.policies["compensation"] * system.policies["phase_out"]).any()
        ):
            say(f"{case.scenario}: compensation has no effect, as no phase_out closes that plant.")
        for notice in retired.notices(named, reader.given):
            say(notice)
        return
    idle = [name for name in named if name in _OF_ORDERS]
    idle += [
        f'the table "{key}"'
        for key in ("ages", "projects", "pumped_storage", "profiles", "links")
        if key in case.tables
    ]
    idle += [
        f"the policy {kind}"
        for kind in dict.fromkeys(column_key(each.kind) for each, _ in case.policies)
        if kind in OF_ORDERS
    ]
    idle += ['"announced"'] * any(each.announced for each, _ in case.policies)
    idle += ["the flat shape of added_demand"] * bool(system.added_demand.flat.any())
    stores = [system.policies[kind][:, len(system.catalogue.plants) :] for kind in ("capacity_target", "ban")]
    capped = system.policies["capacity_cap"][:, len(system.catalogue.plants) :] < UNLIMITED
    if idle := idle + ["a limit or target on storage"] * bool(np.any([*stores, capped])):
        say(f"The share equations do not read {listing(idle, 10)}. They need {_BACK[rule]}.")
    for_orders = system.values["support"].any() or (np.abs(system.values["favour"]) > 1e-6).any()
    if for_orders and not system.values["barrier"].any():
        say("This study is calibrated for orders alone. Run `techladder calibrate` with diffusion.investment: shares.")
