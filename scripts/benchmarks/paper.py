"""Wall time of `tardy run experiment=paper`, with Ray, MLflow and the report."""

import argparse
import csv
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

from scripts.benchmarks.commands import TARDY

_REDUCED = ["runs=1", "gp.generations=1", "gp.population_size=10"]


def main(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory(prefix="tardy-paper-") as folder:
        # This compiles the kernels, which happens once per machine. It leaves no MLflow store.
        _time(folder, *_REDUCED, "problem.n=25", "tracking=none", "report=false", "out=warm-up")
        overrides = [*(_REDUCED if options.quick else []), "out=paper"]
        whole, again = _time(folder, *overrides), _time(folder, *overrides)
        seconds: Counter[str] = Counter()
        for row in _rows(Path(folder, "paper", "runs.csv")):
            seconds[row["study"]] += float(row["seconds"])
        agreement = _rows(Path(folder, "paper", "tables", "agreement.csv"))

    print("| part | seconds |\n| --- | ---: |")
    print(f"| the whole command{', reduced' if options.quick else ''} | {whole:.0f} |")
    print(f"| repeating it: tables, report and MLflow only | {again:.0f} |")
    for study, total in seconds.items():
        print(f"| the runs of {study}, summed over the workers | {total:.1f} |")
    if options.quick:
        return  # a reduced run says nothing about agreement with the paper
    print("\n| claim | verdict | evidence |\n| --- | --- | --- |")
    for row in agreement:
        print(f"| {row['claim']} | {row['verdict']} | {row['our evidence']} |")


def _time(folder: str, *overrides: str) -> float:
    start = time.perf_counter()
    command = [str(TARDY), "run", "experiment=paper", *overrides]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if finished.returncode or "MLflow lacks" in finished.stderr:
        raise SystemExit(finished.stderr)
    return time.perf_counter() - start


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
