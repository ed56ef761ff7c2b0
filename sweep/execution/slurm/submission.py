"""A command as a SLURM job."""

import json
import os
import re
import shlex
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from sweep.common.handover import JOB_VARIABLE
from sweep.config.schema import Executor
from sweep.execution.slurm.queue import SlurmError, call
from sweep.store.checkpoints import FOLDER as CHECKPOINTS

_FRUITLESS_JOBS_ALLOWED = 3
_TIME = re.compile(r"(\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite)")
# Of SLURM's variables, these say which cluster to ask. The others describe the job that we are in.
_OF_THE_CLUSTER = ("SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT")
_OURS = {
    ("--job-name", "-J"): "the name is how the command finds its job again",
    ("--output", "-o", "--error", "-e", "--open-mode"): "the job's log is in the output folder",
    ("--chdir", "-D", "--export"): "the job runs in your folder and with your environment",
    ("--array", "-a", "--wrap", "--wait", "-W", "--test-only"): "it submits one job of its own",
    ("--clusters", "-M"): "set SLURM_CLUSTERS instead",
}


def folder_prefix(out: Path) -> str:
    """Return the prefix of the names of all jobs that write to this folder."""
    return f"tardy-{digest(str(out.resolve()))[:8]}-"


def sbatch_options(executor: Executor) -> list[str]:
    """Return the options of sbatch that the executor's keys stand for."""
    require(
        executor.time is None or _TIME.fullmatch(str(executor.time)),
        f"executor.time is {executor.time!r}: give MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS",
    )
    given = {
        "nodes": executor.nodes,
        "cpus-per-task": executor.cpus,
        "time": executor.time,
        "partition": executor.partition,
        "account": executor.account,
    }
    options = [f"--{name}={value}" for name, value in given.items() if value is not None]
    size = "--ntasks-per-node=1" if executor.cpus else "--exclusive"
    # Without --no-kill, one node that fails would end the job.
    return [*options, size, "--no-kill", "--requeue", *_further_options(executor.options)]


def _further_options(given: str | Sequence[str] | None) -> list[str]:
    try:
        words = shlex.split(given) if isinstance(given, str) else list(given or ())
    except ValueError as error:
        raise InputError(f"executor.options: {error}") from None
    require(
        not words or words[0].startswith("-"),
        f"executor.options is {given!r}: give them as to sbatch, as in '--mem=8G --qos=long'",
    )
    require(
        not {":", "hetjob", "packjob"} & {*words},
        "executor.options cannot ask for a heterogeneous job: give one kind of node",
    )
    for word in words:
        flag = word.partition("=")[0] if word.startswith("--") else word[:2]
        for flags, reason in _OURS.items():
            require(flag not in flags, f"executor.options cannot hold {flag}: {reason}")
    return words


@dataclass(frozen=True)
class Submission:
    """What a job is to run, and what it passes on to the next job."""

    name: str
    arguments: list[str]  # of `tardy`
    options: list[str]  # of sbatch
    journal: str
    journal_bytes: int = 0  # when the job was submitted
    checkpointed: int = 0  # the time of the last change to the checkpoints, by then
    fruitless: int = 0  # jobs in a row that reached their time limit without getting any further

    @classmethod
    def of_this_job(cls) -> Self:
        """Read the submission from this job's environment."""
        return cls(**json.loads(os.environ[JOB_VARIABLE]))

    @property
    def folder(self) -> Path:
        """The folder of the jobs' logs."""
        return Path(self.journal).with_name("slurm")

    def log(self, job_id: str) -> Path:
        """Return the file that a job prints to."""
        return self.folder / f"{job_id}.log"

    def outcome(self, job_id: str) -> Path:
        """Return the file for the command's status and output, once it has ended by itself."""
        return self.folder / f"{job_id}.json"

    def successor(self, job_id: str) -> Path:
        """Return the file for the id of the next job, if this one hands its work on."""
        return self.folder / f"{job_id}.next"

    def next(self, state: str | None = None) -> Self:
        """Make the submission of the next job, perhaps after one that ended in this state."""
        size = Path(self.journal).stat().st_size
        checkpoints = Path(self.journal).with_name(CHECKPOINTS)
        changed = checkpoints.stat().st_mtime_ns if checkpoints.is_dir() else 0
        got_further = size > self.journal_bytes or changed > self.checkpointed
        fruitless = self.fruitless
        if got_further:
            fruitless = 0
        elif state == "TIMEOUT":
            fruitless += 1
        return replace(self, journal_bytes=size, checkpointed=changed, fruitless=fruitless)

    def submit(self, after: str | None = None) -> str:
        """Submit the job, to start `after` another if one is given, and return its id."""
        if self.fruitless >= _FRUITLESS_JOBS_ALLOWED:
            raise SlurmError(
                f"{self.fruitless} jobs in a row reached their time limit before any task ended "
                "or saved a checkpoint. Give a longer executor.time, or a time_limit for each run"
            )
        self.folder.mkdir(exist_ok=True)
        log = f"{str(self.folder).replace('%', '%%')}/%j.log"
        ours = ["--parsable", "--export=ALL", "--open-mode=append", f"--job-name={self.name}"]
        ours += [f"--output={log}", f"--error={log}"]
        if after:
            ours.append(f"--dependency=afterany:{after}")
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("SLURM", "SRUN_")) or name.startswith(_OF_THE_CLUSTER)
        }
        environment[JOB_VARIABLE] = json.dumps(asdict(self))
        script = f"#!/bin/sh\nexec {shlex.join(python_command('sweep.execution.slurm.job'))}\n"
        answer = call("sbatch", *self.options, *ours, input=script, env=environment)
        return answer.strip().splitlines()[-1].partition(";")[0]


def python_command(module: str) -> list[str]:
    """Return the command that runs a module.

    With -P, a gp.py in the user's folder does not hide our package.
    """
    return [sys.executable, "-P", "-m", module]
