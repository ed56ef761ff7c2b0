"""config.yaml: all that it takes to repeat the work. `tardy run config.yaml` does so."""

import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from sweep.common.passwords import without_passwords
from sweep.config.documents import as_yaml
from sweep.methods.warmup import source_hash
from sweep.planning.plan import CommandPlan
from sweep.store.folder import replacing

_PACKAGES = ("tardy-sweep", "numpy", "numba", "hydra-core", "ray", "mlflow", "optuna")


def write_config(folder: Path, plan: CommandPlan, **more: Mapping[str, Any]) -> None:
    versions = {
        "python": platform.python_version(),
        **{package: version(package) for package in _PACKAGES},
        "kernels": source_hash(),
    }
    content = plan.request.record(plan.command_line, versions, **more)
    with replacing(folder / "config.yaml") as file:
        file.write(without_passwords(as_yaml(content)))
