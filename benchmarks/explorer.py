"""The explorer's delay from a move of a control to the painted page, measured inside Chromium."""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from playwright.sync_api import sync_playwright

from benchmarks.measuring import process

# Each control is moved to values that the server has not seen, so that no reply comes from its cache.
CONTROLS = {"carbon:2030": (10, 15), "subsidy:solar": (5, 5), "phase_out:Coal": (2040, 2), "fuel:gas": (110, 10)}
ROUNDS = 8
COMMAND = [sys.executable, "-m", "techladder", "explore", "--port", "0", "--no-browser"]
_MOVE = """async ([key, value, withBands]) => {
  const until = (test) => new Promise((resolve) => document.addEventListener("shown", function seen(event) {
    if (!test(event.detail)) return;
    document.removeEventListener("shown", seen);
    resolve(performance.now() - start);
  }));
  const slider = document.querySelector(`[data-control="${key}"] input[type=range]`);
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  const shown = await until((view) => view.newest);
  while ("busy" in document.body.dataset) await new Promise((resolve) => setTimeout(resolve));
  return [shown, performance.now() - start, withBands ? await until((view) => view.bands) : null];
}"""


@contextmanager
def explorer_page(study="world", height=900):
    """The explorer in Chromium, once it is at rest."""
    command = [*COMMAND, study]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": height})
            page.goto(re.search(r"http://\S+", server.stdout.readline())[0])
            page.wait_for_selector("body[data-bands=true]:not([data-busy])", timeout=180_000)
            yield page
        finally:
            server.terminate()


def moves(page):
    """Milliseconds to what is in sight, to every chart, and to the bands, for each move."""
    found = []
    for turn in range(ROUNDS):
        for key, (first, step) in CONTROLS.items():
            found.append(page.evaluate(_MOVE, [key, first + turn * step, turn % 2 == 0]))
            page.wait_for_timeout(150 * (len(found) % 5))  # some moves interrupt the bands
    return found


def first_page():
    """Seconds from the command to the page, with nothing compiled or cached."""
    with tempfile.TemporaryDirectory() as empty:
        fresh, start = os.environ | {"NUMBA_CACHE_DIR": empty, "XDG_CACHE_HOME": empty}, time.perf_counter()
        with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True, env=fresh) as server:
            try:
                urlopen(re.search(r"http://\S+", server.stdout.readline())[0]).close()
                return time.perf_counter() - start
            finally:
                server.terminate()


def main():
    with explorer_page() as page:
        found = moves(page)
    with tempfile.TemporaryDirectory() as scratch:
        whole, _ = process(["run", "world", "--scenario", "current-policies"], Path(scratch))
    print("| From a move to | Median | Slowest | Against `run` of one scenario |\n|---|---|---|---|")
    names = ("The headline and the charts in sight", "All charts", "Bands from 256 members")
    for name, times in zip(names, zip(*found, strict=True), strict=True):
        times = [each for each in times if each is not None]
        median = statistics.median(times)
        print(
            f"| {name} | {median:,.0f} ms | {max(times):,.0f} ms | {median / 1000 / whole:.2f} of its {whole:.1f} s |"
        )
    print(f"\nWith nothing compiled or cached, the page comes {first_page():.1f} s after the command.")


if __name__ == "__main__":
    main()
