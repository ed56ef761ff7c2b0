"""A long run that is killed at 20 random moments, beside an unbroken one."""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_RUN = ["run", "method=dynamic", "problem=job_shop", "runs=1", "optimum.time_limit=0"]
_RUN += ["tracking=none", "report=false", "executor=inline"]


def main(options: argparse.Namespace) -> None:
    kills, rng = 3 if options.quick else 20, random.Random(0)
    command = [sys.executable, "-m", "sweep", *_RUN, f"gp.generations={15 * kills}"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with tempfile.TemporaryDirectory() as folder:
        whole, broken = ([*command, f"out={folder}/{name}"] for name in ("whole", "broken"))
        subprocess.run(whole, check=True, **quiet)
        started, killed = time.monotonic(), 0
        while killed < kills:
            with subprocess.Popen(broken, **quiet) as process:
                try:
                    process.wait(rng.uniform(0.5, 8))
                    break
                except subprocess.TimeoutExpired:
                    process.kill()
                    killed += 1
        subprocess.run(broken, check=True, **quiet)
        seconds = time.monotonic() - started
        first, second = (_run_in(Path(folder, name)) for name in ("whole", "broken"))
    is_same = first | {"seconds": ""} == second | {"seconds": ""}
    print(
        f"Unbroken, the run takes {float(first['seconds']):.0f} s. With {killed} kills it took "
        f"{seconds:.0f} s, and ended with {'the same' if is_same else 'ANOTHER'} program."
    )


def _run_in(folder: Path) -> dict[str, str]:
    with (folder / "runs.csv").open(encoding="utf-8") as file:
        return next(csv.DictReader(file))
