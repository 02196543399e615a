"""Which vehicles will people buy? After FTT:Transport, with competition for sales and a fleet of cohorts."""

from functools import partial

from techladder.models.cars import costs, output
from techladder.models.cars.schema import KINDS, VEHICLES
from techladder.models.interface import Engine, Lazy, Model
from techladder.models.turnover.reading import read_market

_CALIBRATION = Lazy("techladder.models.turnover", "calibration")
_ENGINE = Engine(
    name="cars",
    sections={},
    prepare=partial(read_market, VEHICLES),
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
MODEL = Model("cars", (_ENGINE,), KINDS, takes_steps=True)
