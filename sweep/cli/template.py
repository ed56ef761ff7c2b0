"""`tardy template`: a workbook in the plain forms, with a small shop in it to type over."""

import shlex
from datetime import datetime
from pathlib import Path
from typing import Any

from solvers.core.errors import require
from sweep.cli.arguments import Parser
from sweep.common.terminal import say

FLAGS = '--strict --start "2026-03-02 08:00" --hours "Mon-Fri 08:00-16:00"'


def _march(day: int, hour: int) -> datetime:
    return datetime(2026, 3, day, hour)


SHEETS: dict[str, list[tuple[Any, ...]]] = {
    "operations": [
        (
            "job",
            "step",
            "machine",
            "processing_time (hours)",
            "family",
            "lag (hours)",
            "release_date",
            "due_date",
            "weight",
            "fixed_start",
        ),
        ("frame", 1, "saws", 3, "steel", None, None, _march(3, 16), 2, None),
        ("frame", 2, "mill", 4, "steel", 2, None, _march(3, 16), 2, None),
        ("frame", 3, "none", 5, None, None, None, _march(3, 16), 2, None),
        ("shaft", 1, "lathe|mill", 4, "steel", None, _march(2, 10), _march(3, 12), 1, None),
        ("shaft", 2, "saws", 2, "steel", None, None, _march(3, 12), 1, None),
        ("cover", 1, "saw1", 2, "brass", 1, None, _march(2, 16), 1, _march(2, 9)),
        ("cover", 2, "mill", 3, "brass", None, None, _march(2, 16), 1, None),
    ],
    "machines": [
        ("machine", "group", "speed", "hours", "available_from"),
        ("saw1", "saws", 1, None, None),
        ("saw2", "saws", 1.5, None, _march(2, 10)),
        ("lathe", None, 1, "Mon-Fri 08:00-12:00", None),
        ("mill", None, 1, None, None),
    ],
    "downtime": [("machine", "start", "finish"), ("mill", _march(3, 8), _march(3, 9))],
    "setups": [
        ("machine", "from", "to", "time (hours)"),
        ("mill", "steel", "brass", 1),
        ("mill", "brass", "steel", 0.5),
        ("saws", "steel", "brass", 0.25),
        ("saws", "brass", "steel", 0.25),
    ],
}


def main(arguments: list[str]) -> int:
    """Write the workbook, unless a file of that name exists."""
    parser = Parser(
        prog="tardy template",
        description="Write a workbook to fill in for tardy solve, with an example in each sheet.",
    )
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=Path("shop.xlsx"),
        metavar="FILE",
        help="(default: shop.xlsx)",
    )
    path = parser.parse_args(arguments).file
    require(path.suffix.lower() == ".xlsx", f"{path}: the name must end in .xlsx")
    require(path.parent.is_dir(), f"{path}: there is no folder {path.parent}")
    require(not path.exists(), f"{path} exists already; give another name")
    from sweep.schedules.xlsx import workbook

    sheets = [
        (title, {name: cells for name, *cells in zip(*rows, strict=True)})
        for title, rows in SHEETS.items()
    ]
    path.write_bytes(workbook(sheets))
    say(f"Saved {path}. Type over its example, and delete what you do not need.")
    say(f"To plan the example: tardy solve {shlex.quote(str(path))} {FLAGS}")
    return 0
