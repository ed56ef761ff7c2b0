"""How many cores this process has been given."""

import os
from contextlib import suppress
from pathlib import Path

# What SLURM, Grid Engine, PBS and Torque grant on this machine. They need not enforce it.
_GRANTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS", "NCPUS", "PBS_NUM_PPN")
_CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"])


def usable_cores() -> int:
    """Count the cores to work on: the least that `taskset`, a scheduler and a quota allow."""
    limits = [reachable_cores()]
    for name in _GRANTS:
        grant = os.environ.get(name, "")
        if grant.isdecimal() and int(grant) > 0:
            limits.append(int(grant))
    return min(limits)


def reachable_cores() -> int:
    """Count the cores that the operating system lets this process use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for names in _QUOTA_FILES:
        with suppress(OSError, ValueError):  # no quota is "max" or -1
            quota, period = map(int, " ".join((_CGROUP / n).read_text() for n in names).split())
            if quota > 0:
                return max(1, min(cores or 1, quota // period))
    return cores or 1
