"""A node of a standing cluster: `ray start` in this process, kept to the cluster's own network."""

import os
import secrets
import socket
import tempfile
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from solvers.core.errors import InputError, require
from sweep.common.cores import usable_cores
from sweep.common.terminal import say
from sweep.execution.ray.address import LOOPBACK, own_address
from sweep.execution.ray.environment import LONGEST_FOLDER, for_node, short_temp_root

_LOGS = "ray"  # Ray's own name for its folder, in which `ray status` looks for the address


def run_head(host: str, port: int, options: Sequence[str]) -> None:
    """Run the head of a cluster on this address."""
    host = LOOPBACK if host == "localhost" else host
    try:
        socket.create_server((host, port)).close()
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}:{port}: {str(error.strerror).split(' (')[0]}. "
            "Give an address of this machine, and a port that is free"
        ) from None
    _prepare(options, may_make_token=True)
    say(f"Join with:  tardy cluster join {host}:{port}")
    say(f"Run with:   tardy run executor=cluster executor.address={host}:{port}")
    _run(host, ["--head", f"--port={port}", "--include-dashboard=false", *options])


def run_member(head: str, port: int, options: Sequence[str]) -> None:
    """Run a node that joins the cluster of this head."""
    host = own_address(head)
    _prepare(options, may_make_token=False)
    _run(host, [f"--address={head}:{port}", *options])


def _prepare(options: Sequence[str], may_make_token: bool) -> None:
    words = [part for option in options for part in option.split("=", 1)]
    for flag, folder in pairwise(words):
        require(
            flag != "--temp-dir" or len(os.fsencode(folder)) <= LONGEST_FOLDER,
            f"--temp-dir={folder} is too long for the sockets that Ray keeps in it",
        )
    token = Path(os.environ.get("RAY_AUTH_TOKEN_PATH") or "~/.ray/auth_token").expanduser()
    token = token.absolute()
    if not (os.environ.get("RAY_AUTH_TOKEN") or (token.is_file() and token.stat().st_size)):
        require(may_make_token, f"Copy the head's token to {token} first.")
        token.parent.mkdir(0o700, parents=True, exist_ok=True)
        token.touch(0o600)
        token.chmod(0o600)
        token.write_text(secrets.token_hex(32))
        say(f"Made a token in {token}. Every node needs a copy.")
    os.environ |= {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN_PATH": str(token)}


def _run(host: str, options: Sequence[str]) -> None:
    logs = short_temp_root(len(_LOGS)) / _LOGS
    with tempfile.TemporaryDirectory(prefix="tardy-home-") as home:
        os.environ |= for_node(Path(home))
        os.chdir(home)  # workers import from here first
        # With --block, the node's processes end with this one, however it ends. Later options win.
        ours = ["--block", "--disable-usage-stats", f"--node-ip-address={host}"]
        _ray_start(host, [*ours, f"--num-cpus={usable_cores()}", f"--temp-dir={logs}", *options])


def _ray_start(host: str, options: Sequence[str]) -> None:
    from ray._private import ray_constants, services
    from ray._private.utils import get_dashboard_dependency_error
    from ray.scripts.scripts import start

    from sweep.execution.ray import agents

    if get_dashboard_dependency_error():
        agents.do_not_await(takes_jobs=True)

    # Ray finds its own address by connecting a socket to a public one. The environment stops that
    # in the processes that Ray starts. This one must believe in clusters, so it is patched instead.
    ray_constants.ENABLE_RAY_CLUSTER = True
    services.node_ip_address_from_perspective = lambda _=None: host
    say("Ctrl-C stops this node alone. The `ray stop` that Ray suggests ends every Ray here.")
    start.main(options, prog_name="ray start")
