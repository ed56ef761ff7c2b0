"""Resolving `${key}` and `${resolver:…}` in configs, by OmegaConf."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from datetime import datetime
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from solvers.core.errors import InputError, require
from sweep.config.keys import GROUPS, TEXT_KEYS, Config, flatten, is_within
from sweep.config.mlflow_variables import from_environment
from sweep.config.overrides import parse_value

# What each resolver that looks outside the config gave, as in {"oc.env:SEED": "3"}.
Answers = dict[str, str | None]

# These say where the work is done and stored, and may hold passwords. Their answers are not kept.
_PLACES = ("executor", "tracking", "tune.storage")
_OUTSIDE = re.compile(r"(?<!\\)\$\{\s*(oc\.env|now|hydra|mlflow)\s*:")
_REFERENCE = re.compile(r"(?<!\\)\$\{\s*(?:oc\.(?:select|dict\.\w+)\s*:\s*['\"]?)?(\.*)([\w.-]*)")
_answers: ContextVar[Answers] = ContextVar("answers")


class Interpolator:
    """The resolver of one command's configs.

    What the environment and the clock answer is added to `answers`. An answer that is there already
    is used again, so that a stored config repeats.
    """

    def __init__(self, answers: Answers) -> None:
        self._answers = answers
        self._resolved: dict[str, Config] = {}

    def __call__(self, config: Config, scope: Config, choices: Mapping[str, Any]) -> Config:
        """Resolve the interpolations of `config` in `scope`, which may have further keys."""
        unresolved = [key for key, value in config.items() if _has_interpolation(value)]
        # OmegaConf takes milliseconds, so it sees only what matters, which many cells share.
        text = _mentioned_text(scope, unresolved)
        needed = {key: value for key, value in scope.items() if key in unresolved or key in text}
        needed = _map_texts(needed, lambda each: _rewritten(each, choices))
        identity = repr((unresolved, needed))
        if identity not in self._resolved:
            self._resolved[identity] = self._resolve(
                {key: config[key] for key in unresolved}, needed
            )
        return config | self._resolved[identity]

    def _resolve(self, config: Config, scope: Config) -> Config:
        try:
            return self._section(config, OmegaConf.create(scope), "")
        except OmegaConfBaseException as error:
            cause = str(error).splitlines()[0].rpartition("resolving interpolation: ")[2]
            raise InputError(f"{error.full_key}: {cause}") from None

    def _section(self, section: Config, node: Any, prefix: str) -> Config:
        resolved = dict(section)
        for part, value in section.items():
            key = f"{prefix}{part}"
            if _has_interpolation(value) and isinstance(value, dict):
                resolved[part] = self._section(value, node[part], f"{key}.")
            elif _has_interpolation(value):
                _answers.set({} if any(is_within(key, each) for each in _PLACES) else self._answers)
                resolved[part] = _plain(key, node[part])
        return resolved


def referred_to(config: Config, candidates: Config) -> set[str]:
    """Find the keys of `candidates` that `config` refers to, directly or through others."""
    found: set[str] = set()
    waiting = flatten(config) if candidates else {}
    while waiting:
        targets = {target for key, value in waiting.items() for target in _targets(key, value)}
        waiting = {
            key: value
            for key, value in candidates.items()
            if key not in found and any(is_within(key, t) or is_within(t, key) for t in targets)
        }
        found |= waiting.keys()
    return found


def _plain(key: str, value: Any) -> Any:
    if OmegaConf.is_config(value):
        value = OmegaConf.to_container(value, resolve=True)
    if key in TEXT_KEYS and isinstance(value, str | int | float):
        return str(value)
    return _map_texts(value, _decoded)


def _targets(key: str, value: Any) -> Iterator[str]:
    if _has_interpolation(value):
        holder = key.split(".") + (["item"] if isinstance(value, list) else [])
        for text in _texts(value):
            for dots, target in _REFERENCE.findall(text):
                yield ".".join([*holder[: -len(dots)], target] if dots else [target]).strip(".")


def _mentioned_text(scope: Config, sections: list[str]) -> str:
    """Join all the interpolations in these sections, and in the sections that they name."""
    text = " ".join(each for key in sections for each in _texts(scope[key]) if "${" in each)
    if re.search(r"\$\{[\s.]*(oc\.select:)?\s*\$", text):
        return " ".join(scope)
    more = [key for key in scope if key in text and key not in sections]
    return _mentioned_text(scope, sections + more) if more else text


def _rewritten(text: str, choices: Mapping[str, Any]) -> str:
    if "${" not in text:
        return text
    for group, option in choices.items():
        text = text.replace(f"${{hydra:runtime.choices.{group}}}", str(option))
        if group in GROUPS:
            text = text.replace(f"${{{group}}}", str(option))
    return _OUTSIDE.sub(r"${tardy.\1:", text)


def _has_interpolation(value: object) -> bool:
    return "${" in repr(value)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            yield from _texts(item)


def _map_texts(value: Any, change: Callable[[str], Any]) -> Any:
    if isinstance(value, dict):
        return {key: _map_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_map_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


class _Variable(str):
    """The text of an environment variable, which stands for what it would as an override."""


def _decoded(text: str) -> Any:
    return parse_value(str(text)) if isinstance(text, _Variable) else text


def _answer(question: str, fresh: str | None) -> str | None:
    return _answers.get().setdefault(question, fresh)


def _variable(name: str, *default: Any) -> Any:
    text = _answer(f"oc.env:{name}", os.environ.get(name))
    require(text is not None or default, f"the environment variable {name} is not set")
    return default[0] if text is None else _Variable(text)


def _now(pattern: str) -> str | None:
    return _answer(f"now:{pattern}", datetime.now().strftime(pattern))


def _hydra(key: str) -> str | None:
    require(key == "runtime.cwd", "of Hydra's own keys, only runtime.cwd and runtime.choices exist")
    return _answer(f"hydra:{key}", str(Path.cwd()))


# Under names of our own, so that a Hydra application that calls us keeps its resolvers.
_RESOLVERS = {"oc.env": _variable, "now": _now, "hydra": _hydra, "mlflow": from_environment}
for _name, _resolver in _RESOLVERS.items():
    OmegaConf.register_new_resolver(f"tardy.{_name}", _resolver, replace=True)  # type: ignore[arg-type]
