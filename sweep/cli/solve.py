"""`tardy solve`: from a file of jobs to the best schedule.

Whatever needs NumPy is imported after the arguments are parsed, so that help is instant.
"""

import argparse
import io
import json
import math
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from solvers.core.errors import InputError, counted, require
from sweep.cli import INTERRUPTED
from sweep.cli.interrupting import stopping_on_ctrl_c
from sweep.cli.lean import lean_process
from sweep.cli.solve_flags import READING, SHOP
from sweep.cli.solve_settings import SUFFIXES, parse, save_settings
from sweep.common.terminal import say

if TYPE_CHECKING:
    from solvers.files import JobList
    from sweep.schedules.schedule import Schedule
    from sweep.schedules.solving import Solver


def main(arguments: list[str]) -> int:
    """Plan each list, and print or save the plans."""
    options = parse(arguments)
    require(options.time_limit > 0, "--time-limit must be a positive number of seconds, or inf")
    require(options.files or not sys.stdin.isatty(), "name a file of jobs; see tardy solve --help")
    target = options.save_settings
    require(
        not target or target.suffix.lower() in SUFFIXES, f"{target}: the name must end in .yaml"
    )
    with lean_process(500_000):
        is_whole = _solve(options)
    return 0 if is_whole else INTERRUPTED


def _solve(options: argparse.Namespace) -> bool:
    """Plan, print and save each list. Return False if Ctrl-C ended that early."""
    from sweep.schedules.saving import save
    from sweep.schedules.schedule import Schedule

    solver = _solver(options)
    lists = [solver.fitted(jobs) for jobs in _read(options, solver)]
    targets = _targets(options, lists)
    for warning in dict.fromkeys(warning for jobs in lists for warning in jobs.warnings):
        say(f"warning: {warning}")
    if options.save_settings:
        say(save_settings(options))
    is_whole = True

    def solve_all() -> Iterator[Schedule]:
        nonlocal is_whole
        for number, jobs in enumerate(lists, 1):
            with stopping_on_ctrl_c() as pressed:
                solution = solver.plan(jobs)
            if pressed.is_set():
                is_whole, rest = False, len(lists) - number
                left = f", and {counted(rest, 'list')} got no plan" if rest else ""
                warning = f"{jobs.instance.name}: Ctrl-C ended the search early{left}"
                solution = replace(solution, warning=warning)
            schedule = Schedule(jobs, solution)
            for warning in schedule.later_warnings:
                say(f"warning: {warning}")
            yield schedule
            if not is_whole:
                return

    schedules: Iterable[Schedule] = solve_all()
    if targets:  # saved first, so that `| head` cannot lose them
        schedules = list(schedules)
        for target in targets:
            save(schedules, target)
    _show(schedules, options, max(len(jobs.instance.name) for jobs in lists))
    for target in targets:
        say(f"Saved {target}")
    return is_whole


def _read(options: argparse.Namespace, solver: "Solver") -> list["JobList"]:
    from solvers.files.instances.labels import told_apart

    lists = [jobs for path in options.files or ["-"] for jobs in _read_file(path, options, solver)]
    names = told_apart([jobs.instance.name for jobs in lists], "-")
    return [jobs.named(name) for jobs, name in zip(lists, names, strict=True)]


def _read_file(path: str, options: argparse.Namespace, solver: "Solver") -> list["JobList"]:
    from solvers.files import read_job_lists

    reading = {name: getattr(options, name) for name in SHOP | READING}
    try:
        return read_job_lists(path, **reading)
    except InputError:
        # A method that would leave release dates and set-ups out does not need them readable.
        plain = solver.serves("single") and not solver.serves("parallel")
        if plain and not any(reading[name] for name in SHOP):
            with suppress(InputError):
                reading["ignore"] = "release_date,setup_time"
                return read_job_lists(path, **reading)
        raise


def _solver(options: argparse.Namespace) -> "Solver":
    from gp.programs.storage import load_program
    from sweep.methods.plugins import load_plugins
    from sweep.schedules.solving import Solver

    limit = None if math.isinf(options.time_limit) else options.time_limit
    solver = partial(Solver, time_limit=limit, lookahead=options.lookahead)
    plugins = options.plugins
    if options.rule is None:
        is_users = "." in options.method
        require(
            not (plugins and is_users), "--plugins is for rules, not for a function of your own"
        )
        named = [f"plugins=[{','.join(plugins)}]"] if plugins else []
        return solver(options.method, options.seed, settings=[*options.set, *named])
    require(not options.set, "--set changes a method's settings, and a --rule has none")
    if options.rule == "evolved" and not Path(options.rule).is_file():
        return solver("evolved")
    return solver(rule=load_program(options.rule, load_plugins(plugins)).text, plugins=plugins)


def _targets(options: argparse.Namespace, lists: list["JobList"]) -> list[Path]:
    from sweep.schedules.saving import CHARTS, TABLES, check_target

    targets = []
    for target, suffixes in ((options.output, TABLES), (options.gantt, CHARTS)):
        if target is not None:
            check_target(target, suffixes, lists)
            targets.append(target)
    return targets


def _show(schedules: Iterable["Schedule"], options: argparse.Namespace, name_width: int) -> None:
    from sweep.schedules.json_output import as_json
    from sweep.schedules.table import summary_line, table

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the locale
    for number, schedule in enumerate(schedules):
        if options.json:
            text = json.dumps(as_json(schedule))
        elif options.summary:
            text = summary_line(schedule, name_width)
        else:
            text = f"\n{table(schedule)}" if number else table(schedule)
        print(text, flush=True)
