"""Writing rules as text, LaTeX or Python. In the last two, all but the rule is a comment."""

import textwrap
from collections.abc import Iterator, Sequence

from gp.explain.definitions import legend
from gp.explain.latex import to_latex
from gp.explain.python import to_python
from gp.explain.recurring import recurring_subexpressions
from gp.programs.program import Program
from gp.trees.expression import ADF_NAMES
from solvers.core.errors import counted
from sweep.common.safe_text import printable
from sweep.explaining.rules import ExplainedRule
from sweep.results.fronts import IMPORTANCE, changes_of, evenly_spaced

_COMMENTS = {"text": "", "latex": "% ", "python": "# "}
_FUNCTIONS = {
    "/": ("x / y", "1 where y is 0"),
    "less": ("less(x, y)", "1 if x < y, else 0"),
    "exp": ("exp(x)", "infinite where x > 709"),
    "log": ("log(x)", "the natural logarithm of |x|, and 0 where x is 0"),
    "sqrt": ("sqrt(x)", "the square root of |x|"),
    "if_less": ("if_less(a, b, x, y)", "x if a < b, else y"),
    ADF_NAMES[0]: ("a, b", "the arguments of an automatically defined function (ADF)"),
}
_WIDTH = 96
_MOST_ROWS = 15


def explanation(rules: Sequence[ExplainedRule], form: str) -> str:
    """Write the rules out in this form, with what is known of each."""

    def prose(lines: Iterator[str]) -> str:
        return "\n".join(f"{_COMMENTS[form]}{printable(line)}".rstrip() for line in lines)

    shown = [rule for rule in rules if rule.shown]
    blocks = []
    for number, rule in enumerate(shown, 1):
        name = f"sequence_{number}" if len(shown) > 1 else "sequence"
        blocks += [prose(_heading(rule)), _code(rule.program, form, name)]
        if form != "python":
            blocks += [prose(_legend(rule.program)), prose(_terms(rule)), prose(_front(rule))]
    blocks.append(prose(_recurring(rules)))
    return "\n\n".join(filter(None, blocks))


def _code(program: Program, form: str, name: str) -> str:
    if form == "text":
        return "  " + program.text.replace("; ", ";\n  ")
    return (to_latex(program) if form == "latex" else to_python(program, name)).rstrip()


def _heading(rule: ExplainedRule) -> Iterator[str]:
    program = rule.program
    size = counted(program.size, "node" if program.problem.representation.is_expression else "rule")
    yield f"A {program.problem.noun} of {size}."
    yield from textwrap.wrap(rule.note, _WIDTH)
    if rule.source:
        cell, run = rule.about.get("cell"), rule.about.get("run")
        # Not on the first two lines, where Python would take "coding: NAME" for an encoding.
        yield ""
        yield f"From {rule.source}" + (f" (run {run} of {cell})" if cell and run else "")


def _legend(program: Program) -> Iterator[str]:
    yield from textwrap.wrap(program.problem.how_it_works, _WIDTH)
    meanings = legend(program) | dict(v for name, v in _FUNCTIONS.items() if name in program.nodes)
    for name, meaning in meanings.items():
        yield f"  {name:<{max(map(len, meanings))}}  {meaning}"


def _terms(rule: ExplainedRule) -> Iterator[str]:
    if rule.terms:
        yield from textwrap.wrap(f"Its terms, as discovered. {IMPORTANCE}", _WIDTH)
        yield "  importance  term"
    for text, share in rule.terms:
        yield f"  {share:>10.1%}  {text}"


def _sizes(rule: ExplainedRule) -> Iterator[str]:
    yield "What further terms buy: the run's best rule of each size. Lower is better."
    yield "  terms  nodes  validation fitness   change  program"
    changes = changes_of([point.fitness for point in rule.front])
    for terms, (text, size, fitness), change in zip(
        rule.front_terms, rule.front, changes, strict=True
    ):
        percent = "" if change is None else f"{change:+.2f}%"
        yield _clipped(f"  {terms:>5}  {size:>5}  {fitness:>18.6g}  {percent:>7}  {text}")


def _front(rule: ExplainedRule) -> Iterator[str]:
    front = rule.front
    if not front:
        return
    if rule.front_terms:
        yield from _sizes(rule)
        return
    points = evenly_spaced(front, _MOST_ROWS)
    part = f", {len(points)} of {len(front)} points" if len(points) < len(front) else ""
    yield f"The front of size against training fitness, as evolved{part}. Lower is better."
    yield f"  {'nodes':>5}  {'fitness':>12}  program"
    for text, size, fitness in points:
        figure = f"{fitness:.0f}" if fitness >= 10_000 else f"{fitness:.6g}"
        yield _clipped(f"  {size:>5}  {figure:>12}  {text}")


def _recurring(rules: Sequence[ExplainedRule]) -> Iterator[str]:
    programs = [rule.program for rule in rules if rule.program.problem.representation.is_expression]
    if len(programs) < 2:
        return
    found = recurring_subexpressions(programs)
    if not found:
        yield f"No subexpression recurs among the {len(programs)} rules."
        return
    yield f"Subexpressions that recur among the {len(programs)} rules:"
    yield "  rules  nodes  subexpression"
    for text, size, count in found[:_MOST_ROWS]:
        yield f"  {count:>5}  {size:>5}  {text}"


def _clipped(line: str) -> str:
    return line if len(line) <= _WIDTH else f"{line[: _WIDTH - 2]} …"
