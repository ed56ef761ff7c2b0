"""Runs that go on after a kill, and runs that hang."""

import os
import pickle
import random
import re
import signal
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from gp.engine.learner import Checkpoints, Progress, using
from sweep.config.request import Request
from sweep.execution import worker
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.progress import ProgressMeter, RunningTask
from sweep.planning.plan import make_plan
from sweep.store.checkpoints import CheckpointFiles, pack_checkpoint, unpack_checkpoint
from tests.sweep.support import (
    TARDY,
    UNTRACKED,
    run,
    spawn,
    table,
    tables_without_timings,
    wait_until,
)

GP = "gp.population_size=24 gp.generations=6"
SHOP = "problem=job_shop problem.n=6 problem.machines=4"
STREAM = "problem=dynamic_shop problem.n=150 problem.replications=6 problem.warm_up=30"
STREAM += " problem.validation_replications=2 problem.test_replications=1"
RUNS = [
    "method=gpc problem.n=25 problem.T=0.6 problem.R=0.4",
    "method=formula problem=setvar1 gp.adfs=1 gp.constants=[-2,2] gp.variation=koza",
    "method=dynamic problem=setvar1 gp.batch_size=3 gp.selection=lexicase",
    "method=dynamic problem=parallel problem.n=12",
    f"method=dynamic {SHOP}",
    f"method=gpc {SHOP}",
    f"method=dynamic {STREAM}",
    f"method=dynamic {STREAM} gp.selection=lexicase",
]
LONG = ["method=formula", "problem=setvar3", "runs=1", "gp.max_size=60", "gp.generations=4000"]


class KilledError(Exception):
    pass


class Fragile(Checkpoints):
    """Wants a checkpoint after every program, and ends the run soon after one."""

    due = 0.0

    def __init__(self, rng):
        self.rng, self.last, self.kills = rng, None, 0

    def earlier_state(self):
        return self.last and unpack_checkpoint(self.last)[0]

    def save(self, state, progress):
        if self.rng.random() < 0.5:
            self.last = pack_checkpoint(state, 0.0)
        if self.rng.random() < 0.25:
            self.kills += 1
            raise KilledError


def first_task(words):
    (cell,) = make_plan(Request.of([*words.split(), *GP.split()])).cells
    return next(cell.runs()).task


@pytest.mark.parametrize("words", RUNS)
def test_a_run_that_is_broken_off_at_many_moments_ends_as_an_unbroken_one(words):
    task, checkpoints, record = first_task(words), Fragile(random.Random(0)), None
    while record is None:
        with suppress(KilledError), using(checkpoints):
            record = task.run()
    assert checkpoints.kills >= 20
    assert record | {"seconds": 0} == task.run() | {"seconds": 0}


@pytest.mark.parametrize(
    "executor", [["executor=inline"], ["executor=local", "executor.workers=1"]]
)
def test_a_killed_command_goes_on_from_its_checkpoint_to_the_same_tables(executor, start):
    assert run(*LONG, out="whole") == 0
    command = [TARDY, "run", *UNTRACKED, *executor, *LONG, "out=out"]
    job = start(*command)
    wait_until(lambda: any(Path("out/checkpoints").glob("[!.]*")))
    job.kill_all()
    (file,) = Path("out/checkpoints").glob("[!.]*")
    state, *_ = unpack_checkpoint(file.read_bytes())
    assert 0 < state.generation < 4000
    # A run that went back to its start would not count this time.
    file.write_bytes(pack_checkpoint(state, 1000.0))

    assert start(*command).status() == 0
    assert tables_without_timings("out") == tables_without_timings("whole")
    assert float(table("runs")[0]["seconds"]) > 1000
    assert not Path("out/checkpoints").exists()


