"""The rules that a command line names, with what their files say of them."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from more_itertools import map_reduce, roundrobin

from gp.programs.program import Program
from gp.programs.storage import load_program, shipped_files
from gp.trees.plugins import NO_PLUGINS, Plugins
from solvers.core.errors import counted, require
from sweep.common.terminal import say

_MOST_SHOWN_OF_A_FOLDER = 3
_MOST_OF_A_FOLDER = 100


class SizePoint(NamedTuple):
    """A run's best rule of one size."""

    text: str
    size: int
    fitness: float


@dataclass(frozen=True)
class ExplainedRule:
    """A rule, where it came from, and what its file says of it."""

    program: Program
    source: str = ""
    about: dict[str, Any] = field(default_factory=dict)
    shown: bool = True  # if not, it only counts towards the subexpressions that recur
    note: str = ""

    @property
    def front(self) -> list[SizePoint]:
        """The run's best rule of each size, if the file has them."""
        return [SizePoint(*row) for row in self._rows("front", [str, int, float])]

    @property
    def front_terms(self) -> list[int]:
        """The number of terms in each rule of the front, if they are sums of terms."""
        counts = self.about.get("front_terms")
        is_whole = isinstance(counts, list) and list(map(type, counts)) == [int] * len(self.front)
        return counts if is_whole else []  # type: ignore[return-value]

    @property
    def terms(self) -> list[list[Any]]:
        """Each term's text, and its share of their importance."""
        return self._rows("terms", [str, float])

    def _rows(self, key: str, types: list[type]) -> list[list[Any]]:
        """Read the rows under a key. Files can be edited, so rows of other types are skipped."""
        rows = self.about.get(key)
        return [
            row
            for row in (rows if isinstance(rows, list) else [])
            if isinstance(row, list) and list(map(type, row)) == types
        ]

    @property
    def rank(self) -> tuple[float, int]:
        """The sort key: the validation fitness, or else the training fitness, and then the size."""
        splits = self.about.get("fitness")
        known = splits.get("validation", splits.get("train")) if isinstance(splits, dict) else None
        return known if isinstance(known, int | float) else math.inf, self.program.size


def read_rules(words: Sequence[str], plugins: Plugins = NO_PLUGINS) -> list[ExplainedRule]:
    """Read the rules that these folders, files, names or texts stand for."""
    rules = []
    for word in dict.fromkeys(words):
        # Unlike Path's methods, these accept any text, however long.
        if os.path.isdir(word):  # noqa: PTH112
            rules += _read_folder(Path(word), plugins)
        elif os.path.isfile(word):  # noqa: PTH113
            rules.append(_read_file(Path(word), plugins))
        elif word in shipped_files():
            rules.append(replace(_read_file(shipped_files()[word], plugins), source=word))
        else:
            rules.append(ExplainedRule(load_program(word, plugins)))
    return rules


def _read_file(path: Path, plugins: Plugins) -> ExplainedRule:
    program = load_program(str(path), plugins)
    try:
        about = json.loads(path.read_bytes()).get("about")
    except (ValueError, AttributeError):  # the file holds the program's text alone
        about = None
    return ExplainedRule(program, str(path), about if isinstance(about, dict) else {})


def _read_folder(folder: Path, plugins: Plugins) -> list[ExplainedRule]:
    """Read a folder's rules: each cell's best, then each one's second best, and so on.

    Their fitnesses differ in kind, so no cell is ranked against another.
    """
    holder = folder / "programs" if (folder / "programs").is_dir() else folder
    paths = sorted(holder.glob("[!.]*.json"), key=lambda path: (len(path.name), path.name))
    require(paths, f"{folder} holds no program files; only GP methods leave them")
    ranked = sorted((_read_file(path, plugins) for path in paths), key=lambda rule: rule.rank)
    cells = map_reduce(ranked, lambda rule: str(rule.about.get("cell")))
    rules = list(roundrobin(*cells.values()))[:_MOST_OF_A_FOLDER]
    shown = min(len(cells), _MOST_SHOWN_OF_A_FOLDER)
    which = "each cell" if shown == len(cells) else f"{shown} of its {len(cells):,} cells"
    say(f"{folder} holds {counted(len(paths), 'program')}. Showing the best of {which}.")
    return [replace(rule, shown=index < shown) for index, rule in enumerate(rules)]
