"""Whole commands, on their first use with nothing compiled and then again."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from solvers.single.generator import Point, generate

TARDY = Path(sys.executable).with_name("tardy")
COMMANDS = (
    "--help",
    "solve 100-jobs.csv",
    "solve 100-weighted-jobs.csv",
    "solve 100-jobs.csv --method evolved",
    "run",
    "run method=gpc",
    "run method=dynamic runs=2 gp.generations=5",
)


def main(options: argparse.Namespace) -> None:
    print("| command | first use, s | compiled, s |")
    print("| --- | ---: | ---: |")
    for command in COMMANDS:
        repeats = 1 if options.quick or command.startswith("run") else 5
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (_seconds(command, cache) for _ in range(1 + repeats))
        print(f"| `tardy {command}` | {first:.1f} | {median(later):.2f} |", flush=True)


def _seconds(command: str, cache: str) -> float:
    """In a new folder, so that there is nothing to resume and the MLflow store is created."""
    jobs = generate(Point(100, 0.6, 0.2), seed=0, weighted=True)
    with tempfile.TemporaryDirectory() as folder:
        for name, columns in (("100-jobs", "pd"), ("100-weighted-jobs", "pdw")):
            rows = [columns, *zip(*(getattr(jobs, column) for column in columns), strict=True)]
            lines = (",".join(map(str, row)) for row in rows)
            Path(folder, f"{name}.csv").write_text("\n".join(lines))
        started = time.perf_counter()
        environment = os.environ | {"TARDY_CACHE_DIR": cache}
        subprocess.run(
            [TARDY, *command.split()], cwd=folder, env=environment, check=True, capture_output=True
        )
        return time.perf_counter() - started
