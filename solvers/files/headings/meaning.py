"""What a column's heading says: the column's role, and its unit."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from solvers.files.headings.rates import Rate, split_rate
from solvers.files.headings.units import UNIT_OF_KEY
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.vocabulary import shop, time
from solvers.files.headings.words import key, keys, meanings, phrases, words

ROLE_NAMES = {
    "name": "job names",
    "step": "steps",
    "machine": "machines",
    "p": "processing times",
    "quantity": "quantities",
    "per": "numbers of pieces that a time is for",
    "d": "due dates",
    "w": "weights",
    "r": "release dates",
    "setup": "set-up times",
    "family": "families",
    "lag": "lags",
    "fixed_start": "fixed starts",
    "option": "options",
}
# What flags and messages call the roles that have no letter.
ROLE_KEYS = {"r": "release_date", "setup": "setup_time"}

_PHRASES = meanings(vocabulary.PHRASES)
_WEAK_PHRASES = meanings(vocabulary.WEAK_PHRASES)
_NAMES = _PHRASES | _WEAK_PHRASES | meanings(vocabulary.NAMES)
_LOOSE_NAMES = meanings(vocabulary.LOOSE_NAMES)
_ENDINGS = meanings(vocabulary.ENDINGS)
_IDENTIFIERS = keys(vocabulary.IDENTIFIERS)
_DERIVED, _DATES = keys(vocabulary.DERIVED), keys(vocabulary.DATES)
_COSTS, _LATENESS = keys(vocabulary.COSTS), keys(vocabulary.LATENESS)
_ABBREVIATIONS = {"mc", "wc", "wo"}  # "M/C" is no time per hundred
_NEITHER_TIME = keys(vocabulary.NEITHER_TIME) | _COSTS | _IDENTIFIERS | set(_WEAK_PHRASES)
_AVAILABLE = keys(vocabulary.AVAILABLE)
_QUALIFIERS = keys(vocabulary.QUALIFIERS)
_MASS_UNITS = keys(vocabulary.MASS_UNITS)
_STEPS, _OPERATIONS = keys(shop.STEPS), keys(shop.OPERATIONS)
_LIKE_STEPS = keys(shop.LIKE_STEPS) | _OPERATIONS
_CALENDAR = frozenset(words(shop.CALENDAR))
_TIME = keys(time.TIME)
_PER, _WHOLES = keys(time.PER), keys(time.WHOLES)
# The first jobs' names are tried as headings too, in case the table runs across.
_SERIAL_NUMBER = re.compile(r"(?:[A-Za-z]+|[A-Z]{1,2}-)[0-9]+")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]?")
# "p: 3" and "duration 3" are what is left of a list that was split at the wrong marks.
_HOLDS_A_VALUE = re.compile(r"[^(\[]*(?:[:=]\s*[\[{(]?\s*-?\d|\s\d+$)")
# Chinese, Japanese and Korean run their words together, and the last ones carry the meaning.
_UNSPACED = re.compile("[\u1100-\u11ff\u3040-\u30ff\u4e00-\u9fff]")
_UNSPACED_TIME = re.compile(f"(?:{'|'.join(words('日期 时间 時間 时刻 時刻 日 시간'))})$")
_UNSPACED_ID = re.compile(f"(?:{'|'.join(filter(_UNSPACED.match, sorted(_IDENTIFIERS)))})$")
_LONGEST_HEADING = 100

# How sure a heading makes it that its column, beside a machine, numbers a job's operations.
NO_STEP, MAYBE_STEP, SURELY_STEP = range(3)


@dataclass(frozen=True)
class Heading:
    """What a heading says of its column.

    `role` is a key of the vocabulary's NAMES, "rate", or None. A `loose` match is only a likely
    one. `step` is NO_STEP, MAYBE_STEP or SURELY_STEP.
    """

    role: str | None = None
    loose: bool = False
    unit: str | None = None
    rate: Rate | None = None
    step: int = NO_STEP


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """Work out a heading's role and unit."""
    if len(text) > _LONGEST_HEADING or _SERIAL_NUMBER.fullmatch(text):
        return Heading()
    text = unicodedata.normalize("NFKC", text)
    plain = Heading() if _HOLDS_A_VALUE.match(text) else _without_rate(text)
    found = None if key(words(text)) in _ABBREVIATIONS else split_rate(text)
    return _with_rate(plain, *found) if found else plain


