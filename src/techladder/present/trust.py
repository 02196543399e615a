"""What a report says of how far one region's results can be trusted."""

from typing import NamedTuple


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
