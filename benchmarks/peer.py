"""FTT_StandAlone's warm solve, in a virtual environment of its own."""

import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path

PACKAGE = "future-technology-transformation==1.2.0"
ENVIRONMENT = Path(__file__).parents[1] / ".venv-peer"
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


def warm_solve(inputs, scratch):
    """Seconds on one thread, its best case: the faster of two solves after the one that compiles."""
    python = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not ENVIRONMENT.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", PACKAGE], check=True, capture_output=True)
    with tarfile.open(inputs) as archive:
        archive.extractall(scratch / "peer", filter="data")
    folder = next((scratch / "peer").rglob("settings.ini")).parent
    environment = os.environ | {"NUMBA_NUM_THREADS": "1"}
    done = subprocess.run([python, "-c", _SCRIPT], cwd=folder, env=environment, capture_output=True, check=True)
    seconds, solar = json.loads(done.stdout.splitlines()[-1])
    if abs(solar / SOLAR_IN_2050 - 1) > 1e-4:
        raise SystemExit(f"The peer gave {solar:,.0f} GWh of solar in 2050, not {SOLAR_IN_2050:,}. Check its inputs.")
    return seconds
