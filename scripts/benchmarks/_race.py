"""How fast `discover` is in a job shop: beside tree GP, and on two cores."""

import resource
import time
from pathlib import Path

from matplotlib.figure import Figure

from gp.programs.program import Program
from scripts.benchmarks._gp import generated
from scripts.benchmarks.lengths import hand_made
from sweep.config.request import Request
from sweep.planning.plan import make_plan

_SHOPS = "problem=job_shop problem.n=[15,20,30,50] problem.machines=[15,20]"
# The settings behind v2's rule, but with no formula to start from, and so with larger mutations.
_DYNAMIC = "experiment=evolved_shop_makespan gp.initial_programs=[] gp.mutation_depth=2"
_FIRST_GENERATIONS = 8
_BUDGETS = (3, 10, 30)
_PLOT = Path("results/discover.png")


def against_dynamic() -> None:
    """Each point is a whole run of its own."""
    tested = generated(_SHOPS, 1000)
    baseline, curves = hand_made(tested), {}
    runs = [_run(f"{_DYNAMIC} gp.generations={_FIRST_GENERATIONS}")]
    generations = _FIRST_GENERATIONS
    for seconds in 40, 300:
        generations = round(generations * seconds / runs[-1][0])
        runs.append(_run(f"{_DYNAMIC} gp.generations={generations}"))
    budgets = [_run(f"method=discover {_SHOPS} discover.budget={each}") for each in _BUDGETS]
    print("| method | processor seconds | % below the best hand-made rule |\n| --- | ---: | ---: |")
    for method, points in ("dynamic", runs), ("discover", budgets):
        curves[method] = [
            (s, 100 * (1 - sum(rule.values(tested)) / baseline)) for s, rule in points
        ]
        for seconds, gain in curves[method]:
            print(f"| {method} | {seconds:.0f} | {gain:.2f} |")
    axes = Figure(figsize=(6, 3.4), layout="constrained").subplots()
    for method, points in curves.items():
        axes.plot(*zip(*points, strict=True), "o-", label=method)
    axes.set(xscale="log", xlabel="processor seconds", ylabel="% below the best hand-made rule")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend()
    _PLOT.parent.mkdir(exist_ok=True)
    axes.figure.savefig(_PLOT, dpi=110)
    print(f"\nThe plot is in {_PLOT}.\n", flush=True)


def two_cores(quick: bool) -> None:
    words, seconds, rules = (
        f"method=discover {_SHOPS}" + (" discover.budget=50" if quick else ""),
        [],
        [],
    )
    for cores in 1, 2:
        started = time.monotonic()
        rules.append(_run(words, cores)[1])
        seconds.append(time.monotonic() - started)
    if rules[0] != rules[1]:
        raise AssertionError("two cores found another rule than one")
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"One run takes {seconds[0]:.0f} s on one core and {seconds[1]:.0f} s on two, which is "
        f"{seconds[0] / seconds[1]:.2f} times as fast. The process peaked at {memory:.0f} MB.\n"
    )


def _run(words: str, cores: int = 1) -> tuple[float, Program]:
    """Its processor seconds, and its rule."""
    (cell,) = make_plan(Request.of(words.split())).cells
    splits, seed = cell.splits, next(cell.runs()).task.seed
    cell.method.rehearse(splits.train)
    started = time.process_time()
    learned = cell.method.train(splits.train, seed, splits.validation, splits.further.draw, cores)
    return time.process_time() - started, learned.program
