"""What the GP benchmarks share: a method's default parameters, and a race on equal terms."""

import time
from collections.abc import Callable, Sequence
from statistics import mean, stdev

from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from gp.engine.parameters import Parameters
from gp.problems import problem_generating
from gp.problems.instance_set import FurtherInstances
from solvers.core.model import Instance
from solvers.core.validation import validated
from sweep.config.expand import expand
from sweep.config.request import Request
from sweep.planning.problems import InstanceCache

# A run takes a seed, and returns its quality and the mean size of its programs.
Run = Callable[[int], tuple[float, float]]


def default_parameters(method: str, **changes: object) -> Parameters:
    with initialize_config_module("tardy_conf", version_base=None):
        config = compose(overrides=[f"+method={method}"])
    return Parameters(**OmegaConf.to_container(config.gp) | changes)


def race(quality: str, rounds: int, runners: Sequence[tuple[str, Run, int]]) -> None:
    """Time each (name, run, runs in a round). The first is ours, and is compiled beforehand.

    They take turns, so that all meet the same changes in the machine's speed."""
    runners[0][1](0)
    results = {name: [] for name, _, _ in runners}
    for turn in range(rounds):
        for name, run, runs in runners:
            for seed in range(turn * runs, (turn + 1) * runs):
                started = time.process_time()
                results[name].append((*run(seed), time.process_time() - started))
    print(f"| implementation | runs | seconds a run | times ours | {quality} | mean size |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ours = None
    for name, rows in results.items():
        values, sizes, seconds = zip(*rows, strict=True)
        ours = ours or mean(seconds)
        print(
            f"| {name} | {len(rows)} | {mean(seconds):.4g} | {mean(seconds) / ours:.0f} "
            f"| {mean(values):.0f} ± {stdev(values) / len(rows) ** 0.5:.0f} | {mean(sizes):.0f} |"
        )


def generated(words: str, count: int, split: str = "test") -> list[Instance]:
    """About so many instances, from all over the classes of a problem. No experiment meets them."""
    (cell,) = expand(Request.of(["method=evolved", *words.split()]), InstanceCache().shop_name)
    config = cell.config["problem"]
    keys = problem_generating(config["name"]).instance_sets()[config["name"]]
    classes = validated(keys, config, "problem.").classes_of("test")
    return FurtherInstances({split: classes}, seed=2026).draw(split, count)
