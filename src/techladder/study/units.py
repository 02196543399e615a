"""Conversion of the units that users write into the canonical ones."""

import re
from functools import cache
from typing import Any

from techladder.errors import suggest

# The year is a dimension of its own, so that TWh/yr (energy) is never taken for GW (capacity).
_BASES = {"MW": "power", "h": "duration", "yr": "year", "USD": "money", "tCO2": "carbon"}
_DERIVED = {
    "W": "1e-6 MW",
    "kW": "1e-3 MW",
    "GW": "1e3 MW",
    "TW": "1e6 MW",
    "MWh": "MW * h",
    "Wh": "1e-6 MWh",
    "kWh": "1e-3 MWh",
    "GWh": "1e3 MWh",
    "TWh": "1e6 MWh",
    "PWh": "1e9 MWh",
    "GJ": "MWh / 3.6",
    "MJ": "1e-3 GJ",
    "TJ": "1e3 GJ",
    "PJ": "1e6 GJ",
    "EJ": "1e9 GJ",
    "ZJ": "1e12 GJ",
    "MMBtu": "1.055056 GJ",
    "toe": "41.868 GJ",
    "ktoe": "1e3 toe",
    "Mtoe": "1e6 toe",
    "ct": "0.01 USD",
    "kUSD": "1e3 USD",
    "MUSD": "1e6 USD",
    "GUSD": "1e9 USD",
    "TUSD": "1e12 USD",
    "gCO2": "1e-6 tCO2",
    "kgCO2": "1e-3 tCO2",
    "ktCO2": "1e3 tCO2",
    "MtCO2": "1e6 tCO2",
    "GtCO2": "1e9 tCO2",
    "tC": "44 / 12 * tCO2",
    "MtC": "1e6 tC",
    "GtC": "1e9 tC",
    "fraction": "1",
    "percent": "0.01",
}
_SPELLINGS = {name.casefold(): name for name in [*_BASES, *_DERIVED]} | {
    **dict.fromkeys(["$", "us$"], "USD"),
    **dict.fromkeys(["c", "¢", "cent", "cents"], "ct"),
    **dict.fromkeys(["y", "a", "year", "years", "yrs"], "yr"),
    **dict.fromkeys(["hour", "hours"], "h"),
    **dict.fromkeys(["1", "-", "perunit", "p.u."], "fraction"),
    "millionusd": "MUSD",
    "billionusd": "GUSD",
    "trillionusd": "TUSD",
    "%": "percent",
    "t": "tCO2",
    "kg": "kgCO2",
    "g": "gCO2",
    "mt": "MtCO2",
    "gt": "GtCO2",
}
_DATED_DOLLAR = re.compile(r"(?:usd|us\$|\$)_?(\d{4})|(\d{4})_?(?:usd|us\$|\$)")
_OTHER_CURRENCY = re.compile(r"eur|gbp|jpy|cny|rmb|inr|aud|cad|chf|brl|[€£¥₹]")


class UnitError(ValueError):
    """A unit that is unknown, or of the wrong kind. The message is written for the user."""


@cache
def conversion_factor(written: str, wanted: str, dollar_year: int | None = None) -> float:
    """What a value in the unit `written` is multiplied by to be in the unit `wanted`."""
    if written == wanted:
        return 1.0
    have, want = _parse(written, dollar_year), _parse(wanted, dollar_year)
    if wanted.endswith(("Wh/yr", "J/yr", "CO2/yr")) and have.dimensionality != want.dimensionality:
        have = have / _registry().Quantity(1.0, "yr")  # statistics write a year's energy as plain TWh
    if have.dimensionality != want.dimensionality:
        like = "1 (a fraction) or %" if wanted == "1" else wanted
        raise UnitError(f'the unit "{written}" is of the wrong kind. Use {like}, or one that converts to it.')
    return float(have.to(want.units).magnitude)


def _parse(text: str, dollar_year: int | None) -> Any:
    """Only names joined by slashes are passed on, so the text of a unit is never evaluated."""
    names = [_name(part, text, dollar_year) for part in re.split(r"/| per (?!unit)", text)]
    quantity = _registry().Quantity(1.0, names[0])
    for name in names[1:]:
        quantity = quantity / _registry().Quantity(1.0, name)
    return quantity


def _name(part: str, text: str, dollar_year: int | None) -> str:
    key = "".join(part.split()).casefold().replace("₂", "2")
    if dated := _DATED_DOLLAR.fullmatch(key):
        year = int(dated[1] or dated[2])
        if year != dollar_year:
            raise UnitError(
                f'"{text}" is in dollars of {year}, but the study is in dollars of {dollar_year}. '
                "Convert the value first."
            )
        return "USD"
    if key in _SPELLINGS:
        return _SPELLINGS[key]
    if _OTHER_CURRENCY.search(key):
        raise UnitError(f'"{text}" is in another currency. Convert the value to US dollars of {dollar_year}.')
    raise UnitError(f'unknown unit "{part.strip()}" in "{text}". {suggest(key, [*_BASES, *_DERIVED])}')


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for name, dimension in _BASES.items():
        registry.define(f"{name} = [{dimension}]")
    for name, definition in _DERIVED.items():
        registry.define(f"{name} = {definition}")
    return registry
