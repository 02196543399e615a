"""The command `appraise`."""

from textwrap import fill
from typing import Annotated, Literal

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_listing, progress_bar, reporting_errors
from techladder.cli.uncertainty import Seed, Threads


def appraise_command(
    study: options.StudyArgument,
    scenario: Annotated[str, typer.Option(metavar="NAME", help="The scenario to appraise.")],
    against: Annotated[str, typer.Option(metavar="NAME", help="The baseline.")],
    by: Annotated[
        Literal["kind", "technology", "region"] | None,
        typer.Option(
            case_sensitive=False,
            help="How finely to group policies; by their names, and else into about five parts, if absent.",
        ),
    ] = None,
    region: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose totals to give; all together if absent.")
    ] = None,
    members: Annotated[
        int | None, typer.Option("-n", "--members", metavar="N", help="Paired futures for ranges: 64, or 0 for none.")
    ] = None,
    seed: Seed = 0,
    discount_rate: Annotated[
        float | None, typer.Option(metavar="RATE", help="For present values, such as 0.035; the study's if absent.")
    ] = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    threads: Threads = None,
    charts: options.Charts = None,
    excel: Annotated[bool, typer.Option("--excel", help="Also write the tables as result.xlsx.")] = False,
    as_json: options.Json = False,
) -> None:
    """Compare a scenario with a baseline: which policy does the work, what it costs, and who pays."""
    from techladder.analysis.coupling.studies import study_or_coupled
    from techladder.present.appraisal_listings import in_brief
    from techladder.present.appraisal_words import Words

    with reporting_errors(as_json):
        loaded = study_or_coupled(study, options.parse_settings(settings))
        with progress_bar("Runs") as progress:
            result = techladder.appraise(
                loaded,
                scenario,
                against,
                by=by,
                region=region,
                members=members,
                seed=seed,
                discount_rate=discount_rate,
                engine=engine,
                threads=threads,
                progress=progress,
            )
        out = out or options.default_folder(f"{loaded.name}-appraisal")
        result.save(out, charts=charts, excel=excel)
    if as_json:
        return print_json({"study": loaded.name, **result.findings(), "notices": result.notices, "out": str(out)})
    words = Words(result.data)
    for paragraph in (*words.opening(), *words.interplay()):
        print(fill(paragraph, 100), end="\n\n")
    for found in in_brief(words):
        print_listing(*found)
    print(f"Report: {out / 'report.html'}")
