"""A region's own parameters for each kind of plant: means of its countries' figures."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.countries.figures import LAST_YEAR, Figure, Figures, Life, figures_of, offshore_potential
from techladder.models.power.countries.fleets import USES, VARIABLE, Country
from techladder.models.power.countries.plant import cited, main_source, total
from techladder.models.power.countries.template import template

# All assumed.
STUDY_RATE = 0.06  # the studies' discount_rate
_HIGHEST_RATE = 0.15  # real; where a crisis takes private capital beyond it, states and development banks build
_NEW_TURBINE_GAIN = 1.15  # on land, against the fleet
_NEAR_FLEET = (0.9, 1.2)  # the capacity factor of new wind and solar, over the fleet's
_ROOFTOP_SHARE = 0.5  # of solar capacity, where no figure is known
_LEAST_OUTPUT = 0.1  # TWh; below it, rounding hides a fleet's capacity factor
_CREDIBLE = {
    "solar": (0.08, 0.28),
    "onshore_wind": (0.17, 0.52),
    "offshore_wind": (0.25, 0.52),
    "hydro": (0.12, 0.8),
    "nuclear": (0.6, 0.95),
    "bioenergy": (0.2, 0.9),
    "other": (0.3, 0.95),
}
_CHINESE_COAL = Figure(Life(40.0, 4.0), "assumed", "assumed: China's record is that of small units closed by order")
UPKEEP_SOURCE = "assumed: the world's, moved with capital cost"


class Trait(NamedTuple):
    value: float
    source: str


def mean_of(
    countries: Sequence[Country], kind: str | None, figure_of: Callable[[Figures], Figure[float] | None]
) -> Trait | None:
    """Weighted by the output of `kind`, or by all output if there is none. None if no country has a figure."""
    found = [(country, figure) for country in countries if country.figures and (figure := figure_of(country.figures))]
    weights = [country.plants[kind].generation if kind else 0.0 for country, _ in found]
    weights = weights if any(weights) else [sum(country.output.values()) for country, _ in found]
    return blend((Trait(figure.value, cited(figure)), w) for (_, figure), w in zip(found, weights, strict=True))


def blend(weighted: Iterable[tuple[Trait | None, float]]) -> Trait | None:
    known = [(trait, weight) for trait, weight in weighted if trait and weight > 0]
    if not known:
        return None
    value = sum(trait.value * weight for trait, weight in known) / sum(weight for _, weight in known)
    return Trait(value, main_source((trait.source, weight) for trait, weight in known))


def capacity_factor(countries: Sequence[Country], kind: str, year: int) -> Trait | None:
    """Of new plant over a full year. None where the fleet tells nothing credible of it. Equation R3."""
    if kind not in _CREDIBLE:
        return None
    fleet, (least, most) = total(country.plants[kind] for country in countries), _CREDIBLE[kind]
    own = fleet.generation / (fleet.running(year) * TWH_PER_GW_YEAR) if fleet.generation >= _LEAST_OUTPUT else None
    if kind not in VARIABLE:
        basis = "assumed" if fleet.source("capacity").startswith("assumed") else "estimated"
        return Trait(own, f"{basis}: the fleet's in {year}") if own and least <= own <= most else None
    trait = mean_of(countries, kind, lambda figures: _known_factor(figures, kind))
    value, source = trait or Trait(USES[kind].typical, "assumed")
    if kind == "onshore_wind":
        value, source = value * _NEW_TURBINE_GAIN, f"{source}; {_NEW_TURBINE_GAIN - 1:.0%} more assumed of new turbines"
    held = float(np.clip(np.clip(value, *(own * np.array(_NEAR_FLEET))) if own else value, least, most))
    return Trait(held, source + "; held near the fleet's, and to a credible range" * (held != value))


def _known_factor(figures: Figures, kind: str) -> Figure[float] | None:
    """At sea, a survey of the country's own winds says more than other countries' fleets do."""
    found = figures.capacity_factor.get(kind)
    surveyed = offshore_potential(figures.code) if kind == "offshore_wind" and figures.year == LAST_YEAR else None
    return surveyed[1] if surveyed and not (found and found.own) else found


def life(countries: Sequence[Country], kind: str) -> dict[str, Trait | None]:
    """The mean `lifetime` and the `retirement_shape`."""

    def part(figures: Figures, of: Callable[[Life], float]) -> Figure[float] | None:
        found = _CHINESE_COAL if (figures.code, kind) == ("CHN", "coal") else figures.lives.get(kind)
        return Figure(of(found.value), found.basis, found.source, found.lender) if found else None

    def mean(curve: Life) -> float:
        return float(curve.median * math.gamma(1 + 1 / curve.shape) / math.log(2) ** (1 / curve.shape))

    return {
        "lifetime": mean_of(countries, kind, lambda figures: part(figures, mean)),
        "retirement_shape": mean_of(countries, kind, lambda figures: part(figures, lambda curve: curve.shape)),
    }


def idle_capacity(countries: Sequence[Country], kind: str) -> Trait | None:
    idle = sum(country.plants[kind].idle for country in countries)
    return Trait(idle, "estimated: plant on record, less what its generation needs") if idle else None


def rooftop_share(countries: Sequence[Country]) -> Trait:
    return mean_of(countries, "solar", lambda figures: figures.rooftop_share) or Trait(_ROOFTOP_SHARE, "assumed")


def risk_premium(countries: Sequence[Country], kind: str) -> Trait | None:
    """The cost of capital less the study's rate. Plant other than wind, solar and batteries pays fossil plant's."""
    key = "wind_and_solar" if kind in (*VARIABLE, "battery") else "fossil"
    trait = mean_of(countries, None, lambda figures: figures.cost_of_capital.get(key))
    if trait is None:
        return None
    held = f"; held to {_HIGHEST_RATE:.0%} (assumed)" if trait.value > _HIGHEST_RATE else ""
    premium = round(min(trait.value, _HIGHEST_RATE) - STUDY_RATE, 4)
    return Trait(premium, f"{trait.source}{held}; less the study's discount rate")


def market_pricing(countries: Sequence[Country]) -> Trait | None:
    """The part of the region's generation that is in countries with a wholesale market; None if there is none."""
    markets = {row["country"]: float(row["value"]) for row in template("market_pricing.csv")}
    source = "assumed: the part of its power that is sold in wholesale markets"
    found = blend(
        (Trait(markets.get(each.figures.code, 0.0) if each.figures else 0.0, source), sum(each.output.values()))
        for each in countries
    )
    return found if found and found.value else None


def emission_factor(countries: Sequence[Country], kind: str) -> Trait | None:
    return mean_of(countries, kind, lambda figures: figures.emission_intensity.get(kind))


def cost_ratio(countries: Sequence[Country], kind: str) -> Trait | None:
    return mean_of(countries, kind, lambda figures: figures.cost_ratio.get(kind))


def plant_cost(countries: Sequence[Country], kind: str) -> Trait | None:
    """Today's overnight cost in USD/kW, whatever the start year."""

    def latest(figures: Figures) -> Figure[float] | None:
        return (figures if figures.plant_cost else figures_of(figures.code, LAST_YEAR)).plant_cost.get(kind)

    return mean_of(countries, kind, latest)


def upkeep_ratio(cost_over_world: float, kind: str) -> float:
    """Fixed O&M over the world's. Assumed: that of large plant varies half as much as the cost of building it."""
    return cost_over_world if kind in (*VARIABLE, "battery") else math.sqrt(cost_over_world)
