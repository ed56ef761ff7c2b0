"""Hydra's defaults lists, unrolled into the files that make up a config, in their order.

This uses the part of Hydra beneath `compose`, which takes 80 ms, reads only from disk, and cannot
be called from within another Hydra application.
"""

import posixpath
from collections.abc import Mapping
from typing import Any, NamedTuple

from hydra import version
from hydra._internal.config_repository import ConfigRepository
from hydra._internal.defaults_list import create_defaults_list
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from solvers.core.errors import InputError, require
from sweep.config.documents import SUFFIXES, Document
from sweep.config.keys import GROUPS, Config, implied_choices, name_keys, spread
from sweep.config.library import PRIMARY, Library, built_in, root

SELF = "_self_"
_OVERRIDE = "override "


class Layer(NamedTuple):
    """The values that one config file sets, by dotted keys."""

    name: str
    values: Config
    is_users: bool = False  # whether the file is the user's, and not built in

    @property
    def group(self) -> str:
        """The folder that holds the file."""
        return self.name.partition("/")[0]

    def moved_up(self, section: str) -> "Layer":
        """Return the layer with the keys under `section` moved to the root."""
        moved = {key.removeprefix(f"{section}."): value for key, value in self.values.items()}
        return self._replace(values=spread("", moved))


class Unrolled(NamedTuple):
    """The layers of a config, and the option of each group."""

    layers: list[Layer]
    choices: dict[str, Any]
    users_choices: set[str]  # the groups that a user's file chooses from


def unroll(library: Library, chosen: Mapping[str, str | None]) -> Unrolled:
    """Unroll the main config into layers, with the `chosen` options in place of its defaults."""
    primary = _primary(library)
    entries = primary.content["defaults"]
    listed = {_group(entry) for entry in entries if not _is_override(entry)}
    implicit = [each for each in _root_defaults() if _group(each) not in listed]
    # An experiment comes last, so that it overrides the user's file as it does ours.
    last = [each for each in implicit if _group(each) == "experiment"]
    body = [each for each in implicit if each not in last]
    body += [each for each in entries if not _is_override(each)]
    overrides = [each for each in entries if _is_override(each)]

    def unrolled(groups: Mapping[str, str | None], added: list[Any]) -> Unrolled:
        # Of two overrides of a group, Hydra takes the first.
        first = [{_OVERRIDE + group: option} for group, option in groups.items()]
        defaults = [*body, *last, *added, *first, *overrides]
        return _unroll(library, Document(primary.content | {"defaults": defaults}, primary.package))

    found = unrolled({group: option for group, option in chosen.items() if group in GROUPS}, [])
    if chosen.keys() - GROUPS:
        known = {group: option for group, option in chosen.items() if group in found.choices}
        found = unrolled(known, [{group: chosen[group]} for group in chosen if group not in known])
    found.users_choices.update(filter(None, map(_group, entries)))
    shared = {key: value for key, value in root().items() if key != "defaults"}
    return found._replace(layers=[Layer("config", spread("", shared)), *found.layers])


def option_layers(library: Library, group: str, option: str) -> list[Layer]:
    """Unroll one option with all that it includes. An unknown option gives no layers."""
    return _unroll(library, Document({"defaults": [{f"optional {group}": option}, SELF]})).layers


def default_option(group: str) -> Any:
    """Return the option that conf/config.yaml chooses."""
    return next((each[group] for each in _root_defaults() if group in each), None)


def _root_defaults() -> list[Config]:
    return [entry for entry in root()["defaults"] if entry != SELF]  # type: ignore[attr-defined]


def _primary(library: Library) -> Document:
    document = library.users_file(PRIMARY)
    if document is None:
        return Document({"defaults": [SELF]})
    return _as_hydra_needs_it(PRIMARY, document, library)


def _unroll(library: Library, primary: Document) -> Unrolled:
    if not isinstance(version.getbase(), version.Version):
        version.setbase("1.3")
    repository = _Repository(library, primary)
    try:
        found = create_defaults_list(repository, PRIMARY, [], False, skip_missing=False)
    except RecursionError:
        raise InputError("the defaults lists of the config files include each other") from None
    except InputError:
        raise
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        cause = " ".join(str(error).partition("Config search path")[0].split())
        raise InputError(cause.replace(f"'{PRIMARY}'", "your file")) from None
    layers = [repository.layer(str(each.config_path), each.package) for each in found.defaults]
    layers = [layer for layer in layers if layer.values or layer.name != PRIMARY]
    return Unrolled(layers, found.overrides.known_choices, repository.users_choices)


