"""What a report says of how far one region's results can be trusted."""

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple


class Trust(NamedTuple):
    warnings: list[str]  # why the data cannot carry a forecast
    evidence: list[str]  # sentences on the year of the data, and on past forecasts
    figures: dict[str, list[str]]  # the inputs, under headings that say whose they are

    def warning(self, region: str) -> str:
        said = [
            f"The data cannot carry a forecast for {region}.",
            *self.warnings,
            "Read these results as an illustration.",
        ]
        return " ".join(said) if self.warnings else ""


def as_attribute(trust: Mapping[str, Trust], regions: Iterable[str]) -> str:
    """For an analysis to keep with its result. `regions` are those that it is about."""
    return json.dumps({region: trust[region] for region in regions if region in trust})


def trust_in(attributes: Mapping[Hashable, Any]) -> dict[str, Trust]:
    return {region: Trust(*found) for region, found in json.loads(attributes.get("trust", "{}")).items()}


def doubts(trust: Mapping[str, Trust]) -> list[str]:
    """The warnings as plain paragraphs."""
    return [found.warning(region) for region, found in trust.items() if found.warnings]


def for_analysis_page(attributes: Mapping[Hashable, Any]) -> dict[str, Any]:
    """An analysis's trust and notices. Warnings stand at the top of its page, so no notice repeats them."""
    trust = trust_in(attributes)
    warned = " ".join(doubts(trust))
    return {"trust": trust, "notices": [line for line in str(attributes["notices"]).splitlines() if line not in warned]}
