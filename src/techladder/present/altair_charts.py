"""Vega-Lite as Altair's own objects, which can be changed and combined."""

from typing import Any

import altair as alt

from techladder.present.images import image
from techladder.present.marks import CONFIG, PADDING, Spec


class _Styled:
    """Altair refuses to combine charts that hold a `config`, so ours is added on output, under the user's own."""

    def to_dict(self, *args: Any, **kwargs: Any) -> Spec:
        spec = super().to_dict(*args, **kwargs)  # type: ignore[misc]
        return _over({"config": CONFIG, "padding": PADDING}, spec) if "$schema" in spec else spec

    def _repr_mimebundle_(self, *args: Any, **kwargs: Any) -> Any:
        """Altair's default fetches its scripts from the internet, so a chart goes to a notebook as a picture.

        One that the user has made interactive, or whose renderer the user has chosen, is left to Altair.
        """
        if alt.renderers.active == "default" and "params" not in (spec := self.to_dict(validate=False)):
            return {"image/svg+xml": image(spec, "svg").decode()}
        return super()._repr_mimebundle_(*args, **kwargs)  # type: ignore[misc]


class Chart(_Styled, alt.Chart):
    pass


class LayerChart(_Styled, alt.LayerChart):
    pass


class FacetChart(_Styled, alt.FacetChart):
    pass


def to_altair(spec: Spec) -> alt.TopLevelMixin:
    """Parameters give way to their values, since those of two charts would clash."""
    values = {parameter["name"]: parameter["value"] for parameter in spec.get("params", [])}
    return _built({k: v for k, v in spec.items() if k not in ("$schema", "config", "padding", "params")}, values)


def _built(spec: Spec, values: Spec) -> Any:
    """Altair's `from_dict` leaves the parts of a chart as bare schemas, which have none of a chart's methods."""
    own = _filled({key: value for key, value in spec.items() if key not in ("data", "layer", "spec")}, values)
    if "encoding" in own:
        own["encoding"] = alt.FacetedEncoding.from_dict(own["encoding"], validate=False)
    chart: Any
    if "spec" in spec:
        chart = FacetChart(spec=_built(spec["spec"], values), **own)
    elif "layer" in spec:
        chart = LayerChart(layer=[_built(layer, values) for layer in spec["layer"]], **own)
    else:
        chart = Chart(**own)
    if "data" in spec:
        chart.data = spec["data"]  # given any sooner, every row would be checked against the schema
    return chart


def _filled(part: Any, values: Spec) -> Any:
    if isinstance(part, dict):
        return values[part["expr"]] if part.get("expr") in values else {k: _filled(v, values) for k, v in part.items()}
    return [_filled(item, values) for item in part] if isinstance(part, list) else part


def _over(defaults: Spec, given: Spec) -> Spec:
    merged = dict(given)
    for key, default in defaults.items():
        if isinstance(default, dict) and isinstance(given.get(key, {}), dict):
            merged[key] = _over(default, given.get(key, {}))
        else:
            merged.setdefault(key, default)
    return merged
