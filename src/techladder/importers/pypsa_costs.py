"""A cost table of PyPSA's technology-data as a study's tables of technologies and parameters."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from techladder.errors import Place, Problems, input_error, listing
from techladder.files.atomic import empty_folder
from techladder.files.paths import user_path
from techladder.files.spreadsheet import csv_bytes
from techladder.importers.imported import Imported, save
from techladder.study.labels import Labels, fold
from techladder.study.tables.files import read_table
from techladder.study.tables.records import Layout, Record, read_records
from techladder.study.tables.table import Cell
from techladder.study.units import Money, UnitError, conversion_factor, currency_key, energy_basis

_LAYOUT = Layout(("technology", "parameter", "value", "unit"), others_allowed=True)
# Each one's fuel and role, and the technology of the file that holds the price and carbon of what it burns.
_KNOWN = {
    **dict.fromkeys(("onwind", "offwind", "offwind-float"), ("wind", "variable", "")),
    **dict.fromkeys(("solar-utility", "solar-rooftop"), ("solar", "variable", "")),
    **dict.fromkeys(("ccgt", "ocgt"), ("gas", "flexible", "gas")),
    **{name: ("coal", "flexible", name) for name in ("coal", "lignite")},
    **{"oil": ("oil", "flexible", "oil"), "nuclear": ("nuclear", "baseload", "nuclear")},
    **{"hydro": ("hydro", "reservoir", ""), "ror": ("hydro", "baseload", "")},
    **{"biomass": ("bioenergy", "baseload", "biomass"), "geothermal": ("other", "baseload", "")},
}
_PLAIN = {"lifetime": ("lifetime", "yr"), "discount rate": ("discount_rate", "1"), "cf": ("capacity_factor", "1")}
_OF_FUEL = {"fuel_cost": ("fuel", "USD/MWh"), "emission_factor": ("co2 intensity", "t CO2/MWh")}
_CASES = {"financial_case": "--financial-case", "scenario": "--scenario"}
_THERMAL_POWER = re.compile(r"/ ?([kMG]W)[_ -]?th$", re.IGNORECASE)  # as in PyPSA-Earth's tCO2/MWth
Rows = dict[str, Record]  # by parameter


class _Figure(NamedTuple):
    value: float
    unit: str
    source: str


def import_pypsa_costs(
    file: str | Path,
    out: str | Path,
    *,
    technologies: Iterable[str] | None = None,
    price_year: int | None = None,
    financial_case: str | None = None,
    scenario: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Imported:
    """Write technologies.csv and parameters.csv for the power plants in the file, or for `technologies`.

    Money keeps its currency, for the study's `exchange_rates`. `price_year` is the year of the file's prices.
    """
    report, problems = Imported(empty_folder(out)), Problems()
    table = read_table(user_path(file), sheet=sheet, decimal=decimal, encoding=encoding, having=("parameter", "unit"))
    records = _one_case(
        read_records(table, _LAYOUT, problems) or [], {"financial_case": financial_case, "scenario": scenario}, problems
    )
    names = Labels("technology", dict.fromkeys(record.text("technology") for record in records))
    wanted = [name for name in names if fold(name) in _KNOWN] if technologies is None else list(technologies)
    chosen = dict.fromkeys(
        names[i] for name in wanted if (i := names.find(name, Place("--technologies"), problems)) is not None
    )
    problems.raise_if_any()
    listed: list[list[Cell]] = [["technology", "fuel", "role"]]
    parameters: list[list[Cell]] = [["technology", "parameter", "value", "unit", "source"]]
    for name in chosen:
        fuel, role, burns = _KNOWN.get(fold(name), ("other", "baseload", ""))
        rows = _rows_of(records, name)
        figures = _figures(rows, price_year)
        if "capital_cost" not in figures:
            report.left.append(f"{name}, which has no investment for each kW.")
            continue
        if burnt := _rows_of(records, burns):
            figures |= _fuel_figures(name, rows, burnt, fuel, price_year, report)
        listed.append([name, fuel, role])
        parameters += [[name, key, *figure] for key, figure in figures.items()]
        report.taken.append(
            f"{name}: {', '.join(figures)}." + " Its fuel and role are assumed." * (fold(name) not in _KNOWN)
        )
        if rest := [record.text("parameter") for record in rows.values()]:
            report.left.append(f"Of {name}: {', '.join(rest)}.")
    problems.raise_if_any()
    if not listed[1:]:
        raise input_error(table.place(), "no power plant with an investment was found. Name some with --technologies.")
    report.counts.update(technologies=len(listed) - 1, parameters=len(parameters) - 1)
    report.left.extend([*problems.notices, *_gaps(parameters, [name for name in names if name not in chosen])])
    return save(report, {"technologies.csv": csv_bytes(listed), "parameters.csv": csv_bytes(parameters, digits=8)})


def _one_case(records: list[Record], choices: dict[str, str | None], problems: Problems) -> list[Record]:
    """A row that names no case holds for all."""
    for column, choice in choices.items():
        cases = Labels(column, filter(None, dict.fromkeys(record.text(column) for record in records)))
        if choice is not None:
            cases.find(choice, Place(_CASES[column]), problems)
            records = [record for record in records if fold(record.text(column)) in ("", fold(choice))]
        elif len(cases) > 1:
            problems.add(
                records[0].table.place(),
                f"it has several cases. Choose {_CASES[column]} from: {listing(cases.names, 8)}.",
            )
    problems.raise_if_any()
    return records


def _rows_of(records: list[Record], technology: str) -> Rows:
    """A row for the chosen case wins over one for all cases."""
    ranked: dict[tuple[int, str], Record] = {}
    for record in records:
        if technology and fold(record.text("technology")) == fold(technology):
            first = ranked.setdefault(
                (sum(bool(record.text(c)) for c in _CASES), fold(record.text("parameter"))), record
            )
            if any(first.text(column) != record.text(column) for column in ("value", "unit")):
                record.fail(f"this {record.text('parameter')} differs from that at {first.place}. Keep one.")
    return {parameter: ranked[rank, parameter] for rank, parameter in sorted(ranked)}


def _written_unit(record: Record) -> str:
    return record.text("unit").partition(",")[0]


def _unit(record: Record) -> str:
    """A fuel's price and carbon can only be for an amount of energy, so MWth there is short for MWh_th."""
    if fold(record.text("parameter")) in (parameter for parameter, _ in _OF_FUEL.values()):
        return _THERMAL_POWER.sub(r"/\1h_th", _written_unit(record))
    return _written_unit(record)


