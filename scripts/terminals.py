"""Writes docs/terminals.md from the terminals' definitions: python scripts/terminals.py"""

from collections.abc import Iterator
from pathlib import Path

from gp.problems import problem_named
from gp.problems.problem import Problem

PAGE = Path(__file__).parents[1] / "docs" / "terminals.md"
_HEAD = """\
# Terminals

A rule may read these numbers about a candidate. `gp.terminals` and `discover.terminals` may name
any of them, and [you can add your own](extending.md#terminals-functions-and-a-fitness).
`python scripts/terminals.py` makes this page from their definitions.
"""
# Each kind of program, with its title and the kind whose terminals it also has.
_KINDS = {
    "formula": ("Formulas for one machine", None),
    "dynamic": ("One machine", None),
    "policy": ("Policies for one machine", None),
    "parallel": ("Identical machines", None),
    "jobshop": ("The job shop", None),
    "jobshop_flexible": ("The static flexible shop", "jobshop"),
    "jobshop_routing": ("The dynamic flexible shop", "jobshop_flexible"),
}


def page() -> str:
    lines = [_HEAD]
    for kind, (title, base) in _KINDS.items():
        lines.append(f"## {title}\n")
        lines += _section(problem_named(kind), base)
    return "\n".join(lines)


def _section(problem: Problem, base: str | None) -> Iterator[str]:
    standard = f"Tree GP uses `{problem.standard}`"
    if problem.for_weights:
        standard += f", and with weights `{problem.for_weights}`"
    yield f"{problem.how_it_works} {standard}.\n"

    meanings, inherited = _meanings(problem), {}
    if base:
        inherited = _meanings(problem_named(base))
        lacking = " ".join(name for name in inherited if name not in meanings)
        exception = f", except for `{lacking}`" if lacking else ""
        yield f"It has the terminals of the section above{exception}. These are new or differ:\n"
    for name, meaning in meanings.items():
        if inherited.get(name) != meaning:
            yield f"- `{name}`: {meaning.replace('*', '×')}"
    yield ""

    if problem.on_request and not base:
        yield f"`{problem.on_request}` keep the instance's units, and are used only if named.\n"
    for decision, names in problem.decisions:
        lacking = " ".join(name for name in meanings if name not in names)
        yield f"`{decision}` cannot read `{lacking}`.\n"


def _meanings(problem: Problem) -> dict[str, str]:
    raw = problem.on_request.split()
    return {name: each.meaning for name, each in problem.terminals.items() if name not in raw}


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
