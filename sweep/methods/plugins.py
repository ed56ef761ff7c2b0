"""From the modules that `plugins` names to the terminals, functions and fitness in them."""

from collections.abc import Sequence
from functools import cache

from gp.problems.problem import Problem
from gp.programs.faults import plugin_faults
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.users.code import UserCode
from solvers.core.errors import require
from sweep.common.terminal import say

_loaded: dict[tuple[str, ...], Plugins] = {}


def plugin_code(modules: Sequence[str]) -> UserCode | None:
    """Read the source of the named modules, if there are any."""
    for name in modules:
        require(
            all(part.isidentifier() for part in name.split(".")) and not name.endswith(".py"),
            f"plugins: {name!r} is not a module's name; for my_terminals.py, write my_terminals",
        )
    return UserCode.of(modules) if modules else None


def load_plugins(modules: Sequence[str], code: UserCode | None = None) -> Plugins:
    """Without their `code`, the modules are read from their files."""
    if not (code := code or plugin_code(modules)):
        return NO_PLUGINS
    if (key := (code.hash, *modules)) not in _loaded:
        _loaded[key] = Plugins.of({name: code.module(name) for name in modules}, code.blamed)
    return _loaded[key]


def warn_of_faults(plugins: Plugins, problem: Problem) -> None:
    """Warn of each plugin that this problem cannot use as it is meant."""
    for fault in plugin_faults(plugins, problem) if plugins.definitions else ():
        warn_once(fault)


@cache
def warn_once(text: str) -> None:
    """Say a warning, unless this process has said it already."""
    say(f"warning: {text}")
