"""What the GP benchmarks share: a method's default parameters, and a race on equal terms."""

import time
from collections.abc import Callable, Sequence
from statistics import mean, stdev

from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from gp.parameters import Parameters

# A run takes a seed, and returns its quality and the mean size of its programs.
Run = Callable[[int], tuple[float, float]]


def default_parameters(method: str, **changes: object) -> Parameters:
    with initialize_config_module("tardy_conf", version_base=None):
        config = compose(overrides=[f"+method={method}"])
    return Parameters(**OmegaConf.to_container(config.gp) | changes)


def race(quality: str, runners: Sequence[tuple[str, Run, int]]) -> None:
    """Time each (name, run, number of runs). The first is ours, and is compiled beforehand."""
    runners[0][1](0)
    print(f"| implementation | runs | seconds a run | times ours | {quality} | mean size |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ours = None
    for name, run, runs in runners:
        started = time.process_time()
        values, sizes = zip(*(run(seed) for seed in range(runs)), strict=True)
        seconds = (time.process_time() - started) / runs
        ours = ours or seconds
        print(
            f"| {name} | {runs} | {seconds:.4g} | {seconds / ours:.0f} "
            f"| {mean(values):.0f} ± {stdev(values) / runs**0.5:.0f} | {mean(sizes):.0f} |",
            flush=True,
        )
