"""What differs between two scenarios of a coupled run, over all its studies."""

from collections.abc import Collection, Sequence

from techladder.analysis.appraisal.differences import Differences
from techladder.analysis.appraisal.parts import Part, as_one, parts_of
from techladder.analysis.coupling.as_engine import joint_ready
from techladder.analysis.coupling.joint import shown_regions
from techladder.analysis.coupling.studies import Coupled
from techladder.models.interface import Ready


class JointDifferences(Differences):
    """Its entries are each study's in turn."""

    def __init__(self, coupled: Coupled, names: Sequence[str]) -> None:
        self.coupled, self.baseline = coupled, joint_ready(coupled, coupled.ready(names[0]), names[0])
        self.each = [
            Differences(study, baseline, [coupled.scenario_of(study, name) for name in names], is_coupled=True)
            for study, baseline in zip(coupled.studies, coupled.ready(names[0]), strict=True)
        ]
        self.owners = [(study, index) for study, own in enumerate(self.each) for index in range(len(own.entries))]
        self.entries = [entry for own in self.each for entry in own.entries]
        self.changed = [at for at, (study, index) in enumerate(self.owners) if index in self.each[study].changed]

    def is_regional(self, index: int) -> bool:
        """No region's policies are run alone, since each run takes several rounds."""
        return False

    def regions(self, index: int) -> set[int]:
        (study, own), shown = self.owners[index], shown_regions(self.coupled)
        columns = {self.coupled.columns[study][region] for region in self.each[study].regions(own)}
        return {shown.index(column) for column in columns if column in shown}

    def ready(self, made: Collection[int], only_in: int | None = None) -> Ready:
        chosen = [self.owners[index] for index in made]
        each = [own.ready({index for owner, index in chosen if owner == at}) for at, own in enumerate(self.each)]
        return joint_ready(self.coupled, each, "a mixture of the two")

    def parts(self, by: str | None) -> list[Part]:
        """Without `by`, a study's policies are one part.

        All changed assumptions are one, since a power study's demand goes with the sectors' `counted_electricity`.
        """
        policies, assumptions = list[Part](), list[Part]()
        for at, (study, own) in enumerate(zip(self.coupled.studies, self.each, strict=True)):
            whose = study.name if at else "power"
            parts = [self._within(part, at, whose) for part in parts_of(own, by)] if own.changed else []
            assumptions += [part for part in parts if not part.is_policy]
            if parts := [part for part in parts if part.is_policy]:
                policies += parts if by else [_named(parts, f"Policies for {whose}")]
        return [*policies, _named(assumptions, "Changed assumptions")] if assumptions else policies

    def _within(self, part: Part, study: int, whose: str) -> Part:
        def marked(text: str) -> str:
            return "\n".join(f"{whose.capitalize()}: {line}" for line in text.splitlines())

        entries = [self.owners.index((study, index)) for index in part.entries]
        return Part(
            marked(part.name), marked(part.title), entries, part.is_policy, marked(part.detail), marked(part.words)
        )


def _named(parts: list[Part], name: str) -> Part:
    return as_one(parts)._replace(name=name, title=name)
