"""A chart drawn as PNG or SVG, without a browser."""

from techladder.present.marks import Spec
from techladder.present.totals import choose


def image(spec: Spec, kind: str) -> bytes:
    import vl_convert

    if choose("chart format", kind, ["png", "svg"]) == "png":
        return vl_convert.vegalite_to_png(spec, scale=2)
    return vl_convert.vegalite_to_svg(spec).encode()
