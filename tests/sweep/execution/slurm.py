"""A real SLURM on pretend machines: a login node, and the nodes n1 and n2 with two CPUs each."""

import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.sweep.jobs import Job
from tests.sweep.machines import needs_namespaces

_PATH = f"{os.environ['PATH']}{os.pathsep}/usr/sbin"
_PROGRAMS = {name: shutil.which(name, path=_PATH) for name in ("munged", "slurmctld", "slurmd")}
needs_slurm = [
    needs_namespaces,
    pytest.mark.skipif(
        not (all(_PROGRAMS.values()) and shutil.which("sbatch")),
        reason="needs the packages slurmctld, slurmd, slurm-client and munge",
    ),
]


class Host:
    """A machine that has a name, and knows the others' without asking a name server."""

    def __init__(self, name, machine, folder):
        self.name, self.machine = name, machine
        files = "".join(f'mount --bind "$0/{f}" /etc/{f} && ' for f in ("hosts", "nsswitch.conf"))
        script = f'{files}hostname {name} && SLURM_CONF="$0/slurm.conf" exec "$@"'
        self.prefix = [*machine.prefix, "unshare", "--mount", "--uts", "sh", "-c", script, folder]


class Slurm:
    def __init__(self, network, folder, **settings):
        self._folder, self._settings = folder, settings
        self.hosts = [Host(name, network.add_machine(), folder) for name in ("login", "n1", "n2")]
        self.login, *self._nodes = self.hosts
        self._daemons = []

    def start(self):
        self._write_files()
        files = {"socket": "munge", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        options = [f"--{option}={self._folder / name}" for option, name in files.items()]
        munge = self._run(self.login, "munged", "--foreground", "--force", *options)
        munge.until((self._folder / "munge").exists)
        controller = self._run(self.login, "slurmctld", "-D", "-i")
        controller.until_it_says("Running as primary controller")
        for node in self._nodes:
            self._run(node, "slurmd", "-D", "-N", node.name)
        controller.until(lambda: self.ask("sinfo", "-h", "-pmain", "-tidle", "-o%D") == "2")

    def ask(self, *command):
        return subprocess.check_output([*self.login.prefix, *map(str, command)], text=True).strip()

    def states(self):
        """Of all jobs so far, in order."""
        return self.ask("squeue", "-h", "--states=all", "--sort=i", "-o%T").split()

    def occupy(self, partition="main"):
        """A job that takes both nodes until it is cancelled."""
        size = ["--nodes=2", "--exclusive", f"--partition={partition}"]
        return self.ask("sbatch", "--parsable", *size, "--output=/dev/null", "--wrap=sleep 1000")

    def close(self):
        for daemon in reversed(self._daemons):
            daemon.kill_all()
        # A slurmstepd overwrites its environment, so only its machine shows that it is ours.
        while processes := self.processes():
            for process in processes:
                with suppress(psutil.Error):
                    process.kill()

    def processes(self):
        return [process for host in self.hosts for process in host.machine.processes()]

    def _run(self, host, program, *options):
        self._daemons.append(Job(_PROGRAMS[program], *options, machine=host))
        return self._daemons[-1]

    def _write_files(self):
        folder = self._folder
        names = "".join(f"{host.machine.address} {host.name}\n" for host in self.hosts)
        (folder / "hosts").write_text(f"127.0.0.1 localhost\n{names}")
        (folder / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(os.urandom(64))
        settings = {
            "ClusterName": "tests",
            "SlurmctldHost": "login",
            "SlurmUser": "root",
            "AuthInfo": f"socket={folder}/munge",
            "StateSaveLocation": folder,
            "SlurmdSpoolDir": folder / "%n",
            "SlurmctldPidFile": folder / "login.pid",
            "SlurmdPidFile": folder / "%n.pid",
            "MailProg": "/bin/true",
            # Containers lend no cgroups, so nothing but our own care keeps a job to its CPUs.
            "ProctrackType": "proctrack/linuxproc",
            "TaskPlugin": "task/none",
            "SlurmdParameters": "config_overrides",
            "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_CPU",
            "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
            "MessageTimeout": 60,
            "MinJobAge": 3600,
            "PreemptType": "preempt/partition_prio",
            "PreemptMode": "CANCEL",
        }
        lines = [f"{key}={value}" for key, value in (settings | self._settings).items()]
        lines += [f"NodeName={node.name} CPUs=2" for node in self._nodes]
        lines += ["PartitionName=main Nodes=ALL Default=YES"]
        lines += ["PartitionName=urgent Nodes=ALL PriorityTier=2"]
        Path(folder, "slurm.conf").write_text("\n".join(lines) + "\n")
