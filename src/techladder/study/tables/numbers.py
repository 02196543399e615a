"""Numbers and years as people write them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

_MINUS = str.maketrans(dict.fromkeys("\u2212\u2013\u2012\u2010\u2011", "-"))
_MISSING = re.compile(
    r"|n\.? ?a\.?|#?n/a|<na>|#nv|nan|null|none|undf"  # R, Excel, pandas, SQL and GAMS
    r"|\.{1,3}|\u2026|[-\u2014\u2015]{1,3}|:( ?[a-z]{1,3})?"  # Stata, the IEA, and Eurostat with its flags
    r"|n/[ed]|n\.[ed]\.?|nm|ie"  # ENTSO-E's "not expected"; the EIA's "not meaningful" and "included elsewhere"
    r"|no data( reported)?|not (available|applicable|reported|meaningful)|missing|withheld",
    re.IGNORECASE,
)
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f\u2009'\u2019]\d{3})+(?:[.,]\d+)?")
_PLAIN = re.compile(r"-?\d{1,20}(?:\.\d+)?")
_CLEARLY_A_POINT = re.compile(r"-?\d+\.(?:\d{1,2}|\d{4,})")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?|\d+,?\d*|,\d+)(?:[eE][+-]?\d+)?"),
}
_YEAR = re.compile(
    r"(?:(?:fy|yr?|x) ?|(?:0?1[./-]0?1|31[./-]12|12[./-]31|0?1[ -]jan|31[ -]dec)[./ -])?(\d{4})"
    r"(?:[.,]0+|[./-](?:0?1[./-]0?1|12[./-]31)| \[yr\d{4}\])?(?:[ t]0?0:00(?::00)?z?)?",
    re.IGNORECASE,
)
_FORMATTED_YEAR = re.compile(r"([12])(?:[,. ](\d{3})|[.,](\d{0,3})0*e\+?0?3)", re.IGNORECASE)  # 2,030 and 2.03E+03


class NumberError(ValueError):
    """A cell that is not a number, or not one alone. The message is written for the user."""


def is_missing(cell: str | float) -> bool:
    """Whether a cell is blank or marks a gap. Ask only where a number is wanted: the label NA is Namibia."""
    if not isinstance(cell, str):
        return math.isnan(cell)
    return not cell[-1:].isdigit() and _MISSING.fullmatch(cell.strip().translate(_MINUS)) is not None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that some of `texts` need and none rules out."""
    needed = set()
    for text in set(texts):
        if _CLEARLY_A_POINT.fullmatch(text):
            needed.add(".")
        elif ("." in text or "," in text) and not text[0].isalpha():
            marks = _possible_marks(_tidy(text))
            if len(marks) == 1:
                needed.add(marks[0])
    return needed.pop() if len(needed) == 1 else None


def parse_number(text: str, mark: str | None, *, point_is_usual: bool = True) -> float:
    """The number in `text`, less any percent sign. `mark` settles forms such as 1,234.

    Where the mark is unknown, 1.234 is a decimal only if `point_is_usual`, and 1,234 is refused.
    """
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    tidy = _tidy(text)
    marks = _possible_marks(tidy)
    if not marks:
        raise NumberError(f'"{text}" is not a number.')
    if _EITHER.fullmatch(tidy) and mark is None and not (point_is_usual and "." in tidy):
        raise NumberError(
            f'"{text}" may be {re.sub("[.,]", "", tidy)} or a decimal number. '
            'State the decimal mark: decimal: "." or "," beside the file in study.yaml, or --decimal.'
        )
    if mark is not None and mark not in marks:
        raise NumberError(f'"{text}" does not use the decimal mark of the table, "{mark}".')
    used = mark or marks[0]
    value = float(tidy.replace("," if used == "." else ".", "").replace(",", "."))
    if not math.isfinite(value):
        raise NumberError(f'"{text}" is too large.')
    return value


@lru_cache(maxsize=4096)
def parse_year(text: str) -> int | None:
    """2030 from 2030, 2030.0 or a date that marks the year; None for anything else."""
    match = _YEAR.fullmatch(text)
    if formatted := _FORMATTED_YEAR.fullmatch(text):
        return int(formatted[1] + (formatted[2] or formatted[3].ljust(3, "0")))
    return int(match[1]) if match else None


def _tidy(text: str) -> str:
    text = text.translate(_MINUS).removesuffix("%").strip()
    return re.sub(r"[^\d.,+-]", "", text) if _SPACED.fullmatch(text) else text


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
