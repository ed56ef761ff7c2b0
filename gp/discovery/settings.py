"""The `discover.*` settings. Their defaults and meanings are in conf/method/discover.yaml."""

from dataclasses import dataclass
from typing import Literal

from solvers.core.errors import require
from solvers.core.settings import between, validate


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings of one run of `discover`. Making one checks them."""

    budget: float = between(1e-3, 1e7)
    terms: int = between(1, 50)
    fewest_terms: int = between(1, 50)
    rounds: int = between(1, 1000)
    gradient: Literal["auto", "noisy", "shaken"]
    breeds: bool
    bounded: bool
    longer: float = between(1, 1000)
    terminals: tuple[str, ...] | None
    initial_programs: tuple[str, ...]

    def __post_init__(self) -> None:
        for key in "terminals", "initial_programs":
            if isinstance(texts := getattr(self, key), str | list):
                vars(self)[key] = (texts,) if isinstance(texts, str) else tuple(texts)
        validate(self, "discover")
        require(self.terminals != (), "discover.terminals is empty; null gives all of them")
