"""What will investors build? FTT:Power, after Mercure (2012)."""

from dataclasses import replace

from techladder.models.interface import Engine, Lazy
from techladder.models.power import inputs, outcomes
from techladder.models.power.diffusion.orders import retired
from techladder.models.power.diffusion.schema import DiffusionOptions
from techladder.models.power.diffusion.setup import read_setup
from techladder.models.power.options import PowerOptions

_OUTPUT, _MEMBERS, _CALIBRATION = (Lazy(__name__, name) for name in ("output", "members", "calibration"))
_TRUST = Lazy("techladder.models.power", "countries.trust")
_KERNEL = Lazy(__name__, "orders.kernel")
ENGINE = Engine(
    name="diffusion",
    sections={"power": PowerOptions, "diffusion": DiffusionOptions},
    prepare=read_setup,
    simulate=lambda setup: _OUTPUT.simulate(setup),
    describe=lambda setup: outcomes.describe(
        setup.system, setup.system.years, outcomes.accounts_kept(setup.options.investment == "orders")
    ),
    extract=outcomes.extract,
    summarise=lambda setup, raw: outcomes.summarise(setup.system, raw, setup.system.years),
    report=Lazy("techladder.models.power", "present.report"),
    inputs=lambda setup: inputs.inputs_of(setup.system),
    with_inputs=lambda setup, varied: replace(setup, system=inputs.with_inputs(setup.system, varied)),
    simulate_members=lambda setup, members: _MEMBERS.simulate_members(setup, members),
    simulate_accounts=lambda setup, members: _MEMBERS.simulate_members(setup, members, accounts=True),
    limit_draws=lambda setup, known, levers: inputs.limit_draws(setup.system, known, levers),
    calibrate=lambda setup, place: _CALIBRATION.calibrate(setup, place),
    calibration_is_outdated=retired.calibration_is_outdated,
    changed_since=retired.changed_since,
    linked_by_learning_alone=lambda setup: replace(setup, system=setup.system.without_shared_resources()),
    trust=lambda study: _TRUST.trust_of(study),
    is_compiling=lambda: _KERNEL.is_compiling(),
    explorer=Lazy("techladder.models.power", "present.explorer"),
    exchange=Lazy(__name__, "exchange"),
)
