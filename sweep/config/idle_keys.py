"""The GP settings that the chosen selection and variation leave without effect."""

from collections.abc import Mapping
from typing import Any

from sweep.config.keys import TARGET

_OF_OUR_VARIATIONS = (
    "crossover_rate",
    "subtree_mutation_rate",
    "point_mutation_rate",
    "reproduction_rate",
    "insertion_share",
)


def idle_keys(gp: Mapping[str, Any]) -> dict[str, str]:
    """Map each `gp` key that has no effect to the key of the operator that replaces it."""
    idle = {}
    if _name(gp.get("selection", "tournament")) != "tournament":
        idle["tournament_size"] = "selection"
    if "." in _name(gp.get("variation", "")):  # a user's own
        idle |= dict.fromkeys(_OF_OUR_VARIATIONS, "variation")
    return idle


def _name(operator: object) -> str:
    return str(operator.get(TARGET) if isinstance(operator, Mapping) else operator)
