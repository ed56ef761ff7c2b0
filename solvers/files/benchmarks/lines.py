"""Lines of whole numbers, as benchmark files hold them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, quoted

_WHOLE = re.compile(r"-?[0-9]{1,18}")


class Line(NamedTuple):
    """A line's text, and where it stands."""

    source: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        """Return an error that names this line."""
        return InputError(f"{self.place}: {cause}")

    @property
    def place(self) -> str:
        """The file and row, as messages show them."""
        return f"{self.source}, row {self.number}"

    def numbers(self) -> list[int]:
        """Return the line's words as whole numbers."""
        words = self.text.split()
        for word in words:
            if not _WHOLE.fullmatch(word):
                raise self.error(f"{quoted(word)} is not a whole number of up to 18 digits")
        return list(map(int, words))


def lines_of(source: str, text: str) -> Iterator[Line]:
    """Yield the lines of a text, but for blank lines and comments."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith("#"):
            yield Line(source, number, line)


def column(name: str, cells: Sequence[Cell], lines: Sequence[Line]) -> Column:
    """Make a column of these cells, given the line on which each stands."""
    return Column(name, cells, lambda index: lines[index].place)
