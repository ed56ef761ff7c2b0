"""The address of a cluster's head. Ray would try a dead one for many minutes, so we ask first."""

import socket
from contextlib import suppress
from urllib.parse import urlsplit

from solvers.core.errors import InputError

_SECONDS_TO_CONNECT = 5.0


def require_reachable(address: str) -> str:
    """Returns this machine's address, as the head sees it."""
    try:
        with _connect(address) as connection:
            return str(connection.getsockname()[0])
    except OSError as error:
        raise InputError(
            f"cannot reach a Ray cluster at {address}: {error.strerror or error}. "
            "Check executor.address, and that the head is running"
        ) from None


def refuses(address: str) -> bool:
    """Silence is not refusal: Ray itself rides out a minute of that."""
    try:
        _connect(address).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


def host_and_port(address: str) -> tuple[str, int]:
    with suppress(ValueError):
        parts = urlsplit(f"//{address}")
        if parts.hostname and parts.port and parts.netloc == address and "@" not in address:
            return parts.hostname.encode("idna").decode(), parts.port
    raise InputError(f"executor.address is {address!r}: give the head's HOST:PORT")


def _connect(address: str) -> socket.socket:
    return socket.create_connection(host_and_port(address), _SECONDS_TO_CONNECT)
