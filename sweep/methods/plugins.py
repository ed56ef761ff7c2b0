"""A user's terminals, functions and fitness: loading them, and the methods that take them."""

import os
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Self, TypeVar

from gp.problems.problem import Problem
from gp.programs.faults import plugin_faults
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.users.code import UserCode
from gp.users.files import split_target
from solvers.core.errors import require
from sweep.common.signals import interruptible
from sweep.common.terminal import say
from sweep.methods.method import Method

Result = TypeVar("Result")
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
    """Load the plugins in these modules, from `code` or else from the modules' files."""
    code = code or plugin_code(modules)
    if not code:
        return NO_PLUGINS
    key = (code.hash, *modules)
    if key not in _loaded:
        _loaded[key] = Plugins.of({name: code.module(name) for name in modules}, code.blamed)
    return _loaded[key]


def warn_of_faults(plugins: Plugins, problem: Problem) -> None:
    """Warn of each plugin that this problem cannot use as it is meant."""
    if plugins.definitions:
        for fault in plugin_faults(plugins, problem):
            warn_once(fault)


@cache
def warn_once(text: str) -> None:
    """Say a warning, unless this process has said it already."""
    say(f"warning: {text}")


class Pluggable(Method):
    """A method that takes the terminals and functions of `plugins`."""

    @property
    def plugins(self) -> Plugins:
        """The users' terminals, functions and fitness that the settings name."""
        return load_plugins(self.settings.get("plugins", ()), self.code)

    def _interruptibly(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Make a call that Ctrl-C can end, even if a plugin in it loops."""
        return interruptible(partial(function, *arguments)) if self.code else function(*arguments)

    def with_code(self, targets: Sequence[str] = ()) -> Self:
        """Return a copy that holds the source of its plugins, and of the modules of `targets`."""
        other = self.changed()
        if not (self.code and all(map(self.code.has, targets))):
            modules = [split_target(target)[0] for target in targets]
            other.code = plugin_code([*self.settings.get("plugins", ()), *modules])
        return other


def with_files_read(programs: Sequence[str], read: Callable[[str], str]) -> list[str]:
    """Replace each file name among a learner's first programs by the text that `read` gives."""
    # Path.is_file would raise on a formula that is too long for a file name.
    return [read(text) if os.path.isfile(text) else text for text in programs]  # noqa: PTH113
