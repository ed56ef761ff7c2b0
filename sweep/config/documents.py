"""YAML files, read and written as Hydra does."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from omegaconf._utils import get_omega_conf_dumper, get_yaml_loader

from solvers.core.errors import InputError, require
from sweep.config.keys import TEXT_KEYS, Config

CONFIG_FORMAT = "tardy-sweep config"
CONFIG_VERSION = 3
SUFFIXES = (".yaml", ".yml")

_MAX_BYTES = 2**24
_MAX_VALUES = 10**6
_PACKAGE = re.compile(r"\A(?:\s*#.*\n)*?\s*#\s*@package +(\S+)")
_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {_TAG + kind for kind in ("map", "seq", "str", "int", "float", "bool", "null")}
_Loader = get_yaml_loader()


class Document(NamedTuple):
    """The content of a config file, with its package and its format version."""

    content: Config
    package: str | None = None  # from a line such as `# @package _global_`
    version: int | None = None  # of the format, if we wrote the file


def read_document(path: Path, group: str = "") -> Document:
    """Read a YAML file, which is an option of `group` if one is given."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        require(len(data) <= _MAX_BYTES, f"{path} is too large to be a config")
        loader = _Loader(data)
        header = _PACKAGE.match(data[:2048].decode(loader.encoding, "ignore").lstrip("\ufeff"))
        node = loader.get_single_node()
        if node is not None:
            _prepare(node, path, {"", "axes.", f"{group}."})
        content = {} if node is None else loader.construct_document(node)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {_cause(error)}") from None
    require(isinstance(content, dict), f"{path} must map config keys to values")
    return Document(content, header and header[1], _take_version(content, path))


def as_yaml(content: Any) -> str:
    """Write YAML that `read_document` reads back. Text that looks like a number is quoted."""
    return yaml.dump(content, Dumper=get_omega_conf_dumper(), sort_keys=False, allow_unicode=True)


def _take_version(content: Config, path: Path) -> int | None:
    if content.get("format") != CONFIG_FORMAT:
        return None
    del content["format"]
    version = content.pop("version", None)
    require(
        version in range(1, CONFIG_VERSION + 1),
        f"{path} has format version {version}; this release reads up to {CONFIG_VERSION}",
    )
    return int(version)


def _prepare(root: yaml.Node, path: Path, places: set[str]) -> None:
    """Keep the values of text keys as they are spelt, and refuse what is no plain data."""
    text_keys = {place + key for key in TEXT_KEYS for place in places}
    text_keys |= {key.removeprefix(place) for key in TEXT_KEYS for place in places}
    waiting = [("", root)]
    # Aliases let a small file stand for a vast or an endless one.
    for _ in range(_MAX_VALUES):
        if not waiting:
            return
        key, node = waiting.pop()
        require(node.tag in _PLAIN_TAGS, f"{path}: {key} has the tag {node.tag}; write plain data")
        require(len(key) < 1000 and len(waiting) < _MAX_VALUES, f"{path} is nested too deeply")
        if isinstance(node, yaml.MappingNode):
            waiting += [(f"{key}.{name.value}".lstrip("."), value) for name, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            waiting += [(key, item) for item in node.value]
        elif key in text_keys and node.tag != f"{_TAG}null":
            node.tag = f"{_TAG}str"
    raise InputError(f"{path} is too large to be a config")


def _cause(error: Exception) -> str:
    """Describe a YAML error without the text of its line, which may hold a password."""
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        return f"line {error.problem_mark.line + 1}: {error.problem}"
    return " ".join(str(error).split())
