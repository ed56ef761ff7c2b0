import os
import signal
from pathlib import Path

import pytest

from sweep.cli import main
from sweep.execution.slurm.allocation import cpus_by_node
from sweep.execution.slurm.queue import SlurmError
from sweep.execution.slurm.submission import Submission
from sweep.store.checkpoints import CheckpointFiles
from tests.sweep.execution.gate import GATED, Gate
from tests.sweep.execution.slurm import Slurm, needs_slurm
from tests.sweep.support import (
    TARDY,
    journal_lines,
    run,
    table,
    tables_without_timings,
    wait_until,
)

SMALL = ["problem.n=8", "problem.T=0.6", "problem.R=0.4", "problem.replications=2"]
SWEEP = ["-m", "method=sa,custom", GATED[1], *SMALL, "runs=15"]
STUDY = [*GATED, *SMALL, "tune.space.k={low:0.0,high:3.0}", "tune.trials=8", "tune.seeds=2"]
ON_SLURM = ["tracking=none", "report=false", "out=out", "executor=slurm"]
TWO_NODES = [*ON_SLURM, "executor.nodes=2", "executor.cpus=1"]
SLOW_LEARNER = """\
import os, time

class Counter:
    steps = 3000

    def __init__(self, folder):
        self.folder = folder

    def start(self, training, rng):
        with open(f"{self.folder}/starts", "a") as file:
            file.write(".")
        return 0

    def step(self, count, training, rng):
        time.sleep(0 if os.path.exists(f"{self.folder}/hurry") else 0.5)
        return count + 1

    def best(self, count):
        return str(count)
"""
slow = pytest.mark.skipif(not os.environ.get("TARDY_SLOW_TESTS"), reason="set TARDY_SLOW_TESTS=1")


@pytest.fixture
def settings():
    """Of slurm.conf, where a test needs others."""
    return {}


@pytest.fixture(params=[pytest.param("slurm", marks=needs_slurm)])
def slurm(network, tmp_path_factory, settings):
    slurm = Slurm(network, tmp_path_factory.mktemp("slurm"), **settings)
    try:
        slurm.start()
        yield slurm
        assert not any(host.machine.has_tried_to_leave for host in slurm.hosts)
    finally:
        slurm.close()


@pytest.fixture
def gate():
    Path("gp.py").write_text("raise SystemExit('a file of the user was imported')")
    return Gate()


@pytest.fixture
def tardy(slurm, gate, start):
    return lambda *words: start(TARDY, *words, machine=slurm.login, GATE=gate.folder)


def cancel_the_step(slurm, job):
    slurm.ask("scancel", f"{job}.0")


def fail_the_node(slurm, job):
    slurm.ask("scontrol", "update", "NodeName=n2", "State=DOWN", "Reason=test")
    wait_until(lambda: slurm.ask("squeue", "-h", f"-j{job}", "-o%N") == "n1")
    slurm.ask("scontrol", "update", "NodeName=n2", "State=RESUME")


def end_the_time(slurm, job):
    """SLURM looks at time limits twice a minute."""
    slurm.ask("scontrol", "update", f"JobId={job}", "EndTime=now+2")
    return "TIMEOUT"


def let_the_time_run_out(slurm, job):
    return "TIMEOUT"


def pre_empt(slurm, job):
    rival = slurm.occupy("urgent")
    wait_until(lambda: slurm.states()[:2] == ["PREEMPTED", "RUNNING"])
    slurm.ask("scancel", rival)
    return "PREEMPTED"


def endure(slurm, gate, command, lose_a_node, cut_off):
    """Takes the command through both troubles, with tasks at work in each."""
    command.until(lambda: gate.hosts_waiting(1) == ["n1", "n2"])
    lose_a_node(slurm, 1)
    command.until_it_says("warning: node n2 has left")
    before = journal_lines()
    gate.allow(6)
    command.until(lambda: journal_lines() > before and gate.passed >= 6)
    state = cut_off(slurm, 1)
    successor = command.until_it_says(r"Job (\d+) will go on")[1]
    command.until(lambda: gate.hosts_waiting(successor) == ["n1", "n2"])
    gate.allow()
    assert command.status() == 0, command.output
    assert slurm.states()[0] == state and not slurm.ask("squeue", "--noheader")
    assert "Traceback" not in command.output and "repeat the command" not in command.output
    assert not command.processes()


