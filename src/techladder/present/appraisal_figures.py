"""An appraisal's figures as they are printed: rounded together, so that every sum holds as it is shown."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from techladder.arrays import Floats
from techladder.present import appraisal_tables as tables

MASS, MONEY = "Mt CO2", "billion USD"
_OTHER_UNITS = {MASS: ("kt CO2", "Gt CO2"), MONEY: ("million USD", "trillion USD")}
# Each total with its terms and their signs, in the order that they are rounded.
_SUMS: tuple[tuple[str, Mapping[str, int]], ...] = (
    ("resource_cost", {"consumer_cost": 1, "public_purse": -1, "owner_earnings": -1}),
    ("resource_cost", {"spending": 1, "residual_value": -1}),
    ("public_purse", {"carbon_revenue": 1, "fuel_tax_revenue": 1, "subsidy_cost": -1}),
)
_MOST_DECIMALS = 3


def apportioned(values: Floats, total: float) -> Floats:
    """Whole numbers near `values` that sum to `total`. Those that were rounded furthest give way first."""
    found = np.round(values)
    for _ in range(int(abs(gap := total - found.sum())) if len(found) else 0):
        found[np.argmax(np.sign(gap) * (values - found) - (values == 0))] += np.sign(gap)
    return found


class Figures:
    """`accounts` and `parts` are in steps: units of the last digit that is printed."""

    def __init__(self, data: xr.Dataset) -> None:
        self.whole, self.exact_parts = tables.summary(data), tables.parts(data)
        self.has_policies, self.has_assumptions = (kind in self.exact_parts.kind.values for kind in ("policy", "input"))
        self.lead = "policies" if self.has_policies else "assumptions"  # what the brief is about
        self._scales = {unit: self._scale(unit) for unit in set(self.whole.unit)}
        self.accounts = self._accounts()
        self.parts = self._parts()

    def _scale(self, unit: str) -> tuple[str, float, int]:
        """The unit to print, its factor, and the decimals that give the largest change three digits, or a price two."""
        rows = self.whole[self.whole.unit == unit].drop("fuel_imports", errors="ignore")
        sizes = [rows[self.lead].abs().max(), rows.change.abs().max(), 1e-4 * rows.baseline.abs().max()]
        least = 1e-8 * np.nan_to_num(rows.baseline.abs().max())  # less is rounding
        size, name, factor = next((each for each in sizes if each > least), 100.0), unit, 1.0
        if unit in _OTHER_UNITS and not 1 <= size < 10_000:
            name, factor = (_OTHER_UNITS[unit][0], 1e3) if size < 1 else (_OTHER_UNITS[unit][1], 1e-3)
        decimals = (2 if unit in _OTHER_UNITS else 1) - int(np.floor(np.log10(size * factor)))
        return name, factor, int(np.clip(decimals, 0, _MOST_DECIMALS))

    def unit(self, unit: str) -> str:
        return self._scales[unit][0]

    def factor(self, unit: str) -> float:
        return self._scales[unit][1]

    def steps(self, value: float, unit: str) -> float:
        _, factor, decimals = self._scales[unit]
        return float(value * factor * 10**decimals)

    def text(self, steps: float, unit: str, sign: bool = True) -> str:
        if np.isnan(steps):
            return ""
        decimals, whole = self._scales[unit][2], round(steps)
        return f"{whole / 10**decimals:{'+' if sign else ''},.{decimals}f}" if whole else "0"

    def number(self, value: float, unit: str = MASS, sign: bool = True) -> str:
        """Of a figure that is in no sum."""
        return self.text(self.steps(value, unit), unit, sign)

    def _accounts(self) -> pd.DataFrame:
        columns, per_unit = {}, self.whole.unit.map(lambda unit: self.steps(1.0, unit))
        for column in ("baseline", "policies", "assumptions"):
            exact = self.whole[column].astype(float) * per_unit
            shown = exact.round()
            for total, terms in _SUMS:
                signs = pd.Series({name: sign for name, sign in terms.items() if name in exact.index}, dtype=float)
                if total in exact.index and len(signs):
                    shown[signs.index] = signs * apportioned((signs * exact[signs.index]).to_numpy(), shown[total])
            columns[column] = shown
        frame = pd.DataFrame(columns).assign(unit=self.whole.unit)
        frame["change"] = frame.policies + frame.assumptions
        return frame.assign(scenario=frame.baseline + frame.change)

    def _parts(self) -> pd.DataFrame:
        """Policies come first. The parts of each kind sum to its column of the accounts."""
        frame = self.exact_parts.sort_values("kind", ascending=False, kind="stable")
        for name in ("cumulative_emissions", "resource_cost"):
            for kind, column in (("policy", "policies"), ("input", "assumptions")) if name in frame else ():
                own, unit = frame.kind == kind, self.whole.unit[name]
                exact = frame.loc[own, name].to_numpy(float) * self.steps(1.0, unit)
                frame.loc[own, name] = apportioned(exact, self.accounts[column][name])
        return frame

    def largest(self, most: int) -> pd.DataFrame:
        """`parts`, with the smallest of each kind summed where there are too many."""
        if len(self.parts) <= most:
            return self.parts
        kinds, rows = self.parts.kind.unique(), []
        small = self.parts.cumulative_emissions.abs().rank(ascending=False, method="first") > most - len(kinds)
        for kind in kinds:
            own = self.parts.kind == kind
            rest = self.parts[own & small]
            rows.append(self.parts[own & ~small] if len(rest) > 1 else self.parts[own])
            if len(rest) > 1:
                name = f"{len(rest)} smaller {'parts' if kind == 'policy' else 'assumptions'}"
                sums = rest.filter(["cumulative_emissions", "resource_cost"]).sum().to_dict()
                rows.append(pd.DataFrame([sums | {"title": name, "kind": kind}], [name]))
        return pd.concat(rows)
