"""The environment in which Ray keeps to itself. It reads these variables when it is imported."""

import os
import site
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from solvers.core.errors import require

# A socket's path may have 107 bytes, or 103 on macOS, of which Ray adds up to 66.
LONGEST_FOLDER = 37 if sys.platform == "darwin" else 41
_QUIET = {
    # With statistics off, Ray still posts one report to say so.
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
    # Under `uv run` it would upload the working directory.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    # Despite its name, this holds on Linux too. A process that is not told its address then takes
    # loopback, and does not connect a socket to a public address to find one.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}
# Ray would go on for ten minutes asking a port where something else answers.
_IMPATIENT = {"RAY_py_gcs_connect_timeout_s": "5", "RAY_nums_py_gcs_reconnect_retry": "1"}
_OF_ANOTHER_CLUSTER = ("RAY_AUTH_", "RAY_ADDRESS", "RAY_JOB_", "RAY_REDIS_", "RAY_GCS_SERVER_PORT")


def require_ray(user: str) -> None:
    """Refuse a system on which Ray cannot run, or is not installed."""
    require(
        sys.platform != "win32",
        f"{user} needs Linux or macOS. On Windows, use executor=inline, or install tardy-sweep "
        "under WSL",
    )
    require(find_spec("ray"), f"{user} needs Ray, which is not installed. executor=inline does not")


def short_temp_root(added: int) -> Path:
    """Return TMPDIR, or /tmp if it leaves no room for `added` letters and Ray's sockets."""
    root = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    fits = len(os.fsencode(root)) + 1 + added <= LONGEST_FOLDER
    return Path(root if fits and Path(root).is_dir() else "/tmp").absolute()


def for_joining() -> dict[str, str]:
    """Make the environment of a driver on a cluster that others started."""
    # Older versions of Ray send no token unless they are told to.
    environment = _IMPATIENT | {"RAY_AUTH_MODE": "token"} | os.environ | _QUIET
    if name := environment.get("RAY_AUTH_TOKEN_PATH"):
        token = Path(name).expanduser().absolute()
        is_readable = token.is_file() and os.access(token, os.R_OK) and token.stat().st_size
        require(is_readable, f"RAY_AUTH_TOKEN_PATH: cannot read a token from {token}")
        environment["RAY_AUTH_TOKEN_PATH"] = str(token)
    return environment


def for_private_node(home: Path, token: str) -> dict[str, str]:
    """Make the environment of a Ray that serves one command.

    A user's settings for some other cluster must not apply to it.
    """
    kept = {k: v for k, v in for_node(home).items() if not k.startswith(_OF_ANOTHER_CLUSTER)}
    return kept | {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token, "OMP_NUM_THREADS": "1"}


def for_node(home: Path) -> dict[str, str]:
    """Make the environment of a node's processes, with this folder as their home."""
    # Ray asks cloud metadata addresses where it runs unless its home holds this file. So it gets
    # a home of its own, and Python is told where the real one keeps kernels and packages.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    moved = {"HOME": str(home), "PYTHONUSERBASE": site.getuserbase()}
    return os.environ | _QUIET | moved | {"TARDY_CACHE_DIR": _kernel_cache()}


def _kernel_cache() -> str:
    from solvers.core.compiled import cache_root  # this loads Numba

    return str(cache_root())
