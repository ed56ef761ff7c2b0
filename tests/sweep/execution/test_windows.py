"""Commands in a Python that lacks what Windows lacks. Libraries are loaded first, as they are."""

import subprocess
import sys
from pathlib import Path

from tests.sweep.support import SMALL_GP, run, tables_without_timings

_AS_ON_WINDOWS = """
import os, signal, sys, time
import filelock, numba, platformdirs, psutil, subprocess, multiprocessing.connection
for module, names in [
    (os, "pread pwrite getsid setsid killpg getuid geteuid sched_getaffinity mkfifo nice"),
    (signal, "SIGKILL SIGHUP SIGALRM SIGPIPE SIGUSR1 alarm setitimer pthread_sigmask"),
    (time, "clock_gettime CLOCK_MONOTONIC"),
]:
    for name in names.split():
        vars(module).pop(name, None)
sys.modules.update(dict.fromkeys(["ray", "resource", "pwd", "grp", "termios"]))
from sweep.cli import main
from sweep.execution.ray import environment
environment.sys = type("sys", (), {"platform": "win32"})
for command in sys.argv[1:]:
    print("status", main(command.split()), flush=True)
"""
SWEEP = ["-m", "method=gpc,mdd", "problem.n=8", "problem.T=0.6", "time_limit=100", *SMALL_GP]


def test_inline_sweeps_and_solving_work_and_the_rest_says_what_it_needs():
    assert run(*SWEEP, out="here") == 0
    Path("jobs.csv").write_text("p,d\n3,4\n2,2\n")
    inline = " ".join(
        ["run", *SWEEP, "executor=inline", "tracking=none", "report=false", "out=out"]
    )
    refused = [f"run executor={name}" for name in ("local", "cluster", "slurm")]
    commands = [inline, inline, "solve jobs.csv", *refused, "cluster head 127.0.0.1"]
    done = subprocess.run(
        [sys.executable, "-c", _AS_ON_WINDOWS, *commands], capture_output=True, text=True
    )
    statuses = [line[7:] for line in done.stdout.splitlines() if line.startswith("status ")]
    assert statuses == list("0002222"), done.stderr
    assert "Resuming" in done.stderr and done.stderr.count("On Windows, use executor=inline") == 4
    assert tables_without_timings("out") == tables_without_timings("here")
