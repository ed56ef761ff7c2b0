"""Refusing a key that no cell reads or refers to, with a hint at what was meant."""

import difflib
from collections.abc import Collection, Mapping

from solvers.core.errors import InputError
from sweep.common.terminal import say
from sweep.config.compose import Composition
from sweep.config.idle_keys import idle_keys
from sweep.config.keys import GROUPS, TARGET, flatten, root_of
from sweep.config.library import PRIMARY
from sweep.config.overrides import DELETE
from sweep.config.points import Configured
from sweep.methods.method import SETTINGS

_INSTEAD_OF_HYDRAS = {
    "hydra.run.dir": "the output folder is `out`",
    "hydra.sweep.dir": "the output folder is `out`",
    "hydra.job.name": "write `name`",
    "hydra.mode": "-m makes a sweep, as `axes` does in a file",
    "hydra.sweeper": "a file lists its sweep under `axes`, and `tardy tune` searches",
    "hydra/sweeper": "`tardy tune` searches with Optuna",
    "hydra.searchpath": "give each folder as --config-dir",
    "hydra": "Hydra only composes the config here; `executor` says where cells run",
}


class KeyUsage:
    """A record of which of the user's keys the cells have used."""

    def __init__(self) -> None:
        self._unused: dict[str, None] = {}
        self._used: set[str] = set()
        self._compositions: set[Composition] = set()
        self._idle: dict[str, str] | None = None  # the gp keys that have no effect in any cell
        self._changed: set[str] = set()  # a saved config names every key, most at their defaults

    def add(self, cell: Configured) -> None:
        """Record which keys one cell has used."""
        self._compositions.add(cell.composition)
        self._unused |= dict.fromkeys(sorted(cell.unused))
        self._used |= (cell.values.keys() | cell.composition.unread.keys()) - cell.unused
        if isinstance(gp := cell.config.get("gp"), Mapping):
            idle, usual = idle_keys(gp), cell.composition.config.get("gp", {})
            self._changed |= {key for key in idle if gp.get(key) != usual.get(key)}
            self._idle = {k: idle[k] for k in idle if self._idle is None or k in self._idle}

    def set_aside(self, inherited: Collection[str]) -> None:
        """Excuse the keys that a stored config had for other options, with a note."""
        if unused := [key for key in self._unused if key in inherited and key not in self._used]:
            say(f"note: nothing here reads the file's {', '.join(unused)}.")
            self._used.update(unused)

    def require_used(self, given: Collection[str], with_files: bool = True) -> None:
        """Refuse an unused key if it is within one of `given`, or in a user's file."""
        for key, operator in (self._idle or {}).items():
            if key in self._changed and f"gp.{key}" in given:
                say(f"warning: gp.{key} has no effect under the chosen gp.{operator}")
        for key in self._unused:
            if key in self._used:
                continue
            if any(key == each or key.startswith(f"{each}.") for each in given):
                raise InputError(f"unknown key {key.lstrip(DELETE)!r}; {self._hint(key)}")
            files = [each.origin(key) for each in self._compositions if key in each.unread]
            is_read = any(each.origin(key) and each.reads(key) for each in self._compositions)
            # One file may serve both commands.
            if with_files and files and not is_read and root_of(key) != "tune":
                file = "your file" if files[0] == PRIMARY else f"{files[0]}.yaml"
                raise InputError(f"unknown key {key!r} in {file}; {self._hint(key)}")

    def _hint(self, key: str) -> str:
        key = key.lstrip(DELETE)
        known = {*GROUPS, *(name for each in self._compositions for name in flatten(each.config))}
        known -= {"problem.name", "executor.name"}
        section = root_of(key)
        similar = difflib.get_close_matches(key, known, n=1, cutoff=0.8)
        similar += sorted(name for name in known if name.endswith(f".{key}"))
        siblings = sorted(name for name in known if name.startswith(f"{section}."))
        if section.partition("/")[0] == "hydra":
            return next(hint for name, hint in _INSTEAD_OF_HYDRAS.items() if key.startswith(name))
        if section == "tune" and not siblings:
            return "it belongs to `tardy tune`"
        if section == "method" and not siblings:
            return f"only a method of your own takes arguments: method=custom method.{TARGET}=…"
        if similar:
            return f"did you mean {similar[0]}?"
        if siblings:
            return f"the keys here are {', '.join(siblings)}"
        if section in SETTINGS:
            return f"no chosen method has {section} settings"
        return "nothing reads it or refers to it. `tardy run --cfg` lists the keys"
