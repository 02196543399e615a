"""What the site adds to the pages, which stay plain Markdown: navigation, charts, the API, equations and search terms.

A comment on a line of its own, which a code host hides, asks for a chart or for the API reference.
"""

import inspect
import os
import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish
from sphinx.writers.html5 import HTML5Translator

import techladder
from scripts.site.charts import CHART_MARK, CHARTS
from techladder.result import KINDS

CURVE_RESULTS = ("fits.Fit", "fits.Fits", "forecasts.Forecast", "forecasts.Backtest", "break_evens.BreakEven")
OTHER_RESULTS = ("analysis.calibration.Calibration", "importers.imported.Imported", "errors.Problem")


def navigation(index: str) -> str:
    """The sidebar has a group for each heading of the front page that is followed by a list of pages."""
    trees = []
    for heading, body in re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", index, re.MULTILINE):
        if pages := re.findall(r"^- \[[^]]+\]\(([\w-]+)\.md\)", body, re.MULTILINE):
            trees.append("\n".join(["```{toctree}", ":hidden:", f":caption: {heading}", "", *pages, "```"]))
    return "\n\n".join(trees)


def api() -> str:
    def classes(names: list[str], *options: str) -> list[str]:
        own = [":members:", ":exclude-members: __init__, __new__", *options]
        return ["\n   ".join([f".. autoclass:: techladder.{name}", *own]) for name in names]

    public = {name: getattr(techladder, name) for name in techladder.__all__}
    kinds = [f"result.{kind.__name__}" for kind in dict.fromkeys(KINDS.values()) if kind is not techladder.Result]
    rest = [name for name, each in public.items() if inspect.isclass(each) and each is not techladder.Result]
    sections = {
        "Functions": [f".. autofunction:: techladder.{n}" for n, each in public.items() if inspect.isfunction(each)],
        "Results": classes(["Result"]) + classes(kinds, ":show-inheritance:"),
        "Studies, errors and other classes": classes([*rest, *OTHER_RESULTS]),
        "Experience curves": [f".. autofunction:: techladder.curve.{name}" for name in techladder.curve.__all__],
        "Results of experience curves": classes(["curve.findings.Finding"])
        + classes([f"curve.{name}" for name in CURVE_RESULTS], ":show-inheritance:")
        + classes(["curve.priors.Prior", "curve.data.Series"]),
    }
    return "\n\n".join(
        f"## {title}\n\n```{{eval-rst}}\n" + "\n\n".join(entries) + "\n```" for title, entries in sections.items()
    )


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    charts = Path(os.path.relpath(Path(app.outdir).parent / "charts", app.srcdir)).as_posix()
    text = CHART_MARK.sub(lambda found: f"![{CHARTS[found[1]].alt}]({charts}/{found[1]}.svg)", source[0])
    if page == "api":
        text = text.replace("<!-- reference: from the docstrings -->", api())
    source[0] = f"{text}\n{navigation(text)}\n" if page == "index" else text


def mathml(translator: HTML5Translator, node: nodes.Element) -> None:
    """Browsers draw MathML themselves, whereas Sphinx's default fetches MathJax."""
    if isinstance(node, nodes.math_block):
        # The converter sets an equation's number right against it, like a factor, and prints the backslash of O\&M.
        markup = convert(node.astext().replace(r"\tag", r"\qquad \tag"), display="block").replace("\\&", "&")
        translator.body.append(f'<div class="math">{markup}</div>')
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


class Search(SearchEnglish):
    """Keeps O&M as one word, in the index and in a query."""

    js_splitter_code = r"var splitQuery = (query) => query.match(/[\p{L}\p{N}_]+(?:&[\p{L}\p{N}_]+)*/gu) || [];"

    def split(self, input: str) -> list[str]:
        return re.findall(r"\w+(?:&\w+)*", input)


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill)
    app.add_html_math_renderer("mathml", inline_renderers=(mathml, None), block_renderers=(mathml, None))
    app.add_search_language(Search)
