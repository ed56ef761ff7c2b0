"""Formulas: each job is scored once, and jobs go in ascending order of score."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gp.shops.single.packing import Jobs, aligned, pack, total_cost
from gp.trees.expression import Node
from gp.trees.genome import Alphabet, Genome
from gp.trees.primitives import FORMULA_TERMINALS
from gp.trees.terms import BY_JOB
from gp.vm.compiler import Compiled, number_values, room_for, write_code
from gp.vm.interpreter import LITERAL, RECALL, Machine, execute, new_machine
from gp.vm.lanes import LANES, if_less, load, spread, store
from gp.vm.native import whole
from gp.vm.quotients import Quotients, has_room, new_quotients, recall_known, reserve_columns
from gp.vm.sorting import MOST_FOR_NETWORK, Keys, merge_sort, network_sort
from gp.vm.spans import spans
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel, subkernel
from solvers.single.instance import SingleInstance
from solvers.single.schedule import order_by

# Blocks in one pass of the machine: few enough that the registers in use stay in the nearest cache.
_PASS = 48


class FormulaProblem(NamedTuple):
    jobs: Jobs
    machine: Machine
    quotients: Quotients
    scores: Floats
    sources: Ints  # where the blocks of a pass lie in `jobs`: one for each instance, then all
    keys: Keys
    order: Ints


def formula_problem(
    alphabet: Alphabet, instances: Sequence[SingleInstance], room: int, remember: bool = True
) -> FormulaProblem:
    jobs = pack(instances)
    machine = new_machine("formula", alphabet, instances, jobs, room, _PASS * LANES)
    sources, order = np.empty(2 * _PASS, np.int64), np.empty(2 * jobs.n.max(), np.int64)
    keys = np.zeros(MOST_FOR_NETWORK, np.int32)
    quotients, scores = new_quotients(machine, jobs, remember), aligned(len(jobs.p) + LANES)
    return FormulaProblem(jobs, machine, quotients, scores, sources, keys, order)


def formula_sequences(nodes: Sequence[Node], instances: Sequence[SingleInstance]) -> list[Ints]:
    alphabet = Alphabet(FORMULA_TERMINALS, nodes)
    problem = formula_problem(alphabet, instances, room_for(nodes), remember=False)
    _score_one(problem, alphabet.encode(nodes), np.arange(len(instances)))
    sequences = []
    for instance, start in zip(instances, problem.jobs.start, strict=False):
        scores = np.empty(instance.n)
        scores[instance.tie_order] = problem.scores[start : start + instance.n]
        sequences.append(order_by(instance, scores))
    return sequences


@kernel
def _score_one(problem: FormulaProblem, genome: Genome, chosen: Ints) -> None:
    _score(spans(problem), spans(genome), whole(0), len(genome), spans(chosen))


@subkernel
def formula_costs(
    problem: FormulaProblem, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats
) -> int:
    jobs, scores, order = problem.jobs, problem.scores, problem.order
    _score(problem, genome, start, end, chosen)
    for turn in range(len(chosen)):
        first, n = jobs.start[chosen[turn]], jobs.n[chosen[turn]]
        if n <= MOST_FOR_NETWORK:
            network_sort(scores, first, n, problem.keys, order)
        else:
            merge_sort(scores, first, n, order)
        costs[chosen[turn]] = total_cost(jobs, first, n, order)
    return end - start


@subkernel
def _compile(
    problem: FormulaProblem, genome: Genome, start: int, end: int, chosen: Ints
) -> Compiled:
    machine, quotients = problem.machine, problem.quotients
    root, count = number_values(machine, genome, start, end)
    # A batch would leave gaps in the columns.
    remember = len(chosen) == len(problem.jobs.n) and has_room(quotients, count)
    if remember:
        recall_known(quotients, machine, count)
    program = write_code(machine, root, count)
    if remember:
        reserve_columns(quotients, machine, program.instructions)
    return program


@subkernel
def _score(problem: FormulaProblem, genome: Genome, start: int, end: int, chosen: Ints) -> None:
    """Score the chosen instances. Small ones share a pass, and a large one takes many."""
    machine, starts, sources = problem.machine, problem.jobs.start, problem.sources
    memory, offsets, column = machine.memory, machine.offsets, len(problem.jobs.p)
    program, remembered = _compile(problem, genome, start, end, chosen), problem.quotients.numbers
    turn, at, most = 0, starts[chosen[0]], machine.width // LANES
    while turn < len(chosen):
        blocks = instances = 0
        while turn < len(chosen) and blocks < most:
            sources[instances] = at
            while at < starts[chosen[turn] + 1] and blocks < most:
                sources[most + blocks], offsets[most + blocks] = at, instances * LANES
                at, blocks = at + LANES, blocks + 1
            instances += 1
            if at == starts[chosen[turn] + 1]:
                turn += 1
                at = starts[chosen[min(turn, len(chosen) - 1)]]
        for index in range(machine.inputs):
            value = machine.values[index]
            if value.readers:
                by_job, register = value.level & BY_JOB, value.register
                for block in range(blocks if by_job else instances):
                    source = index * column + sources[by_job * most + block]
                    store(memory, register + block * LANES, load(machine.data, source))
        for index in range(program.instructions):
            instruction = machine.code[index]
            if instruction.operation == LITERAL:
                constant = spread(machine.constants[instruction.left])
                for block in range(instances):
                    store(memory, instruction.out + block * LANES, constant)
            elif instruction.operation == RECALL:
                for block in range(blocks):
                    source = instruction.left * column + sources[most + block]
                    store(memory, instruction.out + block * LANES, load(remembered, source))
            else:
                execute(instruction, memory, offsets, blocks if instruction.by_job else instances)
                if instruction.column >= 0:
                    for block in range(blocks):
                        target = instruction.column * column + sources[most + block]
                        store(remembered, target, load(memory, instruction.out + block * LANES))
        for block in range(blocks):
            score = load(memory, program.result + offsets[program.result_map + block])
            score = if_less(score, math.inf, score, math.inf)
            store(problem.scores, sources[most + block], score)
