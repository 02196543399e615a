"""FTT_StandAlone's warm solve, in a virtual environment of its own."""

import os
import tarfile

from benchmarks.measuring import python_with

PACKAGE = "future-technology-transformation==1.2.0"
SOLAR_IN_2050 = 24_726_600  # GWh: shows that it solved the intended case
_SCRIPT = """
import json, time
from future_technology_transformation import RunFTT
model = RunFTT(progress_callback=lambda *arguments, **keywords: None)
times = []
for _ in range(3):
    start = time.perf_counter()
    model.run()
    times.append(time.perf_counter() - start)
print(json.dumps([min(times[1:]), model.output["S0"]["MEWG"][:, 18, 0, -1].sum()]))
"""


def unpack(inputs, scratch):
    with tarfile.open(inputs) as archive:
        archive.extractall(scratch / "peer", filter="data")
    return next((scratch / "peer").rglob("settings.ini")).parent


def warm_solve(inputs, scratch):
    """Seconds on one thread, its best case: the faster of two solves after the one that compiles."""
    folder = unpack(inputs, scratch)
    environment = os.environ | {"NUMBA_NUM_THREADS": "1"}
    seconds, solar = python_with("peer", [PACKAGE], _SCRIPT, cwd=folder, env=environment)
    if abs(solar / SOLAR_IN_2050 - 1) > 1e-4:
        raise SystemExit(f"The peer gave {solar:,.0f} GWh of solar in 2050, not {SOLAR_IN_2050:,}. Check its inputs.")
    return seconds
