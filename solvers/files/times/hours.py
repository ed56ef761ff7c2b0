"""Reads working hours as people type them: "Mon-Thu 8-12, 13-17; Fri 8am-2pm"."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta

from solvers.core.errors import InputError, require
from solvers.core.working_time import Shift

_EXAMPLE = 'write them as "Mon-Thu 08:00-12:00, 13:00-17:00; Fri 08:00-14:00"'
_LANGUAGES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "segunda terca quarta quinta sexta sabado domingo",
)
_SPELLED_OUT = {
    r"24 ?[/x] ?7": "mon-sun 0-24",
    r"24 ?[/x] ?5": "mon-fri 0-24",
    r"(?<![-:.\d] )(?<![-:.\d])(24 ?h(ours|rs)?|all day)": "0-24",
    r"(week|work(ing)? ?)days?": "mon-fri",
    r"weekends?": "sat-sun",
    r"daily|every ?day|taglich": "mon-sun",
    r"noon|midday": "12:00",
    r"midnight": "00:00",
    r"from|on|and|with|und|von|uhr|de|et|y": " ",
}
_TO = r"\s*(?:[-\u2010-\u2014−~]|\.\.+|\b(?:to|through|thru|till|until|bis|au|a|al|tot)\b)\s*"
_CLOCK = r"(\d{1,2})(?:[:.h]?(\d\d)(?::00)?)?(?: ?(?:([ap])\.?m?\b\.?|h\b))?"
_TOKEN = re.compile(
    rf"(?P<shift>{_CLOCK}{_TO}{_CLOCK})|(?P<pause>(?:(?:lunch|break|pause|except)\b\W*)+)"
    rf"|(?P<closed>closed|off|geschlossen)\b|(?P<days>[a-z]+\.?(?:{_TO}[a-z]+\.?)?)"
    r"|[\s,;:&+/|()=]+|(?P<other>\S+)"
)
_HOUR, _NOON, _DAY = 60, 12 * 60, 24 * 60
# A range that opens this soon after the one before it, past midnight, is the same night's work.
_LONGEST_NIGHT_BREAK = 2 * _HOUR

_Range = tuple[int, int]  # minutes from midnight


@dataclass
class _Clause:
    """Some days, and their hours."""

    days: set[int] = field(default_factory=set)
    ranges: list[_Range] = field(default_factory=list)
    pauses: list[_Range] = field(default_factory=list)
    closed: bool = False

    @property
    def has_hours(self) -> bool:
        return self.closed or bool(self.ranges)

    def add(self, token: re.Match[str], named_days: Iterator[set[int]]) -> None:
        """Take in some days, a range of hours, or the word "closed"."""
        if token.lastgroup == "days":
            self.days |= next(named_days)
        elif token.lastgroup == "closed":
            self.closed = True
        else:
            self.ranges.append(_range(token, self.ranges[-1] if self.ranges else None))

    def yields_to(self, other: "_Clause") -> bool:
        """Return whether the other clause replaces this one.

        In "Mon-Fri 8-16, Fri 8-12", Friday's own hours replace the general ones.
        """
        overlap = any(a < d and c < b for a, b in self.ranges for c, d in other.ranges)
        return other.closed or (other.days < self.days and overlap)


def read_hours(text: str, place: str = "--hours") -> tuple[tuple[Shift, ...], ...]:
    """Read a text of working hours into the shifts of each weekday, from Monday."""
    try:
        clauses = _clauses(_plain(text))
    except InputError as error:
        raise InputError(f"{place} {text!r}: {error}; {_EXAMPLE}") from None
    return tuple(_shifts([each for each in clauses if day in each.days]) for day in range(7))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    for phrase, meaning in _SPELLED_OUT.items():
        text = re.sub(rf"\b(?:{phrase})\b", meaning, text)
    return text


def _clauses(text: str) -> list[_Clause]:
    tokens = [token for token in _TOKEN.finditer(text) if token.lastgroup]
    for token in tokens:
        require(token.lastgroup != "other", f"{token[0]!r} is not a range of days or of hours")
    named = iter(_weekdays([token[0] for token in tokens if token.lastgroup == "days"]))
    days_lead = not tokens or tokens[0].lastgroup == "days"
    clauses = [_Clause()]
    pausing: list[_Clause] = []  # those to which the next range is a break
    for token in tokens:
        clause, kind = clauses[-1], token.lastgroup
        if kind == "pause":
            require(clause.ranges, "a break must follow the hours that it interrupts")
            pausing = [each for each in clauses if not each.pauses or each is clause]
        elif kind == "shift" and pausing:
            for each in pausing:
                each.pauses.append(_pause(token, each))
            pausing = []
        else:
            if clause.days and clause.has_hours and (kind == "days") == days_lead:
                clause = _Clause()
                clauses.append(clause)
            require(not pausing, "a break needs its hours, right after the word")
            clause.add(token, named)
    require(not pausing, "a break needs its hours, right after the word")
    return _completed(clauses)


def _completed(clauses: list[_Clause]) -> list[_Clause]:
    """Check the clauses, and give hours without any days to every day."""
    require(clauses[-1].has_hours, "the hours are missing")
    require(clauses[-1].days or len(clauses) == 1, "the last hours have no days")
    require(not any(each.closed and each.ranges for each in clauses), "a closed day has hours")
    clauses[0].days = clauses[0].days or set(range(7))
    return clauses


def _weekdays(spans: list[str]) -> list[set[int]]:
    """Return the days of each span, such as "mon-fri".

    All are read in one language, since "do" and "ma" are different days in different ones.
    """
    ends = [[word.rstrip(".") for word in re.split(_TO, span)] for span in spans]
    words = [word for pair in ends for word in pair]
    readings = [{word: _weekday(word, names) for word in words} for names in _LANGUAGES]
    reading = max(readings, key=lambda each: sum(day >= 0 for day in each.values()))
    for word, day in reading.items():
        require(day >= 0, f"{word!r} is not a day of the week")
    firsts_and_lasts = ((reading[pair[0]], reading[pair[-1]]) for pair in ends)
    return [{(a + step) % 7 for step in range((b - a) % 7 + 1)} for a, b in firsts_and_lasts]


def _weekday(word: str, names: str) -> int:
    stem = word.removesuffix("s") or word
    found = [day for day, name in enumerate(names.split()) if name.startswith(stem)]
    return found[0] if len(found) == 1 else -1


def _range(token: re.Match[str], before: _Range | None) -> _Range:
    first, last = token.groups()[1:4], token.groups()[4:7]
    opens, closes = _minutes(token[0], *first), _minutes(token[0], *last)
    # "9-5" and the second part of "8-12, 1-5" are on a 12-hour clock; "09:00-05:00" is not.
    if _may_be_afternoon(*first):
        after_lunch = before is not None and opens < before[0] and before[1] <= opens + _NOON
        is_afternoon = opens + _NOON < closes if last[2] else after_lunch
        if is_afternoon:
            opens += _NOON
    twelve_hour = opens < _NOON + _HOUR or _may_be_afternoon(*first) or first[2]
    if _may_be_afternoon(*last) and twelve_hour and closes <= opens < closes + _NOON:
        closes += _NOON
    opens %= _DAY
    length = (closes - opens) % _DAY or _DAY
    if before and opens < before[0] and 0 <= opens + _DAY - before[1] < _LONGEST_NIGHT_BREAK:
        opens += _DAY
    return opens, opens + length


def _pause(token: re.Match[str], clause: _Clause) -> _Range:
    """Return a break where it falls within the hours: perhaps after midnight, or after noon."""
    opens, closes = _range(token, None)
    offsets = [0, _DAY]
    if _may_be_afternoon(*token.groups()[1:4]):
        offsets.append(_NOON)
    for later in offsets:
        if any(a < closes + later and opens + later < b for a, b in clause.ranges):
            return opens + later, closes + later
    return opens, closes


def _may_be_afternoon(hour: str, _minute: str | None, half: str | None) -> bool:
    return not half and not hour.startswith("0") and int(hour) < 12


def _minutes(text: str, hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    minutes = hours * _HOUR + int(minute or 0)
    valid = int(minute or 0) < 60 and minutes <= _DAY and not (half == "a" and int(hour) > 12)
    require(valid and int(hour) <= 24, f"{text.strip()!r} is not a range of times of day")
    return minutes


def _shifts(clauses: list[_Clause]) -> tuple[Shift, ...]:
    minutes: set[int] = set()
    for clause in clauses:
        if not any(map(clause.yields_to, clauses)):
            minutes |= set(_minutes_in(clause.ranges)) - set(_minutes_in(clause.pauses))
    opens = sorted(minute for minute in minutes if minute - 1 not in minutes)
    closes = sorted(minute + 1 for minute in minutes if minute + 1 not in minutes)
    return tuple(
        (timedelta(minutes=a), timedelta(minutes=b)) for a, b in zip(opens, closes, strict=True)
    )


def _minutes_in(ranges: list[_Range]) -> Iterator[int]:
    return (minute for opens, closes in ranges for minute in range(opens, closes))
