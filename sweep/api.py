"""The Python interface of tardy-sweep. Every other module is internal."""

import math
import os
import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat, cast

from gp.programs.program import Program
from gp.programs.storage import load_program, to_json
from gp.trees.plugins import fitness, function, terminal
from solvers.core.errors import InputError, require
from solvers.files import JobList, read_job_lists
from solvers.files.lists import Downtime, Setups, from_lists
from solvers.files.times.working import Holidays
from sweep.methods.method import Trainer
from sweep.methods.plugins import load_plugins
from sweep.results.frames import Sweep, read_sweep
from sweep.schedules.result import Result, ScheduledJob, result_of
from sweep.schedules.schedule import Schedule
from sweep.schedules.solving import Solver

if TYPE_CHECKING:
    from gp.problems.custom.chooser import Chooser

__all__ = [
    "InputError",
    "Jobs",
    "Result",
    "Rule",
    "ScheduledJob",
    "Sweep",
    "evolve",
    "fitness",
    "function",
    "load",
    "load_rule",
    "read",
    "run",
    "solve",
    "terminal",
    "tune",
]


class Jobs:
    """A list of jobs, with the shop that will run them and what to minimise.

    Each list has an entry per job. Names default to "1", "2", ... and weights to 1. `machines` is
    the number of identical machines. `setup_times` ignore the job before; `setups` maps (from, to)
    to a time, by name or by family, and from None for an idle machine. `objective` is "tardiness",
    "tardy_jobs" or "max_tardiness", which need due dates, or "makespan", "flowtime" or
    "max_flowtime".

    In a job shop each list has an entry per operation: `names` says whose it is, `machines` where
    it runs, and `steps`, if given, orders a job's operations. An entry of `machines` may be a list
    to choose from, with one time or a list of as many; or None, if the operation needs no machine.
    `lags` are the least times from an operation's end to the start of its job's next. They,
    `step_release_dates` and `fixed_starts` take None where an operation has none. `speeds`, by
    machine, divide the processing times. `downtime` lists (machine, start, finish); work and
    set-ups pause over it. `setups` may also map (machine, from, to).
    """

    def __init__(
        self,
        processing_times: Iterable[SupportsFloat | Iterable[SupportsFloat]],
        due_dates: Iterable[SupportsFloat] | None = None,
        weights: Iterable[SupportsFloat] | None = None,
        *,
        names: Iterable[object] | None = None,
        name: str = "jobs",
        release_dates: Iterable[SupportsFloat] | None = None,
        setup_times: Iterable[SupportsFloat] | None = None,
        families: Iterable[object] | None = None,
        setups: Setups | None = None,
        machines: int | Iterable[object] = 1,
        steps: Iterable[object] | None = None,
        objective: str = "tardiness",
        lags: Iterable[SupportsFloat | None] | None = None,
        step_release_dates: Iterable[SupportsFloat | None] | None = None,
        fixed_starts: Iterable[SupportsFloat | None] | None = None,
        speeds: Mapping[Any, SupportsFloat] | None = None,
        downtime: Downtime | None = None,
    ) -> None:
        count, route = (1, machines) if isinstance(machines, Iterable) else (machines, None)
        lists = {"p": processing_times, "d": due_dates, "w": weights, "name": names}
        lists |= {"r": release_dates, "setup": setup_times, "family": families}
        lists |= {"step": steps, "machine": route}
        lists |= {"lag": lags, "step_release": step_release_dates, "fixed_start": fixed_starts}
        self._list = from_lists(name, lists, setups, count, objective, speeds, downtime)

    @classmethod
    def _of(cls, job_list: JobList) -> "Jobs":
        jobs = cls.__new__(cls)
        jobs._list = job_list
        return jobs

    @property
    def name(self) -> str:
        """The name of the list. For one from a file, it is the file's stem."""
        return self._list.instance.name

    @property
    def names(self) -> tuple[str, ...]:
        """Each job's name, made distinct where names repeat."""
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
    _plugins: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        """The rule written out, as `load_rule` and `tardy solve --rule` take it."""
        return self._program.text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `load_rule` and `tardy solve --rule` read."""
        Path(path).write_text(to_json(self._program), encoding="utf-8")

    def choose(self, table: Any, k: int | str = 0) -> int:
        """Return the row of `table` with the least score, and the first of equals.

        This is for a problem of your own. `table` has a row for each candidate and a column for
        each terminal. `k` is the number or the name of the kind of decision. A simulation under
        Numba can call this too.
        """
        return self._chooser.choose(table, k)

    def report(self, cost: float) -> bool:
        """Return False. In training, this call tells a simulation whether it may stop early."""
        return False

    @cached_property
    def _chooser(self) -> "Chooser":
        from gp.problems.custom.problem import chooser_of

        program = self._program.runnable()
        return chooser_of(program.problem, *program.encoded())

    @property
    def _numba_type_(self) -> object:
        return self._chooser._numba_type_ if self._program.problem.is_users else None

    @property
    def _address(self) -> int:
        return self._chooser._address

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_chooser"}

    def __repr__(self) -> str:
        return f"<Rule {self.text}>"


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
    resources: str | os.PathLike[str] | None = None,
    downtime: str | os.PathLike[str] | None = None,
    alternatives: bool = False,
    where: str | Iterable[str] | None = None,
    strict: bool = False,
    previous: str | os.PathLike[str] | None = None,
    freeze: str | float | None = None,
) -> list[Jobs]:
    """Read every job list in a file. The keywords are the flags of `tardy solve`."""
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
        resources=None if resources is None else Path(resources),
        downtime=None if downtime is None else Path(downtime),
        alternatives=alternatives,
        where=where,
        strict=strict,
        previous=None if previous is None else Path(previous),
        freeze=None if freeze is None else str(freeze),
    )
    return [Jobs._of(each) for each in lists]


def solve(
    jobs: Jobs,
    method: str | Rule | Callable[..., Any] = "auto",
    *,
    time_limit: float | None = 10.0,
    seed: int | None = 0,
    settings: Mapping[str, object] | None = None,
    lookahead: int = 1,
) -> Result:
    """Find the best schedule that the time allows, or that of a named method or a `Rule`.

    The shop and the objective are those of `jobs`. `method` may also be a function of your own, or
    its name, such as "mine.by_slack". `time_limit` is in seconds, and None sets no limit.
    `settings` holds a method's config keys, such as {"gp.generations": 10}, or your function's
    arguments. With a `lookahead` above 1, a rule tries that many choices at each decision.
    A `seed` of None is a fresh one at each call.
    A method that does not fit raises an InputError which names those that do.
    """
    [given] = _lists([jobs])
    is_positive = isinstance(time_limit, Real | Decimal) and time_limit > 0
    require(time_limit is None or is_positive, "time_limit must be positive, or None")
    limit, settings = None if time_limit == math.inf else time_limit, settings or {}
    seed = _whole_seed(seed)
    if isinstance(method, Rule):
        require(not settings, "a rule has no settings")
        solver = Solver(
            rule=method.text, time_limit=limit, lookahead=lookahead, plugins=method._plugins
        )
    elif callable(method):
        name = getattr(method, "__name__", type(method).__name__)
        solver = Solver(name, seed, limit, settings, function=method, lookahead=lookahead)
    else:
        require(isinstance(method, str), f"method is a name, a Rule or a function, not {method!r}")
        solver = Solver(method, seed, limit, settings, lookahead=lookahead)
    fitted = solver.fitted(given)
    return result_of(Schedule(fitted, solver.plan(fitted)))


def evolve(
    training: Iterable[Jobs],
    method: str = "formula",
    *,
    validation: Iterable[Jobs] = (),
    seed: int | None = 0,
    settings: Mapping[str, object] | None = None,
) -> Rule:
    """Learn a rule in one run of `formula`, `dynamic`, `policy`, `discover` or `fit`.

    `method` may also name a learner of your own, such as "mine.HillClimber". The rule is scored on
    `training`, and the winner is chosen on `validation` if there is any. `settings` holds config
    keys, such as {"gp.generations": 10}. A `seed` of None is a fresh one.
    """
    require(
        isinstance(method, str),
        f"evolve's method is policy, formula, dynamic, discover or fit, not {method!r}. To apply "
        "a function of your own, give it to solve",
    )
    seed = _whole_seed(seed)
    lists, held_out = _lists(training), _lists(validation)
    require(lists, "evolve needs at least one list of jobs to train on")
    solver = Solver(method, settings=settings or {})
    instances = [jobs.instance for jobs in solver.all_fitted(lists + held_out)]
    trainer = cast(Trainer, solver.configured(instances[0]))
    require(
        trainer.trains,
        f"{method!r} cannot be trained; choose from policy, formula, dynamic, discover, fit",
    )
    program = trainer.train(instances[: len(lists)], seed, instances[len(lists) :]).program
    return Rule(program, tuple(trainer.settings.get("plugins", ())))


def load_rule(text_or_path: str | os.PathLike[str], *, plugins: Iterable[str] = ()) -> Rule:
    """Load the rule in a saved file, or one written out, such as "max(p, d - t)".

    `plugins` names your modules that define its own terminals and functions. A file alone never
    imports any.
    """
    modules = (plugins,) if isinstance(plugins, str) else tuple(plugins)
    return Rule(load_program(os.fspath(text_or_path), load_plugins(modules)), modules)


def run(
    *overrides: str | os.PathLike[str], config_dir: str | os.PathLike[str] | None = None
) -> Sweep:
    """Run a sweep as `tardy run -m` does, and return its tables.

    Each override is one word of the command line: `"problem.n=25,50"`, or a YAML file. Calling it
    again resumes. Tasks that fail are reported on standard error and listed in `Sweep.failures`.
    """
    from sweep.calls import run_sweep

    return run_sweep(overrides, config_dir)


def tune(
    *overrides: str | os.PathLike[str], config_dir: str | os.PathLike[str] | None = None
) -> Sweep:
    """Run a study as `tardy tune` does, and return its tables.

    `Sweep.trials` lists the trials, and the other tables compare the winner with the defaults.
    The winner's settings are in `Sweep.folder / "best.yaml"`, which `run` takes as an override.
    """
    from sweep.calls import tune_method

    return tune_method(overrides, config_dir)


def load(folder: str | os.PathLike[str]) -> Sweep:
    """Read the tables of an output folder.

    This computes nothing, and imports none of a user's code.
    """
    return read_sweep(Path(folder).expanduser())


def _whole_seed(seed: Any) -> int:
    if seed is None:  # as in NumPy
        return secrets.randbits(48)
    is_whole = isinstance(seed, Real) and seed % 1 == 0
    require(is_whole, f"seed must be a whole number or None, not {seed!r}")
    return int(seed)


def _lists(lists: Iterable[Jobs]) -> list[JobList]:
    require(not isinstance(lists, Jobs), "expected several Jobs; put a single one in a list")
    require(isinstance(lists, Iterable), f"expected a list of Jobs, not {type(lists).__name__}")
    lists = list(lists)
    for jobs in lists:
        require(isinstance(jobs, Jobs), f"expected Jobs, not {type(jobs).__name__}")
    return [jobs._list for jobs in lists]
