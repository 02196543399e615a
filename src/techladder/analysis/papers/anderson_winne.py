"""The two hydrogen examples of Anderson and Winne (2004), and its substitution parameters."""

from techladder import api
from techladder.analysis.papers.verdicts import Comparison, judge, printed_values
from techladder.economics.substitution import substitution_parameter
from techladder.study.model import BUILT_IN

_FUEL_CELL_SAVING = 0.5  # the paper's footnote 38


def compare() -> list[Comparison]:
    runs = {
        place: api.run(BUILT_IN / "anderson-winne-2004" / place.lower().replace(" ", "-")).data.squeeze()
        for place in ("Section 9", "Section 10")
    }
    found = []
    for row in printed_values("anderson_winne.csv"):
        if row["place"] not in runs:
            found.append(judge(row, float(substitution_parameter(cost_spread=float(row["at"])))))
            continue
        data = runs[row["place"]].sel(year=2000 + int(row["at"]))
        percent = 100 * (data.supply.sel(technology=row["result"]) / data.demand[0]).item()
        found.append(judge(row, percent * (-_FUEL_CELL_SAVING if "fuel-cell effect" in row["quantity"] else 1)))
    return found
