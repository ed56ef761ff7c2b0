"""Messages for the person at the terminal. Standard output is kept for results."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from sweep.common.safe_text import printable


def say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


@cache
def announce_compilation() -> None:
    say("Compiling kernels for this machine. This happens once and takes up to half a minute.")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@contextmanager
def resumable(command: str) -> Iterator[None]:
    """After Ctrl-C, say how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        say(f"\nStopped. Finished runs are kept. To resume, repeat the command:\n  {command}")
        raise
