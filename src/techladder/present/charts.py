"""Charts for Python, and as PNG, SVG or CSV files."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from techladder.errors import listing
from techladder.files.spreadsheet import csv_bytes
from techladder.present.images import image
from techladder.present.marks import PADDING, Chart, Drawing, Spec
from techladder.present.totals import choose

if TYPE_CHECKING:
    import altair as alt

Charts = Mapping[str, Chart | Drawing]


def _rows(chart: Chart, region: str) -> list[dict[str, Any]]:
    values = chart.values.sel(region=region).values
    scenarios, series, years = (chart.values[name].values.tolist() for name in ("scenario", "series", "year"))
    return [
        {
            "scenario": scenarios[s],
            "series": series[k],
            "rank": int(k),
            "year": years[y],
            "value": float(values[s, k, y]),
        }
        for s, k, y in np.argwhere(~np.isnan(values))
    ]


def subject(chart: Chart | Drawing, data: xr.Dataset | None = None) -> str:
    """The scenarios that a chart has, or else those of its result. A drawing has no region, so it takes that too."""
    scenarios, region = [], ""
    if isinstance(chart, Chart):
        scenarios = list(filter(None, chart.values.indexes["series" if chart.of_scenarios else "scenario"]))
    elif data is not None:
        region = data.attrs.get("region", "")
    if not scenarios and data is not None:
        named = data.coords["scenario"].values if "scenario" in data.coords else data.attrs.get("scenario", [])
        scenarios = np.atleast_1d(named).tolist()
    return "; ".join(filter(None, [region, listing(list(dict.fromkeys(map(str, scenarios))))]))


def filled_spec(chart: Chart, region: str, about: str) -> Spec:
    """A chart that stands on its own: with one region's rows, and with its title."""
    rows, spec = _rows(chart, region), chart.spec(interactive=False)
    spec["data"]["values"] = rows
    spec["params"][0]["value"] = [name for name in chart.colours if any(row["series"] == name for row in rows)]
    is_wide = chart.panels and chart.values.sizes["scenario"] > 1
    return _titled(spec, chart, [region, about], 150 if is_wide else 75)


def _title(chart: Chart | Drawing, whose: list[str]) -> str:
    return f"{chart.title}: {'; '.join(filter(None, whose))}" if any(whose) else chart.title


def _titled(spec: Spec, chart: Chart | Drawing, whose: list[str], width: int) -> Spec:
    return spec | {"title": {"text": _title(chart, whose), "subtitle": wrap(chart.caption, width)}, "padding": PADDING}


def _region_of(chart: Chart, region: str | None) -> str:
    return choose("region", None if region in ("World", "world") else region, chart.values.region.values.tolist())


def standalone_spec(
    chart: Chart | Drawing, region: str | None = None, scenario: str | None = None, about: str | None = None
) -> Spec:
    """`about` names the scenarios in the title, in place of the chart's own labels."""
    if isinstance(chart, Drawing):
        return _titled(chart.spec(interactive=False), chart, [about or ""], 110)
    if scenario is not None:
        dimension = "scenario" if chart.panels else "series"
        about = choose("scenario", scenario, chart.values[dimension].values.tolist())
        chart = replace(chart, values=chart.values.sel({dimension: [about]}))
    return filled_spec(chart, _region_of(chart, region), about or subject(chart))


def altair_chart(
    charts: Charts, name: str, region: str | None, scenario: str | None, data: xr.Dataset | None = None
) -> "alt.TopLevelMixin":
    from techladder.present.altair_charts import to_altair

    chart = charts[choose("chart", name, list(charts))]
    return to_altair(standalone_spec(chart, region, scenario, subject(chart, data)))


def csv_columns(chart: Chart) -> list[str]:
    return ["chart", "region", "scenario", "series", chart.across.title if chart.across else "year", "value", "unit"]


def csv_file(chart: Chart | Drawing, region: str | None = None, about: str = "") -> bytes:
    """The numbers that are drawn, a row for each."""
    if isinstance(chart, Drawing):
        return _drawn_table(chart, about)
    region, rows = _region_of(chart, region), []
    for row in _rows(chart, region):
        scenario = row["scenario"] or (row["series"] if chart.of_scenarios else about)
        rows.append([chart.title, region, scenario, row["series"], row["year"], row["value"], chart.unit])
    return csv_bytes([csv_columns(chart), *rows])


def _plain(cell: Any) -> str | float:
    return "" if cell is None else cell if isinstance(cell, int | float) else str(cell)


def _drawn_table(chart: Drawing, about: str) -> bytes:
    """A column takes the title of its axis too, which has the unit."""
    parts = list(_parts(chart.body))
    held = [row for part in parts for row in part.get("data", {}).get("values", [])]
    titles = {part["field"]: part["title"] for part in parts if "field" in part and isinstance(part.get("title"), str)}
    keys = [key for key in dict.fromkeys(key for row in held for key in row) if key != "colour"]
    header = ["chart", *(f"{key}: {titles[key]}" if titles.get(key, "").strip() else key for key in keys)]
    title = _title(chart, [about])
    return csv_bytes([header, *([title, *(_plain(row.get(key)) for key in keys)] for row in held)])


def _parts(spec: Any) -> Iterator[dict[str, Any]]:
    """Every mapping in a spec, at any depth, but for its rows."""
    if isinstance(spec, list):
        for item in spec:
            yield from _parts(item)
    elif isinstance(spec, dict):
        yield spec
        yield from _parts([value for key, value in spec.items() if key != "data"])


def chart_files(
    charts: Charts, kind: str, region: str | None = None, data: xr.Dataset | None = None
) -> dict[str, bytes]:
    """By file name, for all regions together, or each chart that has `region`."""
    kind, files = choose("chart format", kind, ["png", "svg", "csv"]), {}
    regional = {name: chart.values.region.values.tolist() for name, chart in charts.items() if isinstance(chart, Chart)}
    if region in ("World", "world"):
        region = None
    if region is not None and regional:
        region = choose("region", region, list(dict.fromkeys(each for own in regional.values() for each in own)))
    for name, chart in charts.items():
        if region is None or region in regional.get(name, [region]):
            about = subject(chart, data)
            files[f"{name}.{kind}"] = (
                csv_file(chart, region, about)
                if kind == "csv"
                else image(standalone_spec(chart, region, about=about), kind)
            )
    return files
