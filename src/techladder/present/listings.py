"""A small table of findings, which the terminal and the report show alike."""

from collections.abc import Sequence
from typing import NamedTuple


class Listing(NamedTuple):
    """A column's name may have a second line. The first `labels` columns are text, and the rest numbers."""

    title: str
    columns: list[str]
    rows: list[list[str]]
    note: str = ""
    labels: int = 1


class Part(NamedTuple):
    """A part of a report. Charts that a result lacks are left out."""

    heading: str
    charts: Sequence[str]
    text: str = ""
    listings: Sequence[Listing] = ()
