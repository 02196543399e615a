"""Conversion of the units that users write into the canonical ones."""

import re
from functools import cache
from typing import Any, NamedTuple

from techladder.errors import suggest

# The year is a dimension of its own, so that TWh/yr (energy) is never taken for GW (capacity).
_BASES = {"MW": "power", "h": "duration", "yr": "year", "USD": "money", "tCO2": "carbon"}
_BASES |= {"km": "distance", "litre": "volume", "car": "vehicle", "job": "employment", "death": "mortality"}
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
    "kBtu": "1e-3 MMBtu",
    "toe": "41.868 GJ",
    "ktoe": "1e3 toe",
    "Mtoe": "1e6 toe",
    "tce": "29.3076 GJ",
    "Mtce": "1e6 tce",
    "quad": "1e9 MMBtu",
    **{f"{power}yr": f"8760 * {power} * h" for power in ("kW", "MW", "GW", "TW")},
    "gCO2": "1e-6 tCO2",
    "kgCO2": "1e-3 tCO2",
    "ktCO2": "1e3 tCO2",
    "MtCO2": "1e6 tCO2",
    "GtCO2": "1e9 tCO2",
    "tC": "44 / 12 * tCO2",
    "gC": "1e-6 tC",
    "kgC": "1e-3 tC",
    "ktC": "1e3 tC",
    "MtC": "1e6 tC",
    "GtC": "1e9 tC",
    "mile": "1.609344 km",
    "hundred_km": "100 km",
    "USgal": "3.785411784 litre",
    "thousand_cars": "1e3 car",
    "million_cars": "1e6 car",
    "job_year": "job * yr",
    "fraction": "1",
    "percent": "0.01",
}
_SPELLINGS = {name.casefold(): name for name in [*_BASES, *_DERIVED]} | {
    **dict.fromkeys(["y", "a", "year", "years", "yrs", "annum"], "yr"),
    **dict.fromkeys(["hour", "hours", "hr"], "h"),
    **dict.fromkeys(["1", "-", "perunit", "p.u.", "share"], "fraction"),
    **{f"{size}t": f"{size}tCO2" for size in ("", "k")},
    **dict.fromkeys(["l", "litres", "liter", "liters", "lge"], "litre"),
    **dict.fromkeys(["job-year", "job-years", "jobyears", "person-years"], "job_year"),
    **{"jobs": "job", "deaths": "death"},
    **{"100km": "hundred_km", "mi": "mile", "miles": "mile", "usgallon": "USgal"},
    **{
        size + word: f"{size}_cars" if size else "car"
        for size in ("", "thousand", "million")
        for word in ("car", "cars", "vehicle", "vehicles")
    },
    **{"%": "percent", "kg": "kgCO2", "g": "gCO2", "mt": "MtCO2", "gt": "GtCO2", "twa": "TWyr", "gwa": "GWyr"},
}
_SYMBOLS = {
    "us$": "usd",
    "$": "usd",
    "us": "usd",
    "€": "eur",
    "euro": "eur",
    "euros": "eur",
    "£": "gbp",
    "₹": "inr",
    "rmb": "cny",
}
_CODES = "usd|eur|gbp|jpy|cny|inr|aud|cad|chf|brl|krw|zar|mxn|idr|sek|nok|dkk|pln|try|nzd|kes|ngn"
_SIZES = {
    **{"": 1.0, "thousand": 1e3, "k": 1e3, "million": 1e6, "mn": 1e6, "m": 1e6, "mm": 1e6},
    **{"billion": 1e9, "bn": 1e9, "trillion": 1e12, "tn": 1e12},
    **{"ct": 0.01, "c": 0.01, "¢": 0.01, "cent": 0.01, "cents": 0.01},
}
_SIZE, _YEAR = "|".join(filter(None, _SIZES)), r"_?\(?(?:19|20)\d\d\)?_?"
_CURRENCY = "|".join([_CODES, *map(re.escape, _SYMBOLS)])
_MONEY = re.compile(rf"({_SIZE})?({_YEAR})?({_CURRENCY})?({_YEAR})?({_SIZE})?")
_SUFFIX = re.compile(r"(?:(?<=w)|(?<=wh)|(?<=j))[_-]?(el?|th|(?<!h)p|ac|dc)$")  # as in kW_e, Wp and MWh_th
_BASIS = {"th": "heat", **dict.fromkeys(("e", "el", "p", "ac", "dc"), "electricity")}
_SIDES = {"ac": "AC", "dc": "DC", "p": "DC"}
_EQUIVALENT = re.compile(r"(?<=co2)[_-]?(?:e|eq\.?|equiv|equivalent)$")
# Letter case is otherwise ignored. These spellings are each in use for two things.
_AMBIGUOUS = {
    r"(?:mt|MT|mT)(?i:c|co2.*)?": "a metric tonne (t) or a megatonne (Mt)",
    r"m(?:W|J).*": "milli, as written, or mega (MW, MWh, MJ)",
    r"(?i)gal(?:lons?)?": "a US gallon (US gal) or an imperial one, which is 4.546 l",
    r"(?i)mbtus?": "a thousand Btu (kBtu) or a million (MMBtu)",
    r"(?i)[kmg]?tons?(?:of)?(?:[_-]?c|co2.*)?": "in metric tonnes (t, kt, Mt, Gt) or in short tons, each 0.907 t",
    rf"m(?i:(?:{_YEAR})?(?:{_CURRENCY})(?:{_YEAR})?)": "a thousandth (0.1 ct) or a million (as in million USD)",
    rf"(?i)c\$(?:{_YEAR})?": "Canadian dollars (CAD) or cents (USD ct)",
}


