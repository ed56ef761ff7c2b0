"""What the user may say about a file, checked before any file is read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral

from solvers.core.errors import InputError, require
from solvers.core.objective import MAKESPAN, OBJECTIVES, TARDINESS, Objective, without_due_dates
from solvers.core.working_time import WorkingTime
from solvers.files.headings.header import Wanted
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, read_heading
from solvers.files.headings.units import SECONDS, unit_named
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
_IGNORABLE = ("r", "setup", "step", "machine", "family", "quantity", "w", "d")
_COLUMNS_HELP = 'write it as "p=HEADING,d=HEADING"; the other keys are ' + ", ".join(
    ROLE_KEYS.get(role, role) for role in _ROLES if role not in ("p", "d")
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The reading flags of `tardy solve`."""

    wanted: Wanted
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
    working_time: WorkingTime | None

    @property
    def needs_due_dates(self) -> bool:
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
        working_time: WorkingTime | None = None,
    ) -> "Options":
        format = (format or "auto").lower()
        benchmark = format if format in BENCHMARKS else None
        order = None if benchmark or format in _SELF_EVIDENT else _order(format)
        require(
            not (columns and (benchmark or order)), f"give --format {format} or --columns, not both"
        )
        require(jobs is None or benchmark == "orlib", "--jobs goes with --format orlib")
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
        require(
            objective in (None, *OBJECTIVES),
            f"--objective is one of {', '.join(OBJECTIVES)}, not {objective!r}",
        )
        require(
            start or not working_time,
            '--hours and --holidays need --start, such as "2026-03-02 08:00"',
        )
        default = MAKESPAN if benchmark in ("jsplib", "fjsp") else TARDINESS
        chosen = OBJECTIVES[objective] if objective else default
        wanted, ignored = _wanted(columns) if columns else {}, _ignored(ignore)
        wanted |= dict.fromkeys(ignored & {"d", "w", "quantity"})
        require(
            wanted.get("d", 0) is not None or not chosen.needs_due_dates,
            f"{chosen} needs the due dates; without them, give --objective {without_due_dates()}",
        )
        return cls(
            wanted=wanted,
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
            working_time=working_time,
        )

    def plain(self) -> "Options | None":
        """The same without release dates and set-ups, unless a flag asks for more than that."""
        if self.machines > 1 or self.objective != TARDINESS or self.benchmark == "cicirello":
            return None
        return replace(self, ignored=self.ignored | {"r", "setup"})


def _ignored(ignore: str | Iterable[str] | None) -> frozenset[str]:
    text = ignore if isinstance(ignore, str) else ",".join(ignore or ())
    roles = {name.strip(): read_heading(name).role for name in text.split(",") if name.strip()}
    for name, role in roles.items():
        require(
            role in _IGNORABLE,
            f"--ignore: {name!r} is unknown; it takes release_date, setup_time, family, step, "
            "machine, quantity, weight and due_date",
        )
    return frozenset(filter(None, roles.values()))


def _order(format: str) -> str:
    order = format.removesuffix("-lines")
    used = order.replace("x", "")
    require(
        {"p"} <= set(used) <= set("pdwjrs") and len(set(used)) == len(used) and len(order) > 1,
        f"unknown --format {format!r}: give {', '.join(BENCHMARKS)}, or an order such as pd, pdw "
        f"or jpwd {ORDER_HELP}",
    )
    return order


def _wanted(columns: str) -> Wanted:
    if "=" not in columns:
        headings = columns.split(",")
        require(len(headings) in (2, 3), f"--columns {columns!r}: {_COLUMNS_HELP}")
        return dict(zip("pdw", map(_reference, headings), strict=False))
    wanted: Wanted = {}
    for part in re.split(r",(?=\s*\w+\s*=)", columns):
        name, _, heading = (text.strip() for text in part.partition("="))
        role = read_heading(name).role
        if role is None or role not in _ROLES or role in wanted:
            raise InputError(f"--columns: {name!r} is unknown or given twice; {_COLUMNS_HELP}")
        wanted[role] = _reference(heading)
    require(wanted.get("p", 0) is not None, "--columns: p is needed")
    return wanted


def _reference(heading: str) -> str | int | None:
    heading = heading.strip()
    if re.fullmatch("[0-9]{1,7}", heading):
        require(int(heading) > 0, "--columns: columns are counted from 1")
        return int(heading) - 1
    return None if heading.lower() in ("", "none") else heading
