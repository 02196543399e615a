"""How much of each measure stabilises emissions, and at what cost? After the Cost Model page."""

from dataclasses import replace

import numpy as np

from techladder.engines.interface import Engine
from techladder.engines.wedges import output
from techladder.engines.wedges.reading import FAMILIES, read_plan
from techladder.engines.wedges.schema import KINDS, WedgesOptions

ENGINE = Engine(
    name="wedges",
    subject="wedges",
    sections={"wedges": WedgesOptions},
    policy_kinds=KINDS,
    prepare=read_plan,
    simulate=output.simulate,
    input_families=FAMILIES,
    find_levers=lambda plan, request, problems: plan.dials.find_levers(request, problems),
    limit=lambda plan, settings: [np.asarray(numbers) for _, numbers in settings],
    vary=lambda plan, settings: replace(plan, dials=plan.dials.vary(settings)),
    describe=output.describe,
    extract=output.extract,
    summarise=output.summarise,
    simulate_members=output.simulate_members,
)
