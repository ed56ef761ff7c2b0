"""Running batches on Ray. No other module imports it."""

import logging
import os
import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from solvers.compiled import cache_root
from sweep.execution.batch import Returned, run_batch
from sweep.tasks import Task

# Ray reads these when it is imported. Without them it reports usage, listens on the routable
# address, and under `uv run` uploads the working directory.
_QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
_LOOPBACK_ONLY = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
# A socket's path may have 107 bytes, of which Ray adds about 70.
_LONGEST_TEMP_FOLDER = 20
# Ray reads the token once in a process, however many clusters that starts.
_TOKEN = secrets.token_hex(32)


class RayPool:
    def __init__(self) -> None:
        import ray

        self._ray = ray
        # Crashes come back to the dispatcher, which can find the task that caused them.
        self._run_batch = ray.remote(max_retries=0)(run_batch)
        self._running: dict[Any, Sequence[Task]] = {}
        self.workers = max(1, int(ray.cluster_resources().get("CPU", 1)))

    def submit(self, tasks: Sequence[Task]) -> None:
        self._running[self._run_batch.remote(tasks)] = tasks

    def collect(self, timeout: float) -> list[Returned]:
        ready, _ = self._ray.wait(list(self._running), timeout=timeout)
        return [self._fetch(reference) for reference in ready]

    def _fetch(self, reference: Any) -> Returned:
        tasks = self._running.pop(reference)
        try:
            return Returned(tasks, self._ray.get(reference))
        except self._ray.exceptions.RayError as error:
            return Returned(tasks, [], f"{type(error).__name__}: {str(error).strip()}")


@contextmanager
def local_pool(workers: int | None) -> Iterator[RayPool]:
    """An embedded Ray that keeps to loopback and leaves nothing behind."""
    os.environ.update(_QUIET | _LOOPBACK_ONLY)
    import ray

    is_short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_TEMP_FOLDER
    with tempfile.TemporaryDirectory(
        prefix="tardy", dir=None if is_short else "/tmp", ignore_cleanup_errors=True
    ) as home:
        # Ray asks cloud metadata addresses where it runs unless its home holds this file.
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        Path(home, ".ray").mkdir()
        Path(home, ".ray", "auth_token").write_text(_TOKEN)
        inherited = {"HOME": home, "TARDY_CACHE_DIR": str(cache_root()), "OMP_NUM_THREADS": "1"}
        strangers = set(psutil.Process().children(recursive=True))
        try:
            # Workers import from the driver's directory first, where a user's gp.py may be.
            with _environment(inherited), chdir(home):
                ray.init(
                    address="local",
                    num_cpus=workers,
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=2**28,
                    log_to_driver=False,
                    logging_level=logging.ERROR,
                    _temp_dir=home,
                )
            yield RayPool()
        finally:
            ours = set(psutil.Process().children(recursive=True)) - strangers
            # A graceful shutdown would wait for running kernels, and there is nothing to save.
            ray.shutdown()
            for process in ours:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            psutil.wait_procs(list(ours), timeout=1)


@contextmanager
def _environment(values: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
