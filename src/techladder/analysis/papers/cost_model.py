"""The two examples of trendlines on the Cost Model page."""

from techladder.analysis.papers.verdicts import Comparison, judge, printed_values
from techladder.economics import trendlines

FIRST, FULL, PEAK = 10, 60, 1e6


def compare() -> list[Comparison]:
    progress = [(year - FIRST) / (FULL - FIRST) for year in range(71)]
    paths = {
        "sigmoid": PEAK * trendlines.sigmoid(progress=progress, steepness=9, inflection=20 / (FULL - FIRST)),
        "upper_sigmoid": PEAK * trendlines.upper_sigmoid(progress=progress, steepness=5),
    }
    found = []
    for row in printed_values("cost_model.csv"):
        path = paths[row["result"]]
        steepest = (path[2:] - path[:-2]).argmax() + 1
        found.append(judge(row, float(path[int(row["at"])] if row["at"] else steepest)))
    return found
