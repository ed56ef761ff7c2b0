"""A job's step on one node: it lends its cores to the head until its standard input closes."""

import sys
from multiprocessing.connection import wait
from os import environ

from solvers.core.errors import InputError
from sweep.common.cores import reachable_cores
from sweep.common.signals import sigterm_as_ctrl_c
from sweep.execution.ray.link import open_link
from sweep.execution.ray.messages import Lend


def main(address: str, cores: str) -> str | None:
    """Lend this node's cores to the head. Return the reason, if it has to leave early."""
    order = Lend(address, min(int(cores), reachable_cores()))
    try:
        with sigterm_as_ctrl_c(), open_link(order, environ["RAY_AUTH_TOKEN"]) as link:
            if link.connection in wait([link.connection, sys.stdin.fileno()]):
                link.receive()
    except KeyboardInterrupt:
        return "its step was cancelled"
    except (ConnectionError, InputError) as error:
        return str(error).partition(". Finished runs")[0]
    return None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
