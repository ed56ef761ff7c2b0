"""Dynamic rules: at every step the jobs left are scored again, and the least score goes next."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gp.shops.single.packing import Jobs, aligned, pack, total_cost
from gp.trees.expression import Node
from gp.trees.genome import Alphabet, Genome
from gp.trees.primitives import DYNAMIC_TERMINALS
from gp.trees.terms import BY_JOB, BY_STEP
from gp.vm.compiler import Compiled, compile_tree, room_for
from gp.vm.interpreter import LEAST, LITERAL, SUM, Machine, execute, new_machine
from gp.vm.lanes import (
    LANES,
    if_equal,
    if_less,
    lane_min,
    lane_numbers,
    lane_sum,
    load,
    padded,
    spread,
    store,
)
from gp.vm.native import inlined, whole
from gp.vm.spans import spans
from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.single.instance import SingleInstance

# How many jobs are scored between two looks at the clock.
_SCORES_PER_LOOK = 100_000


class DynamicProblem(NamedTuple):
    """The jobs left fill the first lanes of each register. The last moves into the gap of one
    that is scheduled, so `ranks` has to say which job a lane holds."""

    jobs: Jobs
    machine: Machine
    ranks: Floats  # a job's place in tie order; infinity in a lane without a job
    lanes: Ints  # the lane of each rank
    carried: Ints  # the registers that must follow a job when it moves
    tallies: Ints  # the inputs that change with every step
    order: Ints


def lowest_terms(instance: SingleInstance) -> SingleInstance:
    """The same numbers whatever units the file used, so that even rounding is the same."""
    time = max(1, np.gcd.reduce(np.append(instance.p, instance.d)))
    weight = max(1, np.gcd.reduce(instance.w))
    if time == weight == 1:
        return instance
    return SingleInstance(
        instance.name, instance.p // time, instance.d // time, instance.w // weight
    )


def dynamic_problem(
    alphabet: Alphabet, instances: Sequence[SingleInstance], room: int
) -> DynamicProblem:
    jobs = pack(instances)
    # An odd number of blocks keeps registers from competing for the same cache sets.
    width = padded(int(jobs.n.max())) | LANES
    reduced = [lowest_terms(instance) for instance in instances]
    machine = new_machine("dynamic", alphabet, reduced, jobs, room, width)
    lanes, order = np.empty((2, width), np.int64)
    carried, tallies = np.empty((2, len(machine.values)), np.int64)
    return DynamicProblem(jobs, machine, aligned(width), lanes, carried, tallies, order)


def dynamic_sequence(nodes: Sequence[Node], instance: SingleInstance, deadline: float) -> Ints:
    alphabet = Alphabet(DYNAMIC_TERMINALS, nodes)
    problem = dynamic_problem(alphabet, [instance], room_for(nodes))
    scores = np.empty(instance.n)
    done = _schedule_one(problem, alphabet.encode(nodes), float(deadline), scores)
    order, left = problem.order[: instance.n], instance.n - done
    ranks = problem.ranks[:left]
    order[done:] = ranks[np.lexsort((ranks, np.fmin(scores[:left], math.inf)))]
    return instance.tie_order[order]


@kernel
def _schedule_one(problem: DynamicProblem, genome: Genome, deadline: float, scores: Floats) -> int:
    """Returns how many jobs were scheduled in time, and leaves the scores of the others."""
    view, n, zero = spans(problem), problem.jobs.n[0], whole(0)
    program = compile_tree(view.machine, spans(genome), zero, len(genome))
    done = zero
    while done < n:
        stop = min(n, done + 1 + _SCORES_PER_LOOK // n)
        out_of_time = expired(deadline)
        _advance(view, program, zero, done, done if out_of_time else stop)
        if out_of_time:
            break
        done = stop
    for lane in range(n - done):
        scores[lane] = view.machine.memory[program.result + (0 if program.result_map else lane)]
    return done


@subkernel
def dynamic_costs(
    problem: DynamicProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    jobs = problem.jobs
    program = compile_tree(problem.machine, genome, start, end)
    for turn in range(len(chosen)):
        instance = chosen[turn]
        first, n = jobs.start[instance], jobs.n[instance]
        _advance(problem, program, instance, whole(0), n)
        costs[instance] = total_cost(jobs, first, n, problem.order)
    return end - start


@subkernel
def _advance(
    problem: DynamicProblem, program: Compiled, instance: int, step: int, stop: int
) -> None:
    """Take the steps before `stop`, and leave the jobs that are then left scored."""
    machine, ranks, lanes = problem.machine, problem.ranks, problem.lanes
    memory, first, n = machine.memory, problem.jobs.start[instance], problem.jobs.n[instance]
    carried, tallies = _list_state(problem, program)
    begin = program.setup
    if step == 0:
        _load_instance(problem, first, n)
        begin = 0
    while step < n:
        left = n - step
        blocks = (left + LANES - 1) // LANES
        for index in range(begin, program.instructions):
            _run(machine, machine.code[index], ranks, blocks)
        if step == stop:
            return
        rank = _least_rank(machine, program, ranks, blocks)
        lane = lanes[rank]
        problem.order[step] = rank
        for index in range(tallies):
            _update_tally(problem, problem.tallies[index], first + rank, blocks)
        for index in range(carried):
            register = problem.carried[index]
            memory[register + lane] = memory[register + left - 1]
        moved = ranks[lane] = ranks[left - 1]
        lanes[int(moved)], ranks[left - 1] = lane, math.inf
        step, begin = step + 1, program.setup


@inlined
def _list_state(problem: DynamicProblem, program: Compiled) -> tuple[int, int]:
    machine, carried, tallies = problem.machine, 0, 0
    for index in range(program.values):
        value = machine.values[index]
        if value.kept and value.level & BY_JOB:
            problem.carried[carried] = value.register
            carried += 1
        if value.kept and value.level & BY_STEP:
            problem.tallies[tallies] = index
            tallies += 1
    return carried, tallies


@inlined
def _load_instance(problem: DynamicProblem, first: int, n: int) -> None:
    machine = problem.machine
    for index in range(machine.inputs):
        value, source = machine.values[index], index * len(problem.jobs.p) + first
        if value.readers:
            for lane in range(0, n if value.level & BY_JOB else 1, LANES):
                store(machine.memory, value.register + lane, load(machine.data, source + lane))
    for lane in range(0, n, LANES):
        ranks = lane_numbers() + lane
        store(problem.ranks, lane, if_less(ranks, n, ranks, math.inf))
    for lane in range(n):
        problem.lanes[lane] = lane


@inlined
def _run(machine: Machine, instruction: Any, ranks: Floats, blocks: int) -> None:
    memory, operation = machine.memory, instruction.operation
    if operation == LITERAL:
        store(memory, instruction.out, spread(machine.constants[instruction.left]))
    elif operation == SUM:
        total = spread(0.0)
        for lane in range(0, blocks * LANES, LANES):
            term = load(memory, instruction.left + lane)
            total = total + if_less(load(ranks, lane), math.inf, term, 0.0)
        store(memory, instruction.out, spread(lane_sum(total)))
    elif operation == LEAST:
        least = _least(memory, instruction.left, machine.offsets, 0, ranks, blocks)
        store(memory, instruction.out, spread(least))
    else:
        execute(instruction, memory, machine.offsets, blocks if instruction.by_job else 1)


@inlined
def _least(memory: Floats, at: int, offsets: Ints, row: int, ranks: Floats, blocks: int) -> float:
    """Only the last block can have lanes without a job. NaN is never less, so it is skipped."""
    last = load(memory, at + offsets[row + blocks - 1])
    last = if_less(load(ranks, (blocks - 1) * LANES), math.inf, last, math.inf)
    least = if_less(last, math.inf, last, math.inf)
    for block in range(blocks - 1):
        value = load(memory, at + offsets[row + block])
        least = if_less(value, least, value, least)
    return lane_min(least)


@inlined
def _least_rank(machine: Machine, program: Compiled, ranks: Floats, blocks: int) -> int:
    memory, offsets = machine.memory, machine.offsets
    least = _least(memory, program.result, offsets, program.result_map, ranks, blocks)
    best = spread(math.inf)
    for block in range(blocks):
        score = load(memory, program.result + offsets[program.result_map + block])
        score = if_less(score, math.inf, score, math.inf)
        rank = if_equal(score, least, load(ranks, block * LANES), math.inf)
        best = if_less(rank, best, rank, best)
    return int(lane_min(best))


@inlined
def _update_tally(problem: DynamicProblem, index: int, job: int, blocks: int) -> None:
    machine, column = problem.machine, len(problem.jobs.p)
    memory, value = machine.memory, machine.values[index]
    register, amount = value.register, machine.data[value.right * column + job]
    if not value.level & BY_JOB:
        store(memory, register, load(memory, register) - amount)
        return
    keys, key = value.left * machine.width, machine.data[value.left * column + job]
    for lane in range(0, blocks * LANES, LANES):
        lost = if_less(key, load(memory, keys + lane), amount, 0.0)
        store(memory, register + lane, load(memory, register + lane) - lost)
