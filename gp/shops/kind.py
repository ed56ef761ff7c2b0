"""All that a shop says of one kind of program."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gp.engine.seams import Evaluator, Representation, Simulator
from gp.trees.genome import Alphabet, Genome
from gp.trees.terms import Terminals
from solvers.core.lookahead import Decisions
from solvers.core.model import Instance, Solution


class PlainPython(NamedTuple):
    """A shop's dispatching as source text, which `gp.explain.python` puts around a program.

    While there are jobs `waiting`, the one of `left` with the least score joins `order`.
    """

    parameters: str
    about: str
    opening: str
    definitions: Mapping[str, str]  # of the terminals and their parts, for the job j
    before_choice: str
    after_choice: str
    changing: tuple[str, ...]  # the names that change from step to step


@dataclass(frozen=True, kw_only=True)
class Kind:
    """`Any` stands for the shop's own instance."""

    noun: str
    how_it_works: str
    representation: Representation
    terminals: Terminals
    standard: str  # the names that `gp.terminals: null` means
    for_weights: str = ""  # and those that it adds when the instances are weighted
    for_long_stays: str = ""  # and when the objective `punishes_long_stays`
    evaluator: Callable[[Alphabet, Sequence[Any]], Evaluator | Simulator]
    solve: Callable[[Alphabet, Genome, Sequence[Any], float], Iterable[Solution]]  # by a deadline
    decisions: Callable[[Alphabet, Genome, Any], Decisions] | None = None  # for looking ahead
    # Relative fitness divides by this quick rule's value, or by gp.relative_floor units if more.
    baseline: Callable[[Any, float], Solution]
    cost_unit: Callable[[Any], float]
    # Instances on which to check a simplification, given whether weights matter and a seed.
    samples: Callable[[bool, int], Sequence[Instance]]
    samples_text: str
    shipped: Callable[[Any], str] | None = None  # the best file of the shop's folder shipped/
    python: PlainPython | None = None  # gp/explain has that of one machine
