"""The command line. Each command parses, calls one public function, and prints."""

import gc
import os
import sys
from typing import Annotated

import typer

from techladder.cli import (
    appraising,
    cars,
    curves,
    exploring,
    history,
    importing,
    papers,
    running,
    searching,
    studies,
    uncertainty,
    warming,
)
from techladder.cli.commands import App
from techladder.cli.console import prepare_streams
from techladder.version import __version__

app = App(
    help="How fast energy technologies get cheaper and take over. Start with: techladder run world",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("list")(studies.list_command)
app.command("run")(running.run_command)
app.command("couple")(cars.couple_command)
app.command("explore")(exploring.explore_command)
app.command("new")(studies.new_command)
app.command("check")(studies.check_command)
app.command("appraise")(appraising.appraise_command)
app.command("ensemble")(uncertainty.ensemble_command)
app.command("sensitivity")(uncertainty.sensitivity_command)
app.command("threshold")(uncertainty.threshold_command)
app.command("sweep")(searching.sweep_command)
app.command("optimise")(searching.optimise_command)
app.command("climate")(warming.climate_command)
app.command("calibrate")(history.calibrate_command)
app.command("hindcast")(history.hindcast_command)
app.command("reproduce")(papers.reproduce_command)
app.add_typer(curves.app, name="curve")
importing.app.command("gevo")(cars.gevo_command)
app.add_typer(importing.app, name="import")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"techladder {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    prepare_streams()


def main() -> None:
    # Importing the libraries makes many objects and little garbage; looking for it took a sixth of a run.
    gc.set_threshold(500_000)
    # Our matrices are small. A pool of threads for them is slow to start, and spins on cores that ensembles need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A few single runs are done sooner without the compiled engine than it is compiled.
    if sys.argv[1:2] in (["run"], ["explore"]):
        os.environ.setdefault("TECHLADDER_COMPILE", "background")
    # Xarray, pint and pandas import Dask and Arrow if they are installed, for a second. Only a cluster needs them.
    if not any(argument.startswith("--scheduler") for argument in sys.argv):
        sys.modules.update(dict.fromkeys(("dask", "distributed", "pyarrow")))  # type: ignore[arg-type]
    try:
        app(prog_name="techladder")
    finally:
        gc.freeze()
