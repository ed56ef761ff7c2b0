"""The terminals of identical machines. To add one, add an entry here and its text to `python`.

The candidates of a decision are the jobs left that are released by now or soon. The inputs are
whole numbers in lowest terms, so that sums are exact in any order.
"""

from gp.trees.terminals import Terminal, call, supplied

# By job. The first are given, the next are sums over the other candidates, and both kinds follow
# a job from lane to lane. The last are worked out for each decision.
P, D, W, R, OWN_SETUP, RATIO, FAMILY, ONE = range(8)
P_BETTER, W_BETTER, P_EARLIER, P_SHORTER, N_SHORTER, P_FAMILY, W_FAMILY = range(8, 15)
CHANGE, CHANGE_ELSEWHERE, CHANGE_NEXT, CHANGE_LATER, HANDICAP = range(15, 20)
# The same for all jobs.
NOW, FREE, NEXT_FREE, ALL_FREE, COUNT, WORK, COMING = range(20, 27)
ZERO, MACHINES, PER_TIME, PER_WEIGHT = range(27, 31)

GIVEN, CARRIED = P_BETTER, CHANGE
INPUTS = tuple(supplied(by_job=index < NOW) for index in range(PER_WEIGHT + 1))
# A sum, what it adds up, and the key by which the jobs that count are less; or equal, for FAMILY.
TALLIES = (
    (P_BETTER, P, RATIO),
    (W_BETTER, W, RATIO),
    (P_EARLIER, P, D),
    (P_SHORTER, P, P),
    (N_SHORTER, ONE, P),
    (P_FAMILY, P, FAMILY),
    (W_FAMILY, W, FAMILY),
)

_p, _d, _w, _now, _zero, _count = (INPUTS[index] for index in (P, D, W, NOW, ZERO, COUNT))
_time, _weight, _machines = INPUTS[PER_TIME], INPUTS[PER_WEIGHT], INPUTS[MACHINES]
_shared = _time / _machines
_setup = INPUTS[CHANGE] + INPUTS[OWN_SETUP]
_ready = INPUTS[FREE] + _setup
_finish = call("max", _ready, INPUTS[R]) + _p
_due, _busy = (_d - _now) * _time, (_finish - _now) * _time
_wait = call("max", _zero, INPUTS[R] - call("max", _now, _ready))
_some_weight = call("max", _w, INPUTS[ONE]) * _weight
_last_due = _zero - call("least", _zero - _d) - _now
_reach = INPUTS[P_BETTER] / _machines + _p
_overrun = call("max", _zero, _reach - call("max", _zero, _last_due))
_p_late = call("sum", call("less", _d - _p, _now) * _p)

TERMINALS = {
    "p": Terminal(_p * _time, "the job's processing time"),
    "w": Terminal(_w * _weight, "the job's weight"),
    "setup": Terminal(_setup * _time, "the job's set-up on the machine that is free"),
    "wait": Terminal(_wait * _time, "how long the machine would stand idle for the job's release"),
    "busy": Terminal(_busy, "the time until the job would end, with set-up and wait"),
    "due": Terminal(_due, "the time until the job is due"),
    "slack": Terminal((_d - _finish) * _time, "the time to spare, due - busy"),
    "mod_due": Terminal(call("max", _busy, _due), "the modified due date, max(busy, due)"),
    "wmdd": Terminal(
        call("max", _busy, _due) / _some_weight, "mod_due / w; a weight of 0 counts as the least"
    ),
    "busy_per_w": Terminal(_busy / _some_weight, "busy / w; a weight of 0 counts as the least"),
    "setup_next": Terminal(
        INPUTS[CHANGE_NEXT] * _time,
        "the least set-up from this job to another, plus a handicap for one that is not urgent",
    ),
    "setup_later": Terminal(
        INPUTS[CHANGE_LATER] * _time,
        "the least set-up to this job from another, plus a handicap for one that is not urgent",
    ),
    "setup_elsewhere": Terminal(
        (INPUTS[CHANGE_ELSEWHERE] + INPUTS[OWN_SETUP]) * _time,
        "the job's least set-up on another machine, if there is one",
    ),
    "mean_setup": Terminal(call("sum", _setup) / _count * _time, "the candidates' mean set-up"),
    "p_family": Terminal(
        INPUTS[P_FAMILY] * _time, "the work in the other candidates of the job's family"
    ),
    "w_family": Terminal(
        INPUTS[W_FAMILY] * _weight, "the weight of the other candidates of the job's family"
    ),
    "n_machines": Terminal(_machines, "the number of machines"),
    "next_free": Terminal(
        call("max", _zero, INPUTS[NEXT_FREE] - _now) * _time,
        "the time until another machine is free",
    ),
    "mean_free": Terminal(
        (INPUTS[ALL_FREE] / _machines - _now) * _time, "the mean time until a machine is free"
    ),
    "n_left": Terminal(_count / _machines, "the number of candidates, per machine"),
    "p_left": Terminal(INPUTS[WORK] * _shared, "the candidates' work, per machine"),
    "p_coming": Terminal(INPUTS[COMING] * _shared, "the work that comes later, per machine"),
    "mean_p": Terminal(INPUTS[WORK] / _count * _time, "the candidates' mean p"),
    "mean_w": Terminal(call("sum", _w) / _count * _weight, "the candidates' mean w"),
    "mean_due": Terminal((call("sum", _d) / _count - _now) * _time, "the candidates' mean `due`"),
    "min_due": Terminal((call("least", _d) - _now) * _time, "the candidates' least `due`"),
    "max_due": Terminal(_last_due * _time, "the candidates' greatest `due`"),
    "p_late": Terminal(_p_late * _shared, "the work that must be late, per machine"),
    "p_earlier": Terminal(INPUTS[P_EARLIER] * _shared, "the work that is due earlier, per machine"),
    "p_shorter": Terminal(INPUTS[P_SHORTER] * _shared, "the work in shorter jobs, per machine"),
    "excess": Terminal(
        (INPUTS[N_SHORTER] * _p - INPUTS[P_SHORTER]) * _shared,
        "the job's excess of p over each shorter job, summed, per machine",
    ),
    "p_better": Terminal(INPUTS[P_BETTER] * _shared, "the work with a smaller p / w, per machine"),
    "w_better": Terminal(
        INPUTS[W_BETTER] * (_weight / _machines), "the weight with a smaller p / w, per machine"
    ),
    "overrun": Terminal(_overrun * _time, "how far p_better + p reaches past max_due"),
    "overrun_share": Terminal(_overrun / _reach, "overrun / (p_better + p)"),
}
