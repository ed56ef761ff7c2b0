"""What of a config identifies its runs."""

from collections.abc import Mapping
from typing import Any

# Keys that a later release added, with their defaults. At its default a key stays out of every
# hash, or older folders would compute their runs again.
LATER_KEYS: dict[str, object] = {
    "plugins": [],
    "gp.rotate": False,
    "gp.cut_off": None,
}


def identifying(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    return {
        key: identifying(value, f"{prefix}{key}.") if isinstance(value, Mapping) else value
        for key, value in config.items()
        if LATER_KEYS.get(f"{prefix}{key}", ...) != value
    }
