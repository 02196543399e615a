"""Results go to standard output; progress, notices and errors to standard error."""

import io
import json
import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from textwrap import fill
from typing import Any

import typer

from techladder.errors import InfeasibleError, InputError, input_error
from techladder.files.paths import path_errors

BAD_INPUT, INFEASIBLE, INTERRUPTED = 2, 3, 130
_LOG_SECONDS = 3


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Notice: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr, flush=True)


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page cannot show every name
    log = logging.getLogger("techladder")
    log.handlers = [_Notices()]
    log.setLevel(logging.INFO)


@contextmanager
def reporting_errors(as_json: bool) -> Iterator[None]:
    """Turn a user's mistake into a message and an exit status."""
    try:
        try:
            yield
        except MemoryError as error:
            advice = "Use fewer regions, years, scenarios, members or threads, or a machine with more memory."
            raise input_error("out of memory", f"{str(error) or 'No more could be had'}. {advice}") from error
        except OSError as error:
            if error.filename is None:
                raise
            with path_errors(str(error.filename)):
                raise
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    except (InputError, InfeasibleError) as error:
        print(error, file=sys.stderr)
        found = error.problems if isinstance(error, InputError) else ()
        if as_json:
            problems = [{"file": p.place.file, "line": p.place.line, "message": p.message} for p in found]
            print_json({"ok": False, "error": str(error), "problems": problems})
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else INFEASIBLE) from error


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps({"ok": True} | content, indent=2, allow_nan=False))


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """The first `labels` columns are text, and the rest numbers. Nothing is cut short to fit the window."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
    for index, column in enumerate(columns):
        table.add_column(Text(column), justify="left" if index < labels else "right", no_wrap=True)
    for row in rows:
        table.add_row(*map(Text, row))
    if title:
        print(title, end="\n\n")
    Console(width=1000, highlight=False).print(table)


def print_listing(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]], note: str, labels: int) -> None:
    print_table(title, columns, rows, labels)
    print(f"\n{fill(note, 100)}\n" if note else "")


@contextmanager
def progress_bar(label: str, on_interrupt: str = "Stopped.") -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal. In a log, a line every few seconds."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, last = Console(stderr=True), time.monotonic()
    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=console, transient=True)
    task = bar.add_task(label, total=None)

    def advance(done: int, total: int) -> None:
        nonlocal last
        bar.update(task, completed=done, total=total)
        if not console.is_terminal and time.monotonic() - last > _LOG_SECONDS:
            last = time.monotonic()
            print(f"{label}: {done:,} of {total:,} ({done / total:.0%})", file=sys.stderr, flush=True)

    try:
        with bar if console.is_terminal else nullcontext():
            yield advance
    except KeyboardInterrupt:
        print(on_interrupt, file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
