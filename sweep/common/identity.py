"""Which keys of a config go into the hashes that identify its runs."""

from collections.abc import Mapping
from typing import Any

# Keys that a later release added, with their defaults. At its default a key stays out of every
# hash, or older folders would compute their runs again.
LATER_KEYS: dict[str, object] = {
    "plugins": [],
    "lookahead": 1,
    "independent_seeds": False,
    "evolved": "v1",
    "gp.rotate": False,
    "gp.cut_off": None,
    "gp.merge_twins": True,
    "gp.constants": None,
    "gp.fit_constants": 0,
    "gp.selection": {"_target_": "tournament"},
    "gp.variation": {"_target_": "uniform"},
    **{
        f"problem.{key}": None
        for key in ("optima", "machines", "objective", "setups", "ignore", "hours", "holidays")
    },
    **{f"problem.{key}": None for key in ("resources", "downtime", "where")},
    "problem.alternatives": False,
    "problem.strict": False,
    "problem.times": "uniform",
    "problem.due_dates": "range",
    "problem.weights": None,
    "problem.held_out": None,
    "problem.validation_path": None,
    "problem.test_path": None,
}
# How the first release read job lists, which it had no key to say.
PLAIN_READING = ("problem.ignore", "release_date,setup_time,step")


def identifying(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the config without the later keys that are at their defaults.

    Runs from before those keys existed then still match.
    """
    return {
        key: identifying(value, f"{prefix}{key}.") if isinstance(value, Mapping) else value
        for key, value in config.items()
        if LATER_KEYS.get(f"{prefix}{key}", ...) != value
        and (f"{prefix}{key}", value) != PLAIN_READING
    }
