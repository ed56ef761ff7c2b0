"""Tells a list of operations from a list of jobs, and picks its job, step and machine."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from solvers.core.errors import require
from solvers.files.grid import Column, Row, filled, is_value, text_of
from solvers.files.headings.header import Candidates, is_declined, lists_operations
from solvers.files.headings.meaning import SURELY_STEP, read_heading
from solvers.files.headings.vocabulary import shop
from solvers.files.headings.words import keys, mentions
from solvers.files.options import Options

_JOBS, _PARTS = keys(shop.JOBS), keys(shop.PARTS)
_ALTERNATIVE, _COMPONENTS = keys(shop.ALTERNATIVE), keys(shop.COMPONENTS)
_PART = "job_part"


ColumnAt = Callable[[int], Column]


@dataclass(frozen=True)
class Routing:
    """The columns that make rows operations: `indices` by role, and each row's job in `jobs`."""

    indices: dict[str, int]
    jobs: Column
    warnings: list[str] = field(default_factory=list)
    kept: list[int] | None = None  # the rows, if others only repeat their operations


def find_routing(
    source: str, found: Candidates, column: ColumnAt, width: int, options: Options
) -> Routing | None:
    """Return the columns of job, step and machine, or None unless each row is an operation.

    `width` is the number of columns.
    """
    if not lists_operations(found, options.wanted) or {"step", "machine"} & options.ignored:
        return None
    is_stated = bool({"machine", "step"} & options.wanted.keys())
    names = _columns_of_names(found, column, width)
    require(
        names or not is_stated, f"{source}: operations need their job; give --columns name=HEADING"
    )
    machines = [i for i in found["machine"] if not is_alternative(column(i))] or found["machine"]
    machine = max(machines, key=lambda index: _fitness_as_machine(column(index)))
    if not names or not filled(column(machine).cells):
        return None
    indices = _job_and_step(names, found.get("step", []), column) | {"machine": machine}
    jobs = _filled_down(column(indices["name"]))
    dues = [column(index) for index in found.get("d", [])]
    if not is_stated and not _are_routes(jobs, column(indices["step"]), column(machine), dues):
        return None
    routing = Routing(indices, jobs, _on_rivals(column(machine), list(map(column, machines))))
    return _with_repeats_explained(routing, found, column, width, options)


def is_alternative(column: Column) -> bool:
    """Return whether a column's heading is like "Alternative machine"."""
    return read_heading(column.title).role == "machine" and mentions(column.title, _ALTERNATIVE)


def _columns_of_names(found: Candidates, column: ColumnAt, width: int) -> list[int]:
    steps = found.get("step", [])
    if names := [index for index in found.get("name", []) if index not in steps]:
        return names
    known = {index for role in found.keys() - {"step"} for index in found[role]}
    known -= set(steps[:-1])  # "OP, Sequência" and "Task, Step" start with the job
    left = range(min(found["machine"][0], *steps[-1:], width))
    return [index for index in left if index not in known and column(index).cells[0] != ""][:1]


def _job_and_step(names: list[int], steps: list[int], column: ColumnAt) -> dict[str, int]:
    repeating = [index for index in names if 0 < _count(column(index)) < len(column(index).cells)]
    name = max(repeating, key=lambda index: fitness_as_job(column(index)), default=names[0])
    steps = [index for index in steps if index not in names]
    step = max(steps, key=lambda index: _fitness_as_step(column(index)), default=None)
    return {"name": name} if step is None else {"name": name, "step": step}


def _on_rivals(chosen: Column, machines: list[Column]) -> list[str]:
    return [
        f"took {chosen.name} for the machines, not {rival.name}; "
        "--columns machine=HEADING names another column"
        for rival in machines
        if not (agrees_within(rival, chosen) and agrees_within(chosen, rival))
    ]


def _with_repeats_explained(
    routing: Routing, found: Candidates, column: ColumnAt, width: int, options: Options
) -> Routing:
    """Settle whether rows with the same job and step are options, parts of an order or copies."""
    if "option" in found and "option" not in options.ignored:
        return replace(routing, indices=routing.indices | {"option": found["option"][0]})
    if "step" not in routing.indices or options.alternatives:
        return routing
    step = column(routing.indices["step"])
    if _is_distinct(routing.jobs.cells, step):
        return routing
    others = [index for index in range(width) if index not in routing.indices.values()]
    work = [column(routing.indices["machine"]), column(found["p"][0])]
    if once := _without_copies(routing, step, work, list(map(column, others)), options):
        return once
    if _PART in options.wanted:
        return _by_part(routing, step, found.get(_PART, []), column, is_stated=True)
    parts = [] if "name" in options.wanted else [i for i in others if _is_part(column(i))]
    return _by_part(routing, step, parts, column, is_stated=False)


