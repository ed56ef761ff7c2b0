"""A pass of the manual's bin packing, beside the same formula written into the simulation."""

import argparse
import re
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

import numba
import numpy as np

from gp.problems import problem_of
from gp.programs.parser import parse_for
from sweep.explaining.simplifying import users_instances

_PAGE = Path(__file__).parents[2] / "docs" / "own-problem.md"
# Of about 30 nodes each. The more bins a rule keeps open, the longer its tables are.
_FORMULAS = {
    "like best fit": "(room - item) * (room + 3) / (item + 7) + min(room * 0.2, item * 1.5) "
    "- max(item - 40, room / 9) * 0.01 + room / item",
    "evolved": "min(max(5.3, 21 * room / (4 * item - room - (room + 0.47) "
    "+ (4.5 * item - (room + room)))), max(room, 3.2)) + item * 0.5",
    "like worst fit": "(item - room) * (room + 3) / (item + 7) + min(room * 0.2, item * 1.5) "
    "- max(item - 40, room / 9) * 0.01 - room / item",
}
_BY_HAND = """
def simulate(items):
    rooms, bins = np.full(len(items) + 1, 150), 0
    for size in items:
        chosen, least, item = -1, np.inf, float(size)
        for b in range(bins + 1):
            if rooms[b] >= size:
                room = float(rooms[b])
                score = FORMULA
                if score < least:
                    chosen, least = b, score
        rooms[chosen] -= size
        bins = max(bins, chosen + 1)
    return bins
"""


def main(options: argparse.Namespace) -> None:
    source = re.findall(r"```python\n(.*?)```", _PAGE.read_text(encoding="utf-8"), re.DOTALL)[0]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("packing.py").write_text(source)
        Path("plain.py").write_text(re.sub(r" *@numba.*\n", "", source))
        compiled, plain = (users_instances(f"{it}.Packing", {}) for it in ("packing", "plain"))
    print("| rule | nodes | µs by hand | µs compiled | times by hand | µs in plain Python |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, formula in _FORMULAS.items():
        names = {"np": np}
        exec(_BY_HAND.replace("FORMULA", formula), names)
        by_hand, data = (
            numba.njit(names["simulate"], error_model="numpy"),
            [it.data() for it in compiled],
        )
        size, ours = _passes(formula, compiled)
        passes = [lambda f=by_hand, data=data: [*map(f, data)], ours, _passes(formula, plain)[1]]
        if not passes[0]() == passes[1]() == passes[2]():
            raise AssertionError(f"the passes of {formula} disagree")
        rounds = 20 if options.quick else 300
        seconds = [*_turns(passes[:2], rounds), *_turns(passes[2:], 2)]
        hand, fast, slow = (1e6 * each / len(data) for each in seconds)
        print(f"| {name} | {size} | {hand:.0f} | {fast:.0f} | {fast / hand:.1f} | {slow:,.0f} |")


def _passes(formula: str, instances: list) -> tuple[int, Callable[[], list]]:
    """As the engine makes them: with a fresh copy of the instance, and under a watch."""
    program = parse_for(problem_of(instances[0]), formula)
    alphabet, genome = program.encoded()
    simulator = program.problem.evaluator(alphabet, instances)
    return program.size, lambda: [simulator.cost(genome, k, np.inf) for k in range(len(instances))]


def _turns(functions: list[Callable[[], list]], rounds: int) -> list[float]:
    seconds = [0.0] * len(functions)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            started = time.process_time()
            function()
            seconds[index] += (time.process_time() - started) / rounds
    return seconds
