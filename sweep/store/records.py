"""What the journal holds for each kind of task. Values are in an instance's own, scaled units.

Means, and values for several objectives, are in the units of the input.
"""

from typing import NotRequired, Required, TypedDict


class OptimumRecord(TypedDict):
    """An instance's optimum or best known value, and the values of its baselines."""

    value: float  # the best found, if not proved
    proved: bool
    rules: dict[str, float]  # each baseline's value
    rule_values: NotRequired[dict[str, list[float]]]  # with several objectives, its value in each


class ChampionsRecord(TypedDict):
    """The best rule of each generation. One that stays best for long is stored once."""

    programs: list[str]
    holders: list[int]  # for each generation, the place of its champion in `programs`
    processor_seconds: list[float]  # for each generation, what the run had taken by then
    means: dict[str, dict[str, list[float]]]  # of each program, by split and scenario


class TradeOffRecord(TypedDict):
    """A rule on the front of a run with several objectives."""

    program: str
    size: int
    means: dict[str, list[float]]  # of each objective, by split


class RunRecord(TypedDict, total=False):
    """What a run found, and what it took."""

    evaluations: Required[int]
    seconds: Required[float]
    # Of a run on one instance.
    value: float
    proved: bool
    cut_short: str  # a `Cut`, if the time limit kept a rule from giving its own schedule
    objective_values: list[float]  # where there are several objectives
    # Of a run that evolves a program.
    processor_seconds: float
    program: str
    size: int
    history: dict[str, list[float]]
    # Of a run that trains: by split, and its front of size against fitness.
    values: dict[str, list[float]]
    fitness: dict[str, float]
    front: list[tuple[str, int, float]]
    champions: ChampionsRecord
    trade_offs: list[TradeOffRecord]
    # Of a run whose rules are sums of terms.
    front_terms: list[int]  # how many each rule of the front has
    terms: list[tuple[str, float]]  # those of its result, each with its share of their importance
