"""Claiming a command's folder or, on a login node, leaving it to a SLURM job."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sweep.common.handover import HandedOver
from sweep.execution.pools import NoWorkersHereError, submits_a_job, warn_of_surroundings
from sweep.execution.slurm.following import Follower
from sweep.planning.plan import CommandPlan
from sweep.store.folder import Folder, open_folder


@contextmanager
def claim_folder(plan: CommandPlan) -> Iterator[Folder]:
    """The block runs here until it needs workers, so that a finished sweep submits nothing.

    Raises HandedOver if a job did the work in its place.
    """
    executor = plan.settings.executor
    warn_of_surroundings(executor, plan.out)
    follower = Follower(plan) if submits_a_job(executor) else None
    if not (follower and follower.find_job()):
        with suppress(NoWorkersHereError), open_folder(plan.out) as folder:
            yield folder
            return
    assert follower
    raise HandedOver(follower.run())