def _take(rows: Rows, parameter: str, wanted: str, price_year: int | None = None) -> _Figure | None:
    """Removes the row, if its unit converts to `wanted`. USD in that stands for the row's own currency."""
    if (record := rows.get(parameter)) is None or (value := record.number("value")) is None:
        return None
    currency, *per = _unit(record).split("/")
    try:
        unit = "/".join(["USD" if "USD" in wanted else currency, *per])
        value *= conversion_factor(unit, wanted, Money(0))
    except UnitError as error:
        record.problems.notice(f"{record.place}: {record.text('parameter')} of {record.text('technology')}: {error}")
        return None
    if "USD" in wanted:
        try:
            dated = f"{currency}_{price_year}" if price_year and not re.search(r"\d", currency) else currency
            wanted = wanted.replace("USD", currency_key(dated))
        except ValueError:
            if price_year is None and fold(currency) in ("usd", "$", "us$"):
                message = f"the file does not say of which year its {currency} are. Give --price-year."
                record.problems.add(record.table.place(), message)
            else:
                record.fail(f'"{currency}" is not a plain currency. Give the value in one, such as EUR or USD.')
    source = re.sub(r"\s*\(?https?://\S+", "", rows.pop(parameter).text("source")).strip(" -,:")[:120]
    return _Figure(
        value, wanted.replace("_th", ""), f"PyPSA technology-data, from {source}" if source else "PyPSA technology-data"
    )


