"""An appraisal in sentences, and in tables for the eye."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.errors import listing
from techladder.present import appraisal_tables as tables
from techladder.present.appraisal_tables import MEASURES, PER_TONNE
from techladder.present.ensemble_report import percent
from techladder.present.listings import Listing
from techladder.present.summary import rounded

MOST_SHOWN = 8  # parts, in the brief
_NOTABLE = 0.01  # of the largest part


class Words:
    """Emissions and money each get the one unit that suits their size."""

    def __init__(self, data: xr.Dataset) -> None:
        self.data, self.whole, self.parts = data, tables.summary(data), tables.parts(data)
        self.against, self.scenario = data.scenario.values.tolist()
        self.years = f"{int(data.year[0])}-{int(data.year[-1])}"
        self.futures = int((~np.isnan(data.member_change.values[:, 0])).sum()) if "member_change" in data else 0
        self.has_money = "resource_cost" in self.whole.index
        self._units = {
            "Mt CO2": self._suited("Mt CO2", "kt CO2", "Gt CO2"),
            "billion USD": self._suited("billion USD", "million USD", "trillion USD"),
        }
        self.mass, self.per_mass = self._units["Mt CO2"]
        self.money = self._units["billion USD"][0]

    def _suited(self, unit: str, smaller: str, larger: str) -> tuple[str, float]:
        size = self.whole.change[self.whole.unit == unit].abs().max()
        return (larger, 1e-3) if size >= 10_000 else (smaller, 1e3) if 0 < size < 1 else (unit, 1.0)

    def number(self, value: float, unit: str = "Mt CO2", sign: bool = True) -> str:
        if np.isnan(value):
            return ""
        value *= self._units.get(unit, (unit, 1.0))[1]
        text = f"{value:.1f}" if 10 <= abs(value) < 100 and unit in self._units else rounded(value)  # so that sums show
        return f"+{text}" if sign and value > 0 and text != "0" else text

    def _amount(self, value: float, unit: str = "Mt CO2") -> str:
        return f"{self.number(abs(value), unit, False)} {self._units.get(unit, (unit,))[0]}"

    def _moves(self, measure: str, up: str, down: str) -> str:
        change, unit = self.whole.change[measure], self.whole.unit[measure]
        return (up if change > 0 else down).format(self._amount(change, unit))

    def headline(self) -> str:
        row = self.whole.loc["cumulative_emissions"]
        if abs(row.change) <= tables.noise(self.data):
            return f"{self.scenario} emits the same as {self.against}"
        return f"{self.scenario} emits {self._moves('cumulative_emissions', '{} more', '{} less')} than {self.against}"

    def finding(self) -> list[str]:
        """Paragraphs."""
        return list(filter(None, map(" ".join, (self._emissions(), self._costs(), self._payers()))))

    def _emissions(self) -> Iterator[str]:
        row = self.whole.loc["cumulative_emissions"]
        share = f", a change of {row.change / row.baseline:+.1%}" if row.baseline > 0 else ""
        before, after = (self.number(row[name], sign=False) for name in ("baseline", "scenario"))
        yield f"Over {self.years}, emissions go from {before} to {after} {self.mass}{share}."
        if self.futures and not np.isnan(row.chance_of_sign):
            yield (
                f"In 8 of 10 futures the change is {self._range(row)} {self.mass}, and the chance that its sign "
                f"holds is {percent(row.chance_of_sign, self.futures)}."
            )
        sizes = self.parts.cumulative_emissions
        if len(sizes) > 1 and sizes.abs().max() > tables.noise(self.data):
            name = (sizes * (np.sign(row.change) or 1)).idxmax()
            yield f"The largest part is “{name}”, with {self.number(sizes[name])} {self.mass}."

    def _costs(self) -> Iterator[str]:
        if not self.has_money:
            return
        each = self.whole.change["cost_per_tonne"]
        tonne = "" if np.isnan(each) else f", or {rounded(abs(each))} USD for each tonne avoided, both discounted"
        yield f"It {self._moves('resource_cost', 'costs {} more', 'saves {}')} in resources{tonne}."
        policies = self.data.part_kind.values == "policy"
        if not policies.all():
            yield f"That includes changed inputs ({listing(self.data.part.values[~policies].tolist(), 2)})."
            own = float(tables.per_tonne(self.data, self.data.split.values[policies].sum(axis=0)))
            if not np.isnan(own):
                yield f"The policies' own parts {'cost' if own > 0 else 'save'} {rounded(abs(own))} USD a tonne."

    def _payers(self) -> Iterator[str]:
        owners = "owner_earnings" in self.whole.index
        closures = "In the owners' account, early closures write off" if owners else "Early closures write off"
        said = {
            "consumer_cost": ("Consumers pay {} more.", "Consumers pay {} less."),
            "public_purse": ("The public purse gains {}.", "The public purse loses {}."),
            "owner_earnings": ("Owners of plant gain {}.", "Owners of plant lose {}."),
            "stranded_value": (f"{closures} {{}} more.", f"{closures} {{}} less."),
            "electricity_price": ("Power costs {} more on average.", "Power costs {} less on average."),
        }
        for name, ways in said.items():
            if name in self.whole.index and self.number(self.whole.change[name], self.whole.unit[name]) != "0":
                yield self._moves(name, *ways)

    def interplay(self) -> Iterator[str]:
        pairs, least = tables.interactions(self.data), _NOTABLE * self.parts.cumulative_emissions.abs().max()
        pairs = pairs[pairs.interaction.abs() > least]
        for effect, verb in (("overlap", "overlap"), ("reinforce", "reinforce each other")):
            for _, pair in pairs[pairs.effect == effect].head(1).iterrows():
                yield (
                    f"“{pair.part}” and “{pair.other_part}” {verb}: together they change emissions by "
                    f"{self.number(pair.together)} {self.mass}, and one at a time by {self.number(pair.apart)} in all."
                )
        regions = tables.abroad(self.data)
        if len(regions) and regions.abroad.abs().max() > tables.noise(self.data):
            name = (regions.at_home + regions.abroad).abs().idxmax()
            row = regions.loc[name]
            learnt = self.number(row.get("abroad_by_learning", np.nan))
            yield (
                f"If {name} alone changed its policies, emissions would change by {self.number(row.at_home)} "
                f"{self.mass} there and by {self.number(row.abroad)} abroad."
                + f" Learning alone gives {learnt} abroad; the rest comes through shared fuel markets."
                * bool(learnt)
            )

    def basis(self) -> Iterator[str]:
        attrs = self.data.attrs
        yield "Each part is a Shapley value: what it adds, averaged over " + (
            "every order in which the parts can be added."
            if attrs["exact"]
            else "a sample of the orders in which the parts can be added. Errors are 95% intervals."
        )
        if self.has_money:
            yield (
                f"Money is in US dollars of {attrs['dollar_year']}, discounted to {int(self.data.year[0])} at "
                f"{100 * attrs['discount_rate']:g}% a year, as are the tonnes in a cost for each tonne. Resource cost "
                "holds no taxes or subsidies, and no value of avoided damage, cleaner air or demand that is forgone."
                + " What is bought in the last years counts in full."
                * ("residual_value" not in self.whole.index)
            )
        if self.futures:
            yield (
                f"Ranges are the middle 80% of {self.futures} futures, with the same draws in both scenarios. They "
                "cover the inputs that the study declares uncertain, and the model's own error only as far as those "
                "stand for it."
            )
        else:
            yield "These are single runs without ranges, so they do not say how sure the finding is."

    def _range(self, row: Any, unit: str = "Mt CO2") -> str:
        return "" if np.isnan(row.low) else f"{self.number(row.low, unit)} to {self.number(row.high, unit)}"

    def _sureness(self, row: Any, unit: str = "Mt CO2") -> list[str]:
        if "low" not in row:
            return []
        chance = "" if np.isnan(row.chance_of_sign) else percent(row.chance_of_sign, max(self.futures, 1))
        return [self._range(row, unit), chance]

    def accounts(self) -> Listing:
        rows = []
        for name, row in self.whole.drop("discounted_emissions").iterrows():
            label = (MEASURES | {"cost_per_tonne": PER_TONNE})[str(name)].label
            if np.nan_to_num([row.baseline, row.scenario, row.change]).any():
                levels = [self.number(row[key], row.unit, sign=False) for key in ("baseline", "scenario")]
                figures = [*levels, self.number(row.change, row.unit), *self._sureness(row, row.unit)]
                unit = self._units.get(row.unit, (row.unit,))[0]
                rows.append([label if label[0].isupper() else "\N{NO-BREAK SPACE}" * 4 + label, unit, *figures])
        columns = [
            "",
            "Unit",
            self.against,
            self.scenario,
            "Change",
            *["80% range", "Sign holds"] * ("low" in self.whole),
        ]
        gains = "the purse and owners gain" if "owner_earnings" in self.whole.index else "the purse gains"
        note = f"Money is in present values. Resource cost is what consumers pay, less what {gains}." * self.has_money
        return Listing("The accounts" if self.has_money else "The change", columns, rows, note, labels=2)

    def split(self, most: int | None = None) -> Listing:
        """The `most` largest parts, or all."""
        frame = self.parts if most is None else self.largest(most)
        columns = ["Part", f"Emissions\n{self.mass}", f"Alone\n{self.mass}", f"Added last\n{self.mass}"]
        columns += [f"80% range\n{self.mass}", "Sign holds"] * ("low" in frame)
        columns += [f"Cost\n{self.money}", "For each tonne\nUSD"] * self.has_money
        rows = []
        for name, row in frame.iterrows():
            error = f" ± {self.number(row.error, sign=False)}" if row.error > 0 else ""
            cells = [self.number(row.cumulative_emissions) + error, self.number(row["alone"]), self.number(row["last"])]
            cells += self._sureness(row)
            if self.has_money:
                cells += [self.number(row.resource_cost, "billion USD"), self.number(row.cost_per_tonne, "", False)]
            rows.append([str(name), *cells])
        note = "A part that cuts less when added last than alone overlaps with the others." * (len(frame) > 1)
        return Listing("What does the work", columns, rows, note)

    def largest(self, most: int = MOST_SHOWN) -> pd.DataFrame:
        """The parts, with the smallest summed where there are too many."""
        if len(self.parts) <= most:
            return self.parts
        small = self.parts.cumulative_emissions.abs().rank(ascending=False, method="first") >= most
        rest = self.parts.loc[small, self.data.measure.values.tolist()].sum()
        return pd.concat([self.parts[~small], rest.to_frame(f"{small.sum()} smaller parts").T])

    def annex(self) -> Iterator[Listing]:
        if len(self.parts) > MOST_SHOWN:
            yield self.split()._replace(title="All parts")
        if len(pairs := tables.interactions(self.data)):
            columns = ["Part", "With", "They", *(f"{c}\n{self.mass}" for c in ("One at a time", "Together", "Gap"))]
            rows = [[*row[:3], *map(self.number, row[3:])] for row in pairs.values.tolist()[:20]]
            note = "The change in emissions when only these are added to the baseline."
            yield Listing("Pairs of parts", columns, rows, note, labels=3)
        if len(regions := tables.abroad(self.data)):
            columns = ["Region", *(f"{c}\n{self.mass}" for c in ("At home", "Abroad", "Abroad by learning alone"))]
            rows = [[str(name), *map(self.number, row)] for name, row in regions.iterrows()]
            note = "The change in emissions if one region alone changes its policies. Caps shared with others stay out."
            yield Listing("What acts abroad", columns[: len(rows[0])], rows, note)
        if len(regions := tables.regions(self.data)) > 1:
            names = [n for n in regions if MEASURES[n].label[0].isupper() and n != "discounted_emissions"]
            units = [MEASURES[name].unit for name in names]
            columns = [f"{MEASURES[n].label}\n{self._units.get(u, (u,))[0]}" for n, u in zip(names, units, strict=True)]
            rows = [[str(name), *map(self.number, row, units)] for name, row in regions[names].iterrows()]
            yield Listing("The change by region", ["Region", *columns], rows)
