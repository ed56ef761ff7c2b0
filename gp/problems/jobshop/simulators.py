"""Passes of programs through job shops: for scoring populations, solving and look-ahead."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from gp.engine.seams import Simulator
from gp.engine.simulating import optimistic_cost
from gp.native.lanes import LANES
from gp.problems.jobshop.priority import (
    ARRIVALS_PER_LAP,
    Priority,
    choose_in,
    follower,
    interpreter,
)
from gp.representations.policies import rules_of
from gp.trees.genome import Alphabet, Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.model import Solution
from solvers.core.rng import Draws
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.decisions import ShopDecisions
from solvers.jobshop.dispatching.describing import all_facts
from solvers.jobshop.dispatching.floor import Floor
from solvers.jobshop.dispatching.passes import (
    PAUSED,
    AnyInstance,
    favourite,
    finish,
    finish_times,
    floor_of,
    job_costs,
    most_candidates,
    one_pass,
    scores_of,
    solution_on,
)
from solvers.jobshop.dispatching.rules import HandMade, hand_made, quick_rule
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.flexible_stream import FlexibleStream

# Programs that agree on this many decisions of a hand-made rule's passes count as one.
SITUATIONS, _SITUATIONS_OF_ONE = 600, 50
# Streams are drawn again when they are needed, so memory does not grow with their number.
_STREAMS_KEPT, _LISTS_KEPT = 16, 1024
# A stream runs on after its last recorded arrival, until those jobs have left.
_LAPS_TO_END = 32
_GROUPS_OF_JOBS = 25  # in a stream, as the cases of lexicase selection


class Scheme(NamedTuple):
    """A schedule generation scheme: which candidates a decision has. `floor_of` has the details."""

    active: bool = False
    routing: str = "end"

    def floor(self, instance: AnyInstance) -> Floor:
        """Set up the instance's shop floor for this way of dispatching."""
        return floor_of(instance, self.active, routing=self.routing)


NON_DELAY = Scheme()


def priority_rule(
    alphabet: Alphabet, genome: Genome, instances: Sequence[AnyInstance], scheme: Scheme = NON_DELAY
) -> Priority:
    """Make the program a rule, with room for the largest queue of these instances."""
    width = max(map(most_candidates, instances))
    rule = Priority(interpreter(alphabet, width), genome, np.empty(width))
    if scheme.routing == "rule" and isinstance(instances[0], DynamicInstance):
        return rule._replace(router=interpreter(alphabet, width))
    return rule


def solve(
    alphabet: Alphabet,
    genome: Genome,
    instances: Sequence[AnyInstance],
    deadline: float,
    scheme: Scheme,
) -> Iterator[Solution]:
    """Make one pass of the program over each instance."""
    rule = priority_rule(alphabet, genome, instances, scheme)
    return (one_pass(each, rule, scheme.active, deadline, scheme.routing) for each in instances)


def _for_passes(
    alphabet: Alphabet, instances: Sequence[AnyInstance], scheme: Scheme, kept: int | None
) -> tuple[Priority, Callable[[int], Floor], Callable[..., float]]:
    """Prepare many passes: a rule without a program, a cache of `kept` floors, and the kernel."""
    rule = priority_rule(alphabet, np.empty(0, np.int32), instances, scheme)
    floor = lru_cache(kept)(lambda index: scheme.floor(instances[index]))
    return rule, floor, follower(rule, floor(0))


def passes(
    alphabet: Alphabet, instances: Sequence[AnyInstance], scheme: Scheme
) -> Callable[[Genome, int], float]:
    """Make a function from a program and an instance's number to the cost of its whole pass."""
    # Hundreds of flexible streams would take gigabytes.
    kept = _STREAMS_KEPT if isinstance(instances[0], FlexibleStream) else None
    rule, floor, follow = _for_passes(alphabet, instances, scheme, kept)
    jobs = [instance.averaged_over for instance in instances]

    def cost(genome: Genome, instance: int) -> float:
        loaded = Priority(
            rule.vm, genome, rule.priorities, rule.router, averaged_over=jobs[instance]
        )
        return follow(loaded, floor(instance), BEGIN, math.inf) / jobs[instance]

    return cost


