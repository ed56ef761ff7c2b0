"""Users' modules as plain data, so that a worker can run them without their files.

Each version of them is imported under a name of its own. So an edited file takes effect in a
process that has run the old one, and a user's gp.py cannot take the place of our package.
"""

import builtins
import copy
import inspect
import linecache
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, cast

from gp.users.files import Source, find_sources
from solvers.core.compiled import cache_root, caching_in
from solvers.core.errors import InputError
from solvers.core.seeds import digest

TARGET = "_target_"  # the config key that names a function or a class, as in Hydra
PACKAGE_PREFIX = "_tardy_user_"
_CACHED = re.compile(r"\bcache\s*=\s*True")


class UserCodeError(InputError):
    """A user's code has raised an exception, or returned something that is of no use."""


@dataclass(frozen=True, eq=False)
class UserCode:
    """The text of some modules, which can be run wherever it is sent."""

    sources: Mapping[str, Source]  # the named modules, and all that they import of the user's own

    @classmethod
    def of(cls, modules: Iterable[str]) -> "UserCode":
        """Read the source of these modules, without running any of it."""
        return cls(find_sources(modules))

    @cached_property
    def hash(self) -> str:
        """A hash of the source, which is part of a task's key."""
        return digest({name: source.text for name, source in self.sources.items()})

    def module(self, name: str) -> ModuleType:
        """Import one of the modules from the source that is held here."""
        # The same text in another folder is another module, or errors would name the wrong file.
        root = f"{PACKAGE_PREFIX}{digest(self.hash, [s.path for s in self.sources.values()])}"
        if root not in sys.modules:
            sys.meta_path.insert(0, _Importer(root, self.sources))
            import_module(root)
        with self.blamed():
            return import_module(name if self.sources[name].installed else f"{root}.{name}")

    def find(self, target: str, noun: str = "function") -> Any:
        """Import and return the function or class with this dotted name."""
        module = max((name for name in self.sources if target.startswith(f"{name}.")), key=len)
        holder, path = self.module(module), target.removeprefix(f"{module}.")
        found: Any = holder
        for name in path.split("."):
            found = getattr(found, name, None)
        if not callable(found):
            defined = [
                name for name, value in vars(holder).items() if inspect.getmodule(value) is holder
            ]
            raise InputError(
                f"{module} has no {noun} {path!r}; it has {', '.join(defined) or 'none'}"
            )
        return found

    def has(self, target: str) -> bool:
        """Whether this dotted name lies in one of the modules."""
        return any(target.startswith(f"{name}.") for name in self.sources)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn any exception in this block into a UserCodeError that shows the user's line."""
        try:
            yield
        except UserCodeError:
            raise
        except (Exception, SystemExit) as error:
            raise self.blame(error) from error

    def blame(self, error: BaseException) -> UserCodeError:
        """Make the UserCodeError for an exception that passed through the user's code."""
        if isinstance(error, UserCodeError):
            return error
        places = [(f.filename, f.lineno, f.name) for f in traceback.extract_tb(error.__traceback__)]
        cause = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            places.append((str(error.filename), error.lineno, "<module>"))
            cause = f"{type(error).__name__}: {error.msg}"
        return UserCodeError(self.located(cause, places))

    def located(self, cause: str, places: Sequence[tuple[str, int | None, str]]) -> str:
        """Write an error's cause after the innermost place in the user's code, with its line.

        `places` are the path, line number and function of each frame.
        """
        by_path = {source.path: source for source in self.sources.values()}
        by_path |= {_copy_of(source): source for source in self.sources.values()}
        for path, number, function in reversed(places):
            if (source := by_path.get(path)) and number:
                line = "".join(source.text.split("\n")[number - 1 : number]).strip()
                inside = "" if function == "<module>" else f", in {function}"
                return f"{source.short_path}, line {number}{inside}: {cause}\n    {line}"
        return cause


def arguments_in(section: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments beside a `_target_`, as a copy that the user's code may change."""
    # Hydra's users write `_partial_: true` for a function that is called later, as ours are.
    return copy.deepcopy({k: v for k, v in section.items() if k not in (TARGET, "_partial_")})


def require_call(
    name: str, function: Callable[..., Any], leading: Sequence[str], arguments: Mapping[str, Any]
) -> None:
    """Refuse a function that cannot be called with these leading and named arguments."""
    signature = inspect.signature(function)
    try:
        signature.bind(*leading, **arguments)
    except TypeError as error:
        call = ", ".join([*leading, *(f"{argument}=…" for argument in arguments)])
        raise InputError(
            f"cannot call {name}({call}): {error}. It is defined as {signature}"
        ) from None


def _copy_of(source: Source) -> str:
    return str(cache_root() / f"{PACKAGE_PREFIX}{digest(source.text)}" / source.short_path)


def _path_for_numba(source: Source) -> str:
    """Return a file that holds this source, since Numba caches only what has one.

    On a node that lacks the user's file, a copy in our cache stands in.
    """
    if not _CACHED.search(source.text) or Path(source.path).is_file():
        return source.path
    if not (path := Path(_copy_of(source))).is_file():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source.text, encoding="utf-8")
    return str(path)


class _Importer:
    """Finds and loads the modules of one UserCode, as parts of the package `root`."""

    def __init__(self, root: str, sources: Mapping[str, Source]) -> None:
        self._root = root
        self._sources = {f"{root}.{name}": s for name, s in sources.items() if not s.installed}
        self._sources[root] = Source("", "", "", is_package=True)

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        source, loader = self._sources.get(name), cast(Any, self)
        return ModuleSpec(name, loader, is_package=source.is_package) if source else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        source = self._sources[module.__name__]
        text, path = source.text, _path_for_numba(source)
        # With no time of change, tracebacks and `inspect` use this text and not the file's.
        linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
        names = vars(module)
        names |= {"__file__": path, "__builtins__": vars(builtins) | {"__import__": self._import}}
        # What Numba caches refers to this package by name, so each has a folder of its own.
        with caching_in(self._root):
            exec(compile(text, path, "exec", dont_inherit=True), names)

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = f"{self._root}.{name.partition('.')[0]}"
        if level or top not in self._sources:
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(f"{self._root}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[top]
