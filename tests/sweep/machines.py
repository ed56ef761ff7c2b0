"""Pretend machines: network namespaces that reach one another and nothing else."""

import os
import re
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

GATEWAY = "192.0.2.254"


def _can_unshare():
    tools = all(map(shutil.which, ["ip", "unshare", "nsenter", "strace", "ss"]))
    probe = ["unshare", "--net", "--mount", "true"]
    return tools and os.geteuid() == 0 and not subprocess.run(probe, capture_output=True).returncode


needs_namespaces = pytest.mark.skipif(
    not _can_unshare(), reason="namespaces need root, util-linux, iproute2 and strace"
)


class Machine:
    """Its default route ends on a wire with nobody to forward, so it looks online but is not."""

    def __init__(self, address, switch):
        self.address = address
        self._namespace = _Namespace()
        self.prefix = self._namespace.prefix
        port = f"port{address.rpartition('.')[2]}"
        switch.configure(
            f"link add {port} type veth peer name eth0 netns {self._namespace.pid}",
            f"link set {port} master hub up",
        )
        self._namespace.configure(
            "link set lo up",
            f"address add {address}/24 dev eth0",
            "link set eth0 up",
            f"route add default via {GATEWAY}",
        )

    @property
    def has_tried_to_leave(self):
        """Any packet for the outside makes the kernel look for the gateway."""
        return GATEWAY in subprocess.check_output([*self.prefix, "ip", "neighbour"], text=True)

    def processes(self):
        """All that run on it, but for the one that keeps it in being."""
        holder, found = self._namespace.pid, []
        own = Path(f"/proc/{holder}/ns/net").readlink()
        for process in psutil.process_iter():
            with suppress(OSError):
                is_here = Path(f"/proc/{process.pid}/ns/net").readlink() == own
                found += [process] if is_here and process.pid != holder else []
        return found

    def close(self):
        self._namespace.close()


class Network:
    def __init__(self):
        self._switch = _Namespace()
        self._switch.configure("link add name hub up type bridge")
        self._machines = []

    def add_machine(self):
        self._machines.append(Machine(f"192.0.2.{len(self._machines) + 1}", self._switch))
        return self._machines[-1]

    def close(self):
        for each in [*self._machines, self._switch]:
            each.close()


class _Namespace:
    def __init__(self):
        self._holder = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._holder.stdout.readline()
        self.pid = self._holder.pid
        self.prefix = ["nsenter", f"--net=/proc/{self.pid}/ns/net"]

    def configure(self, *commands):
        script = "\n".join(commands)
        subprocess.run([*self.prefix, "ip", "-batch", "-"], input=script, text=True, check=True)

    def close(self):
        self._holder.communicate()


def traced(log, *command):
    """The command under strace, which notes each address that it binds, calls or writes to."""
    calls = "trace=bind,connect,sendto,sendmmsg"
    return ["strace", "-f", "--seccomp-bpf", "-qq", "-s0", "-e", calls, "-o", log, *command]


def addresses_in(log):
    found = re.findall(r'(?:inet_addr\(|AF_INET6, )"([^"]+)"', Path(log).read_text())
    return {address.removeprefix("::ffff:") for address in found}
