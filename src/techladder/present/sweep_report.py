"""A sweep as one table, and as charts that stay readable however many variants it has."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.files.result_workbook import provenance
from techladder.files.spreadsheet import csv_bytes, workbook_bytes
from techladder.present.listings import Listing
from techladder.present.marks import Drawing, Spec
from techladder.present.page import render
from techladder.present.palette import SCENARIO_COLOURS
from techladder.present.summary import significant
from techladder.present.trust import doubts, for_analysis_page, trust_in
from techladder.study.model import Study

_SCHEME = {"scheme": {"name": "viridis", "extent": [0.0, 0.92]}}
_MOST_PATHS, _MOST_CELLS, _MOST_LISTED = 200, 5000, 200
_MOST_LABELLED = 16  # columns of a grid whose cells show their figure
_MOST_IN_LEGEND = 8
_SHOWN = ("emissions", "tariff", "resource_cost", "consumer_cost", "public_purse")


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    """A row for each variant. A key whose values are all numbers has them as numbers."""
    frame = pd.DataFrame({"scenario": data.scenario.values})
    for key, values in zip(data.key.values.tolist(), data.setting.values.T, strict=True):
        numbers = pd.to_numeric(pd.Series(values), errors="coerce")
        frame[key] = values if numbers.isna().any() else numbers
    frame[_names(data)] = data.figure.values
    frame["failure"] = data.failure.values
    units = [*data.key_unit.values.tolist(), *data.column_unit.values.tolist()]
    frame.attrs["units"] = dict(zip(frame.columns[1:-1], units, strict=True))
    return frame


def _names(data: xr.Dataset) -> list[str]:
    """Of the outcomes. One may be varied too, as `demand` is."""
    return [f"{name} (outcome)" if name in data.key.values else name for name in data.column.values.tolist()]


def findings(data: xr.Dataset, study: Study) -> dict[str, Any]:
    frame = summary(data)
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    about = {"region": data.attrs["region"], "year": int(data.attrs["outcome_year"])}
    return about | {
        "discount_rate": float(data.attrs["discount_rate"]),
        "units": frame.attrs["units"],
        "variants": rows,
    }


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _headed(title: str, unit: str, joint: str = " ({})") -> str:
    return title if unit in ("", "1", "yr") else title + joint.format(unit)


def _figure(data: xr.Dataset, name: str) -> tuple[np.ndarray, str, str]:
    """Its values, title and unit, with a share as a percentage."""
    own = data.figure.sel(column=name)
    values, title, unit = own.values, _capital(str(own.column_label.values)), str(own.column_unit.values)
    return (100 * values, title, "%") if unit == "1" else (values, title, unit)


def _axes(data: xr.Dataset) -> dict[str, list[str]]:
    """Each variant's value of all that varies, by its title."""
    titles = list(map(_headed, data.key_title.values.tolist(), data.key_unit.values.tolist()))
    if len(set(titles)) < len(titles):
        titles = data.key.values.tolist()
    found = dict(zip(titles, data.setting.values.T.tolist(), strict=True)) | {"Scenario": data.scenario.values.tolist()}
    return {title: values for title, values in found.items() if len(set(values)) > 1} or {titles[0]: found[titles[0]]}


def lead(data: xr.Dataset) -> str:
    values, title, unit = _figure(data, str(data.column.values[0]))
    ends = [significant(end, 3) for end in (np.nanmin(values), np.nanmax(values))]
    rate = f"Present values are at {100 * data.attrs['discount_rate']:g}% a year."
    said = [
        f"{title}: from {ends[0]} to {ends[1]}{'' if unit == '%' else ' '}{unit}.",
        f"Figures are for {str(data.attrs['region']).replace('All regions', 'all regions together')}.",
        data.attrs["timing"],
        rate if "resource_cost" in data.column.values else "",
    ]
    return " ".join(filter(None, said))


def listing(data: xr.Dataset, most: int = _MOST_LISTED) -> Listing:
    names = data.column.values.tolist()
    figures = [_figure(data, name) for name in dict.fromkeys([names[0], *(name for name in _SHOWN if name in names)])]
    axes = _axes(data)
    cells = [
        ["failed" if np.isnan(value) else significant(value, 4) for value in values[:most]] for values, *_ in figures
    ]
    rows = [list(row) for row in zip(*(values[:most] for values in axes.values()), *cells, strict=True)]
    columns = [
        *(title.replace(" (", "\n(") for title in axes),
        *(f"{title.split(',')[0]}\n{unit}" for _, title, unit in figures),
    ]
    rest = f"These are the first {most} of {data.sizes['variant']:,}. " if data.sizes["variant"] > most else ""
    return Listing("The variants", columns, rows, f"{rest}sweep.csv has every variant, with more columns.", len(axes))


