"""The runs of an appraisal: subsets of its parts, each region's policies alone, and paired futures."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from techladder.analysis.appraisal.batches import FAILURES, Asked
from techladder.analysis.appraisal.differences import Differences
from techladder.analysis.appraisal.totals import Totals, totals_of
from techladder.arrays import Floats
from techladder.models.interface import Prepared, Ready
from techladder.study.levers import LeverValues


@dataclass
class Runs:
    differences: Differences
    asked: Asked
    drawn: LeverValues  # a number for each future
    futures: int
    threads: int
    advance: Callable[[], None]
    notices: list[str] = field(default_factory=list)

    def totals(self, prepared: Prepared) -> Totals:
        return totals_of(self.differences.baseline.engine.simulate(prepared)[0], self.asked.rate)

    def in_futures(self, ready: Ready, accounts: bool) -> Floats:
        """As (future, measure), with NaN in those that fail. Without `accounts`, it has only emissions."""
        asked = self.asked if accounts else replace(self.asked, variables=["emissions"])
        return asked.of_all(ready, self.drawn, self.futures, self.threads).totals

    def abroad(self, regions: Iterable[int], baseline: Totals) -> dict[int, Any]:
        """What each region's policies do alone: to its own emissions, to others', and to others' by learning."""
        differences, found = self.differences, {}
        made = {index for index in differences.changed if differences.is_regional(index)}
        unlinked = differences.baseline.engine.linked_by_learning_alone
        bases = [baseline, *([self.totals(unlinked(differences.baseline.varied()))] if unlinked else [])]
        for region in regions:
            try:
                prepared = differences.ready(made, region).varied()
                runs = [self.totals(each) for each in (prepared, *([unlinked(prepared)] if unlinked else []))]
            except FAILURES as error:
                name = differences.baseline.inputs.regions[region]
                self.notices.append(f"The policies of {name} cannot be run alone. {' '.join(str(error).split())}")
            else:
                changes = [
                    run.measures["cumulative_emissions"][1:] - base.measures["cumulative_emissions"][1:]
                    for run, base in zip(runs, bases, strict=True)
                ]
                found[region] = [changes[0][region], *(np.delete(change, region).sum() for change in changes)]
            self.advance()
        return found
