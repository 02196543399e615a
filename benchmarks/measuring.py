"""Timers, and other tools' virtual environments."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

# A child's peak memory starts from its parent's, so a small go-between starts the command.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(status, time.perf_counter() - start, usage.ru_maxrss)
"""


def best_of(count, work):
    times = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(arguments, scratch, **environment):
    """Wall seconds and peak megabytes of one whole command."""
    command = [sys.executable, "-m", "techladder", *map(str, arguments), "--out", scratch / "out"]
    printed = subprocess.check_output([sys.executable, "-c", _MEASURE, *command], env=os.environ | environment)
    status, seconds, memory = map(float, printed.split())
    if status:
        raise SystemExit(f"This failed: {command}")
    return seconds, memory / (1e6 if sys.platform == "darwin" else 1e3)


def in_turns(count, *works):
    """Each one's results over `count` turns, so that a busy spell on the machine falls on all."""
    return list(zip(*([work() for work in works] for _ in range(count)), strict=True))


def python_with(name, packages, script, **how):
    """The JSON that `script` prints last, run in the environment .venv-NAME."""
    environment = Path(__file__).parents[1] / f".venv-{name}"
    python = environment / "bin/python"
    if not environment.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True, capture_output=True)
    done = subprocess.run([python, "-c", script], capture_output=True, text=True, **how)
    if done.returncode:
        raise SystemExit(done.stderr[-2000:])
    return json.loads(done.stdout.splitlines()[-1])
