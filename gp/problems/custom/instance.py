"""An instance of a user's problem: whatever their class makes, kept as a pickle."""

import hashlib
import io
import pickle
import reprlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gp.problems.custom.users_class import UsersClass
from solvers.core.errors import InputError
from solvers.core.objective import Objective, Since
from solvers.core.seeds import digest

_COST = Objective().variant(name="cost", label="cost", since=Since.START)


@dataclass(frozen=True)
class UsersInstance:
    """One instance of a user's problem, as a pickle, with the class that simulates it.

    `origin` says how it was drawn. Unlike the fingerprint, that outlasts an edit of the code.
    """

    name: str
    origin: str
    fingerprint: str
    n: int
    definition: UsersClass
    content: bytes = field(compare=False, repr=False)
    is_stand_in: bool = False  # for a rehearsal, in which none of the user's code may run

    shop = "custom"
    weighted = False
    value_scale = 1
    T = R = None

    @property
    def objective(self) -> Objective:
        """The first objective that `problem.objective` names, or else a plain cost."""
        chosen = self.definition.chosen
        return _COST.variant(name=chosen[0], label=chosen[0]) if chosen else _COST

    @classmethod
    def of(cls, definition: UsersClass, name: str, origin: str, data: object) -> "UsersInstance":
        """Pickle what the user's class has made, or say why that fails."""
        try:
            content = pickle.dumps(data, protocol=5)
        except Exception as error:  # pickle raises many kinds
            raise InputError(
                f"{definition.target}: the instance {name} does not pickle, so it cannot be sent "
                f"to a worker: {error}. It is {reprlib.repr(data)}"
            ) from None
        is_list = isinstance(data, list) or (isinstance(data, np.ndarray) and data.ndim)
        size = len(data) if is_list else 1  # type: ignore[arg-type]
        fingerprint = digest(definition.key, _content_hash(data))
        return cls(name, origin, fingerprint, size, definition, content)

    def data(self) -> Any:
        """Unpickle a fresh copy of the instance, which a pass may change."""
        _ = self.definition.users_object  # which imports the classes that it may hold
        return pickle.loads(self.content)


class _Canonical(pickle.Pickler):
    """Gives equal data the same bytes in every process, and wherever the user's files lie."""

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, set | frozenset):
            return "set " + " ".join(sorted(map(_content_hash, value)))
        return value.__qualname__ if isinstance(value, type) else None


def _content_hash(data: object) -> str:
    _Canonical(buffer := io.BytesIO(), protocol=4).dump(data)
    return hashlib.blake2b(buffer.getbuffer(), digest_size=16).hexdigest()
