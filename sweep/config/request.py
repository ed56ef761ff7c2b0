"""What a command line asks for: its overrides, after those of any config file that it names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from solvers.core.errors import InputError, require
from sweep.config.compose import GROUPS
from sweep.config.overrides import Axes, flatten, parse_axes

CONFIG_FORMAT = "tardy-sweep config"
CONFIG_VERSION = 1
_MAX_FILE_BYTES = 2**24


@dataclass(frozen=True)
class Request:
    axes: Axes
    words: tuple[str, ...] = ()

    @classmethod
    def of(cls, overrides: Sequence[str], multirun: bool = False) -> "Request":
        from_files: Axes = {}
        direct = []
        for word in overrides:
            name = word.removeprefix("experiment=")
            if name.endswith((".yaml", ".yml")) and ("=" not in name or Path(name).is_file()):
                from_files |= _read(Path(name))
            else:
                direct.append(word)
        words = ("-m", *overrides) if multirun else tuple(overrides)
        return cls(from_files | parse_axes(direct, multirun), words)


def _read(path: Path) -> Axes:
    """Either a plain mapping of keys to values, or the config.yaml of an output folder."""
    try:
        require(path.stat().st_size <= _MAX_FILE_BYTES, f"{path} is too large to be a config")
        content = yaml.safe_load(path.read_bytes())
        require(isinstance(content, dict), f"{path} must map config keys to values")
        if content.pop("format", None) == CONFIG_FORMAT:
            version = content.pop("version", None)
            require(
                version == CONFIG_VERSION,
                f"{path} has format version {version}; this release reads {CONFIG_VERSION}",
            )
        if "axes" in content:
            return _checked_axes(path, content["axes"])
        return {_group_or_key(key): [value] for key, value in flatten(content).items()}
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None


def _checked_axes(path: Path, axes: Any) -> Axes:
    is_sound = isinstance(axes, dict) and all(isinstance(v, list) and v for v in axes.values())
    require(is_sound, f"{path}: `axes` must map each key to a list of values")
    return {str(key): values for key, values in axes.items()}


def _group_or_key(key: str) -> str:
    group = key.removesuffix(".name")
    return group if group in GROUPS else key
