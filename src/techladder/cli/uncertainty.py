"""The commands `ensemble`, `sensitivity` and `threshold`."""

from typing import Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_table, progress_bar, reporting_errors

Seed = Annotated[int, typer.Option(metavar="S", help="The same seed gives the same members.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="All cores, up to 8, if absent.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Year = Annotated[int | None, typer.Option(metavar="YEAR", help="The year of the outcome; the last if absent.")]
Region = Annotated[str | None, typer.Option(metavar="NAME", help="The region of the outcome; all together if absent.")]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="The study's first if absent.")]


def ensemble_command(
    study: options.StudyArgument,
    members: Annotated[int, typer.Option("-n", "--members", metavar="N", help="How many futures to run.")],
    seed: Seed = 0,
    scenarios: options.Scenarios = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    accounts: Annotated[bool, typer.Option(help="Keep who pays, and the impacts. It is faster without.")] = True,
    scheduler: Scheduler = None,
    threads: Threads = None,
    charts: options.Charts = None,
    region: options.ShownRegion = None,
    as_json: options.Json = False,
) -> None:
    """Run many draws of a study's uncertain inputs. After an interruption, the same command goes on."""
    from techladder.analysis.coupling.studies import study_or_coupled
    from techladder.present.ensemble_report import percent
    from techladder.present.summary import rounded
    from techladder.result import ensemble_focus

    with reporting_errors(as_json):
        loaded = study_or_coupled(study, options.parse_settings(settings), scenarios)
        out = out or options.default_folder(f"{loaded.name}-ensemble")
        with progress_bar("Runs", on_interrupt="Stopped. Run the same command again to go on.") as progress:
            how = {
                "engine": engine,
                "threads": threads,
                "scheduler": scheduler,
                "progress": progress,
                "accounts": accounts,
            }
            result = techladder.ensemble(loaded, members, seed=seed, scenarios=scenarios, out=out, **how)  # type: ignore[arg-type]
        summary = result.summary(region)
        if charts:
            result.save(out, charts=charts, region=region)
    if as_json:
        content = {"study": loaded.name, "members": members, "seed": seed, "failed": result.failed, "out": str(out)}
        figures = {"units": summary.attrs["units"], "summary": summary.reset_index().to_dict("records")}
        return print_json(content | figures | {"notices": result.notices})
    focus = ensemble_focus(result)
    rows = [
        [
            *(scenario if year == summary.index[0][1] else "", str(year), rounded(row.emissions_50)),
            f"{rounded(row.emissions_10)} to {rounded(row.emissions_90)}",
            " to ".join(rounded(row[f"{focus.share}_{q}"]) for q in (10, 90)),
            percent(row[focus.chance], members),
        ]
        for (scenario, year), row in summary.iterrows()
    ]
    title = f"{members:,} futures for each scenario; {sum(result.failed.values()):,} failed. Ranges hold 8 in 10."
    title = f"{region}: {title}" if region else title
    columns = ["Scenario", "Year", "Median\nMt CO2", "Range\nMt CO2", f"{focus.heading}\n%", focus.chance_heading]
    print_table(title, columns, rows, labels=2)
    print(f"\nReport: {out / 'report.html'}")


def sensitivity_command(
    study: options.StudyArgument,
    outcome: Annotated[
        str, typer.Option(metavar="NAME", help="Such as emissions, price or share.wind+solar.")
    ] = "emissions",
    year: Year = None,
    region: Region = None,
    scenario: Scenario = None,
    samples: Annotated[
        int, typer.Option("-n", "--samples", metavar="N", help="Runs for each input; a power of 2.")
    ] = 256,
    seed: Seed = 0,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    threads: Threads = None,
    charts: options.Charts = None,
    as_json: options.Json = False,
) -> None:
    """Rank the uncertain inputs by how much of an outcome's variance they explain (Sobol indices)."""
    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=options.parse_settings(settings))
        with progress_bar("Runs") as progress:
            result = techladder.sensitivity(
                loaded,
                outcome,
                year=year,
                region=region,
                scenario=scenario,
                samples=samples,
                seed=seed,
                engine=engine,
                threads=threads,
                progress=progress,
            )
        out = out or options.default_folder(f"{loaded.name}-sensitivity")
        result.save(out, charts=charts)
    frame, found = result.summary(), result.data.attrs
    if as_json:
        content = {"outcome": found["outcome"], "scenario": found["scenario"], "runs": int(found["runs"])}
        return print_json(content | {"indices": frame.reset_index().to_dict("records"), "out": str(out)})
    rows = [
        [name, *(f"{row[key]:.2f} +/- {row[f'{key}_error']:.2f}" for key in ("total", "first_order"))]
        for name, row in frame.head(12).iterrows()
    ]
    title = f"Share of the variance of {found['outcome']} ({found['scenario']}), with 95% intervals"
    print_table(title, ["Input", "With interactions", "Alone"], rows)
    print(f"\nReport: {out / 'report.html'}")


def threshold_command(
    study: options.StudyArgument,
    target: Annotated[str, typer.Option(metavar="TEST", help='In quotes: "emissions<=2000", "share.solar>=50%".')],
    lever: Annotated[str, typer.Option(metavar="KEY", help="Such as capital_subsidy.solar.")] = "carbon_price",
    year: Year = None,
    region: Region = None,
    scenario: Scenario = None,
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="The range to search.")
    ] = None,
    start: Annotated[int | None, typer.Option("--from", metavar="YEAR", help="The first year of the policy.")] = None,
    by: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The policy rises evenly to its value by then.")
    ] = None,
    until: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year of a temporary policy.")] = None,
    probability: Annotated[
        float | None, typer.Option(metavar="P", help="Meet the target with this chance: 0.8.")
    ] = None,
    members: Annotated[int, typer.Option("-n", "--members", metavar="N", help="Futures for each value tried.")] = 256,
    seed: Seed = 0,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    threads: Threads = None,
    charts: options.Charts = None,
    as_json: options.Json = False,
) -> None:
    """Find the smallest carbon price, subsidy or other lever that reaches a target."""
    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=options.parse_settings(settings))
        with progress_bar("Values tried") as progress:
            result = techladder.threshold(
                loaded,
                lever,
                target,
                year=year,
                region=region,
                scenario=scenario,
                between=between,
                start=start,
                by=by,
                until=until,
                probability=probability,
                members=members,
                seed=seed,
                engine=engine,
                threads=threads,
                progress=progress,
            )
        out = out or options.default_folder(f"{loaded.name}-threshold")
        result.save(out, charts=charts)
    if as_json:
        found = {"value": result.value, "unit": result.data.level.units, "status": result.data.attrs["status"]}
        return print_json(found | {"monotonic": result.monotonic, "answer": result.answer, "out": str(out)})
    print(f"{result.answer}\n\nReport: {out / 'report.html'}")
