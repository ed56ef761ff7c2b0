"""What `sweep.api.solve` returns."""

import os
from dataclasses import dataclass, field
from datetime import datetime, time
from pathlib import Path
from typing import Any

from sweep.schedules import saving
from sweep.schedules.json_output import records
from sweep.schedules.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    """When and where a job runs; in a job shop, one `step` of it.

    Times are in the jobs' own unit, counted from the start, and `start` comes after the set-up.
    `start_date` and `finish_date` are the same on the calendar, if the jobs were read with a start.
    Without due dates, `due_date` and the tardiness are None. In a job shop only a job's last step
    has a tardiness. Identical machines are numbered from 1; those of a job shop keep their names,
    and an operation that needs no machine has "none".
    """

    name: str
    processing_time: float
    start: float
    finish: float
    due_date: float | None
    tardiness: float | None
    weight: float
    weighted_tardiness: float | None
    machine: int | str = 1
    step: str | None = None
    release_date: float = 0
    setup_time: float = 0
    start_date: datetime | time | None = None
    finish_date: datetime | time | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` returns. Times are in the jobs' own `unit`, counted from the start.

    `value` is the schedule's `objective`, such as its tardiness or makespan. No schedule is below
    `bound`, where one is known, and `optimal` is true only with a proof. `total_tardiness` is
    weighted where there are weights, and None without due dates. `sequence` names the jobs by their
    first start. `method` is the one that was really used, and `seconds` is how long it took.
    """

    total_tardiness: float | None
    sequence: tuple[str, ...]
    optimal: bool
    method: str
    seconds: float
    unit: str | None
    objective: str
    value: float
    bound: float | None
    _schedule: Schedule = field(repr=False, compare=False)

    @property
    def jobs(self) -> tuple[ScheduledJob, ...]:
        """The jobs, or a job shop's steps, in the order in which they start."""
        schedule = self._schedule
        columns = {"name": schedule.labels["job"], **schedule.labels, **schedule.columns}
        columns |= {f"{name}_date": moments for name, moments in schedule.calendar.items()}
        known = {name: columns[name] for name in ScheduledJob.__annotations__ if name in columns}
        undated: dict[str, Any] = dict.fromkeys(("due_date", "tardiness", "weighted_tardiness"))
        rows = (dict(zip(known, row, strict=True)) for row in zip(*known.values(), strict=True))
        return tuple(ScheduledJob(**undated | row) for row in rows)

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """The `schedule` of `tardy solve --json`, which `pandas.DataFrame` takes as it is."""
        return records(self._schedule)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the jobs were read, and what the method has to say."""
        return self._schedule.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was ignored or assumed, in reading or by the method, and what time cut short."""
        return self._schedule.warnings

    @property
    def left_out(self) -> tuple[str, ...]:
        """The columns, sheets and rows of the file that might have changed the plan, but were not
        used. `optimal` and `bound` hold for the shop without them."""
        return self._schedule.jobs.left_out

    @property
    def cut_short(self) -> str | None:
        """What the time limit did to a rule, or None if nothing.

        It ended the rule's "pass" or its "lookahead", or a quicker rule's schedule was
        "substituted" for it.
        """
        cut = self._schedule.solution.cut_short
        return cut.value if cut else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule as .csv or .xlsx, or its Gantt chart as .png or .svg."""
        saving.check_target(Path(path), saving.TABLES + saving.CHARTS, [self._schedule.jobs])
        saving.save([self._schedule], Path(path))


def result_of(schedule: Schedule) -> Result:
    """Wrap a schedule as the public Result."""
    return Result(
        total_tardiness=schedule.total_tardiness,
        sequence=tuple(schedule.sequence),
        optimal=schedule.optimal,
        method=schedule.solution.method,
        seconds=schedule.solution.seconds,
        unit=schedule.jobs.unit,
        objective=schedule.objective.name,
        value=schedule.value,
        bound=schedule.bound,
        _schedule=schedule,
    )
