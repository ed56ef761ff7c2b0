"""`tardy ui`: browse the runs in MLflow."""

import argparse
from contextlib import suppress

from solvers.core.errors import InputError, require
from sweep.common.terminal import say
from sweep.tracking.location import DEFAULT_URI, cause, is_server, resolved, sqlite_file

_KEYS = {"tracking.uri": "uri", "tracking.experiment": "experiment"}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tardy ui", description="Browse runs in MLflow. It listens on this machine only."
    )
    parser.add_argument(
        "overrides", nargs="*", metavar="OVERRIDE", help=" or ".join(f"{k}=…" for k in _KEYS)
    )
    parser.add_argument("--uri", default=DEFAULT_URI, help="the store (default: %(default)s)")
    parser.add_argument("--experiment", help="which one to open (default: the one used last)")
    parser.add_argument("--port", type=int, help="default: 5000, or another if that is in use")
    options = parser.parse_intermixed_args(arguments)
    for override in options.overrides:
        key, _, value = override.partition("=")
        require(key in _KEYS, f"{override!r}: `tardy ui` takes only {' and '.join(_KEYS)}")
        setattr(options, _KEYS[key], value)
    require(0 <= (options.port or 0) < 2**16, f"--port is {options.port}: give 1 to 65535")

    uri = resolved(options.uri)
    if file := sqlite_file(uri):
        hint = "Run `tardy ui` where you ran `tardy run`, or give --uri"
        require(file.is_file(), f"there is no MLflow store at {file}. {hint}")
    if is_server(uri):
        _show_link(uri.rstrip("/") + _view(uri, options.experiment))
    else:
        _serve(uri, options.experiment, options.port)
    return 0


def _serve(uri: str, experiment: str | None, port: int | None) -> None:
    from sweep.common.signals import sigterm_as_ctrl_c
    from sweep.tracking.server import LOOPBACK, listen, serve

    # Ctrl-C is how this command is meant to end.
    with listen(port) as listener, suppress(KeyboardInterrupt), sigterm_as_ctrl_c():
        say("Starting MLflow. Open the link below; Ctrl-C stops it.")
        link = f"http://{LOOPBACK}:{listener.getsockname()[1]}{_view(uri, experiment)}"
        serve(uri, listener, lambda: _show_link(link))


def _view(uri: str, experiment: str | None) -> str:
    from sweep.common.passwords import without_passwords
    from sweep.tracking.view import prepare_view

    try:
        return prepare_view(uri, experiment)
    except InputError:
        raise
    except Exception as error:
        # Each database driver has exceptions of its own.
        raise InputError(without_passwords(f"cannot open {uri}: {cause(error)}")) from None


def _show_link(link: str) -> None:
    from sweep.common.passwords import without_passwords

    print(without_passwords(link), flush=True)
