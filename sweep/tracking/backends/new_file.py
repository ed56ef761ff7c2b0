"""Creating a SQLite store."""

import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock

from solvers.core.compiled import cache_root
from sweep.common.urls import sqlite_url
from sweep.tracking.location import ARTIFACTS


def create_database(file: Path) -> None:
    """MLflow's migrations take seconds, so they run once on a machine and the result is copied."""

    def copy_template(draft: Path) -> None:
        template = cache_root() / f"mlflow-{version('mlflow')}.db"
        _create_once(template, _migrate)
        shutil.copyfile(template, draft)
        # MLflow's own `Default` experiment still points at the folder where the template was made.
        with closing(sqlite3.connect(draft)) as database, database:
            location = file.parent / ARTIFACTS / "0"
            database.execute("UPDATE experiments SET artifact_location = ?", [location.as_uri()])

    _create_once(file, copy_template)


def _migrate(file: Path) -> None:
    from sweep.tracking.client import MlflowClient

    MlflowClient(sqlite_url(file)).search_experiments()


def _create_once(file: Path, build: Callable[[Path], object]) -> None:
    """Build it under another name: a kill on the way would leave it unusable."""
    if file.exists():
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.part")
    with FileLock(file.with_name(f".{file.name}.lock")):
        if not file.exists():
            for leftover in (draft, draft.with_name(f"{draft.name}-journal")):
                leftover.unlink(missing_ok=True)
            build(draft)
            draft.replace(file)
