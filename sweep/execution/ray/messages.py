"""What the driver and its relay send each other. Tasks and results cross as opaque bytes.

An exception is a message too: the relay's last, which the driver raises.
"""

from typing import NamedTuple


class Start(NamedTuple):
    """A first message: start a head on this address of the machine, and send batches to it."""

    host: str
    cores: int


class Join(NamedTuple):
    """A first message: send batches to a cluster that is running."""

    address: str


class Lend(NamedTuple):
    """A first message: add a node to another command's cluster. No batches follow."""

    address: str
    cores: int


Order = Start | Join | Lend


class RemoteCall(NamedTuple):
    """A pickled call that yields. Each thing that it yields comes back as an Answer."""

    number: int
    call: bytes
    streams: bool = False  # whether each answer is sent at once, which costs Ray twice as much


class Answer(NamedTuple):
    """Something that a call has yielded, or the reason why its worker crashed."""

    number: int
    content: bytes = b""
    crash: str | None = None


class Connected(NamedTuple):
    """The news that Ray is up, with its address and its number of workers."""

    address: str
    workers: int


class Workers(NamedTuple):
    """The number of workers, which is sent whenever it changes."""

    available: int


class Notice(NamedTuple):
    """A message for the user."""

    text: str


RelayMessage = Answer | Connected | Workers | Notice
