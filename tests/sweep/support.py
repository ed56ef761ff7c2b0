"""Running `tardy` as a user would, and reading what it leaves."""

import csv
import subprocess
import sys
import time
from pathlib import Path

from sweep.cli import main

TARDY = str(Path(sys.executable).with_name("tardy"))
UNTRACKED = ["executor=inline", "tracking=none", "report=false"]
SMALL_GP = ["gp.population_size=20", "gp.generations=3"]


def run(*overrides, out="out"):
    """`tardy run` in this process, with neither Ray nor MLflow unless the overrides ask."""
    return main(["run", *UNTRACKED, f"out={out}", *map(str, overrides)])


def spawn(*arguments, **options):
    return subprocess.Popen(
        [TARDY, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def said(capsys):
    """What has been printed, on one line."""
    return " ".join(capsys.readouterr().out.split())


def table(name, out="out"):
    with Path(out, f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables_without_timings(out):
    return {
        name: [{**row, "seconds": None, "processor_seconds": None} for row in table(name, out)]
        for name in ("results", "runs", "summary")
    }


def journal_lines(out="out"):
    journal = Path(out, "journal.jsonl")
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def wait_until(condition, seconds=400):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited event never came"
        time.sleep(0.05)


def mlflow_client(uri=None):
    # This module switches MLflow's telemetry off before it imports MLflow.
    from sweep.tracking.client import MlflowClient

    return MlflowClient(uri or f"sqlite:///{Path('mlflow.db').absolute()}")


def mlflow_runs(uri=None, experiment="tardy-sweep"):
    client = mlflow_client(uri)
    return client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
