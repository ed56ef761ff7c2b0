"""Writing to a SQLite store without MLflow, which takes 2 s to import and 90 ms for a run.

This is done only for the schemas that the tests show to get the same rows as from MLflow's client.
"""

import sqlite3
import time
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from more_itertools import chunked

from sweep.tracking.backends.backend import Experiment, Logged, Point, WriteFiles
from sweep.tracking.location import artifact_root, is_on_a_disk, local_path, without_a_server

KNOWN_SCHEMAS = ("f4a9b2c7d1e6",)
_NAME_TAG = "mlflow.runName"
_SECONDS_OF_PATIENCE = 60  # with other commands that write to the file
# Each statement gives up the interpreter's lock, and may wait 5 ms to get it back.
_ROWS_PER_STATEMENT = 100
_MOST_ROWS_HELD = 50_000

_RUNS = """INSERT INTO runs (run_uuid, name, start_time, artifact_uri, experiment_id, status,
    user_id, source_type, source_name, entry_point_name, source_version, lifecycle_stage)
    SELECT *, 'RUNNING', 'unknown', 'UNKNOWN', '', '', '', 'active' FROM (VALUES {})"""
_TAGS = "INSERT OR REPLACE INTO tags (key, value, run_uuid) VALUES {}"
_PARAMS = "INSERT OR IGNORE INTO params (key, value, run_uuid) VALUES {}"
_METRICS = """INSERT OR IGNORE INTO metrics (key, value, timestamp, step, run_uuid) VALUES {}"""
_LATEST = """INSERT INTO latest_metrics (key, value, timestamp, step, run_uuid, is_nan)
    SELECT *, 0 FROM (VALUES {}) WHERE true ON CONFLICT (key, run_uuid) DO UPDATE
    SET (value, timestamp, step, is_nan) = (excluded.value, excluded.timestamp, excluded.step, 0)
    WHERE (excluded.step, excluded.timestamp, excluded.value) > (step, timestamp, value)"""
_EXPERIMENT = """SELECT CAST(experiment_id AS TEXT), name, artifact_location,
    lifecycle_stage = 'active' FROM experiments WHERE {} = ? AND workspace = 'default'"""
_IS_ACTIVE = "SELECT 1 FROM experiments WHERE experiment_id = ? AND lifecycle_stage = 'active'"
_OF_OUR_RUNS = """SELECT {} FROM runs JOIN tags AS ours USING (run_uuid) {}
    WHERE experiment_id = ? AND lifecycle_stage = 'active' AND ours.key = ? AND ours.value = ?
    ORDER BY start_time DESC, run_uuid"""


def has_known_schema(file: Path) -> bool:
    try:
        with _connected(file) as database:
            found = database.execute("SELECT version_num FROM alembic_version").fetchone()
    except sqlite3.Error:  # MLflow's client will say what is wrong
        return False
    return bool(found) and found[0] in KNOWN_SCHEMAS


