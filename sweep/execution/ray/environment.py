"""The environment in which Ray keeps to itself. It reads these variables when it is imported."""

import os
import site
from pathlib import Path

from solvers.core.compiled import cache_root
from solvers.core.errors import require
from sweep.execution.ray.address import host_and_port

# Without these Ray reports usage, and under `uv run` uploads the working directory.
_QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
# Despite its name, this is what keeps Ray off the routable address on Linux too.
_LOOPBACK_ONLY = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
# Ray would go on for ten minutes asking a port where something else answers.
_IMPATIENT = {"RAY_py_gcs_connect_timeout_s": "5", "RAY_nums_py_gcs_reconnect_retry": "1"}


def ray_environment(address: str | None, home: Path) -> dict[str, str]:
    return (_for_cluster(address) if address else _for_embedded_ray(home)) | _QUIET


def _for_cluster(address: str) -> dict[str, str]:
    host, _ = host_and_port(address)
    environment = _IMPATIENT | os.environ
    if name := environment.get("RAY_AUTH_TOKEN_PATH"):
        token = Path(name).expanduser().absolute()
        is_readable = token.is_file() and os.access(token, os.R_OK) and token.stat().st_size
        require(is_readable, f"RAY_AUTH_TOKEN_PATH: cannot read a token from {token}")
        environment["RAY_AUTH_TOKEN_PATH"] = str(token)
    is_here = host in ("localhost", "127.0.0.1", "::1")
    return environment | _LOOPBACK_ONLY if is_here else environment


def _for_embedded_ray(home: Path) -> dict[str, str]:
    # Ray asks cloud metadata addresses where it runs unless its home holds this file.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    # It makes a token of its own there, so a user's settings for some cluster must not apply.
    return {name: v for name, v in os.environ.items() if not name.startswith("RAY_AUTH_")} | {
        "HOME": str(home),
        "PYTHONUSERBASE": site.getuserbase(),
        "TARDY_CACHE_DIR": str(cache_root()),
        "OMP_NUM_THREADS": "1",
        **_LOOPBACK_ONLY,
    }
