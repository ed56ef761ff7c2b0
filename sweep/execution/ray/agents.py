"""The two agents that every node must have: Python processes that are slow to start.

One serves the dashboard and metrics, and one sets up the environments that jobs ask for.
"""

import socket
from typing import Any

from ray import _raylet
from ray._private import ray_constants, services
from ray._private.node import Node

_PORTS_OF_THE_DASHBOARD = ("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN")
_NOT_SERVED = -1


def leave_idle(but_for_environments: bool) -> None:
    """Start a process that does nothing in each one's place."""
    command = services._build_python_executable_command_memory_profileable
    needed = [ray_constants.PROCESS_TYPE_RUNTIME_ENV_AGENT] * but_for_environments
    idle = ["/bin/sh", "-c", "exec cat"]  # it ends with the node, which holds its standard input

    def chosen(component: str, session_dir: str, unbuffered: bool = True) -> list[str]:
        return command(component, session_dir, unbuffered) if component in needed else idle

    services._build_python_executable_command_memory_profileable = chosen


def do_not_await() -> None:
    """For a node without a dashboard, settle the agents' ports beforehand.

    It would wait 15 s to learn them and then die, as on a busy machine or a slow file system.
    """
    start, core = Node.start_raylet, vars(_raylet)

    def start_raylet(node: Node, *arguments: Any, **options: Any) -> None:
        for port in _PORTS_OF_THE_DASHBOARD:
            name = core[f"{port}_PORT_NAME"]
            core["persist_port"](node.get_session_dir_path(), node.node_id, name, _NOT_SERVED)
        settings = node._ray_params
        settings.runtime_env_agent_port = settings.runtime_env_agent_port or _free_port(node)
        start(node, *arguments, **options)

    Node.start_raylet = start_raylet  # type: ignore[method-assign, assignment]


def _free_port(node: Node) -> int:
    family, *_, place = socket.getaddrinfo(node.node_ip_address, 0)[0]
    with socket.socket(family) as probe:
        probe.bind(place)
        return int(probe.getsockname()[1])
