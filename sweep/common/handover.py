"""The end of a command whose work another process has taken over."""

# Set in a SLURM job of ours, where it holds the command. That may have a password, so it travels in
# the job's environment and not in a file.
JOB_VARIABLE = "TARDY_SLURM_SUBMISSION"


class HandedOver(Exception):
    """Raised when a SLURM job has done the command's work, and has printed its output.

    `status` is the job's exit status, or None if the job is still at work.
    """

    def __init__(self, status: int | None) -> None:
        self.status = status
