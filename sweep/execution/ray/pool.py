"""Running batches on Ray, through a relay process that leaves nothing behind."""

import itertools
import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

from sweep.common.signals import uninterrupted
from sweep.common.terminal import counted, say
from sweep.execution.batch import Returned, run_batch
from sweep.execution.ray.environment import ray_environment
from sweep.execution.ray.messages import Answer, Batch, Notice, Order, Workers
from sweep.execution.ray.processes import kill_session
from sweep.planning.tasks import Task

# A socket's path may have 107 bytes, of which Ray adds about 70.
_LONGEST_TEMP_FOLDER = 20
_RESUME = "Finished runs are kept: repeat the command to resume."


class RayPool:
    def __init__(self, relay: Connection, order: Order, log: Path) -> None:
        self._relay = relay
        self._log = log
        self._numbers = itertools.count()
        self._running: dict[int, Sequence[Task]] = {}
        relay.send(order)
        first = self._receive()
        assert isinstance(first, Workers)
        self._available = first.available
        if not self._available:
            self._announce_workers()

    @property
    def workers(self) -> int:
        """At least one: waiting batches are what makes an autoscaling cluster grow."""
        return max(1, self._available)

    def submit(self, tasks: Sequence[Task]) -> None:
        batch = Batch(next(self._numbers), pickle.dumps(partial(run_batch, tasks)))
        self._running[batch.number] = tasks
        with suppress(OSError):  # `collect` will say why the relay has gone
            self._relay.send(batch)

    def collect(self, timeout: float) -> list[Returned]:
        match self._receive() if self._relay.poll(timeout) else None:
            case Answer(number, result, crash):
                done = [] if crash else pickle.loads(result)
                return [Returned(self._running.pop(number), done, crash)]
            case Workers(available):
                self._available = available
                self._announce_workers()
            case Notice(text):
                say(text)
        return []

    def _announce_workers(self) -> None:
        if self._available:
            say(f"The cluster now has {counted(self._available, 'worker')}.")
        else:
            say("warning: the cluster has no workers. Waiting for one to join; Ctrl-C stops.")

    def _receive(self) -> Answer | Workers | Notice:
        try:
            message = self._relay.recv()
        except (EOFError, OSError):
            message = ConnectionError(f"Ray has stopped: {_last_words(self._log)}")
        if isinstance(message, ConnectionError):
            raise ConnectionError(f"{str(message).rstrip('.')}. {_RESUME}")
        if isinstance(message, Exception):
            raise message
        return message


@contextmanager
def ray_pool(order: Order) -> Iterator[RayPool]:
    cleanup = ExitStack()
    try:
        with uninterrupted():
            home = Path(cleanup.enter_context(_short_temp_folder()))
            log = home / "relay.log"
            relay = cleanup.enter_context(_relay(home, log, ray_environment(order.address, home)))
        yield RayPool(relay, order, log)
    finally:
        with uninterrupted():
            cleanup.close()


@contextmanager
def _relay(home: Path, log: Path, environment: dict[str, str]) -> Iterator[Connection]:
    ours, theirs = Pipe()
    with theirs, log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "sweep.execution.ray.relay", str(theirs.fileno()), str(home)],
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


def _short_temp_folder() -> tempfile.TemporaryDirectory[str]:
    is_short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_TEMP_FOLDER
    parent = None if is_short else "/tmp"
    return tempfile.TemporaryDirectory(prefix="tardy", dir=parent, ignore_cleanup_errors=True)


def _last_words(log: Path) -> str:
    """Ray's C++ follows its reason with a long stack trace. Python's comes last."""
    lines = log.read_text(errors="replace").strip().splitlines() or ["it was killed"]
    fatal = (match[1] for line in lines if (match := re.match(r"\[\S+ \S+ [CE] .*?: (.*)", line)))
    return next(fatal, lines[-1]).strip()[:400]
