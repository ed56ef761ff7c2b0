"""Finding the source of a user's modules, without running any of it."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import invalidate_caches, util
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import NamedTuple

from solvers.core.errors import InputError, require

_OURS, _ROOT = {"gp", "solvers"}, Path(__file__).parents[2]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


class Source(NamedTuple):
    """A module's text, and where it came from."""

    text: str
    path: str
    short_path: str
    is_package: bool = False
    installed: bool = False  # then it is imported as usual, and every node needs it


def find_sources(modules: Iterable[str]) -> dict[str, Source]:
    """Find these modules, and all of the user's own that they import."""
    invalidate_caches()  # a notebook may have written the file a moment ago
    found: dict[str, Source] = {}

    def take(name: str) -> None:
        if name in found or not (spec := _spec(name)):
            return
        source = found[name] = _read(name, spec)
        if not source.installed:
            parents = [name.rpartition(".")[0]] if "." in name else []
            for other in [*parents, *filter(_is_users, _imports(name, source))]:
                take(other)

    for module in modules:
        take(module)
        require(module in found, f"there is no module {module!r} in {Path.cwd()} or installed")
    return found


def split_target(
    target: str, noun: str = "function", example: str = "mine.by_slack"
) -> tuple[str, str]:
    """Split a dotted name into its module and the name of what that holds."""
    parts = target.split(".")
    require(
        len(parts) > 1 and all(part.isidentifier() for part in parts),
        f"{target!r} is not a {noun}'s name: write MODULE.{noun.upper()}, such as {example}",
    )
    invalidate_caches()
    length = next((k for k in range(len(parts) - 1, 1, -1) if _spec(".".join(parts[:k]))), 1)
    return ".".join(parts[:length]), ".".join(parts[length:])


def _spec(name: str) -> ModuleSpec | None:
    """Find a module. The working directory comes first, as it does for `python -m`."""
    parent, _, name_in_parent = name.rpartition(".")
    if not name_in_parent.isidentifier():
        return None
    if parent:
        package = _spec(parent)
        return _in_folders(name_in_parent, package.submodule_search_locations) if package else None
    here = _in_folders(name, [str(Path.cwd())])
    with suppress(ValueError):  # a module that was made in memory has no spec
        return here if here and here.origin else util.find_spec(name) or here
    return here


def _in_folders(name: str, folders: Iterable[str] | None) -> ModuleSpec | None:
    spec = PathFinder.find_spec(name, list(folders or ()))
    if spec and spec.submodule_search_locations:
        # Those of a package without __init__.py would otherwise follow sys.path.
        spec.submodule_search_locations = list(spec.submodule_search_locations)
    return spec


def _is_installed(spec: ModuleSpec) -> bool:
    place = Path(spec.origin or next(iter(spec.submodule_search_locations or ()), ""))
    is_compiled = bool(spec.origin) and place.suffix != ".py"
    return is_compiled or not _LIBRARY_FOLDERS.isdisjoint(place.parts)


def _is_users(name: str) -> bool:
    top = name.partition(".")[0]
    if top == "sweep" or top in sys.stdlib_module_names or not (spec := _spec(top)):
        return False
    # A solvers.py of the user's own is theirs, but our package in a checkout is not.
    is_ours = top in _OURS and spec.origin == str(_ROOT / top / "__init__.py")
    return not is_ours and not _is_installed(spec)


def _read(name: str, spec: ModuleSpec) -> Source:
    path, is_package = spec.origin or name, spec.submodule_search_locations is not None
    short_path = name.replace(".", "/") + ("/__init__.py" if is_package else ".py")
    try:
        text = util.decode_source(Path(path).read_bytes()) if path.endswith(".py") else ""
    except (OSError, SyntaxError, UnicodeDecodeError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    return Source(text, path, short_path, is_package, _is_installed(spec))


def _imports(name: str, source: Source) -> Iterator[str]:
    """Yield each imported name that may be a module. A syntax error is left to the import."""
    package = name if source.is_package else name.rpartition(".")[0]
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source.text)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    base = util.resolve_name("." * node.level + (node.module or ""), package)
                    yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
