"""The terminals of one machine in plain Python.

The Python must round exactly as the terminal does, so keep its order of operations. It may use
the lists P, D and W, the job j, the jobs `left`, and any other name of its table.
"""

import keyword
import re
from collections.abc import Iterable, Mapping

from gp.programs.program import Program
from gp.trees.expression import Node
from gp.trees.plugins import written

_TAKEN = ("divide", "inf", "unused", "safe_exp", "safe_log", "safe_sqrt", "if_less_than")
# P, D and W hold exact fractions, in the user's units.
_FORMULA = {
    "p": "float(P[j])",
    "d": "float(D[j])",
    "w": "float(W[j])",
    "SP": "float(sum(P))",
    "SD": "float(sum(D))",
    "SW": "float(sum(W))",
    "N": "float(len(P))",
}
# Here and for policies, P, D and W hold whole numbers in lowest terms, as floats.
_DYNAMIC = {
    "per_time": "divide(N, sum(P))",
    "per_weight": "divide(N, sum(W))",
    "ratios": "[a / b if b else inf for a, b in zip(P, W)]",
    "now": "sum(P) - sum(P[i] for i in left)",
    "late": "[i for i in left if D[i] - P[i] < now]",
    "shorter_jobs": "total_below([1.0] * len(P), P, left)",
    "shorter_work": "total_below(P, P, left)",
    "earlier_work": "total_below(P, D, left)",
    "better_work": "total_below(P, ratios, left)",
    "better_weight": "total_below(W, ratios, left)",
    "ends": "best_ends(P, D, W, 0.5)",
    "sure_ends": "best_ends(P, D, W, 1.0)",
    "p": "P[j] * per_time",
    "d": "D[j] * per_time",
    "w": "W[j] * per_weight",
    "SP": "sum(P) * per_time",
    "SD": "sum(D) * per_time",
    "SW": "sum(W) * per_weight",
    "N": "float(len(P))",
    "t": "now * per_time",
    "due": "(D[j] - now) * per_time",
    "slack": "(D[j] - P[j] - now) * per_time",
    "mod_due": "max(p, due)",
    "n_left": "float(len(left))",
    "p_left": "sum(P[i] for i in left) * per_time",
    "w_left": "sum(W[i] for i in left) * per_weight",
    "mean_p": "sum(P[i] for i in left) / n_left * per_time",
    "mean_w": "sum(W[i] for i in left) / n_left * per_weight",
    "mean_due": "(sum(D[i] for i in left) / n_left - now) * per_time",
    "max_p": "max(P[i] for i in left) * per_time",
    "min_due": "(min(D[i] for i in left) - now) * per_time",
    "max_due": "(max(D[i] for i in left) - now) * per_time",
    "n_late": "float(len(late))",
    "p_late": "sum(P[i] for i in late) * per_time",
    "n_shorter": "shorter_jobs[j]",
    "p_shorter": "shorter_work[j] * per_time",
    "excess": "(n_shorter * P[j] - shorter_work[j]) * per_time",
    "p_earlier": "earlier_work[j] * per_time",
    "p_better": "better_work[j] * per_time",
    "w_better": "better_weight[j] * per_weight",
    "w_excess": "(better_weight[j] * P[j] - better_work[j] * W[j]) * (per_time * per_weight)",
    "wmdd": "divide(mod_due, max(W[j], 1.0) * per_weight)",
    "beyond": "max(0.0, better_work[j] + P[j] - max(0.0, max(D[i] for i in left) - now))",
    "overrun": "beyond * per_time",
    "overrun_share": "divide(beyond, better_work[j] + P[j])",
    "wait": "max(0.0, ends[j] - P[j] - now) * per_time",
    "sure_wait": "max(0.0, sure_ends[j] - P[j] - now) * per_time",
}
_POLICY = {
    "ratios": _DYNAMIC["ratios"],
    "work": "sum(P)",
    "EDD": "D[j]",
    "SPT": "P[j]",
    "MON": "P[j] / (W[j] * (work - D[j])) if W[j] and D[j] != work else inf",
    "MON_SAFE": "P[j] / (W[j] * (work - D[j])) if W[j] and D[j] < work else inf",
    "MST": "D[j] - P[j]",
    "LPT": "-P[j]",
    "WSPT": "ratios[j]",
}
DEFINITIONS = {"formula": _FORMULA, "dynamic": _DYNAMIC, "policy": _POLICY}


def definitions_of(program: Program) -> Mapping[str, str]:
    """Return the Python source of each terminal that the program may use."""
    shop = program.problem.python
    table = dict(shop.definitions if shop else DEFINITIONS.get(program.kind, {}))
    for terminal in program.plugins.having("terminal"):
        names = (name if name in table else variable(f"@{name}") for name in terminal.parameters)
        table[variable(terminal.node)] = f"float({imported(terminal.node)}({', '.join(names)}))"
    return table


def variable(node: Node) -> str:
    """Return the name that a leaf has in exported Python."""
    if keyword.iskeyword(str(node)) or node in _TAKEN:  # a user's terminal may be called lambda
        return f"{node}_"
    return str(node).replace("@", "own_")


def imported(node: str) -> str:
    """Return the name under which exported Python imports a plugin's definition."""
    return written(node).replace("@", "plugin_")


def legend(program: Program) -> dict[str, str]:
    """Return the meaning of each terminal that the program uses."""
    used = set(program.nodes)
    meanings = {
        name: terminal.meaning
        for name, terminal in program.problem.terminals.items()
        if name in used
    }
    for name in map(written, program.plugin_nodes):
        plugin = program.plugins.definitions.get(name[1:])
        meanings[name] = plugin.meaning if plugin else "defined by a plugin"
    return meanings


def uses_weights(program: Program) -> bool:
    """Whether the program reads the jobs' weights, directly or through a terminal."""
    names = {*program.nodes, *program.plugins.built_in_behind(program.nodes)}
    names |= {*names_behind(program.nodes, definitions_of(program))}
    return not names.isdisjoint(["W", *program.problem.for_weights.split()])


def names_behind(names: Iterable[Node], table: Mapping[str, str]) -> list[str]:
    """List these names and all that their Python uses, each after those that it needs."""
    found: dict[str, None] = {}

    def visit(name: str) -> None:
        if name not in found:
            for part in re.findall(r"[A-Za-z_]\w*", table.get(name, "")):
                visit(part)
            found[name] = None

    wanted = set(map(variable, names))
    for name in table:
        if name in wanted:
            visit(name)
    return list(found)
