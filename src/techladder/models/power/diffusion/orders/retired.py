"""What becomes of the parameters, calibrations and results that earlier releases stored."""

from collections.abc import Iterator, Mapping

from techladder.arrays import Floats
from techladder.errors import Place, Problems, listing
from techladder.study.model import Case
from techladder.study.parameters import ParameterSet
from techladder.study.tables.records import Layout, column_key, read_records

FAVOUR_VALUE = 10.0  # USD/MWh of support for each unit of log-odds; assumed, as it moves orders about as far
TRANSLATED = ("favour", "lasting_favour", "pace_odds")
REPLACED_BY = {
    **dict.fromkeys(TRANSLATED, "support"),
    "favour_fading": "support_fading",
    "fastest_pace": "entry_rate and industry_growth",
    "merit_weight": "offer_spread",
    "merit_spread": "offer_spread",
    "headroom": "capacity_price_width",
}


def translated_support(values: dict[str, Floats]) -> Floats:
    """USD/MWh."""
    return FAVOUR_VALUE * (values["favour"] + values["lasting_favour"] + values["pace_odds"])


def notices(named: Mapping[str, Place], given: ParameterSet) -> Iterator[str]:
    """One for all the retired parameters that a table, an override or a lever has. `named` has the last two."""
    places = {entry.parameter.name: entry.place for entry in reversed(given.entries)} | dict(named)
    used = [name for name in REPLACED_BY if name in places]
    if translated := [name for name in used if name in TRANSLATED]:
        yield (
            f"{places[translated[0]]}: support, in USD/MWh, replaces {listing(translated)}. "
            f"Each unit of those adds {FAVOUR_VALUE:g} USD/MWh to it."
        )
    if idle := [name for name in used if name not in TRANSLATED]:
        instead = "; ".join(f"for {name}, see {REPLACED_BY[name]}" for name in idle)
        have = "has" if len(idle) == 1 else "have"
        yield f"{places[idle[0]]}: {listing(idle)} no longer {have} any effect: {instead}."


def _orders(case: Case) -> bool:
    return bool(case.section("diffusion").investment == "orders" and case.section("power").dispatch == "hourly")


def calibration_is_outdated(case: Case) -> bool:
    table = case.tables.get("calibration")
    if table is None or "history" not in case.tables or not _orders(case):
        return False
    records = read_records(table, Layout(("parameter",), ("source",), others_allowed=True), Problems()) or []
    return any(column_key(r.text("parameter")) == "favour" and r.text("source").startswith("fitted") for r in records)


def changed_since(case: Case, revision: int) -> str | None:
    if revision < 2 and _orders(case):
        return "a market now clears on representative days, and investors answer its prices."
    return None
