"""Job lists that come from Python rather than from a file, with the same checks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from solvers.core.errors import require
from solvers.core.objective import without_due_dates
from solvers.files.grid import Cell, Column
from solvers.files.headings.meaning import ROLE_NAMES
from solvers.files.instances.assembly import job_list
from solvers.files.instances.flexible import OF_AN_OPERATION
from solvers.files.job_list import JobList
from solvers.files.limits import check_job_count
from solvers.files.options import Options
from solvers.files.table import SetupPairs, SideTable, Table

Setups = Mapping[Any, object]  # by (from, to), or in a job shop also by (machine, from, to)
Downtime = Iterable[tuple[object, object, object]]

_SETUPS_FORM = "setups must map each pair (from, to) to its time"
_NAMES = ROLE_NAMES | {"lag": "lags", "step_release": "step release dates"}
_NAMES |= {"fixed_start": "fixed starts"}


def from_lists(
    name: str,
    lists: Mapping[str, Iterable[object] | None],
    setups: Setups | None = None,
    machines: int | None = None,
    objective: str | None = None,
    speeds: Mapping[Any, object] | None = None,
    downtime: Downtime | None = None,
) -> JobList:
    """Make a job list from Python's lists.

    `lists` holds the columns by role. `setups` are by (from, to), where from is None for an idle
    machine.
    """
    options = Options.parse(machines=machines, objective=objective)
    row = "job" if lists.get("machine") is None else "operation"
    entries = {role: list(given) for role, given in lists.items() if given is not None}
    columns = {
        role: Column(_NAMES[role], list(map(_cell, given)), lambda i: f"{name}, {row} {i + 1}")
        for role, given in entries.items()
    }
    require(
        "d" in columns or not options.needs_due_dates,
        f"{name}: {options.objective} needs due dates; without them, the objective is "
        f"{without_due_dates()}",
    )
    require(
        {"machine", "name"} <= columns.keys() or not columns.keys() & {"machine", "step"},
        f"{name}: a job shop needs the job's name and the machine of each operation",
    )
    n = len(columns["p"].cells)
    require(n, f"{name}: there are no jobs")
    check_job_count(name, n)
    for column in columns.values():
        size = len(column.cells)
        require(size == n, f"{name}: there are {n} processing times, but {size} {column.name}")
    table = Table(name, columns, decimal_point=True)
    by_operation = entries.keys() & OF_AN_OPERATION.keys()
    needs_job_shop = speeds is not None or downtime is not None or by_operation
    if "machine" not in columns:
        require(
            not needs_job_shop,
            f"{name}: speeds, downtime, lags, fixed starts and releases by step need a job shop: "
            "give each operation's machines",
        )
        table.setups = None if setups is None else _pairs(name, setups)
    elif needs_job_shop or setups is not None or any(map(_is_choice, entries["machine"])):
        require(
            "setup" not in columns,
            f"{name}: in this shop, give setups by family, or add setup_times to the times",
        )
        table.columns = _by_option(columns, entries)
        table.machines, table.downtime = _speeds(name, speeds), _downtime(name, downtime)
        table.setups = None if setups is None else _pairs(name, setups, by_machine=True)
        table.has_options = True
    for at, entry in enumerate(entries.get("machine", ())):
        if isinstance(entry, str) and not entry:
            raise columns["machine"].error(
                at, "the cell is empty, but an operation needs a machine"
            )
    return job_list(name, table, options)


def _is_choice(entry: object) -> bool:
    """Return whether an entry gives several machines or none, as opposed to exactly one."""
    return entry is None or (isinstance(entry, Iterable) and not isinstance(entry, str))


def _by_option(columns: dict[str, Column], entries: dict[str, list[Any]]) -> dict[str, Column]:
    """Return the columns with a row for each machine of each operation."""
    names = columns["name"].cells
    if "step" not in columns:
        counts = defaultdict[Cell, Iterator[int]](lambda: count(1))
        steps = [str(next(counts[job])) for job in names]
        columns = columns | {"step": replace(columns["name"], name="steps", cells=steps)}
    seen: set[tuple[Cell, Cell]] = set()
    rows: list[int] = []
    cells: dict[str, list[Cell]] = defaultdict(list)
    for row, (choice, time) in enumerate(zip(entries["machine"], entries["p"], strict=True)):
        step = names[row], columns["step"].cells[row]
        if step in seen:
            raise columns["step"].error(row, f"job {step[0]!r} has step {step[1]!r} twice")
        seen.add(step)
        machines = list(choice) if choice is not None and _is_choice(choice) else [choice]
        times = list(time) if time is not None and _is_choice(time) else [time] * len(machines)
        if not machines or len(times) != len(machines) or "" in machines:
            cause = "give one or more machines or None, with one time or one for each"
            raise columns["machine"].error(row, cause)
        rows += [row] * len(machines)
        cells["machine"] += ["" if each is None else _cell(each) for each in machines]
        cells["p"] += map(_cell, times)
    for role in entries.keys() & OF_AN_OPERATION.keys():
        cells[role] = [
            "" if entries[role][row] is None else _cell(entries[role][row]) for row in rows
        ]
    picked = {role: column.pick(rows) for role, column in columns.items()}
    return picked | {role: replace(picked[role], cells=spread) for role, spread in cells.items()}


def _speeds(name: str, speeds: Mapping[Any, object] | None) -> SideTable | None:
    require(speeds is None or isinstance(speeds, Mapping), f"{name}: speeds must be by machine")
    if not speeds:
        return None
    machines = list(map(str, speeds))
    cells = list(map(_cell, speeds.values()))
    column = Column("speeds", cells, lambda i: f"{name}, machine {machines[i]!r}")
    return SideTable(name, {"machine": column.with_cells(machines), "speed": column})


def _downtime(name: str, downtime: Downtime | None) -> SideTable | None:
    rows = [] if downtime is None else list(downtime)
    require(
        all(isinstance(row, Sized) and not isinstance(row, str) and len(row) == 3 for row in rows),
        f"{name}: downtime must list (machine, start, finish)",
    )
    if not rows:
        return None
    machines, starts, finishes = ([*map(_cell, side)] for side in zip(*rows, strict=True))
    start = Column("start", starts, lambda i: f"{name}, downtime {i + 1}")
    finish = replace(start, name="finish", cells=finishes)
    machine = replace(start, name="machine", cells=machines)
    return SideTable(name, {"machine": machine, "down_from": start, "down_until": finish})


def _pairs(name: str, setups: Setups, by_machine: bool = False) -> SetupPairs:
    keys = list(setups) if isinstance(setups, Mapping) else []
    sizes = (2, 3) if by_machine else (2,)
    require(
        keys and all(isinstance(key, tuple) and len(key) in sizes for key in keys),
        f"{name}: {_SETUPS_FORM}",
    )
    triples = [key if len(key) == 3 else (None, *key) for key in keys]
    texts = [["" if part is None else str(part) for part in triple] for triple in triples]
    machines, before, after = zip(*texts, strict=True)
    cells = list(map(_cell, setups.values()))
    times = Column("set-up times", cells, lambda i: f"{name}, set-up {i + 1}")
    return SetupPairs.of(name, before, after, times, True, machines if any(machines) else None)


def _cell(value: object) -> Cell:
    """Return a value as text, which suits floats, Decimals and NumPy alike: 0.1 stays a tenth."""
    return str(float(value) if isinstance(value, Fraction) else value)
