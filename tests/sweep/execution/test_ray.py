import os
import signal
import subprocess
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from sweep.config.schema import Executor
from sweep.execution.dispatcher import Dispatcher
from sweep.execution.pools import open_pool
from sweep.methods.warmup import Kernels
from sweep.planning.tasks import Task
from sweep.store.journal import Journal
from tests.sweep.machines import addresses_in, needs_namespaces, traced
from tests.sweep.support import SMALL_GP, TARDY, mlflow_runs, run, tables_without_timings

SWEEP = ["-m", "method=formula,gpc,sa,mdd", "problem.n=8", "problem.T=0.6", *SMALL_GP, "runs=3"]


def test_one_worker_and_two_give_the_results_of_inline():
    for name in ("gp", "sweep", "solvers"):
        Path(f"{name}.py").write_text("raise SystemExit('a file of the user was imported')")
    assert run(*SWEEP, out="inline") == 0
    for workers in (1, 2):
        assert run(*SWEEP, "executor=local", f"executor.workers={workers}", out=f"{workers}") == 0
        assert tables_without_timings(f"{workers}") == tables_without_timings("inline")


@needs_namespaces
def test_a_local_run_keeps_to_loopback_and_leaves_nothing_behind(network, start, temp_folder):
    machine = network.add_machine()
    command = [TARDY, "run", *SWEEP, "report=false", "executor.workers=2"]
    job = start(*traced("calls", *command), machine=machine, RAY_ADDRESS="192.0.2.9:6379")
    listeners = set()

    def note_listeners_until_the_end():
        table = subprocess.check_output([*machine.prefix, "ss", "-Hltun"], text=True)
        listeners.update(line.split()[4] for line in table.splitlines())
        return job.process.poll() is not None

    job.until(note_listeners_until_the_end)
    assert job.status() == 0, job.output
    assert len(listeners) > 3
    hosts = {each.rpartition(":")[0].strip("[]").removeprefix("::ffff:") for each in listeners}
    assert hosts <= {"127.0.0.1", "::1"}
    assert {"127.0.0.1"} <= addresses_in("calls") <= {"127.0.0.1", "::1"}
    assert "warning" not in job.output and "RAY_ADDRESS is set" in job.output
    assert len(mlflow_runs()) == 1 + 4
    assert not job.processes()
    assert not list(temp_folder.iterdir())


def test_a_node_works_though_its_agents_take_minutes_to_start(start):
    Path("slow").mkdir()
    Path("slow/sitecustomize.py").write_text(
        "import sys, time\n"
        "if any(word.endswith(('/agent.py', '/agent/main.py')) for word in sys.orig_argv[:4]):\n"
        f"    open({str(Path('delayed').absolute())!r}, 'a').write('x')\n"
        "    time.sleep(600)\n"
    )
    command = [TARDY, "run", "method=edd", "problem.n=8", "tracking=none", "report=false"]
    job = start(*command, "executor.workers=1", PYTHONPATH=Path("slow").absolute())
    assert job.status() == 0, job.output
    assert Path("delayed").read_text() == "xx"


@dataclass(frozen=True)
class Chore(Task):
    """A task that fails for as long as a file named after it exists."""

    key: str = ""
    folder: Path = Path()
    kernels = Kernels("baselines", genetic=False)

    def rehearse(self):
        pass

    def run(self, earlier_seconds):
        if (self.folder / self.key).exists():
            if self.key == "crash":
                os.kill(os.getpid(), signal.SIGKILL)
            raise ValueError("no luck")
        return {"done": self.key}


def test_a_task_that_fails_or_kills_its_worker_is_recorded_alone_and_can_be_retried(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    keys = [*map(str, range(20)), "crash", "error", *map(str, range(20, 40))]

    def dispatch():
        dispatcher = Dispatcher(pool, journal)
        dispatcher.add(Chore(key, tmp_path) for key in keys)
        finished = []
        while dispatcher.unfinished:
            finished += [task.key for task, _ in dispatcher.step()]
        return sorted(finished)

    faults = [Path("crash"), Path("error")]
    for fault in faults:
        fault.touch()
    pool_context = open_pool(Executor(name="local", workers=2))
    with pool_context as pool, closing(Journal(Path("journal"))) as journal:
        assert dispatch() == sorted(keys)
        assert [key for key in keys if key not in journal] == ["crash", "error"]
        assert journal.error("error") == "ValueError: no luck"
        assert "worker process died" in journal.error("crash")

        for fault in faults:
            fault.unlink()
        assert dispatch() == ["crash", "error"]
        assert not journal.has_errors
