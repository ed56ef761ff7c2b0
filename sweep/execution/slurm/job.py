"""A job's script. It runs the command and, if SLURM cuts that off, submits the next job.

So a sweep goes on whether or not anybody is attached to it.
"""

import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress

from sweep.common.terminal import say
from sweep.execution.slurm.queue import CUT_OFF, SlurmError, how_cut_off
from sweep.execution.slurm.submission import Submission, python_command
from sweep.store.folder import replacing

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_TO_STOP = 10.0


def main() -> int:
    """Run the command, and submit a further job if this one is cut off."""
    submission, job_id = Submission.of_this_job(), os.environ["SLURM_JOB_ID"]
    submission.outcome(job_id).unlink(missing_ok=True)  # SLURM may requeue a job under its old id
    submission.successor(job_id).unlink(missing_ok=True)
    signalled = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: signalled.set())
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        command = subprocess.Popen([*python_command("sweep"), *submission.arguments], stdout=output)
        while command.poll() is None and not signalled.is_set():
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        # First of all, since SIGKILL follows SIGTERM within half a minute.
        was_cut_off = command.returncode != 0 and _hand_on(submission, job_id)
        with suppress(subprocess.TimeoutExpired):
            command.wait(_SECONDS_TO_STOP)  # SLURM has signalled it too
        command.terminate()
        status = command.wait()
        if was_cut_off or signalled.is_set():
            return 1
        if status < 0:
            cause = signal.Signals(-status).name
            say(f"tardy: the command got {cause}, perhaps for lack of memory. Repeat it to resume.")
            status = 1
        output.seek(0)
        draft = submission.outcome(job_id).with_suffix(".part")
        draft.write_text(json.dumps({"version": 1, "status": status, "output": output.read()}))
        draft.replace(submission.outcome(job_id))
    return status


def _hand_on(submission: Submission, job_id: str) -> bool:
    state = None
    try:
        if state := how_cut_off(job_id):
            successor = submission.next(state).submit(after=job_id)
            with replacing(submission.successor(job_id)) as file:
                file.write(successor)
            say(f"Job {job_id} {CUT_OFF[state]}. Job {successor} will go on with the work.")
    except SlurmError as error:
        say(f"warning: job {job_id} cannot submit the next one: {error}")
    return bool(state)


if __name__ == "__main__":
    raise SystemExit(main())
