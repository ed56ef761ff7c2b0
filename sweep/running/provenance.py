"""config.yaml: all that it takes to repeat the work. `tardy run config.yaml` does so."""

import platform
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from sweep.common.passwords import masked
from sweep.config.documents import as_yaml
from sweep.methods.warmup import source_hash
from sweep.planning.plan import CommandPlan
from sweep.store.folder import replacing

_PACKAGES = ("tardy-sweep", "numpy", "numba", "hydra-core", "ray", "mlflow", "optuna")


def write_config(folder: Path, plan: CommandPlan, **more: Mapping[str, Any]) -> None:
    """Write config.yaml, with the command and the versions that ran it."""
    versions = {
        "python": platform.python_version(),
        **{package: _version(package) for package in _PACKAGES},
        "kernels": source_hash(),
    }
    # The command was masked word by word. As one text, it would lose all between two URLs.
    content = masked(plan.request.record("", versions, **masked(more)))
    content["command"] = plan.command_line
    with replacing(folder / "config.yaml") as file:
        file.write(as_yaml(content))


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # as Ray is on Windows
        return "none"
