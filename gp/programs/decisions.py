"""The text of a rule that gives a formula for each kind of decision.

For one of our shops it is `route = …; sequence = …`, perhaps after its kind. For a user's problem,
in full it is `custom: route(a, b) = …; sequence(c, d) = …`. Where the problem is at hand,
the prefix and the terminals may be left out, and with only one kind of decision its name too.
"""

import re
import reprlib
from collections.abc import Callable

from gp.problems import CUSTOM, built_in_problems
from gp.problems.problem import DecisionKinds, Problem
from gp.programs.program import Program
from gp.trees.expression import ADF_NAMES, ARGUMENTS, Expression, flatten
from solvers.core.errors import InputError, require

PREFIX = re.compile(rf"(\s|#.*+)*+{CUSTOM}\s*:")
KIND = re.compile(r"(\s|#.*+)*+(\w+)\s*:")
_HEAD = re.compile(r"\s*([A-Za-z_]\w*)\s*(?:\(([\w\s,]*)\))?\s*=", re.ASCII)


def shop_with_decisions(text: str) -> Problem | None:
    """Return our problem that has the decision with which the text begins, or None."""
    kind = KIND.match(text)
    head = _HEAD.match(re.sub("#.*", "", text[kind.end() if kind else 0 :]))
    if not head or head[1] in ADF_NAMES:
        return None
    for problem in built_in_problems():
        if head[1] in dict(problem.decisions) and (not kind or kind[2] == problem.name):
            return problem
    return None


def parse_decisions(
    text: str, known: DecisionKinds, formula: Callable[[str], Expression], kind: str = CUSTOM
) -> Program:
    """Parse a program for the `known` decisions or, without any, for those that it names."""
    if prefix := KIND.match(text):
        text = text[prefix.end() :]
    trees: dict[str, Expression] = {}
    named: dict[str, tuple[str, ...]] = {}
    for statement in filter(str.strip, re.sub("#.*", "", text).split(";")):
        head = _HEAD.match(statement)
        require(head or len(known) == 1, _form(known))
        name = head[1] if head else known[0][0]
        require(name not in trees, f"{name} has two formulas")
        trees[name] = formula(statement[head.end() if head else 0 :].strip())
        named[name] = tuple(re.findall(r"\w+", head[2] or "")) if head else ()
    adfs = [name for name in ADF_NAMES if name in trees]
    require(
        adfs == [*ADF_NAMES[: len(adfs)]] and all(named[name] == ARGUMENTS for name in adfs),
        f"define {ADF_NAMES[0]}(a, b), {ADF_NAMES[1]}(a, b), … in order",
    )
    given = {name: terminals for name, terminals in named.items() if name not in adfs}
    decisions = known or tuple(given.items())
    require(decisions and all(terminals for _, terminals in decisions), _form(known))
    if given.keys() != dict(decisions).keys():
        raise InputError(
            f"the rule has formulas for {reprlib.repr(', '.join(given))}, but the problem's "
            f"decisions are {', '.join(dict(decisions))}"
        )
    nodes = flatten(trees[name] for name in [*dict(decisions), *adfs])
    return Program(kind, nodes, decisions=decisions)


def _form(known: DecisionKinds) -> str:
    if known:
        return f"give a formula for each decision: {'; '.join(f'{name} = …' for name, _ in known)}"
    return f"away from its problem, a rule names its terminals: {CUSTOM}: score(x, y) = x - y"
