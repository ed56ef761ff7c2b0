"""The labels of set-ups that are neither jobs nor families."""

from solvers.files.headings.vocabulary import shop as vocabulary
from solvers.files.headings.words import key, keys, words

_FROM, _TO = keys(vocabulary.FROM), keys(vocabulary.TO)
_IDLE, _STATES, _ANY = keys(vocabulary.IDLE), keys(vocabulary.STATES), keys(vocabulary.ANY)
ANY = "*"


def is_idle(label: str) -> bool:
    """Return whether a label that no job or family bears stands for an idle machine."""
    first, *rest = words(label) or ["idle"]
    return (key([first]) in _IDLE and _STATES.issuperset(rest)) or label in ("-1", "-1.0")


def is_any(label: str) -> bool:
    """Return whether a label that no job or family bears stands for all without their own row."""
    return label == ANY or key(words(label)) in _ANY


def direction(title: object) -> str | None:
    """Return "from" for "From family" or "Job before", "to" for "To" or "Next job", or None."""
    found = words(title) if isinstance(title, str) and len(title) < 50 else []
    for word in (key([word]) for word in found[:1] + found[-1:]):
        if word in _FROM or word in _TO:
            return "from" if word in _FROM else "to"
    return None
