"""Every function and terminal. To add one, add a line here."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gp.trees.terms import Term, call, per_instance, per_job, total, total_below
from gp.vm.lanes import if_equal, if_less
from solvers.core.arrays import Floats, Ints
from solvers.single.instance import SingleInstance
from solvers.single.rules.static import STATIC_RULES

# Each takes two arguments. `min` and `max` treat NaN as Python's own do.
FUNCTIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: if_equal(b, 0.0, 1.0, a / b),
    "min": lambda a, b: if_less(b, a, b, a),
    "max": lambda a, b: if_less(a, b, b, a),
    "less": lambda a, b: if_less(a, b, 1.0, 0.0),
}

# In the units of the user's file.
FORMULA_TERMINALS: dict[str, Term] = {
    "p": per_job(lambda jobs: jobs.p / jobs.time_scale),
    "d": per_job(lambda jobs: jobs.d / jobs.time_scale),
    "w": per_job(lambda jobs: jobs.w / jobs.weight_scale),
    "SP": per_instance(lambda jobs: jobs.p.sum() / jobs.time_scale),
    "SD": per_instance(lambda jobs: jobs.d.sum() / jobs.time_scale),
    "SW": per_instance(lambda jobs: jobs.w.sum() / jobs.weight_scale),
    "N": per_instance(lambda jobs: jobs.n),
}


def _work_per_weight(jobs: SingleInstance) -> Floats:
    return np.divide(jobs.p, jobs.w, out=np.full(jobs.n, np.inf), where=jobs.w != 0)


# Dynamic rules see an instance in lowest terms. Sums are taken over these whole numbers, where
# they are exact in any order, and only then expressed in mean processing times or mean weights.
P = per_job(lambda jobs: jobs.p)
D = per_job(lambda jobs: jobs.d)
W = per_job(lambda jobs: jobs.w)
ONE = per_job(lambda jobs: np.ones(jobs.n))
RATIO = per_job(_work_per_weight)
ZERO = per_instance(lambda jobs: 0)
COUNT = per_instance(lambda jobs: jobs.n)
SUM_P = per_instance(lambda jobs: jobs.p.sum())
SUM_D = per_instance(lambda jobs: jobs.d.sum())
SUM_W = per_instance(lambda jobs: jobs.w.sum())

_time, _weight = COUNT / SUM_P, COUNT / SUM_W
_n_left, _p_left, _w_left = total(ONE), total(P), total(W)
_now = SUM_P - _p_left
_due = (D - _now) * _time
_late = call("less", D - P, _now)
_n_shorter, _p_shorter = total_below(ONE, P), total_below(P, P)
_p_better, _w_better = total_below(P, RATIO), total_below(W, RATIO)

DYNAMIC_TERMINALS: dict[str, Term] = {
    "p": P * _time,
    "d": D * _time,
    "w": W * _weight,
    "SP": SUM_P * _time,
    "SD": SUM_D * _time,
    "SW": SUM_W * _weight,
    "N": COUNT,
    "t": _now * _time,
    "due": _due,
    "slack": (D - P - _now) * _time,
    "mod_due": call("max", P * _time, _due),
    "n_left": _n_left,
    "p_left": _p_left * _time,
    "w_left": _w_left * _weight,
    "mean_p": _p_left / _n_left * _time,
    "mean_w": _w_left / _n_left * _weight,
    "mean_due": (total(D) / _n_left - _now) * _time,
    "max_p": (ZERO - call("least", ZERO - P)) * _time,
    "min_due": (call("least", D) - _now) * _time,
    "max_due": (ZERO - call("least", ZERO - D) - _now) * _time,
    "n_late": call("sum", _late),
    "p_late": call("sum", _late * P) * _time,
    "n_shorter": _n_shorter,
    "p_shorter": _p_shorter * _time,
    "excess": (_n_shorter * P - _p_shorter) * _time,
    "p_earlier": total_below(P, D) * _time,
    "p_better": _p_better * _time,
    "w_better": _w_better * _weight,
    "w_excess": (_w_better * P - _p_better * W) * (_time * _weight),
}

# A policy's leaf schedules the job left with the least key.
POLICY_RULES: dict[str, Callable[[SingleInstance], Ints | Floats]] = {
    **{name.upper(): key for name, key in STATIC_RULES.items()},
    "WSPT": _work_per_weight,
}

EXPRESSION_TERMINALS = {"formula": FORMULA_TERMINALS, "dynamic": DYNAMIC_TERMINALS}
# In a terminal set, this stands for all the constants.
CONSTANT = "const"

# What `gp.terminals: null` means, and what it adds when the instances are weighted.
STANDARD_TERMINALS = {
    "formula": ("p d SP SD N", "w SW"),
    "dynamic": (
        "p due slack mod_due n_left p_left mean_p mean_due max_due min_due p_late n_shorter "
        "p_shorter excess p_earlier const",
        "w mean_w w_left p_better w_better w_excess",
    ),
    "policy": ("EDD SPT MON", "WSPT"),
}
