"""A solved job list, in the names and units of its file."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import accumulate
from typing import Any

from solvers.core.model import Solution
from solvers.files import JobList
from solvers.files.headings.units import SECONDS
from solvers.files.times.calendar import ANY_DAY
from solvers.single.rules.static import rule_order

FORMAT_VERSION = 1
# A proof for rounded values counts only if rounding cannot hide more than this share of the total.
RELATIVE_TOLERANCE = 1e-6

Amount = int | float
TIMES = ("start", "finish", "due_date")


@dataclass(frozen=True, eq=False)
class Schedule:
    jobs: JobList
    solution: Solution

    @property
    def name(self) -> str:
        return self.jobs.instance.name

    @property
    def has_weights(self) -> bool:
        return set(self.jobs.w.multiples) != {self.jobs.w.scale}

    @cached_property
    def order(self) -> list[int]:
        return self.solution.sequence.tolist()

    @cached_property
    def sequence(self) -> list[str]:
        return [self.jobs.names[job] for job in self.order]

    @cached_property
    def total_tardiness(self) -> Amount:
        return self._total(self.order)

    @cached_property
    def edd_total_tardiness(self) -> Amount:
        return self._total(rule_order(self.jobs.instance, "edd").tolist())

    @property
    def optimal(self) -> bool:
        negligible = self.jobs.tolerance <= RELATIVE_TOLERANCE * self.total_tardiness
        return self.total_tardiness == 0 or (self.solution.optimal and negligible)

    @cached_property
    def late_jobs(self) -> int:
        return sum(late > 0 for late in self._tardiness(self.order))

    @cached_property
    def columns(self) -> dict[str, list[Amount]]:
        """The figures of each job, in processing order."""
        jobs, time_scale = self.jobs, self.jobs.p.scale
        p, d, w = ([of.multiples[job] for job in self.order] for of in (jobs.p, jobs.d, jobs.w))
        finish, tardiness = list(accumulate(p)), self._tardiness(self.order)
        costs = [weight * late for weight, late in zip(w, tardiness, strict=True)]
        return {
            "processing_time": _amounts(p, time_scale),
            "start": _amounts([0, *finish[:-1]], time_scale),
            "finish": _amounts(finish, time_scale),
            "due_date": _amounts(d, time_scale),
            "tardiness": _amounts(tardiness, time_scale),
            "weight": _amounts(w, jobs.w.scale),
            "weighted_tardiness": _amounts(costs, time_scale * jobs.w.scale),
        }

    @cached_property
    def calendar(self) -> dict[str, list[datetime | time]]:
        """The columns that are moments, if the start is known and they all fit the calendar."""
        if self.jobs.start is None or self.jobs.unit is None:
            return {}
        start, unit = self.jobs.start.replace(tzinfo=None), float(SECONDS[self.jobs.unit])
        try:
            moments = {
                name: [start + timedelta(seconds=round(at * unit)) for at in self.columns[name]]
                for name in TIMES
            }
        except OverflowError:
            return {}
        if start.date() != ANY_DAY:
            return {name: list(column) for name, column in moments.items()}
        one_day = all(it.date() == ANY_DAY for column in moments.values() for it in column)
        return {name: [it.time() for it in moments[name]] for name in TIMES} if one_day else {}

    def as_json(self) -> dict[str, Any]:
        return {
            "instance": self.name,
            "n": self.jobs.instance.n,
            "method": self.solution.method,
            "total_tardiness": self.total_tardiness,
            "sequence": self.sequence,
            "optimal": self.optimal,
            "seconds": round(self.solution.seconds, 6),
            "late_jobs": self.late_jobs,
            "edd_total_tardiness": self.edd_total_tardiness,
            "unit": self.jobs.unit,
            "tolerance": self.jobs.tolerance,
            "program": self.solution.program,
            "notes": self.jobs.notes,
            "warnings": self.jobs.warnings,
            "version": FORMAT_VERSION,
        }

    def _tardiness(self, order: list[int]) -> list[int]:
        p, d = self.jobs.p.multiples, self.jobs.d.multiples
        finishes = accumulate(p[job] for job in order)
        return [max(0, finish - d[job]) for job, finish in zip(order, finishes, strict=True)]

    def _total(self, order: list[int]) -> Amount:
        w = self.jobs.w
        tardiness = zip(order, self._tardiness(order), strict=True)
        cost = sum(w.multiples[job] * late for job, late in tardiness)
        return _amounts([cost], self.jobs.p.scale * w.scale)[0]


def _amounts(multiples: list[int], scale: int) -> list[Amount]:
    return [each / scale if each % scale else each // scale for each in multiples]
