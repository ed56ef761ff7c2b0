"""What a column's heading says: the column's role, and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from solvers.files.headings import vocabulary
from solvers.files.headings.units import UNIT_OF_KEY
from solvers.files.headings.words import key, keys, meanings, phrases, words

ROLE_NAMES = {"name": "job names", "p": "processing times", "d": "due dates", "w": "weights"}

_PHRASES = meanings(vocabulary.PHRASES)
_NAMES = _PHRASES | meanings(vocabulary.NAMES)
_LOOSE_NAMES = meanings(vocabulary.LOOSE_NAMES)
_IDENTIFIERS = keys(vocabulary.IDENTIFIERS)
_DERIVED = keys(vocabulary.DERIVED)
_COSTS, _LATENESS = keys(vocabulary.COSTS), keys(vocabulary.LATENESS)
_QUALIFIERS = keys(vocabulary.QUALIFIERS)
_MASS_UNITS = keys(vocabulary.MASS_UNITS)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]?")
# "p: 3" and "duration 3" are what is left of a list that was split at the wrong marks.
_HOLDS_A_VALUE = re.compile(r"[^(\[]*(?:[:=]\s*[\[{(]?\s*-?\d|\s\d+$)")
_LONGEST_HEADING = 100


@dataclass(frozen=True)
class Heading:
    """`role` is a key of the vocabulary's NAMES, or None. A `loose` match is a likely one."""

    role: str | None = None
    loose: bool = False
    unit: str | None = None


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST_HEADING or _HOLDS_A_VALUE.match(text):
        return Heading()
    text = unicodedata.normalize("NFKC", text)
    main, aside = words(_BRACKETS.sub(" ", text)), words(" ".join(_BRACKETS.findall(text)))
    if len("".join(main)) == 1 and aside in (["i"], ["j"], ["k"]):  # p(j) and d[i] are symbols
        main, aside = main + aside, []
    stem, unit = _split_unit(main)
    unit = unit or next((UNIT_OF_KEY[each] for each in phrases(aside) if each in UNIT_OF_KEY), None)
    aside = [] if "=" in text else aside  # a legend, as in "Due (start = 0)"
    role, loose = _role(*map(_unqualified, (main, stem, aside)))
    if role == "w" and _MASS_UNITS.intersection(main + aside):
        role = "unmodelled"
    return Heading(role, loose, unit)


def _unqualified(heading: list[str]) -> list[str]:
    return heading[:1] + list(takewhile(lambda word: word not in _QUALIFIERS, heading[1:]))


def _split_unit(heading: list[str]) -> tuple[list[str], str | None]:
    """Take the unit out of "duration in hours". A single letter is one only at the end."""
    if len(key(heading)) <= 2:
        return heading, None
    for length in (2, 1):
        for first in reversed(range(len(heading) - length + 1)):
            end = first + length
            unit = "".join(heading[first:end])
            if len(unit) <= length and (unit == "j" or first == 0 or end < len(heading)):
                continue
            if found := UNIT_OF_KEY.get(key([unit])):
                return heading[:first] + heading[end:], found
    return heading, None


def _role(main: list[str], stem: list[str], aside: list[str]) -> tuple[str | None, bool]:
    whole = _NAMES.get(key(main)) or _NAMES.get(key(stem))
    if whole in ("name", "machine") and key(main) not in _NAMES:
        return "p", True  # "Machine hours"
    # A known heading can only be overruled by what its brackets add.
    found = phrases(aside) + ([] if whole else phrases(main) + phrases(stem))
    roles = {_PHRASES[phrase] for phrase in found if phrase in _PHRASES}
    if "unmodelled" in roles:
        return "unmodelled", False
    if _COSTS.intersection(phrases(main)) and _LATENESS.intersection(found):
        return (None if {"total", "weighted"}.intersection(main) else "w"), False
    if _DERIVED.intersection(found) or (roles == {"w"} and "total" in main):
        return None, False
    if whole == "priority" and (roles == {"w"} or _NAMES.get(key(aside)) == "w"):
        return "w", False
    if whole or roles:
        return whole or (roles.pop() if len(roles) == 1 else None), False
    return _role_of_vague(main, stem, aside)


def _role_of_vague(main: list[str], stem: list[str], aside: list[str]) -> tuple[str | None, bool]:
    for symbol in (aside, main[-1:]):
        if len(key(symbol)) == 2 and _NAMES.get(key(symbol)) in ("p", "d", "w"):
            return _NAMES[key(symbol)], symbol is not aside
    subject = [word for word in main if key([word]) not in _IDENTIFIERS]
    if main and subject != main:
        role = _NAMES.get(key(subject)) if subject else "name"
        if role in ("name", "instance", "machine"):
            return role, False
    if stem != main and not key(stem):
        return "p", True  # "Hours"
    return _LOOSE_NAMES.get(key(stem)), True


def is_known_heading(text: str) -> bool:
    """Whether the text is one heading and nothing more."""
    heading = words(text[:_LONGEST_HEADING])
    numbered = len(heading) == 2 and heading[1] in _IDENTIFIERS
    if not heading or key(heading) == key(heading[:-1]):  # the A in "Jobs A" is no filler
        return False
    return key(heading) in _NAMES or (numbered and _NAMES.get(key(heading[:1])) == "name")
