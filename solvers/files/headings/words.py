"""Compares words without regard to case, accents, spacing and punctuation."""

import re
import unicodedata
from collections.abc import Sequence

from solvers.files.headings import vocabulary

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)")
_WORD = re.compile(r"[^\W_]+")
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "\u0131": "i", "đ": "d"})
_LONGEST_PHRASE = 4


def words(text: str) -> list[str]:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return _WORD.findall(_CAMEL_HUMP.sub(" ", text).casefold().translate(_PLAIN))


_FILLERS = frozenset(words(vocabulary.FILLERS))


def key(phrase: Sequence[str]) -> str:
    """What all spellings of a phrase share. Short ones stay whole: the w of w_i is no filler."""
    joined = "".join(phrase)
    if len(joined) <= 3:
        return joined
    return "".join(word for word in phrase if word not in _FILLERS).removesuffix("s")


def keys(listing: str) -> frozenset[str]:
    return frozenset(key(words(phrase)) for phrase in listing.split(","))


def meanings(listings: dict[str, str]) -> dict[str, str]:
    return {each: meaning for meaning, listing in listings.items() for each in keys(listing)}


def phrases(text: Sequence[str]) -> list[str]:
    """The keys of all runs of neighbouring words, longest first."""
    return [
        key(text[first : first + length])
        for length in range(_LONGEST_PHRASE, 0, -1)
        for first in range(len(text) - length + 1)
    ]