def troubles(*short_form):
    long_form = pytest.param(fail_the_node, let_the_time_run_out, 3, marks=slow)
    return pytest.mark.parametrize(("loss", "cut", "minutes"), [(*short_form, 60), long_form])


@troubles(cancel_the_step, end_the_time)
def test_a_sweep_survives_a_lost_node_and_a_time_limit(
    loss, cut, minutes, slurm, gate, tardy, temp_folder
):
    assert run(*SWEEP, out="inline") == 0
    command = tardy("run", *SWEEP, *TWO_NODES, f"executor.time={minutes}")
    endure(slurm, gate, command, loss, cut)
    assert tables_without_timings("out") == tables_without_timings("inline")
    assert "Using 2 CPUs on 2 nodes" in command.output and "Results: out" in command.output
    assert len(list(temp_folder.iterdir())) <= 1  # the lost node got SIGKILL, and could not tidy up

    jobs = slurm.states()
    again = tardy("run", *SWEEP, *TWO_NODES)
    assert again.status() == 0 and slurm.states() == jobs


@troubles(cancel_the_step, pre_empt)
def test_a_study_survives_a_lost_node_and_being_cut_off(loss, cut, minutes, slurm, gate, tardy):
    command = tardy("tune", *STUDY, *TWO_NODES, f"executor.time={minutes}")
    endure(slurm, gate, command, loss, cut)
    trials = table("trials")
    assert len(trials) == 8 and {row["state"] for row in trials} <= {"complete", "pruned"}
    assert Path("out/best.yaml").exists()


def test_a_long_run_goes_on_in_the_next_job_from_its_checkpoint(slurm, tardy):
    Path("slow.py").write_text(SLOW_LEARNER)
    words = ["method._target_=slow.Counter", *SMALL, "executor.cpus=1", "executor.time=60"]
    command = tardy("run", *ON_SLURM, *words, f"+method.folder={Path.cwd()}")
    command.until(lambda: any(Path("out/checkpoints").glob("[!.]*")))
    pre_empt(slurm, 1)
    command.until_it_says(r"Job \d+ will go on")
    Path("hurry").touch()
    assert command.status() == 0, command.output
    assert Path("starts").read_text() == "." and table("runs")[0]["program"] == "dynamic: 3000"


@pytest.mark.parametrize("settings", [{"MinJobAge": 2}])
def test_a_hand_over_is_followed_though_slurm_has_forgotten_the_job(slurm, gate, tardy):
    command = tardy("run", *GATED, *SMALL, *ON_SLURM, "executor.cpus=1")
    command.until(lambda: gate.hosts_waiting(1))
    command.signal(signal.SIGSTOP)
    rival = slurm.occupy("urgent")
    wait_until(lambda: "1" not in slurm.ask("squeue", "-h", "--states=all", "-o%i").split())
    slurm.ask("scancel", rival)
    command.signal(signal.SIGCONT)
    gate.allow()
    assert command.status() == 0, command.output
    assert "will go on" in command.output and "Results: out" in command.output


def test_a_job_that_could_never_start_is_cancelled_with_the_reason(slurm, tardy):
    slurm.ask("scontrol", "update", "PartitionName=main", "MaxTime=10")
    command = tardy("run", "method=edd", *ON_SLURM, "executor.time=60")
    assert command.status() == 2
    # Which of the two SLURM gives depends on whether its scheduler has looked yet.
    assert "PartitionTimeLimit" in command.output or "PartitionConfig" in command.output
    assert slurm.states() == ["CANCELLED"]


def test_no_step_daemon_outlives_the_cluster(slurm):
    slurm.occupy()
    wait_until(lambda: any(each.name() == "slurmstepd" for each in slurm.processes()))
    steps = [each for each in slurm.processes() if each.name() == "slurmstepd"]
    slurm.close()
    assert not any(each.is_running() and each.status() != "zombie" for each in steps)


