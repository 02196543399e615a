"""Break-even against a target cost or a rival, over grids of assumptions."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.curve.findings import Finding, shown
from techladder.curve.running_costs import Plant, read_plants
from techladder.economics.break_even import Curve
from techladder.economics.learning import learning_exponent
from techladder.errors import Place, Problems

if TYPE_CHECKING:
    from techladder.present.marks import Drawing

Numbers = float | Iterable[float]
MOST_CASES = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class BreakEven(Finding):
    """One row for each combination. Investment is in the unit of cost times that of production."""

    cases: list[dict[str, Any]]
    curves: list[Curve]
    target: float | None
    rival: Curve | None

    def rows(self) -> list[dict[str, Any]]:
        return self.cases

    def as_dict(self) -> dict[str, Any]:
        return {
            **(self.cases[0] if len(self.cases) == 1 else {}),
            "cases": self.cases,
            "answer": " ".join(self.sentences()),
        }

    def sentences(self) -> list[str]:
        case, unit = (
            self.cases[0],
            "Investment is in the unit of cost times that of production: USD/W x GW is billion USD.",
        )
        if len(self.cases) > 1:
            return [f"{len(self.cases)} cases." + f" {unit}" * ("status" in case)]
        said = []
        if case.get("status") == "reached":
            whom = "the target" if self.rival is None else "the rival's curve"
            when = f", after {case['years_needed']:.1f} years" if case.get("years_needed") is not None else ""
            said += [
                f"Cost meets {whom} at {shown(case['break_even_cost'])}, "
                f"at a cumulative {shown(case['break_even_cumulative'])}{when}.",
                f"Getting there takes an investment of {shown(case['gross_investment'])}, of which "
                f"{shown(case['learning_investment'])} is above {whom}. {unit}",
            ]
        elif "status" in case:
            said.append(_WORDS[case["status"]])
        if "lcoe" in case:
            then = f", and {shown(case['break_even_lcoe'])} at break-even" if case["status"] == "reached" else ""
            said.append(
                f"With fuel and O&M, a MWh costs {shown(case['lcoe'])} today{then}. "
                "The cost to reach is the capital cost that gives the rival plant's LCOE."
            )
        if self.rival and (case["break_even_cumulative"] or np.inf) < self.rival.cumulative:
            said.append(
                "The curves are compared at equal production. The rival is already further along its own, and cheaper."
            )
        if "later_cost" in case:
            said.append(
                f"After {case['years']:g} years the cost is {shown(case['later_cost'])}, "
                f"at a cumulative {shown(case['later_cumulative'])}."
            )
        return said

    def _drawing(self) -> "Drawing":
        from techladder.curve.charts import break_even_drawing

        return break_even_drawing(self.cases, self.curves, self.target, self.rival)


_WORDS = {
    "already met": "The cost is already at or below that, so no learning investment is needed.",
    "below the floor": "The target is at or below the floor cost, so it is never reached.",
    "never reached": "The cost does not fall, or falls too slowly for any production to reach the target.",
    "never cross": "The curves never cross: the rival stays cheaper at every cumulative production.",
}


def breakeven(
    *,
    cost: Numbers,
    cumulative: float,
    progress_ratio: Numbers | None = None,
    learning_rate: Numbers | None = None,
    floor: float = 0.0,
    target: float | None = None,
    rival_cost: float | None = None,
    rival_cumulative: float | None = None,
    rival_progress_ratio: float | None = None,
    rival_floor: float = 0.0,
    growth: Numbers | None = None,
    years: Numbers | None = None,
    break_at: float | None = None,
    later_progress_ratio: float | None = None,
    rival_break_at: float | None = None,
    rival_later_progress_ratio: float | None = None,
    per: str | None = None,
    discount_rate: float | None = None,
    capacity_factor: float | None = None,
    lifetime: float | None = None,
    fixed_om: float | None = None,
    running_cost: float | None = None,
    rival_capacity_factor: float | None = None,
    rival_lifetime: float | None = None,
    rival_fixed_om: float | None = None,
    rival_running_cost: float | None = None,
) -> BreakEven:
    """The cumulative production at which cost reaches `target`, or the rival's curve, and the investment to get there.

    `growth` is of cumulative production, as a fraction a year; it gives the years needed, and with `years` the cost
    after that long. Give several costs, ratios, rates or years for a grid. A second phase has
    `later_progress_ratio` from the cumulative production `break_at` on.

    With `per` ("W", "kW" or "MW") and the arguments after it, LCOE is compared, and `target` is the rival plant's
    capital cost. `fixed_om` is for a kW and a year; `running_cost` is fuel and variable O&M for a MWh.
    """
    problems = Problems()
    plants = read_plants(
        {"per": per, "discount_rate": discount_rate}
        | {"capacity_factor": capacity_factor, "lifetime": lifetime, "fixed_om": fixed_om, "running_cost": running_cost}
        | {"rival_capacity_factor": rival_capacity_factor, "rival_lifetime": rival_lifetime}
        | {"rival_fixed_om": rival_fixed_om, "rival_running_cost": rival_running_cost},
        problems,
    )

    def checked(
        option: str, given: Numbers | None, low: float = 0.0, high: float = np.inf, hint: str = ""
    ) -> list[Any]:
        values = [None] if given is None else _listed(given)
        for value in (value for value in values if value is not None and not low < value < high):
            span = f"above {low:g}" if high == np.inf else f"between {low:g} and {high:g}"
            problems.add(Place(f"--{option}"), f"{value:g} must be {span}.{hint}")
        return values

    fraction = " Write it as a fraction: 0.8 for 80%."
    costs, growths, spans = (
        checked("cost", cost),
        checked("growth", growth, 0, 1, fraction),
        checked("years", years, 0, 500),
    )
    ratios = checked("progress-ratio", progress_ratio, 0, 2, fraction)
    rates = checked("learning-rate", learning_rate, -1, 1, fraction)
    rival = (rival_cost, rival_cumulative, rival_progress_ratio)
    for option, value in {
        "cumulative": cumulative,
        "rival-cost": rival_cost,
        "rival-cumulative": rival_cumulative,
        "break-at": break_at,
        "rival-break-at": rival_break_at,
    }.items():
        checked(option, value)
    for option, value in {
        "rival-progress-ratio": rival_progress_ratio,
        "later-progress-ratio": later_progress_ratio,
        "rival-later-progress-ratio": rival_later_progress_ratio,
    }.items():
        checked(option, value, 0, 2, fraction)
    checked("target", target, -1e-300)
    phase, rival_phase = (break_at, later_progress_ratio), (rival_break_at, rival_later_progress_ratio)
    faults = {
        "give a progress ratio or a learning rate, and not both.": (progress_ratio is None) == (learning_rate is None),
        "a floor is from 0 up to below the cost.": not all(0 <= floor < c for c in costs)
        or not 0 <= rival_floor < (rival_cost or np.inf),
        "a rival needs --rival-cost, --rival-cumulative and --rival-progress-ratio.": 0 < rival.count(None) < 3,
        "give a --target or a rival, and not both.": target is not None and rival_cost is not None,
        "give a --target, a rival, or --growth with --years.": target is None and rival_cost is None and years is None,
        "--break-at and --later-progress-ratio go together.": phase.count(None) == 1,
        "--rival-break-at and --rival-later-progress-ratio go together, with a rival.": any(rival_phase)
        and None in (*rival_phase, rival_cost),
        "--break-at is already passed. Give the later ratio as --progress-ratio.": (break_at or np.inf) <= cumulative,
        "a comparison of LCOE needs a --target or a rival.": bool(plants) and target is None and rival_cost is None,
        "--years needs --growth.": years is not None and growth is None,
        f"a grid has 1 to {MOST_CASES:,} cases.": not 0
        < len(costs) * len(ratios) * len(rates) * len(growths) * len(spans)
        <= MOST_CASES,
    }
    for message in (message for message, failed in faults.items() if failed):
        problems.add(Place("breakeven"), message)
    problems.raise_if_any()
    if rival_cost is not None:
        goal = _curve(rival_cost, rival_cumulative or 0.0, rival_progress_ratio or 0.0, rival_floor, *rival_phase)
    else:
        goal = Curve(target or 0.0, cumulative, 0.0)
    goal = plants[0].matching(plants[1], goal) if plants else goal
    target, other = None if target is None else goal.cost, None if rival_cost is None else goal
    grid = list(product(ratios if learning_rate is None else [1 - rate for rate in rates], costs, growths, spans))
    curves = [_curve(start, cumulative, ratio, floor, *phase) for ratio, start, _, _ in grid]
    cases = [
        _case(curve, ratio, g, span, target, other) for curve, (ratio, _, g, span) in zip(curves, grid, strict=True)
    ]
    return BreakEven([case | _lcoe(case, plants[0]) for case in cases] if plants else cases, curves, target, other)


def _lcoe(case: dict[str, Any], plant: Plant) -> dict[str, float | None]:
    end = case["break_even_cost"]
    return {"lcoe": plant.lcoe(case["cost"]), "break_even_lcoe": None if end is None else plant.lcoe(end)}


def _listed(given: Numbers) -> list[Any]:
    return [float(value) for value in given] if isinstance(given, Iterable) else [float(given)]


def _curve(
    cost: float, cumulative: float, ratio: float, floor: float, break_at: float | None, later_ratio: float | None
) -> Curve:
    first, later = learning_exponent(learning_rate=[1 - ratio, 1 - (later_ratio or 1)]).tolist()
    return Curve(cost, cumulative, first, floor, break_at, later)


def _case(
    curve: Curve, ratio: float, growth: float | None, years: float | None, target: float | None, rival: Curve | None
) -> dict[str, Any]:
    case: dict[str, Any] = {"progress_ratio": ratio, "cost": curve.cost} | (
        {} if growth is None else {"growth": growth}
    )
    if years is not None and growth is not None:
        later = curve.cumulative * (1 + growth) ** years
        case |= {"years": years, "later_cumulative": later, "later_cost": float(curve.at(later))}
    if target is None and rival is None:
        return case
    other = rival or Curve(target or 0.0, curve.cumulative, 0.0)
    end = curve.crossing(rival) if rival else curve.reaching(other.cost)
    if end is None:
        status = "never cross" if rival else "below the floor" if other.cost <= curve.floor else "never reached"
        unknown = ("break_even_cumulative", "break_even_cost", "gross_investment", "learning_investment")
        return case | {"status": status} | dict.fromkeys(unknown)
    gross = curve.outlay(curve.cumulative, end)
    return case | {
        "status": "already met" if end == curve.cumulative else "reached",
        "break_even_cumulative": end,
        "break_even_cost": float(curve.at(end)),
        "gross_investment": gross,
        "learning_investment": gross - other.outlay(curve.cumulative, end),
        **({} if growth is None else {"years_needed": float(np.log(end / curve.cumulative) / np.log1p(growth))}),
    }
