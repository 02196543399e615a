"""What a report says of how far one region's results can be trusted."""

from typing import NamedTuple


class Trust(NamedTuple):
    warnings: list[str]  # why the data cannot carry a forecast
    evidence: list[str]  # sentences on the year of the data, and on past forecasts
    figures: dict[str, list[str]]  # the inputs, under headings that say whose they are
