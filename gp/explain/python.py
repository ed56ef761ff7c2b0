"""A program as one Python function that needs only the standard library."""

import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator

from gp.explain.definitions import (
    DEFINITIONS,
    definitions_of,
    imported,
    legend,
    names_behind,
    variable,
)
from gp.explain.parts import free_letter, in_parts
from gp.problems.problem import PlainPython
from gp.programs.program import Program
from gp.trees.expression import Call, Expression, flatten
from gp.trees.functions import FUNCTIONS
from gp.trees.plugins import is_plugin
from solvers.core.errors import require

_PLAIN = [function.plain for function in FUNCTIONS.values()]
_NAMES = {name: function.plain.__name__ for name, function in FUNCTIONS.items()}
_HELPERS = {
    **{f.__name__: inspect.getsource(f).strip() for f in _PLAIN if inspect.isfunction(f)},
    "lowest_terms": """\
def lowest_terms(numbers):
    exact = [Fraction(str(x)) for x in numbers]
    scale = lcm(*(x.denominator for x in exact))
    unit = gcd(*(int(x * scale) for x in exact)) or 1
    return [float(x * scale / unit) for x in exact]""",
    "total_below": """\
def total_below(amounts, keys, jobs):
    # For each job, the summed amounts of the jobs with a smaller key.
    below, total = {}, 0.0
    for i in sorted(jobs, key=lambda i: keys[i]):
        below.setdefault(keys[i], total)
        total += amounts[i]
    return {i: below[keys[i]] for i in jobs}""",
    "best_ends": """\
def best_ends(P, D, W, doubt):
    # When each job would best end, if it were moved back among those of smaller p / w, all in
    # order of due date; or 0. Jobs that are hardly better may move too, so they count for less.
    ratio = [a / b if b else inf for a, b in zip(P, W)]
    power = [(x * x) * (x * x) for x in ratio]
    by_due = sorted(range(len(P)), key=lambda i: (D[i], ratio[i], P[i], -W[i]))
    ends = [0.0] * len(P)
    for place, j in enumerate(by_due):
        if P[j] == 0 or W[j] == 0:
            continue
        end, unsure, share = P[j], 0.0, doubt / power[j]
        for i in (i for i in by_due[:place] if ratio[i] <= ratio[j]):
            end, unsure = end + P[i], unsure + P[i] * power[i]
        spared, best = 0.0, -W[j] * max(0.0, end - D[j])
        for i in (i for i in by_due[place:] if ratio[i] < ratio[j]):
            end, unsure = end + P[i], unsure + P[i] * power[i]
            spared += W[i] * min(P[j], max(0.0, end - share * unsure - D[i]))
            if (benefit := spared - W[j] * max(0.0, end - D[j])) > best:
                best, ends[j] = benefit, end
    return ends""",
}
_AS_GIVEN = "P, D, W = ([Fraction(str(x)) for x in column] for column in (p, d, w))"
_IN_LOWEST_TERMS = """\
# In lowest terms, even rounding is the same in any unit.
times = lowest_terms([*p, *d])
P, D, W = times[: len(p)], times[len(p) :], lowest_terms(w)"""
_TIE_ORDER = """\
# Ties go to the shorter job, then to the one due sooner, then to the heavier.
left = sorted(range(len(P)), key=lambda i: (P[i], D[i], -W[i]))"""
_LINE, _CODE_IN_A_LINE = 92, 72


def to_python(program: Program, name: str = "sequence") -> str:
    """Write the program as the source of a function `name(p, d, …)`.

    It agrees with the program while sums stay below 2⁵³ and, if it uses `wait`, up to 7,071 jobs. A
    job shop's or a user's rule becomes a function that scores one candidate.
    """
    program.runnable()
    is_simulated = not program.problem.python and program.kind not in DEFINITIONS
    if is_simulated and program.problem.representation.is_expression:
        name = name.replace("sequence", "priority")
        if len(program.mains) == 1:
            return _score_alone(program, name, *program.mains.values())
        functions = (
            _score_alone(program, f"{name}_{k}", main) for k, main in program.mains.items()
        )
        return "\n\n".join(functions)
    needed = names_behind(program.nodes, definitions_of(program))
    for terminal in program.plugins.having("terminal"):
        require(
            not terminal.sees_queue or variable(terminal.node) not in needed,
            f"the {terminal} looks at the whole queue, so the rule has no form in plain Python",
        )
    if shop := program.problem.python:
        parameters, about, opening = shop.parameters, shop.about, [shop.opening]
        schedule = _in_shop(program, shop)
    else:
        require(program.kind in DEFINITIONS, f"a {program.problem.noun} has no form in Python")
        parameters = "p, d, w=None"
        about = "p, d and w list the processing times, due dates and weights."
        writers = {"formula": _formula, "dynamic": _dynamic, "policy": _policy}
        schedule = writers[program.kind](program)
        numbers = _AS_GIVEN if program.kind == "formula" else _IN_LOWEST_TERMS
        opening = ["w = [1] * len(p) if w is None else w", numbers, _TIE_ORDER]
    code = "\n".join([*opening, *_assignments(program, "instance"), "", *schedule])
    helpers = [source for helper, source in _HELPERS.items() if f"{helper}(" in code]
    body = "\n\n".join([*helpers, code])
    head = [
        '"""The positions of the jobs, counted from 0, in the order in which to process them.\n',
        about,
        textwrap.fill(program.problem.how_it_works, _LINE),
        '"""\nfrom fractions import Fraction',
        *_imports(program, body),
    ]
    return _block(f"def {name}({parameters}):", [*head, "", body]) + "\n"