def charts(data: xr.Dataset) -> dict[str, Drawing]:
    first = str(data.column.values[0])
    found = {"sweep": _response(data, first), "paths": _paths(data)}
    if "resource_cost" in data.column.values and first != "resource_cost":
        found |= {"cost": _response(data, "resource_cost"), "trade_off": _trade_off(data, first)}
    return found


def _is_numeric(values: list[str]) -> bool:
    return bool(pd.to_numeric(pd.Series(values), errors="coerce").notna().all())


def _response(data: xr.Dataset, name: str) -> Drawing:
    """A line for one key, and a grid of cells for more."""
    (values, title, unit), axes = _figure(data, name), _axes(data)
    if len(axes) > 1 or not _is_numeric(next(iter(axes.values()))):
        return _grid(values, title, unit, axes)
    [(across, settings)] = axes.items()
    rows = [{"x": float(x), "value": y} for x, y in zip(settings, values.tolist(), strict=True) if not np.isnan(y)]
    x = {"field": "x", "type": "quantitative", "title": across, "scale": {"zero": False}, "axis": {"format": "~f"}}
    y = {"field": "value", "type": "quantitative", "title": unit, "scale": {"zero": False}}
    mark = {"type": "line", "color": SCENARIO_COLOURS[2], "point": {"color": SCENARIO_COLOURS[2]}, "tooltip": True}
    spec = {"data": {"values": rows}, "width": 640, "height": 280, "mark": mark, "encoding": {"x": x, "y": y}}
    return Drawing(title, "Each point is one run.", spec)


