"""What logging to a SQLite store of MLflow adds to an inline sweep."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

TARDY = Path(sys.executable).with_name("tardy")
SWEEPS = (
    "method=gpc",
    "-m method=formula problem.n=25 runs=10 gp.tournament_size=range(2,10)",
    "-m method=formula problem.n=25 runs=1 gp.tournament_size=range(2,42)",
)


def main(options: argparse.Namespace) -> None:
    # This compiles.
    _seconds("-m method=gpc,formula runs=1 problem.n=8 gp.generations=1", "mlflow")
    print("| sweep | untracked, s | added | processor time added |")
    print("| --- | ---: | ---: | ---: |")
    for sweep in SWEEPS:
        pairs = [
            (_seconds(sweep, "none"), _seconds(sweep, "mlflow"))
            for _ in range(1 if options.quick else 5)
        ]
        wall, processor = (median(on[k] / off[k] - 1 for off, on in pairs) for k in (0, 1))
        untracked = median(off[0] for off, _ in pairs)
        print(f"| `{sweep}` | {untracked:.1f} | {wall:+.0%} | {processor:+.0%} |", flush=True)


def _seconds(sweep: str, tracking: str) -> tuple[float, float]:
    """On the clock and of the processor. The folder is new, so the store is created too."""
    command = [TARDY, "run", *sweep.split(), "executor=inline", "report=false"]
    command += [f"tracking={tracking}", "tracking.uri=sqlite:///mlflow.db"]
    with tempfile.TemporaryDirectory() as folder:
        started, used = time.perf_counter(), _processor_seconds()
        done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
        seconds = time.perf_counter() - started, _processor_seconds() - used
    if ("Browse:" in done.stdout) != (tracking == "mlflow"):
        raise RuntimeError(f"the sweep was not logged as asked:\n{done.stderr}")
    return seconds


def _processor_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system
