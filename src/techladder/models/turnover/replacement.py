"""A stock of a given size, whose sales replace what wears out or is scrapped early."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.turnover.fleet import AGES
from techladder.models.turnover.reading import Market


class Replacement:
    """Arrays are (member, technology, region). Call `needed` and then `installed` for each year in turn.

    Early scrapping takes the same part of every cohort of a technology. So it is enough to track the part `kept`
    since the start, and to store each cohort as large as it would have had to be then.
    """

    def __init__(self, market: Market, members: int) -> None:
        self.market, past, segments = market, market.cohorts.past, np.array(market.catalogue.segment_of)
        self.together = 1.0 * (segments[:, None] == segments)
        self.cohorts = np.zeros((*past.shape[1:], len(past) + len(market.inputs.years), members))
        self.cohorts[:, :, : len(past)] = past.transpose(1, 2, 0)[..., None]
        self.kept = np.ones((members, *past.shape[1:]))
        self.survivors, self.scrapped, self.first_rates = np.zeros((3, *self.kept.shape))

    def needed(self, year: int, shares: Floats, early: Floats | None) -> tuple[Floats, Floats]:
        """The shares with those of early replacement, and each segment's sales: equations V7 and V8."""
        market, remaining = self.market, self.market.cohorts.remaining[:, :, year]
        working = self.kept * (remaining[:, :, None] @ self.cohorts)[:, :, 0].transpose(2, 0, 1)
        rates = (0.0 if early is None else early) * self.together[..., None] * shares[:, :, None]
        if year == 0:
            self.survivors, self.first_rates = working, rates
            return shares, market.first_sales
        # The lifetime and the history already hold the early scrapping of the start year.
        rates = np.maximum(rates - self.first_rates, 0.0)
        self.scrapped = working * rates.sum(axis=1)
        self.survivors, self.kept = working - self.scrapped, self.kept * (1 - rates.sum(axis=1))
        size = market.inputs[market.catalogue.sector.size][:, year, market.catalogue.segment_of]
        worn = np.maximum(size - self.together @ working, 1e-12)
        wanted = shares * worn + (rates * working[:, None]).sum(axis=2)
        total = self.together @ wanted
        shares = wanted / total
        return shares, total / (self.together @ (shares * remaining[:, :, AGES - 1 + year]))

    def installed(self, year: int, sold: Floats) -> dict[str, Floats]:
        self.cohorts[:, :, AGES - 1 + year] = (sold / self.kept).transpose(1, 2, 0)
        fleet = self.survivors + sold * self.market.cohorts.remaining[:, :, year, AGES - 1 + year]
        return {"fleet": fleet, "early_scrapping": self.scrapped, "kept": self.kept}