def _grid(values: np.ndarray, title: str, unit: str, axes: dict[str, list[str]]) -> Drawing:
    """The key with most values goes across, the next one down, and the others make panels."""
    across, *others = sorted(axes, key=lambda name: -len(set(axes[name])))
    down, panels = others[:1], others[1:]
    low, high = np.nanmin(values), np.nanmax(values)
    digits = int(np.clip(np.ceil(np.log10(max(abs(low), abs(high), 1e-9) / max(high - low, 1e-9))) + 2, 3, 5))
    rows = [
        {
            **{"x": axes[across][at], "y": axes[down[0]][at] if down else ""},
            "panel": "; ".join(f"{name}: {axes[name][at]}" for name in panels),
            "value": None if np.isnan(value) else value,
            "label": "failed" if np.isnan(value) else significant(value, digits),
            "ink": "#fff" if value - low < 0.6 * (high - low) else "#000",
        }
        for at, value in enumerate(values[:_MOST_CELLS].tolist())
    ]
    columns, lines = len(set(axes[across])), len(set(axes[down[0]])) if down else 1
    step, axis = (
        max(min(58, 760 // columns), 2),
        {"labelAngle": 0, "labelOverlap": True, "domain": False, "ticks": False},
    )
    placed = {
        "x": {"field": "x", "type": "ordinal", "sort": None, "title": across, "axis": axis},
        "y": {"field": "y", "type": "ordinal", "sort": None, "title": down[0] if down else None, "axis": axis},
    }
    colour = {"field": "value", "type": "quantitative", "title": unit, "scale": _SCHEME}
    layers: list[Spec] = [{"mark": {"type": "rect", "tooltip": True}, "encoding": placed | {"color": colour}}]
    if columns <= _MOST_LABELLED:
        text = {"text": {"field": "label"}, "fill": {"field": "ink", "type": "nominal", "scale": None}}
        layers.append({"mark": {"type": "text", "fontSize": 12}, "encoding": placed | text})
    spec: Spec = {
        "width": {"step": step},
        "height": {"step": 26 if lines <= 20 else max(520 // lines, 2)},
        "layer": layers,
    }
    if panels:
        header = {"labelFontSize": 12, "labelLimit": 0}
        facet = {"field": "panel", "type": "nominal", "sort": None, "title": None, "header": header}
        spec = {"facet": facet, "columns": max(800 // max(step * columns, 260), 1), "spacing": 30, "spec": spec}
        spec["resolve"] = {"axis": {"x": "independent"}}
    rest = f" It shows the first {_MOST_CELLS:,}." if len(values) > _MOST_CELLS else ""
    return Drawing(title, f"Each cell is one run.{rest}", {"data": {"values": rows}, **spec})


def _by_first_key(data: xr.Dataset, values: np.ndarray) -> tuple[list[Any], Spec, str]:
    """Colours for the key that moves `values` most. Many numbers get a ramp, in place of a long legend."""
    axes = _axes(data)
    title = max(axes, key=lambda name: np.nan_to_num(pd.Series(values).groupby(np.array(axes[name])).mean().std()))
    colour: Spec = {"field": "key", "title": title, "scale": _SCHEME, "legend": {"titleLimit": 260}}
    if len(set(axes[title])) > _MOST_IN_LEGEND and _is_numeric(axes[title]):
        colour["legend"]["format"] = "~f"
        return [float(value) for value in axes[title]], colour | {"type": "quantitative"}, title
    return axes[title], colour | {"type": "ordinal", "sort": list(dict.fromkeys(axes[title]))}, title


def _paths(data: xr.Dataset) -> Drawing:
    values, title, _ = _figure(data, str(data.column.values[0]))
    keys, colour, _ = _by_first_key(data, values)
    paths, unit = (100 * data.path.values, "%") if data.path.units == "1" else (data.path.values, data.path.units)
    drawn = np.unique(np.linspace(0, len(paths) - 1, _MOST_PATHS).round().astype(int)).tolist()
    rows = [
        {"variant": at, "key": keys[at], "year": year, "value": float(f"{value:.5g}")}
        for at in drawn
        for year, value in zip(data.year.values.tolist(), paths[at], strict=True)
        if not np.isnan(value)
    ]
    encoding = {
        "x": {
            "field": "year",
            "type": "quantitative",
            "title": None,
            "axis": {"format": "d"},
            "scale": {"nice": False, "zero": False},
        },
        "y": {"field": "value", "type": "quantitative", "title": unit},
        **{"color": colour, "detail": {"field": "variant"}},
    }
    mark = {"type": "line", "strokeWidth": 1.3, "opacity": 0.8}
    spec = {"data": {"values": rows}, "width": 640, "height": 280, "mark": mark, "encoding": encoding}
    some = f" It shows {len(drawn)} of them, evenly spaced." if len(drawn) < len(paths) else ""
    heading = title.replace(f" in {data.attrs['outcome_year']}", "").replace(", present value", "")
    return Drawing(
        f"{heading}, by year", f"A line for each variant, coloured by the key that matters most.{some}", spec
    )


def _trade_off(data: xr.Dataset, name: str) -> Drawing:
    (values, title, unit), (costs, _, money) = _figure(data, name), _figure(data, "resource_cost")
    (keys, colour, _), axes = _by_first_key(data, values), _axes(data)
    rows = [
        {
            "x": values[at],
            "y": costs[at],
            "key": keys[at],
            "variant": "; ".join(f"{n}: {v[at]}" for n, v in axes.items()),
        }
        for at in np.flatnonzero(~np.isnan(values))[:_MOST_CELLS].tolist()
    ]
    encoding = {
        "x": {"field": "x", "type": "quantitative", "title": _headed(title, unit), "scale": {"zero": False}},
        "y": {"field": "y", "type": "quantitative", "title": f"Resource cost ({money})", "scale": {"zero": False}},
        **{"color": colour, "tooltip": {"field": "variant"}},
    }
    spec = {
        "data": {"values": rows},
        "width": 640,
        "height": 280,
        "mark": {"type": "circle", "size": 60},
        "encoding": encoding,
    }
    return Drawing(
        "Cost against the outcome",
        "Each dot is one run. Where an assumption varies, so does the cost that no policy causes.",
        spec,
    )


def _tables(data: xr.Dataset) -> dict[str, list[list[Any]]]:
    frame = summary(data)
    meanings = [*data.key_title.values.tolist(), *map(_capital, data.column_label.values.tolist())]
    columns = [[*pair, meaning] for pair, meaning in zip(frame.attrs["units"].items(), meanings, strict=True)]
    rows = [["" if cell != cell else cell for cell in row] for row in frame.values.tolist()]
    return {"Sweep": [list(frame), *rows], "Columns": [["column", "unit", "meaning"], *columns]}


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    shown, scenarios = listing(data), list(dict.fromkeys(data.scenario.values.tolist()))
    page = render(
        "analysis.html",
        charts(data),
        data=data,
        kicker=f"Sweep of {study.name} · {', '.join(scenarios)}",
        title=f"{study.settings.title or study.name}: {data.sizes['variant']:,} variants",
        lead=lead(data),
        tables={},
        listings=[shown],
        **for_analysis_page(data.attrs),
    )
    return {"report.html": page.encode()} | {
        f"{name.lower()}.csv": csv_bytes(rows, 8) for name, rows in _tables(data).items()
    }


def workbook(data: xr.Dataset) -> bytes:
    about = [["Warning", "", text] for text in doubts(trust_in(data.attrs))]
    return workbook_bytes({"About": [*about, ["Finding", "", lead(data)], *provenance(data)], **_tables(data)})
