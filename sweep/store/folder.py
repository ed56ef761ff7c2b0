"""The output folder: claiming it, and writing to it without leaving half a file."""

from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from filelock import FileLock, Timeout

from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from sweep.common.signals import sigterm_as_ctrl_c
from sweep.common.terminal import say
from sweep.methods.warmup import source_hash
from sweep.store.journal import Journal, JournalLine, is_journal

JOURNAL = "journal.jsonl"
_LOCK = ".lock"
_IGNORED = (_LOCK, ".DS_Store", ".gitkeep", "lost+found")
_EARLIER = "earlier"
# The algorithms of releases whose seeded results the tests show to be ours.
_SAME_RESULTS = ("78f18a915880bb17", "48192f5cdc9a62c0")
# What is written anew from the journal by every command.
_DERIVED = (
    "config.yaml",
    "results.csv",
    "runs.csv",
    "summary.csv",
    "failures.csv",
    "champions.csv",
    "trade_offs.csv",
    "trials.csv",
    "best.yaml",
    "front.csv",
    "front",
    "programs",
    "report.html",
    "tables",
    "figures",
)


@dataclass(frozen=True)
class Folder:
    """An output folder that this command has claimed, with its journal."""

    path: Path
    journal: Journal

    def adopt(self, cells: Collection[str]) -> str:
        """Make these cells the folder's subject, and return an identity for tracking them.

        Repeating or widening a sweep keeps the identity. Any other change first moves the files
        that describe the old cells aside. The journal keeps every run either way.
        """
        before = self.journal.result("subject") or {"cells": [], "archived": 0, "id": None}
        subject = before | {"cells": sorted(cells), "kernels": source_hash()}
        if before.get("kernels") not in (None, subject["kernels"], *_SAME_RESULTS):
            say(
                f"warning: {self.path} holds runs made by another version of the algorithms. "
                "They are reused; choose another `out` to compute them again."
            )
        if not set(before["cells"]) <= set(cells):
            subject |= {"archived": before["archived"] + 1, "id": None}
            self._archive(self.path / _EARLIER / str(subject["archived"]))
        subject["id"] = subject["id"] or digest(self.journal.id, subject["cells"])
        if subject != before:
            self.journal.append([JournalLine.of_result("subject", subject)])
        return str(subject["id"])

    def _archive(self, target: Path) -> None:
        target.mkdir(parents=True, exist_ok=True)
        for name in _DERIVED:
            if (self.path / name).exists():
                (self.path / name).replace(target / name)
        say(f"The config has changed. The files of the earlier one are now in {target}.")


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Claim the folder. While it is open there is work to keep, so SIGTERM acts as Ctrl-C."""
    try:
        require(path.is_dir() or not path.exists(), f"out: {path} is a file, not a folder")
        path.mkdir(parents=True, exist_ok=True)
        others = sorted(entry.name for entry in path.iterdir() if entry.name not in _IGNORED)
        require(
            not others or is_journal(path / JOURNAL),
            f"out: {path} holds files that are not ours ({', '.join(others[:3])}); "
            "choose a new or empty folder",
        )
        lock = FileLock(path / _LOCK).acquire(blocking=False)
    except Timeout:
        raise InputError(f"out: another process is using {path}") from None
    except (PermissionError, NotADirectoryError, FileNotFoundError) as error:
        raise InputError(f"out: cannot use {path}: {error.strerror}") from None
    with lock, sigterm_as_ctrl_c(), closing(Journal(path / JOURNAL)) as journal:
        yield Folder(path, journal)


@contextmanager
def replacing(path: Path) -> Iterator[IO[str]]:
    """Write a text file that appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
