"""How a result of any kind shows itself in Jupyter: its headline table, its notices, and what to call next."""

from collections.abc import Callable, Sequence
from typing import Any

import xarray as xr

from techladder import markup
from techladder.present import climate_report, optimum_report, sweep_report
from techladder.present.appraisal_listings import in_brief
from techladder.present.appraisal_words import Words
from techladder.present.ensemble_report import percent
from techladder.present.listings import Listing
from techladder.present.summary import rounded
from techladder.study.model import Study

Headlines = Sequence[str | Listing]


def result_html(data: xr.Dataset, study: Study, view: Any, run_tables: Callable[[], list[Listing]]) -> str:
    """`view` shows this kind of result. `run_tables` gives the terminal's tables, for a kind with none of its own."""
    kind, title = data.attrs["kind"], study.settings.title or study.name
    parts = _HEADLINES[kind](data, view) if kind in _HEADLINES else _run(run_tables())
    charts = list(view.charts(data))
    others = f" The others are {', '.join(charts[1:])}." if charts[1:] else ""
    return markup.card(
        title,
        f"{kind.replace('_', ' ').capitalize()} of {study.name} · {data.attrs['engine']} engine"
        f" · money in US dollars of {study.settings.dollar_year}",
        *(markup.paragraph(part) if isinstance(part, str) else markup.table(*part) for part in parts),
        markup.notices(str(data.attrs["notices"]).splitlines()),
        markup.hints(
            (f'.chart("{charts[0]}")', f"draws a chart.{others}"),
            (".summary()", "gives the headline figures as a DataFrame."),
            (".data", "holds every variable."),
            (".save(folder)", "writes the report and the data."),
        ),
    )


def _run(tables: list[Listing]) -> Headlines:
    return [tables[0]._replace(title=""), *tables[1:]]


def _ensemble(data: xr.Dataset, view: Any) -> Headlines:
    frame, focus, members = view.summary(data), view.focus, data.sizes["member"]
    units = frame.attrs["units"]
    headings = {"emissions": "Emissions", focus.share: focus.heading, view.price: view.fans[view.price][0]}
    rows = [
        [
            scenario if year == frame.index[0][1] else "",
            str(year),
            *("{} ({} to {})".format(*(rounded(row[f"{name}_{q}"]) for q in (50, 10, 90))) for name in headings),
            percent(row[focus.chance], members),
        ]
        for (scenario, year), row in frame.iterrows()
    ]
    columns = ["Scenario", "Year", *(f"{label}\n{units[name]}" for name, label in headings.items())]
    title = f"{members:,} futures for each scenario, of which {int(data.failed.sum()):,} failed."
    note = "Each figure is the median, with the range that holds 80% of futures."
    return [Listing(title, [*columns, focus.chance_heading], rows, note, labels=2)]


def _sensitivity(data: xr.Dataset, view: Any) -> Headlines:
    rows = [
        [str(name), *(f"{100 * row[key]:.1f} ± {100 * row[f'{key}_error']:.1f}" for key in ("total", "first_order"))]
        for name, row in view.summary(data).iterrows()
    ]
    title = f"Share of the variance of {data.attrs['outcome']} in {data.attrs['scenario']}, with 95% intervals"
    return [Listing(title, ["Input", "With interactions\n%", "Alone\n%"], rows)]


def _threshold(data: xr.Dataset, view: Any) -> Headlines:
    frame = view.summary(data)
    frame = frame.iloc[[*range(0, len(frame) - 1, 4), -1]]
    lever = data.attrs["lever"].removeprefix("policies.")
    columns = [_headed(lever, data.level.units), _headed(data.outcome.long_name, data.outcome.units)]
    rows = [[_figure(level), _figure(row.outcome_50), f"{row.chance:.0%}"] for level, row in frame.iterrows()]
    if data.attrs["probability"]:
        columns.append("Chance of meeting\nthe target")
    return [view.answer(data), Listing("Some of the values tried", columns, [r[: len(columns)] for r in rows], "", 0)]


def _appraisal(data: xr.Dataset, view: Any) -> Headlines:
    words = Words(data)
    return [*words.opening(), *in_brief(words)]


def _optimum(data: xr.Dataset, view: Any) -> Headlines:
    answer = " ".join([f"{optimum_report.headline(data)}.", *optimum_report.answer(data)])
    return [answer, *Words(data).warnings(), *optimum_report.listings(data)]


def _sweep(data: xr.Dataset, view: Any) -> Headlines:
    return [sweep_report.lead(data), sweep_report.listing(data, most=12)]


def _climate(data: xr.Dataset, view: Any) -> Headlines:
    return [climate_report.listing(data)]


def _hindcast(data: xr.Dataset, view: Any) -> Headlines:
    return [_errors(data, view.summary(data).iloc[-1], "Generation in the wrong fuel")]


def _sales_hindcast(data: xr.Dataset, view: Any) -> Headlines:
    return [_errors(data, view.summary(data).share_error, f"Error in the {view.scores(data)['measure']}")]


def _errors(data: xr.Dataset, errors: Any, what: str) -> Listing:
    names = ["techladder" if name == "model" else name.replace("_", " ").capitalize() for name in errors.index]
    rows = [[name, f"{error:.1f}"] for name, error in zip(names, errors, strict=True)]
    title = f"{what} in {int(data.year[-1])}, forecast from {int(data.year[0])}"
    return Listing(title, ["Forecast", "Error\npercentage points"], rows)


def _headed(name: str, unit: str) -> str:
    return name if unit == "1" else f"{name}\n{unit}"


def _figure(value: float) -> str:
    """An outcome is NaN where no run could meet demand."""
    return "failed" if value != value else f"{float(f'{value:.3g}'):,.10g}"


_HEADLINES: dict[str, Callable[[xr.Dataset, Any], Headlines]] = {
    "ensemble": _ensemble,
    "coupled_ensemble": _ensemble,
    "sensitivity": _sensitivity,
    "threshold": _threshold,
    "appraisal": _appraisal,
    "optimum": _optimum,
    "sweep": _sweep,
    "climate": _climate,
    "hindcast": _hindcast,
    "sales_hindcast": _sales_hindcast,
}