def _imports(program: Program, code: str) -> Iterator[str]:
    if from_math := sorted(set(re.findall(r"\b(exp|gcd|inf|isnan|lcm|log|sqrt)\b", code))):
        yield f"from math import {', '.join(from_math)}"
    for plugin in program.plugins.definitions.values():
        if f"{imported(plugin.node)}(" in code:
            yield f"from {plugin.module} import {plugin.name} as {imported(plugin.node)}"


def _score_alone(program: Program, name: str, main: Expression) -> str:
    """Write a function that scores one candidate, for a simulation that supplies the terminals."""
    leaves = {
        *program.problem.terminals,
        *(each.node for each in program.plugins.having("terminal")),
    }
    leaves &= {*flatten([main, *program.adfs.values()])}
    meanings = {leaf: meaning for leaf, meaning in legend(program).items() if leaf in leaves}
    code = "\n".join([*_adfs(program), *_evaluation(main, free_letter("x", leaves), "return")])
    helpers = [source for helper, source in _HELPERS.items() if f"{helper}(" in code]
    body = "\n\n".join([*helpers, code])
    head = [
        '"""The score of one candidate.\n',
        textwrap.fill(program.problem.how_it_works, _LINE) + "\n",
        *(f"{variable(terminal)}: {meaning}" for terminal, meaning in meanings.items()),
        '"""',
        *_imports(program, body),
    ]
    parameters = ", ".join([*map(variable, meanings), "**unused"])
    return _block(f"def {name}({parameters}):", [*head, "", body]) + "\n"


def _formula(program: Program) -> list[str]:
    return [_score(program), "", "return sorted(left, key=score)"]


def _dynamic(program: Program) -> list[str]:
    choice = ["order.append(min(left, key=score))", "left.remove(order[-1])"]
    loop = _block("while left:", [*_assignments(program, "step"), *choice])
    return [_score(program), "", "order = []", loop, "return order"]


def _in_shop(program: Program, shop: PlainPython) -> list[str]:
    choice = ["order.append(min(left, key=score))", "waiting.remove(order[-1])"]
    steps = [shop.before_choice, *_assignments(program, "step"), *choice, shop.after_choice]
    return [_score(program), "", "order = []", _block("while waiting:", steps), "return order"]


def _policy(program: Program) -> list[str]:
    table, size = DEFINITIONS["policy"], program.size
    keys = [f'"{n}": lambda j: {each},' for n, each in table.items() if n in program.nodes]
    choice = ["order.append(min(left, key=keys[rule]))", "left.remove(order[-1])"]
    return [
        _block("keys = {", keys) + "\n}",
        _block('rules = """', textwrap.wrap(program.text, _CODE_IN_A_LINE)) + '\n""".split()',
        _block("if len(p) != len(rules):", [f'raise ValueError("this policy fits {size} jobs")']),
        "order = []",
        _block("for rule in rules:", choice),
        "return order",
    ]


def _adfs(program: Program) -> Iterator[str]:
    for name, body in program.adfs.items():
        lines = _evaluation(body, free_letter("y", program.nodes), "return")
        yield "\n" + _block(f"def {name.lower()}(a, b):", lines) + "\n"


def _score(program: Program) -> str:
    value = _evaluation(program.trees[0], "x", "value =")
    lines = [*_assignments(program, "job"), *_adfs(program), *value]
    return _block("def score(j):", [*lines, "return inf if isnan(value) else value"])


def _assignments(program: Program, level: str) -> Iterator[str]:
    """Yield the definitions at this level: those that change by "job", "step" or "instance"."""
    table, shop = definitions_of(program), program.problem.python
    changing = set(shop.changing if shop else ["left"])
    for name in names_behind(program.nodes, table):
        if name in table and level == _level(names_behind([name], table), changing):
            line, terminal = f"{name} = {table[name]}", program.problem.terminals.get(name)
            comment = f"# {terminal.meaning}" if terminal else ""
            fits = len(line + comment) < _LINE - 6
            yield (f"{line}  {comment}" if fits else f"{comment}\n{line}").strip()


def _level(used: list[str], changing: set[str]) -> str:
    """Say how often a definition that uses these names has to be worked out."""
    if "j" in used:
        return "job"
    return "instance" if changing.isdisjoint(used) else "step"


def _evaluation(tree: Expression, letter: str, lead: str) -> list[str]:
    parts, rest = in_parts(tree, letter, lambda part: len(_python(part)) <= _CODE_IN_A_LINE)
    lines = [f"{name} = {_python(part)}" for name, part in parts.items()]
    return [*lines, f"{lead} {_python(rest)}"]


def _python(tree: Expression, context: int = 0) -> str:
    if not isinstance(tree, Call):
        return variable(tree)
    if tree.function not in ("+", "-", "*"):
        name = _NAMES.get(tree.function, tree.function.lower())
        name = imported(tree.function) if is_plugin(tree.function) else name
        return f"{name}({', '.join(map(_python, tree.arguments))})"
    precedence, (left, right) = FUNCTIONS[tree.function].precedence, tree.arguments
    text = f"{_python(left, precedence)} {tree.function} {_python(right, precedence + 1)}"
    return f"({text})" if precedence < context else text


def _block(head: str, lines: Iterable[str]) -> str:
    return head + "\n" + textwrap.indent("\n".join(lines), "    ")
