"""config.yaml: all that it takes to repeat the work. `tardy run config.yaml` does so."""

import platform
import re
import shlex
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from sweep.config.request import CONFIG_FORMAT, CONFIG_VERSION, Request
from sweep.record.folder import replacing
from sweep.warmup import source_hash

_PACKAGES = ("tardy-sweep", "numpy", "numba", "hydra-core", "ray", "mlflow", "optuna")


def without_passwords(text: str) -> str:
    text = re.sub(r"(://[^/:@\s]*):\S+@", r"\1:***@", text)
    return re.sub(r"(?i)([?&;](?:password|passwd|pwd|token)=)[^&;\s'\"]+", r"\1***", text)


def command_line(subcommand: str, request: Request) -> str:
    return without_passwords(shlex.join(["tardy", subcommand, *request.words]))


def write_config(
    folder: Path, subcommand: str, request: Request, **more: Mapping[str, Any]
) -> None:
    content = {
        "format": CONFIG_FORMAT,
        "version": CONFIG_VERSION,
        "command": command_line(subcommand, request),
        "axes": request.axes,
        "versions": {
            "python": platform.python_version(),
            **{package: version(package) for package in _PACKAGES},
            "kernels": source_hash(),
        },
        **more,
    }
    with replacing(folder / "config.yaml") as file:
        file.write(without_passwords(yaml.safe_dump(content, sort_keys=False, allow_unicode=True)))
