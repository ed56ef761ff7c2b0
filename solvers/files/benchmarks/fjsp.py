"""Reads flexible job shops in the format of Brandimarte's and Hurink's instances."""

import re
from collections.abc import Iterator

from solvers.core.errors import InputError, require
from solvers.files.benchmarks.jsplib import operations_table
from solvers.files.benchmarks.lines import Line, lines_of
from solvers.files.limits import check_job_count
from solvers.files.table import Table

_FORM = (
    "--format fjsp is a line 'jobs machines', then a line for each job: its number of operations, "
    "and for each the number of its machines and so many 'machine time' pairs"
)
# The mean number of options may follow, and tells nothing new.
_SIZE = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+[0-9]+(?:[.,][0-9]*)?)?")


def is_fjsp(text: str) -> bool:
    """Return whether the text is in this format, with rows too long to be a job's few values."""
    head, _, rest = text.lstrip().partition("\n")
    if not _SIZE.fullmatch(head.strip()) or len(rest.lstrip().partition("\n")[0].split()) < 4:
        return False
    try:
        fjsp_table("", text)
    except InputError:
        return False
    return True


def fjsp_table(source: str, text: str) -> Table:
    """Read one instance. Jobs and steps are numbered from 1; machines keep their numbers."""
    lines = list(lines_of(source, text))
    require(lines, f"{source}: {_FORM}")
    head, *routes = lines
    size = _SIZE.fullmatch(head.text)
    if not size:
        raise head.error(_FORM)
    jobs, machines = map(int, size.groups())
    if jobs != len(routes) or not jobs:
        raise head.error(f"announces {jobs} jobs, but {len(routes)} lines follow; {_FORM}")
    options: list[tuple[int, ...]] = []
    places: list[Line] = []
    for job, line in enumerate(routes, 1):
        options += [(job, *option) for option in _options(line)]
        places += [line] * (len(options) - len(places))
        check_job_count(source, len(options))
    return operations_table(source, options, places, machines, has_options=True)


def _options(line: Line) -> Iterator[tuple[int, int, int]]:
    """Yield the step, machine and time of each option in a job's line."""
    steps, *numbers = line.numbers()
    at = 0
    if steps < 1:
        raise line.error(f"a job needs an operation, but this has {steps}; {_FORM}")
    for step in range(1, steps + 1):
        if at == len(numbers) or at + 2 * numbers[at] >= len(numbers):
            raise line.error(f"the line ends within operation {step} of {steps}; {_FORM}")
        if numbers[at] < 1:
            raise line.error(f"operation {step} has no machine; {_FORM}")
        for pair in range(at + 1, at + 2 * numbers[at], 2):
            yield step, numbers[pair], numbers[pair + 1]
        at += 1 + 2 * numbers[at]
    if at < len(numbers):
        raise line.error(f"the line goes on after its {steps} operations; {_FORM}")
