"""An engine's messages are written for people who edit files. This rewords them for the page."""

import re
from collections.abc import Mapping

from techladder.present.controls import Look

_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z]|[a-z_]+\.[a-z])")
_ADVICE = re.compile(
    r"(?:Add|Announce|Check|Choose|Extend|Give|Lift|List|Look|Loosen|Lower|Name|Raise|Remove|Run|See|Set|Start|Use|Write)"
    r" |A \w+_\w+ would |To stop that|[a-z_]+\.[a-z_]+ |No measure of close_with"
)
_DOTTED = r"(?:parameters|policies|diffusion|power|least_cost|wedges|fuel_prices)\.\w+"
_KEY = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b")


def for_the_page(message: str, look: Look, names: list[str]) -> str:
    """Keys give way to the controls' words, and advice to what the page can do. A study's own `names` stay."""
    sentences = [_advice(each, look.advice) if _ADVICE.match(each) else each for each in _SENTENCES.split(message)]
    text = " ".join(dict.fromkeys(filter(None, sentences)))
    text = re.sub(rf" \((?:{_DOTTED}|[^()]*\.yaml\b[^()]*)\)", "", text)
    text = re.sub(r" at \S+\.yaml(?:, line \d+)?", " of the scenario", text)
    text = re.sub(_DOTTED + r"(\.)?", lambda key: key[0].split(".")[1] + " of " * bool(key[1]), text)
    kept = {word for name in names for word in _KEY.findall(name)}
    text = _KEY.sub(lambda key: key[0] if key[0] in kept else look.terms.get(key[0], key[0].replace("_", " ")), text)
    text = re.sub(r"\b([Aa])n (?=cap\b|budget\b)", r"\1 ", text)
    return text[:1].upper() + text[1:]


def _advice(sentence: str, advice: Mapping[str, str]) -> str:
    return next((words for pattern, words in advice.items() if re.search(pattern, sentence)), "")
