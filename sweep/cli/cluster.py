"""`tardy cluster`: one node of a Ray cluster."""

import argparse
import re

from solvers.core.errors import InputError
from sweep.cli.arguments import Parser

_DEFAULT_PORT = 6379
_EXAMPLES = """\
examples:
  tardy cluster head 10.0.0.1                  on the machine with that address
  tardy cluster join 10.0.0.1 --num-cpus=8     on each other machine
  tardy run executor=cluster executor.address=10.0.0.1:6379

docs/clusters.md has the details."""


def main(arguments: list[str]) -> int:
    """Run one node of a Ray cluster until it is stopped."""
    parser = Parser(
        prog="tardy cluster",
        description="Run one node of a Ray cluster until Ctrl-C or SIGTERM.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("role", choices=["head", "join"], help="start a cluster, or add to one")
    parser.add_argument(
        "address",
        metavar="HOST[:PORT]",
        help=f"of the head; the port is {_DEFAULT_PORT} by default",
    )
    parser.add_argument("options", nargs=argparse.REMAINDER, help="go to `ray start`")
    given = parser.parse_args(arguments)
    parts = re.fullmatch(r"(\w[\w.-]*)(?::(\d+))?", given.address, re.ASCII)
    port = int(parts[2] or _DEFAULT_PORT) if parts else 0
    if not parts or not 0 < port < 2**16:
        raise InputError(f"{given.address!r} is not the HOST or HOST:PORT of a head")

    from sweep.execution.ray.environment import require_ray
    from sweep.execution.ray.standing import run_head, run_member

    require_ray("tardy cluster")
    run_node = run_head if given.role == "head" else run_member
    run_node(parts[1], port, given.options)
    return 0
