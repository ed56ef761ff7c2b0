"""The saved states of runs that are not finished: a file for each, until the journal has the run.

A checkpoint is a line of JSON followed by a pickle. It is only ever a saving of time. One that is
damaged, or that other algorithms made, is passed over, and its run starts again from its seed.
"""

import hashlib
import io
import json
import pickle
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sweep.common.terminal import say
from sweep.methods.warmup import source_hash

FOLDER = "checkpoints"
FORMAT, VERSION = "tardy-sweep checkpoint", 1
_NUMPY_NAMES = {"_frombuffer", "_reconstruct", "dtype", "ndarray", "record", "scalar"}


def pack_checkpoint(state: object, seconds: float, processor_seconds: float = 0.0) -> bytes:
    """Make a checkpoint of a learner's state, and of the time that it took to reach."""
    content = pickle.dumps((state, seconds, processor_seconds), protocol=5)
    return _heading(content) + content


def unpack_checkpoint(checkpoint: bytes) -> tuple[Any, float, float]:
    """Read the state, the seconds and the processor seconds from a checkpoint."""
    return _StateReader(io.BytesIO(checkpoint.partition(b"\n")[2])).load()


class _StateReader(pickle.Unpickler):
    """An unpickler of arrays and our own classes only, since a folder may come from anyone."""

    def find_class(self, module: str, name: str) -> Any:
        if module.partition(".")[0] == "numpy" and name in _NUMPY_NAMES:
            return super().find_class(module, name)
        if module.startswith(("gp.", "solvers.")) and name.isidentifier():
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"a checkpoint may not hold {module}.{name}")


def _heading(content: bytes) -> bytes:
    checksum = hashlib.blake2b(content, digest_size=16).hexdigest()
    fields = {"format": FORMAT, "version": VERSION, "kernels": source_hash(), "checksum": checksum}
    return json.dumps(fields).encode() + b"\n"


class CheckpointFiles:
    """The checkpoints in an output folder, by the keys of their tasks."""

    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER
        self._keys = {path.name for path in self._folder.glob("[!.]*")}

    def __len__(self) -> int:
        return len(self._keys)

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def read(self, key: str) -> bytes | None:
        """Read a task's checkpoint, or return None if it has none that can be used."""
        if key not in self._keys:
            return None
        with suppress(OSError):
            heading, _, content = (self._folder / key).read_bytes().partition(b"\n")
            if heading + b"\n" == _heading(content):
                return heading + b"\n" + content
        say(
            f"warning: {self._folder / key} is damaged, or was made by another version of the "
            "algorithms. Its run starts again."
        )
        self.discard([key])
        return None

    def write(self, key: str, checkpoint: bytes) -> None:
        """Replace the task's checkpoint, in such a way that a kill leaves the old or the new."""
        self._folder.mkdir(exist_ok=True)
        draft = self._folder / ".part"
        draft.write_bytes(checkpoint)
        draft.replace(self._folder / key)
        self._keys.add(key)

    def discard(self, keys: Iterable[str]) -> None:
        """Delete the checkpoints of these tasks, and with the last one the folder."""
        if not self._keys:
            return
        for key in self._keys.intersection(keys):
            (self._folder / key).unlink(missing_ok=True)
            self._keys.remove(key)
        if not self._keys:
            with suppress(OSError):
                (self._folder / ".part").unlink(missing_ok=True)
                self._folder.rmdir()
