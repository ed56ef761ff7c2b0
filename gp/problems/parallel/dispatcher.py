"""Dynamic rules: when a machine is free, the candidate with the least score goes next.

It takes the machine on which it starts soonest, so an order of the jobs is a whole schedule.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from gp.engine.seams import Simulator
from gp.native.lanes import LANES, aligned, staggered, without_jump_tables
from gp.problems.parallel import terminals as inputs
from gp.problems.parallel.candidates import CandidateState, admit, dismiss, supply_changes
from gp.problems.parallel.packing import pack
from gp.problems.parallel.terminals import FAMILY, GIVEN, OWN_SETUP, D, P, R, W
from gp.trees.genome import Alphabet, Genome
from gp.vm.candidates import least_rank, run, score_of, supply_all
from gp.vm.compiler import Compiled, compile_tree
from gp.vm.interpreter import new_interpreter
from solvers.core.arrays import Ints
from solvers.core.clock import expired
from solvers.core.compiled import as_int, inlined, kernel, specialised
from solvers.core.lookahead import Pass
from solvers.core.model import Solution
from solvers.core.objective import combined, job_cost
from solvers.core.spans import spans
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import solution_of

_SCORES_PER_CLOCK_CHECK = 100_000
_PROBES, _GOLDEN_RATIO = 6, (1 + math.sqrt(5)) / 2


class MachineSimulator(Simulator):
    """Scores rules on identical machines, by dispatching with them."""

    races = True

    def __init__(self, alphabet: Alphabet, instances: Sequence[ParallelInstance]) -> None:
        self._instances, jobs = instances, pack(instances)
        n, machines, stride = (int(jobs.heads[key].max()) for key in ("n", "machines", "stride"))
        vm = new_interpreter(alphabet, staggered(n), inputs.INPUTS)
        lanes, family, present, order = np.zeros((4, n), np.int64)
        first, second, onward, inward = aligned(4 * stride).reshape(4, stride)
        self._state = CandidateState(
            jobs=jobs,
            vm=vm,
            free=np.zeros(machines),
            last=np.zeros(machines, np.int64),
            lanes=lanes,
            family=family,
            present=present,
            first=first,
            second=second,
            onward=onward,
            inward=inward,
            order=order,
            scores=np.zeros(n),
        )

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """Make one pass over an instance, and give its cost."""
        return self._run(self._state, genome, instance, 0, math.inf)[1]

    @cached_property
    def _run(self) -> Callable[..., tuple[int, float]]:
        return specialised(_run, self._state, np.empty(0, np.int32), 0, 0, math.inf)

    def behaviour(self, genome: Genome) -> Hashable:
        """Return the program's costs on a few instances from all over the set, to tell twins.

        In a small set that would save little, so only identical programs count as twins.
        """
        if (count := len(self._instances)) < 5 * _PROBES:
            return genome.tobytes()
        probes = (int(turn * _GOLDEN_RATIO % 1 * count) for turn in range(1, _PROBES + 1))
        return tuple(self.cost(genome, instance, math.inf) for instance in probes)

    def finish(self, genome: Genome, begun: Ints, deadline: float) -> Pass:
        """Complete an order of the first instance's jobs that begins with `begun`.

        Past the deadline, the candidates go by their current scores, and the others by release.
        """
        instance, state = self._instances[0], self._state
        state.order[: len(begun)] = instance.tie_rank[begun]
        state.scores[:] = math.nan
        done, _ = _run(state, genome, 0, len(begun), deadline)
        if done < instance.n:
            left = state.jobs.arrivals[state.lanes[state.jobs.arrivals] >= 0]
            later = np.isnan(state.scores[left])
            state.order[done:] = left[np.lexsort((left * ~later, state.scores[left]))]
        return Pass(instance.tie_order[state.order], is_complete=done == instance.n)


def solve(
    alphabet: Alphabet, genome: Genome, instances: Sequence[ParallelInstance], deadline: float
) -> Iterator[Solution]:
    """Make one pass of the program over each instance."""
    for instance in instances:
        simulator = MachineSimulator(alphabet, [instance])
        made = simulator.finish(genome, np.empty(0, np.int64), deadline)
        yield made.costed(partial(solution_of, instance))


@kernel
def _run(
    arrays: CandidateState, genome: Genome, instance: int, begun: int, deadline: float
) -> tuple[int, float]:
    """Make one pass, and return how many jobs were placed in time, and their cost.

    The first `begun` jobs are given in `order`.
    """
    without_jump_tables()
    state = spans(arrays)
    program = compile_tree(state.vm, spans(genome), as_int(0), len(genome))
    head = state.jobs.heads[instance]
    vm, given, arrivals = state.vm, state.jobs.given, state.jobs.arrivals
    _reset(state, head)
    count = arrived = oldest = until_check = 0
    cost, work, left = 0.0, 0.0, head.work
    for step in range(head.n):
        rank = state.order[step]
        if step >= begun:
            machine = _first_free(state, head)
            while state.lanes[arrivals[head.first + oldest]] < 0:
                oldest += 1
            first_release = given[(head.first + arrivals[head.first + oldest]) * GIVEN + R]
            now = max(state.free[machine], first_release)
            while arrived < head.n:
                rank = arrivals[head.first + arrived]
                if given[(head.first + rank) * GIVEN + R] > now + head.reach:
                    break
                if state.lanes[rank] >= 0:
                    admit(state, head.first + rank, rank, count)
                    count, work = count + 1, work + given[(head.first + rank) * GIVEN + P]
                arrived += 1
            supply_all(vm, inputs.NOW, now)
            supply_all(vm, inputs.COUNT, count)
            supply_all(vm, inputs.WORK, work)
            supply_all(vm, inputs.COMING, left - work)
            supply_changes(state, head, machine, count)
            for index in range(program.setup if step > begun else 0, program.instructions):
                run(vm, index, count)
            until_check -= count
            if until_check < 0 and deadline < math.inf:
                if expired(deadline):
                    _keep_scores(state, program, count)
                    return step, cost * head.unit
                until_check = _SCORES_PER_CLOCK_CHECK
            rank = state.order[step] = least_rank(vm, program, (count + LANES - 1) // LANES)
            dismiss(state, rank, count)
            count, work = count - 1, work - given[(head.first + rank) * GIVEN + P]
        job = (head.first + rank) * GIVEN
        finish = _place(state, head, job)
        state.lanes[rank], left = -1, left - given[job + P]
        lateness = finish if head.since_start else finish - given[job + D]
        cost = combined(head.is_max, cost, job_cost(head.power, given[job + W], lateness))
    return head.n, cost * head.unit


@inlined
def _reset(state: CandidateState, head: Any) -> None:
    for machine in range(head.machines):
        state.free[machine], state.last[machine] = 0.0, head.families
    for rank in range(head.n):
        state.lanes[rank] = 0
    for lane in range((head.n + LANES - 1) // LANES * LANES):
        state.vm.ranks[lane] = math.inf
    supply_all(state.vm, inputs.MACHINES, head.machines)
    supply_all(state.vm, inputs.PER_TIME, head.n / head.work if head.work else 1.0)
    supply_all(state.vm, inputs.PER_WEIGHT, head.n / head.weight if head.weight else 1.0)


@inlined
def _first_free(state: CandidateState, head: Any) -> int:
    """Return the machine that is free first, and supply the inputs about the machines."""
    best, first, second, total = 0, math.inf, math.inf, 0.0
    for machine in range(head.machines):
        free = state.free[machine]
        best = machine if free < first else best
        first, second, total = min(first, free), min(second, max(first, free)), total + free
    supply_all(state.vm, inputs.FREE, first)
    supply_all(state.vm, inputs.NEXT_FREE, second if head.machines > 1 else first)
    supply_all(state.vm, inputs.ALL_FREE, total)
    return best


@inlined
def _place(state: CandidateState, head: Any, job: int) -> float:
    """Put a job on the machine where it starts soonest, and return when it ends."""
    given, free = state.jobs.given, state.free
    family, best, soonest = int(given[job + FAMILY]), 0, math.inf
    for machine in range(head.machines):
        change = state.jobs.changes[head.forth + state.last[machine] * head.stride + family]
        start = max(given[job + R], free[machine] + change + given[job + OWN_SETUP])
        if start < soonest or (start == soonest and free[machine] > free[best]):
            best, soonest = machine, start
    free[best], state.last[best] = soonest + given[job + P], family
    return free[best]


@inlined
def _keep_scores(state: CandidateState, program: Compiled, count: int) -> None:
    for lane in range(count):
        score = score_of(state.vm, program, lane)
        state.scores[int(state.vm.ranks[lane])] = score if score < math.inf else math.inf