def finishing_passes(
    alphabet: Alphabet, instances: Sequence[AnyInstance], scheme: Scheme
) -> Callable[[Genome, int], Floats]:
    """Make a function from a program and an instance's number to the time that each job ends."""
    kept = _STREAMS_KEPT if isinstance(instances[0], DynamicInstance) else _LISTS_KEPT
    rule, floor, follow = _for_passes(alphabet, instances, scheme, kept)

    def ends(genome: Genome, instance: int) -> Floats:
        follow(rule._replace(genome=genome), floor(instance), BEGIN, math.inf)
        return finish_times(floor(instance))

    return ends


def decisions(
    alphabet: Alphabet, genome: Genome, instance: AnyInstance, scheme: Scheme
) -> ShopDecisions:
    """Offer the program's decisions one at a time, for look-ahead."""
    return ShopDecisions(instance, priority_rule(alphabet, genome, [instance], scheme), *scheme)


class _BestPass(NamedTuple):
    """The best pass so far on one instance, against which later programs race."""

    cost: float
    laps: Floats  # its cost so far after each lap


class RuleSimulator(Simulator):
    """Scores an expression by dispatching with it. It cuts off one that lags behind the best."""

    races = True

    def __init__(
        self, alphabet: Alphabet, instances: Sequence[AnyInstance], scheme: Scheme = NON_DELAY
    ) -> None:
        self._instances, self._scheme = instances, scheme
        self._is_stream = isinstance(instances[0], DynamicInstance)
        self._kept = _STREAMS_KEPT if self._is_stream else _LISTS_KEPT
        self._rule, self._floor, self._follow = _for_passes(alphabet, instances, scheme, self._kept)
        self.best_passes = {}
        if self._is_stream:
            self.parts = min(_GROUPS_OF_JOBS, *(stream.n for stream in instances))

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """Simulate one instance. The simulation may stop once its cost passes the limit."""
        floor, best = self._floor(instance), self._best_pass(instance)
        # A stream's value may be a mean over its jobs, but the simulation counts their sum.
        jobs = self._instances[instance].averaged_over
        laps, limit = np.full(len(best.laps), math.nan), limit * jobs
        ahead = best.laps if best.cost == math.inf else best.cost - best.laps
        if floor.orders.is_max:  # what is still to come need not add to a maximum
            limits = np.full(len(laps), limit)
        else:
            limits = limit - optimistic_cost(ahead, best.cost, limit)
        rule = self._rule._replace(genome=genome, laps=laps, limits=limits)
        cost = self._follow(rule, floor, BEGIN, math.inf)
        if cost == PAUSED:  # it would miss the limit even at the best's pace
            lap = int(np.argmax(laps > limits))
            lag = max(1.0, laps[lap] / best.laps[lap]) if best.laps[lap] else 1.0
            cost = laps[lap] + ahead[lap] * lag
        elif cost < best.cost:
            self.best_passes[instance] = _BestPass(cost, np.fmin(laps, cost))
        return float(cost / jobs)

    def cost_in_parts(self, genome: Genome, instance: int) -> tuple[float, Floats]:
        """Return a stream's cost, and that of each group of jobs that arrive one after another."""
        floor, jobs = self._floor(instance), self._instances[instance].averaged_over
        cost = self._rule._replace(genome=genome).follow(floor, BEGIN, math.inf)
        groups = np.array_split(job_costs(floor), self.parts)
        return cost / jobs, np.array([*map(floor.orders.costs.combine, groups)]) / jobs

    def _best_pass(self, instance: int) -> _BestPass:
        """Return the best pass on this instance. Only those met most recently are remembered."""
        if not (best := self.best_passes.pop(instance, None)):
            laps = self._floor(instance).orders.end_recorded // ARRIVALS_PER_LAP + _LAPS_TO_END
            best = _BestPass(math.inf, np.zeros(laps))
        self.best_passes[instance] = best
        if len(self.best_passes) > self._kept:
            del self.best_passes[next(iter(self.best_passes))]
        return best

    def behaviour(self, genome: Genome) -> bytes:
        """Hash the program's choices in fixed situations, in order to tell twins."""
        tables, counts = self._situations
        choices = np.empty(len(counts), np.int32)
        choose_in(self._rule._replace(genome=genome), tables, counts, choices)
        return hashlib.blake2b(choices.data, digest_size=16).digest()

    @cached_property
    def _situations(self) -> tuple[Floats, Ints]:
        """The facts and the number of candidates in each situation, from all over the set."""
        instances = self._instances
        found: list[Floats] = []
        each = max(_SITUATIONS_OF_ONE, math.ceil(SITUATIONS / len(instances)))
        for index in Draws(0, 1).orders(len(instances))[0]:
            if len(found) < SITUATIONS:
                situations = list(_situations(instances[index], self._scheme, each))
                if self._rule.router is not None and len(situations) % 2:
                    situations.pop()  # sequencing and routing must alternate
                found += situations
        tables = np.zeros((len(found), facts.FACTS, LANES))
        for table, situation in zip(tables, found, strict=True):
            table[:, : situation.shape[1]] = situation
        return tables.ravel(), np.array([situation.shape[1] for situation in found], np.int64)


