"""Compares words without regard to case, accents, spacing and punctuation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import filterfalse
from typing import TypeVar

from solvers.files.headings.vocabulary.columns import FILLERS

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)")
_WORD = re.compile(r"[^\W_]+")
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "\u0131": "i", "đ": "d"})
_WHOLE_NUMBER = re.compile(r"0*?(-?[1-9][0-9]*|0)(?:\.0)?")
_LONGEST_PHRASE = 4

Meaning = TypeVar("Meaning")


def words(text: str) -> list[str]:
    """Return the words of a text, in lower case and without accents."""
    return _WORD.findall(_plain(text))


def _plain(text: str) -> str:
    if text.isascii():
        return _CAMEL_HUMP.sub(" ", text).lower()
    letters = filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text))
    return _CAMEL_HUMP.sub(" ", "".join(letters)).casefold().translate(_PLAIN)


_FILLERS = frozenset(words(FILLERS))


def key(phrase: Sequence[str]) -> str:
    """Return the key that all spellings of a phrase share: no fillers, and no plural s.

    Short phrases stay whole, since the w of w_i is no filler.
    """
    joined = "".join(phrase)
    if len(joined) <= 3:
        return joined
    if not _FILLERS.isdisjoint(phrase):
        joined = "".join(word for word in phrase if word not in _FILLERS)
    return joined.removesuffix("s")


@cache
def keys(listing: str) -> frozenset[str]:
    """Return the key of each phrase in a list with commas."""
    return frozenset(key(_WORD.findall(phrase)) for phrase in _plain(listing).split(","))


def meanings(listings: Mapping[Meaning, str]) -> dict[str, Meaning]:
    """Return the meaning of each phrase, by its key."""
    return {each: meaning for meaning, listing in listings.items() for each in keys(listing)}


def phrases(text: Sequence[str]) -> list[str]:
    """Return the keys of all runs of neighbouring words, longest first."""
    return [
        key(text[first : first + length])
        for length in range(_LONGEST_PHRASE, 0, -1)
        for first in range(len(text) - length + 1)
    ]


def mentions(text: str, known: frozenset[str]) -> bool:
    """Return whether one of these keys stands anywhere in the text."""
    return not known.isdisjoint(phrases(words(text)))


def folded(label: str) -> str:
    """Normalise the name of a machine or a family, so that case and spacing do not count."""
    if number := _WHOLE_NUMBER.fullmatch(label):  # pandas writes 7.0, and Excel drops the 0 of 07
        return number[1]
    return " ".join(unicodedata.normalize("NFC", label).casefold().split())


def squeezed(text: str) -> str:
    """Return only the letters and digits, in lower case, by which a flag finds a heading."""
    return "".join(words(text))
