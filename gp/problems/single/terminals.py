"""The terminals of one machine.

To add one, add an entry here. It is built from the parts in `gp/trees/terminals.py`, and costs time
only in a program that names it. Give it its plain Python in `gp/explain/definitions.py` and its
slow twin in `tests/gp/support.py`; the tests compare all three.
"""

from functools import partial

import numpy as np

from gp.problems.single.waiting import best_ends, work_per_weight
from gp.trees.terminals import Terminal, call, per_instance, per_job, total, total_below
from solvers.single.rules.static import STATIC_RULES

# In the units of the user's file.
FORMULA_TERMINALS = {
    "p": Terminal(per_job(lambda jobs: jobs.p / jobs.time_scale), "the job's processing time"),
    "d": Terminal(per_job(lambda jobs: jobs.d / jobs.time_scale), "the job's due date"),
    "w": Terminal(per_job(lambda jobs: jobs.w / jobs.weight_scale), "the job's weight"),
    "SP": Terminal(
        per_instance(lambda jobs: jobs.p.sum() / jobs.time_scale), "the sum of all processing times"
    ),
    "SD": Terminal(
        per_instance(lambda jobs: jobs.d.sum() / jobs.time_scale), "the sum of all due dates"
    ),
    "SW": Terminal(
        per_instance(lambda jobs: jobs.w.sum() / jobs.weight_scale), "the sum of all weights"
    ),
    "N": Terminal(per_instance(lambda jobs: jobs.n), "the number of jobs"),
}

# Dynamic rules see an instance in lowest terms. Sums are taken over these whole numbers, where
# they are exact in any order, and only then expressed in mean processing times or mean weights.
P = per_job(lambda jobs: jobs.p)
D = per_job(lambda jobs: jobs.d)
W = per_job(lambda jobs: jobs.w)
ONE = per_job(lambda jobs: np.ones(jobs.n))
RATIO = per_job(work_per_weight)
ZERO = per_instance(lambda jobs: 0)
COUNT = per_instance(lambda jobs: jobs.n)
SUM_P = per_instance(lambda jobs: jobs.p.sum())
SUM_D = per_instance(lambda jobs: jobs.d.sum())
SUM_W = per_instance(lambda jobs: jobs.w.sum())

_time, _weight = COUNT / SUM_P, COUNT / SUM_W
_n_left, _p_left, _w_left = total(ONE), total(P), total(W)
_now = SUM_P - _p_left
_due = (D - _now) * _time
_max_p, _max_d = (ZERO - call("least", ZERO - column) for column in (P, D))
_late = call("less", D - P, _now)
_p_late, _p_earlier = call("sum", _late * P), total_below(P, D)
_n_shorter, _p_shorter = total_below(ONE, P), total_below(P, P)
_p_better, _w_better = total_below(P, RATIO), total_below(W, RATIO)
_mod_due = call("max", P * _time, _due)
_reach = _p_better + P
_overrun = call("max", ZERO, _reach - call("max", ZERO, _max_d - _now))
_wait, _sure_wait = (
    call("max", ZERO, per_job(partial(best_ends, doubt=doubt)) - P - _now) for doubt in (0.5, 1.0)
)

DYNAMIC_TERMINALS = {
    "p": Terminal(P * _time, "the job's processing time"),
    "d": Terminal(D * _time, "the job's due date"),
    "w": Terminal(W * _weight, "the job's weight"),
    "SP": Terminal(SUM_P * _time, "the sum of all processing times"),
    "SD": Terminal(SUM_D * _time, "the sum of all due dates"),
    "SW": Terminal(SUM_W * _weight, "the sum of all weights"),
    "N": Terminal(COUNT, "the number of jobs"),
    "t": Terminal(_now * _time, "the time now"),
    "due": Terminal(_due, "the time until the job is due, d - t"),
    "slack": Terminal((D - P - _now) * _time, "the time to spare, d - t - p"),
    "mod_due": Terminal(_mod_due, "the modified due date, max(p, d - t)"),
    "wmdd": Terminal(
        _mod_due / (call("max", W, ONE) * _weight), "mod_due / w; a weight of 0 counts as the least"
    ),
    "n_left": Terminal(_n_left, "the number of jobs left"),
    "p_left": Terminal(_p_left * _time, "the work left"),
    "w_left": Terminal(_w_left * _weight, "the weight left"),
    "mean_p": Terminal(_p_left / _n_left * _time, "the mean p of the jobs left"),
    "mean_w": Terminal(_w_left / _n_left * _weight, "the mean w of the jobs left"),
    "mean_due": Terminal((total(D) / _n_left - _now) * _time, "the mean d - t of the jobs left"),
    "max_p": Terminal(_max_p * _time, "the greatest p of the jobs left"),
    "min_due": Terminal((call("least", D) - _now) * _time, "the least d - t of the jobs left"),
    "max_due": Terminal((_max_d - _now) * _time, "the greatest d - t of the jobs left"),
    "n_late": Terminal(call("sum", _late), "the number of jobs left that must be late"),
    "p_late": Terminal(_p_late * _time, "the work in the jobs left that must be late"),
    "n_shorter": Terminal(_n_shorter, "the number of shorter jobs left"),
    "p_shorter": Terminal(_p_shorter * _time, "the work in the shorter jobs left"),
    "excess": Terminal(
        (_n_shorter * P - _p_shorter) * _time,
        "the job's excess of p over each shorter job left, summed",
    ),
    "p_earlier": Terminal(_p_earlier * _time, "the work in the jobs left that are due earlier"),
    "p_better": Terminal(_p_better * _time, "the work in the jobs left with a smaller p / w"),
    "w_better": Terminal(_w_better * _weight, "the weight of the jobs left with a smaller p / w"),
    "w_excess": Terminal(
        (_w_better * P - _p_better * W) * (_time * _weight), "p * w_better - w * p_better"
    ),
    "overrun": Terminal(
        _overrun * _time, "how far p_better + p reaches past the last due date of the jobs left"
    ),
    "overrun_share": Terminal(_overrun / _reach, "overrun / (p_better + p)"),
    "wait": Terminal(_wait * _time, "how long the job had best wait for those of smaller p / w"),
    "sure_wait": Terminal(_sure_wait * _time, "a more cautious estimate of wait"),
}

# A policy's leaf schedules the job left with the least key.
POLICY_KEYS = {name.upper(): key for name, key in STATIC_RULES.items()}
POLICY_RULES = {
    name: Terminal(per_job(POLICY_KEYS[name]), meaning)
    for name, meaning in {
        "EDD": "the earliest due date",
        "SPT": "the shortest processing time",
        "MON": "Montagne's rule, the least p / (w * (SP - d))",
        "MON_SAFE": "as MON, but a job that cannot be late goes last",
        "MST": "the least slack, d - p",
        "LPT": "the longest processing time",
        "WSPT": "the least p / w",
    }.items()
}