class SqliteBackend:
    """Holds changes back until `flush`, so that the file is locked briefly and synced seldom."""

    def __init__(self, uri: str, file: Path) -> None:
        self._uri = uri
        self._file = file
        self._root = artifact_root(uri)
        self._rows: dict[str, list[Sequence[Any]]] = {
            statement: [] for statement in (_RUNS, _TAGS, _PARAMS, _METRICS, _LATEST)
        }
        self._experiment = ""
        self._changes: defaultdict[str, dict[str, Any]] = defaultdict(dict)

    def experiment(self, column: str, value: str) -> Experiment | None:
        with _connected(self._file) as database:
            found = database.execute(_EXPERIMENT.format(column), [value]).fetchone()
        return Experiment(*found) if found else None

    def create_experiment(self, name: str, location: str | None, tags: Mapping[str, str]) -> None:
        statement = """INSERT OR IGNORE INTO experiments (name, artifact_location, lifecycle_stage,
            creation_time, last_update_time) VALUES (?, ?, 'active', ?, ?)"""
        with _connected(self._file) as database:
            made = database.execute(statement, [name, location, now := _now(), now])
            database.executemany(
                "INSERT INTO experiment_tags (key, value, experiment_id) VALUES (?, ?, ?)",
                [(*tag, made.lastrowid) for tag in tags.items() if made.rowcount],
            )

    def is_out_of_reach(self, experiment: Experiment) -> bool:
        return False

    def runs(self, experiment: Experiment, tag: str, value: str) -> Iterable[Logged]:
        self._experiment = experiment.number
        with _connected(self._file) as database:

            def select(columns: str, join: str = "") -> Iterable[Any]:
                query = _OF_OUR_RUNS.format(f"run_uuid, {columns}", join)
                return database.execute(query, [experiment.number, tag, value])

            def pairs(table: str) -> Iterable[Any]:
                return select("it.key, it.value", f"JOIN {table} AS it USING (run_uuid)")

            database.execute("BEGIN")
            rows = select("status, start_time, artifact_uri")
            found = {row[0]: Logged(row[0], row[1], row[2], row[3], {}) for row in rows}
            for run_id, key, text in pairs("tags"):
                found[run_id].tags[key] = text
            for run_id, key, _ in pairs("params"):
                found[run_id].params.add(key)
            for run_id, key, number in pairs("latest_metrics"):
                found[run_id].metrics[key] = number
        return found.values()

    def create_run(self, experiment: Experiment, name: str, tags: Mapping[str, str]) -> Logged:
        if len(self._rows[_METRICS]) > _MOST_ROWS_HELD:
            self.flush()
        run_id = uuid.uuid4().hex
        location = f"{experiment.location.rstrip('/')}/{run_id}/artifacts"
        run = Logged(run_id, "RUNNING", _now(), location, dict(tags))
        self._rows[_RUNS].append((run_id, name, run.start_time, location, int(experiment.number)))
        self.log(run, (), {}, {**tags, _NAME_TAG: name})
        return run

    def set_status(self, run: Logged, status: str, name: str | None = None) -> None:
        changes = self._changes[run.run_id]
        changes["status"] = status
        if status != "RUNNING":
            changes["end_time"] = _now()
        if name:
            changes["name"] = name
            self.log(run, (), {}, {_NAME_TAG: name})

    def delete(self, run: Logged) -> None:
        self._changes[run.run_id] |= {"lifecycle_stage": "deleted", "deleted_time": _now()}

    def log(
        self,
        run: Logged,
        points: Sequence[Point],
        params: Mapping[str, str],
        tags: Mapping[str, str],
    ) -> None:
        owner = (run.run_id,)
        self._rows[_TAGS] += [tag + owner for tag in tags.items()]
        self._rows[_PARAMS] += [param + owner for param in params.items()]
        self._rows[_METRICS] += [point + owner for point in points]
        latest = {point[0]: point for point in points}  # a curve's points come in order
        self._rows[_LATEST] += [point + owner for point in latest.values()]

    def upload(self, run: Logged, write: WriteFiles) -> bool:
        if (location := without_a_server(run.location, self._root)) != run.location:
            run.location = self._changes[run.run_id]["artifact_uri"] = location
        if not is_on_a_disk(location):
            from sweep.tracking.backends.artifacts import send

            send(write, location, self._uri)
            return True
        folder = local_path(location)
        folder.mkdir(parents=True, exist_ok=True)
        write(folder)
        return True

    def flush(self) -> None:
        if not (self._changes or any(self._rows.values())):
            return
        with _connected(self._file) as database:
            database.execute("BEGIN IMMEDIATE")
            if not database.execute(_IS_ACTIVE, [self._experiment]).fetchone():
                raise LookupError("the experiment has been deleted")
            for statement, rows in self._rows.items():
                for some in chunked(rows, _ROWS_PER_STATEMENT):
                    marks = ",".join([f"({','.join('?' * len(some[0]))})"] * len(some))
                    database.execute(statement.format(marks), [*chain.from_iterable(some)])
            for run_id, changes in self._changes.items():
                columns = ", ".join(f"{column} = ?" for column in changes)
                statement = f"UPDATE runs SET {columns} WHERE run_uuid = ?"
                database.execute(statement, [*changes.values(), run_id])
        self._changes.clear()
        for rows in self._rows.values():
            rows.clear()


@contextmanager
def _connected(file: Path) -> Iterator[sqlite3.Connection]:
    """One transaction. It never creates the file, in case that was deleted meanwhile."""
    database = sqlite3.connect(f"{file.as_uri()}?mode=rw", _SECONDS_OF_PATIENCE, uri=True)
    with closing(database), database:
        yield database


def _now() -> int:
    return int(time.time() * 1000)
