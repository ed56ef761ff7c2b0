"""The explorer, which takes a pass's decisions by a weighted sum, with noise if wanted.

The interpreter works out the terms, and hands their registers to the kernel here. So every problem
is explored by its own pass, and new weights need no new program.

With noise, the rule is a softmax policy. A candidate's *surprise* is 1 if it was chosen and
otherwise 0, less its chance. Surprises times a term, summed over the candidates, are the score
function of REINFORCE for that term's weight. A *stray* is a decision that passes over the best
score.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types

from gp.discovery.terms import SumTerm
from gp.native.calls import stash, stashed
from gp.native.lanes import LANES, load, spread, store
from gp.trees.expression import Expression, flatten
from gp.trees.genome import DEPTH_BITS, EXPLORER, Alphabet, Genome
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import c_function, inlined, kernel
from solvers.core.rng import Rng, below, new_rng, uniform
from solvers.core.spans import optimise_for_speed, span_at, span_type, spans

MOST_TERMS, MOST_LAPS = 64, 20_000
MOST_PASSES = 16  # in a group, each of which may have its own weights
# A noted candidate's row holds these, and then its terminals.
CHANCE, SURPRISE, LAP, NUMBER, KIND, TERMINALS = range(6)
MOST_ROWS = 300_000
_HOPELESS = 5.0  # a score that is so far above the least has a chance below 1%, and gets none
_DECISIONS_PER_SAMPLE = 32  # of how far the terms spread over all candidates

# `weights` is the row of those in use. `work` counts candidates, and a decision as 16 of them.
_COUNTS = record(**dict.fromkeys(("is_noisy", "weights", "lap", "rows", "work", "terms"), np.int64))
# For each kind of decision. `strays` is how often the favourite is expected to be passed over,
# and `ties` how often for a candidate with the very same score.
_KIND = record(
    first=np.int64, terms=np.int64, decisions=np.int64, strays=np.float64, ties=np.float64
)


class Notes(NamedTuple):
    """The arrays that the kernel reads and writes. Tables of terms have rows of MOST_TERMS."""

    counts: Records
    kinds: Records
    weights: Floats
    surprises: Floats  # by lap: the sum over its decisions of the chosen terms less the expected
    reported: Floats  # by lap: the cost so far at its end
    spread: Floats  # the terms' products, over candidates of any chance
    table: np.ndarray  # the candidates that had a chance, if their terminals are asked for
    live: Ints
    chances: Floats
    rng: Rng


def _new_notes(kinds: int, terminals: int, room: int = 1) -> Notes:
    return Notes(
        counts=np.zeros(1, _COUNTS),
        kinds=np.zeros(kinds, _KIND),
        weights=np.zeros(MOST_PASSES * MOST_TERMS),
        surprises=np.zeros(room * MOST_LAPS * MOST_TERMS),
        reported=np.zeros(room * MOST_LAPS),
        spread=np.zeros(MOST_TERMS**2),
        table=np.zeros(room * MOST_ROWS * (TERMINALS + terminals), np.float32),
        live=np.zeros(room * 4096, np.int64),
        chances=np.zeros(room * 4096),
        rng=new_rng(0),
    )


class Explorer:
    """Owns the notes, and makes the programs that hand decisions to the kernel."""

    def __init__(self, terminals: Sequence[Sequence[str]]) -> None:
        """Prepare the notes. `terminals` lists those of each kind of decision."""
        self._terminals = terminals
        self.columns = list(dict.fromkeys(name for names in terminals for name in names))
        self.notes = _new_notes(len(terminals), len(self.columns))
        self._memory = np.zeros(64, np.int64)
        self._memory[0] = _entry_point().address
        self.address = self._memory.ctypes.data
        _publish(self.notes, self.address + 8)

    def program(self, alphabet: Alphabet, terms: Sequence[SumTerm], with_table: bool) -> Genome:
        """Make the program for these terms, which must be in the order of their decisions.

        With `with_table`, the terminals of each candidate are noted too.
        """
        trees, first = [], 0
        for kind, known in enumerate(self._terminals):
            operands: list[Expression] = [t.expression() for t in terms if t.decision == kind]
            self.notes.kinds[kind] = first, len(operands), 0, 0.0, 0.0
            first += len(operands)
            if with_table:
                operands += [name if name in known else 0.0 for name in self.columns]
            arguments = alphabet.encode(flatten([float(kind), 0.0, *operands]))
            trees += [np.array([EXPLORER << DEPTH_BITS], np.int32), arguments + 1]
        self.notes.counts["terms"] = len(terms)
        return np.concatenate(trees)


@kernel
def _publish(notes: Notes, address: int) -> None:
    stash(address, spans(notes))


_NOTES = span_type(numba.typeof(_new_notes(1, 0, room=0)))
_LEADING = 2  # operands before the terms: the kind of decision, and one that makes them several


def _decide(address: int, registers: int, places: int, operands: int, count: int, out: int) -> int:
    """Score `count` candidates into the register `out`. With none, `registers` is a lap's cost.

    `places` holds, for each operand, its register and whether that differs between candidates.
    """
    optimise_for_speed()
    notes, memory = stashed(address + 8, _NOTES), span_at(registers, types.float64)
    counts, place = notes.counts[0], span_at(places, types.int64)
    if count == 0:
        if counts.is_noisy and counts.lap + 2 < MOST_LAPS:
            notes.reported[counts.lap] = memory[0]
            counts.lap += 1
        return 0
    number = int(memory[place[0]])
    kind = notes.kinds[number]
    weights = counts.weights * MOST_TERMS + kind.first
    for lane in range(0, count, LANES):
        score = spread(0.0)
        for term in range(kind.terms):
            at = 2 * (_LEADING + term)
            value = load(memory, place[at] + lane * place[at + 1])
            score = score + value * notes.weights[weights + term]
        store(memory, out + lane, score)
    counts.work += 16 + count
    if counts.is_noisy and count > 1:
        _draw(notes, memory, place, operands, count, out, number)
    return 0


@inlined
def _operand(memory: Floats, place: Ints, operand: int, lane: int) -> float:
    at = 2 * (_LEADING + operand)
    return memory[place[at] + lane * place[at + 1]]


@inlined
def _draw(
    notes: Notes, memory: Floats, place: Ints, operands: int, count: int, out: int, number: int
) -> None:
    """Draw a candidate with a chance in proportion to exp(-score), and give it the least score."""
    counts, kind, best, least = notes.counts[0], notes.kinds[number], 0, math.inf
    for lane in range(count):
        if memory[out + lane] < least:
            best, least = lane, memory[out + lane]
    kind.decisions += 1
    if not abs(least) < math.inf:
        return
    if kind.decisions % _DECISIONS_PER_SAMPLE == 0:
        _sample_spread(notes, memory, place, kind, best, below(notes.rng, count), out)
    live, total = 0, 0.0
    for lane in range(count):
        if memory[out + lane] - least < _HOPELESS and live < len(notes.live):
            notes.live[live] = lane
            notes.chances[live] = 1.0 if lane == best else math.exp(least - memory[out + lane])
            live, total = live + 1, total + notes.chances[live]
    if live < 2:
        return
    kind.strays += 1 - 1 / total
    chosen, rest = 0, uniform(notes.rng) * total - notes.chances[0]
    while rest > 0 and chosen < live - 1:
        chosen += 1
        rest -= notes.chances[chosen]
    lap, columns = counts.lap * MOST_TERMS + kind.first, operands - _LEADING - kind.terms
    is_noted = columns > 0 and counts.rows + live <= MOST_ROWS
    for index in range(live):
        lane, chance = notes.live[index], notes.chances[index] / total
        surprise = (index == chosen) - chance
        if lane != best and memory[out + lane] == least != 0:  # 0 is a rule without weights
            kind.ties += chance
        for term in range(kind.terms):
            notes.surprises[lap + term] += surprise * _operand(memory, place, term, lane)
        if is_noted:
            row, table = (counts.rows + index) * (TERMINALS + columns), notes.table
            table[row + CHANCE], table[row + SURPRISE] = chance, surprise
            table[row + LAP], table[row + NUMBER] = counts.lap, counts.rows
            table[row + KIND] = number
            for column in range(columns):
                table[row + TERMINALS + column] = _operand(memory, place, kind.terms + column, lane)
    if is_noted:
        counts.rows += live
    memory[out + notes.live[chosen]] = -math.inf


@inlined
def _sample_spread(
    notes: Notes, memory: Floats, place: Ints, kind: Any, best: int, other: int, out: int
) -> None:
    """Add how the terms differ between the best candidate and another to `spread`.

    Without this, a term that matters only among hopeless candidates could get any weight.
    """
    gap, differences = memory[out + other] - memory[out + best], notes.chances
    if not gap < math.inf:
        return
    share = _DECISIONS_PER_SAMPLE / (1 + gap * gap / 100)
    for term in range(kind.terms):
        of_best = _operand(memory, place, term, best)
        differences[term] = _operand(memory, place, term, other) - of_best
    for term in range(kind.terms):
        row = (kind.first + term) * MOST_TERMS + kind.first
        for second in range(kind.terms):
            notes.spread[row + second] += share * differences[term] * differences[second]


@cache
def _entry_point() -> Any:
    return c_function(_decide, types.int64(*[types.int64] * 6))
