"""How do all fuel markets switch as relative prices move? After Anderson and Winne (2004)."""

from dataclasses import replace

import numpy as np

from techladder.engines.interface import Engine
from techladder.engines.markets import output
from techladder.engines.markets.reading import FAMILIES, read_economy
from techladder.engines.markets.schema import KINDS, MarketsOptions

ENGINE = Engine(
    name="markets",
    subject="markets",
    sections={"markets": MarketsOptions},
    policy_kinds=KINDS,
    prepare=read_economy,
    simulate=output.simulate,
    input_families=FAMILIES,
    find_levers=lambda economy, request, problems: economy.dials.find_levers(request, problems),
    limit=lambda economy, settings: [np.asarray(numbers) for _, numbers in settings],
    vary=lambda economy, settings: replace(economy, dials=economy.dials.vary(settings)),
    describe=output.describe,
    extract=output.extract,
    summarise=output.summarise,
    simulate_members=output.simulate_members,
)
