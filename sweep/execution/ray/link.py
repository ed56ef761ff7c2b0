"""The driver's link to a relay process, which leaves nothing behind."""

import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

from sweep.common.signals import uninterrupted
from sweep.execution.ray.address import PRIVATE_PREFIX
from sweep.execution.ray.environment import for_joining, for_private_node, short_temp_root
from sweep.execution.ray.messages import Join, Order, RelayMessage, RemoteCall
from sweep.execution.ray.processes import kill_session, last_words

_RANDOM_LETTERS = 8  # in the name of a temporary folder
_RESUME = "Finished runs are kept: repeat the command to resume."


@dataclass(frozen=True)
class Link:
    """The connection to a relay, with its log and its token."""

    connection: Connection
    log: Path
    token: str  # which the nodes of a private cluster share

    def send(self, message: Order | RemoteCall) -> None:
        """Send a message. A dead relay is noticed at the next `receive`."""
        with suppress(OSError):  # `receive` will say why the relay has gone
            self.connection.send(message)

    def receive(self) -> RelayMessage:
        """Wait for the relay's next message, or raise the reason why it has stopped."""
        try:
            message = self.connection.recv()
        except (EOFError, OSError):
            message = ConnectionError(f"Ray has stopped: {last_words(self.log) or 'it was killed'}")
        if isinstance(message, ConnectionError):
            raise ConnectionError(f"{str(message).rstrip('.')}. {_RESUME}")
        if isinstance(message, Exception):
            raise message
        return message


@contextmanager
def open_link(order: Order, token: str | None = None) -> Iterator[Link]:
    """Start a relay process with this order, and end it afterwards."""
    token, cleanup = token or secrets.token_hex(32), ExitStack()
    try:
        with uninterrupted():
            root = short_temp_root(len(PRIVATE_PREFIX) + _RANDOM_LETTERS)
            folder = tempfile.TemporaryDirectory(
                "", PRIVATE_PREFIX, root, ignore_cleanup_errors=True
            )
            home = Path(cleanup.enter_context(folder))
            log = home / "relay.log"
            environment = (
                for_joining() if isinstance(order, Join) else for_private_node(home, token)
            )
            link = Link(cleanup.enter_context(_relay(home, log, environment)), log, token)
        link.send(order)
        yield link
    finally:
        with uninterrupted():
            cleanup.close()


@contextmanager
def _relay(home: Path, log: Path, environment: dict[str, str]) -> Iterator[Connection]:
    ours, theirs = Pipe()
    module = [sys.executable, "-m", "sweep.execution.ray.relay"]
    with theirs, log.open("wb") as output:
        process = subprocess.Popen(
            [*module, str(theirs.fileno()), str(home)],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            # Workers import from this directory first. In the user's there may be a gp.py.
            cwd=home,
            env=environment,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    try:
        yield ours
    finally:
        # A graceful shutdown would wait for running kernels, and there is nothing to save.
        kill_session(process.pid)
        process.wait()
        ours.close()
