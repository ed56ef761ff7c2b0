"""The defaults that have changed since a release, and which stored work still means them.

A request carries those that apply to it in `implied`, and config.yaml records them.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gp.programs.shipped import NEWEST
from solvers.core.errors import InputError
from sweep.common.identity import PLAIN_READING
from sweep.config.documents import CONFIG_VERSION, read_document
from sweep.config.keys import Config


class FormerDefault(NamedTuple):
    """A key's earlier default, and the last version of the format that had it."""

    key: str
    value: object
    last_version: int | None  # of the config format whose files mean this value without saying so


# Not a key of any cell: `range(0.2,0.8,0.2)` once gave 0.6000000000000001, which seeds other jobs.
RANGES = "ranges"
# The key that names the edition of the shipped rules, and also their name as a `rule`.
EVOLVED = "evolved"

# Of those with one key, the oldest comes last.
FORMER_DEFAULTS = (
    FormerDefault(*PLAIN_READING, last_version=1),
    FormerDefault(EVOLVED, "v2", last_version=2),
    FormerDefault(EVOLVED, "v1", last_version=1),
    FormerDefault(RANGES, "inexact", last_version=2),
    # A study's name tells its sampler, and a new study from an old file gets today's.
    FormerDefault("tune.sampler", "tpe", last_version=None),
)


def implied_by(version: int) -> Config:
    """Return the former defaults that a file of this format version means.

    Each holds only where a cell has its key.
    """
    return {
        former.key: former.value
        for former in FORMER_DEFAULTS
        if former.last_version and version <= former.last_version
    }


def implied_in(folder: Path) -> Config:
    """Return the former defaults that an output folder's work was begun with."""
    with suppress(InputError, TypeError):
        stored = read_document(folder / "config.yaml")
        return implied_by(stored.version or CONFIG_VERSION) | stored.content.get("implied", {})
    return {}


def had_a_range(folder: Path) -> bool:
    """Return whether an output folder's work was begun with a range of inexact values."""
    return RANGES in implied_in(folder) and b"range(" in (folder / "config.yaml").read_bytes()


def with_edition(config: Config, implied: Config, shop_of: Callable[[Config], str]) -> Config:
    """Set `evolved` in a cell's config to the value with which its runs are hashed.

    Before v3, only `method=evolved` on one machine had that key. For all other work from then,
    v1 takes its place, since that value is left out of every hash.
    """
    if config.get("rule") == EVOLVED:
        return config | {EVOLVED: "v1" if EVOLVED in implied else NEWEST}
    if config.get(EVOLVED) == "v2" and shop_of(config["problem"]) != "single":
        return config | {EVOLVED: "v1"}
    return config
