"""Charts for Python, and as PNG or SVG files."""

from collections.abc import Mapping
from dataclasses import replace
from textwrap import wrap
from typing import TYPE_CHECKING

import numpy as np

from techladder.present.images import image
from techladder.present.marks import PADDING, Chart, Drawing, Spec
from techladder.present.totals import choose

if TYPE_CHECKING:
    import altair as alt

Charts = Mapping[str, Chart | Drawing]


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
    spec["params"][0]["value"] = [name for name in chart.colours if any(row["series"] == name for row in rows)]
    return _titled(spec, f"{chart.title}: {region}", chart.caption, 150 if chart.panels and scenarios[1:] else 75)


def _titled(spec: Spec, title: str, caption: str, width: int) -> Spec:
    return spec | {"title": {"text": title, "subtitle": wrap(caption, width)}, "padding": PADDING}


def standalone_spec(chart: Chart | Drawing, region: str | None = None, scenario: str | None = None) -> Spec:
    if isinstance(chart, Drawing):
        return _titled(chart.spec(interactive=False), chart.title, chart.caption, 110)
    if scenario is not None:
        dimension = "scenario" if chart.panels else "series"
        chosen = choose("scenario", scenario, chart.values[dimension].values.tolist())
        chart = replace(chart, values=chart.values.sel({dimension: [chosen]}))
    regions = chart.values.region.values.tolist()
    return filled_spec(chart, choose("region", None if region in ("World", "world") else region, regions))


def altair_chart(charts: Charts, name: str, region: str | None, scenario: str | None) -> "alt.TopLevelMixin":
    from techladder.present.altair_charts import to_altair

    return to_altair(standalone_spec(charts[choose("chart", name, list(charts))], region, scenario))


def chart_files(charts: Charts, kind: str) -> dict[str, bytes]:
    """Every chart for all regions together, by file name."""
    return {f"{name}.{kind.lower()}": image(standalone_spec(chart), kind) for name, chart in charts.items()}
