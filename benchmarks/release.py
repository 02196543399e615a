"""`techladder run world` beside an earlier commit's, in the same environment. It needs the git history."""

import compileall
import io
import statistics
import subprocess
import tarfile
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.measuring import in_turns, process

EARLIER = "fcda499"
ROOT = Path(__file__).parents[1]


def main():
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", EARLIER], cwd=ROOT))) as files:
            files.extractall(scratch / "earlier", filter="data")

        def run(root, cache, *more):
            where = {"PYTHONPATH": str(root / "src"), "NUMBA_CACHE_DIR": str(scratch / cache)}
            return process(["run", "world", *more], scratch, **where, PYTHONDONTWRITEBYTECODE="")[0]

        now, then = partial(run, ROOT), partial(run, scratch / "earlier")
        for root in (ROOT, scratch / "earlier"):  # as pip does when it installs
            compileall.compile_dir(root / "src", quiet=2)
        first = [now("a")]
        while list((scratch / "a").rglob("*.compiling")):  # it goes on in the background
            time.sleep(1)
        first.append(then("b"))
        later = in_turns(5, partial(now, "a"), partial(then, "b"))
    rows = {
        "The first time": first,
        "Later": map(statistics.median, later),
    }
    print(f"| `techladder run world` | Now | At {EARLIER} | Ratio |\n|---|---|---|---|")
    for name, (ours, earlier) in rows.items():
        print(f"| {name} | {ours:.1f} s | {earlier:.1f} s | **{ours / earlier:.2f}** |")


if __name__ == "__main__":
    main()
