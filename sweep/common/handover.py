"""The end of a command whose work another process has taken over."""

# Set in a SLURM job of ours, where it holds the command. That may have a password, so it travels in
# the job's environment and not in a file.
JOB_VARIABLE = "TARDY_SLURM_SUBMISSION"


class HandedOver(Exception):
    """That process has said all there is to say. Without a status, it is still at work."""

    def __init__(self, status: int | None) -> None:
        self.status = status
