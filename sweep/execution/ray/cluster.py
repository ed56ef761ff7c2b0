"""Connecting to a Ray cluster, and calling its workers.

Only the relay imports this module, in the environment that link.py prepares.
"""

import logging
import pickle
import signal
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import ray
from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled
from ray._raylet import GcsClient  # type: ignore[attr-defined]
from ray.exceptions import AuthenticationError, LocalRayletDiedError, RayError, WorkerCrashedError

from solvers.core.errors import InputError
from sweep.execution.ray import identity
from sweep.execution.ray.messages import RemoteCall
from sweep.execution.ray.services import start_node

_NODE_ID = "ray.io/node-id"
_SECONDS_TO_IDENTIFY = 60.0

ray.cloudpickle.register_pickle_by_value(identity)


class Node(NamedTuple):
    """A node of the cluster."""

    id: str
    address: str
    cores: int


Reply = bytes | tuple[str, str]


def _answers(call: bytes, code: str | None) -> Iterator[Reply]:
    """Make a pickled call, and yield each of its answers pickled.

    If this node's code is not `code`, yield only the node's id and its code.
    """
    if code and identity.workers_code() != code:
        yield ray.get_runtime_context().get_node_id(), identity.workers_code()
        return
    # Ray turns SIGTERM into SystemExit, for which a user's method would get the blame.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for answer in pickle.loads(call)():
        yield pickle.dumps(answer)


# Crashes come back to the dispatcher, which can find the task that caused them.
@ray.remote(max_retries=0)
def _work(call: bytes, code: str | None) -> list[Reply]:
    return list(_answers(call, code))


@ray.remote(max_retries=0)
def _work_streaming(call: bytes, code: str | None) -> Iterator[Reply]:
    yield from _answers(call, code)


@ray.remote(num_cpus=0)
def _identify() -> str:
    return identity.workers_code()


def connect(address: str, own_address: str, home: Path | None = None) -> None:
    """Connect to a cluster through the node at `own_address`.

    `home` is that node's folder, if we started it.
    """
    ray.init(
        address,
        log_to_driver=False,
        logging_level=logging.ERROR,
        _node_ip_address=own_address,
        _temp_dir=str(home) if home else None,
    )


def join(address: str, own_address: str, home: Path) -> None:
    """Connect to a cluster that others started.

    Ray needs a node on the driver's machine. Without one, add one that does no work.
    """
    try:
        ensure_token_if_auth_enabled(create_token_if_missing=False)
        known = GcsClient(address=address).get_all_node_info().values()
        addresses = {own_address} | {
            a.address for each in psutil.net_if_addrs().values() for a in each
        }
        for node in known:
            is_here = (
                node.node_manager_address in addresses and Path(node.raylet_socket_name).exists()
            )
            if is_here and node.state == node.ALIVE:
                connect(address, node.node_manager_address)
                return
        start_node(home, own_address, cores=0, head=address, is_guest=True)
        connect(address, own_address, home)
    except AuthenticationError:
        raise InputError(
            f"the cluster at {address} needs a token that this machine lacks. Copy "
            "~/.ray/auth_token from its head, or name a copy in RAY_AUTH_TOKEN_PATH. For a cluster "
            "without authentication, set RAY_AUTH_MODE=disabled"
        ) from None
    except (RayError, RuntimeError, ConnectionError) as error:
        cause = " ".join(str(error).split())[:400]
        raise InputError(f"cannot join the Ray cluster at {address}: {cause}") from None


def working_nodes() -> list[Node]:
    """List the living nodes that have cores for tasks."""
    nodes = (
        Node(node["NodeID"], node["NodeManagerAddress"], int(node["Resources"].get("CPU", 0)))
        for node in ray.nodes()
        if node["Alive"]
    )
    return [node for node in nodes if node.cores]


def identify(nodes: list[Node]) -> dict[Node, str]:
    """Ask these nodes which code they have. Those that do not answer are left out."""
    asked = {_identify.options(label_selector={_NODE_ID: n.id}).remote(): n for n in nodes}
    answered, _ = ray.wait(list(asked), num_returns=len(asked), timeout=_SECONDS_TO_IDENTIFY)
    futures = {asked[reference]: reference.future() for reference in answered}
    return {node: future.result() for node, future in futures.items() if not future.exception()}


async def answers(batch: RemoteCall, code: str | None, avoid: set[str]) -> AsyncIterator[Reply]:
    """Have a worker make the call, on none of the nodes to `avoid`, and pass on what it yields."""
    function: Any = _work_streaming if batch.streams else _work
    if avoid:
        function = function.options(label_selector={_NODE_ID: f"!in({','.join(sorted(avoid))})"})
    if batch.streams:
        async for reference in function.remote(batch.call, code):
            yield await reference
    else:
        for answer in await function.remote(batch.call, code):
            yield answer


def cause_of_crash(error: BaseException) -> str:
    """Describe why a worker crashed.

    Raise ConnectionError if the fault is Ray's own, which no task must be blamed for.
    """
    if isinstance(error, LocalRayletDiedError):
        raise ConnectionError("Ray has stopped on this machine")
    if isinstance(error, WorkerCrashedError):
        return "WorkerCrashedError: its worker process died each time, perhaps for lack of memory"
    return f"{type(error).__name__}: {str(error).strip()}"
