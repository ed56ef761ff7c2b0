"""The terminals of the job shop, under the names that are usual in its literature.

To add one that is arithmetic on the facts, add a line here. A new fact also needs a row in
solvers/jobshop/dispatching/facts.py.
"""

from collections.abc import Mapping

import numpy as np

from gp.trees.functions import FUNCTIONS
from gp.trees.terminals import Operation, Quantity, Terminal, call, supplied
from solvers.core.arrays import Floats
from solvers.jobshop.dispatching import facts

INPUTS = tuple(supplied(by_job=fact not in facts.OF_SHOP) for fact in range(facts.FACTS))

_p, _work, _due = INPUTS[facts.PT], INPUTS[facts.WKR], INPUTS[facts.DUE]
_done, _most_load = INPUTS[facts.DONE], INPUTS[facts.MAXLOAD]
_w = INPUTS[facts.W] / INPUTS[facts.WEIGHT_UNIT]
_spare = call("max", _due, _work) - _work


def in_time(quantity: Quantity | int, meaning: str) -> Terminal:
    """Make a terminal from a time, in units of the mean operation.

    Sums are exact in the instance's own unit, so the division comes last.
    """
    time = INPUTS[quantity] if isinstance(quantity, int) else quantity
    return Terminal(time / INPUTS[facts.TIME_UNIT], meaning)


def as_count(fact: int, meaning: str) -> Terminal:
    """Make a terminal from a fact that has no unit."""
    return Terminal(INPUTS[fact], meaning)


def as_share(fact: int, meaning: str) -> Terminal:
    """Make a terminal from a load, as a share of the greatest load."""
    return Terminal(INPUTS[fact] / _most_load, meaning)


TERMINALS = {
    "PT": in_time(_p, "the time of this operation"),
    "NPT": in_time(facts.NPT, "the time of the job's next operation, or 0"),
    "WKR": in_time(_work, "the job's work left, with this operation"),
    "TAIL": in_time(_work - _p, "the job's work left after this operation"),
    "DONE": in_time(_done, "the job's work done"),
    "NOR": as_count(facts.NOR, "the job's operations after this one"),
    "W": Terminal(_w, "the job's weight"),
    "PTW": Terminal(_p / INPUTS[facts.TIME_UNIT] / _w, "PT / W"),
    "rDD": in_time(_due, "the time until the job is due"),
    "SL": in_time(_due - _work, "the job's slack, rDD - WKR"),
    "SPARE": in_time(_spare, "the job's slack, or 0 if it must be late"),
    "EASE": Terminal(_spare / _work, "SPARE / WKR"),
    "TIS": in_time(facts.TIS, "the time since the job's release"),
    "OWT": in_time(facts.OWT, "the time that the job has waited for this machine"),
    "rFDD": in_time(
        _done + _p - INPUTS[facts.TIS],
        "the time until this operation would have ended had the job never waited",
    ),
    "DELAY": in_time(facts.DELAY, "the idle time that the job would cause; 0 unless active"),
    "NIQ": as_count(facts.NIQ, "the number of jobs in this queue"),
    "WIQ": in_time(facts.WIQ, "the work in this queue"),
    "NINQ": as_count(facts.NINQ, "the number of jobs in the next machine's queue"),
    "WINQ": in_time(facts.WINQ, "the work in the next machine's queue"),
    "NWT": in_time(facts.NWT, "the time until the next machine ends what it has begun"),
    "WAIT": in_time(
        INPUTS[facts.NWT] + INPUTS[facts.WINQ], "the next machine's backlog, NWT + WINQ"
    ),
    "AHEAD": in_time(
        INPUTS[facts.NWT] + INPUTS[facts.AHEAD],
        "as WAIT, but of the queue only the jobs with less time per weight than this one's next",
    ),
    "WAIT2": in_time(facts.WAIT2, "the backlog of the machine after the next"),
    "WOR": in_time(facts.WOR, "the summed backlogs of the job's later machines"),
    "EWT": in_time(facts.EWT, "the time that the job would yet wait behind those backlogs"),
    "QWKR": in_time(
        facts.QWKR, "the job's later operations, each times its machine's queue length"
    ),
    "LOAD": as_share(facts.LOAD, "the work left for this machine, as a share of MAXLOAD"),
    "NLOAD": as_share(facts.NLOAD, "the work left for the next machine, as a share of MAXLOAD"),
    "LWKR": in_time(
        INPUTS[facts.LWKR] / _most_load, "the job's later operations, each times its machine's LOAD"
    ),
    "MAXLOAD": in_time(
        _most_load, "the most work that the jobs in the shop have left for a machine"
    ),
    "MEANLOAD": in_time(
        facts.MEANLOAD, "the mean work left for a machine, over those that have some"
    ),
    "MAXWKR": in_time(facts.MAXWKR, "the greatest WKR in the shop"),
    "rWKR": Terminal(_work / INPUTS[facts.MAXWKR], "WKR / MAXWKR"),
    "NIS": as_count(facts.NIS, "the number of jobs in the shop"),
}
# The other shops' names, so that one terminal of a user's can serve all three.
SYNONYMS = {"p": TERMINALS["PT"], "w": TERMINALS["W"], "slack": TERMINALS["SL"]}


def unscaled(quantities: Mapping[str, Quantity]) -> dict[str, Terminal]:
    """Make `raw_` terminals, which keep the instance's units as the field's GP systems do."""
    return {
        f"raw_{name}": Terminal(quantity, f"{name} in the instance's own unit")
        for name, quantity in quantities.items()
    }


_NAMED_AS_FACTS = "PT", "NPT", "WKR", "WIQ", "WINQ", "OWT", "TIS", "W"
_UNSCALED: dict[str, Quantity] = {name: INPUTS[getattr(facts, name)] for name in _NAMED_AS_FACTS}
_UNSCALED |= {"rDD": _due, "SL": _due - _work, "rFDD": _done + _p - INPUTS[facts.TIS]}
_UNSCALED |= {"NWT": INPUTS[facts.NEXT_READY], "MWT": _p - _p}  # a machine chooses once it is free
RAW = unscaled(_UNSCALED)

# Dorndorf and Pesch's twelve, by the names of the hand-made rules.
POLICY_RULES = {
    name: Terminal(_p, meaning)
    for name, meaning in {
        "SPT": "the shortest operation",
        "LPT": "the longest operation",
        "LWKR": "the least work left",
        "MWKR": "the most work left",
        "MWKR_AFTER": "the most work left after this operation",
        "STWK": "the shortest job",
        "LTWK": "the longest job",
        "FOPNR": "the fewest operations left",
        "MOPNR": "the most operations left",
        "LNPT": "the longest next operation",
        "FCFS": "the job that reaches the machine first",
        "RANDOM": "any job, picked by a hash of the step",
        "WSPT": "the least time per weight",
        "EDD": "the earliest due date",
        "WMDD": "the least modified due date per weight",
        "WCR_SPT": "the least time per weight, times the critical ratio if that exceeds 1",
    }.items()
}


def evaluate(quantity: Quantity, table: Floats) -> Floats:
    """Compute a terminal for each candidate from the table of facts, outside any kernel."""
    if not isinstance(quantity, Operation):
        return table[INPUTS.index(quantity)].copy()
    left, right = (evaluate(operand, table).tolist() for operand in quantity.operands)
    return np.array(list(map(FUNCTIONS[str(quantity.name)].plain, left, right)))
