"""The report's figures as printed, misprints included."""

import json
from functools import cache
from pathlib import Path
from typing import Any


def published(*path: str | int) -> Any:
    """What stands under these keys of published.json, or None where the report has nothing."""
    found = _figures()
    for key in path:
        found = found and found.get(str(key))
    return found


@cache
def _figures() -> Any:
    return json.loads(Path(__file__).with_name("published.json").read_bytes())
