"""An appraisal in sentences. What policies do is kept apart from what changed assumptions do."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.errors import listing
from techladder.present import appraisal_impacts
from techladder.present import appraisal_tables as tables
from techladder.present.appraisal_figures import MASS, MONEY, Figures
from techladder.present.ensemble_report import percent
from techladder.present.policy_words import REPLACED, in_series
from techladder.present.summary import rounded
from techladder.present.trust import doubts, trust_in

_NOTABLE = 0.01  # of the largest part
_NOTABLY_SHORT = 0.005  # of the need for firm capacity
_MOST_CHANGES, _MOST_WARNINGS, _MOST_REGIONS = 7, 2, 3  # on the first page
_PAYERS = {
    "consumer_cost": ("consumers pay {} more", "consumers pay {} less"),
    "public_purse": ("the public purse gains {}", "the public purse loses {}"),
    "owner_earnings": ("owners of plant gain {}", "owners of plant lose {}"),
}


class Words:
    def __init__(self, data: xr.Dataset) -> None:
        self.data, self.figures = data, Figures(data)
        self.against, self.scenario = data.get("scenario_title", data.scenario).values.tolist()
        self.years = f"{int(data.year[0])}-{int(data.year[-1])}"
        self.futures = int((~np.isnan(data.member_change.values[:, 0])).sum()) if "member_change" in data else 0
        self.has_money = "resource_cost" in self.figures.whole.index
        self.is_mixed = self.figures.has_policies and self.figures.has_assumptions
        self.mass = self.figures.unit(MASS)
        self.regions, self.region = data.region.values.tolist(), tables.own_region(data)
        # Of what the brief is about.
        whole = self.figures.whole.filter(["low", "high", "chance_of_sign"])
        self.ranges = tables.policy_ranges(data) if self.figures.has_policies else whole
        self.trust = trust_in(data.attrs)
        self.impacts = appraisal_impacts.impacts(self.figures.whole, self.figures.lead, self.ranges)

    def _amount(self, measure: str, column: str) -> str:
        steps, unit = self.figures.accounts.loc[measure, [column, "unit"]]
        return f"{self.figures.text(abs(steps), unit, sign=False)} {self.figures.unit(unit)}"

    def _moves(self, measure: str, column: str, up: str, down: str, still: str = "") -> str:
        steps = self.figures.accounts[column].get(measure, 0)
        return (up if steps > 0 else down).format(self._amount(measure, column)) if steps else still

    def _emits(self, column: str, whose: str = "") -> str:
        ways = (
            f"raise {whose}emissions by {{}}",
            f"cut {whose}emissions by {{}}",
            f"leave {whose}emissions as they are",
        )
        return self._moves("cumulative_emissions", column, *ways)

    def headline(self) -> str:
        subject = "policies" if self.figures.has_policies else "changed assumptions"
        whose = f"{self.regions[self.region]}'s " if self.region else ""
        return f"The {subject} of “{self.scenario}” {self._emits(self.figures.lead, whose)}"

    def scope(self) -> str:
        """Whose totals these are."""
        is_sum = len(self.regions) > 1 and not self.region
        whose = f"all {len(self.regions) - 1} regions of the study together" if is_sum else self.regions[self.region]
        money = f" Money is in present values, at {100 * self.data.attrs['discount_rate']:g}% a year."
        return f"Totals are for {whose}, over {self.years}, against “{self.against}”.{money if self.has_money else ''}"

    def changes(self, most: int | None = _MOST_CHANGES) -> dict[str, list[str]]:
        """Under a heading for policies, and one for assumptions: a line for each part."""
        parts, found = self.figures.parts, {}
        shown = parts.index if most is None else self.figures.largest(most).index
        entries = None if most is None else max(most // len(parts), 1) + 1
        for kind, heading in (("policy", "The policies"), ("input", "Assumptions that differ, which are no policy")):
            own = parts[parts.kind == kind]
            lines = [self._change(row, entries) for name, row in own.iterrows() if name in shown]
            if len(lines) < len(own):
                lines.append(f"{len(own) - len(lines)} smaller parts, which the annex lists.")
            if lines:
                found[heading] = lines
        return found

    @staticmethod
    def _change(part: Any, most: int | None) -> str:
        lines = part.words.splitlines()
        if most:
            lines = [line for line in lines if not line.startswith(REPLACED)] or lines
        more = f" The annex lists {len(lines) - most} more." if most and len(lines) > most else ""
        return (f"{part.title}. " if part.is_named else "") + " ".join(lines[:most]) + more

    def finding(self) -> list[str]:
        """Paragraphs."""
        paragraphs = (
            self._emissions(),
            self._money(),
            appraisal_impacts.sentences(self.impacts),
            self._at_home(),
            self._assumptions(),
        )
        return list(filter(None, map(" ".join, paragraphs)))

    def opening(self) -> list[str]:
        """The first page as plain paragraphs."""
        changes = [f"{heading}: {' '.join(lines)}" for heading, lines in self.changes().items()]
        return [*doubts(self.trust), f"{self.headline()}. {self.scope()}", *changes, *self.finding(), *self.warnings()]

    def range_of(self, row: Any, unit: str = MASS) -> str:
        return "" if np.isnan(row.low) else " to ".join(self.figures.number(row[end], unit) for end in ("low", "high"))

    def chance_of(self, row: Any) -> str:
        return "" if np.isnan(row.chance_of_sign) else percent(row.chance_of_sign, max(self.futures, 1))

    def _emissions(self) -> Iterator[str]:
        lead, whole = self.figures.lead, self.figures.whole.loc["cumulative_emissions"]
        subject = "The policies" if self.figures.has_policies else "The changed assumptions"
        share = f", which is {abs(whole[lead]) / whole.baseline:.1%} of" if whole.baseline > 0 else ", from"
        yield f"{subject} {self._emits(lead)}{share} the baseline's {self._amount('cumulative_emissions', 'baseline')}."
        if self.futures and not self.ranges.empty and self.chance_of(row := self.ranges.loc["cumulative_emissions"]):
            yield (
                f"In 8 of 10 futures the change is {self.range_of(row)} {self.mass}, and the chance that emissions "
                f"{'rise' if whole[lead] > 0 else 'fall'} is {self.chance_of(row)}."
            )
        if moved := self._moves("grid_emissions", lead, "rise by {}", "fall by {}"):
            yield f"That leaves out the emissions of the grid, which {moved}."
        parts = self.figures.parts
        parts = parts[parts.kind == parts.kind.iloc[0]]
        if len(parts) > 1 and parts.cumulative_emissions.any():
            most = parts.loc[(parts.cumulative_emissions * (np.sign(whole[lead]) or 1)).idxmax()]
            size = self.figures.text(most.cumulative_emissions, MASS)
            yield f"The largest part is “{most.title}”, with {size} {self.mass}."

    def _costs(self, column: str) -> str:
        return self._moves("resource_cost", column, "cost {} more", "save {}", "cost nothing") + " in resources"

    def _payers(self, column: str) -> str:
        said = in_series([words for name, ways in _PAYERS.items() if (words := self._moves(name, column, *ways))])
        return f"{said[0].upper()}{said[1:]}." if said else ""

    def _money(self) -> Iterator[str]:
        if not self.has_money:
            return
        lead = self.figures.lead
        each = self.figures.whole.policies["cost_per_tonne"]
        tonne = "" if np.isnan(each) else f", or {rounded(abs(each))} USD for each tonne avoided, both discounted"
        written_off = "Early closures write off {} more.", "Early closures write off {} less."
        sentences = (
            f"They {self._costs(lead)}{tonne}.",
            self.who_pays(),
            self._moves("stranded_value", lead, *written_off),
        )
        yield from filter(None, sentences)

    def who_pays(self) -> str:
        lead, has_tariff = self.figures.lead, "tariff" in self.figures.whole.index
        name, price = ("tariff", "The mean tariff") if has_tariff else ("electricity_price", "The cost of power")
        moved = self._moves(name, lead, f"{price} rises by {{}}", f"{price} falls by {{}}")
        return " ".join(
            filter(None, [self._payers(lead), moved and f"{moved}, from {self._amount(name, 'baseline')}."])
        )

    def _at_home(self) -> Iterator[str]:
        for name in tables.regions_at_home(self.data):
            own = tables.summary(self.data, name)
            change, baseline = own.policies, own.baseline["cumulative_emissions"]
            emitted = change["cumulative_emissions"]
            share = f" ({abs(emitted) / baseline:.0%})" if baseline > 0 else ""
            size = f"{self.figures.number(abs(emitted), sign=False)} {self.mass}{share}"
            said = [f"emissions {'rise' if emitted > 0 else 'fall'} by {size}"]
            if self.has_money:
                bills = f"{self.figures.number(abs(change['consumer_cost']), MONEY, False)} {self.figures.unit(MONEY)}"
                said.append(_PAYERS["consumer_cost"][int(change["consumer_cost"] < 0)].format(bills))
            if "tariff" in change and own.baseline["tariff"] > 0:
                part = change["tariff"] / own.baseline["tariff"]
                said.append(f"the mean tariff {'rises' if part > 0 else 'falls'} by {abs(part):.1%}")
            yield f"In {name} itself, {in_series(said)}."

    def _assumptions(self) -> Iterator[str]:
        if not self.is_mixed:
            return
        costs = f" and {self._costs('assumptions')}" if self.has_money else ""
        yield f"Apart from all that, the changed assumptions {self._emits('assumptions')}{costs}."
        if payers := self._payers("assumptions"):
            yield f"Through them, {payers[0].lower()}{payers[1:]}"

    def warnings(self) -> list[str]:
        """What the reader must not miss: a lack of firm capacity, and the first notices that the baseline has not."""
        before, after = (f"{name}: " for name in self.data.scenario.values)
        notices = str(self.data.attrs["notices"]).splitlines()
        usual = {notice.removeprefix(before) for notice in notices if notice.startswith(before)}
        own = [notice.removeprefix(after) for notice in notices if notice.startswith(after)]
        if "firm_shortfall" in self.data:
            own = [notice for notice in own if not notice.startswith("firm capacity")]
        new = [notice[0].upper() + notice[1:] for notice in own if notice not in usual]
        if self.region:
            new = [notice for notice in new if self.regions[self.region] in notice]
        # Those on supply and on missed goals go first.
        new.sort(key=lambda notice: not any(word in notice for word in ("unserved", "irm capacity", "missed", "open")))
        return [*self._short_of_firm(), *new[:_MOST_WARNINGS]]

    def _short_of_firm(self) -> Iterator[str]:
        if "firm_shortfall" not in self.data:
            return
        baseline, scenario = self.data.firm_shortfall.values
        rows = [self.region] if self.region or len(self.regions) == 1 else range(1, len(self.regions))
        worse = (scenario - baseline).max(axis=1) > _NOTABLY_SHORT
        short = [
            row
            for row in rows
            if scenario[row].max() > _NOTABLY_SHORT
            and (worse[row] or len(rows) == 1 or row in tables.acting(self.data))
        ]
        if not short:
            return
        worst = max(short, key=lambda row: scenario[row].max())
        years = self.data.year.values[scenario[worst] > _NOTABLY_SHORT]
        when = f"in {years[0]}" if len(years) == 1 else f"between {years[0]} and {years[-1]}"
        usual = f"up to {baseline[worst].max():.0%} short" if baseline[worst].max() > _NOTABLY_SHORT else "not short"
        others = [self.regions[row] for row in short if row != worst]
        also = f" It is also short in {listing(others, _MOST_REGIONS)}." if others else ""
        yield (
            f"Firm capacity in {self.regions[worst]} is up to {scenario[worst].max():.0%} short of the hardest hour's "
            f"need {when}; the baseline is {usual}.{also} The costs leave out closing that gap, and any blackouts."
        )

    def titled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Pairs of parts, by their titles."""
        titles = self.figures.parts.title
        return frame.assign(part=frame.part.map(titles), other_part=frame.other_part.map(titles))

    def interplay(self) -> Iterator[str]:
        number, least = self.figures.number, _NOTABLE * self.figures.exact_parts.cumulative_emissions.abs().max()
        pairs = self.titled(tables.interactions(self.data))
        pairs = pairs[pairs.interaction.abs() > least]
        for effect, verb in (("overlap", "overlap"), ("reinforce", "reinforce each other")):
            for _, pair in pairs[pairs.effect == effect].head(1).iterrows():
                yield (
                    f"“{pair.part}” and “{pair.other_part}” {verb}: together they change emissions by "
                    f"{number(pair.together)} {self.mass}, and one at a time by {number(pair.apart)} in all."
                )
        regions = tables.abroad(self.data)
        if self.region:
            regions = regions[regions.index == self.regions[self.region]]
        if len(regions) and regions.abroad.abs().max() > tables.noise(self.data):
            name = (regions.at_home + regions.abroad).abs().idxmax()
            row = regions.loc[name]
            learnt = number(row.get("abroad_by_learning", np.nan))
            cause = f" Learning alone gives {learnt} abroad; the rest comes through trade and shared fuel markets."
            if learnt == number(row.abroad):
                cause = "" if learnt == "0" else " That comes through learning."
            yield (
                f"If {name} alone changed its policies, and nothing else differed, emissions would change by "
                f"{number(row.at_home)} {self.mass} there and by {number(row.abroad)} abroad.{cause if learnt else ''}"
            )

    def basis(self) -> Iterator[str]:
        attrs = self.data.attrs
        yield "Each part is a Shapley value: what it adds, averaged over " + (
            "every order in which the parts can be added."
            if attrs["exact"]
            else "a sample of the orders in which the parts can be added. Errors are 95% intervals."
        )
        if self.has_money:
            late = (
                ""
                if "residual_value" in self.figures.whole.index
                else " What is bought in the last years counts in full."
            )
            yield (
                f"Money is in US dollars of {attrs['dollar_year']}, discounted to {int(self.data.year[0])} at "
                f"{100 * attrs['discount_rate']:g}% a year, as are the tonnes in a cost for each tonne. Resource cost "
                "holds no taxes or subsidies, and no value of avoided damage, cleaner air or demand that is "
                f"forgone.{late}"
            )
        if self.futures:
            yield (
                f"Ranges are the middle 80% of {self.futures} futures, with the same draws in both scenarios. They "
                "cover the inputs that the study declares uncertain, and the model's own error only as far as those "
                "stand for it."
            )
        else:
            yield "These are single runs without ranges, so they do not say how sure the finding is."
