"""A study's uncertain inputs: what each one changes, its distribution, and how they are correlated."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems
from techladder.study.inputs import Inputs
from techladder.study.labels import Labels, fold
from techladder.study.levers import CHANGES, Lever
from techladder.study.model import Study
from techladder.study.tables.records import Layout, Record, column_key, read_records
from techladder.study.units import Money

UNCERTAINTY_LAYOUT = Layout(
    ("name", "input", "change", "distribution", "unit"), ("low", "mode", "high", "mean", "sd", "by")
)
CORRELATIONS_LAYOUT = Layout(("first", "second", "value"), ("unit",))
Z_95 = 1.6448536269514722  # the normal distribution's 95th percentile
_FORMS: dict[str, list[tuple[str, ...]]] = {
    "uniform": [("low", "high")],
    "triangular": [("low", "mode", "high")],
    "normal": [("low", "high"), ("mean", "sd")],
    "lognormal": [("low", "high"), ("mean", "sd")],
}


@dataclass(frozen=True)
class Distribution:
    """`numbers` are (low, high), (low, mode, high), or the mean and deviation of the value or its logarithm."""

    kind: str
    numbers: tuple[float, ...]

    @property
    def centre(self) -> float:
        first = self.numbers[0]
        return {"normal": first, "lognormal": float(np.exp(min(first, 700)))}.get(
            self.kind, float(np.mean(self.numbers))
        )


@dataclass(frozen=True)
class Uncertain:
    """One number that is drawn. Rows of the table that share a `name` share that draw."""

    name: str
    distribution: Distribution
    least: float
    most: float
    unit: str
    source: str
    group: str  # its name in the table, without a region


@dataclass(frozen=True)
class Uncertainty:
    """`levers` holds, for each scenario, every lever with the index of the input that sets it."""

    inputs: list[Uncertain]
    levers: dict[str, list[tuple[int, Lever]]]
    correlation: Floats

    @property
    def names(self) -> list[str]:
        return [uncertain.name for uncertain in self.inputs]


def read_uncertainty(study: Study, known: Mapping[str, Inputs], problems: Problems) -> Uncertainty:
    """`known` has each scenario's inputs. Bounds are those that hold in every scenario."""
    inputs: dict[str, Uncertain] = {}
    indices: dict[str, int] = {}
    levers: dict[str, list[tuple[int, Lever]]] = {scenario: [] for scenario in study.scenarios}
    for record in _records(study, "uncertainty", UNCERTAINTY_LAYOUT, problems):
        wanted = _lever(record)
        found = [known[scenario].find(wanted, problems) for scenario in study.scenarios] if wanted else [[]]
        for same in zip(*found, strict=False):
            uncertain = _uncertain(record, same, study.settings.money)
            if uncertain is None:
                break
            key = fold(uncertain.name)
            inputs[key] = _joined(inputs.get(key, uncertain), uncertain, record)
            for scenario, lever in zip(study.scenarios, same, strict=True):
                levers[scenario].append((indices.setdefault(key, len(indices)), lever))
    listed = list(inputs.values())
    return Uncertainty(listed, levers, _correlation(study, listed, problems))


def _records(study: Study, key: str, layout: Layout, problems: Problems) -> list[Record]:
    table = study.tables[study.settings.tables[key]] if key in study.settings.tables else None
    return (read_records(table, layout, problems) if table else None) or []


def _lever(record: Record) -> Lever | None:
    before = record.problems.count
    record.filled("name"), record.filled("input")
    change = column_key(record.text("change"))
    if change not in CHANGES:
        record.label("change", Labels("change", CHANGES))
    by = record.year("by") if record.has_number("by") else None
    return (
        Lever(record.text("input"), change, record.place, by, drawn=True) if record.problems.count == before else None
    )


def _uncertain(record: Record, levers: tuple[Lever, ...], money: Money) -> Uncertain | None:
    lever = levers[0]
    distribution = _distribution(record, lever.unit, money)
    if distribution is None:
        return None
    least, most = max(each.least for each in levers), min(each.most for each in levers)
    if not least <= distribution.centre <= most:
        record.fail(
            f"the distribution is centred on {distribution.centre:.4g}, but a {lever.change} of "
            f"{lever.key} must lie between {least:.4g} and {most:.4g}. Check its numbers and unit."
        )
        return None
    name = record.text("name") + (f" [{lever.part}]" if lever.part else "")
    return Uncertain(name, distribution, least, most, lever.unit, record.text("source"), record.text("name"))


def _joined(first: Uncertain, second: Uncertain, record: Record) -> Uncertain:
    if (first.distribution, first.unit) != (second.distribution, second.unit):
        record.fail(f'rows named "{second.group}" share one draw, so they need the same distribution and unit.')
    return replace(first, least=max(first.least, second.least), most=min(first.most, second.most))


def _distribution(record: Record, unit: str, money: Money) -> Distribution | None:
    kind = column_key(record.text("distribution")).replace("_", "")
    if kind not in _FORMS:
        record.label("distribution", Labels("distribution", _FORMS))
        return None
    given = tuple(column for column in ("low", "mode", "high", "mean", "sd") if record.has_number(column))
    if given not in _FORMS[kind]:
        forms = ", or ".join(" and ".join(form) for form in _FORMS[kind])
        record.fail(f"a {kind} distribution takes {forms}. Leave the other cells blank.")
        return None
    numbers = [n for column in given if (n := record.quantity(column, unit, money)) is not None]
    if len(numbers) < len(given):
        return None
    first, last = numbers[0], numbers[-1]
    if not (last > 0 if "sd" in given else first < last and numbers == sorted(numbers)):
        record.fail("sd must be above 0." if "sd" in given else f"{' <= '.join(given)} must hold, with low below high.")
    elif kind == "lognormal" and first <= 0:
        record.fail("a lognormal distribution lies above 0. Use a normal one.")
    else:
        return Distribution(kind, _parameters(kind, numbers, "sd" in given))
    return None


def _parameters(kind: str, numbers: list[float], are_moments: bool) -> tuple[float, ...]:
    """For a normal or lognormal distribution, low and high are the 5th and 95th percentiles."""
    if kind in ("uniform", "triangular") or (kind == "normal" and are_moments):
        return tuple(numbers)
    if are_moments:
        variance = float(np.log1p((numbers[1] / numbers[0]) ** 2))
        return float(np.log(numbers[0])) - variance / 2, variance**0.5
    low, high = np.log(numbers).tolist() if kind == "lognormal" else numbers
    return (low + high) / 2, (high - low) / (2 * Z_95)


def _correlation(study: Study, inputs: list[Uncertain], problems: Problems) -> Floats:
    matrix, labels = np.eye(len(inputs)), Labels("uncertain input", (uncertain.name for uncertain in inputs))
    records, linked = _records(study, "correlations", CORRELATIONS_LAYOUT, problems), set[int]()
    for record in records:
        first, second, value = record.label("first", labels), record.label("second", labels), record.number("value")
        if first is None or second is None or value is None:
            continue
        if not -1 < value < 1:
            record.fail(f"value is {value:g}, but must lie between -1 and 1. For one shared draw, use one name.")
        elif matrix[first, second] != 0:
            record.fail("this pair is already given, or is one input twice. Remove the row.")
        else:
            matrix[first, second] = matrix[second, first] = value
            linked |= {first, second}
    if linked and np.linalg.eigvalsh(matrix[np.ix_(sorted(linked), sorted(linked))]).min() < 1e-9:
        problems.add(records[0].table.place(), "these correlations cannot all hold at once. Weaken some.")
    return matrix
