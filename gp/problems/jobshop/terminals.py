"""The terminals of the job shop, under the names that are usual in its literature.

To add one that is arithmetic on the facts, add a line here. A new fact also needs a row in
solvers/jobshop/dispatching/facts.py.
"""

import numpy as np

from gp.trees.functions import FUNCTIONS
from gp.trees.terms import Operation, Term, Terminal, call, supplied
from solvers.core.arrays import Floats
from solvers.jobshop.dispatching import facts

INPUTS = tuple(supplied(by_job=fact in facts.OF_CANDIDATE) for fact in range(facts.FACTS))

_p, _work, _due = INPUTS[facts.PT], INPUTS[facts.WKR], INPUTS[facts.DUE]
_done, _most_load = INPUTS[facts.DONE], INPUTS[facts.MAXLOAD]
_w = INPUTS[facts.W] / INPUTS[facts.WEIGHT_UNIT]
_spare = call("max", _due, _work) - _work


def _time(term: Term | int, meaning: str) -> Terminal:
    """Sums are exact in the instance's own unit, and only then divided by the mean operation."""
    own = INPUTS[term] if isinstance(term, int) else term
    return Terminal(own / INPUTS[facts.TIME_UNIT], meaning)


def _count(fact: int, meaning: str) -> Terminal:
    return Terminal(INPUTS[fact], meaning)


def _share(fact: int, meaning: str) -> Terminal:
    return Terminal(INPUTS[fact] / _most_load, meaning)


TERMINALS = {
    "PT": _time(_p, "the time of this operation"),
    "NPT": _time(facts.NPT, "the time of the job's next operation, or 0"),
    "WKR": _time(_work, "the job's work left, with this operation"),
    "TAIL": _time(_work - _p, "the job's work left after this operation"),
    "DONE": _time(_done, "the job's work done"),
    "NOR": _count(facts.NOR, "the job's operations after this one"),
    "W": Terminal(_w, "the job's weight"),
    "PTW": Terminal(_p / INPUTS[facts.TIME_UNIT] / _w, "PT / W"),
    "rDD": _time(_due, "the time until the job is due"),
    "SL": _time(_due - _work, "the job's slack, rDD - WKR"),
    "SPARE": _time(_spare, "the job's slack, or 0 if it must be late"),
    "EASE": Terminal(_spare / _work, "SPARE / WKR"),
    "TIS": _time(facts.TIS, "the time since the job's release"),
    "OWT": _time(facts.OWT, "the time that the job has waited for this machine"),
    "rFDD": _time(
        _done + _p - INPUTS[facts.TIS],
        "the time until this operation would have ended had the job never waited",
    ),
    "DELAY": _time(facts.DELAY, "the idle time that the job would cause; 0 unless active"),
    "NIQ": _count(facts.NIQ, "the number of jobs in this queue"),
    "WIQ": _time(facts.WIQ, "the work in this queue"),
    "NINQ": _count(facts.NINQ, "the number of jobs in the next machine's queue"),
    "WINQ": _time(facts.WINQ, "the work in the next machine's queue"),
    "NWT": _time(facts.NWT, "the time until the next machine ends what it has begun"),
    "WAIT": _time(INPUTS[facts.NWT] + INPUTS[facts.WINQ], "the next machine's backlog, NWT + WINQ"),
    "AHEAD": _time(
        INPUTS[facts.NWT] + INPUTS[facts.AHEAD],
        "as WAIT, but of the queue only the jobs with less time per weight than this one's next",
    ),
    "WAIT2": _time(facts.WAIT2, "the backlog of the machine after the next"),
    "WOR": _time(facts.WOR, "the summed backlogs of the job's later machines"),
    "EWT": _time(facts.EWT, "the time that the job would yet wait behind those backlogs"),
    "QWKR": _time(facts.QWKR, "the job's later operations, each times its machine's queue length"),
    "LOAD": _share(facts.LOAD, "the work left for this machine, as a share of MAXLOAD"),
    "NLOAD": _share(facts.NLOAD, "the work left for the next machine, as a share of MAXLOAD"),
    "LWKR": _time(
        INPUTS[facts.LWKR] / _most_load, "the job's later operations, each times its machine's LOAD"
    ),
    "MAXLOAD": _time(_most_load, "the most work that the jobs in the shop have left for a machine"),
    "MEANLOAD": _time(facts.MEANLOAD, "the mean of that work, over the machines that have some"),
    "MAXWKR": _time(facts.MAXWKR, "the greatest WKR in the shop"),
    "rWKR": Terminal(_work / INPUTS[facts.MAXWKR], "WKR / MAXWKR"),
    "NIS": _count(facts.NIS, "the number of jobs in the shop"),
}
# The other shops' names, so that one terminal of a user's can serve all three.
SYNONYMS = {"p": TERMINALS["PT"], "w": TERMINALS["W"], "slack": TERMINALS["SL"]}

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


def evaluate(term: Term, table: Floats) -> Floats:
    """Outside a kernel: a terminal's value for each candidate, given the table of facts."""
    if not isinstance(term, Operation):
        return table[INPUTS.index(term)].copy()
    left, right = (evaluate(operand, table).tolist() for operand in term.operands)
    return np.array(list(map(FUNCTIONS[str(term.name)].plain, left, right)))
