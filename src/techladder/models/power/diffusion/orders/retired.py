"""What becomes of the parameters that stored studies may still give."""

from collections.abc import Iterator, Mapping

from techladder.arrays import Floats
from techladder.errors import Place, listing
from techladder.study.parameters import ParameterSet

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
        yield f"{places[idle[0]]}: {listing(idle)} no longer {'has' if len(idle) == 1 else 'have'} any effect: {instead}."
