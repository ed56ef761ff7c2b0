"""The base class of static instances, whose jobs are given as whole numbers."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.objective import objective_named

# No schedule may cost this much, which leaves kernels room to add a few costs in 64 bits.
MAX_COST = 2**60


@dataclass(frozen=True, eq=False)
class StaticInstance:
    """An instance whose jobs are all known at the start."""

    name: str

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        # Rebuilding copies the arrays. Ray's arrive read-only, which Numba would compile anew.
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _require(self, condition: object, message: str) -> None:
        require(condition, f"{self.name}: {message}")

    def _look_up_objective(self) -> None:
        """Replace an objective that was given by name with the objective itself."""
        object.__setattr__(self, "objective", objective_named(vars(self)["objective"]))

    def _copy_whole_numbers(self, columns: Iterable[str], dimensions: int = 1) -> None:
        """Check that these fields hold whole numbers, and replace each with a copy.

        The copies are writable and contiguous: Numba would compile anew for any other kind of
        array.
        """
        for column in columns:
            array = np.asarray(getattr(self, column))
            kind = "list" if dimensions == 1 else "table"
            self._require(
                array.ndim == dimensions and (not array.size or np.can_cast(array.dtype, np.int64)),
                f"{column} must be a {kind} of 64-bit whole numbers",
            )
            object.__setattr__(self, column, array.astype(np.int64, order="C"))


def fingerprint_of(columns: list[Ints], *settings: object) -> str:
    """Return a hash of these numbers and settings."""
    content = np.concatenate(columns).astype("<i8").tobytes()
    rest = " ".join(map(str, settings)).encode()
    return hashlib.blake2b(content + rest, digest_size=16).hexdigest()
