"""Reads what a time is for: "min per piece", "s/100", "pieces per hour"."""

import re
from dataclasses import dataclass
from fractions import Fraction

from solvers.files.grid import Cell
from solvers.files.headings.units import UNIT_OF_KEY
from solvers.files.headings.vocabulary import time
from solvers.files.headings.words import key, keys, meanings, phrases, words

_PER, _WHOLES, _BATCHES = keys(time.PER), keys(time.WHOLES), keys(time.BATCHES)
_PIECES, _MEASURES = keys(time.PIECES), meanings(time.MEASURES)
_NUMBERS = meanings(time.NUMBERS)
_ONE_PIECE, _APIECE = keys(time.ONE_PIECE), keys(time.APIECE)
_PIECE_TIMES, _CYCLE_TIMES = keys(time.PIECE_TIMES), keys(time.CYCLE_TIMES)
_SPEEDS, _PIECES_PER_HOUR = keys(time.SPEEDS), keys(time.PIECES_PER_HOUR)
_MONEY = keys(time.MONEY)
_GROUPED = re.compile(r"(?<=\d)[\s.,_'\u2019](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"(?<![\dm])\d{1,9}")  # but for the 2 of m2
_THOUSANDS = re.compile(r"(?<!\d)000s?\b")
_AMOUNT = re.compile(r"([-+]?[\d.,]+) ?([^\d\s.,].+)")
_SLASH = "/"
# Printers and price lists write M for a thousand. A metre is m, and "MIN/M" could be either.
_PER_MILLE = re.compile(r"((?<=[a-z]) ?/|per) ?M\b")
# Chinese, Japanese and Korean say "per piece" before the time.
_UNSPACED_PER = re.compile(r"(?:每(\d*|[百千])[件个個]|(\d*)(?:個[あ当]たり|개당))(.*)")


@dataclass(frozen=True)
class Rate:
    """The meaning of values that are times per piece, or speeds.

    A value is the time for so many `pieces`. As a `speed`, it counts the lots of so many `pieces`
    that are made in a unit of time. A rate that is not `certain` holds only where the list gives
    quantities.
    """

    unit: str | None = None
    pieces: int | Fraction = 1
    speed: bool = False
    measure: str | None = None  # what is counted, if not pieces
    certain: bool = True

    def __str__(self) -> str:
        what = self.measure or ("piece" if self.pieces == 1 and not self.speed else "pieces")
        counted = what if self.pieces == 1 else f"{float(self.pieces):,.10g} {what}"
        if self.speed:
            return f"{counted} per {(self.unit or 'unit of time').removesuffix('s')}"
        return f"{self.unit or 'time'} per {counted}"


def _words(text: str) -> list[str]:
    text = _UNSPACED_PER.sub(_as_slash, _PER_MILLE.sub(r"\1 1000", _GROUPED.sub("", text)))
    parts = _NUMBER.sub(r" \g<0> ", text).replace("每", _SLASH).split(_SLASH)
    return [word for part in parts for word in (_SLASH, *words(part))][1:]


def _as_slash(match: re.Match[str]) -> str:
    count, rest = match[1] or match[2] or "", match[3]
    return f"{rest} /{count} pc"


def split_rate(text: str) -> tuple[Rate, list[str]] | None:
    """Return the rate that a text states, and the other words, which tell if it is a time."""
    found = _words(text)
    if _MONEY.intersection(found) or re.search("[$€£¥]", text):
        return None
    for at, word in enumerate(found):
        if word == _SLASH or word in _PER:
            before, after = found[:at], found[at + 1 :]
            if rate := _speed(before, after) or _time_per(before, after, word):
                return rate
    return _without_per(found)


def rate_in_cell(text: str) -> Rate | None:
    """Return the rate that follows a number: "min/pc", "pcs/h" or "/h"."""
    rate, rest = split_rate(f"pcs {text}" if text.startswith(_SLASH) else text) or (None, [])
    return rate if rate and rate.unit and len(rest) <= 1 else None


def _leading_count(found: list[str]) -> tuple[int | None, list[str]]:
    """Split a count such as "100" or "10 thousand" from the words that follow it."""
    count = None
    if found and found[0].isdecimal() and len(found[0]) < 10 and int(found[0]):
        count, found = int(found[0]), found[1:]
    if found and (factor := _NUMBERS.get(key(found[:1]))):
        count, found = (count or 1) * factor, found[1:]
    return count, found


def _speed(before: list[str], after: list[str]) -> tuple[Rate, list[str]] | None:
    span, after = _leading_count(after)
    unit, last = UNIT_OF_KEY.get(key(after[:1])), key(before[-1:])
    if not unit or (last in UNIT_OF_KEY and last != "m" and last not in _PIECES):
        return None
    counted = last in _PIECES or last in _MEASURES or last.isdecimal()
    if not (counted or _SPEEDS.intersection(before)) or last == "t" == key(before):
        return None
    pieces, measure = counted_in(" ".join(before[-3:]))
    return Rate(unit, Fraction(pieces, span or 1), True, measure), before[:-1] + after[1:]


def _time_per(before: list[str], after: list[str], per: str) -> tuple[Rate, list[str]] | None:
    if key(before[-1:]).isdecimal():  # a fraction, or a date
        return None
    count, after = _leading_count(after)
    unit, noun = UNIT_OF_KEY.get(key(before[-1:])), key(after[:1])
    # In "w/t", a single letter is a symbol.
    if (noun in _PIECES or noun in _MEASURES) and (len(noun) > 1 or unit or count or per != _SLASH):
        return Rate(unit, count or 1, measure=_MEASURES.get(noun)), before + after[1:]
    if count:
        return Rate(unit, count), before + after
    if noun in _BATCHES:
        return Rate(unit, measure="batch", certain=False), before + after[1:]
    if per == "per" and unit and noun and noun not in _WHOLES and noun not in UNIT_OF_KEY:
        return Rate(unit, certain=False), before + after[1:]
    return None


def _without_per(found: list[str]) -> tuple[Rate, list[str]] | None:
    found = [word for word in found if word != _SLASH]
    present = set(phrases(found))
    unitless = [word for word in found if key([word]) not in UNIT_OF_KEY]
    rest = [word for word in found if word not in unitless]
    if _PIECES_PER_HOUR & present:
        return Rate("hours", speed=True), []
    if _PIECE_TIMES & present:
        return Rate(), ["time", *rest]
    if key(unitless) in _CYCLE_TIMES or (key(unitless[-2:]) in _CYCLE_TIMES and len(unitless) > 2):
        return Rate(certain=False), [*unitless[:-2], "time", *rest]
    return _by_its_ends(found, unitless, has_unit=bool(rest))


def _by_its_ends(
    found: list[str], unitless: list[str], has_unit: bool
) -> tuple[Rate, list[str]] | None:
    """Read a rate from a heading's first or last word: "Minutes each", "Unit time", "Speed"."""
    if key(unitless[-1:]) in _APIECE:
        return Rate(), [word for word in found if word != unitless[-1]]
    # "Unit of time" and "Unit (h)" name a unit.
    if len(unitless) > 1 and unitless[0] in _ONE_PIECE and unitless[1] != "of":
        return Rate(), found[1:]
    if unitless and unitless[-1] in _SPEEDS and not has_unit:
        return Rate(speed=True, certain=False), unitless[:-1]
    return None


def may_be_a_speed(text: str) -> bool:
    """Return whether a heading such as "Hour rate" could be a speed as well as a time."""
    return bool(_SPEEDS.intersection(_words(text)))


def counted_in(text: str) -> tuple[int, str | None]:
    """Return the factor and the measure of a quantity: "Qty (1,000 kg)" gives 1000 and kg."""
    found = _words(_THOUSANDS.sub("1000", _GROUPED.sub("", text)))
    counts = (_leading_count(found[at:])[0] for at in range(len(found)))
    count = next((each for each in counts if each and (each % 10 == 0 or each == 12)), 1)
    nouns = [key([word]) for word in reversed(found)]
    if {"batche", "lot"}.intersection(nouns) and found[-1].endswith("s"):
        return count, "batch"
    return count, next((_MEASURES[noun] for noun in nouns if noun in _MEASURES), None)


def is_counted(text: str) -> bool:
    """Return whether the text names what a quantity counts, such as "pcs" or "kg"."""
    noun = key(words(text))
    return noun in _PIECES or noun in _MEASURES


def basis_in(text: str) -> int | None:
    """Return for how many pieces a time is: "100", "per 1000 pcs", "each"; 0 for a whole "lot"."""
    count, rest = _leading_count([w for w in _words(text) if w != _SLASH and w not in _PER])
    if rest == ["m"] and not count:  # as in price lists, with C for a hundred
        return 1000
    if key(rest) in _WHOLES and not count:
        return 0
    if rest == ["e"] or is_counted(" ".join(rest)):
        return count or 1
    return None if rest else count


def split_cell(cell: Cell) -> tuple[str, Rate] | None:
    """Return the number and the rate in a cell such as "2.5 min/pc"."""
    if not isinstance(cell, str) or len(cell) >= 50:
        return None
    match = _AMOUNT.fullmatch(cell)
    rate = rate_in_cell(match[2]) if match else None
    return (match[1], rate) if match and rate else None
