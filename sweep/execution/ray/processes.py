"""Ending the processes that we started, and finding out why one has ended by itself."""

import os
import re
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

_SECONDS_TO_DIE = 5.0


def kill_session(leader: int) -> None:
    """Kill every other process in the session that `leader` began. Orphans stay in a session."""
    deadline = time.monotonic() + _SECONDS_TO_DIE
    while (members := _session_members(leader)) and time.monotonic() < deadline:
        for process in members:
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.01)


def last_words(log: Path) -> str:
    """Read from a log why its process ended.

    Ray's C++ follows its reason with a long stack trace. Python's reason comes last.
    """
    lines = log.read_text(errors="replace").strip().splitlines() if log.exists() else []
    fatal = (match[1] for line in lines if (match := re.match(r"\[\S+ \S+ [CE] .*?: (.*)", line)))
    return next(fatal, "".join(lines[-1:])).strip()[:400]


def _session_members(leader: int) -> list[psutil.Process]:
    members = []
    for pid in psutil.pids():
        with suppress(psutil.Error, OSError):
            if pid not in (0, os.getpid()) and os.getsid(pid) == leader:
                process = psutil.Process(pid)
                if process.status() != psutil.STATUS_ZOMBIE:
                    members.append(process)
    return members


if __name__ == "__main__":  # What is left of a relay whose driver has died.
    kill_session(os.getpid())
    shutil.rmtree(sys.argv[1], ignore_errors=True)
