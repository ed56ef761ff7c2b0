"""The learner behind `method=discover`: rounds of finding terms, fitting weights and pruning."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from gp.discovery import fitting
from gp.discovery.explorer import MOST_TERMS
from gp.discovery.passes import MOST_NODES, Passes
from gp.discovery.screening import new_terms
from gp.discovery.settings import Settings
from gp.discovery.survey import all_factors, telling_terminals
from gp.discovery.terms import Term, WeightedSum
from gp.engine.learner import Learner, Progress
from gp.trees.expression import Expression
from solvers.core.arrays import Floats

_FIRST_FITS, _FITS_IN_A_ROUND, _LAST_FITS = 30, 8, 12
_FIRST_TERMS, _NEW_TERMS, _LEAST_IMPORTANCE = 8, 3, 0.0005
_SMALLER_SIZES = (16, 12, 10, 8, 6, 5, 4, 3)
# In the first round and in the last: the share of decisions in which the favourite is passed over,
# and the Kullback-Leibler distance of a step.
_STRAYS, _DISTANCES = (0.2, 0.1), (0.01, 0.001)
_SAME_DIRECTION, _LONGEST_STRIDE = 0.5, 100.0
_SURELY = 3.0  # standard errors
# Shares of the budget. The rounds take the rest.
_SURVEY, _FIRST, _LAST, _SMALLER, _VALIDATION = 0.001, 0.08, 0.1, 0.1, 0.003
_SCREENING = 0.35  # of a round
_LONG_PASS = 2000  # decisions, among which a noisy pass can hardly tell which were to blame
_ONE_PASS_THROUGH_ALL = 0.01  # the training instances, as a share of the budget
_FEWEST_INSTANCES, _MOST_INSTANCES = 16, 3000


class Judged(NamedTuple):
    """A rule with its fitness on the validation instances."""

    rule: WeightedSum
    shares: Floats  # what each instance adds to it

    @property
    def fitness(self) -> float:
        total = float(self.shares.sum())
        return math.inf if math.isnan(total) else total

    def is_surely_worse(self, other: "Judged") -> bool:
        """Whether it trails by more than the luck of the instances explains."""
        if math.inf in (self.fitness, other.fitness):
            return self.fitness > other.fitness
        gaps = self.shares - other.shares
        return bool(gaps.mean() > _SURELY * gaps.std() / math.sqrt(len(gaps)))


@dataclass(eq=False)
class Findings:
    """The learner's state: all that a run needs in order to go on."""

    rule: WeightedSum
    steps: int = 0
    passes: int = 0
    work_of_a_pass: float = 0.0
    factors: list[list[Expression]] = field(default_factory=list)  # by kind of decision
    fisher: Floats = field(default_factory=partial(np.empty, (0, 0)))
    trail: list[Floats] = field(default_factory=list)  # the weights after each step of this fit
    direction: Floats = field(default_factory=partial(np.empty, 0))  # of the last step
    has_switched: bool = False  # from noisy passes to shaken weights
    stride: float = 1.0  # how many times the usual distance a step goes
    judged: list[Judged] = field(default_factory=list)


class _Means(NamedTuple):
    """What one step has to work with."""

    passes: Passes
    work: float
    rng: np.random.Generator


# What to do, and its share of the budget.
_Step = tuple[Callable[[Findings, _Means], None], float]


