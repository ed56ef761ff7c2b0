"""What the journal holds for each kind of task. Values are in an instance's own, scaled units."""

from typing import Required, TypedDict


class OptimumRecord(TypedDict):
    value: float  # the best found, if not proved
    proved: bool
    rules: dict[str, float]  # each baseline's value


class RunRecord(TypedDict, total=False):
    evaluations: Required[int]
    seconds: Required[float]
    # Of a run on one instance.
    value: float
    proved: bool
    cut_short: str  # a `Cut`, if the time limit kept a rule from giving its own schedule
    # Of a run that evolves a program.
    program: str
    size: int
    history: dict[str, list[float]]
    # Of a run that trains: by split, and its front of size against fitness.
    values: dict[str, list[float]]
    fitness: dict[str, float]
    front: list[tuple[str, int, float]]
    # Of a run whose rules are sums of terms.
    front_terms: list[int]  # how many each rule of the front has
    terms: list[tuple[str, float]]  # those of its result, each with its share of their importance