def _figures(rows: Rows, price_year: int | None) -> dict[str, _Figure]:
    """What is used is removed from `rows`."""
    found = {
        "capital_cost": _take(rows, "investment", "USD/kW", price_year),
        "variable_om": _take(rows, "vom", "USD/MWh", price_year),
    }
    found |= {name: _take(rows, parameter, unit) for parameter, (name, unit) in _PLAIN.items()}
    if (capital := found["capital_cost"]) and (upkeep := _take(rows, "fom", "1/yr")):
        found["fixed_om"] = _Figure(upkeep.value * capital.value, f"{capital.unit}/yr", upkeep.source)
    return {name: figure for name, figure in found.items() if figure}


def _fuel_figures(
    technology: str, rows: Rows, burnt: Rows, fuel: str, price_year: int | None, report: Imported
) -> dict[str, _Figure]:
    """The efficiency, and the price and carbon of fuel for each MWh of electricity."""
    efficiency = _take(rows, "efficiency", "1")
    found = {"efficiency": efficiency} if efficiency and efficiency.value > 0 else {}
    for name, (parameter, unit) in _OF_FUEL.items():
        own = rows if parameter in rows else burnt
        if (record := own.get(parameter)) is None or (name == "emission_factor" and fuel == "bioenergy"):
            continue
        of_fuel = _is_of_fuel(record, fuel)
        if (figure := _take(own, parameter, unit + "_th" * of_fuel, price_year)) is None:
            continue
        if not of_fuel:
            found[name] = figure._replace(source=f"{figure.source}; per MWh of electricity")
        elif "efficiency" in found:
            value = figure.value / found["efficiency"].value
            found[name] = _Figure(value, figure.unit, f"{figure.source}; over efficiency")
        else:
            report.left.append(f"The {name} of {technology}, which has no efficiency to divide it by.")
        if name in found and not energy_basis(_unit(record)):
            reading = "fuel, and divided by efficiency" if of_fuel else "electricity"
            report.taken.append(f"{technology}: its {parameter} in {_unit(record)} is read as of {reading}.")
        elif name in found and _unit(record) != _written_unit(record):
            report.taken.append(
                f"{technology}: its {parameter} in {_written_unit(record)} is read as {_unit(record)}, "
                "per unit of fuel, and divided by efficiency."
            )
    return found


def _is_of_fuel(record: Record, fuel: str) -> bool:
    """Whether a row counts the energy that is burnt, or the electricity that is made.

    Fossil fuels are priced as commodities. The US tables take nuclear fuel and biomass from NREL's Annual Technology
    Baseline, which gives them in dollars for each MWh of electricity.
    """
    unit = _unit(record)
    if basis := energy_basis(unit):
        return basis == "heat"
    if not fold(unit).endswith("wh") or fold(record.text("parameter")) != "fuel":
        return True
    if re.search(r"\bATB\b", record.text("source")):
        return False
    if fuel in ("coal", "gas", "oil"):
        return True
    if not fold(unit).startswith("usd"):
        record.fail(f'"{unit}" may be of fuel ({unit}_th) or of electricity ({unit}_e). Write the one that you mean.')
    return False


def _gaps(parameters: list[list[Cell]], others: list[str]) -> list[str]:
    currencies = dict.fromkeys(
        str(row[3]).partition("/")[0] for row in parameters if row[1] in ("capital_cost", "fuel_cost", "variable_om")
    )
    return [
        *[f"{len(others)} other technologies, such as {listing(others, 3)}. Name any with --technologies."]
        * bool(others),
        f"Money is not converted. A study in other dollars needs exchange_rates for {listing(list(currencies))}.",
        "The file has no lead times or learning, and few capacity factors. "
        "`techladder check` lists what a study lacks.",
    ]
