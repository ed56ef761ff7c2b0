"""What a file of an earlier format version meant without saying so."""

from sweep.common.identity import PLAIN_READING
from sweep.config.keys import Config

# For each version, the values that keys of later releases must have for its results to stand.
_IMPLIED: dict[int, Config] = {
    1: dict([PLAIN_READING, ("evolved", "v1")]),
}


def implied_by(version: int) -> Config:
    """Defaults in place of today's. Each holds only in the cells that have such a key."""
    later = sorted((each for each in _IMPLIED if each >= version), reverse=True)
    return {key: value for each in later for key, value in _IMPLIED[each].items()}
