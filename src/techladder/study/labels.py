"""Matching of names, so that nothing is ever found by its position."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import SupportsIndex

from techladder.errors import Place, Problems, suggest


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The form in which names are compared: any letter case, any spacing."""
    return " ".join(text.split()).casefold()


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    text = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|%", text))


class Labels:
    """An ordered set of names of one kind, such as a study's regions."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind = kind
        self.names = list(names)
        self._index = {fold(name): i for i, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __getitem__(self, index: SupportsIndex) -> str:
        return self.names[index]

    def get(self, name: str) -> int | None:
        return self._index.get(fold(name))

    def find(self, name: str, place: Place, problems: Problems) -> int | None:
        """The index of `name`, or None and a problem that suggests the nearest."""
        index = self.get(name)
        if index is None:
            problems.add(place, f'unknown {self.kind} "{name}". {suggest(name, self.names)}')
        return index
