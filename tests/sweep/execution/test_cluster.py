import os
from pathlib import Path

import pytest

from solvers.core.compiled import cache_root
from solvers.single.generator import Point, generate
from tests.sweep.machines import GATEWAY, needs_namespaces
from tests.sweep.support import TARDY, journal_lines, run, tables_without_timings, wait_until

CLUSTER = Path(__file__).parents[3] / "scripts" / "cluster"
ON_CLUSTER = [TARDY, "run", "tracking=none", "report=false", "executor=cluster", "out=out"]
SWEEP = ["problem=files", "problem.path=lists", "gp.generations=15", "runs=80"]
READY = "Ray runtime started"
SMALL_STORE = f"--object-store-memory={2**27}"


@pytest.fixture(autouse=True)
def a_cluster_of_our_own(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(TARDY).parent), prepend=os.pathsep)
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", str(tmp_path / "token"))
    monkeypatch.delenv("RAY_AUTH_TOKEN", raising=False)
    # Ray would take a quarter of a minute to give a node up.
    monkeypatch.setenv("RAY_health_check_period_ms", "300")
    monkeypatch.setenv("RAY_health_check_initial_delay_ms", "1000")


def node(role, head, cores=1):
    return [CLUSTER, role, head.address, f"--num-cpus={cores}", SMALL_STORE]


def hiding(folder, *command):
    """The command, on a machine where that folder is empty."""
    script = 'mount -t tmpfs none "$0" && exec "$@"'
    return ["unshare", "--mount", "sh", "-c", script, folder, *command]


def write_a_users_folder(folder):
    (folder / "lists").mkdir(parents=True)
    for k in range(10):
        jobs = generate(Point(20, 0.6, 0.4), seed=k)
        rows = "".join(f"{p},{d}\n" for p, d in zip(jobs.p, jobs.d, strict=True))
        (folder / "lists" / f"{k}.csv").write_text(f"p,d\n{rows}")
    for name in ("gp", "sweep", "solvers"):
        (folder / f"{name}.py").write_text("raise SystemExit('shadowed')")


@needs_namespaces
def test_a_sweep_survives_a_killed_node_and_other_code_gets_no_work(
    network, start, tmp_path, monkeypatch
):
    first, second, third, laptop = (network.add_machine() for _ in range(4))
    home, address = tmp_path / "home", f"executor.address={first.address}:6379"
    write_a_users_folder(home)
    head = start(*node("head", first), machine=first)
    with monkeypatch.context() as patch:
        patch.chdir(home)
        assert run(*SWEEP, out="inline") == 0
    head.until_it_says(READY)
    worker = start(*hiding(home, *node("join", first)), machine=second)
    worker.until_it_says(READY)

    # The driver's machine is not one of the nodes.
    driver = start(*ON_CLUSTER, address, *SWEEP, machine=laptop, cwd=home)
    driver.until_it_says("on 2 workers")
    # While the head's worker is frozen, results can come from the second node only.
    frozen = driver.until(head.busy_workers)[0]
    frozen.suspend()
    before = journal_lines(home / "out")
    driver.until(lambda: journal_lines(home / "out") > max(before + 10, 20))
    worker.kill_all()
    driver.until_it_says("now has 1 worker")
    assert journal_lines(home / "out") < journal_lines(home / "inline")

    Path("other/gp").mkdir(parents=True)
    Path("other/gp/__init__.py").write_text("")
    start(*node("join", first), machine=third, PYTHONPATH=tmp_path / "other").until_it_says(READY)
    driver.until_it_says(f"node at {third.address} has tardy-sweep .* gets no work")
    frozen.resume()
    assert driver.status() == 0, driver.output
    assert tables_without_timings(home / "out") == tables_without_timings(home / "inline")
    assert not driver.processes()

    refused = start(*ON_CLUSTER, address, "method=edd", machine=first)
    assert refused.status() == 2
    assert f"node at {third.address} has tardy-sweep" in refused.output
    assert journal_lines() == 2  # its header and its subject
    assert not any(machine.has_tried_to_leave for machine in (first, second, third, laptop))


@needs_namespaces
def test_each_way_that_a_cluster_can_be_unusable_has_its_message(network, start, tmp_path):
    machine = network.add_machine()
    command = [*ON_CLUSTER, "method=edd", f"executor.address={machine.address}:6379"]
    head = start(*node("head", machine, cores=0), machine=machine)
    Path("wrong").write_text("a" * 64)

    def refusal(*overrides, **environment):
        job = start(*command, *overrides, machine=machine, **environment)
        assert job.status() == 2, job.output
        assert "Traceback" not in job.output
        return job.output

    assert "cannot reach" in refusal(f"executor.address={machine.address}:1")
    head.until_it_says(READY)
    assert Path("token").stat().st_mode & 0o077 == 0
    assert "token" in refusal(RAY_AUTH_TOKEN_PATH="wrong")
    assert "token" in refusal(RAY_AUTH_TOKEN_PATH="missing")
    assert "token" in refusal(RAY_AUTH_TOKEN_PATH="", HOME=tmp_path, TARDY_CACHE_DIR=cache_root())

    driver = start(*command, machine=machine)
    driver.until_it_says("has no workers")
    head.process.terminate()
    assert driver.status() == 1
    assert "has stopped" in driver.output and "repeat the command" in driver.output
    wait_until(lambda: not head.processes() and not driver.processes())

    assert not machine.has_tried_to_leave
    start("bash", "-c", f"echo > /dev/udp/{GATEWAY}/9", machine=machine).status()
    assert machine.has_tried_to_leave


@pytest.mark.parametrize("address", ["ray://head:10001", "head", "head:port", "head:99999"])
def test_an_address_needs_a_host_and_a_port(address, capsys):
    assert run("method=edd", "executor=cluster", f"executor.address={address}") == 2
    assert "HOST:PORT" in capsys.readouterr().err