class Discovery(Learner[Findings, Findings]):
    """One run of `discover`.

    `instances(split, count)` gives the passes through about so many instances, and what a fitness
    divides their costs by. `terminals` lists those of each kind of decision.
    """

    def __init__(
        self,
        settings: Settings,
        terminals: Sequence[Sequence[str]],
        instances: Callable[[str, int], tuple[Passes, Floats]],
        given: Sequence[WeightedSum],
        seed: int,
    ) -> None:
        self._settings, self._terminals, self._given = settings, terminals, given
        self._instances, self._seed = cache(instances), seed
        self._budget, self._steps = settings.budget * 1e6, list(self._schedule())

    def _schedule(self) -> Iterator[_Step]:
        """The whole run: the plain terminals, the rounds, a last fit, and then smaller rules."""
        rounds, most = self._settings.rounds, self._settings.terms
        yield self._begin, _SURVEY
        yield from self._fits(_FIRST, _FIRST_FITS, (0.1, 0.02), _STRAYS[0])
        yield partial(self._settle, most=min(most, _FIRST_TERMS), averages=False), _VALIDATION
        yield self._make_factors, _SURVEY

        share = (1 - _FIRST - _LAST - _SMALLER) / rounds
        schedule = np.geomspace(*_STRAYS, rounds), np.geomspace(*_DISTANCES, rounds)
        for strays, distance in zip(*schedule, strict=True):
            yield self._add_terms, share * _SCREENING
            distances = distance, distance / 3
            yield from self._fits(share * (1 - _SCREENING), _FITS_IN_A_ROUND, distances, strays)
            yield partial(self._settle, most=most, least=_LEAST_IMPORTANCE), _VALIDATION
            yield self._review, 0.0

        yield from self._fits(_LAST, _LAST_FITS, (_DISTANCES[1] / 2, _DISTANCES[1] / 8), _STRAYS[1])
        yield partial(self._settle, most=most), _VALIDATION

        sizes = [size for size in _SMALLER_SIZES if len(self._terminals) <= size < most]
        for size in sizes:
            yield partial(self._prune, most=size), 0.0
            yield from self._fits(_SMALLER / len(sizes), _FITS_IN_A_ROUND, _DISTANCES, _STRAYS[1])
            yield partial(self._settle, most=size), _VALIDATION

    def _fits(
        self, share: float, count: int, distances: tuple[float, float], strays: float
    ) -> Iterator[_Step]:
        for distance in np.geomspace(*distances, count):
            yield partial(self._fit, distance=distance, strays=strays), share / count

    def start(self) -> Findings:
        terms = [Term(kind, (names[0],)) for kind, names in enumerate(self._terminals)]
        return Findings(WeightedSum(tuple(terms), np.zeros(len(terms))))

    def step(self, state: Findings, until: float) -> Findings:
        action, share = self._steps[state.steps]
        passes, _ = self._instances("train", self._affordable(state, _ONE_PASS_THROUGH_ALL))
        rng = np.random.default_rng([self._seed % 2**64, state.steps])
        passes.work = passes.made = 0
        action(state, _Means(passes, share * self._budget, rng))
        state.steps, state.passes = state.steps + 1, state.passes + passes.made
        return state

    def is_finished(self, state: Findings) -> bool:
        return state.steps == len(self._steps)

    def progress(self, state: Findings) -> Progress:
        shares = [share for _, share in self._steps]
        return Progress("work", 100 * sum(shares[: state.steps]) / sum(shares), 100)

    def best(self, state: Findings, deadline: float) -> Findings:
        """All the rules that were judged. If time is up, the one in hand joins them."""
        if self.is_finished(state):
            return state
        return replace(state, judged=[*state.judged, self._judged(state, state.rule)])

    def _begin(self, state: Findings, means: _Means) -> None:
        """Choose at random, to see how long a pass is and which terminals tell candidates apart."""
        state.work_of_a_pass = 1 / len(means.passes.costs(state.rule)) * means.passes.work
        table = means.passes.table(state.rule, means.work, means.rng)
        terms = [term for rule in self._given for term in rule.terms]
        for kind, names in enumerate(self._terminals):
            telling = telling_terminals(table, means.passes.columns, kind, names)
            terms += [Term(kind, (name,)) for name in telling[: MOST_TERMS // len(self._terminals)]]
        state.rule = WeightedSum((), np.zeros(0)).plus(terms[:MOST_TERMS])
        state.judged = [self._judged(state, rule) for rule in self._given]

    def _make_factors(self, state: Findings, means: _Means) -> None:
        """Their constants suit the situations that a fair rule gets into."""
        table, columns = means.passes.table(state.rule, means.work, means.rng), means.passes.columns
        state.factors = [all_factors(table, columns, *each) for each in enumerate(self._terminals)]

    def _add_terms(self, state: Findings, means: _Means) -> None:
        passes, work, rng = means
        explorations = passes.noisy(state.rule, self._group_size(state), work, rng, table=True)
        found = new_terms(state.rule, state.factors, passes.columns, explorations, _NEW_TERMS)
        for term in found:
            larger = state.rule.plus([term])
            if len(larger.terms) <= MOST_TERMS and larger.size <= MOST_NODES:
                state.rule = larger

    def _fit(self, state: Findings, means: _Means, distance: float, strays: float) -> None:
        """Move the weights one step."""
        (passes, work, rng), rule, size = means, state.rule, self._group_size(state)
        if self._shakes(state):
            # Noisy passes are needed only to give the shakes their shape, and now and again.
            if len(state.trail) % 3 == 0 or distance > 0.05:
                slope = fitting.slope_of(passes.noisy(rule, size, 0.15 * work, rng))
                rule, state.fisher = fitting.rescaled(rule, slope.strays, strays), slope.fisher
            shakes = fitting.shakes_of(rule, state.fisher)
            direction = shakes @ passes.shaken(rule, shakes, work - passes.work, rng)
            state.stride = self._stride(state, direction)
            state.rule = fitting.stepped(rule, direction, state.fisher, distance * state.stride)
        else:
            slope = fitting.slope_of(passes.noisy(rule, size, work, rng))
            direction, state.fisher = fitting.natural_direction(rule, slope), slope.fisher
            state.stride = self._stride(state, direction)
            moved = fitting.stepped(rule, direction, slope.fisher, distance * state.stride)
            state.rule = fitting.rescaled(moved, slope.strays, strays)
        state.trail.append(state.rule.weights)

    def _stride(self, state: Findings, direction: Floats) -> float:
        """Steps grow while they keep their direction, and shrink again once they do not."""
        last, state.direction = state.direction, direction
        if not state.trail:
            return state.stride
        keeps_on = fitting.cosine(last, direction, state.fisher) > _SAME_DIRECTION
        return min(state.stride * 1.6, _LONGEST_STRIDE) if keeps_on else max(state.stride / 1.6, 1)

    def _settle(
        self, state: Findings, means: _Means, most: int, least: float = 0.0, averages: bool = True
    ) -> None:
        """End a fit: average its later steps, prune, and judge the rule."""
        if averages:
            later = state.trail[len(state.trail) // 2 :]
            state.rule = state.rule._replace(weights=np.mean(later, axis=0))
        state.trail = []
        self._prune(state, means, most, least)
        state.judged.append(self._judged(state, state.rule))

    def _prune(self, state: Findings, _: _Means, most: int, least: float = 0.0) -> None:
        state.rule, state.fisher = fitting.pruned(state.rule, state.fisher, most, least)

    def _review(self, state: Findings, _: _Means) -> None:
        """Undo a round that leaves the rule surely worse than the best so far.

        Where passes are short, the other way of finding the gradient then gets its turn.
        """
        best = min(state.judged[len(self._given) :], key=lambda each: each.fitness)
        if state.judged[-1].is_surely_worse(best):
            state.rule, state.has_switched = best.rule, not state.has_switched

    def _judged(self, state: Findings, rule: WeightedSum) -> Judged:
        passes, divisors = self._instances("validation", self._affordable(state, _VALIDATION))
        return Judged(rule := rule.rounded(), passes.costs(rule) / divisors)

    def _affordable(self, state: Findings, share: float) -> int:
        """How many instances this share of the budget pays a pass through."""
        count = share * self._budget / state.work_of_a_pass if state.work_of_a_pass else 0
        return int(min(max(count, _FEWEST_INSTANCES), _MOST_INSTANCES))

    def _shakes(self, state: Findings) -> bool:
        if self._settings.gradient == "auto":
            return state.work_of_a_pass > _LONG_PASS or state.has_switched
        return self._settings.gradient == "shaken"

    def _group_size(self, state: Findings) -> int:
        return 4 if state.work_of_a_pass > _LONG_PASS else 8
