"""Keeps a node alive while its agents are slow to start.

Each node has two: one serves the dashboard and metrics, and one sets up jobs' environments. Ray
waits 15 s to learn their ports and then ends the node, as happens on a busy machine or a slow file
system. It has no setting for that wait, so this module patches it.
"""

import socket
from typing import Any

from ray import _raylet
from ray._private.node import Node

_PORTS_OF_THE_DASHBOARD = ("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN")
_NOT_SERVED = -1


def do_not_await(takes_jobs: bool) -> None:
    """Settle the agents' ports before a node starts. It must have no dashboard.

    Only a node that takes other people's jobs needs to reach the agent for environments.
    """
    start, core = Node.start_raylet, vars(_raylet)

    def mark_unserved(node: Node, port: str) -> None:
        name = core[f"{port}_PORT_NAME"]
        core["persist_port"](node.get_session_dir_path(), node.node_id, name, _NOT_SERVED)

    def start_raylet(node: Node, *arguments: Any, **options: Any) -> None:
        for port in _PORTS_OF_THE_DASHBOARD:
            mark_unserved(node, port)
        settings = node._ray_params
        if takes_jobs:
            settings.runtime_env_agent_port = settings.runtime_env_agent_port or _free_port(node)
        else:  # a port chosen now may be a worker's by the time that the agent wants it
            mark_unserved(node, "RUNTIME_ENV_AGENT")
        start(node, *arguments, **options)

    Node.start_raylet = start_raylet  # type: ignore[method-assign, assignment]


def _free_port(node: Node) -> int:
    family, *_, place = socket.getaddrinfo(node.node_ip_address, 0)[0]
    with socket.socket(family) as probe:
        probe.bind(place)
        return int(probe.getsockname()[1])
