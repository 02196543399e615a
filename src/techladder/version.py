"""Which techladder this is."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.1.0"
REVISION = 2  # of the models; it rises when a stored result, run again, no longer gives its figures


@cache
def code_digest() -> str:
    """Tells apart any two states of the code, so that results of one are never mixed with another's."""
    files = sorted(Path(__file__).parent.rglob("*.py"), key=lambda path: path.as_posix())
    return hashlib.sha256("".join(file.read_text(encoding="utf-8") for file in files).encode()).hexdigest()
