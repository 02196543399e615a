"""The forms of chart, as Vega-Lite. Each draws rows of scenario, series, year and value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil
from typing import Any, NamedTuple

import xarray as xr

Spec = dict[str, Any]
WIDTH, PADDING = 900, 16
_SCHEMA = "https://vega.github.io/schema/vega-lite/v6.json"
_YEARS = {"format": "d", "tickCount": 5, "tickMinStep": 1, "labelFlush": False}
CONFIG = {
    "font": "Helvetica Neue, Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif",
    "view": {"stroke": None},
    "axis": {
        **{"labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal"},
        **{"gridColor": "#e8e8e8", "labelColor": "#444", "titleColor": "#444", "domainColor": "#999"},
    },
    "axisX": {"grid": False},
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6},
    "legend": {"labelFontSize": 12, "labelLimit": 260, "symbolOpacity": 1},
    "header": {"labelFontSize": 14, "labelFontWeight": "bold", "labelAnchor": "start", "labelLimit": 300},
    "title": {"anchor": "start", "fontSize": 16, "subtitleFontSize": 12, "subtitleColor": "#555", "offset": 12},
}


class Band(NamedTuple):
    """Two series that are drawn as the area between them, in the colour of the first line."""

    low: str
    high: str
    opacity: float


class Across(NamedTuple):
    """What a chart's dimension `year` holds in place of years. Each value lasts until the next."""

    title: str
    tick: int


@dataclass(frozen=True)
class Drawing:
    """A chart of another shape than `Chart`'s, whose Vega-Lite `body` holds its own rows."""

    title: str
    caption: str
    body: Spec
    panels: bool = True  # takes the page's full width

    def spec(self, interactive: bool) -> Spec:
        return {"$schema": _SCHEMA, "config": CONFIG, **self.body}


