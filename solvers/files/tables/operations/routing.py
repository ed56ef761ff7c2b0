"""Tells a list of operations from a list of jobs, and picks its job, step and machine."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from solvers.core.errors import require
from solvers.files.grid import Column, Row, filled, is_value, text_of
from solvers.files.headings.header import Candidates, lists_operations
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.vocabulary import operations as vocabulary
from solvers.files.headings.words import keys, mentions
from solvers.files.options import Options

_JOBS, _PARTS = keys(vocabulary.JOBS), keys(vocabulary.PARTS)


@dataclass(frozen=True)
class Routing:
    """`indices` has the columns by role, and `jobs` each row's job."""

    indices: dict[str, int]
    jobs: Column
    warnings: list[str] = field(default_factory=list)


def find_routing(
    source: str, found: Candidates, column: Callable[[int], Column], width: int, options: Options
) -> Routing | None:
    """None unless each row is an operation. `width` is the number of columns."""
    if not lists_operations(found, options.wanted) or {"step", "machine"} & options.ignored:
        return None
    steps = found.get("step", [])
    names = [index for index in found.get("name", []) if index not in steps]
    if not names:
        known = {index for role in found.keys() - {"step"} for index in found[role]}
        known -= set(steps[:-1])  # "OP, Sequência" and "Task, Step" start with the job
        left = range(min(found["machine"][0], *steps[-1:], width))
        names = [i for i in left if i not in known and column(i).cells[0] != ""][:1]
    steps = [index for index in steps if index not in names]
    stated = bool({"machine", "step"} & options.wanted.keys())
    require(
        names or not stated, f"{source}: operations need their job; give --columns name=HEADING"
    )
    machine = max(found["machine"], key=lambda index: _fitness_as_machine(column(index)))
    if not names or not filled(column(machine).cells):
        return None
    step = max(steps, key=lambda index: _fitness_as_step(column(index)), default=None)
    repeating = [index for index in names if 0 < _count(column(index)) < len(column(index).cells)]
    name = max(repeating, key=lambda index: fitness_as_job(column(index)), default=names[0])
    indices = {"name": name, "machine": machine} | ({} if step is None else {"step": step})
    routing = Routing(indices, _filled_down(column(name)))
    dues = [column(index) for index in found.get("d", [])]
    if not stated and not _are_routes(routing.jobs, column(indices["step"]), column(machine), dues):
        return None
    for rival in (column(index) for index in found["machine"] if index != machine):
        if not (agrees_within(rival, column(machine)) and agrees_within(column(machine), rival)):
            routing.warnings.append(
                f"took {column(machine).name} for the machines, not {rival.name}; "
                "--columns machine=HEADING names another column"
            )
    if step is None or "name" in options.wanted:
        return routing
    parts = [index for index in range(width) if index not in indices.values()]
    return _by_part(routing, column(step), [i for i in parts if _is_part(column(i))], column)


def fitness_as_job(column: Column) -> tuple[int, int]:
    """A work order is a job sooner than an order is, and that sooner than a part or a project."""
    is_job = mentions(column.title, _JOBS)
    return is_job - _is_part(column), _count(column)


def agrees_within(groups: Column, column: Column) -> bool:
    """Whether rows with the same label in `groups` have the same value, where they have one."""
    pairs = {pair for pair in zip(groups.cells, column.cells, strict=True) if pair[1] != ""}
    return len(pairs) == len({group for group, _ in pairs})


def _are_routes(jobs: Column, step: Column, machine: Column, dues: list[Column]) -> bool:
    """A project's tasks and a department's jobs have much the same headings as operations."""
    numbered, likeness, _ = _fitness_as_step(step)
    if _count(jobs) == len(jobs.cells):
        return numbered and likeness == 2 and read_heading(machine.title).role == "machine"
    if numbered and (likeness == 2 or _count(step) < len(filled(step.cells))):
        return True
    is_step = likeness == 2 and read_heading(machine.title).role == "machine"
    return is_step or not dues or any(agrees_within(jobs, due) for due in dues)


def _by_part(
    routing: Routing, step: Column, parts: list[int], column: Callable[[int], Column]
) -> Routing:
    """An order for several parts has a route for each, whose steps are numbered alike."""
    for index in [] if _is_distinct(routing.jobs.cells, step) else parts:
        part = _filled_down(column(index))
        pairs = zip(routing.jobs.cells, part.cells, strict=True)
        names = [f"{text_of(job)} / {text_of(own)}" for job, own in pairs]
        if _is_distinct(names, step):
            jobs = replace(routing.jobs, name=f"{routing.jobs.name} with {part.name}", cells=names)
            warning = f"took each {part.name} of one {routing.jobs.name} for a job of its own"
            return Routing(routing.indices | {"part": index}, jobs, [*routing.warnings, warning])
    return routing


def _is_distinct(jobs: Row, step: Column) -> bool:
    pairs = [pair for pair in zip(jobs, step.cells, strict=True) if pair[1] != ""]
    return len(set(pairs)) == len(pairs)


def _is_part(column: Column) -> bool:
    return mentions(column.title, _PARTS)


def _count(column: Column) -> int:
    return len(set(column.cells) - {""})


def _fitness_as_machine(column: Column) -> tuple[int, int, bool]:
    """The machine rather than its work centre, and its name rather than its number."""
    cells = filled(column.cells)
    return len(cells), _count(column), not all(map(is_value, set(cells)))


def _fitness_as_step(column: Column) -> tuple[bool, int, bool]:
    heading, cells = read_heading(column.title), set(column.cells) - {""}
    numbered = bool(cells) and all(any(map(str.isdigit, text_of(cell))) for cell in cells)
    return numbered, heading.step, heading.role != "name"  # "Sequence" rather than "Task"


def _filled_down(column: Column) -> Column:
    """A job is often named on its first row only, or in merged cells."""
    cells = list(column.cells)
    for row in range(1, len(cells)):
        if cells[row] == "":
            cells[row] = cells[row - 1]
    return replace(column, cells=cells)
