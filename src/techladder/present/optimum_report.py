"""The cheapest package as words, a frontier and files. Its accounts are those of an appraisal."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.files.result_workbook import provenance
from techladder.files.spreadsheet import csv_bytes, workbook_bytes
from techladder.present import appraisal_report
from techladder.present.appraisal_figures import MONEY
from techladder.present.appraisal_tables import sheets, summary
from techladder.present.appraisal_words import Words
from techladder.present.listings import Listing
from techladder.present.marks import Chart, Drawing, Spec
from techladder.present.page import render
from techladder.present.palette import SCENARIO_COLOURS
from techladder.present.summary import significant
from techladder.present.trust import doubts, trust_in
from techladder.study.model import Study

__all__ = ["charts", "files", "findings", "summary", "workbook"]
_MONEY_DECIMALS = 6  # of billions; less is rounding
_MOST_POINTS, _MOST_LISTED, _MOST_DOTS = 60, 8, 600


def level_in_words(value: float, unit: str, digits: int = 3) -> str:
    return f"{significant(100 * value, digits)}%" if unit == "1" else f"{significant(value, digits)} {unit}"


def value_in_words(value: float, unit: str) -> str:
    """Of a lever."""
    return f"{value:.0f}" if unit == "yr" else level_in_words(value, unit, 6)


def target_in_words(label: str, sign: float, level: float, unit: str) -> str:
    return f"{label} of {'at least' if sign > 0 else 'at most'} {level_in_words(level, unit, 6)}"


def package(data: xr.Dataset) -> dict[str, float]:
    values = zip(data.lever.values.tolist(), data.package.values.tolist(), data.lever_unit.values, strict=True)
    return {key: int(value) if unit == "yr" else value for key, value, unit in values}


def frontier(data: xr.Dataset) -> pd.DataFrame:
    """The packages that no other beats in both cost and the first target's outcome, cheapest first."""
    frame = pd.DataFrame({"outcome": data.tried_outcome.values[:, 0], "extra_cost": data.tried_cost.values})
    frame["resource_cost"] = frame.extra_cost + summary(data).baseline["resource_cost"]
    frame[data.lever.values.tolist()] = data.tried_package.values
    frame["merit"] = frame.outcome * float(data.target_sign[0])
    frame = frame[data.tried_eligible.values > 0].dropna().sort_values(["extra_cost", "merit"], ascending=[True, False])
    frame = frame[frame.merit > frame.merit.cummax().shift(fill_value=-np.inf)]
    if len(frame) > _MOST_POINTS:  # most lie close to the target
        levels = np.linspace(frame.merit.iloc[0], frame.merit.iloc[-1], _MOST_POINTS)
        wanted = np.searchsorted(frame.merit, [*levels, float(data.target_level[0] * data.target_sign[0])])
        frame = frame.iloc[np.unique(wanted.clip(max=len(frame) - 1))]
    return frame.drop(columns="merit").reset_index(drop=True)


def findings(data: xr.Dataset, study: Study) -> dict[str, Any]:
    attrs, cost = data.attrs, summary(data).loc["resource_cost"]
    is_checked = "checked_outcome" in data
    targets = zip(_targets(data), data.target_unit.values.tolist(), *data.outcome.values.tolist(), strict=True)
    return {
        "package": package(data),
        "lever_units": dict(zip(data.lever.values.tolist(), data.lever_unit.values.tolist(), strict=True)),
        **{"resource_cost": float(cost.scenario), "extra_cost": float(cost.change)},
        "probability": float(attrs["probability"]) if is_checked else None,
        "probability_range": [float(attrs[f"probability_{end}"]) for end in ("low", "high")] if is_checked else None,
        "probability_asked": float(attrs["probability_asked"]) or None,
        **{"checked_members": data.sizes.get("future", 0), "runs": int(attrs["runs"])},
        "targets": [dict(zip(("target", "unit", "baseline", "outcome"), each, strict=True)) for each in targets],
        "answer": " ".join(answer(data)),
        "frontier": frontier(data).to_dict("records"),
        "accounts": appraisal_report.findings(data, study),
    }


def _targets(data: xr.Dataset) -> list[str]:
    columns = (data[name].values.tolist() for name in ("target_label", "target_sign", "target_level", "target_unit"))
    return [target_in_words(*each) for each in zip(*columns, strict=True)]


def headline(data: xr.Dataset) -> str:
    chance = data.attrs["probability_asked"]
    return f"The cheapest package for {' and '.join(_targets(data))}" + (
        f", with a chance of {100 * chance:g}%" if chance else ""
    )


def answer(data: xr.Dataset) -> list[str]:
    words, attrs, units = Words(data), data.attrs, data.target_unit.values
    steps = words.figures.accounts.change["resource_cost"]
    amount = f"{words.figures.text(abs(steps), MONEY, sign=False)} {words.figures.unit(MONEY)}"
    cost = "costs the same as" if not steps else f"costs {amount} {'more' if steps > 0 else 'less'} than"
    before, after = (" and ".join(map(level_in_words, row, units)) for row in data.outcome.values)
    said = [f"In resources, the package {cost} “{words.against}”. Its central run gives {after}, against {before}."]
    if (data.target_sign * (data.outcome[0] - data.target_level) >= 0).all() and not attrs["probability_asked"]:
        said.append("So the target is met without it, and it was chosen for its cost alone.")
    if "checked_outcome" in data:
        said.append(
            f"It meets the target in {attrs['probability']:.0%} of {data.sizes['future']:,} futures that the search "
            f"did not use ({attrs['probability_low']:.0%} to {attrs['probability_high']:.0%}, with 95% confidence)."
        )
        if not attrs["probability_asked"]:
            said.append("The search asked only that the central run meets it.")
    return [*said, *filter(None, [words.who_pays()])]


