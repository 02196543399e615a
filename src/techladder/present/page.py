"""Renders a page that needs no network: its styles, scripts and data are all inside it."""

import json
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import xarray as xr
from pydantic_core import to_json

from techladder.files.cache import cached_bytes
from techladder.present import assumptions, regional
from techladder.present.charts import csv_columns, csv_file, subject
from techladder.present.marks import Chart, Drawing
from techladder.present.ranges import rough
from techladder.present.summary import rounded
from techladder.present.totals import whole_name
from techladder.study.model import Study
from techladder.study.policies import Kind
from techladder.version import __version__


def render(template: str | Path, charts: Mapping[str, Chart | Drawing], **content: Any) -> str:
    """`template` is the name of a shared one, or the path of a model's own."""
    folders = [Path(__file__).with_name("templates"), *([template.parent] if isinstance(template, Path) else [])]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["rounded"] = rounded
    environment.filters["rough"] = rough
    environment.globals["map"] = map
    environment.policies.update({"json.dumps_function": _json, "json.dumps_kwargs": {}})
    drawings = {name: drawing(chart) | _for_saving(chart, content.get("data")) for name, chart in charts.items()}
    page = environment.get_template(Path(template).name)
    return page.render(charts=charts, drawings=drawings, vega=vega_script(), version=__version__, **content)


def _for_saving(chart: Chart | Drawing, data: xr.Dataset | None) -> dict[str, Any]:
    words = {"title": chart.title, "caption": chart.caption, "wide": chart.panels}
    words["about"] = about = subject(chart, data)
    if isinstance(chart, Drawing):
        return words | {"csv": csv_file(chart, about=about).decode()}
    return words | {"unit": chart.unit, "columns": csv_columns(chart), "of_scenarios": chart.of_scenarios}


def _json(content: Any) -> str:
    """Several times as fast over numbers as the standard library."""
    text = to_json(content, inf_nan_mode="constants").decode()
    # The standard library tells such a word in a label from a number that is not finite, which it refuses.
    return json.dumps(content, allow_nan=False) if "NaN" in text or "Infinity" in text else text


def render_run(
    template: str | Path,
    charts: Mapping[str, Chart | Drawing],
    data: xr.Dataset,
    study: Study,
    kinds: Mapping[str, Kind],
    **more: Any,
) -> str:
    """The same, with what assumptions.html needs."""
    content = {"study": study, "kinds": kinds, "settings": study.settings, "ran": data.scenario.values.tolist()}
    said = {"notices": str(data.attrs["notices"]).splitlines(), "engine": data.attrs["engine"]}
    whole = whole_name(data)
    scopes = {"members": regional.members_by_name(study), "whole": whole}
    said["scoped_notices"] = regional.scoped_notices(said["notices"], data, whole)
    return render(template, charts, assumptions=assumptions, data=data, **content, **said, **scopes, **more)


def drawing(chart: Chart | Drawing) -> dict[str, Any]:
    """The spec, and paths by region, scenario and series at four significant digits."""
    if isinstance(chart, Drawing):
        return {"spec": chart.spec(interactive=True)}
    values = chart.values.values
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(3 - np.floor(np.log10(np.abs(values))), 0, 8)
        short: Any = np.where(np.isnan(values), None, np.round(values * scale) / scale)  # type: ignore[call-overload]
    drawn = ~np.isnan(values).all(axis=-1)
    return {
        "spec": chart.spec(interactive=True),
        **{name: chart.values.indexes[name].tolist() for name in ("region", "scenario", "series", "year")},
        "paths": [[*map(int, at), short[tuple(at)].tolist()] for at in np.argwhere(drawn)],
    }


def vega_script() -> str:
    """Vega's code. Bundling it takes seconds, so it is kept in the user's cache if that can be written."""
    return cached_bytes(f"vega-{version('vl-convert-python')}.js", _bundle).decode()


def _bundle() -> bytes:
    import vl_convert

    return vl_convert.javascript_bundle().replace("</script", "<\\/script").encode()  # type: ignore[call-arg]
