"""Compiling or loading a method's kernels ahead of a run, so that its timing holds neither."""

import hashlib
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numba
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

from solvers.core.compiled import cache_root
from solvers.core.seeds import digest
from solvers.single.auto import may_need_search, warm_up_auto
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from sweep.methods.catalogue import Method

_WEIGHTED_SAMPLE = SingleInstance.of(TABLE_1.p, TABLE_1.d, range(1, TABLE_1.n + 1))
_loaded: set[str] = set()


def rehearse(method: Method, instances: Sequence[SingleInstance]) -> None:
    """Run the kernels that `method` needs for these instances, doing as little as possible."""
    first = instances[0]
    if method.name == "auto":
        warm_up_auto(first)
    elif method.entry.trains:
        method.with_time_limit(0).train(instances, seed=0).program.sequence(first, 0.0)
    elif method.entry.evolves or method.name == "rule":
        # Their settings may fit one size only, so a sample will not do.
        method.with_time_limit(0).solve(first, seed=0)
    else:
        method.with_time_limit(1).solve(_WEIGHTED_SAMPLE if first.weighted else TABLE_1, seed=0)


@dataclass(frozen=True)
class Kernels:
    """The kernels behind one kind of task, in the cache that a machine's workers share."""

    name: str
    genetic: bool

    @classmethod
    def of(cls, method: Method, instance: SingleInstance) -> "Kernels":
        name = f"rule-{method.rule.kind}" if method.name == "rule" else method.name
        if method.name == "auto" and may_need_search(instance):
            name = "auto-long"
        genetic = bool(method.entry.evolves) or method.name in ("rule", "evolved")
        return cls(f"{name}-weighted" if instance.weighted else name, genetic)

    @property
    def compiled(self) -> bool:
        return self._marker.exists()

    @property
    def _marker(self) -> Path:
        return cache_root() / f"{_build()}-{self.name}.compiled"

    def load(self, rehearsal: Callable[[], object]) -> None:
        if self.name in _loaded:
            return
        if not self.compiled:
            # Numba does not lock its cache. Two locks let the two halves compile side by side.
            with FileLock(cache_root() / ("gp.lock" if self.genetic else "solvers.lock")):
                if not self.compiled:
                    rehearsal()
                    self._marker.touch()
        rehearsal()
        _loaded.add(self.name)


@cache
def source_hash() -> str:
    """Identifies the algorithms, wherever they are installed."""
    return hashlib.blake2b(b"".join(map(Path.read_bytes, _sources())), digest_size=8).hexdigest()


@cache
def _build() -> str:
    """Changes with all that makes Numba compile again."""
    files = [(str(path), path.stat().st_mtime) for path in _sources()]
    return digest(files, sys.version, numba.__version__, get_host_cpu_name())


def _sources() -> list[Path]:
    root = Path(__file__).parents[2]
    return sorted(path for package in ("solvers", "gp") for path in (root / package).rglob("*.py"))
