"""Kills at random moments. TARDY_KILLS=100 is the full test, and TARDY_KILL_SEED varies it."""

import os
import random
import signal
import time
from collections import Counter, deque
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

import psutil
import pytest

from tests.sweep.support import (
    SMALL_GP,
    TARDY,
    journal_lines,
    mlflow_client,
    run,
    table,
    tables_without_timings,
    wait_until,
)

KILLS = int(os.environ.get("TARDY_KILLS", "6"))
SEED = int(os.environ.get("TARDY_KILL_SEED", "0"))
PATIENCE = 600
# Runs that sleep keep the workers busy for long, and the processor hardly at all.
SLEEPER = """import os, time
def order(jobs, rng):
    time.sleep(0.4 * os.path.exists({flag!r}))
    return rng.permutation(len(jobs.p))
"""
SEEDS = 4 if KILLS < 30 else 25
SWEEP = ["-m", f"seed=range({SEEDS})", "method=formula,custom", "method._target_=sleeper.order"]
SWEEP += ["problem.n=8", "problem.T=0.6", "problem.R=[0.2,0.6,1.0]", "runs=5", *SMALL_GP]


class Sweep:
    """One folder, whose command is repeated until it ends by itself."""

    def __init__(self, name, server, start, rng):
        self._name, self._server, self._start, self._rng = name, server, start, rng
        self._job = None
        self._chance = 0.0
        self._kept = b""

    def suffer(self, victims):
        """Kill the first of these. Returns False if the sweep was over before its moment came."""
        if not self._job:
            # Ray and a server are slow to load, so only a command that will lose one has it. The
            # others write to the server's file.
            losses = set(takewhile("driver".__ne__, victims))
            self._launch("worker" in losses, "server" in losses)
        return getattr(self, f"_kill_{victims[0]}")()

    def finish(self):
        if self._job and self._job.status(PATIENCE):
            # On a very busy machine Ray gives up starting, which is one more fault to resume from.
            # So is a task that is blamed because we have killed its worker at each of its tries.
            causes = "timed out during startup", "its worker process died each time"
            assert any(cause in self._job.output for cause in causes), self._job.output
        if not self._job or self._job.status() or "MLflow lacks" in self._job.output:
            self._launch(False, False)
            assert self._job.status(PATIENCE) == 0, self._job.output
        self._require_journal_kept()

    def _launch(self, on_ray, through_server):
        executor = ["executor.workers=2"] if on_ray else ["executor=inline"]
        uri = self._server.uri if through_server else "sqlite:///mlflow.db"
        places = [f"out={self._name}", f"tracking.uri={uri}", f"tracking.experiment={self._name}"]
        self._job = self._start(TARDY, "run", *SWEEP, "report=false", *executor, *places)

    def _kill_driver(self):
        if self._rng.random() < 0.2:
            time.sleep(self._rng.uniform(0, 2))  # which hits a new command while it starts
        else:
            self._await_some(lambda: self._lines() + self._server.requests())
        self._job.process.kill()
        if self._job.status() != -signal.SIGKILL:
            return False
        wait_until(lambda: not self._job.processes(), PATIENCE)
        self._job = None
        self._require_journal_kept()
        return True

    def _kill_worker(self):
        self._await_some(self._lines)
        while self._is_running:
            with suppress(IndexError, psutil.NoSuchProcess):
                workers = self._job.busy_workers()
                workers[int(self._chance * len(workers))].kill()
                return True
            time.sleep(0.1)
        return False

    def _kill_server(self):
        self._await_some(self._server.requests)
        if was_in_use := self._is_running:
            self._server.kill()
            self._server.start()
        return was_in_use

    def _await_some(self, events):
        goal, self._chance = events() + self._rng.randint(1, 8), self._rng.random()
        wait_until(lambda: events() >= goal or not self._is_running, PATIENCE)
        time.sleep(self._rng.uniform(0, 0.1))

    def _lines(self):
        return journal_lines(self._name)

    @property
    def _is_running(self):
        return self._job.process.poll() is None

    def _require_journal_kept(self):
        """Each whole line stays as it was, so no finished run is computed again."""
        journal = Path(self._name, "journal.jsonl")
        content = journal.read_bytes() if journal.exists() else b""
        assert content.startswith(self._kept)
        self._kept = content[: content.rfind(b"\n") + 1]


def schedule(rng):
    """A third each. Few drivers lose workers or servers, as those are slow to start."""
    lives = [[] for _ in range(KILLS - 2 * (KILLS // 3))]
    for victim, share in ("worker", 6), ("server", 3):
        for life in rng.choices(lives[: max(1, len(lives) // share)], k=KILLS // 3):
            life.append(victim)
    shuffled = (rng.sample(life, len(life)) for life in rng.sample(lives, len(lives)))
    return [victim for life in shuffled for victim in [*life, "driver"]]


def assert_logged_once(name):
    from sweep.tracking.client import ViewType

    client = mlflow_client()
    number = client.get_experiment_by_name(name).experiment_id
    runs = client.search_runs([number], run_view_type=ViewType.ALL)
    assert [each.info.status for each in runs] == ["FINISHED"] * (1 + 2 * SEEDS)
    cells = {each.info.run_name: each for each in runs if each.data.params}
    rows = [row for row in table("summary", name) if row["split"] == "test"]
    assert cells.keys() == {row["cell"] for row in rows}
    for row in rows:
        info, evolves = cells[row["cell"]].info, row["method"] == "formula"
        mados = [point.value for point in client.get_metric_history(info.run_id, "test_mado")]
        assert mados == [pytest.approx(float(row["mado"]))]
        assert len(client.get_metric_history(info.run_id, "best_so_far")) == 4 * evolves
        folder = next(Path("mlartifacts").glob(f"**/{info.run_id}/artifacts"))
        assert len(table("runs", folder)) == (5 if evolves else 15)


def test_kills_lose_or_change_no_result_and_make_no_second_mlflow_run(make_server, start):
    Path("sleeper.py").write_text(SLEEPER.format(flag=str(slow := Path("slow").absolute())))
    assert run(*SWEEP, out="whole") == 0
    server, rng = make_server("mlflow.db").start(), random.Random(SEED)
    victims, killed = deque(schedule(rng)), Counter()
    for name in map("sweep{}".format, range(KILLS)):
        sweep = Sweep(name, server, start, rng)
        slow.touch()
        while victims and sweep.suffer(victims):
            killed[victims.popleft()] += 1
        slow.unlink()
        sweep.finish()
        assert tables_without_timings(name) == tables_without_timings("whole")
        assert_logged_once(name)
        print(name, dict(killed), flush=True)
        if not victims:
            break
    assert killed.total() == KILLS
