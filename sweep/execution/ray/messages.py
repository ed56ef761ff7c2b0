"""What the driver and its relay send each other. Tasks and results cross as opaque bytes.

An exception is a message too: the relay's last, which the driver raises.
"""

from typing import NamedTuple


class Order(NamedTuple):
    """The driver's first message: a cluster to join or, without an address, one to start."""

    address: str | None
    workers: int | None


class Batch(NamedTuple):
    number: int
    call: bytes


class Answer(NamedTuple):
    number: int
    result: bytes = b""
    crash: str | None = None


class Workers(NamedTuple):
    """Sent once batches are welcome, and again whenever the number changes."""

    available: int


class Notice(NamedTuple):
    text: str
