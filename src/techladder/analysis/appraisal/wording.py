"""The differences between two scenarios in words."""

from collections.abc import Sequence

from techladder.analysis.appraisal.differences import LEVER, OVERRIDE, POLICY, REMOVED, Differences, Entry
from techladder.errors import Problems
from techladder.present.assumptions import lever_rows, policy_rows
from techladder.present.policy_words import (
    Subject,
    lever_sentence,
    policy_sentence,
    scope_of,
    setting_sentence,
    subject_of,
    title_of,
)
from techladder.study.labels import fold
from techladder.study.model import REPEAL
from techladder.study.tables.records import column_key


def _subject(differences: Differences, entry: Entry) -> Subject:
    form, _, content = entry
    inputs = differences.baseline.inputs
    if form == POLICY:
        found = Subject(f"policies.{column_key(content[0].kind)}", scope_of(content[0]), content[0].region or [])
    elif form in (LEVER, OVERRIDE):
        found = subject_of(content[0].input if form == LEVER else content.key, [*inputs.regions, *inputs.groups])
    else:
        return Subject(f"other {content[0]} figures", [], [])
    # A group's name, such as "advanced", is seldom that of a place.
    groups = {fold(name) for name in inputs.groups}
    return found._replace(regions=[f"the group “{name}”" if fold(name) in groups else name for name in found.regions])


def title(differences: Differences, entries: Sequence[Entry]) -> str:
    """Of a part that has no name of its own."""
    subjects = [_subject(differences, entry) for entry in entries]
    first = next((each.family for each in subjects if each.family != "policies.compensation"), subjects[0].family)
    own = [each for each in subjects if each.family == first]
    # One entry for all technologies, or all regions, outweighs any that name some.
    scope = [name for each in own for name in each.scope] if all(each.scope for each in own) else []
    regions = [name for each in own for name in each.regions] if all(each.regions for each in own) else []
    found = title_of(first, list(dict.fromkeys(scope)), list(dict.fromkeys(regions)))
    found += ", with compensation" if len(own) < len(subjects) and first == "policies.phase_out" else ""
    return f"{found} (removed)" if all(entry.change == REMOVED for entry in entries) else found


def sentence(differences: Differences, entry: Entry) -> str:
    form, change, content = entry
    inputs, subject = differences.baseline.inputs, _subject(differences, entry)
    known = inputs.known.get(subject.family)
    if form == POLICY and content[0].kind == REPEAL:
        words = f"“{content[0].name}” is repealed from {content[0].start}."
    elif form == POLICY:
        kind = differences.kinds[column_key(content[0].kind)]
        words = policy_sentence(content[0], subject, kind, len(inputs.regions) > 1)
    elif form == LEVER:
        levers = inputs.read_entries([content], differences.study.settings.money, Problems())
        unit, policy = levers[0][0].unit if levers else "", differences.kinds.get(subject.family.rpartition(".")[2])
        words = lever_sentence(content[0], subject, unit, len(inputs.regions) > 1, bool(policy and policy.of_sales))
    elif form == OVERRIDE:
        words = setting_sentence(content.value, subject, known.spec.unit if known else "1")
    else:
        table, file = content[0].replace("_", " "), content[1].tables[content[0]].name
        return f"Figures for {table} {'no longer ' if change == REMOVED else ''}come from {file}."
    return " ".join((f"No longer: {words}" if change == REMOVED else words).split())


def as_written(differences: Differences, entry: Entry) -> str:
    """With its keys and source, for those who check the study."""
    form, change, content = entry
    if form == POLICY and content[0].kind == REPEAL:
        words = f"repeal of {content[0].name} from {content[0].start}"
    elif form == POLICY:
        words = "; ".join(policy_rows([content[0]], differences.kinds)[0])
    elif form == LEVER:
        words = "; ".join(lever_rows([content[0]])[0])
    elif form == OVERRIDE:
        words = f"{content.key} = {content.value}"
    else:
        words = content[1].tables[content[0]].name
    return f"{'Without' if change == REMOVED else 'With'}: {' '.join(words.split())}"
