"""The code cites every numbered equation of the manual, and none that the manual lacks."""

import re
from collections import Counter

from tests.builders import ROOT

NUMBER = r"[A-Z]?\d+[a-z]?\b"
# A paper's equation is cited after its year, or as "the paper's".
CITATION = re.compile(
    rf"(?<!\d\d\d\d\), )(?<!paper's )\b[Ee]quations? ({NUMBER}(?:(?:, | and |, and | to ){NUMBER})*)",
)


def cited_in(text):
    """`equations 11 to 13 and M6a` gives four numbers."""
    found = set()
    for numbers in CITATION.findall(" ".join(text.split())):
        found.update(re.findall(NUMBER, numbers))
        for page, first, last in re.findall(r"([A-Z]?)(\d+) to \1(\d+)", numbers):
            found.update(f"{page}{number}" for number in range(int(first), int(last)))
    return found


def in_manual():
    pages = (page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    return [number for text in pages for number in re.findall(r"\\tag\{(.*?)\}", text)]


def in_code():
    """Each cited number, with a file that cites it."""
    sources = (ROOT / "src").rglob("*.py")
    return {number: path.name for path in sources for number in cited_in(path.read_text(encoding="utf-8"))}


def test_citations_are_read_in_lists_and_ranges_and_a_papers_are_not():
    assert cited_in("Equations S1 to S3 and\n    M6a. See equation 7.") == {"S1", "S2", "S3", "M6a", "7"}
    assert cited_in("Mercure (2012), equations 6 to 8, and the paper's equation B1.") == set()


def test_no_two_equations_share_a_number():
    assert [number for number, count in Counter(in_manual()).items() if count > 1] == []


def test_every_equation_of_the_manual_is_cited():
    """Equation 2a is a part of equation 2, so a citation of either covers it."""
    cited = in_code()
    assert [n for n in in_manual() if n not in cited and re.sub(r"[a-z]$", "", n) not in cited] == []


def test_every_cited_equation_is_in_the_manual():
    known = set(in_manual())
    assert {number: file for number, file in in_code().items() if number not in known} == {}
