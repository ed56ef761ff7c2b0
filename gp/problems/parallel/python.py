"""The dispatcher and its terminals in plain Python, for `tardy explain --as python`.

The Python must round exactly as a terminal does, so keep its order of operations.
"""

from gp.problems.parallel.packing import PATIENCE
from gp.problems.problem import PlainPython

_ABOUT = """\
p, d, w and r list the processing times, due dates, weights and release dates. If the objective
needs no due dates, give the release dates as d; if it is unweighted, give no weights. The set-up
when job j follows job i is setups[family[i]][family[j]] + own_setup[j], and the last row of
`setups` is for an idle machine. Without `family`, each job is a family of its own."""

_OPENING = """\
n = len(p)
w = [1] * n if w is None else w
r, own_setup = ([0] * n if column is None else column for column in (r, own_setup))
if setups is None:
    family, setups = [0] * n, [[0], [0]]
F = range(n) if family is None else family
families = sorted(set(F))
pairs = [(a, b) for a in [*families, -1] for b in families]
# In lowest terms, even rounding is the same in any unit.
times = lowest_terms([*p, *d, *r, *own_setup, *(setups[a][b] for a, b in pairs)])
P, D, R, S = (times[k * n : (k + 1) * n] for k in range(4))
W, change = lowest_terms(w), dict(zip(pairs, times[4 * n :]))
# Ties go to the shorter job, then to the one due sooner, then to the heavier.
waiting = sorted(range(n), key=lambda i: (P[i], D[i], -W[i]))
M = min(machines, n)
free, last = [0.0] * M, [-1] * M
reach = sum(P) / n + max(change.values())"""

_BEFORE_CHOICE = """\
machine = free.index(min(free))
now = max(free[machine], min(R[i] for i in waiting))
left = [i for i in waiting if R[i] <= now + reach]"""

_AFTER_CHOICE = """\
job = order[-1]
starts = [max(R[job], free[m] + change[last[m], F[job]] + S[job]) for m in range(M)]
machine = min(range(M), key=lambda m: (starts[m], -free[m]))
free[machine], last[machine] = starts[machine] + P[job], F[job]"""

_DEFINITIONS = {
    "per_time": "divide(n, sum(P))",
    "per_weight": "divide(n, sum(W))",
    "shared": "per_time / M",
    "ratios": "[a / b if b else inf for a, b in zip(P, W)]",
    "mean_change": "sum(change[a, b] for a in families for b in families) / len(families) ** 2",
    "mean_length": "sum(P) / n + mean_change",
    "patience": f"{PATIENCE} * (sum(P) or 1.0) / (sum(W) or 1.0)",
    "work": "sum(P[i] for i in left)",
    "modified": "{i: max(P[i], D[i] - now) for i in left}",
    "shares": "{i: x / (x + W[i] * patience) if W[i] else 1.0 for i, x in modified.items()}",
    "handicaps": "{i: x * mean_length for i, x in shares.items()}",
    "least": "min(handicaps.values())",
    "other_families": "last[:machine] + last[machine + 1 :] or last",
    "shorter_jobs": "total_below([1.0] * n, P, left)",
    "shorter_work": "total_below(P, P, left)",
    "earlier_work": "total_below(P, D, left)",
    "better_work": "total_below(P, ratios, left)",
    "better_weight": "total_below(W, ratios, left)",
    "setup_times": "{i: change[last[machine], F[i]] + S[i] for i in left}",
    "ready": "free[machine] + setup_times[j]",
    "finish": "max(ready, R[j]) + P[j]",
    "onward": "[change[F[j], F[i]] + handicaps[i] for i in left if i != j]",
    "inward": "[change[F[i], F[j]] + handicaps[i] for i in left if i != j]",
    "kin": "[i for i in left if F[i] == F[j] and i != j]",
    "p": "P[j] * per_time",
    "w": "W[j] * per_weight",
    "setup": "setup_times[j] * per_time",
    "wait": "max(0.0, R[j] - max(now, ready)) * per_time",
    "busy": "(finish - now) * per_time",
    "due": "(D[j] - now) * per_time",
    "slack": "(D[j] - finish) * per_time",
    "mod_due": "max(busy, due)",
    "setup_next": "(min(onward, default=least) - least) * per_time",
    "setup_later": "(min(inward, default=least) - least) * per_time",
    "setup_elsewhere": "(min(change[a, F[j]] for a in other_families) + S[j]) * per_time",
    "mean_setup": "sum(setup_times.values()) / len(left) * per_time",
    "p_family": "sum(P[i] for i in kin) * per_time",
    "w_family": "sum(W[i] for i in kin) * per_weight",
    "n_machines": "float(M)",
    "next_free": "max(0.0, sorted(free)[M > 1] - now) * per_time",
    "mean_free": "(sum(free) / M - now) * per_time",
    "n_left": "len(left) / M",
    "p_left": "work * shared",
    "p_coming": "(sum(P[i] for i in waiting) - work) * shared",
    "mean_p": "work / len(left) * per_time",
    "mean_w": "sum(W[i] for i in left) / len(left) * per_weight",
    "mean_due": "(sum(D[i] for i in left) / len(left) - now) * per_time",
    "min_due": "(min(D[i] for i in left) - now) * per_time",
    "max_due": "(max(D[i] for i in left) - now) * per_time",
    "p_late": "sum(P[i] for i in left if D[i] - P[i] < now) * shared",
    "p_earlier": "earlier_work[j] * shared",
    "p_shorter": "shorter_work[j] * shared",
    "excess": "(shorter_jobs[j] * P[j] - shorter_work[j]) * shared",
    "p_better": "better_work[j] * shared",
    "w_better": "better_weight[j] * (per_weight / M)",
    "wmdd": "divide(mod_due, max(W[j], 1.0) * per_weight)",
    "busy_per_w": "divide(busy, max(W[j], 1.0) * per_weight)",
    "beyond": "max(0.0, better_work[j] / M + P[j] - max(0.0, max(D[i] for i in left) - now))",
    "overrun": "beyond * per_time",
    "overrun_share": "divide(beyond, better_work[j] / M + P[j])",
}

PYTHON = PlainPython(
    parameters="p, d, w=None, r=None, machines=1, setups=None, family=None, own_setup=None",
    about=_ABOUT,
    opening=_OPENING,
    definitions=_DEFINITIONS,
    before_choice=_BEFORE_CHOICE,
    after_choice=_AFTER_CHOICE,
    changing=("left", "now", "free", "last"),
)
