"""Creating a SQLite store."""

import glob
import uuid
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock


def create_once(file: Path, build: Callable[[Path], object]) -> None:
    """Build the file unless it exists, under another name: a kill would leave it unusable."""
    if file.exists():
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.with_name(f".{file.name}.lock")):
        if file.exists():
            return
        for leftover in file.parent.glob(f".{glob.escape(file.name)}.part*"):
            leftover.unlink()
        # MLflow remembers each address that it has opened, and makes no tables there again.
        draft = file.with_name(f".{file.name}.part-{uuid.uuid4().hex}")
        build(draft)
        draft.replace(file)
