"""What the user may say about a file, checked before any file is read."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import NamedTuple

from solvers.core.errors import InputError, require
from solvers.core.objective import MAKESPAN, OBJECTIVES, TARDINESS, Objective, without_due_dates
from solvers.core.working_time import WorkingTime
from solvers.files.headings.header import Wanted, is_declined
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, is_known_heading, read_heading
from solvers.files.headings.units import SECONDS, unit_named
from solvers.files.headings.words import squeezed
from solvers.files.limits import MAX_MACHINES

DATE_STYLES = ("dmy", "mdy", "ymd", "serial", "unix")
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
# Content tells these apart, so naming one changes nothing.
_SELF_EVIDENT = ("auto", "csv", "tsv", "json", "xlsx", "xls", "ods")
BENCHMARKS = ("orlib", "cicirello", "jsplib", "fjsp")
ORDER_HELP = (
    "(p processing time, d due date, w weight, j job name, r release date, s set-up time, x skip)"
)
_ROLES = (*ROLE_NAMES, "instance")
_IGNORABLE = ("r", "setup", "family", "quantity", "lag", "fixed_start", "option")
# A list cannot do without these, so only their plain names leave them out. Any longer name is the
# heading of another column.
_IGNORABLE_BY_PLAIN_NAME = ("step", "machine", "w", "d")
_KINDS_OF_RATE = {"speed": True, "time_per_piece": False}  # keys of --columns that stand for p
_PART = "job_part"
_COLUMNS_HELP = 'write it as "p=HEADING,d=HEADING"; the other keys are ' + ", ".join(
    [
        *(ROLE_KEYS.get(role, role) for role in _ROLES if role not in ("p", "d")),
        _PART,
        *_KINDS_OF_RATE,
    ]
)
_CONDITION = re.compile(r"(.+?)\s*(!=|<>|<=|>=|==|=|<|>)\s*(.*)", re.DOTALL)


class Condition(NamedTuple):
    """One `--where`, such as status!=Closed."""

    text: str
    heading: str
    operator: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Options:
    """The reading flags of `tardy solve`."""

    wanted: Wanted
    is_speed: bool | None  # whether the user has called the times a speed, or a time per piece
    benchmark: str | None
    order: str | None  # of bare columns, such as "pdw"
    lines: bool  # the order is that of lines, even where columns would fit too
    jobs: int | None
    start: str | None
    unit: str | None
    decimal: str | None
    dates: str | None
    sheet: str | None
    encoding: str | None
    machines: int
    objective: Objective
    ignored: frozenset[str]  # roles
    ignored_names: Mapping[str, str]  # headings and sheets, by their squeezed spelling
    conditions: tuple[Condition, ...]
    alternatives: bool
    strict: bool
    working_time: WorkingTime | None
    start_is_moved: bool = False  # back to where an earlier plan began

    @property
    def needs_due_dates(self) -> bool:
        """Whether the objective needs due dates."""
        return self.objective.needs_due_dates

    @classmethod
    def parse(
        cls,
        *,
        format: str | None = None,
        columns: str | None = None,
        jobs: int | None = None,
        start: str | None = None,
        unit: str | None = None,
        decimal: str | None = None,
        dates: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        machines: int | None = None,
        objective: str | None = None,
        ignore: str | Iterable[str] | None = None,
        where: str | Iterable[str] | None = None,
        alternatives: bool | None = None,
        strict: bool | None = None,
        working_time: WorkingTime | None = None,
    ) -> "Options":
        """Check the flags, and refuse those that contradict each other."""
        format = (format or "auto").lower()
        benchmark = format if format in BENCHMARKS else None
        order = None if benchmark or format in _SELF_EVIDENT else _order(format)
        require(
            not (columns and (benchmark or order)), f"give --format {format} or --columns, not both"
        )
        require(jobs is None or benchmark == "orlib", "--jobs goes with --format orlib")
        _check_values(jobs, decimal, dates, unit, machines)
        require(
            start or not working_time,
            '--hours and --holidays need --start, such as "2026-03-02 08:00"',
        )
        chosen = _objective(objective, benchmark)
        wanted, is_speed = _wanted(columns)
        ignored, ignored_names = _ignored(ignore)
        wanted |= dict.fromkeys(ignored & {"d", "w", "quantity"})
        require(
            not is_declined(wanted, "d") or not chosen.needs_due_dates,
            f"{chosen} needs the due dates; without them, give --objective {without_due_dates()}",
        )
        conditions = [where] if isinstance(where, str) else list(where or ())
        return cls(
            wanted=wanted,
            is_speed=is_speed,
            benchmark=benchmark,
            order=order,
            lines=format.endswith("-lines"),
            jobs=jobs,
            start=start,
            unit=unit and unit_named(unit),
            decimal=decimal and DECIMAL_MARKS[decimal],
            dates=dates,
            sheet=sheet,
            encoding=encoding,
            machines=int(machines or 1),
            objective=chosen,
            ignored=ignored,
            ignored_names=ignored_names,
            conditions=tuple(map(_condition, conditions)),
            alternatives=bool(alternatives),
            strict=bool(strict),
            working_time=working_time,
        )

    def plain(self) -> "Options | None":
        """Return these options with release dates and set-ups ignored.

        The result is None if a flag asks for more than tardiness on one plain machine.
        """
        if self.machines > 1 or self.objective != TARDINESS or self.benchmark == "cicirello":
            return None
        return replace(self, ignored=self.ignored | {"r", "setup"})

    def ignores(self, name: str) -> bool:
        """Return whether `--ignore` names this heading, or this sheet as "sheet NAME"."""
        return squeezed(name) in self.ignored_names


def _check_values(
    jobs: int | None, decimal: str | None, dates: str | None, unit: str | None, machines: int | None
) -> None:
    require(jobs is None or jobs > 0, f"--jobs must be at least 1, not {jobs}")
    require(decimal in (None, *DECIMAL_MARKS), f"--decimal is point or comma, not {decimal!r}")
    require(dates in (None, *DATE_STYLES), f"--dates is one of {', '.join(DATE_STYLES)}")
    require(
        unit is None or unit_named(unit) in SECONDS,
        f"--unit is one of {', '.join(SECONDS)}, not {unit!r}",
    )
    require(
        machines is None or (isinstance(machines, Integral) and 0 < machines <= MAX_MACHINES),
        f"--machines must be a whole number from 1 to {MAX_MACHINES:,}, not {machines!r}",
    )


def _objective(name: str | None, benchmark: str | None) -> Objective:
    require(
        name in (None, *OBJECTIVES), f"--objective is one of {', '.join(OBJECTIVES)}, not {name!r}"
    )
    default = MAKESPAN if benchmark in ("jsplib", "fjsp") else TARDINESS
    return OBJECTIVES[name] if name else default


def _ignored(ignore: str | Iterable[str] | None) -> tuple[frozenset[str], dict[str, str]]:
    """Parse `--ignore` into the roles that it names, and the names that stand for no role."""
    text = ignore if isinstance(ignore, str) else ",".join(ignore or ())
    roles, names = set(), {}
    for name in filter(None, map(str.strip, text.split(","))):
        role = None if name.startswith("sheet ") else read_heading(name).role
        is_plain = is_known_heading(name) or role == "step"
        if role and (role in _IGNORABLE or (role in _IGNORABLE_BY_PLAIN_NAME and is_plain)):
            roles.add(role)
        else:
            names[squeezed(name)] = name
    return frozenset(roles), names


def _condition(text: str) -> Condition:
    match = _CONDITION.fullmatch(text.strip())
    if not match:
        raise InputError(f'--where {text!r}: write it as "status=Open" or "status!=Closed|Done"')
    operator = {"==": "=", "<>": "!="}.get(match[2], match[2])
    return Condition(text, match[1], operator, match[3])


def _order(format: str) -> str:
    order = format.removesuffix("-lines")
    used = order.replace("x", "")
    require(
        {"p"} <= set(used) <= set("pdwjrs") and len(set(used)) == len(used) and len(order) > 1,
        f"unknown --format {format!r}: give {', '.join(BENCHMARKS)}, or an order such as pd, pdw "
        f"or jpwd {ORDER_HELP}",
    )
    return order


def _wanted(columns: str | None) -> tuple[Wanted, bool | None]:
    """Parse `--columns` into the columns by role, and whether it calls the times speeds."""
    if not columns:
        return {}, None
    if "=" not in columns:
        headings = columns.split(",")
        require(len(headings) in (2, 3), f"--columns {columns!r}: {_COLUMNS_HELP}")
        return dict(zip("pdw", map(_reference, headings), strict=False)), None
    wanted: Wanted = {}
    is_speed = None
    for part in re.split(r",(?=\s*\w+\s*=)", columns):
        name, _, heading = (text.strip() for text in part.partition("="))
        role = name if name == _PART else read_heading(name).role
        if name in _KINDS_OF_RATE:
            role, is_speed = "p", _KINDS_OF_RATE[name]
        if role is None or role not in (*_ROLES, _PART) or role in wanted:
            raise InputError(f"--columns: {name!r} is unknown or given twice; {_COLUMNS_HELP}")
        wanted[role] = _reference(heading)
    require(not is_declined(wanted, "p"), "--columns: p is needed")
    return wanted, is_speed


def _reference(heading: str) -> str | int | None:
    heading = heading.strip()
    if re.fullmatch("[0-9]{1,7}", heading):
        require(int(heading) > 0, "--columns: columns are counted from 1")
        return int(heading) - 1
    return None if heading.lower() in ("", "none") else heading
