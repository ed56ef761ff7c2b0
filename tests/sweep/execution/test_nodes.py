"""Finding a cluster that is running, and what its nodes are given and go without."""

import os
import sys
from pathlib import Path

import pytest

from solvers.core.compiled import cache_root
from sweep.common import cores
from tests.sweep.execution.gate import GATED, Gate
from tests.sweep.execution.test_cluster import READY, SMALL_STORE, hiding
from tests.sweep.machines import addresses_in, needs_namespaces, traced
from tests.sweep.support import TARDY, run, tables_without_timings

SWEEP = ["-m", "method=custom,rule", GATED[1], "plugins=[my_terminals]", "rule=dynamic: urgency"]
SWEEP += ["problem.n=8", "problem.T=0.6", "runs=2"]
TERMINALS = """
from sweep import api

@api.terminal
def urgency(slack, p):
    return slack / (1 + p)
"""
ON_CLUSTER = [TARDY, "run", *SWEEP, "tracking=none", "report=false", "executor=cluster"]
RAY = Path(sys.executable).with_name("ray")
JOB_SERVER = Path(sys.prefix, "ray-jobs")


@pytest.fixture(autouse=True)
def no_cluster_of_the_user(tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(tmp_path / "token"))
    for name in ("RAY_AUTH_TOKEN", "RAY_ADDRESS"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A folder with a user's method and terminal, and their sweep's results in `inline`."""
    (home := tmp_path / "home").mkdir()
    with monkeypatch.context() as patch:
        patch.chdir(home)
        Gate()
        Path("my_terminals.py").write_text(TERMINALS)
        assert run(*SWEEP, out="inline") == 0
    return home


@pytest.fixture
def alone(network, start):
    """A machine that sees no process but its own, so `auto` cannot find a developer's Ray."""
    machine = network.add_machine()
    first = start("unshare", "--pid", "--fork", "bash", "-c", "echo up; sleep infinity & wait")
    first.until_it_says("up")
    namespace = f"--pid=/proc/{first.process.pid}/ns/pid_for_children"
    machine.prefix = [*machine.prefix, namespace, "unshare", "--mount-proc"]
    return machine


@needs_namespaces
def test_a_schedulers_nodes_run_a_users_code_without_the_file_and_call_no_stranger(
    alone, network, start, home, tmp_path
):
    other, scratch = network.add_machine(), tmp_path / ("scratch" * 7)
    scratch.mkdir()

    def node(role, machine, granted):
        command = traced(role, TARDY, "cluster", role, alone.address, SMALL_STORE)
        command = (
            hiding(home, *command) if role == "head" else hiding(home, *command, "--num-cpus=0")
        )
        return start(*command, machine=machine, TMPDIR=scratch, SLURM_CPUS_PER_TASK=granted)

    def sweep(*overrides, **environment):
        job = start(*ON_CLUSTER, *overrides, machine=alone, cwd=home, **environment)
        return job.status(), job.output

    status, output = sweep("executor.address=auto")
    assert status == 2 and "no Ray node running" in output
    head = node("head", alone, granted=1)
    head.until_it_says(READY)
    member = node("join", other, granted=1)
    status, output = sweep("executor.address=auto", "out=out")
    assert status == 0 and "on 1 worker" in output, output
    assert tables_without_timings(home / "out") == tables_without_timings(home / "inline")
    member.until_it_says(READY)

    status, output = sweep("out=more", RAY_ADDRESS=f"{alone.address}:1")
    assert status == 2 and f"cannot reach a Ray cluster at {alone.address}:1" in output
    ours = {alone.address, other.address, "127.0.0.1", "::1", "0.0.0.0", "::"}
    assert {alone.address} <= addresses_in("head") | addresses_in("join") <= ours


@needs_namespaces
@pytest.mark.skipif(not JOB_SERVER.is_dir(), reason=".ci/run installs the job server of Ray")
def test_ray_job_submit_runs_a_sweep_on_a_cluster_that_ray_itself_started(
    alone, start, home, tmp_path
):
    Path("token").write_text("5" * 64)
    Path("ray_bootstrap_config.yaml").write_text("{}")
    options = {
        "machine": alone,
        "PYTHONPATH": JOB_SERVER,
        "TARDY_CACHE_DIR": cache_root(),
        # Ray's defaults would call addresses beyond the machine.
        "HOME": tmp_path,
        "RAY_USAGE_STATS_ENABLED": 0,
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": 0,
    }
    head = start(RAY, "start", "--head", "--block", "--num-cpus=1", SMALL_STORE, **options)
    head.until_it_says(READY)
    submit = [RAY, "job", "submit", "--address=http://127.0.0.1:8265", f"--working-dir={home}"]
    job = start(*submit, "--", *ON_CLUSTER, f"out={tmp_path / 'out'}", **options)
    assert job.status() == 0, job.output
    assert "warning:" not in job.output
    assert tables_without_timings("out") == tables_without_timings(home / "inline")
    assert not alone.has_tried_to_leave


def test_results_in_a_ray_jobs_own_folder_get_a_warning(monkeypatch, capsys):
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    assert run("method=edd", "problem.n=8", out="runtime_resources/working_dir_files/out") == 0
    assert "which Ray deletes" in capsys.readouterr().err


@pytest.mark.parametrize("address", ["ray://head:10001", "http://me:s3cret@head:8265"])
def test_a_ray_address_that_cannot_carry_a_sweep_names_the_way(address, monkeypatch, capsys):
    monkeypatch.setenv("RAY_ADDRESS", address)
    assert run("method=edd", "executor=cluster") == 2
    message = capsys.readouterr().err
    assert "RAY_ADDRESS is" in message and "ray job submit" in message and "s3cret" not in message


@needs_namespaces
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("head host:port", "HOST:PORT"),
        ("head 192.0.2.77", "cannot listen on 192.0.2.77:6379"),
        ("join 127.0.0.1", "Copy the head's token"),
        (f"head 127.0.0.1 --temp-dir /tmp/{'long' * 10}", "too long"),
    ],
)
def test_a_node_that_cannot_start_says_why(words, message, network, start):
    job = start(TARDY, "cluster", *words.split(), machine=network.add_machine())
    assert job.status() == 2 and message in job.output


@pytest.mark.parametrize(
    ("variables", "files", "expected"),
    [
        ({}, {}, 16),
        ({"SLURM_CPUS_ON_NODE": "8", "SLURM_CPUS_PER_TASK": "4"}, {}, 4),
        ({"NSLOTS": "3", "NCPUS": "many"}, {}, 3),
        ({"SLURM_CPUS_ON_NODE": "64"}, {"cpu.max": "max 100000\n"}, 16),
        ({}, {"cpu.max": "250000 100000\n"}, 2),
        ({}, {"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({}, {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 16),
    ],
)
def test_workers_keep_to_the_cores_that_were_granted(variables, files, expected, monkeypatch):
    Path("cpu").mkdir()
    for name, content in files.items():
        Path(name).write_text(content)
    monkeypatch.setattr(cores, "_CGROUP", Path())
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    for name in cores._GRANTS:
        monkeypatch.setenv(name, variables.get(name, ""))
    assert cores.usable_cores() == expected
