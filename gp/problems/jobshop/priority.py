"""An expression as a job shop's rule: it scores the candidates, and the least score starts."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from gp.native.lanes import LANES, load, staggered, store, without_jump_tables
from gp.problems.jobshop.laps import forecast, lap_length, progress
from gp.problems.jobshop.terminals import INPUTS
from gp.trees.genome import DEPTH_MASK, Alphabet, Genome
from gp.vm.candidates import choose, score_of, supply_all, uses
from gp.vm.compiler import Compiled, compile_tree
from gp.vm.interpreter import Interpreter, is_explored, new_interpreter, report_lap
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined, kernel, specialised
from solvers.core.spans import optimise_for_speed, spans
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.describing import describe
from solvers.jobshop.dispatching.floor import Floor
from solvers.jobshop.dispatching.passes import PAUSED
from solvers.jobshop.dispatching.simulation import BEGIN, advance, cost_so_far, outcome

ARRIVALS_PER_LAP = 64
_UNITS = facts.bits(facts.TIME_UNIT, facts.WEIGHT_UNIT)  # which change only when a job arrives
_OF_SHOP = facts.bits(*facts.OF_SHOP)


class Priority(NamedTuple):
    """A program as a rule that the job shop's simulation can follow.

    The simulation writes its table of facts straight into the interpreter's first registers.
    """

    vm: Interpreter
    genome: Genome
    priorities: Floats
    # If the genome begins with a tree for routing, that has an interpreter of its own.
    router: Interpreter = cast("Interpreter", None)
    # In a race, the cost so far is noted after each lap. The pass pauses if that is over the limit.
    laps: Floats = np.empty(0)
    limits: Floats = np.empty(0)
    averaged_over: int = 1  # the jobs by which an explorer's costs are divided

    def follow(self, floor: Floor, choice: int, pause: float) -> float:
        """Make this choice on the floor, and go on by the rule until the pause or the end."""
        return _follow(self, floor, choice, float(pause))

    def scores(self, count: int) -> Floats:
        """Return the scores of the last decision's candidates."""
        return self.priorities[:count]


def follower(rule: Priority, floor: Floor) -> Callable[[Priority, Floor, int, float], float]:
    """Return a quick form of `Priority.follow`, for many passes with such rules and floors."""
    return specialised(_follow, rule, floor, BEGIN, math.inf)


def interpreter(alphabet: Alphabet, candidates: int) -> Interpreter:
    """Make an interpreter with room for so many candidates."""
    return new_interpreter(alphabet, staggered(candidates), INPUTS)


@kernel
def _follow(given: Priority, floor: Floor, choice: int, pause: float) -> float:
    """Run the simulation, and take each decision by the program. Returns the cost or PAUSED."""
    rule, view, state = spans(given), spans(floor), floor.state[0]
    optimise_for_speed()
    without_jump_tables()
    sequencing, routing = _trees(rule, rule.router)
    # The jobs that had arrived when each tree last decided.
    seen_by_sequencing = seen_by_routing = -1
    lap = reports = 0
    interval = lap_length(view) if is_explored(rule.vm) else math.inf
    while advance(view, choice):
        if _is_routing(rule.router, state.is_routing):
            (vm, program, needed), seen, seen_by_routing = routing, seen_by_routing, state.arrived
        else:
            vm, program, needed = sequencing
            seen, seen_by_sequencing = seen_by_sequencing, state.arrived
        describe(view, vm.memory, vm.width, needed)
        stale = needed & (_OF_SHOP & ~_UNITS if state.arrived == seen else _OF_SHOP)
        fact = as_int(facts.NIQ)
        while stale >> fact:
            if stale >> fact & 1:
                supply_all(vm, fact, facts.shop_fact(view, fact))
            fact += 1
        choice = choose(vm, program, state.count, program.setup if seen >= 0 else 0)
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
def _is_routing(router: Interpreter | None, is_routing: int) -> bool:
    return router is not None and is_routing != 0


@inlined
def _trees(rule: Priority, router: Interpreter | None) -> tuple[Any, Any]:
    """Compile the tree for sequencing, and that for routing. A single tree stands for both."""
    root = as_int(0)
    if router is not None:
        root += 1
        while rule.genome[root] & DEPTH_MASK:
            root += 1
        return _tree(rule.vm, rule.genome, root), _tree(router, rule.genome, as_int(0))
    tree = _tree(rule.vm, rule.genome, root)
    return tree, tree


@inlined
def _tree(vm: Interpreter, genome: Genome, root: int) -> tuple[Interpreter, Compiled, int]:
    """Compile one tree. Returns its interpreter, its code, and a bit for each fact it reads."""
    program, needed = compile_tree(vm, genome, root, len(genome)), 0
    for fact in range(facts.FACTS):
        needed |= as_int(uses(vm, fact)) << fact
    return vm, program, needed


@kernel
def choose_in(given: Priority, situations: Floats, counts: Ints, choices: Genome) -> None:
    """Write the program's choice in each of the stored situations, by which twins are told.

    A situation is a table of facts, one block of lanes wide. If there is a tree for routing, it
    gets every other situation.
    """
    rule, tables = spans(given), spans(situations)
    sequencing, routing = _trees(rule, rule.router)
    for index in range(len(counts)):
        vm, program, needed = routing if index % 2 else sequencing
        for fact in range(facts.FACTS):
            if needed >> fact & 1:
                values = load(tables, (index * facts.FACTS + fact) * LANES)
                store(vm.memory, fact * vm.width, values)
        choices[index] = choose(vm, program, counts[index], program.setup if index > 1 else 0)
