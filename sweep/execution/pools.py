"""The pool that an `executor` config stands for."""

import os
import shutil
from contextlib import AbstractContextManager
from pathlib import Path

from solvers.core.errors import require
from sweep.common.cores import usable_cores
from sweep.common.terminal import say
from sweep.config.schema import Executor
from sweep.execution.batch import Pool
from sweep.execution.inline import inline_pool
from sweep.execution.local import local_pool
from sweep.execution.ray.address import head_address
from sweep.execution.ray.environment import require_ray
from sweep.execution.ray.pool import cluster_pool, private_pool
from sweep.execution.slurm.allocation import allocation_pool
from sweep.execution.slurm.submission import sbatch_options


class NoWorkersHereError(Exception):
    """Raised when there is work to do, but this is a login node."""


def check_executor(executor: Executor) -> None:
    """Refuse an executor that cannot work here."""
    if executor.name != "inline":
        require_ray(f"executor={executor.name}")
    if executor.name == "cluster":
        head_address(executor.address)
    if executor.name == "slurm":
        sbatch_options(executor)


def submits_a_job(executor: Executor) -> bool:
    """Return whether the command must first go through SLURM's queue."""
    if executor.name == "slurm":
        require(shutil.which("sbatch"), "executor=slurm needs SLURM's sbatch: use a login node")
    return executor.name == "slurm" and not os.environ.get("SLURM_JOB_ID")


def warn_of_surroundings(executor: Executor, out: Path) -> None:
    """Warn where the environment suggests that another executor was meant."""
    if executor.name == "local" and os.environ.get("RAY_ADDRESS"):
        say(
            "RAY_ADDRESS is set, but the work stays on this machine. executor=cluster would use it."
        )
    if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ and "runtime_resources" in out.absolute().parts:
        say(
            f"warning: {out} lies in the job's working directory, which Ray deletes after the job. "
            "To keep the results, give `out` an absolute path, and `tracking.uri` a server."
        )


def open_pool(executor: Executor) -> AbstractContextManager[Pool]:
    """Open the pool that the executor stands for."""
    if submits_a_job(executor):
        raise NoWorkersHereError
    match executor.name:
        case "inline":
            return inline_pool()
        case "cluster":
            return cluster_pool(head_address(executor.address))
        case "slurm":
            return allocation_pool(executor)
    return private_pool(executor.workers) if executor.workers else local_pool(usable_cores())
