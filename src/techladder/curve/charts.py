"""Charts of experience curves."""

from typing import Any

import numpy as np

from techladder.arrays import Floats
from techladder.curve.data import Series
from techladder.economics.break_even import Curve
from techladder.present.marks import Drawing, Spec
from techladder.present.palette import SCENARIO_COLOURS

_LINE, _OTHER, _POINTS = SCENARIO_COLOURS[2], SCENARIO_COLOURS[0], "#222222"
_MOST_IN_LEGEND = 10


def _axis(field: str, title: str, log: bool = True) -> Spec:
    if not log:
        return {
            "field": field,
            "type": "quantitative",
            "title": title,
            "scale": {"zero": False},
            "axis": {"format": "d"},
        }
    labels = "datum.value >= 1e6 || datum.value < 1e-3 ? format(datum.value, '~e') : format(datum.value, ',~f')"
    axis = {"labelExpr": labels, "labelOverlap": "greedy", "grid": True}
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": {"type": "log", "nice": False, "padding": 12},
        "axis": axis,
    }


def _layer(rows: list[dict[str, Any]], mark: Spec, **encoding: Spec) -> Spec:
    return {"data": {"values": rows}, "mark": mark, "encoding": encoding}


def _log_ticks(values: list[float]) -> list[float]:
    """Round values, few enough to label each; the library's own crowd together below each power of ten."""
    low, high = np.log10([min(values), max(values)])
    steps = range(1, 10) if high - low < 0.8 else (1, 2, 5) if high - low < 3.5 else (1,)
    powers = range(int(np.floor(low)), int(np.ceil(high)) + 1, 1 + int(high - low) // 9)
    return [float(f"{step}e{power}") for power in powers for step in steps]


def _drawing(title: str, caption: str, layers: list[Spec]) -> Drawing:
    for channel in ("x", "y"):
        shared = layers[0]["encoding"][channel]
        if shared.get("scale", {}).get("type") == "log":
            fields = [
                (layer, layer["encoding"].get(c, {}).get("field")) for layer in layers for c in (channel, f"{channel}2")
            ]
            drawn = [row[field] for layer, field in fields if field for row in layer["data"]["values"]]
            shared["axis"]["values"] = _log_ticks(drawn)
    return Drawing(title, caption, {"width": 640, "height": 360, "layer": layers, "data": {"values": []}})


def _legend(names: list[str], colours: list[str] | None = None) -> Spec:
    legend = {"title": None, "orient": "bottom", "columns": 3} if len(names) <= _MOST_IN_LEGEND else None
    scale = {"domain": names} | ({"range": colours} if colours else {"scheme": "tableau10"})
    return {"field": "series", "type": "nominal", "scale": scale, "legend": legend}


def fit_drawing(series: Series, rows: list[dict[str, Any]], lines: dict[str, Floats]) -> Drawing:
    """`rows` are the observations, and `lines` the logarithms of the fitted costs, by their names in the legend."""
    x = _axis("cumulative", series.columns.get("cumulative", "Cumulative production"))
    y = _axis("cost", series.columns["cost"])
    drawn = [
        {"series": name, "cumulative": at, "cost": cost}
        for name, fitted in lines.items()
        for at, cost in zip(series.cumulative.tolist(), np.exp(fitted).tolist(), strict=True)
    ]
    tooltip: Any = [{"field": name} for name in ("year", "cumulative", "cost")]
    layers = [
        _layer(drawn, {"type": "line", "strokeWidth": 2.2}, x=x, y=y, color=_legend(list(lines), [_LINE, _OTHER])),
        _layer(rows, {"type": "circle", "color": _POINTS, "size": 36}, x=x, y=y, tooltip=tooltip),
    ]
    title = f"Experience curve of {series.name}" if series.name else "Experience curve"
    return _drawing(title, "Both axes are logarithmic, so a constant learning rate is a straight line.", layers)


def histories_drawing(histories: list[Series]) -> Drawing:
    rows = [
        {"series": series.name, "cumulative": cumulative / series.cumulative[0], "cost": cost / series.cost[0]}
        for series in histories
        for cumulative, cost in zip(series.cumulative.tolist(), series.cost.tolist(), strict=True)
    ]
    x, y = _axis("cumulative", "Cumulative production, over the first"), _axis("cost", "Cost, over the first")
    colour = _legend([series.name for series in histories])
    layer = _layer(rows, {"type": "line", "strokeWidth": 1.3}, x=x, y=y, color=colour, tooltip={"field": "series"})
    return _drawing("Experience curves", "Each technology's observations, against its own first one.", [layer])


def forecast_drawing(series: Series, rows: list[dict[str, Any]], path: str) -> Drawing:
    """`rows` are the years ahead, and `path` says how production grows."""
    assert series.year is not None
    past = [
        {"year": year, "median": cost} for year, cost in zip(series.year.tolist(), series.cost.tolist(), strict=True)
    ]
    rows = [dict.fromkeys(rows[0], past[-1]["median"]) | {"year": past[-1]["year"]}, *rows]
    x, y = _axis("year", "", log=False), _axis("median", series.columns["cost"])
    x["scale"]["nice"] = False
    layers = [
        _layer(
            rows,
            {"type": "area", "color": _LINE, "opacity": 0.17},
            x=x,
            y=y | {"field": f"low_{b}"},
            y2={"field": f"high_{b}"},
        )
        for b in (95, 80, 50)
    ]
    layers.append(_layer(rows, {"type": "line", "color": _LINE, "strokeWidth": 2.2}, x=x, y=y))
    layers.append(_layer(past, {"type": "circle", "color": _POINTS, "size": 30}, x=x, y=y))
    caption = f"The median, with bands that hold 50%, 80% and 95%. Cumulative production {path}."
    return _drawing(f"Cost forecast for {series.name}" if series.name else "Cost forecast", caption, layers)


def backtest_drawing(scores: list[dict[str, Any]]) -> Drawing:
    names = {"mean_absolute_log_error": "Wright's law", "no_change_error": "No change in cost"}
    rows = [
        {"series": name, "horizon": row["horizon"], "error": row[key]} for row in scores for key, name in names.items()
    ]
    y = {"field": "error", "type": "quantitative", "title": "Mean absolute log error"}
    colour = _legend(list(names.values()), [_LINE, _OTHER])
    layer = _layer(
        rows, {"type": "line", "strokeWidth": 2.2}, x=_axis("horizon", "Years ahead", log=False), y=y, color=colour
    )
    return _drawing(
        "Error of past forecasts", "Each forecast knew the production that followed, and no later cost.", [layer]
    )


def break_even_drawing(
    cases: list[dict[str, Any]], curves: list[Curve], target: float | None, rival: Curve | None
) -> Drawing:
    start = curves[0].cumulative
    ends = [case.get("break_even_cumulative") or case.get("later_cumulative") or 30 * start for case in cases]
    span = np.geomspace(start, 3 * max(ends), 60)
    named = {
        f"From {c['cost']:g}, progress ratio {c['progress_ratio']:g}": curve
        for c, curve in zip(cases, curves, strict=True)
    }
    lines = {name: curve.at(span) for name, curve in list(named.items())[:40]}
    x, y = _axis("cumulative", "Cumulative production"), _axis("cost", "Cost")

    def rows(lines: dict[str, Any]) -> list[dict[str, Any]]:
        return [
            {"series": n, "cumulative": a, "cost": c}
            for n, v in lines.items()
            for a, c in zip(span.tolist(), v.tolist(), strict=True)
            if c > 0
        ]

    layers = [_layer(rows(lines), {"type": "line", "strokeWidth": 2}, x=x, y=y, color=_legend(list(lines)))]
    if rival or target:
        goal = rival.at(span) if rival else np.full(len(span), target)
        layers.append(_layer(rows({"": goal}), {"type": "line", "color": _POINTS, "strokeDash": [5, 3]}, x=x, y=y))
    met = [
        {"cumulative": c["break_even_cumulative"], "cost": c["break_even_cost"]}
        for c in cases
        if c.get("status") == "reached"
    ]
    layers += [_layer(met, {"type": "circle", "color": _POINTS, "size": 50, "opacity": 1}, x=x, y=y)] if met else []
    goal_words = "The dashed line is the rival." if rival else "The dashed line is the target." * bool(target)
    if "lcoe" in cases[0]:
        goal_words = "The dashed line is the capital cost that gives the rival plant's LCOE."
    return _drawing("Break-even", f"Both axes are logarithmic. {goal_words}", layers)