def test_a_long_run_among_short_ones_is_handed_back_and_goes_on_alone(monkeypatch):
    words = ["method=formula", "problem=setvar1", "runs=4", *GP.split()]
    assert run(*words) == 0
    monkeypatch.setattr(worker, "SECONDS_BETWEEN_CHECKPOINTS", 0.0)
    monkeypatch.setattr(Dispatcher, "_batch_size", lambda self, slots: len(self._waiting))
    assert run(*words, out="handed") == 0
    assert tables_without_timings("handed") == tables_without_timings("out")


def test_a_damaged_checkpoint_is_passed_over_with_a_warning(capsys):
    CheckpointFiles(Path()).write("key", whole := pack_checkpoint([1, 2], 3.0, 2.5))
    assert unpack_checkpoint(CheckpointFiles(Path()).read("key")) == ([1, 2], 3.0, 2.5)
    for damaged in whole[:-3], b"", whole.replace(b'"version": 1', b'"version": 2'):
        CheckpointFiles(Path()).write("key", damaged)
        assert CheckpointFiles(Path()).read("key") is None
        assert "starts again" in capsys.readouterr().err


def test_a_checkpoint_cannot_call_a_function():
    class Call:
        def __reduce__(self):
            return os.mkdir, ("made",)

    with pytest.raises(pickle.UnpicklingError, match="may not hold"):
        unpack_checkpoint(pack_checkpoint(Call(), 0.0))
    assert not Path("made").exists()


def test_the_progress_line_shows_the_generation_and_the_time_left_before_any_task_is_done():
    task, lines, now = first_task(RUNS[1]), [], time.monotonic()
    meter = ProgressMeter(
        Counter({task.kernels.name: 4}), "tasks", lambda *drawn: lines.append(drawn[2])
    )
    running = [
        RunningTask(task, now - 60, Progress("generation", done, 50), now) for done in (10, 10)
    ]
    meter.show(2, running)
    # Each run takes 300 s. Two have 240 s to go, and two are waiting.
    assert lines == ["0 of 4 tasks, generation 10 of 50, 0:09:00 left"]


LOOPING = """\
from sweep import api

@api.terminal
def stuck(p):
    while p == p:
        p = p * 1.0
    return p
"""


@pytest.mark.parametrize(
    "command", [["solve", "jobs.csv", "--rule", "dynamic: @stuck", "--plugins", "mine"], ["run"]]
)
def test_ctrl_c_ends_a_terminal_that_loops(command):
    Path("mine.py").write_text(LOOPING)
    Path("jobs.csv").write_text("job,p,d\na,4,5\nb,1,4\n")
    if command == ["run"]:
        command = ["run", *UNTRACKED, "method=rule", "rule=dynamic: @stuck", "plugins=[mine]"]
    process = spawn(*command)
    try:
        # By then it has long been in the loop, unless it has had to compile.
        wait_until(lambda: psutil.Process(process.pid).cpu_times().user > 8)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    finally:
        process.kill()


def test_a_method_that_hangs_is_named_and_does_not_outlast_a_study(start):
    Path("mine.py").write_text(
        "import time\n"
        "def order(jobs, rng, k=0):\n"
        "    time.sleep(1e6 * (k > 0))\n"
        "    return jobs.d.argsort()\n"
    )
    words = ["method._target_=mine.order", "problem.n=8", "problem.T=0.6", "problem.R=0.4"]
    words += ["+tune.space.k={low:0,high:100}", "tune.max_seconds=3", "tune.concurrency=1"]
    start(TARDY, "tune", *UNTRACKED, "out=out", *words).status()
    trials = table("trials")
    assert [trial["state"] for trial in trials] == ["complete", "failed"]
    assert re.search(r"max_seconds ran out while it waited for \S*order on", trials[1]["cause"])
    assert Path("out/best.yaml").exists()


def test_a_crash_in_the_commands_own_process_shows_the_users_line():
    Path("mine.py").write_text("import ctypes\ndef order(jobs, rng):\n    ctypes.string_at(0)\n")
    process = spawn("run", *UNTRACKED, "method._target_=mine.order", "problem.n=8")
    assert 'mine.py", line 3 in order' in process.communicate()[1]
