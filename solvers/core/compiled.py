"""The `kernel` decorator: Numba compilation with a cache that cannot go stale.

Numba checks only a function's own file, so an edited callee would leave its callers stale. Each
module's cache folder is therefore named after its source and that of all that it imports from us.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCE_ROOT = Path(__file__).parents[2]
_OUR_IMPORT = re.compile(r"^from ((?:solvers|gp)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# NumPy's error model drops the zero checks that would keep loops from being vectorised.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call from Python, and keep the result on disk."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_root() / _source_hash(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def subkernel(function: Function) -> Function:
    """A function that only kernels may call. Without a Python entry it compiles much sooner."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def cache_root() -> Path:
    """`TARDY_CACHE_DIR` or the user's cache folder; a temporary one if that is read-only."""
    folder = Path(os.environ.get("TARDY_CACHE_DIR") or user_cache_path("tardy-sweep")).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="tardy-sweep-"))
    return folder


@cache
def _source_hash(module: str) -> str:
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = _SOURCE_ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name in sources or not path.is_file():
            continue
        sources[name] = path.read_text(encoding="utf-8")
        for package, members in _OUR_IMPORT.findall(sources[name]):
            waiting += [package, *(f"{package}.{word}" for word in re.findall(r"\w+", members))]
    return hashlib.blake2b(repr(sorted(sources.items())).encode(), digest_size=8).hexdigest()
