"""How a computed value is judged against a printed one."""

import csv
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

CLOSE = 0.25  # of the printed value
ROUGHEST = 0.1  # a round figure is reproduced only within this fraction of it
CLOSE_YEARS = 10


class Comparison(NamedTuple):
    place: str
    quantity: str
    unit: str
    printed: float
    computed: float
    status: str
    note: str


def printed_values(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def judge(row: dict[str, str], computed: float) -> Comparison:
    """`row` has the value as printed, and may explain it as a `misprint` or say that inputs were `fitted` to it.

    Reproduced means within half of the last printed digit. A fitted value is never called that.
    """
    printed, gap = float(row["printed"]), abs(computed - float(row["printed"]))
    digits = Decimal(row["printed"]) if "." in row["printed"] else Decimal(row["printed"]).normalize()
    half_digit = 0.5 * 10.0 ** int(digits.as_tuple().exponent)
    is_close = gap <= (CLOSE_YEARS if row["unit"] == "year" else CLOSE * abs(printed))
    if row.get("fitted"):
        status = "fitted" if is_close else "missed"
    elif gap <= min(half_digit, ROUGHEST * abs(printed)):
        status = "reproduced"
    else:
        status = "misprint" if row.get("misprint") else "close" if is_close else "missed"
    note = row.get("fitted") or row.get("misprint") or row.get("note", "")
    return Comparison(row["place"], row["quantity"], row["unit"], printed, computed, status, note)
