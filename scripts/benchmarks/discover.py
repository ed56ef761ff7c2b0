"""What `discover` finds from nothing at its defaults, and how soon, beside other rules.

Each run trains on generated instances. The public ones are met only afterwards.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gp.problems.custom.instance import UsersInstance
from gp.programs.program import Program
from gp.programs.shipped import evolved_rule, has_evolved_rule
from scripts.benchmarks import _public, _race
from solvers.jobshop.dynamic import Scenario, replicate
from sweep.config.request import Request
from sweep.methods.catalogue import baseline_methods
from sweep.planning.cell import Cell
from sweep.planning.plan import make_plan

_NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "bin-packing.ipynb"
_STREAMS, _READABLE = 60, 6

Pairs = Sequence[tuple[Any, float]]  # instances, each with the value that it is measured against


class Case(NamedTuple):
    words: str
    sets: Callable[[Path, Cell], dict[str, Pairs]]
    figure: Callable[[np.ndarray, np.ndarray], float]  # from the values and the pairs' own


class Found(NamedTuple):
    best: Program
    readable: Program  # the best of up to six terms
    seconds: float


def _mean_gap(values: np.ndarray, best: np.ndarray) -> float:
    return 100 * np.mean(values[best > 0] / best[best > 0] - 1)


def _total_gap(values: np.ndarray, best: np.ndarray) -> float:
    return 100 * (values.sum() / best.sum() - 1)


def _streams(*_: object) -> dict[str, Pairs]:
    """They are measured against the hand-made rule with the least total."""
    sets = {}
    for machines, load in ((m, load) for m in (10, 8, 12) for load in (0.85, 0.95)):
        streams = [replicate(Scenario(machines, load), 0, "test", k + 1) for k in range(_STREAMS)]
        best = min(_hand_made(streams), key=sum)
        sets[f"streams, {machines} machines at {load}, total"] = [*zip(streams, best, strict=True)]
    return sets


def _packings(name: str, title: str, data: Path, cell: Cell) -> dict[str, Pairs]:
    definition = cell.splits.train[0].definition
    pairs = [
        (UsersInstance.of(definition, name, name, each), definition.users_object.reference(each))
        for each in _public.packings(data, name)
    ]
    return {f"bin packing, {title}, total": pairs}


_GRID = "problem.T=[0.2,0.4,0.6,0.8,1.0] problem.R=[0.2,0.4,0.6,0.8,1.0]"
CASES = {
    "job_shop": Case(
        "problem=job_shop problem.n=[15,20,30,50] problem.machines=[15,20]",
        lambda data, _: {"Taillard, mean": _public.job_shops(data, "ta")},
        _mean_gap,
    ),
    "setups": Case(
        "problem=setups", lambda data, _: {"Cicirello, total": _public.cicirello(data)}, _total_gap
    ),
    "parallel": Case(
        f"problem=parallel problem.n=[40,100] problem.machines=[2,4] {_GRID} "
        "problem.release_spread=0 problem.setup_severity=0",
        lambda data, _: {"Pessoa, total": _public.pessoa(data)},
        _total_gap,
    ),
    "single": Case(
        f"problem=full_grid problem.n=100 {_GRID}",
        lambda data, _: {"Delft, n = 100, mean": _public.delft(data, 100)},
        _mean_gap,
    ),
    "streams": Case("problem=dynamic_shop problem.utilisation=[0.85,0.95]", _streams, _total_gap),
    "weibull": Case(
        "problem._target_=packing.Packing +problem.sizes=weibull +problem.items=5000",
        partial(_packings, "funsearch-weibull-5k", "Weibull 5k"),
        _total_gap,
    ),
    "or3": Case(
        "problem._target_=packing.Packing", partial(_packings, "funsearch-or3", "OR3"), _total_gap
    ),
}


def main(options: argparse.Namespace) -> None:
    _race.against_dynamic()
    _race.two_cores(options.quick)
    if not options.data:
        print("The public instances need --data.")
        return
    print("| gap % | hand-made | v2 | shipped | median | worst | six terms | seconds a run |")
    print(f"| --- |{' ---: |' * 7}")
    for case in CASES.values():
        cell = cell_of(case, runs=3 if options.quick else 5)
        found = [one_run(cell, run.task.seed) for run in cell.runs()]
        print(*rows(case, cell, options.data, found), sep="\n", flush=True)


def cell_of(case: Case, runs: int) -> Cell:
    """The problem for bin packing is the notebook's."""
    cells = json.loads(_NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    source = next(each["source"] for each in cells if each["source"][0].startswith("%%writefile"))
    words = ["method=discover", "problem.replications=1", f"runs={runs}", *case.words.split()]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("packing.py").write_text("".join(source[1:]))
        return make_plan(Request.of(words)).cells[0]


def one_run(cell: Cell, seed: int) -> Found:
    cell.method.rehearse(cell.splits.train)
    started = time.process_time()
    learned = cell.method.train(cell.splits.train, seed, (), cell.splits.further.draw)
    small = sum(terms <= _READABLE for terms in learned.front_terms)
    return Found(learned.program, learned.front[small - 1][0], time.process_time() - started)


def rows(case: Case, cell: Cell, data: Path, found: Sequence[Found]) -> Iterator[str]:
    for name, pairs in case.sets(data, cell).items():
        instances, best = [each for each, _ in pairs], np.array([value for _, value in pairs])

        def figure(values: Sequence[float], best: np.ndarray = best) -> float:
            return case.figure(np.array(values, float), best)

        shipped = [
            f"{figure([evolved_rule(each, edition).solve(each).value for each in instances]):.2f}"
            if has_evolved_rule(instances[0])
            else ""
            for edition in ("v2", "v3")
        ]
        ours = [figure(each.best.values(instances)) for each in found]
        readable = np.median([figure(each.readable.values(instances)) for each in found])
        seconds = np.mean([each.seconds for each in found])
        yield (
            f"| {name} | {min(map(figure, _hand_made(instances))):.2f} | {' | '.join(shipped)} "
            f"| {np.median(ours):.2f} | {max(ours):.2f} | {readable:.2f} | {seconds:.0f} |"
        )


def _hand_made(instances: Sequence[Any]) -> list[list[float]]:
    rules = baseline_methods(instances[0])
    return [[rule.solve(each, 0).value for each in instances] for rule in rules]
