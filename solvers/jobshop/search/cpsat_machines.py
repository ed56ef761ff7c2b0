"""The part of the CP-SAT model that says when and where operations run."""

from collections import defaultdict
from itertools import permutations
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from solvers.core.model import Solution
from solvers.jobshop.instance import NOT_FIXED, JobShopInstance
from solvers.jobshop.schedule import placement, solution_from_starts, solution_of
from solvers.jobshop.timing import IDLE, timing_of


class _Task(NamedTuple):
    """One option of an operation."""

    operation: int
    p: int
    is_chosen: Any  # True where there is no choice
    begin: Any  # by its machine's own clock, which stands still while that is down
    hinted: bool


def model_size(instance: JobShopInstance) -> int:
    """Return about how many intervals, pairs of them and pauses the model would have."""
    timing = timing_of(instance)
    tasks = np.bincount(timing.machine, minlength=timing.outside + 1)
    pairs = 0 if instance.setups is None else (tasks**2).sum()
    return int(tasks.sum() + pairs + 2 * (tasks * np.diff(timing.downtimes)).sum())


class MachineModel:
    """A CP-SAT model of the operations and machines, with the given solution as its hint."""

    def __init__(self, cp: ModuleType, instance: JobShopInstance, given: Solution) -> None:
        self.model = cp.CpModel()
        self._instance, self._timing = instance, timing_of(instance)
        self.hint = placement(instance, given.sequence, given.machines)
        self._horizon, self._position = int(instance.horizon), np.argsort(given.sequence).tolist()
        self._tasks: dict[int, list[_Task]] = defaultdict(list)
        self._chosen: list[Any] = []
        self._starts: list[Any] = []
        self.ends: list[Any] = []
        # Operations of length 0 could wait for each other in a circle, all at one moment.
        needs_ranks = instance.setups is not None and not instance.p.all()
        positions = self._position if needs_ranks else []
        self._ranks = [self.variable(0, instance.operations, at) for at in positions]
        for operation in range(instance.operations):
            self._add_operation(operation)
        for operation in np.flatnonzero(np.diff(instance.job) == 0).tolist():
            lag = int(instance.lags[operation])
            self.model.add(self._starts[operation + 1] >= self.ends[operation] + lag)
            if needs_ranks:
                self.model.add(self._ranks[operation + 1] > self._ranks[operation])
        for machine in range(instance.machines):
            self.model.add_no_overlap([*map(self._interval, self._tasks[machine])])
            if instance.setups is not None and self._tasks[machine]:
                self._add_setups(machine)

    def variable(self, low: int, high: int, hint: int) -> Any:
        """Add an integer variable, whose value in the given solution is `hint`."""
        made = self.model.new_int_var(int(low), int(high), "")
        self.model.add_hint(made, int(hint))
        return made

    def solution(self, solver: Any) -> Solution:
        """Return the solution that the solver has found, with needless waiting taken out."""
        instance = self._instance
        starts, ends, ranks = (
            [*map(solver.value, group)] for group in (self._starts, self.ends, self._ranks)
        )
        if instance.is_plain:
            return solution_from_starts(instance, starts)
        chosen = [each is True or bool(solver.value(each)) for each in self._chosen]
        sequence = np.lexsort((ranks or ends, starts))
        return solution_of(instance, sequence, machines=instance.machine[chosen])

    def _add_operation(self, operation: int) -> None:
        timing, model, fixed = self._timing, self.model, self._timing.fixed[operation]
        options = range(timing.options[operation], timing.options[operation + 1])
        latest = self._horizon if fixed == NOT_FIXED else fixed
        start = self.variable(timing.release[operation], latest, self.hint.start[operation])
        times = {int(timing.p[option]) for option in options}
        if len(times) == 1 and not any(self._pauses(timing.machine[each]) for each in options):
            end, is_open_ended = start + times.pop(), False
        else:
            end, is_open_ended = self.variable(0, self._horizon, self.hint.finish[operation]), True
            model.add(end >= start + min(times))
        for option in options:
            machine, p = int(timing.machine[option]), int(timing.p[option])
            hinted = bool(option == self.hint.option[operation])
            is_chosen = True if len(options) == 1 else self.variable(0, 1, hinted)
            begin, paused = self._by_machine_clock(machine, operation, start, p, is_chosen)
            if is_open_ended:
                model.add(end == begin + p + paused).only_enforce_if(is_chosen)
            self._tasks[machine].append(_Task(operation, p, is_chosen, begin, hinted))
            self._chosen.append(is_chosen)
        if len(options) > 1:
            model.add_exactly_one(self._chosen[-len(options) :])
        self._starts.append(start)
        self.ends.append(end)

    def _pauses(self, machine: int) -> list[tuple[int, int]]:
        timing = self._timing
        rows = slice(timing.downtimes[machine], timing.downtimes[machine + 1])
        return [
            *zip(timing.down_from[rows].tolist(), timing.down_until[rows].tolist(), strict=True)
        ]

    def _by_machine_clock(
        self, machine: int, operation: int, start: Any, p: int, is_chosen: Any
    ) -> tuple[Any, Any]:
        """Return the start by the machine's clock, and how long that has paused by the end."""
        pauses = self._pauses(machine)
        if not pauses:
            return start, 0
        hint = int(self.hint.start[operation])
        hint -= sum(max(0, min(until, hint) - since) for since, until in pauses)
        begin = self.variable(0, self._horizon, hint)
        by_start = by_end = stood = 0
        for since, until in pauses:
            moment, length = since - stood, until - since
            by_start += length * self._reaches(begin, hint, moment)
            # Work that is done just as the machine stops does not wait for it.
            by_end += length * self._reaches(begin, hint, moment - max(p - 1, 0))
            stood += length
        self.model.add(start == begin + by_start).only_enforce_if(is_chosen)
        return begin, by_end

    def _reaches(self, variable: Any, hint: int, moment: int) -> Any:
        """Return a new Boolean that is true exactly if `variable` is at least `moment`."""
        reached = self.variable(0, 1, hint >= moment)
        self.model.add(variable >= moment).only_enforce_if(reached)
        self.model.add(variable < moment).only_enforce_if(~reached)
        return reached

    def _interval(self, task: _Task) -> Any:
        if task.is_chosen is True:
            return self.model.new_fixed_size_interval_var(task.begin, task.p, "")
        return self.model.new_optional_fixed_size_interval_var(
            task.begin, task.p, task.is_chosen, ""
        )

    def _add_setups(self, machine: int) -> None:
        """Add set-ups as a circuit through the machine's tasks, from node 0 and back to it."""
        instance, model, tasks = self._instance, self.model, self._tasks[machine]
        assert instance.setups is not None and instance.family is not None
        table = instance.setups[machine % len(instance.setups)].tolist()
        family = [IDLE, *(int(instance.family[task.operation]) for task in tasks)]
        used = [node for node, task in enumerate(tasks, 1) if task.hinted]
        used.sort(key=lambda node: self._position[tasks[node - 1].operation])
        hinted = set(zip([0, *used], [*used, 0], strict=True))
        # A task that runs on another machine loops back to itself.
        arcs = [
            (node, node, ~task.is_chosen)
            for node, task in enumerate(tasks, 1)
            if task.is_chosen is not True
        ]
        if len(arcs) == len(tasks):  # the machine may stay unused
            arcs.append((0, 0, self.variable(0, 1, not used)))
            for _, _, is_left_out in arcs[:-1]:
                model.add_implication(arcs[-1][2], is_left_out)
        for a, b in permutations(range(len(tasks) + 1), 2):
            follows = self.variable(0, 1, (a, b) in hinted)
            arcs.append((a, b, follows))
            if b:
                before, task = tasks[a - 1], tasks[b - 1]
                free = before.begin + before.p if a else 0
                setup = table[family[a] + 1][family[b]]
                model.add(task.begin >= free + setup).only_enforce_if(follows)
                if a and self._ranks:
                    later = self._ranks[task.operation] > self._ranks[before.operation]
                    model.add(later).only_enforce_if(follows)
        model.add_circuit(arcs)
