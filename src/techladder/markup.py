"""The HTML in which an object shows itself in a notebook. Everything that goes in is text, and is escaped."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 40
MOST_NOTICES = 3  # any more are folded away


def card(title: str, subtitle: str, *parts: str) -> str:
    """`parts` come from the other functions here. The classes keep MathJax from reading two dollar signs as maths."""
    heading = f"<p><strong>{escape(title)}</strong><br><small>{escape(subtitle)}</small></p>"
    return f'<div class="techladder tex2jax_ignore mathjax_ignore">{heading}{"".join(parts)}</div>'


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""


def table(title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], note: str = "", labels: int = 1) -> str:
    """A column's name may have its unit on a second line. The first `labels` columns are text, and the rest numbers."""

    def line(tag: str, cells: Sequence[str]) -> str:
        texts = (escape(cell).replace("\n", "<br>") for cell in cells)
        sides = ("left" if at < labels else "right" for at in range(len(cells)))
        shown = (f'<{tag} style="text-align:{side}">{text}</{tag}>' for side, text in zip(sides, texts, strict=True))
        return f"<tr>{''.join(shown)}</tr>"

    body = "".join(line("td", row) for row in rows[:MOST_ROWS])
    cut = f"These are the first {MOST_ROWS} of {len(rows):,} rows." if rows[MOST_ROWS:] else ""
    grid = f'<table style="margin-left:0"><thead>{line("th", columns)}</thead><tbody>{body}</tbody></table>'
    return f'{paragraph(title)}<div style="overflow-x:auto">{grid}</div>{paragraph(f"{note} {cut}".strip())}'


def notices(texts: Sequence[str]) -> str:
    if not texts:
        return ""
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    summary = f"<summary>{len(texts)} notice{'s' * (len(texts) > 1)}</summary>"
    return f"<details{' open' * (len(texts) <= MOST_NOTICES)}>{summary}<ul>{items}</ul></details>"


def hints(*calls: tuple[str, str]) -> str:
    """What to type next: each is some code, and the rest of its sentence."""
    lines = (f"<code>{escape(code)}</code> {escape(words)}" for code, words in calls)
    return f"<p><small>{'<br>'.join(lines)}</small></p>"
