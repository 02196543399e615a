"""Countries by their codes and by the names that publishers give them."""

import re
from functools import cache

from techladder.study.labels import plain

# Names that ISO 3166 does not list.
_OTHER_NAMES = {
    "BES": "bonaire", "BRN": "brunei", "CIV": "ivory coast", "CPV": "cape verde", "FLK": "falkland islands",
    "COD": "democratic republic of congo, dr congo, drc, congo kinshasa, congo dem rep, congo democratic republic",
    "COG": "congo brazzaville, congo rep", "EGY": "egypt arab rep", "FRO": "faeroe islands", "GRC": "el",
    "FSM": "micronesia country, micronesia", "GBR": "uk, great britain, britain", "IRN": "iran islamic rep",
    "HKG": "china hong kong special administrative region, china hong kong sar, hong kong china, hong kong sar china",
    "KOR": "korea, republic of korea, korea rep, korea south", "LAO": "lao pdr, lao", "MAC": "macau, china macao sar",
    "MKD": "macedonia, former yugoslav republic of macedonia", "MMR": "burma",
    "NLD": "netherlands kingdom of, holland", "ARE": "uae", "USA": "u s, u s a",
    "PRK": "korea north", "VCT": "saint vincent grenadines",
    "PSE": "palestine, state of palestine, palestinian territories, palestinian territory, west bank and gaza",
    "RUS": "russia", "SHN": "saint helena", "SWZ": "swaziland", "TLS": "east timor", "TUR": "turkey",
    "TWN": "chinese taipei", "VIR": "united states virgin islands, us virgin islands",
    "XKX": "kosovo, xk, xkx, owid kos",
}  # fmt: skip
_SUM = re.compile(
    r"\b(world|global|total|other|rest of|countries|economies|"
    r"income|oecd|opec|asean|cis|ussr|g7|g20|eu ?\d*|euro area|europe|"
    r"european union|eurasia|africa|asia|americas?|caribbean|oceania|pacific|middle east|"
    r"ember|ei|eia|bp|shift)\b"
)
# States that are gone, and territories that ISO 3166 does not list, as the EIA names them.
_UNLISTED = re.compile(
    r"former .+|u s s r|czechoslovakia|yugoslavia|serbia and montenegro|netherlands antilles|"
    r"germany (east|west|offshore)|(east|west) germany|u ?s (territories|pacific islands)|wake island|"
    r"hawaiian trade zone"
)


def country_code(name: str) -> str | None:
    """The ISO3 code for a name or a code."""
    return _codes().get(_key(name))


def country_name(code: str) -> str:
    import pycountry

    country = pycountry.countries.get(alpha_3=code)
    return str(getattr(country, "common_name", country.name)) if country else code


def is_sum(name: str) -> bool:
    """Whether a name is that of a group of countries."""
    return country_code(name) is None and bool(_SUM.search(plain(name)))


def is_unlisted(name: str) -> bool:
    """Whether a name is that of a place which is known to have no ISO3 code."""
    return country_code(name) is None and bool(_UNLISTED.fullmatch(plain(name)))


def countries_in(text: str) -> set[str]:
    """The countries that a title names in full."""
    names = sorted((name for name in _codes() if len(name) > 3), key=len, reverse=True)
    return {_codes()[name] for name in re.findall(rf"\b({'|'.join(names)})\b", _key(text))}


def _key(name: str) -> str:
    words = plain(re.sub(r"\(?\d\)$", "", name).replace("&", " and ")).split()
    return " ".join("saint" if word == "st" else word for word in words if word != "the")


@cache
def _codes() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
    codes = {_key(getattr(c, field)): c.alpha_3 for c in pycountry.countries for field in fields if hasattr(c, field)}
    return codes | {name: code for code, names in _OTHER_NAMES.items() for name in names.split(", ")}
