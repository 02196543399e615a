"""The commands under `curve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from techladder.cli.commands import App
from techladder.cli.console import print_json, print_table, reporting_errors
from techladder.cli.options import Decimal, Encoding, Json, Sheet
from techladder.errors import input_error

if TYPE_CHECKING:
    from techladder.curve.findings import Finding

app = App(help="Experience curves: fit, forecast, backtest and break even.", no_args_is_help=True)


def _reading(flag: str, text: str, metavar: str = "COLUMN") -> Any:
    return typer.Option(flag, metavar=metavar, help=text, rich_help_panel="Reading the file")


def _plant(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="With fuel and O&M")


File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or workbook of cost and production.")]
Cost = Annotated[str | None, _reading("--cost", "The column of cost.")]
Cumulative = Annotated[str | None, _reading("--cumulative", "The column of cumulative production.")]
Yearly = Annotated[str | None, _reading("--yearly", "The column of yearly production, in its place.")]
Before = Annotated[float | None, _reading("--prior", "Production before the first row of --yearly.", "AMOUNT")]
Year = Annotated[str | None, _reading("--year", "The column of years.")]
By = Annotated[str | None, _reading("--by", "The column that tells technologies apart.")]
Technology = Annotated[str | None, _reading("--technology", "Take only this technology.", "NAME")]
Chart = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the chart to this .png or .svg file.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write report.html and table.csv here.")]
Into = Annotated[Path | None, typer.Option(metavar="STUDY", help="Write the rate and its range into this study.")]
As = Annotated[str | None, typer.Option("--as", metavar="NAME", help="The study's technology that gets it.")]
BreakAt = Annotated[float | None, typer.Option(help="The cumulative production at which a second phase will start.")]
LaterRatio = Annotated[float | None, typer.Option(help="The progress ratio of that phase.")]
_READING = ("cost", "cumulative", "yearly", "prior", "year", "by", "technology", "sheet", "decimal", "encoding")


def _columns(context: typer.Context) -> dict[str, Any]:
    return {name: context.params[name] for name in _READING}


def _number(text: str, option: str) -> float:
    from techladder.study.tables.numbers import NumberError, parse_number

    try:
        return parse_number(text.strip(), ".") / (100 if text.strip().endswith("%") else 1)
    except NumberError as error:
        raise input_error(option, str(error)) from error


def _numbers(text: str | None, option: str) -> list[float] | None:
    return None if text is None else [_number(part, option) for part in text.split(",")]


def _path(text: str | None) -> dict[int, float] | None:
    """Years with cumulative production, typed or in the first two columns of a file."""
    from techladder.curve.forecasts import read_path

    if text is None or "=" not in text:
        return None if text is None else read_path(Path(text))
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(year.strip().isdecimal() and equals for year, equals, _ in pairs):
        raise input_error("--path", "write years with cumulative production, as in 2030=5000,2040=20000.")
    if len({int(year) for year, _, _ in pairs}) < len(pairs):
        raise input_error("--path", "a year is given twice. Keep one.")
    return {int(year): _number(value, "--path") for year, _, value in pairs}


def _write_into(found: Any, study: Path | None, name: str | None) -> list[str]:
    from techladder import curve

    if (study is None) != (name is None):
        raise input_error("--into", "--into STUDY and --as TECHNOLOGY go together.")
    return [str(path) for path in curve.write_to_study(found, study, name)] if study and name else []


def _finish(found: "Finding", chart: Path | None, out: Path | None) -> list[str]:
    if chart:
        found.save_chart(chart)
    if out:
        found.save(out)
    return [str(path) for path in (chart, out and out / "report.html") if path]


def _heading(column: str) -> str:
    """On two lines, so that a table of many columns fits a terminal."""
    first, _, last = column.removeprefix("mean_absolute_").rpartition("_")
    return f"{first.replace('_', ' ')}\n{last}".strip()


def _show(found: Any, rows: list[dict[str, Any]], written: list[str], as_json: bool) -> None:
    from techladder.curve.findings import shown

    if as_json:
        return print_json(found.as_dict() | {"written": written})
    print("\n".join(found.sentences()))
    if rows:
        columns = list(dict.fromkeys(key for row in rows for key in row))
        print()
        headings = [_heading(column) for column in columns]
        print_table("", headings, [[shown(row.get(column)) for column in columns] for row in rows])
    for path in written:
        print(f"Wrote {path}")


@app.command("fit")
def fit_command(
    context: typer.Context,
    file: File,
    method: Annotated[str, typer.Option(help="levels or differences, both of logarithms.")] = "levels",
    floor: Annotated[
        str | None, typer.Option(metavar="COST", help='A cost never reached, or "fit" to estimate it.')
    ] = None,
    phases: Annotated[int, typer.Option(help="2 for two learning rates, with a break that is estimated.")] = 1,
    into: Into = None,
    name: As = None,
    chart: Chart = None,
    out: Out = None,
    as_json: Json = False,
    cost: Cost = None,
    cumulative: Cumulative = None,
    yearly: Yearly = None,
    prior: Before = None,
    year: Year = None,
    by: By = None,
    technology: Technology = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Fit a learning rate, with its confidence interval, to each technology in a file."""
    from techladder import curve

    with reporting_errors(as_json):
        level = floor if floor in (None, "fit") else _number(floor or "", "--floor")
        every = curve.read(file, **_columns(context))
        if every[1:] and into:
            raise input_error("--into", "the file holds several technologies. Choose one with --technology.")
        how: dict[str, Any] = {"method": method, "floor": level, "phases": phases}
        found = curve.fit_all(every, **how) if every[1:] else curve.fit(every[0], **how)
        written = _finish(found, chart, out) + _write_into(found, into, name)
    _show(found, found.rows() if every[1:] else [], written, as_json)


