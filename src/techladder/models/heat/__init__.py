"""Which heaters will households buy? After FTT:Heat, with competition for sales and a stock of cohorts."""

from functools import partial

from techladder.models.heat import costs, output
from techladder.models.heat.schema import HEATERS, KINDS
from techladder.models.interface import Engine, Lazy, Model
from techladder.models.turnover.reading import read_market

_CALIBRATION = Lazy("techladder.models.turnover", "calibration")
_ENGINE = Engine(
    name="heat",
    sections={},
    prepare=partial(read_market, HEATERS),
    simulate=output.simulate,
    describe=output.RESULTS.describe,
    extract=output.RESULTS.extract,
    summarise=output.RESULTS.summarise,
    report=Lazy(__name__, "report"),
    simulate_members=output.simulate_members,
    simulate_accounts=output.simulate_accounts,
    calibrate=lambda market, place: _CALIBRATION.calibrate(market, costs.supply(market), place),
    explorer=Lazy(__name__, "explorer"),
    exchange=Lazy(__name__, "exchange"),
    coupled_tables=("counted_electricity",),
)
MODEL = Model("heat", (_ENGINE,), KINDS, takes_steps=True)
