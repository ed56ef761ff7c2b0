"""What each terminal means, in words and in plain Python.

The Python must round exactly as the terminal does, so keep its order of operations. It may use
the lists P, D and W, the job j, the jobs `left`, and any other name of its table.
"""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gp.trees.expression import Node
from gp.trees.program import Program


class Definition(NamedTuple):
    meaning: str
    python: str


# P, D and W hold exact fractions, in the user's units.
_FORMULA = {
    "p": Definition("the job's processing time", "float(P[j])"),
    "d": Definition("the job's due date", "float(D[j])"),
    "w": Definition("the job's weight", "float(W[j])"),
    "SP": Definition("the sum of all processing times", "float(sum(P))"),
    "SD": Definition("the sum of all due dates", "float(sum(D))"),
    "SW": Definition("the sum of all weights", "float(sum(W))"),
    "N": Definition("the number of jobs", "float(len(P))"),
}

# Here and for policies, P, D and W hold whole numbers in lowest terms, as floats.
_RATIOS = Definition("p / w of each job", "[a / b if b else inf for a, b in zip(P, W)]")
_DYNAMIC = {
    "per_time": Definition("1 / the mean processing time", "divide(N, sum(P))"),
    "per_weight": Definition("1 / the mean weight", "divide(N, sum(W))"),
    "ratios": _RATIOS,
    "now": Definition("the time", "sum(P) - sum(P[i] for i in left)"),
    "late": Definition("the jobs that must be late", "[i for i in left if D[i] - P[i] < now]"),
    "shorter_jobs": Definition("by job", "total_below([1.0] * len(P), P, left)"),
    "shorter_work": Definition("by job", "total_below(P, P, left)"),
    "earlier_work": Definition("by job", "total_below(P, D, left)"),
    "better_work": Definition("by job", "total_below(P, ratios, left)"),
    "better_weight": Definition("by job", "total_below(W, ratios, left)"),
    "p": Definition("the job's processing time", "P[j] * per_time"),
    "d": Definition("the job's due date", "D[j] * per_time"),
    "w": Definition("the job's weight", "W[j] * per_weight"),
    "SP": Definition("the sum of all processing times", "sum(P) * per_time"),
    "SD": Definition("the sum of all due dates", "sum(D) * per_time"),
    "SW": Definition("the sum of all weights", "sum(W) * per_weight"),
    "N": _FORMULA["N"],
    "t": Definition("the time now", "now * per_time"),
    "due": Definition("the time until the job is due, d - t", "(D[j] - now) * per_time"),
    "slack": Definition("the time to spare, d - t - p", "(D[j] - P[j] - now) * per_time"),
    "mod_due": Definition("the modified due date, max(p, d - t)", "max(p, due)"),
    "n_left": Definition("the number of jobs left", "float(len(left))"),
    "p_left": Definition("the work left", "sum(P[i] for i in left) * per_time"),
    "w_left": Definition("the weight left", "sum(W[i] for i in left) * per_weight"),
    "mean_p": Definition(
        "the mean p of the jobs left", "sum(P[i] for i in left) / n_left * per_time"
    ),
    "mean_w": Definition(
        "the mean w of the jobs left", "sum(W[i] for i in left) / n_left * per_weight"
    ),
    "mean_due": Definition(
        "the mean d - t of the jobs left", "(sum(D[i] for i in left) / n_left - now) * per_time"
    ),
    "max_p": Definition("the greatest p of the jobs left", "max(P[i] for i in left) * per_time"),
    "min_due": Definition(
        "the least d - t of the jobs left", "(min(D[i] for i in left) - now) * per_time"
    ),
    "max_due": Definition(
        "the greatest d - t of the jobs left", "(max(D[i] for i in left) - now) * per_time"
    ),
    "n_late": Definition("the number of jobs left that must be late", "float(len(late))"),
    "p_late": Definition(
        "the work in the jobs left that must be late", "sum(P[i] for i in late) * per_time"
    ),
    "n_shorter": Definition("the number of shorter jobs left", "shorter_jobs[j]"),
    "p_shorter": Definition("the work in the shorter jobs left", "shorter_work[j] * per_time"),
    "excess": Definition(
        "the job's excess of p over each shorter job left, summed",
        "(n_shorter * P[j] - shorter_work[j]) * per_time",
    ),
    "p_earlier": Definition(
        "the work in the jobs left that are due earlier", "earlier_work[j] * per_time"
    ),
    "p_better": Definition(
        "the work in the jobs left with a smaller p / w", "better_work[j] * per_time"
    ),
    "w_better": Definition(
        "the weight of the jobs left with a smaller p / w", "better_weight[j] * per_weight"
    ),
    "w_excess": Definition(
        "p * w_better - w * p_better",
        "(better_weight[j] * P[j] - better_work[j] * W[j]) * (per_time * per_weight)",
    ),
}

_POLICY = {
    "ratios": _RATIOS,
    "work": Definition("the sum of all processing times", "sum(P)"),
    "EDD": Definition("the earliest due date", "D[j]"),
    "SPT": Definition("the shortest processing time", "P[j]"),
    "MON": Definition(
        "Montagne's rule, the least p / (w * (SP - d))",
        "P[j] / (W[j] * (work - D[j])) if W[j] and D[j] != work else inf",
    ),
    "MON_SAFE": Definition(
        "as MON, but a job that cannot be late goes last",
        "P[j] / (W[j] * (work - D[j])) if W[j] and D[j] < work else inf",
    ),
    "MST": Definition("the least slack, d - p", "D[j] - P[j]"),
    "LPT": Definition("the longest processing time", "-P[j]"),
    "WSPT": Definition("the least p / w", "ratios[j]"),
}

DEFINITIONS = {"formula": _FORMULA, "dynamic": _DYNAMIC, "policy": _POLICY}
HOW_IT_WORKS = {
    "formula": "Each job is scored once, and the jobs go in ascending order of score.",
    "dynamic": "At each step the jobs left are scored, and the least score goes next. Times are "
    "in units of the mean processing time, and weights in units of the mean weight.",
    "policy": "Each rule in turn schedules the job left that it ranks first.",
}


def legend(program: Program) -> dict[str, str]:
    used = set(program.nodes)
    return {name: each.meaning for name, each in DEFINITIONS[program.kind].items() if name in used}


def uses_weights(program: Program) -> bool:
    return "W" in names_behind(program.nodes, DEFINITIONS[program.kind])


def names_behind(names: Iterable[Node], table: Mapping[str, Definition]) -> list[str]:
    """These names and all that their Python uses, each after those that it needs."""
    found: dict[str, None] = {}

    def visit(name: str) -> None:
        if name not in found:
            for part in re.findall(r"[A-Za-z_]\w*", table[name].python) if name in table else ():
                visit(part)
            found[name] = None

    wanted = set(names)
    for name in filter(wanted.__contains__, table):
        visit(name)
    return list(found)
