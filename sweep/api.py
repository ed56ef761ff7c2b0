"""The Python interface of tardy-sweep. Every other module is internal."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import SupportsFloat

from gp.programs.program import Program
from gp.programs.storage import load_program, to_json
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.files import JobList, read_job_lists
from solvers.files.lists import from_lists
from solvers.files.working import Holidays
from sweep.methods.genetic import Genetic
from sweep.schedules import saving
from sweep.schedules.schedule import Schedule
from sweep.schedules.solving import Solver

__all__ = [
    "InputError",
    "Jobs",
    "Result",
    "Rule",
    "ScheduledJob",
    "evolve",
    "load_rule",
    "read",
    "solve",
]


class Jobs:
    """One list of jobs, all ready at time 0. Names default to "1", "2", ... and weights to 1."""

    def __init__(
        self,
        processing_times: Iterable[SupportsFloat],
        due_dates: Iterable[SupportsFloat],
        weights: Iterable[SupportsFloat] | None = None,
        *,
        names: Iterable[object] | None = None,
        name: str = "jobs",
    ) -> None:
        self._list = from_lists(name, p=processing_times, d=due_dates, w=weights, names=names)

    @classmethod
    def _of(cls, job_list: JobList) -> "Jobs":
        jobs = cls.__new__(cls)
        jobs._list = job_list
        return jobs

    @property
    def name(self) -> str:
        return self._list.instance.name

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._list.names)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the file was read: which columns were used, and what was converted or rounded."""
        return self._list.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was ignored or assumed."""
        return self._list.warnings

    def __len__(self) -> int:
        return self._list.instance.n

    def __repr__(self) -> str:
        return f"<Jobs {self.name!r}, n={len(self)}>"


@dataclass(frozen=True, repr=False)
class Rule:
    """A dispatching rule. Get one from `evolve` or `load_rule`."""

    _program: Program

    @property
    def text(self) -> str:
        return self._program.text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `load_rule` and `tardy solve --rule` read."""
        Path(path).write_text(to_json(self._program), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Rule {self.text}>"


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    name: str
    processing_time: float
    start: float
    finish: float
    due_date: float
    tardiness: float
    weight: float
    weighted_tardiness: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `solve` returns. Times are in the jobs' own unit, counted from the start."""

    total_tardiness: float
    sequence: tuple[str, ...]
    optimal: bool
    method: str
    seconds: float
    unit: str | None
    _schedule: Schedule = field(repr=False, compare=False)

    @property
    def jobs(self) -> tuple[ScheduledJob, ...]:
        """The jobs in processing order."""
        columns = self._schedule.columns
        return tuple(
            ScheduledJob(name=name, **{key: column[position] for key, column in columns.items()})
            for position, name in enumerate(self.sequence)
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule as .csv or .xlsx, or its Gantt chart as .png or .svg."""
        inputs = list(self._schedule.jobs.inputs)
        suffixes = saving.TABLES + saving.CHARTS
        saving.check_target(Path(path), suffixes, [len(self.sequence)], inputs)
        saving.save([self._schedule], Path(path))


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: str | None = None,
    jobs: int | None = None,
    sheet: str | None = None,
    start: str | None = None,
    unit: str | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore: str | Iterable[str] | None = None,
    machines: int | None = None,
    objective: str | None = None,
    setups: str | os.PathLike[str] | None = None,
    hours: str | None = None,
    holidays: Holidays | None = None,
) -> list[Jobs]:
    """Every job list in a file. The keywords are the flags of `tardy solve`."""
    lists = read_job_lists(
        Path(path),
        format=format,
        columns=columns,
        jobs=jobs,
        start=start,
        unit=unit,
        decimal=decimal,
        dates=dates,
        sheet=sheet,
        encoding=encoding,
        ignore=ignore,
        machines=machines,
        objective=objective,
        setups=None if setups is None else Path(setups),
        hours=hours,
        holidays=holidays,
    )
    return [Jobs._of(each.plain() or each) for each in lists]


def solve(
    jobs: Jobs,
    method: str | Rule = "auto",
    *,
    time_limit: float | None = 10.0,
    seed: int = 0,
    settings: Mapping[str, object] | None = None,
) -> Result:
    """Order the jobs by a named method or a rule; by default, as well as the time limit allows."""
    [instance] = _instances([jobs])
    require(time_limit is None or time_limit > 0, "time_limit must be positive, or None")
    limit = None if time_limit == math.inf else time_limit
    if isinstance(method, Rule):
        require(not settings, "a rule has no settings")
        solver = Solver(rule=method.text, time_limit=limit)
    else:
        solver = Solver(method, seed, limit, _overrides(settings))
    schedule = Schedule(jobs._list, solver(instance))
    return Result(
        total_tardiness=schedule.total_tardiness,
        sequence=tuple(schedule.sequence),
        optimal=schedule.optimal,
        method=schedule.solution.method,
        seconds=schedule.solution.seconds,
        unit=schedule.jobs.unit,
        _schedule=schedule,
    )


def evolve(
    training: Iterable[Jobs],
    method: str = "formula",
    *,
    validation: Iterable[Jobs] = (),
    seed: int = 0,
    settings: Mapping[str, object] | None = None,
) -> Rule:
    """One run of genetic programming: `formula`, `dynamic` or `policy`."""
    instances, held_out = _instances(training), _instances(validation)
    require(instances, "evolve needs at least one list of jobs to train on")
    genetic = Solver(method, overrides=_overrides(settings)).configured(instances[0])
    if not (isinstance(genetic, Genetic) and genetic.trains):
        raise InputError(f"{method!r} cannot be trained; choose from policy, formula, dynamic")
    return Rule(genetic.train(instances, seed, held_out).program)


def load_rule(text_or_path: str | os.PathLike[str]) -> Rule:
    """The rule in a saved file, or one written out, such as "max(p, d - t)"."""
    return Rule(load_program(os.fspath(text_or_path)))


def _instances(lists: Iterable[Jobs]) -> list[Instance]:
    require(not isinstance(lists, Jobs), "expected several Jobs; put a single one in a list")
    lists = list(lists)
    for jobs in lists:
        require(isinstance(jobs, Jobs), f"expected Jobs, not {type(jobs).__name__}")
    return [jobs._list.instance for jobs in lists]


def _overrides(settings: Mapping[str, object] | None) -> list[str]:
    return [f"{key}={'null' if it is None else it}" for key, it in (settings or {}).items()]
