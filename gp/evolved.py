"""The best rules that we have evolved. The experiment of the same name regenerates each."""

from functools import cache
from pathlib import Path

from gp.program import Program
from gp.storage import load_program

SHIPPED = {
    name: Path(__file__).with_name("shipped") / f"{name}.json"
    for name in ("evolved", "evolved_weighted")
}


def shipped_file(weighted: bool) -> Path:
    return SHIPPED["evolved_weighted" if weighted else "evolved"]


@cache
def evolved_rule(weighted: bool) -> Program:
    return load_program(str(shipped_file(weighted)))