def _situations(instance: AnyInstance, scheme: Scheme, count: int) -> Iterator[Floats]:
    """Yield the facts at decisions that are spread evenly over a hand-made rule's pass.

    Of a long queue only the best few are kept, since they tell good rules apart. Where the rule
    routes a stream, every other situation is one of routing.
    """
    floor, rule = scheme.floor(instance), hand_made(instance, [quick_rule(instance)])
    orders, choice = floor.orders, BEGIN
    first, last = orders.first[[orders.first_recorded, orders.end_recorded]]
    alternates = scheme.routing == "rule" and orders.endless
    for index, pause in enumerate(np.linspace(first, last, count, endpoint=False)):
        cost = rule.follow(floor, choice, pause)
        while cost == PAUSED and alternates and floor.state[0]["is_routing"] != index % 2:
            cost = rule.follow(floor, favourite(floor, rule), 0)
        if cost != PAUSED:
            return
        best = np.argsort(scores_of(floor, rule), kind="stable")[:LANES]
        yield all_facts(floor)[:, np.sort(best)]
        choice = favourite(floor, rule)


class PolicySimulator(Simulator):
    """Scores Dorndorf and Pesch's (1995) policies: a rule for each step of Giffler and Thompson."""

    def __init__(self, alphabet: Alphabet, instances: Sequence[AnyInstance]) -> None:
        names = [name.lower() for name in alphabet.terminals]
        self._rules = [hand_made(instance, names) for instance in instances]
        self._floors = [floor_of(instance, active=True, foresight=True) for instance in instances]

    def ready(self, genome: Genome, instance: int) -> tuple[Floor, HandMade]:
        """Return an instance's floor, and the policy as a hand-made rule for each step."""
        rule = self._rules[instance]
        return self._floors[instance], rule._replace(rules=rule.rules[rules_of(genome)])

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """Simulate one instance to its end."""
        floor, rule = self.ready(genome, instance)
        return rule.follow(floor, BEGIN, math.inf)

    def behaviour(self, genome: Genome) -> bytes:
        """Hash the policy itself, so only identical policies are twins."""
        return hashlib.blake2b(genome.data, digest_size=16).digest()


def solve_policy(
    alphabet: Alphabet, genome: Genome, instances: Sequence[AnyInstance], deadline: float
) -> Iterator[Solution]:
    """Schedule each instance by the policy. That is quick, so the deadline is ignored."""
    simulator = PolicySimulator(alphabet, instances)
    for index, instance in enumerate(instances):
        floor, rule = simulator.ready(genome, index)
        yield solution_on(floor, instance, finish(floor, rule, BEGIN, math.inf))
