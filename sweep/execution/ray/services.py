"""A Ray node with only the services that batches need, on ports that are free."""

import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from ray._private.node import Node
from ray._private.parameter import RayParams

from sweep.execution.ray import agents
from sweep.execution.ray.processes import last_words

_OBJECT_STORE_BYTES = 2**28
_OPEN_FILES = 2**16
_SECONDS_BETWEEN_LOOKS = 0.2


class _PrivateNode(Node):
    """A node that calls no outside address, and ends this process if a service dies."""

    def __init__(self, settings: RayParams, head: bool) -> None:
        self.all_processes = {}
        threading.Thread(target=self._watch, daemon=True).start()
        super().__init__(settings, head=head, shutdown_at_exit=False)

    def start_api_server(self, *_: Any, **__: Any) -> None:
        """Leave out the process that asks cloud metadata addresses and reports usage.

        Ray starts it even with the dashboard and the statistics off.
        """

    def _watch(self) -> None:
        """End this process when a service dies, for which Ray would wait a minute.

        The driver reports the last line that we print.
        """
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            for name, started in list(self.all_processes.items()):
                if started and (status := started[0].process.poll()) is not None:
                    print(f"its {name} {self._fate(name, status)}", file=sys.stderr, flush=True)
                    os._exit(1)

    def _fate(self, name: str, status: int) -> str:
        words = last_words(Path(self.get_logs_dir_path(), f"{name}.err"))
        if status < 0:
            return f"got {signal.Signals(-status).name}{': ' if words else ''}{words}"
        words = words or last_words(Path(self.get_logs_dir_path(), f"{name}.out"))
        return f"ended with status {status}: {words}"


def start_node(
    home: Path, host: str, cores: int, head: str | None = None, is_guest: bool = False
) -> str:
    """Start a node, which is the head unless one is given, and return the head's address.

    A guest joins a cluster on which others may run jobs.
    """
    with suppress(ValueError):  # a head holds several connections to each worker
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, _OPEN_FILES)), hard))
    agents.do_not_await(takes_jobs=is_guest)
    settings = RayParams(
        gcs_address=head,
        node_ip_address=host,
        num_cpus=cores,
        num_gpus=0,
        object_store_memory=_OBJECT_STORE_BYTES,
        temp_dir=str(home),
        no_monitor=True,  # the autoscaler
        include_log_monitor=False,  # type: ignore[arg-type]
    )
    return str(_PrivateNode(settings, head=not head).gcs_address)
