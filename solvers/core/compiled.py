"""The `kernel` decorator: Numba compilation with a cache that cannot go stale.

Numba checks only a function's own file, so an edited callee would leave its callers stale. Each
module's cache folder is therefore named after its source and that of all that it imports from us.
"""

import atexit
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCE_ROOT = Path(__file__).parents[2]
_LEAST_ROOM = 20 * 2**20  # on a fuller disk, saving a kernel might end the run
# Parsing the modules would take ten times as long.
_IMPORT = re.compile(r"^ *(?:from (\.+|(?=solvers|gp))([\w.]*) )?import (\([^)]*\)|.*)", re.M)
# NumPy's error model drops the zero checks that would keep loops from being vectorised.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED = {**_OPTIONS, "forceinline": True}  # for an overload that is to be like `inlined`

# Marks an argument as a plain integer. Numba would compile the callee again for each literal.
as_int = cast(Callable[[Any], int], np.int64)


def kernel(function: Function, *modules: str) -> Function:
    """Compile `function` on its first call from Python, and keep the result on disk.

    `modules` names any module whose code the function reaches without an import, through the types
    of its arguments. A change to one of them also renews the cache.
    """
    with caching_in(_source_hash(function.__module__, *modules)):
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile `function` now, for calls through its `address`, and keep the result on disk."""
    with caching_in(_source_hash(function.__module__)):
        return numba.cfunc(signature, cache=True, error_model="numpy")(function)


@contextmanager
def caching_in(name: str) -> Iterator[None]:
    """Cache the functions that are decorated in this block in the named folder of our cache."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_root() / f"{name}-{processor_id()}")
    try:
        yield
    finally:
        numba.config.CACHE_DIR = users_folder


def subkernel(function: Function, **options: Any) -> Function:
    """Compile a function that only kernels may call.

    Without an entry from Python it compiles much sooner.
    """
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)(function))


def inlined(function: Function) -> Function:
    """Compile a subkernel that is always merged into its caller."""
    return subkernel(function, forceinline=True)


def borrowing(function: Function) -> Function:
    """Compile an inlined subkernel that makes no arrays, and so need not count references."""
    return subkernel(function, forceinline=True, _nrt=False)


def specialised(function: Function, *examples: object) -> Function:
    """Return a kernel compiled for arguments of exactly the types of `examples`.

    This spares each call the 10 µs that Numba takes to tell the type of a tuple of many arrays.
    """
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, examples))))


@cache
def processor_id() -> str:
    """Return a short hash of the kind of processor that code is compiled for.

    Nodes of several kinds may share a cache. Numba would number their code in one index, which two
    of them may write at once, and one could then load the other's.
    """
    name = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or llvm.get_host_cpu_features().flatten()
    return hashlib.blake2b(f"{name} {features}".encode(), digest_size=4).hexdigest()


@cache
def cache_root() -> Path:
    """Return the folder for compiled code: `TARDY_CACHE_DIR`, or else the user's cache folder.

    Numba will not read a folder that it cannot write. So a read-only or full folder is replaced by
    a folder of links to its files, to which Numba can add. That lies in the user's cache, or else
    is temporary.
    """
    user_cache = user_cache_path("tardy-sweep")
    folder = Path(os.environ.get("TARDY_CACHE_DIR") or user_cache).absolute()
    if _is_writable(folder):
        return folder
    modified = folder.stat().st_mtime_ns if os.access(folder, os.R_OK) else False
    stamp = repr((folder, modified)).encode()
    links = user_cache / f"links-{hashlib.blake2b(stamp, digest_size=8).hexdigest()}"
    if not _is_writable(links):
        links = Path(tempfile.mkdtemp(prefix="tardy-sweep-"))
        atexit.register(shutil.rmtree, links, ignore_errors=True)
    for parent, _, names in os.walk(folder):
        place = links / Path(parent).relative_to(folder)
        place.mkdir(exist_ok=True)
        for name in names:
            if name.endswith(".lock"):
                continue
            with suppress(OSError):  # it is there already, or will be compiled again
                (place / name).symlink_to(Path(parent, name))
    return links


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return shutil.disk_usage(folder).free > _LEAST_ROOM


@cache
def _source_hash(*modules: str) -> str:
    """Return a hash of the source of these modules and of all that they import from us."""
    sources: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in sources:
            sources[name], imported = _read(name)
            waiting += imported
    return hashlib.blake2b(repr(sorted(sources.items())).encode(), digest_size=8).hexdigest()


@cache
def _read(module: str) -> tuple[str, list[str]]:
    """Return the source of one of our modules, and the names of all that it may import."""
    stem = os.path.join(_SOURCE_ROOT, *module.split("."))  # noqa: PTH118 (pathlib is slow)
    for name, suffix in (module, ".py"), (f"{module}.__init__", "/__init__.py"):
        if os.path.isfile(stem + suffix):  # noqa: PTH113
            source, imported = Path(stem + suffix).read_text(encoding="utf-8"), []
            for dots, package, members in _IMPORT.findall(source):
                base = [*name.split(".")[: -len(dots)], *filter(None, [package])]
                imported += [".".join([*base, word]) for word in re.findall(r"[\w.]+", members)]
                imported.append(".".join(base))
            return source, imported
    return "", []
