"""Formulas: each job is scored once, and jobs go in ascending order of score."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gp.compiler import compile_tree, room_for
from gp.expression import Node
from gp.genome import Alphabet, Genome
from gp.jobs import Jobs, aligned, pack, tardiness
from gp.lanes import LANES, element, if_less, lane_numbers, lane_sum, load, spread, store
from gp.machine import LITERAL, Machine, execute, new_machine
from gp.native import inlined, routine, sort_by_key
from gp.primitives import FORMULA_TERMINALS
from gp.terms import BY_JOB
from solvers.arrays import Floats, Ints
from solvers.compiled import kernel
from solvers.instance import Instance
from solvers.schedule import order_by

# Blocks in one pass of the machine: few enough that the registers stay in the first-level cache.
_PASS = 35
# Up to this many jobs, comparing all pairs without a branch is faster than sorting.
_MOST_TO_COUNT = 512


class FormulaProblem(NamedTuple):
    jobs: Jobs
    machine: Machine
    scores: Floats
    sources: Ints  # where the blocks of a pass lie in `jobs`: one for each instance, then all
    order: Ints


def formula_problem(alphabet: Alphabet, instances: Sequence[Instance], room: int) -> FormulaProblem:
    jobs = pack(instances)
    machine = new_machine("formula", alphabet, instances, jobs, room, _PASS * LANES)
    sources, order = np.empty(2 * _PASS, np.int64), np.empty(2 * jobs.n.max(), np.int64)
    return FormulaProblem(jobs, machine, aligned(len(jobs.p)), sources, order)


def formula_sequence(nodes: Sequence[Node], instance: Instance) -> Ints:
    alphabet = Alphabet(FORMULA_TERMINALS, nodes)
    problem = formula_problem(alphabet, [instance], room_for(nodes))
    _score_one(problem, alphabet.encode(nodes), np.zeros(1, np.int64))
    scores = np.empty(instance.n)
    scores[instance.tie_order] = problem.scores[: instance.n]
    return order_by(instance, scores)


@kernel
def _score_one(problem: FormulaProblem, genome: Genome, chosen: Ints) -> None:
    _score(problem, genome, np.int64(0), len(genome), chosen)


@routine
def formula_costs(
    problem: FormulaProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    jobs, scores, order = problem.jobs, problem.scores, problem.order
    _score(problem, genome, start, end, chosen)
    for instance in chosen:
        first, n = jobs.start[instance], jobs.n[instance]
        if n <= _MOST_TO_COUNT:
            costs[instance] = _cost_by_counting(jobs, scores, first, first + n)
            continue
        at = sort_by_key(scores, first, n, order)
        time = cost = 0.0
        for i in range(at, at + n):
            time += jobs.p[order[i]]
            cost += tardiness(jobs, order[i], time)
        costs[instance] = cost
    return end - start


@routine
def _score(problem: FormulaProblem, genome: Genome, start: int, end: int, chosen: Ints) -> None:
    """Score the jobs of the chosen instances. Small instances share a pass; large ones take many."""
    machine, starts, sources = problem.machine, problem.jobs.start, problem.sources
    memory, offsets, column = machine.memory, machine.offsets, len(problem.scores)
    program = compile_tree(machine, genome, start, end)
    turn, at = 0, starts[chosen[0]]
    while turn < len(chosen):
        blocks = instances = 0
        while turn < len(chosen) and blocks < _PASS:
            sources[instances] = at
            while at < starts[chosen[turn] + 1] and blocks < _PASS:
                sources[_PASS + blocks], offsets[_PASS + blocks] = at, instances * LANES
                at, blocks = at + LANES, blocks + 1
            instances += 1
            if at == starts[chosen[turn] + 1]:
                turn += 1
                at = starts[chosen[turn % len(chosen)]]
        for index in range(machine.inputs):
            value = machine.values[index]
            if value.readers:
                by_job, register = value.level & BY_JOB, value.register
                for block in range(blocks if by_job else instances):
                    source = index * column + element(sources, by_job * _PASS + block)
                    store(memory, register + block * LANES, load(machine.data, source))
        for index in range(program.instructions):
            instruction = machine.code[index]
            if instruction.operation == LITERAL:
                constant = spread(machine.constants[instruction.left])
                for block in range(instances):
                    store(memory, instruction.out + block * LANES, constant)
            else:
                execute(instruction, memory, offsets, blocks if instruction.by_job else instances)
        for block in range(blocks):
            score = load(memory, program.result + element(offsets, program.result_map + block))
            score = if_less(score, math.inf, score, math.inf)
            store(problem.scores, element(sources, _PASS + block), score)


@inlined
def _cost_by_counting(jobs: Jobs, scores: Floats, first: int, end: int) -> float:
    """A job finishes after the work of all that score less, or the same and lie no later."""
    p, cost = jobs.p, spread(0.0)
    for block in range(first, end, LANES):
        own = load(scores, block)
        # Two sums, because one addition must wait for the last.
        even = odd = spread(0.0)
        for i in range(first, block, 2):
            even = even + if_less(own, element(scores, i), 0.0, element(p, i))
            odd = odd + if_less(own, element(scores, i + 1), 0.0, element(p, i + 1))
        for lane in range(LANES):
            score, work = element(scores, block + lane), element(p, block + lane)
            if_later, if_not = if_less(score, own, work, 0.0), if_less(own, score, 0.0, work)
            even = even + if_less(lane_numbers(), lane, if_later, if_not)
        for i in range(block + LANES, end, 2):
            even = even + if_less(element(scores, i), own, element(p, i), 0.0)
            odd = odd + if_less(element(scores, i + 1), own, element(p, i + 1), 0.0)
        lateness = even + odd - load(jobs.d, block)
        cost = cost + load(jobs.w, block) * if_less(0.0, lateness, lateness, 0.0)
    return lane_sum(cost)