class UnitError(ValueError):
    """A unit that is unknown, or of the wrong kind. The message is written for the user."""


class Money(NamedTuple):
    """The year of a study's dollars, and how many of them one unit of other money is worth."""

    year: int
    rates: tuple[tuple[str, float], ...] = ()


def currency_key(text: str) -> str:
    """EUR or EUR_2020, however it is written."""
    found = _as_money(_key(text).casefold())
    if found is None or found[0] != 1 or found[1] in ("", "USD"):
        raise ValueError("it should be another currency or year, such as EUR, EUR_2020 or USD_2010")
    return found[1]


def energy_basis(unit: str) -> str:
    """What a unit's suffix says that its energy or power is of: "heat", "electricity", or nothing."""
    found = {_BASIS[suffix] for suffix in _suffixes(unit) if suffix in _BASIS}
    return found.pop() if len(found) == 1 else ""


@cache
def inverter_side(unit: str) -> str:
    """AC or DC, where the unit says which rating of solar plant it means."""
    return next((_SIDES[suffix] for suffix in _suffixes(unit) if suffix in _SIDES), "")


@cache
def conversion_factor(written: str, wanted: str, money: Money) -> float:
    """What a value in the unit `written` is multiplied by to be in the unit `wanted`.

    Energy in `wanted` is a plant's output, unless it ends in _th for fuel or heat.
    """
    plain = wanted.replace("_th", "")
    if written in (wanted, plain):
        return 1.0
    have, want = _parse(written, money), _parse(plain, money)
    if plain.endswith(("Wh/yr", "J/yr", "CO2/yr", "cars/yr")) and have.dimensionality != want.dimensionality:
        have = have / _registry().Quantity(1.0, "yr")  # statistics write a year's energy as plain TWh
    if have.dimensionality != want.dimensionality:
        like = "1 (a fraction) or %" if wanted == "1" else plain
        raise UnitError(f'the unit "{written}" is of the wrong kind. Use {like}, or one that converts to it.')
    _check_meaning(written, wanted)
    return float((have / want).to("").magnitude)


def _check_meaning(written: str, wanted: str) -> None:
    """Units of one dimension may still measure different things."""
    basis, plain = energy_basis(written), wanted.replace("_th", "")
    if basis == "heat" and plain == wanted and ("W" in wanted or "/GJ" in wanted):
        raise UnitError(
            f'"{written}" may be of the fuel that is burnt, or of heat that is made, but this value is of output. '
            f"Convert a figure for fuel with the plant's efficiency, and write {plain}."
        )
    if basis == "electricity" and plain != wanted:
        raise UnitError(
            f'"{written}" is of electricity, but this value is of fuel or heat. '
            f"Convert it with the plant's efficiency, and write {plain}."
        )
    if "USD" not in wanted and any(_EQUIVALENT.search(_key(part).casefold()) for part in _parts(written)):
        raise UnitError(
            f'"{written}" may count several gases, but this value is of one. If yours is too, write {plain}.'
        )


