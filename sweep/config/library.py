"""The config files that a command can choose from: the user's own, then the built-in ones."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from solvers.core.errors import require
from sweep.config.documents import SUFFIXES, Document, read_document
from sweep.config.files import CONF, options_in
from sweep.config.keys import GROUPS, TEXT_KEYS
from sweep.methods.catalogue import method_names

# The name of a user's file that has `defaults` or `studies`, whatever the file is called.
PRIMARY = "_primary_"


class Library:
    """The user's config files, by their names in Hydra, such as `method/mine`.

    They come from `folders`, or else from `stored`, the copies in an earlier config.yaml.
    """

    def __init__(
        self, folders: Sequence[Path] = (), stored: Mapping[str, Document] | None = None
    ) -> None:
        self.used: dict[str, Document] = {}
        self._folders = folders
        self._stored = stored or {}
        self._options: dict[str, list[str]] = {}

    def users_file(self, name: str) -> Document | None:
        """Return the user's file of this name, if there is one, and note it as `used`."""
        if name not in self.used:
            paths = (folder / f"{name}{end}" for folder in self._folders for end in SUFFIXES)
            if path := next(filter(Path.is_file, paths), None):
                self.used[name] = read_document(path, group=name.rpartition("/")[0])
            elif name in self._stored:
                self.used[name] = self._stored[name]
        return self.used.get(name)

    def options(self, group: str) -> list[str]:
        """List a group's options. Files whose names start with _ can only be included."""
        if group not in self._options:
            names = [name for name in self._stored if name.startswith(f"{group}/")]
            for folder in self._folders:
                files = (path for end in SUFFIXES for path in (folder / group).rglob(f"*{end}"))
                names += [path.relative_to(folder).with_suffix("").as_posix() for path in files]
            users = sorted(name.removeprefix(f"{group}/") for name in names)
            shown = [name for name in users if not name.rpartition("/")[2].startswith("_")]
            self._options[group] = list(dict.fromkeys([*choices(group), *shown]))
        return self._options[group]

    def is_group(self, key: str) -> bool:
        """Return whether `key=NAME` chooses a file. Output folders and the like make no groups."""
        if key in GROUPS:
            return True
        is_value = "." in key or key in TEXT_KEYS or not isinstance(root().get(key, {}), dict)
        return not is_value and key[:1].isalpha() and bool(self.options(key.partition("@")[0]))

    def require_option(self, group: str, option: object) -> None:
        """Refuse a choice that the group does not offer."""
        known = self.options(group.partition("@")[0])
        require(isinstance(option, str), f"{group} must be a name, not {option!r}")
        require(option in known, f"unknown {group} {option!r}; choose from {', '.join(known)}")


def choices(group: str) -> list[str]:
    """List the built-in options of a group."""
    if group == "method":
        return list(dict.fromkeys([*method_names(), *options_in(group)]))
    return options_in(group)


@cache
def built_in(name: str) -> Document | None:
    """Read the built-in file of this name. A method without settings needs none on disk."""
    group, _, option = name.rpartition("/")
    if (path := CONF / f"{name}.yaml").is_file():
        return read_document(path, group)
    if group == "method" and option in choices(group):
        return Document({"method": option}, "_global_")
    return None


def root() -> dict[str, object]:
    """Return the content of conf/config.yaml."""
    document = built_in("config")
    assert document
    return document.content
