"""Dynamic rules: at every step the jobs left are scored again, and the least score goes next."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from gp.native.lanes import LANES, if_less, lane_numbers, load, staggered, store
from gp.problems.single.packing import PackedJobs, pack, pack_inputs, total_cost
from gp.trees.genome import Alphabet, Genome
from gp.trees.terminals import BY_JOB, BY_STEP
from gp.vm.candidates import least_rank, run, score_of
from gp.vm.compiler import Compiled, compile_tree
from gp.vm.interpreter import Interpreter, new_interpreter
from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import as_int, inlined, kernel, specialised, subkernel
from solvers.core.lookahead import Finish, Pass
from solvers.core.model import Solution
from solvers.core.spans import spans
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of

_SCORES_PER_CLOCK_CHECK = 100_000


class DynamicEvaluator(NamedTuple):
    """The working arrays for scoring dynamic rules on a set of instances.

    The jobs left fill the first lanes of each register. When one is scheduled, the last moves into
    its gap, so `vm.ranks` says which job a lane holds.
    """

    jobs: PackedJobs
    vm: Interpreter
    data: Floats  # the inputs
    lanes: Ints  # the lane of each rank
    carried: Ints  # the registers that must follow a job when it moves
    tallies: Ints  # the inputs that change with every step
    order: Ints

    @subkernel
    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        """Compile the tree once, and write its cost on each chosen instance."""
        program = compile_tree(self.vm, genome, start, end)
        for turn in range(len(chosen)):
            instance = chosen[turn]
            first, n = self.jobs.start[instance], self.jobs.n[instance]
            _advance(self, program, instance, as_int(0), n, as_int(0))
            costs[instance] = total_cost(self.jobs, first, n, self.order)
        return end - start


def lowest_terms(instance: SingleInstance) -> SingleInstance:
    """Divide times and weights by their common factors, so that any unit rounds alike."""
    time = max(1, np.gcd.reduce(np.append(instance.p, instance.d)))
    weight = max(1, np.gcd.reduce(instance.w))
    if time == weight == 1:
        return instance
    return SingleInstance(
        instance.name, instance.p // time, instance.d // time, instance.w // weight
    )


def dynamic_evaluator(alphabet: Alphabet, instances: Sequence[SingleInstance]) -> DynamicEvaluator:
    """Make the arrays that scoring dynamic rules on these instances needs."""
    jobs = pack(instances)
    vm = new_interpreter(alphabet, staggered(int(jobs.n.max())))
    data = pack_inputs(alphabet, list(map(lowest_terms, instances)), jobs)
    lanes, order = np.empty((2, vm.width), np.int64)
    carried, tallies = np.empty((2, len(vm.values)), np.int64)
    return DynamicEvaluator(jobs, vm, data, lanes, carried, tallies, order)


def solve(
    alphabet: Alphabet, genome: Genome, instances: Sequence[SingleInstance], deadline: float
) -> Iterator[Solution]:
    """Make one pass of the program over each instance."""
    for instance in instances:
        finish = finisher(alphabet, genome, instance)
        yield finish(np.empty(0, np.int64), deadline).costed(partial(solution_of, instance))


def passes(
    alphabet: Alphabet, instances: Sequence[SingleInstance]
) -> Callable[[Genome, int], float]:
    """Make a function from a program and an instance's number to the cost of its pass."""
    state = dynamic_evaluator(alphabet, instances)
    return partial(specialised(_cost_of_one, state, np.empty(0, np.int32), 0), state)


@kernel
def _cost_of_one(given: DynamicEvaluator, genome: Genome, instance: int) -> float:
    state, zero = spans(given), as_int(0)
    first, n = state.jobs.start[instance], state.jobs.n[instance]
    program = compile_tree(state.vm, spans(genome), zero, len(genome))
    _advance(state, program, instance, zero, n, zero)
    return total_cost(state.jobs, first, n, state.order)


def finisher(alphabet: Alphabet, genome: Genome, instance: SingleInstance) -> Finish:
    """Make a function that completes a begun sequence by the program."""
    state, scores = dynamic_evaluator(alphabet, [instance]), np.empty(instance.n)
    order, rank = state.order[: instance.n], np.argsort(instance.tie_order)

    def finish(begun: Ints, deadline: float) -> Pass:
        order[: len(begun)] = rank[begun]
        done = _schedule_one(state, genome, len(begun), deadline, scores)
        left = instance.n - done
        ranks = state.vm.ranks[:left]
        order[done:] = ranks[np.lexsort((ranks, np.fmin(scores[:left], math.inf)))]
        return Pass(instance.tie_order[order], is_complete=not left)

    return finish