@dataclass(frozen=True)
class Chart:
    """`values` has the dimensions region, scenario, series and year, and NaN where nothing is drawn.

    The same drawing serves every region: whoever shows it supplies one region's rows.
    """

    title: str
    caption: str
    unit: str
    values: xr.DataArray
    colours: Mapping[str, str]
    stacked: bool = False
    dashes: Mapping[str, list[int]] = field(default_factory=dict)
    panels: bool = True  # one panel for each scenario
    observed_until: int | None = None
    top: float | None = None
    own_scales: bool = False
    bands: tuple[Band, ...] = ()
    columns: int = 3
    from_zero: bool = True
    on_first: bool = False  # a stack that rests on its first series, even where that is below zero
    across: Across | None = None
    line: str | None = None  # the series that is drawn over a stack, and is no part of it
    of_scenarios: bool = False  # each series is a scenario
    dotted: tuple[str, ...] = ()  # series with a dot in each year, since they may have one year alone

    def spec(self, interactive: bool) -> Spec:
        """The drawing, whose parameter `shown` lists the series in the legend."""
        scenarios = [str(name) for name in self.values.indexes["scenario"]]
        rows = ceil(len(scenarios) / self.columns)
        columns = ceil(len(scenarios) / rows) if self.panels else 1  # four panels are two and two
        width = WIDTH // columns - 18 if columns > 1 else 640 if self.panels else 420
        panel: Spec = {"width": width, "height": 270, "layer": self._layers(interactive, 4 if self.panels else 3)}
        if self.panels:
            facet = {"field": "scenario", "type": "nominal", "sort": scenarios, "title": None}
            panel = {"facet": facet, "columns": columns, "spacing": 36, "spec": panel}
            if rows > 1:  # a shared axis is drawn under the last row only, and under its empty places too
                panel["resolve"] = {"axis": {"x": "independent"}}
        if self.bands and self.panels and not self.own_scales:
            panel["spec"]["height"] = 210
        if self.own_scales:
            panel["spec"] |= {"height": 160, "width": width - 20}
            panel["resolve"] = {"scale": {"y": "independent", "x": "independent"}}
        return {
            "$schema": _SCHEMA,
            "params": [{"name": "shown", "value": list(self.colours)}],
            "data": {"values": []},
            "config": CONFIG,
            **panel,
        }

    def _layers(self, interactive: bool, legend_columns: int) -> list[Spec]:
        years = [int(year) for year in self.values.indexes["year"].values[[0, -1]]]
        x = {
            **{"field": "year", "type": "quantitative", "title": None},
            **{
                "scale": {"domain": years, "nice": False},
                "axis": _YEARS | ({"tickCount": 3} if self.columns > 3 else {}),
            },
        }
        if self.across:
            x |= {"title": self.across.title, "axis": {"values": list(range(0, years[1] + 1, self.across.tick))}}
        y: Spec = {"field": "value", "type": "quantitative", "title": self.unit, "axis": {"tickCount": 6}}
        y["scale"] = {"zero": self.from_zero} | ({} if self.top is None else {"domainMax": self.top})
        encoding: Spec = {"x": x, "y": y, "color": self._by_series(self.colours, legend_columns)}
        if self.stacked:
            encoding["order"] = {"field": "rank", "type": "quantitative"}
            y["stack"] = "zero"
        elif self.dashes:
            encoding["strokeDash"] = self._by_series(self.dashes, legend_columns)
        mark = {"type": "area"} if self.stacked else {"type": "line", "strokeWidth": 2.2, "clip": True}
        steps = {"interpolate": "step-after"} if self.across else {}
        layers: list[Spec] = [{"mark": mark | steps, "encoding": encoding}]
        if self.bands:
            layers[0]["transform"] = [{"filter": {"field": "series", "oneOf": list(self.colours)}}]
            layers = [*(self._band(band, x, y) for band in self.bands), *layers]
        if self.dotted:
            dots = {"type": "point", "filled": True, "size": 22, "opacity": 1}
            chosen = [{"filter": {"field": "series", "oneOf": list(self.dotted)}}]
            layers.append(
                {"transform": chosen, "mark": dots, "encoding": {k: encoding[k] for k in ("x", "y", "color")}}
            )
        if interactive:
            layers.append(self._tooltips(encoding))
        if self.line:
            own = {"field": "series", "equal": self.line}
            line = {"type": "line", "strokeWidth": 1.5, "color": self.colours[self.line]} | steps
            layers = [layer | {"transform": [{"filter": {"not": own}}]} for layer in layers]
            layers.append(
                {"transform": [{"filter": own}], "mark": line, "encoding": {"x": x, "y": y | {"stack": None}}}
            )
        if self.on_first:
            layers = [self._resting(layer) for layer in layers]
        if self.observed_until is not None:
            once = [{"aggregate": [{"op": "count", "as": "rows"}]}]
            rule = {"type": "rule", "color": "#222", "strokeDash": [3, 3]}
            layers.append({"transform": once, "mark": rule, "encoding": {"x": {"datum": self.observed_until}}})
        return layers

    def _resting(self, layer: Spec) -> Spec:
        running = {
            "window": [{"op": "sum", "field": "value", "as": "top"}],
            "groupby": ["scenario", "year"],
            "sort": [{"field": "rank"}],
        }
        encoding = {key: channel for key, channel in layer["encoding"].items() if key != "order"}
        encoding |= {"y": encoding["y"] | {"field": "top", "stack": None}, "y2": {"field": "bottom"}}
        return layer | {
            "transform": [running, {"calculate": "datum.top - datum.value", "as": "bottom"}],
            "encoding": encoding,
        }

    def _band(self, band: Band, x: Spec, y: Spec) -> Spec:
        return {
            "transform": [
                {"filter": {"field": "series", "oneOf": [band.low, band.high]}},
                {"pivot": "series", "value": "value", "groupby": ["scenario", "year"]},
            ],
            "mark": {"type": "area", "color": next(iter(self.colours.values())), "opacity": band.opacity},
            "encoding": {"x": x, "y": y | {"field": band.low}, "y2": {"field": band.high}},
        }

    def _by_series(self, looks: Mapping[str, Any], columns: int) -> Spec:
        legend = {
            **{
                "orient": "bottom",
                "values": {"expr": "shown"},
                "columns": (10 if sum(map(len, looks)) < 90 else 6) if self.stacked else columns,
            },
            **({"symbolType": "square"} if self.stacked else {"symbolType": "stroke", "symbolSize": 900}),
        }
        scale = {"domain": list(looks), "range": list(looks.values())}
        return {
            "field": "series",
            "type": "nominal",
            "title": None,
            "scale": scale,
            "legend": None if self.bands and len(looks) == 1 else legend,
        }

    def _tooltips(self, encoding: Spec) -> Spec:
        """Lines and areas know no single year, so unseen marks carry the tooltips."""
        tooltip = [
            {"field": "series", "type": "nominal", "title": " "},
            {
                "field": "year",
                "type": "quantitative",
                "title": self.across.title if self.across else "Year",
                "format": "d",
            },
            {"field": "value", "type": "quantitative", "title": self.unit, "format": ",.3~r"},
        ]
        placed = {key: encoding[key] for key in ("x", "y", "order") if key in encoding}
        mark = {"type": "bar", "width": 5} if self.stacked else {"type": "circle", "size": 90, "clip": True}
        return {"mark": {**mark, "opacity": 0, "aria": False}, "encoding": {**placed, "tooltip": tooltip}}