def test_a_command_detaches_attaches_and_cancels(slurm, tardy):
    slurm.occupy(), slurm.occupy()
    keys = ["executor.time=1:30:00", "executor.partition=main", "executor.account=007"]
    words = ["run", "method=edd", *TWO_NODES, *keys, "executor.options=--comment 'a; b' --nice=5"]
    assert tardy(*words, "executor.detach=true").status() == 0
    asked = slurm.ask("squeue", "-h", "-j3", "-o%l|%a|%D|%c|%k|%y")
    assert asked == "1:30:00|007|2|1|a; b|5"

    other = tardy(*words, "seed=1")
    assert other.status() == 2 and "scancel 3" in other.output
    for detach, state in ("true", "PENDING"), ("false", "CANCELLED"):
        attached = tardy(*words, f"executor.detach={detach}")
        attached.until_it_says("Job 3 is number 2 in the queue of main")
        attached.signal(signal.SIGINT)
        assert attached.status() == 130
        assert slurm.states() == ["RUNNING", "PENDING", state]

    refused = tardy(*words, "executor.partition=none")
    assert refused.status() == 2 and "invalid partition" in refused.output


def test_a_head_that_fails_ends_the_job_with_the_cause(slurm, gate, tardy):
    command = tardy("run", *GATED, *SMALL, *ON_SLURM, "executor.cpus=1")
    command.until(lambda: gate.hosts_waiting(1))
    next(each for each in command.processes() if each.name() == "gcs_server").kill()
    assert command.status() == 1
    assert "its gcs_server got SIGKILL" in command.output
    assert slurm.states() == ["FAILED"]
    assert not command.processes()


def test_a_password_reaches_the_job_but_no_script_log_or_queue(slurm, gate, tardy):
    store = ["tracking=mlflow", "tracking.uri=postgresql://me@srv:Zq7x' Zq7x@127.0.0.1:1/db"]
    command = tardy("run", *GATED, *SMALL, *ON_SLURM, *store, "executor.cpus=1")
    command.until(lambda: gate.hosts_waiting(1))
    script = slurm.ask("scontrol", "write", "batch_script", 1, "-")
    shown = [script, slurm.ask("scontrol", "show", "job", "--details", 1)]
    gate.allow()
    assert command.status() == 0, command.output
    assert script.startswith("#!") and "me@srv:***@127.0.0.1:1/db" in command.output
    assert "Connection refused" in command.output  # and not that the password is masked
    files = [file.read_text() for file in Path("out").rglob("*") if file.is_file()]
    assert not any("Zq7x" in text for text in [*shown, *files, command.output])


def test_inside_an_allocation_its_nodes_work_and_the_login_node_does_not(slurm, gate, start):
    words = [TARDY, "run", *GATED, *SMALL, "runs=4", *ON_SLURM, "executor.time=5"]
    command = start("salloc", "-N2", "-c1", *words, machine=slurm.login, GATE=gate.folder)
    command.until(lambda: len(gate.hosts_waiting(1)) == 2)
    gate.allow()
    assert command.status() == 0, command.output
    assert gate.hosts_waiting(1) == ["n1", "n2"] and len(slurm.states()) == 1
    assert "no use for executor.time" in command.output
    assert not command.processes()


def test_jobs_that_finish_nothing_are_not_submitted_for_ever():
    Path("journal").write_text("header\n")
    submission = Submission("name", [], [], "journal").next().next("TIMEOUT").next("PREEMPTED")
    assert submission.fruitless == 1
    Path("journal").write_text("header\nresult\n")
    submission = submission.next("TIMEOUT")
    assert submission.fruitless == 0
    submission = submission.next("TIMEOUT")
    CheckpointFiles(Path()).write("key", b"")
    assert submission.fruitless == 1 and submission.next("TIMEOUT").fruitless == 0
    submission = submission.next()
    with pytest.raises(SlurmError, match=r"longer executor\.time"):
        submission.next("TIMEOUT").next("TIMEOUT").next("TIMEOUT").submit()


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("executor.time=soon", "HOURS:MINUTES:SECONDS"),
        ("executor.nodes=0", "executor.nodes"),
        ("executor.options=mem=4G", "as to sbatch"),
        ("executor.options=--mem=4G --output=log", "cannot hold --output"),
        ("executor.options=-Jmine", "cannot hold -J"),
        ("executor.options=--mem=1G : --mem=2G", "heterogeneous"),
        ("executor.nodes=2", "needs SLURM's sbatch"),
    ],
)
def test_what_cannot_be_submitted_is_refused_first(override, message, capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert main(["run", "method=edd", *ON_SLURM, override]) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


def test_nodes_may_be_granted_different_numbers_of_cpus():
    assert cpus_by_node("8(x3),2,16(x2)") == [8, 8, 8, 2, 16, 16]
