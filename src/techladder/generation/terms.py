"""What a header, label or title says: which source of power, which measure, and which unit."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from techladder.study.labels import plain

GENERATION, CAPACITY, UNUSED = "generation", "capacity", "unused"
STORAGE = "storage"  # gives back what other plant generated, so it is no fuel
Kinds = frozenset[str]

# Each fuel's narrowest kinds of plant, with their other names. As in Ember's data, "oil" holds other fossil fuels.
_KINDS = {
    "coal": "lignite=brown coal; hard coal=black coal=bituminous=bituminous coal=anthracite; peat; "
    "sub bituminous=sub bituminous coal=subbituminous; coal gas=coal derived gas=manufactured gas",
    "gas": "ccgt=combined cycle; ocgt=open cycle=simple cycle=gas turbine; lng; gas engine; gas steam",
    "oil": "diesel=gas oil=gasoil; fuel oil=heavy fuel oil=hfo=heavy oil; oil shale=shale oil; petroleum coke; "
    "other fossil=other non renewable=other thermal=other conventional=fossil n e=fossil nes; "
    "non renewable waste=non renewable municipal waste=waste non renewable=industrial waste",
    "nuclear": "nuclear=atomic",
    "hydro": "run of river=run of river and poundage; reservoir=water reservoir=dam; small hydro=mini hydro; "
    "large hydro; mixed hydro",
    "wind": "onshore=on shore; offshore=off shore",
    "solar": "rooftop=distributed=small scale; utility scale=utility=large scale; "
    "csp=solar thermal=concentrated solar=concentrating solar",
    "bioenergy": "solid biofuel=solid biomass=wood=wood derived; "
    "bagasse; liquid biofuel=bioliquid=biodiesel; biogas=biomethane; "
    "landfill gas; sewage gas; renewable waste=renewable municipal waste=biogenic waste; "
    "municipal waste=municipal solid waste=msw=household waste",
    "other": "geothermal; marine=ocean; tidal=tide; wave; other",
    STORAGE: "pumped storage=pumped=pumped hydro=hydro pumped=pumped storage hydro=pumped storage hydropower"
    "=hydro pumped storage=pumped hydro storage=pumped hydropower=hydroelectric pumped storage"
    "=pumped storage hydroelectric; battery=batterie=battery storage",
}
# Wider names, by what they may hold.
_GROUPS = {
    "coal": "lignite, hard coal, sub bituminous, coal gas",
    "gas=natural gas": "ccgt, ocgt, lng, gas engine, gas steam",
    "oil=petroleum=mineral oil": "diesel, fuel oil, petroleum coke",
    "hydro=hydropower=hydroelectric=hydroelectricity=water=conventional hydroelectric=hydroelectric conventional"
    "=conventional hydro=conventional hydropower": "run of river, reservoir, small hydro, large hydro, mixed hydro",
    "wind=wind turbine": "onshore, offshore",
    "pv=photovoltaic": "rooftop, utility scale",
    "solar": "pv, csp",
    "waste=waste to": "renewable waste, municipal waste, non renewable waste",
    "biomass": "solid biofuel, bagasse, liquid biofuel, biogas, landfill gas, sewage gas",
    "bioenergy=biofuel=bio=biopower": "biomass, renewable waste, municipal waste",
    "other renewable": "geothermal, marine, tidal, wave",
    "storage": "pumped storage, battery",
    "fossil": "coal, peat, gas, oil, oil shale, other fossil, non renewable waste",
    "thermal=conventional thermal=combustible": "fossil, bioenergy",
    "non renewable=nonrenewable=conventional": "fossil, nuclear",
    "renewable=res": "hydro, wind, solar, bioenergy, other renewable",
    "non hydro renewable=non hydroelectric renewable=nonhydro renewable=nonhydroelectric renewable": "wind, solar, "
    "bioenergy, other renewable",
    "clean=low carbon=non fossil": "renewable, nuclear",
}
FUEL_OF = {names.split("=")[0]: fuel for fuel, kinds in _KINDS.items() for names in kinds.split("; ")}
ALL = frozenset(FUEL_OF)
NAMES = {
    n: frozenset(names.split("=")[:1]) for k in _KINDS.values() for names in k.split("; ") for n in names.split("=")
}
for _names, _parts in _GROUPS.items():
    NAMES |= dict.fromkeys(_names.split("="), frozenset().union(*(NAMES[part] for part in _parts.split(", "))))

_NAME = re.compile(rf"\b({'|'.join(sorted(NAMES, key=len, reverse=True))})(?:e?s)?\b")
_FILLER = re.compile(
    r"\b(fuel cells?|"  # the EIA lists them with solar; alone, their fuel cannot be told
    r"electricity|electric(al)?|elec|power|energy|energies|from|of|in|by|the|fuels?|fired|based|plants?|stations?|"
    r"sources?|gross|net|annual|yearly|installed|cumulative|statistics|values?|obs|amount|quantity|units?|farms?|"
    r"products?|total|all|sum|grand|sub ?total|domestic|national|which|thereof|o w|capacity|[a-z]|\d\d?)\b"
)
_GENERATION = re.compile(r"\b(generation|generated|production|produced|output|gen)\b")
_UNUSED = re.compile(
    r"%|\b(shares?|pct|percent(age)?|capita|person|change|yoy|growth|emissions?|\w*co2\w*|intensity|consumption|cons|"
    r"demand|imports?|exports?|trade|losses|own use|population|gdp|prices?|costs?|usd|eur|factor|rank|primary|heat|"
    r"inputs?|additions?|added|retire\w+|curtail\w+|peak|sales|supply|pumping|target)\b|^(coal|gas|oil) production\b"
)
_PREFIXES = {"k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "p": 1e15}
_TIMES = {"hundred": 1e2, "thousand": 1e3, "000": 1e3, "1000": 1e3, "1 000": 1e3, "100": 1e2, "10": 10.0}
_TIMES |= dict.fromkeys(("million", "mio", "mln", "mn", "mill", "mil"), 1e6)
_TIMES |= dict.fromkeys(("billion", "mrd", "bn", "bln"), 1e9) | {f"e{n}": 10.0**n for n in range(1, 13)}
_MULTIPLE = rf"\b({'|'.join(sorted(_TIMES, key=len, reverse=True))})s?\b"
_UNIT = re.compile(
    rf"(?P<times>(?:{_MULTIPLE} (?:of )?)*)"
    r"\b(?:(?P<prefix>[kmgtp])(?P<base>wh|w[ep]?|j|toe)|mu)\b(?: (?:per )?(?:yr|year))?"
)
_IN_TWH = {"wh": 1e-12, "j": 1e-12 / 3600, "toe": 11.63e-6}


@dataclass(frozen=True)
class Meaning:
    """`twh` and `gw` are the sizes of the units named, NaN if unclear. `unknown` are the words not understood."""

    kinds: Kinds = frozenset()
    measure: str | None = None
    twh: float | None = None
    gw: float | None = None
    unknown: str = ""
    whole: bool = False  # says that it includes its parts: "Total wind"
    part: bool = False  # "of which lignite"
    rest: bool = False  # "Other hydro"
    says_generation: bool = False

    @property
    def names_source(self) -> bool:
        return bool(self.kinds) and not self.unknown

    @property
    def has_unit(self) -> bool:
        return self.twh is not None or self.gw is not None


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    text = re.sub(r"(?i)_chart_.*|\(adapted for.*|[¹²³⁴]\)?$", "", text)  # Our World in Data's chart; footnotes
    text = re.sub(r"10(?:\^|\*\*|(?=[³⁶⁹]))(\d+|[³⁶⁹])", r" e\1 ", text)
    words = plain(re.sub(r"[&+]", " and ", text).replace(",", " or ").replace("/", " or "))
    words = re.sub(r"watt(?=hours?\b)", "watt ", words).replace("other fossil gases", "other gases")
    words = re.sub(r"(\bor )?\ball sectors\b", "", words)  # the EIA's; it does not make a fuel a total
    words = re.sub(r"\b(?:(k)ilo|(m)ega|(g)iga|(t)era) ?watts?\b", lambda m: f"{m[m.lastindex or 0]}w", words)
    words = re.sub(r"\b([kmgt]w) (?:hours?|h)\b", r"\1h", words).replace("million units", "gwh")
    words = re.sub(r"\bor (?:yr|year|a)\b", "", words)
    twh, gw = _units(words)
    says_generation = bool(_GENERATION.search(words))
    kinds, unknown = _sources(_GENERATION.sub(" ", _UNIT.sub(" ", _UNUSED.sub(" ", words))))
    total = bool(re.search(r"\b(total|all|sum|subtotal)\b", words))
    if not kinds and not unknown and (total or says_generation):
        kinds = ALL
    return Meaning(
        kinds,
        _measure(words, twh, gw),
        twh,
        gw,
        unknown,
        whole=total or bool(re.search(r"\binc(l|luding)?\b", words)),
        part=bool(re.search(r"\b(of which|thereof|o or w)\b", words)),
        rest=bool(re.search(r"\bothers?\b", words)),
        says_generation=says_generation,
    )


@lru_cache(maxsize=4096)
def source(label: str) -> Meaning:
    """The meaning of a label that should name a source of power."""
    found = meaning(label)
    if re.fullmatch(r"other renewables? electricity", plain(label)):  # Our World in Data's, which holds bioenergy
        return replace(found, kinds=found.kinds | NAMES["bioenergy"], whole=True)
    return found


def joined(upper: str, lower: str) -> str:
    """One label from two levels. The upper one counts only where the lower cannot stand alone, as "Total"."""
    above, below = meaning(upper), meaning(lower)
    if not lower or not above.names_source or above.kinds == ALL:
        return lower or upper
    if below.kinds == NAMES["other"]:
        return f"{lower} {upper}"
    return f"{upper} {lower}" if below.kinds == ALL or not below.kinds else lower


def _units(words: str) -> tuple[float | None, float | None]:
    energy, power = set(), set()
    for unit in _UNIT.finditer(words):
        size = math.prod(_TIMES[word] for word in re.findall(_MULTIPLE, unit["times"]))
        size *= _PREFIXES[unit["prefix"] or "g"]  # India's MU, a million kWh
        if (base := unit["base"] or "wh") in _IN_TWH:
            energy.add(size * _IN_TWH[base])
        else:
            power.add(size / 1e9)
    stray = re.search(r"\b(thousand|million|billion|000)s?\b", _UNIT.sub(" ", words))
    twh, gw = (None if not sizes else math.nan if stray or len(sizes) > 1 else min(sizes) for sizes in (energy, power))
    return twh, gw


def _measure(words: str, twh: float | None, gw: float | None) -> str | None:
    if _UNUSED.search(words):
        return UNUSED
    if twh is not None and gw is not None:
        return None
    if "capacity" in words.split() and twh is None:
        return CAPACITY
    if twh is not None or _GENERATION.search(words):
        return GENERATION
    return None if gw is None else CAPACITY


def _sources(words: str) -> tuple[Kinds, str]:
    """The kinds that the words cover, less any that they exclude, and the words left over."""
    first, *clauses = re.split(r"\b(exc|excl|excluding|except|without|inc|incl|including)\b", words)
    kinds, unknown = _listed(first)
    for word, clause in zip(clauses[::2], clauses[1::2], strict=True):
        named, strange = _listed(clause)
        kinds = kinds and (kinds | named if word.startswith("inc") else kinds - named)
        unknown += strange
    return kinds, " ".join(unknown)


def _listed(words: str) -> tuple[Kinds, list[str]]:
    """Names side by side narrow each other ("fossil gas"); those in a list add up ("wind and solar")."""
    words = " ".join(words.replace("and poundage", "").split())
    unknown = re.sub(r"\b(and|or)\b", " ", _FILLER.sub(" ", _NAME.sub(" ", words))).split()
    items = []
    for item in re.split(r"\b(?:and|or)\b", words):
        names = _NAME.findall(item)
        if named := [NAMES[name] for name in names if name != "other" or len(names) == 1]:
            items.append(frozenset.intersection(*named))
            unknown += [] if items[-1] else names
    if items and "and" not in words.split() and frozenset.intersection(*items) in items:
        return frozenset.intersection(*items), unknown  # "Wind, onshore"
    return frozenset().union(*items), unknown
