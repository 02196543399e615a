"""What goes wrong for a user, and where in their files."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MOST_REPEATS = 3  # of one message; assumed, as what still reads faster than a list of lines
_LINE = re.compile(r", (line|row) (\d+)")


@dataclass(frozen=True)
class Place:
    """A file or option, with a line (or a worksheet's row) where one is known."""

    file: str
    line: int | None = None
    in_worksheet: bool = False

    def __str__(self) -> str:
        if self.line is None:
            return self.file
        return f"{self.file}, {'row' if self.in_worksheet else 'line'} {self.line}"


@dataclass(frozen=True)
class Problem:
    """One fault in the input: its `place`, and a `message` for the user."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class InputError(ValueError):
    """Bad input. `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        said = named_once(map(str, self.problems))
        if len(said) == 1:
            return said[0]
        return "\n  ".join([f"The input has {len(said)} problems:", *said])


class InfeasibleError(RuntimeError):
    """The study is well formed, but demand cannot be met within its limits."""


def input_error(place: Place | str, message: str) -> InputError:
    """An error for one fault."""
    return InputError([Problem(Place(place) if isinstance(place, str) else place, message)])


class Problems:
    """Collects faults and notices, so that the user sees all of them at once, each one time."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}
        self._notices: dict[str, None] = {}
        self.cut_short = False  # the user has ended the run early, so what lies beyond needs no notice
        self.count = 0  # counts repeats too, so a caller can tell whether its own step failed

    def add(self, place: Place, message: str) -> None:
        self._found[Problem(place, message)] = None
        self.count += 1

    def absorb(self, error: InputError) -> None:
        for problem in error.problems:
            self.add(problem.place, problem.message)

    def notice(self, message: str) -> None:
        self._notices[message] = None

    @property
    def notices(self) -> list[str]:
        return named_once(self._notices, numbers_count=True)

    def raise_if_any(self) -> None:
        if self._found:
            raise InputError(sorted(self._found, key=lambda p: (p.place.file, p.place.line or 0)))


def named_once(messages: Iterable[str], *, numbers_count: bool = False) -> list[str]:
    """The messages, with one that many lines of a file share given once, followed by those lines.

    Messages that differ only in their numbers are the same, unless `numbers_count`.
    """
    groups: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for position, message in enumerate(messages):
        key = (message, "")
        if line := _LINE.search(message):
            rest = message[line.end() :]
            key = (message[: line.start()], rest if numbers_count else _without_numbers(rest))
        groups.setdefault(key, []).append((position, message))
    kept = []
    for group in groups.values():
        lines = [line for _, message in group if (line := _LINE.search(message))]
        numbers = list(dict.fromkeys(line[2] for line in lines))
        if len(numbers) <= MOST_REPEATS:
            kept += group
            continue
        position, first = group[0]
        kept.append((position, f"{first} Likewise in {lines[0][1]}s {listing(numbers[1:], most=8)}."))
    return [message for _, message in sorted(kept)]


def _without_numbers(text: str) -> str:
    """Digits that end a name, as in Plant2, are part of it."""
    return re.sub(r"(?<!\w)-?\d[\d.,]*(e[-+]?\d+)?", "0", text)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists the choices."""
    names = {name.casefold(): name for name in known}
    folded = word.casefold()
    close = get_close_matches(folded, names, n=1, cutoff=0.6) or [n for n in names if folded and folded in n]
    if close:
        return f'Did you mean "{names[close[0]]}"?'
    if not names:
        return "There are none to choose from."
    return f"Choose from: {listing(list(names.values()), most=14)}."


def listing(items: list[str], most: int = 4) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
