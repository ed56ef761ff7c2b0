"""Changes to the whole process while a command runs: its garbage collection, and Ctrl-C."""

import atexit
import gc
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sweep.cli import INTERRUPTED
from sweep.common.terminal import say


@contextmanager
def lean_process(objects_between_collections: int) -> Iterator[None]:
    """Collect garbage less often, and start BLAS with one thread, within the `with` block.

    This spares a short command up to a third of its time.
    """
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads spin as they start
        atexit.register(gc.freeze)  # skips the last collection
    # Imports and the reading of long lists make many objects and next to no garbage.
    thresholds = gc.get_threshold()
    gc.set_threshold(objects_between_collections)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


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
