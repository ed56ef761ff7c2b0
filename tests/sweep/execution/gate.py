"""A user's method whose runs wait until a test lets them pass, so that no test races a sweep."""

from pathlib import Path

_SOURCE = """
import os, socket, tempfile, time
from pathlib import Path

def by_slack(jobs, rng, *, k=1.0):
    if gate := os.environ.get("GATE"):
        here = f"{socket.gethostname()}-{os.environ.get('SLURM_JOB_ID')}"
        while len(os.listdir(f"{gate}/passed")) >= int(Path(gate, "allowed").read_text()):
            Path(gate, "waiting", f"{here}-{os.getpid()}").touch()
            time.sleep(0.05)
        os.close(tempfile.mkstemp(dir=f"{gate}/passed")[0])
    return (jobs.d - k * jobs.p + rng.normal(0, 20, jobs.n)).argsort(kind="stable")
"""
GATED = ["method=custom", "method._target_=mine.by_slack"]


class Gate:
    """Commands that have its folder in the variable GATE wait at it."""

    def __init__(self):
        self.folder = Path("gate").absolute()
        for name in ("passed", "waiting"):
            (self.folder / name).mkdir(parents=True)
        Path("mine.py").write_text(_SOURCE)
        self.allow(0)

    @property
    def passed(self):
        return len(list((self.folder / "passed").iterdir()))

    def allow(self, more=10**9):
        (self.folder / "draft").write_text(str(self.passed + more))
        (self.folder / "draft").replace(self.folder / "allowed")

    def hosts_waiting(self, job):
        """The host of each worker of this SLURM job that has had to wait."""
        names = (path.name.split("-") for path in (self.folder / "waiting").iterdir())
        return sorted(host for host, its_job, _ in names if its_job == str(job))
