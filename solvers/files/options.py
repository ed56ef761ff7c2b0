"""What the user may say about a file, checked before any file is read."""

import re
from dataclasses import dataclass

from solvers.core.errors import InputError, require
from solvers.files.headings.header import Wanted
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import SECONDS, unit_named

DATE_STYLES = ("dmy", "mdy", "ymd", "serial", "unix")
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
# Content tells these apart, so naming one changes nothing.
_SELF_EVIDENT = ("auto", "csv", "tsv", "json", "xlsx", "xls", "ods")
_ROLES = ("p", "d", "w", "name", "instance")
_COLUMNS_HELP = 'write it as "p=HEADING,d=HEADING", and add w=, name= or instance= as needed'


@dataclass(frozen=True)
class Options:
    wanted: Wanted
    orlib: bool
    order: str | None  # of bare columns, such as "pdw"
    lines: bool  # the order is that of lines, even where columns would fit too
    jobs: int | None
    start: str | None
    unit: str | None
    decimal: str | None
    dates: str | None

    @classmethod
    def parse(
        cls,
        format: str | None = None,
        columns: str | None = None,
        jobs: int | None = None,
        start: str | None = None,
        unit: str | None = None,
        decimal: str | None = None,
        dates: str | None = None,
    ) -> "Options":
        format = (format or "auto").lower()
        orlib = format == "orlib"
        order = None if orlib or format in _SELF_EVIDENT else _order(format)
        require(
            not (columns and (orlib or order)), f"give --format {format} or --columns, not both"
        )
        require(jobs is None or orlib, "--jobs goes with --format orlib")
        require(jobs is None or jobs > 0, f"--jobs must be at least 1, not {jobs}")
        require(decimal in (None, *DECIMAL_MARKS), f"--decimal is point or comma, not {decimal!r}")
        require(dates in (None, *DATE_STYLES), f"--dates is one of {', '.join(DATE_STYLES)}")
        require(
            unit is None or unit_named(unit) in SECONDS,
            f"--unit is one of {', '.join(SECONDS)}, not {unit!r}",
        )
        return cls(
            wanted=_wanted(columns) if columns else {},
            orlib=orlib,
            order=order,
            lines=format.endswith("-lines"),
            jobs=jobs,
            start=start,
            unit=unit and unit_named(unit),
            decimal=decimal and DECIMAL_MARKS[decimal],
            dates=dates,
        )


def _order(format: str) -> str:
    order = format.removesuffix("-lines")
    used = order.replace("x", "")
    require(
        {"p", "d"} <= set(used) <= set("pdwj") and len(set(used)) == len(used),
        f"unknown --format {format!r}: give orlib, or an order such as pd, pdw or jpwd "
        "(p processing time, d due date, w weight, j job name, x skip)",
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
    require(None not in (wanted.get("p", 0), wanted.get("d", 0)), "--columns: p and d are needed")
    return wanted


def _reference(heading: str) -> str | int | None:
    heading = heading.strip()
    if re.fullmatch("[0-9]{1,7}", heading):
        require(int(heading) > 0, "--columns: columns are counted from 1")
        return int(heading) - 1
    return None if heading.lower() in ("", "none") else heading
