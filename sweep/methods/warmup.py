"""Compiling or loading a method's kernels ahead of a run, so that its timing holds neither."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numba
from filelock import FileLock

from gp.problems import problem_of
from solvers.core.compiled import cache_root, processor_id
from solvers.core.model import Instance
from solvers.core.seeds import digest

_loaded: set[str] = set()


class Kernels(NamedTuple):
    """The kernels behind one kind of task, in the cache that a machine's workers share."""

    name: str
    genetic: bool
    compiles: bool = True

    @classmethod
    def of(cls, method: str, instance: Instance, genetic: bool = False) -> "Kernels":
        """Name the kernels of a method for instances like this one."""
        name = f"{problem_of(instance).name}-{method}"
        return cls(f"{name}-weighted" if instance.weighted else name, genetic)

    @property
    def compiled(self) -> bool:
        """Whether the kernels are in the cache already."""
        return not self.compiles or self._marker.exists()

    @property
    def _marker(self) -> Path:
        return cache_root() / f"{_build()}-{self.name}.compiled"

    def load(self, rehearsal: Callable[[], object]) -> None:
        """Compile or load the kernels by calling `rehearsal`. Only one process compiles."""
        if self.name in _loaded:
            return
        if not self.compiled:
            # Numba does not lock its cache. Two locks let the two halves compile side by side.
            # Another installation compiles other files, and so need not be waited for.
            half = "gp" if self.genetic else "solvers"
            with FileLock(cache_root() / f"{_build()}-{half}.lock"):
                if not self.compiled:
                    rehearsal()
                    self._marker.touch()
        rehearsal()
        _loaded.add(self.name)


@cache
def source_hash() -> str:
    """Hash the source of the algorithms. The hash is the same wherever they are installed."""
    return hashlib.blake2b(b"".join(map(Path.read_bytes, _sources())), digest_size=8).hexdigest()


@cache
def _build() -> str:
    """Hash all that makes Numba compile again when it changes."""
    files = [(str(path), path.stat().st_mtime) for path in _sources()]
    return digest(files, sys.version, numba.__version__, processor_id())


def _sources() -> list[Path]:
    root = Path(__file__).parents[2]
    return sorted(path for package in ("solvers", "gp") for path in (root / package).rglob("*.py"))
