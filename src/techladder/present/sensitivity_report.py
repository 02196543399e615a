"""Sobol indices as a chart, a table and files."""

import pandas as pd
import xarray as xr

from techladder.files.spreadsheet import csv_bytes
from techladder.present.ensemble_report import UNCERTAINTY_COLUMNS, declared_inputs
from techladder.present.marks import Drawing
from techladder.present.page import render
from techladder.present.palette import SCENARIO_COLOURS
from techladder.present.summary import rounded
from techladder.present.trust import for_analysis_page
from techladder.study.model import Study

_KINDS = {"total": "With its interactions", "first_order": "Alone"}
MOST_DRAWN = 15


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    return data.to_dataframe()


def charts(data: xr.Dataset) -> dict[str, Drawing]:
    frame = summary(data).head(MOST_DRAWN)
    rows = [
        {"input": name, "kind": kind, "value": row[key], "low": row[key] - error, "high": row[key] + error}
        for name, row in frame.iterrows()
        for key, kind in _KINDS.items()
        for error in [row[f"{key}_error"]]
    ]
    kinds, scale = (
        list(_KINDS.values()),
        {"type": "quantitative", "title": "Share of variance", "axis": {"format": "%"}},
    )
    colour = {"domain": kinds, "range": [SCENARIO_COLOURS[2], "#a7c7c3"]}
    bars = {
        "x": {"field": "value", **scale},
        "color": {"field": "kind", "scale": colour, "legend": {"orient": "bottom", "title": None}},
    }
    spec = {
        "data": {"values": rows},
        "width": 560,
        "height": {"step": 11},
        "encoding": {
            "y": {"field": "input", "sort": frame.index.tolist(), "title": None, "axis": {"labelLimit": 340}},
            "yOffset": {"field": "kind", "sort": kinds},
        },
        "layer": [
            {"mark": "bar", "encoding": bars},
            {"mark": "rule", "encoding": {"x": {"field": "low", **scale}, "x2": {"field": "high"}}},
        ],
    }
    caption = f"Sobol indices in the scenario {data.attrs['scenario']}. Lines are 95% confidence intervals."
    return {"indices": Drawing(f"What drives the uncertainty of {data.attrs['outcome']}", caption, spec)}


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    frame = summary(data)
    rows = [
        [name, *(f"{row[key]:.1%} ± {row[f'{key}_error']:.1%}" for key in _KINDS)] for name, row in frame.iterrows()
    ]
    page = render(
        "analysis.html",
        charts(data),
        data=data,
        kicker=f"Sensitivity of {study.name} · {data.attrs['runs']:,} runs",
        title=f"{frame.index[0]} matters most",
        lead=(
            f"It is involved in {frame.total.iloc[0]:.0%} of the variance of {data.attrs['outcome']}, whose mean is "
            f"{rounded(data.attrs['outcome_mean'])} and standard deviation {rounded(data.attrs['outcome_deviation'])} "
            f"({data.attrs['outcome_unit']}). The ranking holds only for the ranges that the study declares."
        ),
        tables={
            "Share of variance": (["input", *_KINDS.values()], rows),
            "Uncertain inputs": (UNCERTAINTY_COLUMNS, declared_inputs(study)),
        },
        **for_analysis_page(data.attrs),
    )
    table = [["input", *frame.columns], *([name, *row] for name, row in frame.iterrows())]
    return {"report.html": page.encode(), "indices.csv": csv_bytes(table, digits=5)}
