"""Runs many settings of some levers on one scenario, on threads or on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from techladder.analysis import cluster
from techladder.analysis.appraisal.batches import Asked, Measured, joined
from techladder.analysis.members import members_of, on_threads, thread_count
from techladder.preparing import prepare
from techladder.progress import Progress
from techladder.study.levers import LeverValues
from techladder.study.model import Study
from techladder.study.reading.archive import archive


@dataclass(frozen=True)
class _Task:
    """A chunk of members, which a worker can run from the study alone."""

    scenario: str
    engine: str
    asked: Asked
    levers: LeverValues
    chunk: slice

    def __call__(self, study: Study) -> Measured:
        runner, first = self.asked.runner(prepare(study, self.engine).scenarios[self.scenario]), self.chunk.start
        found = self.asked.of(runner, self.levers, slice(0, self.chunk.stop - first))
        return found._replace(failures={first + member: reason for member, reason in found.failures.items()})


@dataclass(frozen=True)
class Trials:
    """The chunks are the same wherever they run, and so are the results."""

    engine: str
    threads: int
    client: Any = None

    def run(
        self,
        study: Study,
        scenario: str,
        asked: Asked,
        levers: LeverValues,
        members: int,
        progress: Progress | None = None,
    ) -> Measured:
        runner = asked.runner(prepare(study, self.engine).scenarios[scenario])
        tasks = [_Task(scenario, self.engine, asked, members_of(levers, part), part) for part in runner.chunks(members)]
        if self.client is None:
            results = on_threads(lambda task: task(study), tasks, runner.most_threads(self.threads))
        else:
            results = cluster.run_on(self.client, archive(study), tasks, "Run the command again.")
        parts = []
        for task, part in zip(tasks, results, strict=True):
            parts.append(part)
            if progress is not None:
                progress(task.chunk.stop, members)
        return joined(parts)


@contextmanager
def trials_on(engine: str, threads: int | None, scheduler: str | None) -> Iterator[Trials]:
    count = thread_count(threads)
    if scheduler is None:
        yield Trials(engine, count)
        return
    with cluster.connect(scheduler) as client:
        yield Trials(engine, count, client)
