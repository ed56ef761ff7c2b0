"""The `tardy` command. Begin with `main`, below.

Each subcommand is the module of its name. It is imported only once it is chosen, and imports what
is heavy only after its arguments are parsed, so that help is instant. `arguments` holds the parser
and the flags that they share.
"""

import argparse
import errno
import importlib
import os
import sys
import traceback
from collections.abc import Sequence

from solvers.core.errors import InputError
from sweep.cli.arguments import Parser
from sweep.common.handover import HandedOver
from sweep.common.terminal import say

COMMANDS = {
    "run": "run one experiment or, with -m, a sweep",
    "tune": "search for better GP settings with Optuna",
    "solve": "find the best plan for a list of jobs",
    "template": "write a workbook to fill in for solve",
    "explain": "simplify an evolved rule, or export it as LaTeX or Python",
    "ui": "browse this folder's runs in MLflow",
    "cluster": "run this machine as a node of a Ray cluster",
}
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"tardy-sweep {version('tardy-sweep')}")
        parser.exit()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and turn its errors into a message and an exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    parser = Parser(
        prog="tardy",
        description="Evolve dispatching rules by genetic programming, and plan lists of jobs.",
        epilog="`tardy COMMAND --help` describes a command.",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        commands.add_parser(name, help=purpose)
    command = parser.parse_args(arguments[:1] or ["--help"]).command

    try:
        status: int = importlib.import_module(f"sweep.cli.{command}").main(arguments[1:])
        sys.stdout.flush()
    except HandedOver as job:
        return job.status or 0
    except InputError as error:
        from sweep.common.passwords import without_passwords

        say(f"tardy: {without_passwords(str(error))}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            say(
                f"tardy: the disk is full{_where(error)}. "
                "Free some space, then repeat the command to resume."
            )
        else:
            say(f"tardy: {error}")
        return FAILED
    return status


def _where(error: OSError) -> str:
    """Say where the disk is full.

    A failed write seldom names its file, but the kernels' cache can be told by who wrote.
    """
    if error.filename:
        return f" at {error.filename}"
    writers = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)
    )
    if any(name.startswith("numba.") for name in writers):
        from solvers.core.compiled import cache_root

        return f" at {cache_root()}, which holds compiled code (TARDY_CACHE_DIR moves it)"
    return ""
