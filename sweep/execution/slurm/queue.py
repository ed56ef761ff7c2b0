"""Asking SLURM. It alone knows which jobs there are, so no file of ours can be out of date."""

import os
import re
import subprocess
from typing import Any, NamedTuple

# The states of a job that was stopped through no fault or wish of its owner.
CUT_OFF = {
    "TIMEOUT": "reached its time limit",
    "PREEMPTED": "was pre-empted",
    "NODE_FAIL": "lost its first node",
    "BOOT_FAIL": "got a node that did not boot",
}
_ENDED = {*CUT_OFF, "COMPLETED", "FAILED", "CANCELLED", "OUT_OF_MEMORY", "DEADLINE", "REVOKED"}
_BEYOND_THE_LIMITS = re.compile(r"Partition(TimeLimit|NodeLimit|Config)|PerJob|BadConstraints")


class SlurmError(OSError):
    """A SLURM command has failed."""


class Job(NamedTuple):
    """A job as squeue lists it."""

    id: str
    state: str
    reason: str
    start: str
    partition: str
    nodes: str
    name: str

    @property
    def has_ended(self) -> bool:
        """Whether SLURM is done with the job."""
        return self.state in _ENDED

    @property
    def number(self) -> int:
        """The job's id as a number, which is higher for later jobs.

        The parts of a heterogeneous job have ids such as 3+0.
        """
        return int(re.split(r"\D", self.id)[0])

    @property
    def can_never_start(self) -> bool:
        """Whether the job asks for more than any may have. SLURM would keep it queued for ever."""
        return self.state == "PENDING" and bool(_BEYOND_THE_LIMITS.search(self.reason))


def call(*command: str, **options: Any) -> str:
    """Run one of SLURM's commands, and return what it printed."""
    # In a session of its own, Ctrl-C cannot stop it between making a job and telling us so.
    done = subprocess.run(
        command, capture_output=True, text=True, errors="replace", start_new_session=True, **options
    )
    if done.returncode:
        raise SlurmError(done.stderr.strip() or f"{command[0]} ended with status {done.returncode}")
    return done.stdout


def jobs_named(prefix: str) -> list[Job]:
    """List the user's jobs whose names begin with `prefix`, the oldest first.

    SLURM forgets a job that has ended, as a rule after minutes.
    """
    rows = _squeue(f"--user={os.getuid()}", "--states=all", "--format=%i|%T|%r|%S|%P|%N|%j")
    jobs = (Job(*fields) for row in rows if len(fields := row.split("|", 6)) == 7)
    return sorted((job for job in jobs if job.name.startswith(prefix)), key=lambda j: j.number)


def place_in_queue(job: Job) -> int | None:
    """Return the job's place among those that wait in its partition, from 1."""
    waiting = _squeue(f"--partition={job.partition}", "--states=PD", "--sort=-p,i", "--format=%i")
    waiting = list(dict.fromkeys(waiting))
    return waiting.index(job.id) + 1 if job.id in waiting else None


def how_cut_off(job_id: str) -> str | None:
    """Return the state in which SLURM is cutting this job off, or None if it is not.

    The job itself asks this, and shows only as COMPLETING while its processes end.
    """
    facts = dict(reversed(re.findall(r"(\w+)=(\S*)", call("scontrol", "show", "job", job_id))))
    if facts.get("Restarts", "0") != os.environ.get("SLURM_RESTART_COUNT", "0"):
        return None  # SLURM has requeued it
    if facts.get("PreemptTime", "None") != "None":
        return "PREEMPTED"
    return "TIMEOUT" if facts.get("Reason") == "TimeLimit" else None


def _squeue(*options: str) -> list[str]:
    # Users set SQUEUE_PARTITION and the like for their own listings, which would hide our jobs.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("SQUEUE_")}
    return call("squeue", "--noheader", "--all", *options, env=environment).splitlines()
