"""Reads Cicirello's instances: weighted jobs with set-ups that depend on the job before."""

import re

from solvers.core.errors import require
from solvers.files.benchmarks.lines import Line, column, lines_of
from solvers.files.table import SetupPairs, Table

_SECTIONS = {"Process Times": "p", "Weights": "w", "Duedates": "d", "Setup Times": "setups"}
_PARAMETERS = {"Tau": "T", "R": "R"}
_DECIMAL = re.compile(r"\d{1,9}(\.\d+)?")


def is_cicirello(text: str) -> bool:
    """Return whether the text announces itself as one of Cicirello's instances."""
    return "Begin Problem Specification" in text[:2000]


def cicirello_table(source: str, text: str) -> Table:
    """Read one instance. Jobs keep the numbers that the set-ups give them, from 0."""
    sections, settings = _parts(source, text)
    n = len(sections["p"])
    size = settings.get("Problem Size", str(n))
    columns = {"name": column("job", range(n), sections["p"])}
    for title, role in _SECTIONS.items():
        lines = sections[role]
        require(lines, f"{source}: --format cicirello needs numbers under the line '{title}:'")
        if role != "setups":
            require(
                str(len(lines)) == size,
                f"{source}: there are {size} jobs, but {len(lines)} lines under '{title}:'",
            )
            columns[role] = column(title, [_numbers(line, 1)[0] for line in lines], lines)
    lines = sections["setups"]
    before, after, times = zip(*(_numbers(line, 3) for line in lines), strict=True)
    labels = ["" if job == -1 else str(job) for job in before], list(map(str, after))
    table = Table(source, columns, notes=[f"Read {n} jobs, numbered from 0."])
    table.setups = SetupPairs.of(source, *labels, column("Setup Times", times, lines))
    for name, symbol in _PARAMETERS.items():
        if _DECIMAL.fullmatch(settings.get(name, "")):
            table.parameters[symbol] = float(settings[name])
    return table


def _parts(source: str, text: str) -> tuple[dict[str, list[Line]], dict[str, str]]:
    sections: dict[str, list[Line]] = {role: [] for role in _SECTIONS.values()}
    settings = {}
    current = None
    for line in lines_of(source, text):
        title, colon, value = (part.strip() for part in line.text.partition(":"))
        if title in _SECTIONS:
            current = sections[_SECTIONS[title]]
        elif colon or title.startswith(("Begin ", "End ")):
            settings[title], current = value, None
        elif current is not None:
            current.append(line)
    return sections, settings


def _numbers(line: Line, count: int) -> list[int]:
    numbers = line.numbers()
    if len(numbers) != count:
        raise line.error(f"{len(numbers)} numbers, where there should be {count}")
    return numbers