@kernel
def _schedule_one(
    state: DynamicEvaluator, genome: Genome, begun: int, deadline: float, scores: Floats
) -> int:
    """Schedule the first instance until the deadline, and return how many jobs were placed.

    The others' scores are left in `scores`.
    """
    view, n, zero = spans(state), state.jobs.n[0], as_int(0)
    program = compile_tree(view.vm, spans(genome), zero, len(genome))
    done = zero
    while done < n:
        out_of_time = expired(deadline)
        stop = min(n, max(done, begun) + (0 if out_of_time else 1 + _SCORES_PER_CLOCK_CHECK // n))
        _advance(view, program, zero, done, stop, begun)
        done = stop
        if out_of_time:
            break
    for lane in range(n - done):
        scores[lane] = score_of(view.vm, program, lane)
    return done


@subkernel
def _advance(
    state: DynamicEvaluator, program: Compiled, instance: int, step: int, stop: int, begun: int
) -> None:
    """Schedule the jobs from `step` up to `stop`, and leave the remaining ones scored.

    The steps before `begun` are given in `state.order`.
    """
    vm, ranks, lanes = state.vm, state.vm.ranks, state.lanes
    memory, first, n = vm.memory, state.jobs.start[instance], state.jobs.n[instance]
    carried, tallies = _list_state(state, program)
    begin = program.setup
    if step == 0:
        _load_instance(state, first, n)
        begin = 0
    while step < n:
        left = n - step
        blocks = (left + LANES - 1) // LANES
        for index in range(begin, program.setup if step < begun else program.instructions):
            run(vm, index, left)
        if step == stop:
            return
        rank = state.order[step] if step < begun else least_rank(vm, program, blocks)
        lane = lanes[rank]
        state.order[step] = rank
        for index in range(tallies):
            _update_tally(state, state.tallies[index], first + rank, blocks)
        for index in range(carried):
            register = state.carried[index]
            memory[register + lane] = memory[register + left - 1]
        moved = ranks[lane] = ranks[left - 1]
        lanes[int(moved)], ranks[left - 1] = lane, math.inf
        step, begin = step + 1, program.setup


@inlined
def _list_state(state: DynamicEvaluator, program: Compiled) -> tuple[int, int]:
    """List the registers that move with a job and the running sums, and count each kind."""
    vm, carried, tallies = state.vm, 0, 0
    for index in range(program.values):
        value = vm.values[index]
        if value.kept and value.level & BY_JOB:
            state.carried[carried] = value.register
            carried += 1
        if value.kept and value.level & BY_STEP:
            state.tallies[tallies] = index
            tallies += 1
    return carried, tallies


@inlined
def _load_instance(state: DynamicEvaluator, first: int, n: int) -> None:
    vm = state.vm
    for index in range(vm.inputs):
        value, source = vm.values[index], index * len(state.jobs.p) + first
        if value.readers:
            for lane in range(0, n if value.level & BY_JOB else 1, LANES):
                store(vm.memory, value.register + lane, load(state.data, source + lane))
    for lane in range(0, n, LANES):
        ranks = lane_numbers() + lane
        store(state.vm.ranks, lane, if_less(ranks, n, ranks, math.inf))
    for lane in range(n):
        state.lanes[lane] = lane


@inlined
def _update_tally(state: DynamicEvaluator, index: int, job: int, blocks: int) -> None:
    """Subtract a scheduled job's amount from one running sum."""
    vm, column = state.vm, len(state.jobs.p)
    memory, value = vm.memory, vm.values[index]
    register, amount = value.register, state.data[value.right * column + job]
    if not value.level & BY_JOB:
        store(memory, register, load(memory, register) - amount)
        return
    keys, key = value.left * vm.width, state.data[value.left * column + job]
    for lane in range(0, blocks * LANES, LANES):
        lost = if_less(key, load(memory, keys + lane), amount, 0.0)
        store(memory, register + lane, load(memory, register + lane) - lost)