def listings(data: xr.Dataset) -> list[Listing]:
    titles, units = data.lever_title.values.tolist(), data.lever_unit.values.tolist()
    rows = [
        [title, value_in_words(value, unit), " to ".join(value_in_words(end, unit) for end in between)]
        for title, unit, value, between in zip(titles, units, data.package.values, data.lever_range.values, strict=True)
    ]
    note = "Levels are floors under the scenario's own policies. Quite different packages may cost almost the same."
    points, unit = frontier(data), str(data.target_unit.values[0])
    levels = np.linspace(points.outcome.min(), points.outcome.max(), _MOST_LISTED if len(points) else 0)
    listed = points.loc[sorted({(points.outcome - level).abs().idxmin() for level in levels})]
    # To about a hundredth of each range, since these packages are not searched more finely.
    decimals = (1 - np.floor(np.log10(np.ptp(data.lever_range.values, axis=1)))).clip(0).astype(int).tolist()
    others = [
        [
            level_in_words(outcome, unit),
            significant(round(extra, _MONEY_DECIMALS), 3),
            *map(value_in_words, map(round, values, decimals), units),
        ]
        for outcome, extra, _, *values in listed.values.tolist()
    ]
    columns = [_label(data), f"Extra cost\n{MONEY}", *titles]
    return [
        Listing("The package", ["Lever", "Value", "Searched"], rows, note),
        Listing(
            "What other outcomes would cost",
            columns,
            others,
            "Central runs, less finely searched than the package, and rounded.",
            0,
        ),
    ]


def _label(data: xr.Dataset) -> str:
    label = str(data.target_label.values[0])
    return label[0].upper() + label[1:]


def charts(data: xr.Dataset) -> dict[str, Chart | Drawing]:
    return {"frontier": _frontier_chart(data), **appraisal_report.charts(data)}


def _frontier_chart(data: xr.Dataset) -> Drawing:
    points, unit = frontier(data)[["outcome", "extra_cost"]], str(data.target_unit.values[0])
    own = {"outcome": float(data.outcome[1, 0]), "extra_cost": float(summary(data).change["resource_cost"])}
    marked = [
        own | {"name": "The package"},
        {"outcome": float(data.outcome[0, 0]), "extra_cost": 0.0, "name": "Without it"},
    ]
    # The far end can cost many times the package, and would flatten all the rest.
    top = max(4 * abs(own["extra_cost"]), points.extra_cost.quantile(0.75) if len(points) else 0.0)
    tried = pd.DataFrame({"outcome": data.tried_outcome.values[:, 0], "extra_cost": data.tried_cost.values}).dropna()
    points, tried = (frame[frame.extra_cost <= top] for frame in (points, tried))
    x: Spec = {"field": "outcome", "type": "quantitative", "scale": {"zero": False}}
    x |= {
        "title": _label(data) + ("" if unit == "1" else f" ({unit})"),
        "axis": {"format": "%" if unit == "1" else ",~f"},
    }
    encoding = {"x": x, "y": {"field": "extra_cost", "type": "quantitative", "title": f"Extra resource cost ({MONEY})"}}
    label = {"type": "text", "dy": -13, "fontSize": 12, "fontWeight": "bold"}
    layers: list[tuple[Any, Spec, Spec]] = [
        (
            tried.iloc[:: len(tried) // _MOST_DOTS + 1].to_dict("records"),
            {"type": "circle", "color": "#c4c9d1", "size": 14},
            encoding,
        ),
        (points.to_dict("records"), {"type": "line", "color": SCENARIO_COLOURS[2], "strokeWidth": 2.5}, encoding),
        ([{}], {"type": "rule", "strokeDash": [4, 3]}, {"x": {"datum": float(data.target_level[0])}}),
        (marked, {"type": "circle", "color": SCENARIO_COLOURS[0], "size": 110, "opacity": 1}, encoding),
        (marked, label, encoding | {"text": {"field": "name"}}),
    ]
    spec = [{"data": {"values": rows}, "mark": mark, "encoding": channels} for rows, mark, channels in layers]
    caption = "The line is the least cost found for each outcome, in central runs. "
    caption += "Dots are other packages, and the dashes the target."
    if data.attrs["probability_asked"]:
        caption += " To meet it with the chance that was asked, the package has to aim elsewhere."
    return Drawing("The frontier of cost against the outcome", caption, {"width": 640, "height": 280, "layer": spec})


def _frontier_rows(data: xr.Dataset) -> list[list[Any]]:
    points = frontier(data)
    return [list(points), *points.values.tolist()]


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    own = {"headline": headline(data), "answer": answer(data), "package_listings": listings(data)}
    page = render("optimum.html", charts(data), data=data, **own, **appraisal_report.content(data, study))
    return {"report.html": page.encode(), "frontier.csv": csv_bytes(_frontier_rows(data), 8)} | appraisal_report.tables(
        data
    )


def workbook(data: xr.Dataset) -> bytes:
    about: list[list[Any]] = [["Warning", "", text] for text in doubts(trust_in(data.attrs))]
    about += [["Finding", "", headline(data)], *(["", "", text] for text in answer(data))]
    levers: list[list[Any]] = [["lever", "value", "unit"]]
    levers += [[*pair, unit] for pair, unit in zip(package(data).items(), data.lever_unit.values.tolist(), strict=True)]
    return workbook_bytes(
        {"About": about + provenance(data), "Package": levers, "Frontier": _frontier_rows(data), **sheets(data)}
    )
