"""Writes docs/keys.md from the files in conf/ and their comments: python scripts/keys.py"""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from sweep.config.files import BY_PROBLEM, BY_SHOP, CONF
from sweep.config.keys import is_within, spread
from sweep.config.layers import option_layers
from sweep.config.library import Library, built_in, root
from sweep.planning.names import show_value

PAGE = Path(__file__).parents[1] / "docs" / "keys.md"
_HEAD = """\
# Keys

Every config key, with its default. [Configuration](configuration.md) says how to set them. This
page is made from `conf/` by `python scripts/keys.py`, so change the comments there.
"""
_FOLDERS = {
    "Genetic programming and annealing": ["gp", "sa"],
    "Methods": ["method"],
    "A method's defaults in one shop or on one problem": [BY_SHOP, BY_PROBLEM],
    "Problems": ["problem"],
    "Executors": ["executor"],
    "Tracking": ["tracking"],
    "Tuning": ["tune"],
}
_CHOSEN = ("method", "problem", "executor", "tracking")
_NAMES = ("method", "problem.name", "executor.name")


class Key(NamedTuple):
    name: str
    default: Any
    meaning: str
    remark: str = ""  # stands above it, and is about the keys that follow too


class File(NamedTuple):
    name: str
    about: str
    includes: list[str]
    keys: list[Key]  # those that it introduces
    changes: list[Key]  # other defaults for the keys of other files


def page() -> str:
    lines = [_HEAD, "## Every command\n", *_described(read("config"))]
    for title, folders in _FOLDERS.items():
        files = [read(name) for folder in folders for name in names_in(folder)]
        lines.append(f"## {title}\n")
        for file in (each for each in files if each.keys):
            lines += [f"### {_title(file.name)}\n", *_described(file)]
        if presets := [each for each in files if not each.keys]:
            if len(presets) < len(files):
                lines.append("### Presets\n")
            lines += ["| preset | builds on | sets | |", "| --- | --- | --- | --- |"]
            lines += [*(_preset(each) for each in presets), ""]
    experiments = [read(name) for name in names_in("experiment")]
    lines += ["## Experiments\n", "| experiment | |", "| --- | --- |"]
    lines += [_row(_title(each.name), each.about) for each in experiments]
    return "\n".join(lines) + "\n"


def names_in(folder: str) -> list[str]:
    return [f"{folder}/{path.stem}" for path in sorted((CONF / folder).glob("*.yaml"))]


def read(name: str) -> File:
    text = (CONF / f"{name}.yaml").read_text(encoding="utf-8")
    lines, document = text.splitlines(), built_in(name)
    assert document
    folder, _, option = name.rpartition("/")
    package = (document.package or folder).replace("_global_", "")
    content = {key: value for key, value in document.content.items() if key != "defaults"}
    values = spread(package, content) if content else {}
    layers = option_layers(Library(), folder, option) if folder not in ("", "experiment") else []
    beneath = [layer for layer in layers if layer.name != name]
    known = {key for layer in beneath for key in layer.values}
    known |= set(spread("", root())) if folder else set()
    head = list(itertools.takewhile(lambda line: line.startswith("#"), lines))
    keys, changes = [], []
    for key, line in _places(yaml.compose(text), package, values):
        above = itertools.takewhile(lambda x: x.strip()[:1] == "#", lines[len(head) : line][::-1])
        remark = _prose(list(above)[::-1])
        beside = re.search(r"\s# (.*)", lines[line])
        found = Key(key, values[key], beside[1] if beside else remark, remark if beside else "")
        is_change = key in known or folder in (BY_SHOP, BY_PROBLEM)
        is_change |= folder == "tune" and bool(beneath)
        if key not in _NAMES:
            (changes if is_change else keys).append(found)
    return File(name, _prose(head), [layer.name for layer in beneath[-1:]], keys, changes)


def _places(node: yaml.Node, prefix: str, values: dict[str, Any]) -> Iterator[tuple[str, int]]:
    """Each key with its line. A mapping that is written on one line counts as one value."""
    for name, value in node.value if isinstance(node, yaml.MappingNode) else ():
        key = f"{prefix}.{name.value}".lstrip(".")
        inner = {k.removeprefix(f"{key}."): v for k, v in values.items() if is_within(k, key)}
        if inner and key not in values and value.flow_style:
            values[key] = inner
        if key in values:
            yield key, name.start_mark.line
        else:
            yield from _places(value, key, values)


def _prose(comments: list[str]) -> str:
    return " ".join(line.strip("# ") for line in comments if "@package" not in line)


def _described(file: File) -> Iterator[str]:
    about = [file.about, *(f"It has the keys of {_title(each)}." for each in file.includes)]
    if text := " ".join(filter(None, [*about, file.changes and f"It sets {_changes(file)}."])):
        yield f"{text}\n"
    yield from ("| key | default | meaning |", "| --- | --- | --- |")
    for key in file.keys:
        if key.remark:
            yield _row("", "", f"*{key.remark}*")
        yield _row(f"`{key.name}`", f"`{_shown(key.default)}`", key.meaning)
    yield ""


def _preset(file: File) -> str:
    return _row(
        _title(file.name), ", ".join(map(_title, file.includes)), _changes(file), file.about
    )


def _changes(file: File) -> str:
    return " ".join(f"`{key.name}={_shown(key.default)}`" for key in file.changes)


def _title(name: str) -> str:
    folder, _, option = name.partition("/")
    is_choice = folder in (*_CHOSEN, "experiment") and not option.startswith("_")
    return f"`{folder}={option}`" if is_choice else f"`{name}`"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{_shown(each)}' for key, each in value.items())}}}"
    return show_value(value)


def _row(*entries: str) -> str:
    return "| " + " | ".join(entry.replace("|", r"\|") for entry in entries) + " |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
