"""The Learner seam, and the loop that takes any learner from its start to its best rule."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, Protocol, TypeVar

from solvers.core.clock import seconds_left

State = TypeVar("State")
Result_co = TypeVar("Result_co", covariant=True)


class Progress(NamedTuple):
    """How far a run has come, as in: generation 12 of 40."""

    unit: str
    done: float
    total: int

    def __str__(self) -> str:
        return f"{self.unit} {int(self.done):,} of {self.total:,}"


class Learner(Protocol[State, Result_co]):
    """Turns a problem into a rule, a step at a time.

    All that a run has found or drawn is in its state, which must pickle. A new learner with the
    same settings can then take that state on, to the same result.
    """

    def start(self) -> State:
        """Return the state before the first step."""

    def step(self, state: State, until: float) -> State:
        """Do the next piece of work. A long one should pause at the time `until`."""

    def progress(self, state: State) -> Progress:
        """Say how far the run has come."""

    def is_finished(self, state: State) -> bool:
        """Whether no step is left."""

    def best(self, state: State, deadline: float) -> Result_co:
        """Return the best rule so far, after at least one step. The state must not change."""


class Checkpoints:
    """The place where a run saves its state, and finds that of an earlier attempt.

    This base class saves nothing. A worker provides one that does, through `using`.
    """

    due = math.inf  # the time at which it wants the next state
    # What earlier attempts took to reach the state that they left.
    earlier_seconds = earlier_processor_seconds = 0.0

    def earlier_state(self) -> Any:
        """Return the state to go on from, or None."""
        return None

    def save(self, state: Any, progress: Progress) -> None:
        """Keep this state, and set when the next is due."""


_checkpoints: ContextVar[Checkpoints | None] = ContextVar("checkpoints", default=None)


@contextmanager
def using(checkpoints: Checkpoints) -> Iterator[None]:
    """Give these checkpoints to the next run in this thread."""
    token = _checkpoints.set(checkpoints)
    try:
        yield
    finally:
        _checkpoints.reset(token)


def learn(learner: Learner[State, Result_co], deadline: float = math.inf) -> Result_co:
    """Take steps until the learner is finished or time is up, and return its best rule."""
    checkpoints = _checkpoints.get() or Checkpoints()
    _checkpoints.set(None)  # a user's learner may make runs of its own
    state = checkpoints.earlier_state() or learner.start()
    deadline -= checkpoints.earlier_seconds
    while not learner.is_finished(state):
        state = learner.step(state, min(deadline, checkpoints.due))
        if not seconds_left(deadline):
            break
        if time.monotonic() >= checkpoints.due:
            checkpoints.save(state, learner.progress(state))
    return learner.best(state, deadline)
