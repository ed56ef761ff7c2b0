"""config.yaml: all that it takes to repeat the work. `tardy run config.yaml` does so."""

import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from sweep.common.passwords import without_passwords
from sweep.config.request import CONFIG_FORMAT, CONFIG_VERSION
from sweep.methods.warmup import source_hash
from sweep.planning.plan import CommandPlan
from sweep.store.folder import replacing

_PACKAGES = ("tardy-sweep", "numpy", "numba", "hydra-core", "ray", "mlflow", "optuna")


def write_config(folder: Path, plan: CommandPlan, **more: Mapping[str, Any]) -> None:
    content = {
        "format": CONFIG_FORMAT,
        "version": CONFIG_VERSION,
        "command": plan.command_line,
        "axes": plan.request.axes,
        "versions": {
            "python": platform.python_version(),
            **{package: version(package) for package in _PACKAGES},
            "kernels": source_hash(),
        },
        **more,
    }
    with replacing(folder / "config.yaml") as file:
        file.write(without_passwords(yaml.safe_dump(content, sort_keys=False, allow_unicode=True)))
