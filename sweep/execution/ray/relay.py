"""The process that stands between the driver and Ray.

Ray takes over signal handlers, blocks for minutes on a dead peer, and may end its process outright.
Here none of that reaches the driver, which can stop Ray at any moment by killing this session.
"""

import asyncio
import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

from solvers.core.errors import InputError
from sweep.execution.ray import cluster, processes
from sweep.execution.ray.address import LOOPBACK, refuses, require_reachable
from sweep.execution.ray.identity import code_identity
from sweep.execution.ray.messages import (
    Answer,
    Connected,
    Join,
    Lend,
    Notice,
    Order,
    RemoteCall,
    Start,
    Workers,
)
from sweep.execution.ray.services import start_node

_SECONDS_BETWEEN_SURVEYS = 1.0


class Relay:
    """The go-between that passes the driver's calls to Ray's workers, and their answers back."""

    def __init__(self, driver: Connection, home: Path) -> None:
        self._driver = driver
        self._home = home
        self._order: Order = driver.recv()
        self._code: str | None = None  # which each batch asks of its node
        self._refused: set[str] = set()
        self._workers = 0
        self._following: set[object] = set()
        # Other threads only queue steps, so the state above needs no lock.
        self._steps: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._waiter = asyncio.new_event_loop()  # waits for the answers to all batches at once

    def listen(self) -> None:
        """Take batches until the driver is gone. If it was killed, we must clean up for it."""
        with suppress(EOFError, OSError):
            while True:
                self._steps.put(partial(self._submit, self._driver.recv()))
        _clean_up(self._home)

    def serve(self) -> None:
        """Start or join Ray, as the driver ordered, and serve its calls."""
        match self._order:
            case Start(host, cores):
                self._code = None if host == LOOPBACK else code_identity()
                address = start_node(self._home, host, cores)
                cluster.connect(address, host, self._home)
            case Join(address):
                self._code = code_identity()
                self._join(address)
            case Lend(address, cores):
                start_node(self._home, require_reachable(address), cores, head=address)
                while True:
                    _require_running(address)
                    time.sleep(_SECONDS_BETWEEN_SURVEYS)
        threading.Thread(target=self._waiter.run_forever, daemon=True).start()
        self._workers = self._count_workers()
        self._driver.send(Connected(address, self._workers))
        while True:
            next_survey = time.monotonic() + _SECONDS_BETWEEN_SURVEYS
            while (seconds := next_survey - time.monotonic()) > 0:
                with suppress(queue.Empty):
                    self._steps.get(timeout=seconds)()
            self._survey(address)

    def _join(self, address: str) -> None:
        cluster.join(address, require_reachable(address), self._home)
        found = cluster.identify(cluster.working_nodes())
        if others := [(node.address, code) for node, code in found.items() if code != self._code]:
            more = f" ({len(others) - 1} more nodes differ too)" if len(others) > 1 else ""
            raise InputError(
                f"{self._difference(*others[0])}{more}. Install the same version on every node"
            )

    def _survey(self, address: str) -> None:
        if isinstance(self._order, Join):  # a head of our own is watched more closely
            _require_running(address)
        if (workers := self._count_workers()) != self._workers:
            self._workers = workers
            self._driver.send(Workers(workers))

    def _count_workers(self) -> int:
        return sum(node.cores for node in cluster.working_nodes() if node.id not in self._refused)

    def _submit(self, batch: RemoteCall) -> None:
        following = self._follow(batch, {*self._refused})
        future = asyncio.run_coroutine_threadsafe(following, self._waiter)
        # The loop alone would not keep a batch from being collected as garbage.
        self._following.add(future)
        future.add_done_callback(lambda _: self._steps.put(partial(self._following.remove, future)))

    async def _follow(self, batch: RemoteCall, refused: set[str]) -> None:
        try:
            async for answer in cluster.answers(batch, self._code, refused):
                self._steps.put(partial(self._answer, batch, answer))
        except Exception as error:
            self._steps.put(partial(self._answer, batch, error))

    def _answer(self, batch: RemoteCall, answer: cluster.Reply | Exception) -> None:
        if isinstance(answer, Exception):
            self._driver.send(Answer(batch.number, crash=cluster.cause_of_crash(answer)))
        elif isinstance(answer, bytes):
            self._driver.send(Answer(batch.number, answer))
        else:
            self._refuse(*answer)
            self._submit(batch)

    def _refuse(self, node_id: str, code: str) -> None:
        """Leave idle a node that has joined with other code. That is no reason to stop a sweep."""
        if node_id not in self._refused:
            self._refused.add(node_id)
            addresses = {node.id: node.address for node in cluster.working_nodes()}
            difference = self._difference(addresses.get(node_id, node_id), code)
            self._driver.send(Notice(f"warning: {difference}. It gets no work."))

    def _difference(self, address: str, code: str) -> str:
        return f"the node at {address} has {code}, but this machine has {self._code}"


def _require_running(address: str) -> None:
    if refuses(address):
        raise ConnectionError(f"the Ray cluster at {address} has stopped")


def _clean_up(home: Path) -> NoReturn:
    """Become a program that kills the session and removes its folder.

    Our other threads must stop first, which only a new program makes them do. They may still be
    starting Ray, and they end this process when they see a service die.
    """
    os.execv(sys.executable, [sys.executable, "-P", processes.__file__, str(home)])


def main() -> None:
    """Run the relay until the driver leaves, and then clean up."""
    driver, home = Connection(int(sys.argv[1])), Path(sys.argv[2])
    try:
        relay = Relay(driver, home)
    except (EOFError, OSError):  # the driver died before it gave its order
        _clean_up(home)
    listener = threading.Thread(target=relay.listen, daemon=True)
    listener.start()
    try:
        relay.serve()
    except Exception as error:
        cause = str(error) if isinstance(error, ConnectionError) else f"Ray failed: {error!r}"
        with suppress(OSError):
            driver.send(error if isinstance(error, InputError) else ConnectionError(cause))
    listener.join()


if __name__ == "__main__":
    main()
