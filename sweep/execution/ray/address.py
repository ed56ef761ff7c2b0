"""The address of a cluster's head. Ray would try a dead one for many minutes, so we ask first."""

import os
import socket
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from solvers.core.errors import InputError, require
from sweep.common.passwords import without_passwords

AUTO, LOOPBACK = "auto", "127.0.0.1"
PRIVATE_PREFIX = "tardy-"  # of the folder of a Ray that serves one command
_SECONDS_TO_CONNECT = 5.0
_ANY_PORT = 9


def head_address(given: str | None) -> str:
    """Find the head's HOST:PORT in `executor.address`, RAY_ADDRESS, or a node on this machine."""
    source, address = "executor.address", given
    if given in (None, AUTO) and os.environ.get("RAY_ADDRESS"):
        source, address = "RAY_ADDRESS", os.environ["RAY_ADDRESS"]
    if not address:
        raise InputError(
            "executor=cluster needs executor.address=HOST:PORT or auto, or RAY_ADDRESS"
        )
    if address == AUTO:
        return _address_of_running_node()
    host_and_port(address, source)
    return address


def host_and_port(address: str, source: str = "executor.address") -> tuple[str, int]:
    """Split HOST:PORT, or say how it should be written."""
    with suppress(ValueError):
        parts = urlsplit(f"//{address}")
        if parts.hostname and parts.port and parts.netloc == address and "@" not in address:
            return parts.hostname.encode("idna").decode(), parts.port
    advice = "give the head's HOST:PORT, where the port is usually 6379"
    if "://" in address:
        advice += (
            ". Ray Client and the dashboard cannot carry a sweep: if only they are in reach, use "
            "`ray job submit -- tardy run executor=cluster …`"
        )
    raise InputError(f"{source} is {without_passwords(address)!r}: {advice}")


def require_reachable(address: str) -> str:
    """Check that the head answers, and return this machine's address as the head sees it."""
    try:
        with _connect(address) as connection:
            return str(connection.getsockname()[0])
    except OSError as error:
        raise InputError(
            f"cannot reach a Ray cluster at {address}: {error.strerror or error}. "
            "Check the address, and that the head is running"
        ) from None


def refuses(address: str) -> bool:
    """Return whether the address refuses connections.

    Silence is not refusal: Ray itself rides out a minute of that.
    """
    try:
        _connect(address).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


def own_address(peer: str) -> str:
    """Find this machine's address on the way to a peer. Connecting a UDP socket sends nothing."""
    try:
        found = socket.getaddrinfo(peer, _ANY_PORT, type=socket.SOCK_DGRAM)
        family, kind, _, _, place = min(found, key=lambda each: each[0] != socket.AF_INET)
        with socket.socket(family, kind) as probe:
            probe.connect(place)
            return str(probe.getsockname()[0])
    except OSError as error:
        raise InputError(f"cannot find a way to {peer}: {error.strerror or error}") from None


def _connect(address: str) -> socket.socket:
    return socket.create_connection(host_and_port(address), _SECONDS_TO_CONNECT)


def _address_of_running_node() -> str:
    """Find the head of the one standing node that this user runs on this machine.

    Ray's own search takes the latest, even another user's or one that serves one command.
    """
    found = set()
    for process in psutil.process_iter(["name"]):
        with suppress(psutil.Error, KeyError):
            if process.info["name"] == "raylet" and process.uids().real == os.getuid():
                flags = dict(word.partition("=")[::2] for word in process.cmdline())
                if not Path(flags["--temp_dir"]).name.startswith(PRIVATE_PREFIX):
                    found.add(flags["--gcs-address"])
    require(
        found,
        "executor.address=auto: you have no Ray node running on this machine. Start one with "
        "`tardy cluster`, or give the head's HOST:PORT",
    )
    require(
        len(found) == 1,
        f"executor.address=auto: this machine has nodes of {' and '.join(sorted(found))}: give one",
    )
    return found.pop()