def _with_rate(plain: Heading, rate: Rate, rest: list[str]) -> Heading:
    """Return the meaning of a heading that states a rate. `plain` is its meaning without one."""
    other = _without_rate(" ".join(rest))
    unit = rate.unit or other.unit or UNIT_OF_KEY.get(key(rest[-1:]))
    if other.role == "setup" and rate.certain:
        return Heading("unmodelled")
    is_time = unit or other.role == "p" or _TIME.intersection(rest)
    is_other = other.role not in (None, "p", "machine", "name", "quantity" if rate.speed else None)
    if is_other or not (is_time or rate.speed) or (_DERIVED | _COSTS) & set(phrases(rest)):
        return plain
    if rate.measure == "batch":  # the whole job's, unless batches are counted
        plain = other
    heading = Heading("rate") if rate.certain else plain
    return replace(heading, unit=unit, rate=replace(rate, unit=unit))


def _without_rate(text: str) -> Heading:
    main, aside = words(_BRACKETS.sub(" ", text)), words(" ".join(_BRACKETS.findall(text)))
    if len("".join(main)) == 1 and aside in (["i"], ["j"], ["k"]):  # p(j) and d[i] are symbols
        main, aside = main + aside, []
    stem, unit = _split_unit(main)
    unit = unit or next((UNIT_OF_KEY[each] for each in phrases(aside) if each in UNIT_OF_KEY), None)
    if "=" in text:  # a legend, as in "Due (start = 0)"
        aside = []
    role, loose = _role(*map(_unqualified, (main, stem, aside)))
    if role == "w" and _MASS_UNITS.intersection(main + aside):
        role = "unmodelled"
    if role in ("r", "setup") and re.search(r"\w\s?[+&]\s?\w", text):  # "Setup + run"
        role = "unmodelled"
    if role == "r" and loose and stem != main:  # "Available hours" are a capacity
        role = "unmodelled"
    if role == "p" and _DATES.intersection(main):
        role = None
    step = _step_likeness(main)
    if not role and step == SURELY_STEP:
        role = "step"
    return Heading(role, loose, unit, step=step)


def _step_likeness(heading: list[str]) -> int:
    subject = [word for word in heading if key([word]) not in _IDENTIFIERS]
    if key(subject) in _STEPS or (key(subject) in _OPERATIONS and subject != heading):
        return SURELY_STEP
    return MAYBE_STEP if key(subject) in _LIKE_STEPS else NO_STEP


def _unqualified(heading: list[str]) -> list[str]:
    """Drop a heading's words from the first qualifier on, as in "Due, from the start"."""
    if key(heading) in _NAMES:  # "Start after"
        return heading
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
    """Return a heading's role, and whether the match is loose.

    `main` has the words outside brackets, `stem` those without their unit, and `aside` the words in
    brackets.
    """
    whole = _NAMES.get(key(main)) or _NAMES.get(key(stem))
    if whole in ("name", "machine") and key(main) not in _NAMES:
        return "p", True  # "Machine hours"
    # A known heading can only be overruled by what its brackets add.
    found = phrases(aside) + ([] if whole else phrases(main) + phrases(stem))
    roles = {_PHRASES[phrase] for phrase in found if phrase in _PHRASES}
    if (roles | {whole}) & {"unmodelled", "setup", "r"}:
        return _role_beside_the_work(roles | {whole}, main)
    if _COSTS.intersection(phrases(main)) and _LATENESS.intersection(found):
        return (None if {"total", "weighted"}.intersection(main) else "w"), False
    if (whole or _LOOSE_NAMES.get(key(main))) == "quantity":
        return "quantity", not whole
    if _DERIVED.intersection(found) or (roles == {"w"} and "total" in main):
        return None, False
    if whole or roles:
        return _known_role(whole, roles, aside), False
    return _role_of_vague(main, stem, aside)


