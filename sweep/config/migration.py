"""What a file of an earlier format version meant without saying so."""

from contextlib import suppress
from pathlib import Path

from solvers.core.errors import InputError
from sweep.common.identity import PLAIN_READING
from sweep.config.documents import CONFIG_VERSION, read_document
from sweep.config.keys import Config

# For each version, the values that keys of later releases must have for its results to stand.
_IMPLIED: dict[int, Config] = {
    1: dict([PLAIN_READING, ("evolved", "v1")]),
}


def implied_in(folder: Path) -> Config:
    """What an output folder's work was begun with, and is not today's default."""
    with suppress(InputError, TypeError):
        stored = read_document(folder / "config.yaml")
        return implied_by(stored.version or CONFIG_VERSION) | stored.content.get("implied", {})
    return {}


def implied_by(version: int) -> Config:
    """Defaults in place of today's. Each holds only in the cells that have such a key."""
    later = sorted((each for each in _IMPLIED if each >= version), reverse=True)
    return {key: value for each in later for key, value in _IMPLIED[each].items()}
