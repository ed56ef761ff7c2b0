"""How many workers one driver keeps busy with runs of 0.1 s.

The command is a real `tardy run` with MLflow on, up to its last result. The workers are simulated,
and each call to them is charged what it costs on a real Ray here.
"""

import argparse
import json
import multiprocessing
import pickle
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path
from unittest.mock import patch

from scripts.benchmarks._simulated import Cluster, serve
from sweep.cli import main as tardy
from sweep.execution.ray.address import LOOPBACK
from sweep.execution.ray.link import Link, open_link
from sweep.execution.ray.messages import RemoteCall, Start
from sweep.execution.ray.pool import RayPool

_RUN_SECONDS = 0.1
_CELLS = 20
_OTHER_SIZES = [(200, 60_000), (1000, 900_000), (2000, 600_000)]  # workers and runs
# Each run keeps five curves over 51 generations.
_SWEEP = ["run", "-m", "method=gpc", "problem.n=25", "problem.T=0.6", "problem.R=0.4", "out=out"]
_SWEEP += ["problem.replications=1"]
_TYPICAL_BATCH = 25  # runs
_SPAWNED = multiprocessing.get_context("spawn")


def main(options: argparse.Namespace) -> None:
    optimum, run = _real_records()
    call_seconds = _call_seconds(len(json.dumps(run)) * _TYPICAL_BATCH)
    print(f"A call to Ray takes {1000 * call_seconds:.2f} ms.\n")
    print("| workers | runs | seconds | busy | calls a second | driver's time for a run |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    sizes = [(1000, 300_000)] + _OTHER_SIZES * (not options.quick)
    for workers, runs in sorted(sizes):
        cluster = Cluster(workers, _RUN_SECONDS, call_seconds, optimum, run)
        with tempfile.TemporaryDirectory() as folder:
            driver = _SPAWNED.Process(target=_drive, args=(folder, cluster, runs))
            driver.start()
            driver.join()
            seconds, cpu, calls = json.loads(Path(folder, "figures").read_text())
        busy = runs * _RUN_SECONDS / workers / seconds
        print(
            f"| {workers:,} | {runs:,} | {seconds:.1f} | {busy:.1%} "
            f"| {calls / seconds:,.0f} | {1e6 * cpu / runs:.0f} µs |",
            flush=True,
        )


def _real_records() -> list[dict]:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        _quietly(*_SWEEP, "executor=inline", "tracking=none", "report=false")
        lines = Path("out/journal.jsonl").read_text().splitlines()[1:]
    results = [json.loads(line)["result"] for line in lines]
    return [next(each for each in results if key in each) for key in ("rules", "history")]


def _call_seconds(answer_bytes: int, count: int = 1000) -> float:
    """With calls that do nothing but answer. The two workers' own share is counted too."""
    call = pickle.dumps(partial(map, bytes, [answer_bytes]))
    with open_link(Start(LOOPBACK, 2)) as link:
        link.receive()
        for _ in range(2):  # the first round starts the workers
            start = time.perf_counter()
            for number in range(count):
                link.send(RemoteCall(number, call))
            for _ in range(count):
                link.receive()
        return (time.perf_counter() - start) / count


def _drive(folder: str, cluster: Cluster, runs: int) -> None:
    """The clock runs for as long as the command holds its workers."""

    @contextmanager
    def simulated_pool(_: object) -> Iterator[RayPool]:
        ours, theirs = _SPAWNED.Pipe()
        _SPAWNED.Process(target=serve, args=(theirs, cluster), daemon=True).start()
        pool = RayPool(Link(ours, Path("log"), token=""))
        pool.wait_until_connected()
        start, cpu = time.monotonic(), time.process_time()
        yield pool
        figures = time.monotonic() - start, time.process_time() - cpu, next(pool._numbers)
        Path("figures").write_text(json.dumps(figures))
        raise KeyboardInterrupt  # `scale` measures what follows

    cells = f"gp.population_size=range(100,{100 + _CELLS})"
    with chdir(folder), patch("sweep.running.open_pool", simulated_pool):
        _quietly(*_SWEEP, cells, f"runs={runs // _CELLS}")


def _quietly(*words: str) -> None:
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        tardy(words)
