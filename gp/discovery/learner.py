"""The learner behind `method=discover`: rounds of finding terms, fitting weights and pruning."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from gp.discovery.pool import PassPool
from gp.discovery.settings import Settings
from gp.discovery.state import DiscoveryState, ValidatedRule
from gp.discovery.steps import Resources, Steps
from gp.discovery.terms import SumTerm, WeightedSum
from gp.engine.learner import Learner, Progress
from solvers.core.arrays import Floats
from solvers.core.stopwatch import processor_seconds

_FIRST_FITS, _FITS_IN_A_ROUND, _LAST_FITS = 30, 8, 12
_FIRST_TERMS = 12
_LEAST_IMPORTANCE = 0.05  # of a term that stays, as a share of the distance of a step
_SMALLER_SIZES = (32, 24, 20, 16, 14, 12, 10, 9, 8, 7, 6, 5, 4, 3)
_ROUNDS_AT_SIZE = {8: 1, 6: 4, 4: 1}  # a small rule needs other terms than a large one's best
# In the first round and in the last: the share of decisions in which the favourite is passed over,
# and the Kullback-Leibler distance of a step.
_STRAYS, _DISTANCES = (0.2, 0.1), (0.015, 0.002)
# Shares of the budget. The rounds take the rest.
_SURVEY, _FIRST, _LAST, _SMALLER, _VALIDATION = 0.0002, 0.04, 0.1, 0.17, 0.12
_SCREENING = 0.4  # of a round
_ONE_PASS_THROUGH_ALL = 0.02  # the training instances, as a share of the budget
_FEWEST_INSTANCES, _INSTANCES_TO_MEASURE, _MOST_INSTANCES = 4, 64, 3000
_SHARE_OF_TIME = 0.9  # under a time limit, for the work that is counted


# What to do, and its share of the budget.
_Step = tuple[Callable[[DiscoveryState, Resources], None], float]


class Discovery(Learner[DiscoveryState, DiscoveryState]):
    """One run of `discover`.

    `instances(split, count)` gives the passes through about so many instances, and what a fitness
    divides their costs by. `terminals` lists those of each kind of decision, and `seconds` is the
    time limit.
    """

    def __init__(
        self,
        settings: Settings,
        terminals: Sequence[Sequence[str]],
        instances: Callable[[str, int], tuple[PassPool, Floats]],
        given: Sequence[WeightedSum],
        seed: int,
        seconds: float = math.inf,
    ) -> None:
        self._settings, self._terminals, self._given = settings, terminals, given
        self._instances, self._seed, self._seconds = lru_cache(2)(instances), seed, seconds
        self._actions = Steps(settings, terminals, given, self._validate)
        fewest = max(settings.fewest_terms, len(terminals))
        self._sizes = [size for size in _SMALLER_SIZES if fewest <= size < settings.terms]
        self._small_rounds = sum(_ROUNDS_AT_SIZE.get(size, 0) for size in self._sizes)
        self._validation_share = _VALIDATION / (
            2 + settings.rounds + len(self._sizes) + self._small_rounds
        )
        self._steps = list(self._schedule())
        self._shares_left = np.cumsum([share for _, share in self._steps][::-1])[::-1]

    def _schedule(self) -> Iterator[_Step]:
        """Yield every step: a first fit of the terminals, the rounds, a last fit, smaller rules."""
        rounds, most = self._settings.rounds, self._settings.terms
        yield partial(self._measure, most=_INSTANCES_TO_MEASURE), 0.0
        yield partial(self._measure, most=_MOST_INSTANCES), 0.0
        yield self._actions.begin, _SURVEY
        yield from self._fits(_FIRST, _FIRST_FITS, (0.1, 0.02), _STRAYS[0])
        yield (
            partial(self._actions.settle, most=min(most, _FIRST_TERMS), averages=False),
            self._validation_share,
        )
        yield self._actions.make_factors, 5 * _SURVEY

        share = (1 - _FIRST - _LAST - _VALIDATION - (_SMALLER if self._sizes else 0)) / rounds
        schedule = np.geomspace(*_STRAYS, rounds), np.geomspace(*_DISTANCES, rounds)
        for strays, distance in zip(*schedule, strict=True):
            yield from self._round(share, (distance, distance / 3), strays, most)
            yield self._actions.review, 0.0

        distances = _DISTANCES[1] / 3, _DISTANCES[1] / 16
        yield from self._fits(_LAST, _LAST_FITS, distances, _STRAYS[1])
        yield partial(self._actions.settle, most=most), self._validation_share
        yield self._actions.review, 0.0

        yield from self._smaller_rules()

    def _smaller_rules(self) -> Iterator[_Step]:
        distances = _DISTANCES[0] / 3, _DISTANCES[1] / 4
        share = _SMALLER / max(1, len(self._sizes) + 4 * self._small_rounds)
        for size in self._sizes:
            yield partial(self._actions.prune, most=size), 0.0
            yield from self._fits(share, _FITS_IN_A_ROUND, distances, _STRAYS[1])
            yield partial(self._actions.settle, most=size), self._validation_share
            yield partial(self._actions.review, most=size), 0.0
            for _ in range(_ROUNDS_AT_SIZE.get(size, 0)):
                yield self._actions.add_terms, 1.5 * share
                yield from self._fits(1.5 * share, _FITS_IN_A_ROUND, _DISTANCES, _STRAYS[1])
                yield partial(self._actions.settle, most=size, validates=False), 0.0
                yield from self._fits(share, _FITS_IN_A_ROUND, distances, _STRAYS[1])
                yield partial(self._actions.settle, most=size), self._validation_share
                yield partial(self._actions.review, most=size), 0.0

    def _round(
        self, share: float, distances: tuple[float, float], strays: float, most: int
    ) -> Iterator[_Step]:
        yield self._actions.add_terms, share * _SCREENING
        yield from self._fits(share * (1 - _SCREENING), _FITS_IN_A_ROUND, distances, strays)
        least = _LEAST_IMPORTANCE * distances[0]
        yield partial(self._actions.settle, most=most, least=least), self._validation_share

    def _fits(
        self, share: float, count: int, distances: tuple[float, float], strays: float
    ) -> Iterator[_Step]:
        for distance in np.geomspace(*distances, count):
            yield partial(self._actions.fit, distance=distance, strays=strays), share / count

    def start(self) -> DiscoveryState:
        """Begin with one term of weight 0 for each kind of decision."""
        terms = [SumTerm(kind, (names[0],)) for kind, names in enumerate(self._terminals)]
        counts = dict.fromkeys(("train", "validation"), _FEWEST_INSTANCES)
        return DiscoveryState(WeightedSum(tuple(terms), np.zeros(len(terms))), counts)

    def step(self, state: DiscoveryState, until: float) -> DiscoveryState:
        """Take the next step of the schedule."""
        action, share = self._steps[state.steps]
        pool, _ = self._instances("train", state.counts["train"])
        rng = np.random.default_rng([self._seed % 2**64, state.steps])
        began, pool.work, pool.made = time.monotonic(), 0.0, 0
        budget = self._budget(state)
        action(state, Resources(pool, share * budget, rng, budget))
        if share:
            state.work += share * budget
            state.seconds += time.monotonic() - began
        state.steps, state.passes = state.steps + 1, state.passes + pool.made
        return state

    def is_finished(self, state: DiscoveryState) -> bool:
        """Whether every step has been taken."""
        return state.steps == len(self._steps)

    def progress(self, state: DiscoveryState) -> Progress:
        """Say what percentage of the work is done."""
        shares = [share for _, share in self._steps]
        # Measuring has no share, but it tells how long a slow simulation will take.
        done = sum(shares[: state.steps]) / sum(shares) or state.work / self._budget(state)
        return Progress("work", min(100 * done, 100), 100)

    def best(self, state: DiscoveryState, deadline: float) -> DiscoveryState:
        """Return the state, with its validated rules. If time is up, the last rule joins them."""
        if self.is_finished(state):
            return state
        given = self._given[len(state.validated) :]
        late = [self._validate(state, rule) for rule in (*given, state.rule)]
        return replace(state, validated=[*state.validated, *late])

    def _budget(self, state: DiscoveryState) -> float:
        """Return the budget in decisions. A time limit shrinks it, so that every step fits."""
        budget = self._settings.budget * 1e6
        if state.seconds and not self.is_finished(state):
            seconds = _SHARE_OF_TIME * self._seconds - state.seconds
            affordable = seconds * state.work / state.seconds
            budget = min(budget, max(affordable, 1) / max(self._shares_left[state.steps], 1e-9))
        return budget

    def _measure(self, state: DiscoveryState, resources: Resources, most: int) -> None:
        """See how long a pass is, and so how many instances the budget pays for."""
        began = time.monotonic()
        resources.pool.costs(state.rule)
        state.work += resources.pool.work
        state.seconds += time.monotonic() - began
        state.work_of_a_pass = resources.pool.work / resources.pool.count
        for split, share in (
            ("train", _ONE_PASS_THROUGH_ALL),
            ("validation", self._validation_share),
        ):
            count = share * self._budget(state) / state.work_of_a_pass
            state.counts[split] = int(np.clip(count, _FEWEST_INSTANCES, most))

    def _validate(self, state: DiscoveryState, rule: WeightedSum) -> ValidatedRule:
        pool, divisors = self._instances("validation", state.counts["validation"])
        rule = rule.rounded()
        return ValidatedRule(rule, pool.costs(rule) / divisors, np.empty(0), processor_seconds())
