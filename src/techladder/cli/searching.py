"""The commands `sweep` and `optimise`."""

import re
from textwrap import fill
from typing import Annotated, Any

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_listing, progress_bar, reporting_errors
from techladder.cli.uncertainty import Region, Scenario, Scheduler, Seed, Threads, Year
from techladder.errors import input_error

Start = Annotated[int | None, typer.Option("--from", metavar="YEAR", help="The first year of the levers.")]
By = Annotated[int | None, typer.Option(metavar="YEAR", help="They rise evenly to their values by then.")]
Until = Annotated[int | None, typer.Option(metavar="YEAR", help="The last year of temporary policies.")]
Rate = Annotated[
    float | None, typer.Option(metavar="RATE", help="For present values, such as 0.035; the study's if absent.")
]
Excel = Annotated[bool, typer.Option("--excel", help="Also write the tables as result.xlsx.")]
_STEPS = re.compile(r"(-?[\d.]+):(-?[\d.]+):([\d.]+)\s*(\D*)")
_MOST_STEPS, _MOST_PRINTED = 100_000, 24


def _parse_grid(texts: list[str]) -> dict[str, list[Any]]:
    from techladder.study.document import parse_value

    grid: dict[str, list[Any]] = {}
    for text in texts:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise input_error(f"--vary {text}", "write KEY=A,B,C, such as carbon_price=0,50,100.")
        if key in grid:
            raise input_error(f"--vary {key}", "this is given twice. List all its values once.")
        grid[key] = [parse_value(value, key) for part in values.split(",") for value in _stepped(part.strip(), key)]
    return grid


def _stepped(text: str, key: str) -> list[str]:
    """FIRST:LAST:STEP as its values, each with any unit that follows."""
    if (match := _STEPS.fullmatch(text)) is None:
        return [text]
    try:
        first, last, step = map(float, match.groups()[:3])
    except ValueError:
        return [text]
    if not (step > 0 and 0 <= (last - first) / step < _MOST_STEPS):
        raise input_error(f"--vary {key}", f"write FIRST:LAST:STEP upwards, with fewer than {_MOST_STEPS:,} steps.")
    unit = match[4] if match[4] in ("", "%", "x") else f" {match[4]}"
    return [f"{first + n * step:.10g}{unit}" for n in range(int((last - first) / step + 1e-9) + 1)]


def sweep_command(
    study: options.StudyArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=A,B,C", help="A lever or a key of --set, with values or FIRST:LAST:STEP. May be repeated."
        ),
    ],
    outcomes: Annotated[
        list[str] | None,
        typer.Option(
            "--outcome", metavar="NAME", help="A further column, such as share.wind+solar. The first is charted."
        ),
    ] = None,
    year: Year = None,
    region: Region = None,
    scenarios: Annotated[
        list[str] | None,
        typer.Option("--scenario", metavar="NAME", help="The study's first if absent. May be repeated."),
    ] = None,
    start: Start = None,
    by: By = None,
    until: Until = None,
    discount_rate: Rate = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    scheduler: Scheduler = None,
    threads: Threads = None,
    charts: options.Charts = None,
    excel: Excel = False,
    as_json: options.Json = False,
) -> None:
    """Run every combination of some values, and write one table of the outcomes."""
    from techladder.present import sweep_report

    with reporting_errors(as_json):
        grid = _parse_grid(vary)
        loaded = techladder.load(study, overrides=options.parse_settings(settings), scenarios=scenarios or None)
        with progress_bar("Variants") as progress:
            result = techladder.sweep(
                loaded,
                grid,
                outcomes=outcomes,
                year=year,
                region=region,
                scenarios=scenarios,
                start=start,
                by=by,
                until=until,
                discount_rate=discount_rate,
                engine=engine,
                threads=threads,
                scheduler=scheduler,
                progress=progress,
            )
        out = out or options.default_folder(f"{loaded.name}-sweep")
        result.save(out, charts=charts, excel=excel)
    if as_json:
        return print_json({"study": loaded.name, **result.findings(), "notices": result.notices, "out": str(out)})
    print(fill(sweep_report.lead(result.data), 100), end="\n\n")
    print_listing(*sweep_report.listing(result.data, _MOST_PRINTED))
    print(f"Table: {out / 'sweep.csv'}\nReport: {out / 'report.html'}")


def optimise_command(
    study: options.StudyArgument,
    targets: Annotated[
        list[str],
        typer.Option("--target", metavar="TEST", help='In quotes: "emissions<=500", "tariff<=80". May be repeated.'),
    ],
    levers: Annotated[
        list[str],
        typer.Option(
            "--lever",
            metavar="KEY[=LOW:HIGH]",
            help="Such as carbon_price, auction.Solar or phase_out.Coal. May be repeated.",
        ),
    ],
    year: Year = None,
    region: Region = None,
    scenario: Scenario = None,
    start: Start = None,
    by: By = None,
    until: Until = None,
    probability: Annotated[
        float | None, typer.Option(metavar="P", help="Meet the target with this chance: 0.8.")
    ] = None,
    members: Annotated[int, typer.Option("-n", "--members", metavar="N", help="Futures for that chance.")] = 256,
    seed: Seed = 0,
    discount_rate: Rate = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    scheduler: Scheduler = None,
    threads: Threads = None,
    charts: options.Charts = None,
    excel: Excel = False,
    as_json: options.Json = False,
) -> None:
    """Find the package of policies that meets a target at the least resource cost."""
    from techladder.present import appraisal_listings, optimum_report
    from techladder.present.appraisal_words import Words

    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=options.parse_settings(settings))
        with progress_bar("Searching") as progress:
            result = techladder.optimise(
                loaded,
                levers,
                targets,
                year=year,
                region=region,
                scenario=scenario,
                start=start,
                by=by,
                until=until,
                probability=probability,
                members=members,
                seed=seed,
                discount_rate=discount_rate,
                engine=engine,
                threads=threads,
                scheduler=scheduler,
                progress=progress,
            )
        out = out or options.default_folder(f"{loaded.name}-optimum")
        result.save(out, charts=charts, excel=excel)
    if as_json:
        return print_json({"study": loaded.name, **result.findings(), "notices": result.notices, "out": str(out)})
    words = Words(result.data)
    for paragraph in (f"{optimum_report.headline(result.data)}.", " ".join(optimum_report.answer(result.data))):
        print(fill(paragraph, 100), end="\n\n")
    for found in (*optimum_report.listings(result.data), appraisal_listings.accounts(words)):
        print_listing(*found)
    print(f"Report: {out / 'report.html'}")
    print(f"To run it in full: techladder run {options.as_typed(out)} --scenario {result.data.scenario.values[1]}")
