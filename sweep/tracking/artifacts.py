"""Putting a run's files where a server will find them.

MLflow sends files through a server only if their location begins with `mlflow-artifacts:`. To any
`file:` location it writes on the client's own disk, whichever machine the location was meant for.
"""

import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from sweep.tracking.client import (
    MlflowClient,
    ViewType,
    get_artifact_repository,
    listed_by_server,
    takes_uploads,
)
from sweep.tracking.location import SERVED, local_path

WriteFiles = Callable[[Path], object]

_PROBE_TAG = "tardy.probe"
# A run's location ends in RUN/artifacts, with or without its experiment's number before that.
# So many of its parts make the path of an upload, and 0 stands for this machine's own disk.
_DEPTHS = (0, 2, 3)


def send(write: WriteFiles, location: str, uri: str) -> None:
    """Have the files written, and upload them to a run's artifact location."""
    with _written(write) as folder:
        get_artifact_repository(location, uri).log_artifacts(str(folder))


def one_by_one(write: WriteFiles) -> Iterator[WriteFiles]:
    """Yield a writer for each single one of the files, the smallest first."""
    with _written(write) as source:
        files = (path for path in source.rglob("*") if path.is_file())
        for path in sorted(files, key=lambda path: path.stat().st_size):
            yield partial(_copy_file, path, path.relative_to(source))


def _copy_file(source: Path, name: Path, folder: Path) -> None:
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, folder / name)


class ServersDisk:
    """The delivery of files to locations that name a folder on the server's disk.

    Only the server's listing shows that a file got there.
    """

    def __init__(self, client: MlflowClient, uri: str) -> None:
        self._client = client
        self._uri = uri
        self._depths = list(_DEPTHS)  # the one that worked last comes first

    @cached_property
    def takes_uploads(self) -> bool:
        """Whether the server accepts files itself."""
        return takes_uploads(self._uri)

    def put(self, run_id: str, location: str, write: WriteFiles) -> bool:
        """Have the files written, and deliver them. Return whether the server lists them."""
        with _written(write) as folder:
            return bool(self._deliver(run_id, location, folder))

    def can_reach(self, experiment: str) -> bool:
        """Return whether our files reach an experiment's folder.

        The test is an empty file, in a deleted run that every such test uses again.
        """
        client = self._client
        found = client.search_runs([experiment], f"tags.`{_PROBE_TAG}` = '1'", ViewType.ALL, 1)
        run = (found[0] if found else client.create_run(experiment, tags={_PROBE_TAG: "1"})).info
        if run.lifecycle_stage == "active":
            client.set_terminated(run.run_id)
            client.delete_run(run.run_id)
        with _written(lambda folder: (folder / uuid.uuid4().hex).touch()) as folder:
            if route := self._deliver(run.run_id, run.artifact_uri, folder):
                self._remove(folder, route)
        return bool(route)

    def _deliver(self, run_id: str, location: str, folder: Path) -> str | None:
        """Try each route to a location, and return the one after which the server lists the files.

        The location may be in the folder that takes the uploads, or in one that we share.
        """
        sizes = {e.name: e.stat().st_size if e.is_file() else None for e in folder.iterdir()}
        path = local_path(location).absolute()
        for depth in self._depths:
            route = SERVED + str(PurePosixPath(*path.parts[-depth:])) if depth else location
            if depth and not self.takes_uploads:
                continue
            undo = self._upload(folder, route) if depth else _copy(folder, path)
            if sizes.items() <= listed_by_server(self._uri, run_id).items():
                self._depths = [depth, *(other for other in self._depths if other != depth)]
                return route
            undo()
        return None

    def _upload(self, folder: Path, route: str) -> Callable[[], object]:
        get_artifact_repository(route, self._uri).log_artifacts(str(folder))
        return partial(self._remove, folder, route)

    def _remove(self, folder: Path, route: str) -> None:
        # A server may let its users add files, but not delete them.
        with suppress(OSError):
            for each in folder.iterdir():
                get_artifact_repository(route, self._uri).delete_artifacts(each.name)


def _copy(folder: Path, target: Path) -> Callable[[], object]:
    """Copy a folder's files to the target, and return a function that undoes it.

    A folder that was there already stays: it may serve a copy of the store.
    """
    new: list[Path] = []
    with suppress(OSError):
        new = [each for each in (target, *target.parents) if not each.exists()]
        get_artifact_repository(target.as_uri()).log_artifacts(str(folder))
    return lambda: shutil.rmtree(new[-1], ignore_errors=True) if new else None


@contextmanager
def _written(write: WriteFiles) -> Iterator[Path]:
    with TemporaryDirectory(prefix="tardy-artifacts-") as folder:
        write(Path(folder))
        yield Path(folder)