def _parts(text: str) -> list[str]:
    """The numerator, and then each divisor."""
    plain = re.sub(r"^[\[(](.*)[\])]$", r"\1", text.strip()).replace("₂", "2")
    plain = re.sub(r"(?i)(?:/| per )\(?(\w*w)[-·* ](yr|year|a)\)?$", r"/\1/\2", plain)  # USD/kW-yr
    plain = re.sub(r" (\w+)(?:\^?-1|⁻¹)", r"/\1", plain)  # EJ yr-1
    return re.split(r"(?i)/| per (?!unit)", plain)


def _key(part: str) -> str:
    """One name without its spaces, in the letter case that it was written in."""
    key = re.sub(r"(?i)(?:metricton(?:ne)?|tonne)s?(?:of)?", "t", "".join(part.split()))
    return re.sub(r"(?i)[_-](?=co2)", "", key)


@cache
def _suffixes(unit: str) -> tuple[str, ...]:
    return tuple(match[1] for part in _parts(unit) if (match := _SUFFIX.search(_key(part).casefold())))


def _parse(text: str, money: Money) -> Any:
    """Only known names are passed on, so the text of a unit is never evaluated."""
    if len(text) > 100:
        raise UnitError(f'"{text[:30]}..." is too long for a unit.')
    first, *others = (_quantity(part, text, money) for part in _parts(text))
    for other in others:
        first = first / other
    return first


def _quantity(part: str, text: str, money: Money) -> Any:
    if readings := _readings(_key(part)):
        raise UnitError(f'"{part.strip()}" in "{text}" may be {readings}. Write the one that you mean.')
    key = _key(part).casefold()
    if found := _as_money(key):
        return _registry().Quantity(found[0] * _rate(found[1], text, money), "USD")
    if (name := _SPELLINGS.get(_EQUIVALENT.sub("", _SUFFIX.sub("", key)))) is None:
        raise UnitError(f'unknown unit "{part.strip()}" in "{text}". {suggest(key, [*_BASES, *_DERIVED])}')
    return _registry().Quantity(1.0, name)


def _readings(key: str) -> str | None:
    return next((readings for pattern, readings in _AMBIGUOUS.items() if re.fullmatch(pattern, key)), None)


def _as_money(key: str) -> tuple[float, str] | None:
    """Its size and currency. Cents that name no currency have a blank one."""
    match = _MONEY.fullmatch(key)
    if match is None:
        return None
    before, first, symbol, last, after = match.groups("")
    if before and after:
        return None
    size, year = _SIZES[before or after], re.sub(r"\D", "", first + last)
    if not symbol:
        return (size, f"USD_{year}" if year else "") if size == 0.01 else None
    return size, _SYMBOLS.get(symbol, symbol).upper() + (f"_{year}" if year else "")


def _rate(currency: str, text: str, money: Money) -> float:
    rates = {**dict(money.rates), "USD": 1.0, f"USD_{money.year}": 1.0}
    if currency == "" and any(not name.startswith("USD") for name in rates):
        raise UnitError(f'"{text}" does not say whose cents these are. Write "USD ct", or "EUR ct".')
    if currency not in ("", *rates):
        name, _, year = currency.partition("_")
        what = f"dollars of {year}" if name == "USD" else "another currency"
        raise UnitError(
            f'"{text}" is in {what}, but the study is in dollars of {money.year}. Convert the value, or state a rate '
            f"in study.yaml: exchange_rates: {{{currency}: DOLLARS FOR ONE}}."
        )
    return rates.get(currency, 1.0)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for name, dimension in _BASES.items():
        registry.define(f"{name} = [{dimension}]")
    for name, definition in _DERIVED.items():
        registry.define(f"{name} = {definition}")
    return registry
