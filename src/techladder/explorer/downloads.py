"""The scenario, its data and its charts as files."""

from itertools import count
from typing import Any, NamedTuple

from techladder import api
from techladder.errors import input_error
from techladder.explorer.runs import Runs
from techladder.explorer.state import Design, Download, State
from techladder.explorer.views import DIFFERENCE, MINE, View, changes_in_words
from techladder.present import charts
from techladder.present.totals import choose
from techladder.study.document import as_yaml, in_one_line
from techladder.study.labels import Labels
from techladder.study.reading.basing import BASED_ON
from techladder.study.schema import FORMAT_VERSION
from techladder.version import __version__

_TYPES = {"yaml": "application/yaml", "csv": "text/csv", "png": "image/png", "svg": "image/svg+xml"}


class File(NamedTuple):
    content: bytes
    media_type: str


def download(runs: Runs, wanted: Download) -> File:
    view = View(runs, wanted.state)  # nothing is handed out that does not run
    if wanted.kind == "yaml":
        content = scenario_file(runs, wanted.state).encode()
    elif wanted.kind == "csv" and not wanted.chart:
        designs = _named(runs, wanted.state)
        data = api.joined([runs.run(design).data for design in designs.values()], list(designs))
        content = runs.engine.report.iamc_bytes(api.stamped(data, runs.study, runs.engine.name, []))
    else:
        name = choose("chart", wanted.chart, view.names)
        if runs.has_bands and name.removesuffix(DIFFERENCE) in view.look.banded:  # its caption speaks of them
            view.bands = runs.bands.compute(wanted.state.yours, lambda done, total: None)
        if runs.has_bands and name not in view.drawers:
            view.pinned_bands = runs.bands.compute(wanted.state.pinned, lambda done, total: None)
        chart = view.chart(name)
        if wanted.kind == "csv":
            content = charts.csv_file(chart, about=MINE)
        else:
            content = charts.image(charts.standalone_spec(chart, about=_about(wanted.state)), wanted.kind)
    return File(content, _TYPES[wanted.kind])


def _about(state: State) -> str:
    yours, pinned = (each.scenario + " with changes" * bool(each.settings) for each in (state.yours, state.pinned))
    return f"{yours} (yours) and {pinned} (pinned)"


def scenario_file(runs: Runs, state: State) -> str:
    study, designs = runs.study, _named(runs, state)
    if study.origin is None:
        raise input_error(
            "download", "This study is only in memory. Save it with techladder.new_study, and explore that."
        )
    content: dict[str, Any] = {"format_version": FORMAT_VERSION, BASED_ON: study.origin}
    content |= {"name": f"{study.name}-explored"} | ({"set": dict(study.overrides)} if study.overrides else {})
    content["scenarios"] = {
        name: _scenario(runs, design) for name, design in designs.items() if name not in study.scenarios
    }
    heading = (
        f"# From the explorer of techladder {__version__}. To run it: techladder run scenario.yaml\n"
        f"# The tables are those of the study under {BASED_ON}. For a folder that holds everything:\n"
        "#   techladder new FOLDER --from scenario.yaml\n"
    )
    return heading + as_yaml(content)


def _named(runs: Runs, state: State) -> dict[str, Design]:
    """The pinned design and yours, by the names that they have in every file."""

    def unused(stem: str) -> str:
        names = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        return next(name for name in names if Labels("", runs.study.scenarios).get(name) is None)

    pinned = unused("pinned") if state.pinned.settings else runs.scenario(state.pinned.scenario)
    return {pinned: state.pinned, unused("explored"): state.yours}


def _scenario(runs: Runs, design: Design) -> dict[str, Any]:
    entries = [in_one_line(entry | {"source": "assumed"}) for entry, _ in runs.entries(design)]
    changes = [f"{change['words']}." for change in changes_in_words(runs, design)]
    lists = {"policies": [e for e in entries if "kind" in e], "adjust": [e for e in entries if "kind" not in e]}
    return {
        "extends": runs.scenario(design.scenario),
        "description": " ".join([*changes, f"Changes start in {design.start}."] if changes else []),
        **{key: found for key, found in lists.items() if found},
    }
