"""How sweeps scale: with workers, with cells and with runs.

Every sweep is the real command, with MLflow and the report on, in a new folder.
"""

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

# Runs the command, then reports what the driver used.
_MEASURED = """
import json, resource, sys
from sweep.cli import main
status = main(["run", "-m", "out=out", *sys.argv[1:]])
used = resource.getrusage(resource.RUSAGE_SELF)
print(json.dumps([status, used.ru_utime + used.ru_stime, used.ru_maxrss]))
"""
_LONG = ["method=formula", "gp.tournament_size=2,3,4,7", "gp.elitism=0,1", "gp.max_depth=10,17"]
_LONG_CELLS = 16
# 10 cells of 10 instances. Each run keeps five curves over 51 generations.
_SHORT = ["method=gpc", "problem.n=8", "problem.T=0.6", "problem.R=0.4", "problem.replications=10"]
_SHORT += ["gp.population_size=10", "gp.generations=50", "seed=range(10)"]
_SHORT_RUNS_PER_REPEAT = 100
_THOUSAND_CELLS = ["problem.n=range(11,21)", "gp.generations=range(1,11)", "seed=range(10)"]


class KeyUsage(NamedTuple):
    seconds: float
    driver_cpu: float
    megabytes: float
    mean_run_seconds: float


def main(options: argparse.Namespace) -> None:
    print("| measure | result | target |\n| --- | --- | --- |")
    _two_workers_against_one(seconds=8 if options.quick else 130)
    _planning()
    _many_runs(1000 if options.quick else 10_000)


def _two_workers_against_one(seconds: float) -> None:
    # This also compiles the kernels.
    sample = _measure(*_LONG, "runs=1", "executor=inline")
    runs = math.ceil(seconds / _LONG_CELLS / sample.mean_run_seconds)
    # In this order, a drift in the machine's speed falls on both alike.
    times = [
        _measure(*_LONG, f"runs={runs}", f"executor.workers={k}").seconds for k in (1, 2, 2, 1)
    ]
    one, two = statistics.fmean(times[::3]), statistics.fmean(times[1:3])
    _row(f"{runs * _LONG_CELLS:,} runs on one worker, and on two", f"{one:.1f} s, {two:.1f} s")
    _row("speed-up", f"{one / two:.2f}×", "1.7×")


def _planning() -> None:
    planned = _measure("--cfg", *_THOUSAND_CELLS)
    _row("planning 1,000 cells, imports included", f"{planned.seconds:.1f} s", "5 s")
    refused = _measure(*_THOUSAND_CELLS, "gp.population_size=range(10,1010)", status=2)
    _row("refusing 1,000,000 cells", f"{refused.seconds:.1f} s")


def _many_runs(few: int) -> None:
    _measure(*_SHORT, "executor=inline", "tracking=none", "report=false")
    small, large = (
        _measure(*_SHORT, f"runs={n // _SHORT_RUNS_PER_REPEAT}") for n in (few, 10 * few)
    )
    for runs, usage in ((few, small), (10 * few, large)):
        _row(
            f"{runs:,} short runs", f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB", "1,500 MB"
        )
    _row("time for ten times the runs", f"{large.seconds / small.seconds:.1f}×", "10×")

    runs_a_second = 9 * few / (large.driver_cpu - small.driver_cpu)
    _row("the driver's limit, all outputs included", f"{runs_a_second:,.0f} runs/s")


def _measure(*overrides: str, status: int = 0) -> KeyUsage:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-c", _MEASURED, *overrides]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds = time.perf_counter() - start
        ended, driver_cpu, peak = json.loads(done.stdout.splitlines()[-1])
        if ended != status or "warning" in done.stderr:
            raise SystemExit(done.stderr)
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
        return KeyUsage(seconds, driver_cpu, megabytes, _mean_seconds(Path(folder, "out")))


def _mean_seconds(out: Path) -> float:
    if not out.exists():
        return math.nan
    with (out / "runs.csv").open(encoding="utf-8", newline="") as file:
        return statistics.fmean(float(row["seconds"]) for row in csv.DictReader(file))


def _row(measure: str, result: str, target: str = "") -> None:
    print(f"| {measure} | {result} | {target} |", flush=True)
