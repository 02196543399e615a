"""Tables 5 to 8 of Christiansson (1995), and its two examples of break-even."""

from typing import Any

from techladder.analysis.papers.verdicts import Comparison, judge, printed_values
from techladder.curve import breakeven

_INPUTS = (
    "cost",
    "cumulative",
    "progress_ratio",
    "growth",
    "years",
    "target",
    "rival_cost",
    "rival_cumulative",
    "rival_progress_ratio",
)


def compare() -> list[Comparison]:
    found = []
    for row in printed_values("christiansson.csv"):
        inputs: dict[str, Any] = {name: float(row[name]) for name in _INPUTS if row[name]}
        found.append(judge(row, breakeven(**inputs).cases[0][row["result"]]))
    return found