class _Repository(ConfigRepository):
    """A Hydra repository that serves the defaults lists of a library."""

    def __init__(self, library: Library, primary: Document) -> None:
        self.sources = []
        self.users_choices: set[str] = set()
        self._library = library
        self._documents: dict[str, Document | None] = {PRIMARY: primary}

    def layer(self, path: str, package: str | None) -> Layer:
        document = self._document(path)
        assert document
        content = {key: value for key, value in document.content.items() if key != "defaults"}
        values = spread(package or "", content) if content else {}
        return Layer(_name(path), values, _name(path) in self._library.used)

    def load_config(self, config_path: str) -> ConfigResult | None:
        document = self._document(config_path)
        if document is None:
            return None
        entries = OmegaConf.create(list(document.content.get("defaults", [])))
        defaults = self._create_defaults_list(config_path, entries)
        return ConfigResult("", "", OmegaConf.create(), {"package": document.package}, defaults)

    def config_exists(self, config_path: str) -> bool:
        return self._document(config_path) is not None

    def get_group_options(self, group_name: str, results_filter: object = None) -> list[str]:
        return self._library.options(group_name)

    def _document(self, path: str) -> Document | None:
        name = _name(path)
        if name not in self._documents:
            if users := self._library.users_file(name):
                users = _as_hydra_needs_it(name, users, self._library)
                self.users_choices.update(filter(None, map(_group, users.content["defaults"])))
            self._documents[name] = users or built_in(name)
        return self._documents[name]


def _as_hydra_needs_it(name: str, document: Document, library: Library) -> Document:
    """Rewrite a user's file, so that its plain ways to choose an option are Hydra's overrides."""
    folder = name.partition("/")[0]
    package = document.package or ("_global_" if folder == "experiment" else None)
    content = dict(document.content)
    entries = content.pop("defaults", None) or []
    require(isinstance(entries, list), f"{_shown(name)}: `defaults` must be a list")
    entries = [each for each in entries if not _is_implicit(each, name, library)]
    if name != PRIMARY:
        entries = [_as_override(each) for each in entries]
    if package == "_global_" or (package is None and "/" not in name):
        content = spread("", content)
        listed = set(map(_group, entries))
        for group, option in implied_choices(content).items():
            if group != folder:
                named = [content.pop(key) for key in name_keys(group, content) if key in content]
                if named or group not in listed:
                    entries.insert(0, {f"{_OVERRIDE}/{group}": option})
    entries = sorted(entries if SELF in entries else [*entries, SELF], key=_is_override)
    return Document(content | {"defaults": entries}, package)


def _is_implicit(entry: object, name: str, library: Library) -> bool:
    """Return whether a defaults entry names a file that lies beneath this one in any case.

    Those are our config.yaml, and the built-in option of the file's own name.
    """
    if not isinstance(entry, str):
        return False
    included = _name(posixpath.join(posixpath.dirname(name), entry))
    if included == "config":
        users = library.users_file(included)
        return users is None or users == library.users_file(name)
    return included == name


def _as_override(entry: Any) -> Any:
    group = _group(entry)
    return {f"{_OVERRIDE}/{group}": next(iter(entry.values()))} if group in GROUPS else entry


def _group(entry: object) -> str | None:
    if isinstance(entry, dict) and len(entry) == 1:
        return str(next(iter(entry))).rpartition(" ")[2].lstrip("/")
    return None


def _is_override(entry: object) -> bool:
    return isinstance(entry, dict) and any(_OVERRIDE in str(key) for key in entry)


def _name(path: str) -> str:
    stem, suffix = posixpath.splitext(path)
    return posixpath.normpath(stem if suffix in SUFFIXES else path).lstrip("/")


def _shown(name: str) -> str:
    return "your file" if name == PRIMARY else f"{name}.yaml"