def _known_role(whole: str | None, roles: set[str], aside: list[str]) -> str | None:
    if whole == "priority" and (roles == {"w"} or _NAMES.get(key(aside)) == "w"):
        return "w"
    if whole:
        return whole
    return roles.pop() if len(roles) == 1 else None


def _role_beside_the_work(roles: set[str | None], main: list[str]) -> tuple[str, bool]:
    """Tell set-ups, releases and families from the unmodelled things that share their words."""
    if "family" in roles:
        return "family", False
    found = set(phrases(main))
    others = _NEITHER_TIME | (_DATES | {"start"} if "setup" in roles else set())
    if roles & {"unmodelled", "d", "w"} or found & others:
        return "unmodelled", False
    return ("setup", False) if "setup" in roles else ("r", bool(found & _AVAILABLE))


def _role_of_vague(main: list[str], stem: list[str], aside: list[str]) -> tuple[str | None, bool]:
    for symbol in (aside, main[-1:]):
        if len(key(symbol)) == 2 and _NAMES.get(key(symbol)) in ("p", "d", "w", "r"):
            return _NAMES[key(symbol)], symbol is not aside
    subject = [word for word in main if key([word]) not in _IDENTIFIERS]
    if main and subject != main:
        role = _NAMES.get(key(subject)) if subject else "name"
        if role in ("name", "instance", "machine"):
            return role, False
    per_row = len(stem) == 2 and stem[0] in _PER and key(stem[1:]) in _WHOLES
    if stem != main and (per_row or not key(stem)):
        is_a_date = len(main) == 1 and main[0] in _CALENDAR
        return (None, False) if is_a_date else ("p", True)  # "Hours", "Minutes per order"
    return _role_of_loose_words(main, stem)


def _role_of_loose_words(main: list[str], stem: list[str]) -> tuple[str | None, bool]:
    if role := _LOOSE_NAMES.get(key(stem)):
        return role, True
    if _UNSPACED.search(key(main)):
        return _role_of_ending(key(main)), True
    compound = stem[0] if len(stem) == 1 and key(stem) not in _WEAK_PHRASES else ""
    if ending := next(filter(compound.endswith, _ENDINGS), None):
        return _ENDINGS[ending], _ENDINGS[ending] == "d"
    weak = {_WEAK_PHRASES[phrase] for phrase in phrases(main) if phrase in _WEAK_PHRASES}
    about_time = stem != main or (_TIME | _COSTS | _DATES).intersection(main)
    role = weak.pop() if len(weak) == 1 and not about_time else None
    return role, role != "quantity"


def _role_of_ending(text: str) -> str | None:
    """Return the role of a heading without spaces, whose last characters carry the meaning."""
    endings = (
        (text, set(_NAMES.values())),
        (_UNSPACED_TIME.sub("", text), {"r", "setup"}),
        (_UNSPACED_ID.sub("", text), {"name", "machine"}),
    )
    for stem, roles in endings:
        for first in range(len(stem) - 1):
            if (role := _NAMES.get(stem[first:])) in roles:
                return role
    return None


def is_known_heading(text: str) -> bool:
    """Return whether the text is one heading and nothing more."""
    heading = words(text[:_LONGEST_HEADING])
    numbered = len(heading) == 2 and heading[1] in _IDENTIFIERS
    if not heading or key(heading) == key(heading[:-1]):  # the A in "Jobs A" is no filler
        return False
    if len(heading) == 2 and heading[1] in _TIME | _DATES:
        numbered, kinds = True, {"r", "setup"}
    else:
        kinds = {"name", "machine"}
    return key(heading) in _NAMES or (numbered and _NAMES.get(key(heading[:1])) in kinds)
