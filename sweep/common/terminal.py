"""Messages for the person at the terminal. Standard output is kept for results."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

from sweep.common.handover import JOB_VARIABLE
from sweep.common.safe_text import printable

if TYPE_CHECKING:
    import logging


def say(message: str) -> None:
    """Print a message on standard error, with control characters spelled out."""
    level = "warning" if message.startswith(("warning:", "tardy:")) else "info"
    getattr(_logger(), level)("\n".join(map(printable, message.split("\n"))))


def is_talking() -> bool:
    """Return whether progress is shown. A program may turn the logger down to warnings."""
    import logging

    return _logger().isEnabledFor(logging.INFO)


@cache
def _logger() -> "logging.Logger":
    """Return the logger `tardy`. Unless a program has set it up, it writes to standard error."""
    import logging  # help is instant without it

    logger = logging.getLogger("tardy")
    logger.setLevel(logger.level or logging.INFO)
    if not logger.handlers and logging.lastResort:
        # This kind of handler follows sys.stderr, which a progress bar replaces.
        logger.addHandler(type(logging.lastResort)(logging.INFO))
        logger.propagate = False
    return logger


@cache
def announce_compilation() -> None:
    """Say, once, that kernels are being compiled."""
    say("Compiling kernels. This happens once for each method and shop, and can take a minute.")


@contextmanager
def resumable(command: str) -> Iterator[None]:
    """After Ctrl-C, say how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        if JOB_VARIABLE not in os.environ:  # a job says itself whether another goes on
            say(f"\nStopped. Finished runs are kept. To resume, repeat the command:\n  {command}")
        raise
