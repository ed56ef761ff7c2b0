"""Units of time."""

from fractions import Fraction

from solvers.files.headings.vocabulary import time
from solvers.files.headings.words import key, meanings, words

# Shifts, working days, months and years have no fixed length, so they are never converted.
SECONDS = {
    "milliseconds": Fraction(1, 1000),
    "seconds": Fraction(1),
    "minutes": Fraction(60),
    "hours": Fraction(3600),
    "days": Fraction(86_400),
    "weeks": Fraction(604_800),
}
UNIT_OF_KEY = meanings(time.UNITS)


def unit_named(text: str) -> str | None:
    """Return the unit of time that this text names, if any."""
    return UNIT_OF_KEY.get(key(words(text)))
