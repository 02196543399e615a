"""Charts for Python, and as PNG or SVG files."""

from dataclasses import replace
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from techladder.present.marks import Chart, Spec
from techladder.present.power_charts import CHARTS
from techladder.present.totals import choose, choose_region

if TYPE_CHECKING:
    import altair as alt


def filled_spec(chart: Chart, region: str) -> Spec:
    """A chart that stands on its own: with one region's rows, and with its title."""
    values = chart.values.sel(region=region).values
    scenarios, series, years = (chart.values[name].values.tolist() for name in ("scenario", "series", "year"))
    rows = [
        {
            "scenario": scenarios[s],
            "series": series[k],
            "rank": int(k),
            "year": years[y],
            "value": float(values[s, k, y]),
        }
        for s, k, y in np.argwhere(~np.isnan(values))
    ]
    spec = chart.spec(interactive=False)
    spec["data"]["values"] = rows
    spec["params"][0]["value"] = [name for k, name in enumerate(series) if not np.isnan(values[:, k]).all()]
    subtitle = wrap(chart.caption, 150 if chart.panels and len(scenarios) > 1 else 75)
    return spec | {"title": {"text": f"{chart.title}: {region}", "subtitle": subtitle}, "padding": 16}


def _result_spec(data: xr.Dataset, name: str, region: str | None, scenario: str | None) -> Spec:
    chart = CHARTS[choose("chart", name, list(CHARTS))](data)
    if scenario is not None:
        chosen = [choose("scenario", scenario, data.scenario.values.tolist())]
        chart = replace(chart, values=chart.values.sel({"scenario" if chart.panels else "series": chosen}))
    return filled_spec(chart, choose_region(data, region))


def altair_chart(data: xr.Dataset, name: str, region: str | None, scenario: str | None) -> "alt.TopLevelMixin":
    return to_altair(_result_spec(data, name, region, scenario))


def to_altair(spec: Spec) -> "alt.TopLevelMixin":
    import altair as alt

    rows = spec.pop("data")  # checking every row against the schema would take seconds
    chart: Any = alt.Chart.from_dict(spec | {"data": {"values": []}})
    chart.data = rows
    return chart


def image(spec: Spec, kind: str) -> bytes:
    import vl_convert

    if choose("chart format", kind, ["png", "svg"]) == "png":
        return vl_convert.vegalite_to_png(spec, scale=2)
    return vl_convert.vegalite_to_svg(spec).encode()


def chart_files(data: xr.Dataset, kind: str) -> dict[str, bytes]:
    """Every chart for all regions together, by file name."""
    return {f"{name}.{kind.lower()}": image(_result_spec(data, name, None, None), kind) for name in CHARTS}
