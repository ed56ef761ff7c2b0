"""An expression as a job shop's rule: it scores the candidates, and the least score starts."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gp.native.lanes import LANES, load, staggered, store, without_jump_tables
from gp.problems.jobshop.laps import forecast, lap_length, progress
from gp.problems.jobshop.terminals import INPUTS
from gp.trees.genome import Alphabet, Genome
from gp.vm.candidates import choose, score_of, supply_all, uses
from gp.vm.compiler import compile_tree
from gp.vm.interpreter import Interpreter, is_explored, new_interpreter, report_lap
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import inlined, kernel, specialised, whole
from solvers.core.spans import optimise_for_speed, spans
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.floor import Floor
from solvers.jobshop.dispatching.passes import PAUSED
from solvers.jobshop.dispatching.simulation import BEGIN, advance, cost_so_far, outcome

ARRIVALS_PER_LAP = 64
_UNITS = 1 << facts.TIME_UNIT | 1 << facts.WEIGHT_UNIT  # which change only when a job arrives


class Priority(NamedTuple):
    """The interpreter's first registers are the table of facts."""

    vm: Interpreter
    genome: Genome
    priorities: Floats
    # In a race, the cost so far is noted after each lap. The pass pauses if that is over the limit.
    laps: Floats = np.empty(0)
    limits: Floats = np.empty(0)
    averaged_over: int = 1  # the jobs by which an explorer's costs are divided

    def follow(self, floor: Floor, choice: int, pause: float) -> float:
        return _follow(self, floor, choice, float(pause))

    def scores(self, count: int) -> Floats:
        return self.priorities[:count]


def follower(rule: Priority, floor: Floor) -> Callable[[Priority, Floor, int, float], float]:
    """`Priority.follow` for many passes, with rules and floors that are like these."""
    return specialised(_follow, rule, floor, BEGIN, math.inf)


def interpreter(alphabet: Alphabet, candidates: int) -> Interpreter:
    return new_interpreter(alphabet, staggered(candidates), INPUTS)


@kernel
def _follow(given: Priority, floor: Floor, choice: int, pause: float) -> float:
    rule, view, state = spans(given), spans(floor), floor.state[0]
    vm, lap, first, arrived = rule.vm, 0, whole(0), -1
    optimise_for_speed()
    without_jump_tables()
    program = compile_tree(vm, rule.genome, whole(0), len(rule.genome))
    needed, reports = _needed(vm), 0
    interval = lap_length(view) if is_explored(vm) else math.inf
    while advance(view, choice):
        facts.describe_candidates(view, vm.memory, vm.width)
        if needed & (1 << facts.WOR | 1 << facts.EWT | 1 << facts.QWKR | 1 << facts.LWKR):
            facts.describe_routes(view, vm.memory, vm.width)
        if needed & 1 << facts.AHEAD:
            facts.describe_rivals(view, vm.memory, vm.width)
        stale, fact = needed & ~_UNITS if state.arrived == arrived else needed, whole(facts.NIQ)
        while stale >> fact:
            if stale >> fact & 1:
                supply_all(vm, fact, facts.shop_fact(view, fact))
            fact += 1
        arrived = state.arrived
        choice, first = choose(vm, program, state.count, first), program.setup
        if state.placed >= pause:
            for lane in range(state.count):
                rule.priorities[lane] = score_of(vm, program, lane)
            return PAUSED
        while progress(view) > (reports + 1) * interval:
            report_lap(vm, forecast(view) / rule.averaged_over)
            reports += 1
        if lap < len(rule.laps) and state.arrived > (lap + 1) * ARRIVALS_PER_LAP:
            rule.laps[lap] = cost_so_far(view)
            if rule.laps[lap] > rule.limits[lap]:
                return PAUSED
            lap += 1
    return outcome(view)


@inlined
def _needed(vm: Interpreter) -> int:
    """A bit for each fact that the program reads."""
    bits = 0
    for fact in range(facts.FACTS):
        bits |= whole(uses(vm, fact)) << fact
    return bits


@kernel
def choose_in(given: Priority, situations: Floats, counts: Ints, choices: Genome) -> None:
    """Each situation is a table of facts, one block of lanes wide."""
    rule, tables = spans(given), spans(situations)
    vm = rule.vm
    program = compile_tree(vm, rule.genome, whole(0), len(rule.genome))
    needed = _needed(vm)
    for index in range(len(counts)):
        for fact in range(facts.FACTS):
            if needed >> fact & 1:
                store(
                    vm.memory, fact * vm.width, load(tables, (index * facts.FACTS + fact) * LANES)
                )
        choices[index] = choose(vm, program, counts[index], program.setup * (index > 0))
