"""An appraisal's charts and files."""

from typing import Any

import xarray as xr

from techladder.files.result_workbook import provenance
from techladder.files.spreadsheet import csv_bytes, workbook_bytes
from techladder.present import appraisal_tables
from techladder.present.appraisal_figures import MASS
from techladder.present.appraisal_listings import MOST_SHOWN, annex, in_brief
from techladder.present.appraisal_tables import PATHS, sheets, summary
from techladder.present.appraisal_words import Words
from techladder.present.lines import by_scenario
from techladder.present.marks import Chart, Drawing, Spec
from techladder.present.page import render
from techladder.present.trust import doubts
from techladder.study.model import Study

__all__ = ["charts", "files", "findings", "summary", "workbook"]
_COLOURS = {"total": "#64748b", "cut": "#0f766e", "rise": "#d55e00", "assumption": "#b6bdc7"}
_CAPTIONS = {
    "emissions": "Below zero, more CO2 is removed than emitted.",
    "tariff": "What consumers pay, before networks and taxes.",
    "electricity_price": "The mean cost of generation, with taxes and subsidies.",
    "resource_cost": "What is spent each year, without taxes or subsidies.",
    "public_purse": "Carbon and fuel-tax revenue, less subsidies. A carbon price pays for removals.",
    "consumer_cost": "What consumers pay each year, with taxes and subsidies.",
    "stranded_value": "The cost, not yet paid off, of plant that closes early.",
}


def findings(data: xr.Dataset, study: Study) -> dict[str, Any]:
    return appraisal_tables.findings(data)


def charts(data: xr.Dataset) -> dict[str, Chart | Drawing]:
    paths = {name: caption for name, caption in _CAPTIONS.items() if name in data}
    lines = {name: by_scenario(PATHS[name].label, text, PATHS[name].unit, data[name]) for name, text in paths.items()}
    return {"waterfall": _waterfall(Words(data)), **lines}


def _waterfall(words: Words) -> Drawing:
    figures, rows = words.figures, []
    whole, per_step = figures.accounts.loc["cumulative_emissions"], figures.factor(MASS) / figures.steps(1.0, MASS)
    bars, level = [(words.against, 0.0, whole.baseline, "total")], whole.baseline
    for _, part in figures.largest(MOST_SHOWN).iterrows():
        change, is_assumed = part.cumulative_emissions, part.kind == "input" and words.is_mixed
        name = f"{part.title} (assumption)" if is_assumed else part.title
        bars.append((name, level, level + change, "assumption" if is_assumed else "rise" if change > 0 else "cut"))
        level += change
    for at, (name, start, end, kind) in enumerate([*bars, (words.scenario, 0.0, whole.scenario, "total")]):
        ends = {"start": start, "end": end, "right": max(start, end)}
        label = figures.text(end - start, MASS, sign=kind != "total")
        # Spaces keep a part that is named like a scenario on a row of its own.
        row = {"name": " " * at + name, "colour": _COLOURS[kind], "label": label}
        rows.append(row | {key: float(steps * per_step) for key, steps in ends.items()})
    x: Spec = {"type": "quantitative", "title": words.mass, "axis": {"grid": True, "tickCount": 7}}
    y = {"type": "nominal", "sort": None, "title": None, "axis": {"labelLimit": 380, "labelExpr": "trim(datum.value)"}}
    spans = {"x": {"field": "start", **x}, "x2": {"field": "end"}, "color": {"field": "colour", "scale": None}}
    labels = {"x": {"field": "right", **x}, "text": {"field": "label"}}
    spec = {
        "data": {"values": rows},
        "width": 500,
        "height": {"step": 27},
        "encoding": {"y": {"field": "name", **y}},
        "layer": [
            {"mark": {"type": "bar", "height": 19}, "encoding": spans},
            {"mark": {"type": "text", "align": "left", "dx": 5, "fontSize": 12}, "encoding": labels},
        ],
    }
    caption = f"Emissions over {words.years}. The parts sum to the difference between the two scenarios."
    return Drawing(f"From “{words.against}” to “{words.scenario}”", caption, spec)


def content(data: xr.Dataset, study: Study) -> dict[str, Any]:
    """What the template of a brief needs, beside the charts."""
    words = Words(data)
    return {
        **{"words": words, "listings": in_brief(words), "annex": list(annex(words))},
        **{"study": study, "engine": data.attrs["engine"], "notices": str(data.attrs["notices"]).splitlines()},
        "regions": list(dict.fromkeys([words.regions[words.region], *words.regions])),
        "paths": [name for name in _CAPTIONS if name in data],
    }


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    page = render("appraisal.html", charts(data), data=data, **content(data, study))
    return {"report.html": page.encode()} | tables(data)


def tables(data: xr.Dataset) -> dict[str, bytes]:
    found = sheets(data)
    return {
        f"{name.lower()}.csv": csv_bytes([["" if cell != cell else cell for cell in row] for row in found[name]], 6)
        for name in ("Change", "Parts")
    }


def workbook(data: xr.Dataset) -> bytes:
    words = Words(data)
    about: list[list[Any]] = [["Warning", "", text] for text in doubts(words.trust)]
    about += [["Finding", "", words.headline()], ["", "", words.scope()]]
    about += [[heading, "", line] for heading, lines in words.changes(None).items() for line in lines]
    about += [["", "", text] for text in (*words.finding(), *words.warnings())]
    about += [["Basis", "", text] for text in words.basis()]
    return workbook_bytes({"About": about + provenance(data), **sheets(data)})
