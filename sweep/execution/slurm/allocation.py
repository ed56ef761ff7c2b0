"""Inside a job: a private Ray with its head beside the driver, and a step on each other node."""

import os
import re
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solvers.core.errors import InputError, counted
from sweep.common.cores import reachable_cores
from sweep.common.handover import JOB_VARIABLE
from sweep.common.signals import uninterrupted
from sweep.common.terminal import say
from sweep.config.schema import Executor
from sweep.execution.batch import ReturnedBatch
from sweep.execution.ray.address import LOOPBACK, own_address
from sweep.execution.ray.link import Link, open_link
from sweep.execution.ray.messages import Start
from sweep.execution.ray.pool import RayPool
from sweep.execution.slurm.queue import call
from sweep.execution.slurm.submission import python_command

_SECONDS_TO_LEAVE = 15.0
_SECONDS_BETWEEN_LOOKS = 0.5
_KEYS_OF_SBATCH = ("time", "partition", "account", "options", "detach")


class AllocationPool(RayPool):
    """A Ray pool over the nodes of a SLURM job.

    Each node is a job step of its own, so that losing one leaves the others running.
    """

    def __init__(self, link: Link, own_cores: int) -> None:
        super().__init__(link)
        self._own_cores = own_cores
        self._steps: dict[str, subprocess.Popen[bytes]] = {}
        self._next_look = 0.0

    def add_node(self, name: str, cores: int) -> None:
        """Start a job step that runs a Ray node on this machine of the allocation."""
        place = [f"--nodelist={name}", "--nodes=1", "--ntasks=1", "--ntasks-per-node=1"]
        size = [f"--cpus-per-task={cores}", "--overlap", "--cpu-bind=none"]
        node = [
            *python_command("sweep.execution.slurm.node"),
            self.wait_until_connected(),
            str(cores),
        ]
        with self._log(name).open("wb") as log:
            self._steps[name] = subprocess.Popen(
                ["srun", *place, *size, "--mpi=none", "--export=ALL", "--job-name=tardy", *node],
                stdin=subprocess.PIPE,  # the node leaves when this closes, however we end
                stdout=log,
                stderr=log,
                env=os.environ | {"RAY_AUTH_TOKEN": self._link.token},
                start_new_session=True,
            )

    def collect(self, timeout: float) -> list[ReturnedBatch]:
        """Wait so long for batches to come back, and report any node that was lost."""
        if time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
            self._report_lost_nodes()
        return super().collect(timeout)

    def close(self) -> None:
        """Tell every step to leave, and wait for them."""
        for step in self._steps.values():
            assert step.stdin
            step.stdin.close()
        deadline = time.monotonic() + _SECONDS_TO_LEAVE
        for step in self._steps.values():
            with suppress(subprocess.TimeoutExpired):
                step.wait(max(0.0, deadline - time.monotonic()))
            step.terminate()  # srun then has SLURM kill the step

    def _report_lost_nodes(self) -> None:
        for name in [name for name, step in self._steps.items() if step.poll() is not None]:
            del self._steps[name]
            lines = self._log(name).read_text(errors="replace").strip().splitlines()
            # srun's own last line only repeats the status.
            causes = (
                [line for line in lines if not line.startswith("srun:")] or lines or ["it ended"]
            )
            loss = f"node {name} has left: {causes[-1].rstrip('.')}"
            if not (self._steps or self._own_cores):
                raise ConnectionError(f"{loss}. It was the last. Repeat the command to resume.")
            say(f"warning: {loss}. The others take over its tasks.")

    def _log(self, name: str) -> Path:
        return self._link.log.with_name(f"step-{name}.log")


@contextmanager
def allocation_pool(executor: Executor) -> Iterator[AllocationPool]:
    """Open a pool on all the CPUs that this SLURM job was granted."""
    grants = {n: min(cpus, executor.cpus or cpus) for n, cpus in _granted_cpus().items()}
    size = f"{counted(sum(grants.values()), 'CPU')} on {counted(len(grants), 'node')}"
    say(f"Using {size} of SLURM job {os.environ['SLURM_JOB_ID']}.")
    unused = [key for key in _KEYS_OF_SBATCH if getattr(executor, key)]
    if executor.nodes not in (None, len(grants)):
        unused.append("nodes")
    if unused and JOB_VARIABLE not in os.environ:
        say(f"warning: inside a job there is no use for executor.{', executor.'.join(unused)}.")

    # After `salloc` this is still the login node, where the head must do no work.
    here = os.environ.get("SLURMD_NODENAME") or socket.gethostname().partition(".")[0]
    own_cores = min(grants.pop(here, 0), reachable_cores())
    host = own_address(_address_of(next(iter(grants)))) if grants else LOOPBACK
    with open_link(Start(host, own_cores)) as link:
        pool = AllocationPool(link, own_cores)
        try:
            pool.wait_until_connected()
            for name, cores in grants.items():
                pool.add_node(name, cores)
            while not pool.available:
                pool.collect(_SECONDS_BETWEEN_LOOKS)
            yield pool
        finally:
            with uninterrupted():
                pool.close()


def cpus_by_node(listing: str) -> list[int]:
    """Parse SLURM's list of CPUs by node, which writes 8, 8, 8, 2 as `8(x3),2`."""
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", listing)
    return [int(cpus) for cpus, repeats in groups for _ in range(int(repeats or 1))]


def _granted_cpus() -> dict[str, int]:
    nodes, cpus = map(os.environ.get, ("SLURM_JOB_NODELIST", "SLURM_JOB_CPUS_PER_NODE"))
    if not (nodes and cpus):  # as in a shell that came to the node by ssh
        raise InputError(
            "SLURM_JOB_ID is set, but not the job's nodes and CPUs. Start the command with srun or "
            "sbatch, or unset SLURM_JOB_ID to submit a new job"
        )
    names = call("scontrol", "show", "hostnames", nodes).split()
    return dict(zip(names, cpus_by_node(cpus), strict=True))


def _address_of(node: str) -> str:
    found = re.search(r"\bNodeAddr=(\S+)", call("scontrol", "show", "node", node))
    return found[1] if found else node
