"""Homes' energy for space heating, from Eurostat's table nrg_d_hhq in its TSV layout."""

import re
from pathlib import Path

import pandas as pd

from techladder.errors import Problems, input_error
from techladder.study.countries import country_code
from techladder.study.tables.files import read_table
from techladder.study.tables.numbers import NumberError, parse_number, parse_year
from techladder.study.tables.table import Table, cell_text

PRODUCTS = {
    **{"G3000": "gas", "O4000": "oil", "SFF_P1000_S2000": "coal", "R5110-5150_W6000RI": "wood"},
    **{"H8000": "district", "E7000": "electricity", "RA600": "ambient", "TOTAL": "total"},
}
_KEYS, _SPACE_HEAT, _TJ_PER_TWH = ("nrg_bal", "siec", "unit", "geo"), "FC_OTH_HH_E_SH", 3600
_CODES = {"EL": "GR", "UK": "GB"}  # where Eurostat's differ from ISO's
_FLAGS = re.compile(r"\s+[a-zA-Z@|]+$")
_LEAST = 0.001  # assumed: a smaller part of ambient heat is taken as unreported, as zero is
_BREAK = 3  # assumed: the factor by which ambient heat cannot rise in a year, unless it is counted anew


def read_balances(path: Path, **how: str | None) -> pd.DataFrame:
    """TWh by ISO3 code and year, with a column for each of `PRODUCTS`. Years without ambient heat are left out."""
    table, problems = read_table(path, **how), Problems()  # type: ignore[arg-type]
    values = _values(table, problems)
    problems.raise_if_any()
    if not any(product == "ambient" and value for (_, _, product), value in values.items()):
        message = f"no country has ambient heat (RA600) for space heating ({_SPACE_HEAT}) in TJ."
        raise input_error(table.place(), message)
    rows = pd.Series(values).rename_axis(["country", "year", "product"]).unstack()
    rows = rows.reindex(columns=list(PRODUCTS.values())).fillna(0.0) / _TJ_PER_TWH
    return rows[(rows.ambient > _LEAST * rows.total) & (rows.total > 0)]


def since_last_break(rows: pd.DataFrame) -> pd.DataFrame:
    """One country's rows, by year."""
    jumps = rows.index[rows.ambient > _BREAK * rows.ambient.shift()]
    return rows.loc[jumps[-1] :] if len(jumps) else rows


def _values(table: Table, problems: Problems) -> dict[tuple[str, int, str], float]:
    rows = [(line, [cell_text(cell) for cell in cells]) for line, cells in table.rows]
    start = next((at for at, (_, cells) in enumerate(rows) if set(_KEYS) <= set(_keys(cells[0]))), None)
    if start is None:
        message = f"this is not Eurostat's nrg_d_hhq as a TSV file, whose first column is {','.join(_KEYS)}."
        raise input_error(table.place(), message)
    names, years = _keys(rows[start][1][0]), [parse_year(cell) for cell in rows[start][1][1:]]
    values: dict[tuple[str, int, str], float] = {}
    for line, (key, *cells) in rows[start + 1 :]:
        use, product, unit, place = (dict(zip(names, key.split(","), strict=False)).get(name, "") for name in _KEYS)
        code = country_code(_CODES.get(place, place)) if len(place) == 2 else None
        if (use, unit) != (_SPACE_HEAT, "TJ") or product not in PRODUCTS or code is None:
            continue
        for year, cell in zip(years, cells, strict=False):
            if year is None or cell.startswith(":") or not cell:
                continue
            try:
                value = parse_number(_FLAGS.sub("", cell), table.decimal_mark)
            except NumberError as error:
                problems.add(table.place(line), f"{year}: {error}")
                continue
            if value < 0:
                problems.add(table.place(line), f"the value for {year} is {value:g}, but must be at least 0.")
            elif values.setdefault((code, year, PRODUCTS[product]), value) != value:
                problems.add(table.place(line), f"{place} has another value for {product} in {year}. Keep one.")
    return values


def _keys(heading: str) -> list[str]:
    return heading.partition("\\")[0].casefold().split(",")
