"""The paper's figures as printed, misprints included."""

import json
from functools import cache
from pathlib import Path
from typing import Any


def published(*path: str | int) -> Any:
    """Look up these keys in published.json. Return None where the paper has nothing."""
    found = _figures()
    for key in path:
        if not found:
            break
        found = found.get(str(key))
    return found


@cache
def _figures() -> Any:
    return json.loads(Path(__file__).with_name("published.json").read_bytes())
