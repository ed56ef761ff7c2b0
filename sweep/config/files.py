"""Where conf/ is installed, and which choices it offers."""

from importlib.resources import files
from pathlib import Path

CONF = Path(str(files("tardy_conf")))


def options_in(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("[!_]*.yaml"))