@app.command("forecast")
def forecast_command(
    context: typer.Context,
    file: File,
    to: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year; 20 years on if absent.")] = None,
    growth: Annotated[
        str | None, typer.Option(metavar="RATE", help="Yearly growth of cumulative production: 0.1.")
    ] = None,
    path: Annotated[str | None, typer.Option(help="Cumulative production: 2030=5000,2040=9000, or a file.")] = None,
    window: Annotated[int | None, typer.Option(metavar="N", help="Fit only the last N yearly changes.")] = None,
    phases: Annotated[int, typer.Option(help="2 to estimate a past break, and fit only what follows it.")] = 1,
    break_at: BreakAt = None,
    later_progress_ratio: LaterRatio = None,
    chart: Chart = None,
    out: Out = None,
    as_json: Json = False,
    cost: Cost = None,
    cumulative: Cumulative = None,
    yearly: Yearly = None,
    prior: Before = None,
    year: Year = None,
    by: By = None,
    technology: Technology = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Forecast cost along a path of deployment, with the bands of stochastic Wright's law."""
    from techladder import curve

    with reporting_errors(as_json):
        rate = None if growth is None else _number(growth, "--growth")
        how: dict[str, Any] = {"phases": phases, "break_at": break_at, "later_progress_ratio": later_progress_ratio}
        found = curve.forecast(file, to=to, growth=rate, path=_path(path), window=window, **how, **_columns(context))
        written = _finish(found, chart, out)
    rows = [{k: v for k, v in row.items() if not k.endswith("_50")} for row in found.rows()]
    _show(found, [row for row in rows if row["year"] % 5 == 0 or row is rows[-1]], written, as_json)


@app.command("backtest")
def backtest_command(
    context: typer.Context,
    file: File,
    window: Annotated[int, typer.Option(metavar="N", help="Yearly changes that each forecast is fitted to.")] = 5,
    horizon: Annotated[int, typer.Option(metavar="N", help="The most years ahead.")] = 20,
    chart: Chart = None,
    out: Out = None,
    as_json: Json = False,
    cost: Cost = None,
    cumulative: Cumulative = None,
    yearly: Yearly = None,
    prior: Before = None,
    year: Year = None,
    by: By = None,
    technology: Technology = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Forecast from every past year, and report the error and how often the bands held."""
    from techladder import curve

    with reporting_errors(as_json):
        found = curve.backtest(file, window=window, horizon=horizon, **_columns(context))
        written = _finish(found, chart, out)
    _show(found, [row for row in found.rows() if row["horizon"] in (1, 2) or row["horizon"] % 5 == 0], written, as_json)


@app.command("breakeven")
def breakeven_command(
    cost: Annotated[str, typer.Option(metavar="LIST", help="Today's cost. Several, with commas, make a grid.")],
    cumulative: Annotated[float, typer.Option(help="Cumulative production so far.")],
    progress_ratio: Annotated[str | None, typer.Option(metavar="LIST", help="Such as 0.8,0.85,0.9.")] = None,
    learning_rate: Annotated[str | None, typer.Option(metavar="LIST", help="In its place, such as 0.2 or 20%.")] = None,
    kind: Annotated[
        str | None, typer.Option("--class", help="In its place, the range of a class: see `curve prior`.")
    ] = None,
    floor: Annotated[float, typer.Option(help="A cost that is never reached.")] = 0.0,
    target: Annotated[float | None, typer.Option(help="The cost to reach.")] = None,
    rival_cost: Annotated[float | None, typer.Option(help="In its place, a rival that learns too.")] = None,
    rival_cumulative: float | None = None,
    rival_progress_ratio: float | None = None,
    rival_floor: float = 0.0,
    growth: Annotated[str | None, typer.Option(metavar="LIST", help="Yearly growth of cumulative production.")] = None,
    years: Annotated[str | None, typer.Option(metavar="LIST", help="Also give the cost after this many years.")] = None,
    break_at: BreakAt = None,
    later_progress_ratio: LaterRatio = None,
    rival_break_at: float | None = None,
    rival_later_progress_ratio: float | None = None,
    per: Annotated[str | None, _plant("W, kW or MW: what the capital costs are for. LCOE is then compared.")] = None,
    discount_rate: Annotated[float | None, _plant("Such as 0.07.")] = None,
    capacity_factor: Annotated[float | None, _plant("Such as 0.3.")] = None,
    lifetime: Annotated[float | None, _plant("In years.")] = None,
    fixed_om: Annotated[float | None, _plant("For a kW and a year.")] = None,
    running_cost: Annotated[float | None, _plant("Fuel and variable O&M, for a MWh.")] = None,
    rival_capacity_factor: Annotated[float | None, _plant("Of the rival, or of the plant that --target buys.")] = None,
    rival_lifetime: Annotated[float | None, _plant("The same as --lifetime if absent.")] = None,
    rival_fixed_om: Annotated[float | None, _plant("For a kW and a year.")] = None,
    rival_running_cost: Annotated[float | None, _plant("Fuel and variable O&M, for a MWh.")] = None,
    chart: Chart = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Find the production at which cost reaches a target or a rival, and the investment needed."""
    from techladder import curve

    with reporting_errors(as_json):
        if kind and progress_ratio:
            raise input_error("--class", "give a class or a progress ratio, and not both.")
        found = curve.breakeven(
            cost=_numbers(cost, "--cost") or [],
            cumulative=cumulative,
            progress_ratio=curve.prior(kind).progress_ratios if kind else _numbers(progress_ratio, "--progress-ratio"),
            learning_rate=_numbers(learning_rate, "--learning-rate"),
            floor=floor,
            target=target,
            rival_cost=rival_cost,
            rival_cumulative=rival_cumulative,
            rival_progress_ratio=rival_progress_ratio,
            rival_floor=rival_floor,
            growth=_numbers(growth, "--growth"),
            years=_numbers(years, "--years"),
            break_at=break_at,
            later_progress_ratio=later_progress_ratio,
            rival_break_at=rival_break_at,
            rival_later_progress_ratio=rival_later_progress_ratio,
            per=per,
            discount_rate=discount_rate,
            capacity_factor=capacity_factor,
            lifetime=lifetime,
            fixed_om=fixed_om,
            running_cost=running_cost,
            rival_capacity_factor=rival_capacity_factor,
            rival_lifetime=rival_lifetime,
            rival_fixed_om=rival_fixed_om,
            rival_running_cost=rival_running_cost,
        )
        written = _finish(found, chart, out)
    _show(found, found.rows() if found.rows()[1:] else [], written, as_json)


@app.command("prior")
def prior_command(
    kind: Annotated[str | None, typer.Argument(metavar="[CLASS]", help="All three if absent.")] = None,
    into: Into = None,
    name: As = None,
    as_json: Json = False,
) -> None:
    """Show the learning rates of a class of technology, for one that has no history yet."""
    from techladder.curve import priors

    with reporting_errors(as_json):
        if into and not kind:
            raise input_error("--into", "name the class to write: big-plants, modules or continuous-operation.")
        chosen = [priors.prior(kind)] if kind else priors.priors()
        written = _write_into(chosen[0], into, name)
    if as_json:
        return print_json(
            {"classes": [vars(c) | {"learning_rates": c.learning_rates} for c in chosen], "written": written}
        )
    rows = [[c.name, c.meaning, *(f"{rate:.0%}" for rate in c.learning_rates)] for c in chosen]
    print_table(f"Learning rates, from {chosen[0].source}", ["Class", "", "Low", "Mean", "High"], rows, labels=2)
    for path in written:
        print(f"Wrote {path}")


@app.command("potentials")
def potentials_command(as_json: Json = False) -> None:
    """Print the regional renewable potentials of Christiansson (1995) as CSV."""
    from techladder import curve

    table = curve.potentials()
    if as_json:
        return print_json({"potentials": table.to_dict("records")})
    print(table.to_csv(index=False, lineterminator="\n"), end="")
