"""The terminals of the flexible job shop. A candidate is an operation on one of its machines.

Those of the plain shop keep their meanings, with "this machine" being the candidate's. An operation
that has no machine yet counts for each of its options with a share, in proportion to time⁻³. WKR
and the loads go by those shares, and so does WIQ in a static shop. The "next machine" is the one
that would end the next operation first.
"""

from gp.problems.jobshop import terminals as plain
from gp.problems.jobshop.terminals import INPUTS, as_count, as_share, in_time, unscaled
from gp.trees.terminals import Quantity, Terminal, call
from solvers.jobshop.dispatching import facts

_p, _mwt, _queued = INPUTS[facts.PT], INPUTS[facts.MWT], INPUTS[facts.ITS_WIQ]
_delay, _most_load, _zero = INPUTS[facts.DELAY], INPUTS[facts.MAXLOAD], _p - _p
_rest = call("max", _zero - _mwt, _zero)
_per_weight = INPUTS[facts.WEIGHT_UNIT]

_SHARED = (
    plain.TERMINALS
    | plain.SYNONYMS
    | plain.RAW
    | unscaled({"WIQ": _queued, "MWT": _mwt})
    | {
        "NIQ": as_count(facts.ITS_NIQ, "the number of operations in this machine's queue"),
        "WIQ": in_time(_queued, "the work in this machine's queue"),
        "LOAD": as_share(facts.ITS_LOAD, "the work left for this machine, as a share of MAXLOAD"),
        "DELAY": in_time(_delay, "how much later than now the operation would start here"),
        "LATER": in_time(facts.LATER, "how much later it would end than on its best machine"),
        "EXTRA": in_time(facts.EXTRA, "how much longer it takes than on its quickest machine"),
        "MWT": in_time(_mwt, "the time since this machine became free; negative while it is busy"),
        "NOPT": as_count(facts.NOPT, "the number of the operation's machines"),
        "SHARE": as_count(facts.SHARE, "the share of the operation that counts for this machine"),
        "FORCED": as_share(facts.FORCED, "the part of LOAD that no other machine can do"),
        "NNOPT": as_count(facts.NEXT_NOPT, "the number of the next operation's machines, or 0"),
        "STALL": in_time(
            facts.NEXT_IDLE,
            "the least that the next operation would lose, to a busy or slow machine",
        ),
    }
)

STATIC = _SHARED | {
    "SETUP": in_time(facts.SETUP, "the set-up that the operation needs here"),
    "IDLE": in_time(
        _delay + _mwt - INPUTS[facts.SETUP], "how long this machine would stand idle before it"
    ),
    "SPAN": in_time(_delay + _p, "the time until the operation would end"),
    "REGRET": in_time(facts.REGRET, "how much later it would end on any other machine"),
    "ALTLOAD": as_share(facts.ALTLOAD, "the least LOAD of its other machines, with it added"),
    "BUSY": Terminal(
        (INPUTS[facts.ITS_LOAD] + _delay + _p - _p * INPUTS[facts.SHARE]) / _most_load,
        "the time until this machine would be done with its load, as a share of MAXLOAD",
    ),
    "CRITICAL": Terminal(
        (_delay + INPUTS[facts.WKR]) / call("max", _most_load, INPUTS[facts.MAXWKR]),
        "DELAY + WKR, as a share of the greater of MAXLOAD and MAXWKR",
    ),
    "RIVAL": Terminal(
        INPUTS[facts.RIVAL] / INPUTS[facts.MAXWKR], "the greatest rWKR of the jobs that it holds up"
    ),
    "BLOCKED": in_time(
        INPUTS[facts.BLOCKED] / INPUTS[facts.MAXWKR],
        "the time for which it holds up other jobs, each times its SHARE and rWKR",
    ),
    "KIN": as_count(facts.KIN, "the summed SHARE of the others of its family in this queue"),
}


def _wait(work: int, weight: Quantity) -> Quantity:
    return (_rest + INPUTS[work]) * weight / _per_weight


def _places(
    suffix: str, first: int, passed: int, weight: Quantity, order: str
) -> dict[str, Terminal]:
    """Make the terminals that say what it would cost to join a queue that goes in this order."""
    return {
        f"FIRST{suffix}": in_time(first, f"the work that would go first, by {order}"),
        f"PASSED{suffix}": Terminal(
            INPUTS[passed] / _per_weight, f"the weight of the jobs that it would pass, by {order}"
        ),
        f"COST{suffix}": in_time(
            _wait(first, weight) + _p * INPUTS[passed] / _per_weight,
            f"its own wait and that of the jobs passed, each times its weight, by {order}",
        ),
    }


_OF_ROUTING = {
    "REST": in_time(_rest, "the time until this machine ends what it has begun"),
    "JUST": Terminal(
        _p / _p - call("less", _zero, call("max", _mwt, _zero - _mwt)),
        "1 if this machine became free just now, else 0",
    ),
    "BACKLOG": in_time(_rest + _queued + INPUTS[facts.COMING], "REST, WIQ and the work on its way"),
    "TRAVEL": in_time(facts.TRAVEL, "the time to carry the job to this machine"),
    "URGENCY": Terminal(
        INPUTS[facts.URGENCY] / _per_weight, "W times the square of WKR / rDD, but at most W"
    ),
    "UWIQ": in_time(INPUTS[facts.URGENT_WORK] / _per_weight, "WIQ, each job's times its URGENCY"),
    **_places("", facts.FIRST, facts.PASSED, INPUTS[facts.W], "PT / W"),
    **_places("_WKR", facts.FIRST_WKR, facts.PASSED_WKR, INPUTS[facts.W], "(PT + WKR) / W"),
    **_places("_DUE", facts.FIRST_CR, facts.PASSED_CR, INPUTS[facts.URGENCY], "PT / URGENCY"),
}
STREAM = _SHARED | _OF_ROUTING

_OF_FUTURE = "NINQ WINQ NWT WAIT AHEAD WAIT2 WOR EWT QWKR NLOAD LWKR NNOPT STALL raw_WINQ raw_NWT"
DECISIONS = (
    ("route", tuple(name for name in STREAM if name not in _OF_FUTURE.split())),
    ("sequence", tuple(name for name in _SHARED if name not in ("DELAY", "LATER"))),
)
