"""A solved job list, in the names and units of its file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvers.core.model import Solution
from solvers.core.objective import TARDINESS, Objective, Since
from solvers.files import JobList
from solvers.jobshop.instance import NO_MACHINE, JobShopInstance
from solvers.jobshop.timing import merged_downtime
from sweep.schedules.moments import on_calendar
from sweep.schedules.solving import Solver
from sweep.schedules.timetable import Amount, Timetable, amounts

# A proof for rounded values counts only if rounding cannot hide more than this share of the total.
RELATIVE_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Schedule:
    """A job list with its solution, as a table with a row per operation in order of start."""

    jobs: JobList
    solution: Solution

    @property
    def name(self) -> str:
        """The name of the job list."""
        return self.jobs.instance.name

    @property
    def objective(self) -> Objective:
        """The objective that was minimised."""
        return self.jobs.instance.objective

    @cached_property
    def has_weights(self) -> bool:
        """Whether any job's weight is other than 1."""
        return set(self.jobs.w.multiples) != {self.jobs.w.scale}

    @property
    def has_machines(self) -> bool:
        """Whether it matters to say on which machine something runs."""
        return len(self.jobs.machines) > 1 or bool(self.jobs.steps)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the list was read, and what the method has to say."""
        return (*self.jobs.notes, *filter(None, [self.solution.remark]))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was ignored or assumed, in reading or in solving."""
        return (*self.jobs.warnings, *self.later_warnings)

    @property
    def later_warnings(self) -> list[str]:
        """The warnings that came from solving, and not from reading."""
        warnings = [self.solution.warning] if self.solution.warning else []
        until = self.jobs.shop.hours_listed_until if self.jobs.shop else None
        if until and max(self.timetable.end) > until * self.jobs.p.scale:
            warnings.append(
                f"{self.name}: the machines' own hours were kept only until the time "
                f"{float(until):g}, and this plan goes on after that"
            )
        return warnings

    @property
    def has_steps(self) -> bool:
        """Whether the list is one of operations."""
        return self.jobs.shop is not None and not self.jobs.shop.has_one_step

    @cached_property
    def timetable(self) -> Timetable:
        """The exact times of all operations."""
        return Timetable.of(self.jobs, self.solution)

    @cached_property
    def by_due_date(self) -> Timetable | None:
        """The timetable in due-date order, as a planner would make it, if there are due dates."""
        if self.jobs.d is None:
            return None
        instance: Any = self.jobs.instance
        if self.objective != TARDINESS:  # a rule may otherwise be blind to due dates
            instance = replace(instance, objective=TARDINESS)
        return Timetable.of(self.jobs, Solver("edd", time_limit=None)(instance))

    @cached_property
    def value(self) -> Amount:
        """The objective's value, in the file's units."""
        return self.timetable.value(self.objective)

    @property
    def total_tardiness(self) -> Amount | None:
        """The total weighted tardiness, or None without due dates."""
        return self.timetable.value(TARDINESS) if self.jobs.d else None

    @property
    def late_jobs(self) -> int | None:
        """The number of jobs that end late, or None without due dates."""
        return sum(late > 0 for late in self.timetable.tardiness) if self.jobs.d else None

    @property
    def _tolerance_holds(self) -> bool:
        """Whether the tolerance covers what rounding can hide. It does not for a count of tardy
        jobs with rounded times, say, where the least rounding can turn a job late."""
        return self.objective.power == 1 or self.jobs.instance.time_scale == self.jobs.p.scale

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no schedule is better."""
        negligible = (
            self._tolerance_holds and self.jobs.tolerance <= RELATIVE_TOLERANCE * self.value
        )
        return self.value == 0 or (self.solution.optimal and negligible)

    @property
    def bound(self) -> Amount | None:
        """A lower bound on the value of any schedule, if one is known."""
        if self.optimal:
            return self.value
        if self.solution.bound is None or not self._tolerance_holds:
            return None
        [bound] = amounts([int(self.solution.bound)], self.jobs.instance.value_scale)
        return max(0, bound - self.jobs.tolerance) if self.jobs.tolerance else bound

    @cached_property
    def job_of_row(self) -> list[int]:
        """The number of each row's job."""
        return self._by_row(self.timetable.job)

    @cached_property
    def sequence(self) -> list[str]:
        """The jobs, by their first start."""
        return list(dict.fromkeys(self.labels["job"])) if self.jobs.steps else self.labels["job"]

    @cached_property
    def rows_by_machine(self) -> dict[str, list[int]]:
        """The rows of each machine that has work, by the machine's name."""
        rows = defaultdict(list)
        for row, machine in enumerate(self._by_row(self.timetable.machine)):
            rows[machine].append(row)
        machines = sorted(rows, key=lambda machine: (machine == NO_MACHINE, machine))
        return {self._machine_names[machine]: rows[machine] for machine in machines}

    @property
    def _machine_names(self) -> list[str]:
        return [*self.jobs.machines, "none"]  # the last is NO_MACHINE's

    @cached_property
    def labels(self) -> dict[str, list[Any]]:
        """The columns that name things. Identical machines go by their numbers."""
        jobs, machines = self.jobs, self._by_row(self.timetable.machine)
        names = self._machine_names if jobs.steps else range(1, len(jobs.machines) + 1)
        labels = {"job": self._of_job(jobs.names), "machine": [names[each] for each in machines]}
        if jobs.steps and self.has_steps:
            labels["step"] = self._of_option(jobs.steps)
        if jobs.families:
            labels["family"] = self._of_option(jobs.families)
        return labels

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """The figures that this list has. What a job costs stands in its last row alone."""
        jobs, times, scale = self.jobs, self.timetable, self.jobs.p.scale
        columns: dict[str, list[Any]] = {
            "processing_time": amounts(self._of_option(jobs.p.multiples), scale),
            "start": amounts(self._by_row(times.start), scale),
            "finish": amounts(self._by_row(times.finish), scale),
            "weight": self._of_job(amounts(jobs.w.multiples, jobs.w.scale)),
        }
        if jobs.d:
            costs = [w * late for w, late in zip(jobs.w.multiples, times.tardiness, strict=True)]
            columns["due_date"] = self._of_job(amounts(jobs.d.multiples, scale))
            columns["tardiness"] = self._in_last_row(amounts(times.tardiness, scale))
            columns["weighted_tardiness"] = self._in_last_row(amounts(costs, scale * jobs.w.scale))
        if self.objective.since is Since.RELEASE:
            columns["flow_time"] = self._in_last_row(amounts(times.flow_time, scale))
        if jobs.r:
            columns["release_date"] = self._of_job(amounts(jobs.r.multiples, scale))
        columns |= self._shop_columns(columns)
        if jobs.setups or jobs.own_setup:
            setup = self._by_row(times.setup)
            begins = amounts(self._by_row(times.setup_start), scale)
            columns["setup_time"] = amounts(setup, scale)
            columns["setup_start"] = [
                at if s else None for at, s in zip(begins, setup, strict=True)
            ]
        return columns

    def _shop_columns(self, columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
        """Make the columns of lags, fixed starts and releases by step, where a job shop has any."""
        shop, details, scale = self.jobs.instance, self.jobs.shop, self.jobs.p.scale
        if details is None or not isinstance(shop, JobShopInstance):
            return {}
        found: dict[str, list[Any]] = {}
        if shop.lag is not None:
            found["lag"] = amounts(self._by_row(shop.lag.tolist()), scale)
        if details.is_fixed.any():
            rows = zip(columns["start"], self._by_row(details.is_fixed.tolist()), strict=True)
            found["fixed_start"] = [start if fixed else None for start, fixed in rows]
        if details.step_release is not None:
            releases = np.maximum(details.step_release, shop.r[shop.job]).tolist()
            found["release_date"] = amounts(self._by_row(releases), scale)
        return found

    @cached_property
    def downtime(self) -> dict[str, list[Any]]:
        """The columns machine, start and finish: when machines are down before all work ends."""
        jobs, end = self.jobs, max(self.timetable.end)
        rows = [] if jobs.shop is None else merged_downtime(jobs.shop.downtime).tolist()
        rows = [row for row in rows if row[1] < end]
        if not rows:
            return {}
        machines, starts, finishes = map(list, zip(*rows, strict=True))
        times = {"start": amounts(starts, jobs.p.scale), "finish": amounts(finishes, jobs.p.scale)}
        return {"machine": [jobs.machines[each] for each in machines], **times}

    @cached_property
    def downtime_on_calendar(self) -> dict[str, list[Any]]:
        """The starts and finishes of the downtime as moments, if the plan has a calendar."""
        return on_calendar(self.jobs, self.downtime, []) if self.calendar and self.downtime else {}

    @cached_property
    def late(self) -> list[bool]:
        """For each row, whether its job ends after its due date."""
        return [tardiness > 0 for tardiness in self._of_job(self.timetable.tardiness)]

    @cached_property
    def calendar(self) -> dict[str, list[Any]]:
        """The columns that are moments, if the start is known."""
        return on_calendar(self.jobs, self.columns, self.job_of_row)

    @cached_property
    def shown(self) -> dict[str, list[Any]]:
        """The columns that a person wants to see, with moments in the place of times."""
        hidden = [] if self.has_weights else ["weight", "weighted_tardiness"]
        if not self.has_machines:
            hidden.append("machine")
        columns = self.labels | self.columns | self.calendar
        return {name: column for name, column in columns.items() if name not in hidden}

    def _by_row(self, by_operation: Sequence[Any]) -> list[Any]:
        return [by_operation[operation] for operation in self.timetable.order]

    def _of_option(self, by_option: list[Any]) -> list[Any]:
        return [by_option[option] for option in self._by_row(self.timetable.option)]

    def _of_job(self, by_job: list[Any]) -> list[Any]:
        return [by_job[job] for job in self.job_of_row]

    def _in_last_row(self, by_job: list[Amount]) -> list[Amount | None]:
        if not self.jobs.steps:
            return self._of_job(by_job)
        last = {job: row for row, job in enumerate(self.job_of_row)}
        return [
            by_job[job] if last[job] == row else None for row, job in enumerate(self.job_of_row)
        ]
