"""One kind of plant in a country or region: its ages, recent additions and committed projects."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from techladder.models.power.countries.figures import ByYear, Figure

K = TypeVar("K")


class Cohort(NamedTuple):
    built: int
    closes: int = 0  # the first year without it; 0 where it retires by age


@dataclass(frozen=True)
class Plant:
    """`generation` is the start year's, in TWh, and the rest is in GW at the end of it.

    `sources` has the GW that rest on each source, by (table, source).
    """

    generation: float = 0.0
    ages: Mapping[Cohort, float] = field(default_factory=dict)
    additions: ByYear = field(default_factory=dict)
    projects: ByYear = field(default_factory=dict)
    sources: Mapping[tuple[str, str], float] = field(default_factory=dict)
    idle: float = 0.0  # on record beyond `ages`, but shut down

    @property
    def capacity(self) -> float:
        return sum(self.ages.values())

    def running(self, year: int) -> float:
        """What made the start year's output: plant that is built in a year runs for half of it."""
        return self.capacity - self.additions.get(year, 0.0) / 2

    def resized(self, factor: float) -> "Plant":
        """More or less standing plant, with the same output and projects."""
        return replace(self, ages=times(self.ages, factor), additions=times(self.additions, factor))

    def part(self, of_plant: float, of_output: float) -> "Plant":
        projects, generation = times(self.projects, of_plant), self.generation * of_output
        return replace(self.resized(of_plant), generation=generation, projects=projects)

    def citing(self, **texts: str) -> "Plant":
        """With a new source for each table that is named."""
        kept = {key: gw for key, gw in self.sources.items() if key[0] not in texts}
        sizes = dict.fromkeys(texts, self.capacity) | {"projects": sum(self.projects.values())}
        return replace(self, sources=kept | {(table, text): sizes[table] for table, text in texts.items()})

    def source(self, table: str) -> str:
        return main_source((text, gw) for (name, text), gw in self.sources.items() if name == table)

    def closed_by(self, start: int, last: int) -> "Plant":
        """Plant without an earlier date closes at an even pace, the oldest first, and none stands in `last`."""
        dated = [(cohort, gw) for cohort, gw in self.ages.items() if 0 < cohort.closes <= last]
        others = sorted((cohort, gw) for cohort, gw in self.ages.items() if not 0 < cohort.closes <= last)
        whole, gone = sum(gw for _, gw in others), 0.0
        for cohort, gw in others:
            dated.append((Cohort(cohort.built, start + 1 + int((last - start) * (gone + gw / 2) / whole)), gw))
            gone += gw
        return replace(self, ages=summed(dated), projects={})


def times(values: Mapping[K, float], factor: float) -> dict[K, float]:
    return {key: value * factor for key, value in values.items()}


def summed(pairs: Iterable[tuple[K, float]]) -> dict[K, float]:
    found: dict[K, float] = {}
    for key, value in pairs:
        found[key] = found.get(key, 0.0) + value
    return found


def total(plants: Iterable[Plant]) -> Plant:
    listed = list(plants)
    names = ("ages", "additions", "projects", "sources")
    parts: dict[str, Any] = {name: summed(pair for p in listed for pair in getattr(p, name).items()) for name in names}
    return Plant(sum(plant.generation for plant in listed), idle=sum(plant.idle for plant in listed), **parts)


def cited(figure: Figure[Any]) -> str:
    """Its source, which starts with its basis unless it is the country's own."""
    if figure.own or not figure.lender:
        said = figure.basis == "own" or figure.source.startswith(figure.basis)
        return figure.source if said else f"{figure.basis}: {figure.source}"
    return f"borrowed from {figure.lender}: {figure.source}"


def main_source(weighted: Iterable[tuple[str, float]]) -> str:
    """The source with the most weight, and its part if that is not nearly all."""
    weights = Counter(summed(weighted))
    if not weights:
        return "assumed"
    (text, weight), whole = weights.most_common(1)[0], sum(weights.values())
    return text if weight >= 0.95 * whole else f"{text} (for {weight / whole:.0%}; the rest from other sources)"
