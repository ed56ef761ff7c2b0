"""Checking a database's schema before MLflow opens it.

MLflow migrates an older schema as it connects, without a word. The MLflow that made the database
can then no longer open it.
"""

from functools import cache
from importlib.metadata import version
from importlib.resources import files

import sqlalchemy
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from solvers.core.errors import InputError
from sweep.common.databases import plain_engine

_WAYS_AROUND = (
    "Give tracking.uri another file or the address of its server, or install the MLflow that "
    "made it"
)


def require_current_schema(url: str) -> None:
    """Refuse an MLflow database whose schema is not that of the installed MLflow. It only reads."""
    with plain_engine(url).connect() as connection:
        found = MigrationContext.configure(connection).get_current_revision()
        is_unused = not connection.scalar(sqlalchemy.text("SELECT count(*) FROM experiments"))
    # A kill while MLflow made the tables leaves neither a revision nor the `Default` experiment.
    if found == _revisions()[0] or (found is None and is_unused):
        return
    ours = version("mlflow")
    if found is None or found in _revisions():
        raise InputError(
            f"an MLflow older than {ours} made it, and it is left as it is. {_WAYS_AROUND}. Or "
            "back it up and run `mlflow db upgrade URI`, after which the older one cannot open it."
        )
    raise InputError(
        f"an MLflow newer than {ours} made it, and it is left as it is. {_WAYS_AROUND}."
    )


@cache
def _revisions() -> list[str]:
    """Return the schemas that the installed MLflow knows, its own first."""
    migrations = ScriptDirectory(str(files("mlflow") / "store" / "db_migrations"))
    return [script.revision for script in migrations.walk_revisions()]
