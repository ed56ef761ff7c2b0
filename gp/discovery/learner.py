"""The learner behind `method=discover`: rounds of finding terms, fitting weights and pruning."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from gp.discovery import fitting, screening
from gp.discovery.breeding import bred_factors
from gp.discovery.crew import Crew
from gp.discovery.explorer import MOST_TERMS
from gp.discovery.findings import Findings, Judged
from gp.discovery.passes import COST_OF_NOTING, MOST_NODES, SHAKEN_GROUP, Passes
from gp.discovery.settings import Settings
from gp.discovery.survey import all_factors, columns_of, telling_terminals
from gp.discovery.terms import Term, WeightedSum, bounded
from gp.engine.learner import Learner, Progress
from gp.trees.expression import Expression, flatten
from solvers.core.arrays import Floats

_FIRST_FITS, _FITS_IN_A_ROUND, _LAST_FITS = 30, 8, 12
_FIRST_TERMS, _NEW_TERMS, _LEAST_IMPORTANCE = 12, 5, 0.05
_CHILDREN, _ROWS_FOR_BREEDING = 100, 2000
_SMALLER_SIZES = (32, 24, 20, 16, 14, 12, 10, 9, 8, 7, 6, 5, 4, 3)
_ROUNDS_AT_SIZE = {8: 1, 6: 4, 4: 1}  # a small rule needs other terms than a large one's best
# In the first round and in the last: the share of decisions in which the favourite is passed over,
# and the Kullback-Leibler distance of a step.
_STRAYS, _DISTANCES = (0.2, 0.1), (0.015, 0.002)
_CAUTION, _MOST_CAUTION = 1.6, 8
_SAME_DIRECTION, _LONGEST_STRIDE = 0.5, 100.0
# Shares of the budget. The rounds take the rest.
_SURVEY, _FIRST, _LAST, _SMALLER, _VALIDATION = 0.0002, 0.04, 0.1, 0.17, 0.12
_SCREENING = 0.4  # of a round
_LONG_PASS = 2000  # decisions, among which a noisy pass can hardly tell which were to blame
_ONE_PASS_THROUGH_ALL = 0.02  # the training instances, as a share of the budget
_FEWEST_INSTANCES, _INSTANCES_TO_MEASURE, _MOST_INSTANCES = 4, 64, 3000
_SHARE_OF_TIME = 0.9  # under a time limit, for the work that is counted


class _Means(NamedTuple):
    """What one step has to work with."""

    crew: Crew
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
        instances: Callable[[str, int], tuple[Crew, Floats]],
        given: Sequence[WeightedSum],
        seed: int,
        seconds: float = math.inf,
    ) -> None:
        self._settings, self._terminals, self._given = settings, terminals, given
        self._instances, self._seed, self._seconds = lru_cache(2)(instances), seed, seconds
        fewest = max(settings.fewest_terms, len(terminals))
        self._sizes = [size for size in _SMALLER_SIZES if fewest <= size < settings.terms]
        self._small_rounds = sum(_ROUNDS_AT_SIZE.get(size, 0) for size in self._sizes)
        self._judging = _VALIDATION / (2 + settings.rounds + len(self._sizes) + self._small_rounds)
        self._steps = list(self._schedule())
        self._shares_left = np.cumsum([share for _, share in self._steps][::-1])[::-1]

    def _schedule(self) -> Iterator[_Step]:
        """The whole run: the plain terminals, the rounds, a last fit, and then smaller rules."""
        rounds, most = self._settings.rounds, self._settings.terms
        yield partial(self._measure, most=_INSTANCES_TO_MEASURE), 0.0
        yield partial(self._measure, most=_MOST_INSTANCES), 0.0
        yield self._begin, _SURVEY
        yield from self._fits(_FIRST, _FIRST_FITS, (0.1, 0.02), _STRAYS[0])
        yield partial(self._settle, most=min(most, _FIRST_TERMS), averages=False), self._judging
        yield self._make_factors, 5 * _SURVEY

        share = (1 - _FIRST - _LAST - _VALIDATION - (_SMALLER if self._sizes else 0)) / rounds
        schedule = np.geomspace(*_STRAYS, rounds), np.geomspace(*_DISTANCES, rounds)
        for strays, distance in zip(*schedule, strict=True):
            yield from self._round(share, (distance, distance / 3), strays, most)
            yield self._review, 0.0

        distances = _DISTANCES[1] / 3, _DISTANCES[1] / 16
        yield from self._fits(_LAST, _LAST_FITS, distances, _STRAYS[1])
        yield partial(self._settle, most=most), self._judging
        yield self._review, 0.0

        yield from self._smaller_rules()

    def _smaller_rules(self) -> Iterator[_Step]:
        distances = _DISTANCES[0] / 3, _DISTANCES[1] / 4
        share = _SMALLER / max(1, len(self._sizes) + 4 * self._small_rounds)
        for size in self._sizes:
            yield partial(self._prune, most=size), 0.0
            yield from self._fits(share, _FITS_IN_A_ROUND, distances, _STRAYS[1])
            yield partial(self._settle, most=size), self._judging
            yield partial(self._review, most=size), 0.0
            for _ in range(_ROUNDS_AT_SIZE.get(size, 0)):
                yield self._add_terms, 1.5 * share
                yield from self._fits(1.5 * share, _FITS_IN_A_ROUND, _DISTANCES, _STRAYS[1])
                yield partial(self._settle, most=size, judges=False), 0.0
                yield from self._fits(share, _FITS_IN_A_ROUND, distances, _STRAYS[1])
                yield partial(self._settle, most=size), self._judging
                yield partial(self._review, most=size), 0.0

    def _round(
        self, share: float, distances: tuple[float, float], strays: float, most: int
    ) -> Iterator[_Step]:
        yield self._add_terms, share * _SCREENING
        yield from self._fits(share * (1 - _SCREENING), _FITS_IN_A_ROUND, distances, strays)
        yield (
            partial(self._settle, most=most, least=_LEAST_IMPORTANCE * distances[0]),
            self._judging,
        )

    def _fits(
        self, share: float, count: int, distances: tuple[float, float], strays: float
    ) -> Iterator[_Step]:
        for distance in np.geomspace(*distances, count):
            yield partial(self._fit, distance=distance, strays=strays), share / count

    def start(self) -> Findings:
        terms = [Term(kind, (names[0],)) for kind, names in enumerate(self._terminals)]
        counts = dict.fromkeys(("train", "validation"), _FEWEST_INSTANCES)
        return Findings(WeightedSum(tuple(terms), np.zeros(len(terms))), counts)

    def step(self, state: Findings, until: float) -> Findings:
        action, share = self._steps[state.steps]
        crew, _ = self._instances("train", state.counts["train"])
        rng = np.random.default_rng([self._seed % 2**64, state.steps])
        began, crew.work, crew.made = time.monotonic(), 0.0, 0
        action(state, _Means(crew, share * self._budget(state), rng))
        if share:
            state.work += share * self._budget(state)
            state.seconds += time.monotonic() - began
        state.steps, state.passes = state.steps + 1, state.passes + crew.made
        return state

    def is_finished(self, state: Findings) -> bool:
        return state.steps == len(self._steps)

    def progress(self, state: Findings) -> Progress:
        shares = [share for _, share in self._steps]
        # Measuring has no share, but it tells how long a slow simulation will take.
        done = sum(shares[: state.steps]) / sum(shares) or state.work / self._budget(state)
        return Progress("work", min(100 * done, 100), 100)

    def best(self, state: Findings, deadline: float) -> Findings:
        """All the rules that were judged. If time is up, the one in hand joins them."""
        if self.is_finished(state):
            return state
        given = self._given[len(state.judged) :]
        late = [self._judged(state, rule) for rule in (*given, state.rule)]
        return replace(state, judged=[*state.judged, *late])

    def _budget(self, state: Findings) -> float:
        """In decisions. Under a time limit it shrinks, so that all the steps still take place."""
        budget = self._settings.budget * 1e6
        if state.seconds and not self.is_finished(state):
            seconds = _SHARE_OF_TIME * self._seconds - state.seconds
            affordable = seconds * state.work / state.seconds
            budget = min(budget, max(affordable, 1) / max(self._shares_left[state.steps], 1e-9))
        return budget

    def _measure(self, state: Findings, means: _Means, most: int) -> None:
        """See how long a pass is, and so how many instances the budget pays for."""
        began = time.monotonic()
        means.crew.costs(state.rule)
        state.work += means.crew.work
        state.seconds += time.monotonic() - began
        state.work_of_a_pass = means.crew.work / means.crew.count
        for split, share in ("train", _ONE_PASS_THROUGH_ALL), ("validation", self._judging):
            count = share * self._budget(state) / state.work_of_a_pass
            state.counts[split] = int(np.clip(count, _FEWEST_INSTANCES, most))

    def _begin(self, state: Findings, means: _Means) -> None:
        """Choose at random, to see which terminals tell candidates apart."""
        table = _table(state.rule, means)
        terms = [term for rule in self._given for term in rule.terms]
        for kind, names in enumerate(self._terminals):
            telling = telling_terminals(table, means.crew.columns, kind, names)
            terms += [Term(kind, (name,)) for name in telling[: MOST_TERMS // len(self._terminals)]]
        state.rule = WeightedSum((), np.zeros(0)).plus(terms[:MOST_TERMS])
        state.judged = [self._judged(state, rule) for rule in self._given]

    def _make_factors(self, state: Findings, means: _Means) -> None:
        """Their constants suit the situations that a fair rule gets into."""
        table, columns = _table(state.rule, means), means.crew.columns
        state.factors = [all_factors(table, columns, *each) for each in enumerate(self._terminals)]
        state.promising = [[] for _ in self._terminals]
        if self._settings.bounded:
            seen = [columns_of(table, columns, kind) for kind in range(len(self._terminals))]
            state.factors = [bounded(*each) for each in zip(state.factors, seen, strict=True)]
            terms = (Term(kind, (*bounded(own, seen[kind]),)) for kind, own in state.rule.terms)
            state.rule = state.rule._replace(terms=tuple(terms))

    def _add_terms(self, state: Findings, means: _Means) -> None:
        """Breed factors, and let the best products with them and the plain ones join the rule."""
        (crew, work, rng), rule, size = means, state.rule, self._group_size(state)
        table = _table(rule, means._replace(work=work / 100))
        factors = [self._factors(state, kind, table, means) for kind in range(len(self._terminals))]

        def screened(passes: Passes, work: float, rng: np.random.Generator) -> screening.Screens:
            explorations = passes.noisy(rule, size, work, rng, table=True)
            return screening.screened(rule, factors, crew.columns, explorations)

        least = COST_OF_NOTING * size * state.work_of_a_pass
        parts = crew.in_parts(screened, work, least, rng)
        found, state.promising = screening.new_terms(parts, _NEW_TERMS)
        for term in found:
            larger = state.rule.plus([term])
            if len(larger.terms) <= MOST_TERMS and larger.size <= MOST_NODES:
                state.rule = larger

    def _factors(
        self, state: Findings, kind: int, table: np.ndarray, means: _Means
    ) -> list[Expression]:
        """Those of the terminals, those of the rule, the promising ones, and their children."""
        own = [it for term in state.rule.terms if term.decision == kind for it in term.factors]
        parents = [*own, *state.promising[kind]]
        sample = screening.thinned(table, _ROWS_FOR_BREEDING)
        columns, varying = (
            columns_of(sample, means.crew.columns, kind),
            flatten(state.factors[kind]),
        )
        names, children = [name for name in self._terminals[kind] if name in varying], []
        if len(columns[names[0]]) and self._settings.breeds:
            children = bred_factors(parents, names, columns, _CHILDREN, means.rng)
        if self._settings.bounded:
            children = bounded(children, columns)
        return list(dict.fromkeys([*state.factors[kind], *parents, *children]))

    def _fit(self, state: Findings, means: _Means, distance: float, strays: float) -> None:
        """Move the weights one step."""
        (crew, work, rng), rule, distance = means, state.rule, distance / state.caution
        if self._shakes(state):
            # Noisy passes are needed only to give the shakes their shape, and now and again.
            if len(state.trail) % 3 == 0 or distance > 0.05:
                slope = self._slope(state, means._replace(work=0.15 * work))
                rule, state.fisher = fitting.rescaled(rule, slope.strays, strays), slope.fisher
            shakes, least = (
                fitting.shakes_of(rule, state.fisher),
                SHAKEN_GROUP * state.work_of_a_pass,
            )
            parts = crew.in_parts(
                lambda passes, *rest: passes.shaken(rule, shakes, *rest), work, least, rng
            )
            direction = shakes @ np.sum(parts, axis=0)
            state.stride = self._stride(state, direction)
            state.rule = fitting.stepped(rule, direction, state.fisher, distance * state.stride)
        else:
            slope = self._slope(state, means)
            direction, state.fisher = fitting.natural_direction(rule, slope), slope.fisher
            moved = fitting.stepped(rule, direction, slope.fisher, distance)
            state.rule = fitting.rescaled(moved, slope.strays, strays)
        # The last bits of the algebra differ between processors.
        state.rule = state.rule.rounded(digits=6)
        state.trail.append(state.rule.weights)

    def _slope(self, state: Findings, means: _Means) -> fitting.Slope:
        size = self._group_size(state)
        parts = means.crew.in_parts(
            lambda passes, *rest: list(passes.noisy(state.rule, size, *rest)),
            means.work,
            size * state.work_of_a_pass,
            means.rng,
        )
        return fitting.slope_of(exploration for part in parts for exploration in part)

    def _stride(self, state: Findings, direction: Floats) -> float:
        """Steps grow while they keep their direction, and shrink again once they do not."""
        last, state.direction = state.direction, direction
        if not state.trail:
            return state.stride
        keeps_on = fitting.cosine(last, direction, state.fisher) > _SAME_DIRECTION
        return min(state.stride * 1.6, _LONGEST_STRIDE) if keeps_on else max(state.stride / 1.6, 1)

    def _settle(
        self,
        state: Findings,
        means: _Means,
        most: int,
        least: float = 0.0,
        averages: bool = True,
        judges: bool = True,
    ) -> None:
        """End a fit: average its later steps, prune, and judge the rule."""
        if averages:
            later = state.trail[len(state.trail) // 2 :]
            state.rule = state.rule._replace(weights=np.mean(later, axis=0))
        state.trail = []
        self._prune(state, means, most, least)
        if judges:
            importances = fitting.importances(state.rule, state.fisher)
            state.judged.append(self._judged(state, state.rule)._replace(importances=importances))

    def _prune(self, state: Findings, means: _Means, most: int, least: float = 0.0) -> None:
        if not len(state.fisher):
            work = 5 * _SURVEY * self._budget(state)
            state.fisher = self._slope(state, means._replace(work=work)).fisher
        state.rule, state.fisher = fitting.pruned(state.rule, state.fisher, most, least)

    def _review(self, state: Findings, _: _Means, most: int = MOST_TERMS) -> None:
        """Go back to the best rule of up to `most` terms, if the one in hand is surely worse.

        Where passes are short, the other way of finding the gradient then gets its turn.
        """
        rivals = (it for it in state.judged[len(self._given) :] if len(it.rule.terms) <= most)
        best = min(rivals, key=lambda each: each.fitness)
        if state.judged[-1].is_surely_worse(best):
            state.rule, state.fisher, state.stride = best.rule, np.empty((0, 0)), 1.0
            state.has_switched = not state.has_switched
            state.caution = min(state.caution * _CAUTION, _MOST_CAUTION)
        elif state.judged[-1] is best:
            state.caution = max(state.caution / math.sqrt(_CAUTION), 1)
        else:
            state.has_switched = False

    def _judged(self, state: Findings, rule: WeightedSum) -> Judged:
        crew, divisors = self._instances("validation", state.counts["validation"])
        return Judged(rule := rule.rounded(), crew.costs(rule) / divisors, np.empty(0))

    def _shakes(self, state: Findings) -> bool:
        if self._settings.gradient == "auto":
            return state.work_of_a_pass > _LONG_PASS or state.has_switched
        return self._settings.gradient == "shaken"

    def _group_size(self, state: Findings) -> int:
        return 4 if state.work_of_a_pass > _LONG_PASS else 8


def _table(rule: WeightedSum, means: _Means) -> np.ndarray:
    """The candidates of some noisy passes."""
    parts = means.crew.in_parts(
        lambda passes, *rest: passes.table(rule, *rest), means.work, 0, means.rng
    )
    return np.concatenate(parts, axis=1)
