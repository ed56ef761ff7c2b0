"""Ctrl-C during a search: the first ends it with its best plan, and a second ends the process."""

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sweep.cli import INTERRUPTED
from sweep.common.terminal import say


@contextmanager
def stopping_on_ctrl_c() -> Iterator[threading.Event]:
    """Let Ctrl-C end a search with its best plan, and a second Ctrl-C end the process.

    Yield an event that the first one sets. Python runs no handler while a kernel does. So a thread
    waits for the byte that the signal writes to a socket, and stops the searches from there.
    """
    from solvers.core.clock import stop_searches

    pressed = threading.Event()
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield pressed
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        while number := reader.recv(1):
            if number[0] != signal.SIGINT:
                continue
            if pressed.is_set():
                os._exit(INTERRUPTED)
            pressed.set()
            stop_searches()
            say("Stopping with the best plan so far. Ctrl-C again quits at once.")

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    earlier = signal.set_wakeup_fd(writer.fileno())
    signal.signal(signal.SIGINT, lambda *_: None)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(earlier)
        writer.close()
        watcher.join()
        reader.close()
        stop_searches(False)
