"""Reads OR-Library files: for each instance n processing times, n weights and n due dates."""

import re
from collections.abc import Callable
from itertools import islice

import numpy as np

from solvers.core.errors import InputError, require
from solvers.files.grid import Column, quoted
from solvers.files.limits import MAX_JOBS, check_instance_count, check_job_count
from solvers.files.table import Table

_NOT_WHOLE = re.compile(r"(?<!\S)(?!-?[0-9]{1,18}(?!\S))\S+")


def orlib_tables(source: str, text: str, jobs: int | None) -> list[Table]:
    """Split the file into its instances, of `jobs` jobs each if that is given."""
    words = text.split(maxsplit=3 * MAX_JOBS + 3)
    check_job_count(source, len(words) // 3)
    if fault := _NOT_WHOLE.search(text):
        raise InputError(
            f"{_row(source, text, fault.start())}: {quoted(fault[0])} is not a whole number of "
            "up to 18 digits, which is all that --format orlib holds"
        )
    numbers = list(map(int, words))
    evident = _evident_size(np.array(numbers), text)
    n = jobs or evident
    if n is None:
        raise InputError(f"{source}: its {len(numbers)} numbers do not show n; give --jobs")
    require(
        len(numbers) % (3 * n) == 0,
        f"{source}: {len(numbers)} numbers do not make whole instances of {n} jobs",
    )
    check_instance_count(source, len(numbers) // (3 * n))
    tables = []
    for first in range(0, len(numbers), 3 * n):
        starts = zip("pwd", range(first, first + 3 * n, n), strict=True)
        columns = {
            role: Column(role, numbers[start : start + n], _place(source, text, start))
            for role, start in starts
        }
        note = f"Read {n} processing times, {n} weights and {n} due dates."
        tables.append(Table(source, columns, notes=[note]))
    if evident not in (None, n):
        tables[0].warnings.append(f"--jobs is {n}, but the values suggest {evident}")
    return tables


def _evident_size(numbers: np.ndarray, text: str) -> int | None:
    """Return the only n that keeps p and w in the published ranges, or that the shape implies."""
    total, remainder = divmod(len(numbers), 3)
    if remainder:
        return None
    sizes = np.arange(1, total + 1)
    fitting = []
    for n in sizes[total % sizes == 0]:
        p, w, _ = numbers.reshape(-1, 3, n).transpose(1, 0, 2)
        if p.min() >= 1 and p.max() <= 100 and w.min() >= 1 and w.max() <= 10:
            fitting.append(int(n))
    if len(fitting) == 1:
        return fitting[0]
    lines = text.strip().split("\n", 3)
    return total if [len(line.split()) for line in lines] == [total] * 3 else None


def _place(source: str, text: str, first: int) -> Callable[[int], str]:
    def place(job: int) -> str:
        word = next(islice(re.finditer(r"\S+", text), first + job, None))
        return _row(source, text, word.start())

    return place


def _row(source: str, text: str, offset: int) -> str:
    line = text.count("\n", 0, offset) + 1
    return f"{source}, row {line}"
