"""A settings file: flags of `tardy solve` that stay the same from one list to the next."""

import argparse
import os
from pathlib import Path

from solvers.core.errors import InputError, require
from sweep.cli.solve_flags import READING, SHOP, SWITCH, parser

FORMAT_VERSION = 1
SUFFIXES = (".yaml", ".yml")
# These would be out of date at the next use, so they are read from a file but never saved.
_OF_ONE_DAY = ("start", "previous", "freeze")
_SOLVING = ("method", "rule", "plugins", "time_limit", "lookahead", "seed", "set")
_PATHS = ("setups", "resources", "downtime", "previous")
_PERHAPS_PATHS = ("holidays", "rule")
_REPEATABLE = ("where", "plugins", "set")
_FLAGS = SHOP | READING


def parse(arguments: list[str]) -> argparse.Namespace:
    """Parse the command's flags, and take those that it lacks from its settings file."""
    options = parser().parse_intermixed_args(arguments)
    named = [Path(each) for each in options.files if each.lower().endswith(SUFFIXES)]
    if options.settings:
        named.append(options.settings)
    require(len(named) < 2, f"give one settings file, not {' and '.join(map(str, named))}")
    if not named:
        return options
    settings = _read(named[0])
    if any(each.partition("=")[0] in ("--method", "--rule") for each in arguments):
        for key in ("method", "rule", "set"):
            settings.pop(key, None)
    flags = [flag for key, value in settings.items() for flag in _as_flags(named[0], key, value)]
    options = parser().parse_intermixed_args([*flags, *arguments])
    options.files = [each for each in options.files if not each.lower().endswith(SUFFIXES)]
    return options


def _read(path: Path) -> dict[str, object]:
    import yaml

    try:
        text = path.read_text(encoding="utf-8-sig")
        # Every value stays text, as on the command line. YAML would make a number of 08:00.
        settings, node = yaml.load(text, yaml.BaseLoader), yaml.compose(text, yaml.BaseLoader)
    except (OSError, UnicodeError, RecursionError, yaml.YAMLError) as error:
        raise InputError(f"{path}: cannot be read as settings: {error}") from None
    require(isinstance(settings, dict), f"{path}: settings are lines such as 'unit: hours'")
    keys = [key.value.replace("-", "_") for key, _ in node.value] if node else []
    for key in keys:
        require(keys.count(key) == 1, f"{path}: {key} is given twice")
    version = settings.pop("version", str(FORMAT_VERSION))
    require(
        version == str(FORMAT_VERSION),
        f"{path}: version {version} is unknown; this tardy-sweep reads version {FORMAT_VERSION}",
    )
    return {key.replace("-", "_"): value for key, value in settings.items()}


def _as_flags(path: Path, key: str, value: object) -> list[str]:
    known = [*_FLAGS, *_SOLVING]
    require(key in known, f"{path}: {key} is no setting; the settings are {', '.join(known)}")
    flag = f"--{key.replace('_', '-')}"
    if key == "columns" and isinstance(value, dict):
        value = [f"{role}={heading}" for role, heading in value.items()]
    values = value if isinstance(value, list) else [value]
    require(
        all(isinstance(item, str) for item in values),
        f"{path}: {key} takes text or a list of texts",
    )
    if key in _FLAGS and _FLAGS[key][0] == SWITCH:
        word = str(value).lower()
        require(word in ("true", "yes", "false", "no"), f"{path}: {key} is true or false")
        return [flag] if word in ("true", "yes") else []
    if key in _REPEATABLE:
        return [f"{flag}={each}" for each in values]
    text = ",".join(map(str, values))
    beside = path.parent / os.path.expanduser(text)  # noqa: PTH111 (it never raises)
    is_path = key in _PATHS or (key in _PERHAPS_PATHS and os.path.isfile(beside))  # noqa: PTH113
    return [f"{flag}={beside if is_path else text}"]


def save_settings(options: argparse.Namespace) -> str:
    """Save the flags that are not at their defaults. Return a message on what was left out."""
    import yaml

    path, defaults = options.save_settings, parser().parse_args([])
    given = {key: getattr(options, key) for key in (*_FLAGS, *_SOLVING)}
    given = {key: value for key, value in given.items() if value != getattr(defaults, key)}
    settings: dict[str, object] = {"version": FORMAT_VERSION}
    for key, value in given.items():
        is_path = key in _PATHS or (key in _PERHAPS_PATHS and os.path.isfile(value))  # noqa: PTH113
        if key not in _OF_ONE_DAY:
            settings[key] = os.path.relpath(value, path.parent) if is_path else value
    text = yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, width=1000)
    path.write_text(text.replace(": .inf\n", ": inf\n"), encoding="utf-8")
    left_out = [f"--{key}" for key in _OF_ONE_DAY if key in given]
    if left_out:
        return f"Saved {path}, without {' and '.join(left_out)}, which will differ next time"
    return f"Saved {path}"
