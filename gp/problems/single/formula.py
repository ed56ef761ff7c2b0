"""Formulas: each job is scored once, and jobs go in ascending order of score."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gp.native.lanes import LANES, aligned, if_less, load, spread, store, without_jump_tables
from gp.native.sorting import MOST_FOR_NETWORK, Keys, merge_sort, network_sort
from gp.problems.single.packing import PackedJobs, pack, pack_inputs, total_cost
from gp.trees.genome import Alphabet, Genome
from gp.trees.terminals import BY_JOB
from gp.vm.compiler import Compiled, number_values, write_code
from gp.vm.interpreter import (
    FIRST_CALLED,
    LITERAL,
    PAIR,
    RECALL,
    Interpreter,
    call_for_each,
    constant,
    execute,
    new_interpreter,
)
from gp.vm.quotients import Quotients, has_room, new_quotients, recall_known, reserve_columns
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, kernel, subkernel
from solvers.core.model import Solution
from solvers.core.spans import spans
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of

# Few enough that the interpreter's registers stay in the processor's nearest cache.
_BLOCKS_AT_ONCE = 48


class FormulaEvaluator(NamedTuple):
    """The working arrays for scoring formulas on a set of instances."""

    jobs: PackedJobs
    vm: Interpreter
    data: Floats  # the inputs
    quotients: Quotients
    scores: Floats
    sources: Ints  # where the blocks in hand lie in `jobs`: one for each instance, then all
    keys: Keys
    order: Ints

    @subkernel
    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        """Score all jobs, sort them, and write the cost on each chosen instance."""
        _score(self, genome, start, end, chosen)
        for turn in range(len(chosen)):
            first, n = self.jobs.start[chosen[turn]], self.jobs.n[chosen[turn]]
            if n <= MOST_FOR_NETWORK:
                network_sort(self.scores, first, n, self.keys, self.order)
            else:
                merge_sort(self.scores, first, n, self.order)
            costs[chosen[turn]] = total_cost(self.jobs, first, n, self.order)
        return end - start


def formula_evaluator(
    alphabet: Alphabet, instances: Sequence[SingleInstance], remember: bool = True
) -> FormulaEvaluator:
    """Make the arrays that scoring formulas on these instances needs."""
    jobs, vm = pack(instances), new_interpreter(alphabet, _BLOCKS_AT_ONCE * LANES)
    sources, order = np.empty(2 * _BLOCKS_AT_ONCE, np.int64), np.empty(2 * jobs.n.max(), np.int64)
    data, keys = pack_inputs(alphabet, instances, jobs), np.zeros(MOST_FOR_NETWORK, np.int32)
    quotients, scores = new_quotients(vm, len(jobs.p), remember), aligned(len(jobs.p) + LANES)
    return FormulaEvaluator(jobs, vm, data, quotients, scores, sources, keys, order)


def solve(
    alphabet: Alphabet, genome: Genome, instances: Sequence[SingleInstance], deadline: float
) -> Iterator[Solution]:
    """Sort each instance's jobs by the formula."""
    state = formula_evaluator(alphabet, instances, remember=False)
    _score_one(state, genome, np.arange(len(instances)))
    for instance, start in zip(instances, state.jobs.start, strict=False):
        order = np.argsort(state.scores[start : start + instance.n], kind="stable")
        yield solution_of(instance, instance.tie_order[order])


@kernel
def _score_one(state: FormulaEvaluator, genome: Genome, chosen: Ints) -> None:
    _score(spans(state), spans(genome), as_int(0), len(genome), spans(chosen))


@subkernel
def _compile(
    state: FormulaEvaluator, genome: Genome, start: int, end: int, chosen: Ints
) -> Compiled:
    vm, quotients = state.vm, state.quotients
    root, count = number_values(vm, genome, start, end)
    # A batch would leave gaps in the columns.
    remember = len(chosen) == len(state.jobs.n) and has_room(quotients, count)
    if remember:
        recall_known(quotients, vm, count)
    program = write_code(vm, root, count)
    if remember:
        reserve_columns(quotients, vm, program.instructions)
    return program


@subkernel
def _score(state: FormulaEvaluator, genome: Genome, start: int, end: int, chosen: Ints) -> None:
    """Score the chosen instances' jobs, some blocks at a time. Small instances share a turn."""
    without_jump_tables()
    vm, starts, sources = state.vm, state.jobs.start, state.sources
    memory, offsets, column = vm.memory, vm.offsets, len(state.jobs.p)
    program, remembered = _compile(state, genome, start, end, chosen), state.quotients.numbers
    turn, at, most = 0, starts[chosen[0]], vm.width // LANES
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
        for index in range(vm.inputs):
            value = vm.values[index]
            if value.readers:
                by_job, register = value.level & BY_JOB, value.register
                for block in range(blocks if by_job else instances):
                    source = index * column + sources[by_job * most + block]
                    store(memory, register + block * LANES, load(state.data, source))
        for index in range(program.instructions):
            instruction = vm.code[index]
            count = blocks if instruction.by_job else instances
            if instruction.operation < FIRST_CALLED:
                execute(instruction, memory, offsets, count)
                if instruction.column >= 0:
                    for block in range(blocks):
                        target = instruction.column * column + sources[most + block]
                        store(remembered, target, load(memory, instruction.out + block * LANES))
            elif instruction.operation == RECALL:
                for block in range(blocks):
                    source = instruction.left * column + sources[most + block]
                    store(memory, instruction.out + block * LANES, load(remembered, source))
            elif instruction.operation == LITERAL:
                literal = spread(constant(vm, instruction.left))
                for block in range(instances):
                    store(memory, instruction.out + block * LANES, literal)
            elif instruction.operation < PAIR:
                call_for_each(vm, as_int(instruction.value), count * LANES)
        for block in range(blocks):
            score = load(memory, program.result + offsets[program.result_map + block])
            score = if_less(score, math.inf, score, math.inf)
            store(state.scores, sources[most + block], score)