def _without_copies(
    routing: Routing, step: Column, work: list[Column], others: list[Column], options: Options
) -> Routing | None:
    """Keep one row of each operation, if an export has repeated it for each of its components."""
    operations = step.with_cells(list(map(repr, zip(routing.jobs.cells, step.cells, strict=True))))
    if not all(agrees_within(operations, each) for each in work):
        return None
    differing = [each for each in others if not agrees_within(operations, each)]
    components = [each for each in differing if mentions(each.title, _COMPONENTS)]
    # With "Material" alone, each may be a part of the order, which has a route of its own.
    is_likely = any(not _is_part(each) for each in components) and _PART not in options.wanted
    if not is_likely and not is_declined(options.wanted, _PART):
        return None
    first_rows = {cell: row for row, cell in reversed(list(enumerate(operations.cells)))}
    warnings = []
    if is_likely:
        warnings.append(
            f"rows repeat an operation for each {components[0].name}, so it is planned once; "
            f"--columns {_PART}=none settles that, and {_PART}=HEADING makes a job of each"
        )
    return replace(routing, warnings=routing.warnings + warnings, kept=sorted(first_rows.values()))


def fitness_as_job(column: Column) -> tuple[int, int]:
    """Return a key that ranks columns as the jobs' names.

    A work order ranks above an order, and that above a part or a project.
    """
    is_job = mentions(column.title, _JOBS)
    return int(is_job) - int(_is_part(column)), _count(column)


def agrees_within(groups: Column, column: Column) -> bool:
    """Return whether rows with the same label in `groups` agree, where they have a value."""
    pairs = {pair for pair in zip(groups.cells, column.cells, strict=True) if pair[1] != ""}
    return len(pairs) == len({group for group, _ in pairs})


def _are_routes(jobs: Column, step: Column, machine: Column, dues: list[Column]) -> bool:
    """Return whether the rows are the routes of jobs.

    A project's tasks and a department's jobs have much the same headings as operations.
    """
    numbered, likeness, _ = _fitness_as_step(step)
    if _count(jobs) == len(jobs.cells):
        return (
            numbered and likeness == SURELY_STEP and read_heading(machine.title).role == "machine"
        )
    if numbered and (likeness == SURELY_STEP or _count(step) < len(filled(step.cells))):
        return True
    is_step = likeness == SURELY_STEP and read_heading(machine.title).role == "machine"
    return is_step or not dues or any(agrees_within(jobs, due) for due in dues)


def _by_part(
    routing: Routing, step: Column, parts: list[int], column: ColumnAt, is_stated: bool
) -> Routing:
    """Make a job of each part of an order, where each has a route with steps numbered alike."""
    for index in parts:
        part = _filled_down(column(index))
        pairs = zip(routing.jobs.cells, part.cells, strict=True)
        names = [f"{text_of(job)} / {text_of(label)}" for job, label in pairs]
        if is_stated or _is_distinct(names, step):
            jobs = replace(routing.jobs, name=f"{routing.jobs.name} with {part.name}", cells=names)
            warning = (
                f"took each {part.name} of one {routing.jobs.name} for a job of its own; "
                f'--columns "{_PART}={part.title}" settles that, and {_PART}=none plans rows '
                "that repeat an operation once"
            )
            warnings = routing.warnings if is_stated else [*routing.warnings, warning]
            return Routing(routing.indices | {_PART: index}, jobs, warnings)
    return routing


def _is_distinct(jobs: Row, step: Column) -> bool:
    pairs = [pair for pair in zip(jobs, step.cells, strict=True) if pair[1] != ""]
    return len(set(pairs)) == len(pairs)


def _is_part(column: Column) -> bool:
    return mentions(column.title, _PARTS) and read_heading(column.title).role != "quantity"


def _count(column: Column) -> int:
    return len(set(column.cells) - {""})


def _fitness_as_machine(column: Column) -> tuple[int, int, bool]:
    """Return a key that ranks a machine above its work centre, and its name above its number."""
    cells = filled(column.cells)
    return len(cells), _count(column), not all(map(is_value, set(cells)))


def _fitness_as_step(column: Column) -> tuple[bool, int, bool]:
    heading, cells = read_heading(column.title), set(column.cells) - {""}
    numbered = bool(cells) and all(any(map(str.isdigit, text_of(cell))) for cell in cells)
    return numbered, heading.step, heading.role != "name"  # "Sequence" rather than "Task"


def _filled_down(column: Column) -> Column:
    """Fill blank cells from above: a job is often named on its first row, or in merged cells."""
    cells = list(column.cells)
    for row in range(1, len(cells)):
        if cells[row] == "":
            cells[row] = cells[row - 1]
    return replace(column, cells=cells)
