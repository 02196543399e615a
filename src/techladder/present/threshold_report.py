"""A threshold search as words, a response curve and files."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.files.spreadsheet import csv_bytes
from techladder.present.marks import Drawing
from techladder.present.page import render
from techladder.present.palette import SCENARIO_COLOURS
from techladder.present.trust import for_analysis_page
from techladder.study.model import Study


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    """The response curve. The outcome is NaN at a level where no run could meet demand."""
    columns = {f"outcome_{q}": data.outcome.sel(quantile=q / 100, drop=True) for q in (10, 50, 90)}
    return xr.Dataset(columns | {"chance": data.chance, "failed": data.failed}).to_dataframe()


def _amount(value: float, unit: str, is_fraction: bool = True) -> str:
    if unit == "1":
        return f"{100 * value:.4g}%" if is_fraction else f"{value:.4g}"
    return f"{float(f'{value:.4g}'):,.10g} {unit}"


def _level(data: xr.Dataset, value: float) -> str:
    return _amount(value, data.level.units, is_fraction=data.attrs["lever"].startswith("policies."))


def _timing(found: dict[Hashable, Any]) -> str:
    """The same level means little without the year from which it holds."""
    if found["lever_change"] != "at_least":
        return ""
    start, by = found["lever_from"], found["lever_by"]
    when = f"from {start} on" if by == start else f"rising evenly from {start} to that level in {by}"
    end = f", until {found['lever_until']}" if found.get("lever_until") else ""
    return f" That is a floor under the scenario's own policy, {when}{end}."


def answer(data: xr.Dataset) -> str:
    found, levels = data.attrs, data.level.values
    lever, chance = found["lever"].removeprefix("policies."), found["probability"]
    goal = f"{found['target']} {_amount(found['target_level'], data.outcome.units)}"
    goal += f", with a chance of {chance:.0%}," if chance else ""
    if found["status"] == "found":
        words = f"The target of {goal} is first reached at {lever} = {_level(data, found['value'])}.{_timing(found)}"
    elif found["status"] == "already met":
        words = f"The target of {goal} is already met at {lever} = {_level(data, levels[0])}, the lowest value tried."
    else:
        span = f"from {_level(data, levels[0])} to {_level(data, levels[-1])}"
        words = f"The target of {goal} is out of reach for {lever} {span}. {_nearest(data)}"
    if not np.isnan(found["lost_at"]):
        return f"{words} The response is not monotonic: the target is missed again at {_level(data, found['lost_at'])}."
    if not found["monotonic"] and found["status"] != "out of reach":
        return f"{words} The response is not monotonic, but the target holds at each higher value tried."
    if not found["monotonic"]:
        return f"{words} The response is not monotonic, so a narrow range between the values tried may differ."
    return words


def _nearest(data: xr.Dataset) -> str:
    median = data.outcome.sel(quantile=0.5).dropna("level")
    if median.size == 0:
        return "No run could meet demand."
    best = float((median * data.attrs["target_sign"]).idxmax("level"))
    reached = f"{_amount(float(median.sel(level=best)), data.outcome.units)}, at {_level(data, best)}"
    if data.attrs["probability"]:
        return f"The best chance is {float(data.chance.max()):.0%}, and the best median {reached}."
    return f"The nearest result is {reached}."


def charts(data: xr.Dataset) -> dict[str, Drawing]:
    found, label = data.attrs, data.outcome.long_name
    caption = f"Scenario {found['scenario']}. The dashed lines mark the target, and the least value that reaches it."
    band = " The band holds the middle 80% of futures." if found["probability"] else ""
    curve = _curve(data, "outcome_50", data.outcome.units, found["target_level"])
    drawings = {"response": Drawing(f"Response of {label}", caption + band, curve)}
    if found["probability"]:
        drawings["chance"] = Drawing(
            "Chance of meeting the target", caption, _curve(data, "chance", "1", found["probability"])
        )
    return drawings


def _curve(data: xr.Dataset, field: str, unit: str, goal: float) -> dict[str, Any]:
    def axis(name: str, title: str, unit: str, percent: bool) -> dict[str, Any]:
        shown = {"title": f"{title} ({unit})".strip() if unit != "1" else title or None}
        return {"field": name, "type": "quantitative", **shown, "axis": {"format": "%" if percent else ",~f"}}

    lever, colour = data.attrs["lever"], SCENARIO_COLOURS[2]
    x = axis(
        "level", lever.removeprefix("policies."), data.level.units, data.level.units == "1" and "policies" in lever
    )
    y = axis(field, "Chance" if field == "chance" else data.outcome.long_name.capitalize(), unit, unit == "1")
    layers: list[dict[str, Any]] = [
        {"mark": {"type": "line", "color": colour, "strokeWidth": 2.5}, "encoding": {"x": x, "y": y}}
    ]
    if field != "chance" and data.attrs["probability"]:
        band = {"x": x, "y": y | {"field": "outcome_10"}, "y2": {"field": "outcome_90"}}
        layers.insert(0, {"mark": {"type": "area", "color": colour, "opacity": 0.2}, "encoding": band})
    for channel, value in {"y": goal, "x": data.attrs["value"]}.items():
        if not np.isnan(value):
            rule = {"mark": {"type": "rule", "strokeDash": [4, 3]}, "encoding": {channel: {"datum": float(value)}}}
            layers.append({"data": {"values": [{}]}, **rule})
    rows = summary(data).dropna().reset_index().to_dict("records")
    return {"data": {"values": rows}, "width": 640, "height": 300, "layer": layers}


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    frame = summary(data).reset_index()
    if not data.attrs["probability"]:
        frame = frame[["level", "outcome_50", "failed"]].rename(columns={"outcome_50": "outcome"})
    rows: list[list[Any]] = [
        ["" if np.isnan(value) else value for value in row] for row in frame.to_numpy(float).tolist()
    ]
    page = render(
        "analysis.html",
        charts(data),
        data=data,
        kicker=f"Threshold in {study.name} · scenario {data.attrs['scenario']}",
        title=_level(data, data.attrs["value"])
        if data.attrs["status"] == "found"
        else data.attrs["status"].capitalize(),
        lead=answer(data),
        tables={
            "Values tried": (
                list(frame.columns),
                [[v if v == "" else f"{float(f'{v:.4g}'):,.10g}" for v in row] for row in rows],
            )
        },
        **for_analysis_page(data.attrs),
    )
    return {"report.html": page.encode(), "response.csv": csv_bytes([list(frame.columns), *rows], digits=8)}
