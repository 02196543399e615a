"""`techladder run world` beside an earlier commit's, in the same environment. It needs the git history."""

import io
import statistics
import subprocess
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measuring import in_turns, process

EARLIER = "59551df"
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
        three = [f"--scenario={name}" for name in ("current-policies", "carbon-price", "net-zero")]
        caches = iter("abcd")
        first = in_turns(2, lambda: now(next(caches)), lambda: then(next(caches)))
        later = in_turns(15, partial(now, "a"), partial(now, "a", *three), partial(then, "b"))
    rows = {
        "The first time, which compiles": map(min, first),
        "Later": (statistics.median(later[0]), statistics.median(later[2])),
        "Later, the three scenarios that both have": map(statistics.median, later[1:]),
    }
    print(f"| `techladder run world` | Now | At {EARLIER} | Ratio |\n|---|---|---|---|")
    for name, (ours, earlier) in rows.items():
        print(f"| {name} | {ours:.1f} s | {earlier:.1f} s | **{ours / earlier:.2f}** |")


if __name__ == "__main__":
    main()
