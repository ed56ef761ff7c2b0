"""Commands that run beside a test."""

import os
import re
import subprocess
import time
import uuid
from contextlib import suppress
from pathlib import Path

import psutil

_PATIENCE_SECONDS = 600  # a command may have to wait while another test compiles


class Job:
    """A command whose output can be awaited, and whose descendants can be found even as orphans."""

    def __init__(self, *command, machine=None, cwd=None, **environment):
        self._mark = uuid.uuid4().hex
        self._log = Path(f"job-{self._mark}.log").absolute()
        # Ray's workers overwrite their environment with a title, unless told not to.
        marked = {"TARDY_TEST_JOB": self._mark, "SPT_NOENV": "1"}
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*(machine.prefix if machine else []), *map(str, command)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=cwd,
                env=os.environ | marked | {name: str(v) for name, v in environment.items()},
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def until(self, condition):
        """Wait for the condition to give something true, and return that."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            may_yet = self.process.poll() is None and time.monotonic() < deadline
            if outcome := condition():
                return outcome
            assert may_yet, f"the awaited event never came:\n{self.output}"
            time.sleep(0.05)

    def until_it_says(self, pattern):
        return self.until(lambda: re.search(pattern, self.output))

    def status(self, seconds=_PATIENCE_SECONDS):
        return self.process.wait(seconds)

    def signal(self, number):
        """As a terminal does, to the whole foreground group."""
        os.killpg(self.process.pid, number)

    def processes(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                found += [process] if process.environ().get("TARDY_TEST_JOB") == self._mark else []
        return found

    def kill_all(self):
        while processes := self.processes():
            for process in processes:
                with suppress(psutil.Error):
                    process.kill()
        self.process.wait()

    def busy_workers(self):
        return [p for p in self.processes() if _title(p).startswith("ray::_work")]


def _title(process):
    try:
        return " ".join(process.cmdline())
    except psutil.Error:
        return ""
