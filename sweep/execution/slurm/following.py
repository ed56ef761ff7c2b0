"""On a login node: submitting a command, or finding its job, and showing how that goes."""

import json
import sys
import time
from contextlib import suppress

from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from sweep.common.signals import uninterrupted
from sweep.common.terminal import say
from sweep.execution.slurm.queue import CUT_OFF, Job, SlurmError, call, jobs_named, place_in_queue
from sweep.execution.slurm.submission import Submission, folder_prefix, sbatch_options
from sweep.planning.plan import CommandPlan
from sweep.store.folder import JOURNAL

_SECONDS_BETWEEN_LOOKS = 0.3
# One controller serves everybody, so we ask it less and less often while nothing changes.
_MOST_SECONDS_BETWEEN_QUESTIONS = 30.0
_SECONDS_FOR_FILES_TO_SHOW = 10.0  # on a network file system
_FORGOTTEN = "REVOKED"  # stands for the state of a job that SLURM no longer lists
_BAD_INPUT = 2  # the command's status
_RESUME = "Finished runs are kept: repeat the command to resume."


class Follower:
    """The login node's side of a command: it submits the job, and shows its state and output."""

    def __init__(self, plan: CommandPlan) -> None:
        self._out, self._prefix = plan.out, folder_prefix(plan.out)
        self._job_id, self._shown_bytes = "", 0
        self._news, self._news_time = "", time.monotonic()
        axes = {k: v for k, v in plan.request.axes.items() if k not in ("executor.detach", "out")}
        self._submission = Submission(
            name=self._prefix + digest(plan.command, repr(sorted(axes.items())))[:6],
            # An `out` that asks the clock would be another folder by the time that the job starts.
            arguments=[plan.command, *plan.request.words, f"out={plan.out}"],
            options=sbatch_options(plan.settings.executor),
            journal=str(plan.out.absolute() / JOURNAL),
        )
        self._detaches = plan.settings.executor.detach

    def find_job(self) -> bool:
        """Find a job that an earlier command left for this folder. Return whether there is one."""
        jobs = self._open_jobs()
        if jobs:
            self._job_id = jobs[0].id
            require(
                jobs[0].name == self._submission.name,
                f"out: SLURM job {self._job_id} is using {self._out} for a command with other "
                f"keys. Repeat that one to attach, or end it with `scancel {self._job_id}`",
            )
        return bool(jobs)

    def run(self) -> int | None:
        """Submit a job unless one was found, and follow it to its end.

        Return its exit status, or None if the command detaches.
        """
        try:
            self._submission = self._submission.next()
            if self._job_id:
                say(f"Attached to SLURM job {self._job_id}.")
            else:
                self._submit()
                if self._detaches:
                    self._ask()
                    log = self._submission.log(self._job_id)
                    say(f"Its log is {log}. Repeat the command to attach.")
                    return None
            if self._detaches:
                say(f"Ctrl-C detaches again, and `scancel {self._job_id}` cancels the job.")
            else:
                say("Ctrl-C cancels the job. Closing the terminal leaves it running.")
            return self._follow()
        except KeyboardInterrupt:
            if not self._detaches:
                self._cancel()
            raise

    def _submit(self) -> None:
        try:
            with uninterrupted():
                self._job_id, self._shown_bytes = self._submission.submit(), 0
        except SlurmError as error:
            raise InputError(f"no job was submitted: {error}") from None
        say(f"Submitted SLURM job {self._job_id}.")

    def _follow(self) -> int:
        while True:
            job = self._await_end()
            # The limit may strike in the moment after the command has ended.
            if self._submission.outcome(job.id).exists():
                return self._outcome(job)
            if successor := self._successor_of(job):
                self._submission = self._submission.next(job.state)
                self._job_id, self._shown_bytes = successor, 0
            elif job.state in CUT_OFF:  # it was killed outright, or its node may not submit jobs
                say(f"Job {job.id} {CUT_OFF[job.state]}.")
                self._submission = self._submission.next(job.state)
                self._submit()
            else:
                return self._outcome(job)

    def _successor_of(self, job: Job) -> str | None:
        """Find the id of the job that took over from this one, if any did.

        By now SLURM may have forgotten how the job ended, and even the next one.
        """
        if job.state not in (*CUT_OFF, _FORGOTTEN):
            return None
        path = self._submission.successor(job.id)
        if path in path.parent.iterdir():  # which refreshes a network file system's view
            return path.read_text()
        later = (each.id for each in jobs_named(self._prefix) if each.number > job.number)
        return next(later, None)

    def _await_end(self) -> Job:
        next_question = 0.0
        while True:
            self._show_log()
            now = time.monotonic()
            if now > next_question or self._submission.outcome(self._job_id).exists():
                if (job := self._ask()) and job.has_ended:
                    self._show_log()
                    return job
                pause = max(1.0, (now - self._news_time) / 10)
                next_question = now + min(pause, _MOST_SECONDS_BETWEEN_QUESTIONS)
            time.sleep(_SECONDS_BETWEEN_LOOKS)

    def _ask(self) -> Job | None:
        try:
            job = {each.id: each for each in jobs_named(self._prefix)}.get(self._job_id)
            if job and job.can_never_start:
                call("scancel", "--quiet", job.id)
                raise InputError(
                    f"job {job.id} could never start, and is cancelled: SLURM says {job.reason}. "
                    "Ask for no more executor.time, nodes or cpus than the partition "
                    f"{job.partition} allows; `sinfo --long` shows its limits"
                )
            if job and job.state == "PENDING":
                self._tell(_waiting(job))
            elif job and job.state == "RUNNING":
                self._tell(f"Job {job.id} is running on {job.nodes}.")
            elif job and job.state == "SUSPENDED":
                self._tell(f"Job {job.id} is suspended.")
        except SlurmError as error:
            self._tell(f"warning: SLURM does not answer, so we will ask again: {error}")
            return None
        return job or Job(self._job_id, _FORGOTTEN, "", "", "", "", "")

    def _tell(self, news: str) -> None:
        if news != self._news:
            self._news, self._news_time = news, time.monotonic()
            say(news)

    def _show_log(self) -> None:
        with suppress(FileNotFoundError), self._submission.log(self._job_id).open("rb") as log:
            log.seek(self._shown_bytes)
            lines, end, _ = log.read().rpartition(b"\n")
            self._shown_bytes += len(lines + end)
            for line in lines.decode(errors="replace").splitlines():
                say(line)

    def _outcome(self, job: Job) -> int:
        path, log = self._submission.outcome(job.id), self._submission.log(job.id)
        deadline = time.monotonic()
        if job.state != "CANCELLED":
            deadline += _SECONDS_FOR_FILES_TO_SHOW
        # Listing a folder refreshes a network file system's view of it.
        while path not in path.parent.iterdir() and time.monotonic() < deadline:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        self._show_log()
        if path.exists():
            outcome = json.loads(path.read_text())
            if outcome["status"] and not outcome["output"]:  # it got no results
                error = InputError if outcome["status"] == _BAD_INPUT else SlurmError
                raise error(f"job {job.id} has failed. Its log is {log}")
            sys.stdout.write(outcome["output"])
            return int(outcome["status"])
        endings = {"CANCELLED": "was cancelled", _FORGOTTEN: "has ended without a result"}
        ending = endings.get(job.state, f"ended as {job.state}")
        if job.state == "FAILED" and not log.exists():
            raise SlurmError(f"job {job.id} wrote no log: the nodes must share {self._out}")
        raise SlurmError(f"job {job.id} {ending}. {_RESUME}")

    def _cancel(self) -> None:
        """Cancel the folder's jobs until none is left: one may be submitting the next right now."""
        cancelled = set()
        while jobs := self._open_jobs():
            for job in jobs:
                if job.id not in cancelled:
                    cancelled.add(job.id)
                    say(f"\nCancelling job {job.id}.")
                    call("scancel", "--quiet", job.id)
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        say(_RESUME)

    def _open_jobs(self) -> list[Job]:
        return [job for job in jobs_named(self._prefix) if not job.has_ended]


def _waiting(job: Job) -> str:
    place = place_in_queue(job)
    position = f"number {place} " if place else ""
    reason = "" if job.reason in ("", "None") else f" ({job.reason})"
    news = f"Job {job.id} is {position}in the queue of {job.partition}{reason}."
    if job.start[:1].isdigit():
        news += f" SLURM expects it to start at {job.start}."
    return news
