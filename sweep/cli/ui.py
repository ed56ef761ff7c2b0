"""`tardy ui`: browse the runs in MLflow."""

from contextlib import suppress
from typing import TYPE_CHECKING

from solvers.core.errors import InputError, require
from sweep.cli.arguments import Parser
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.common.urls import is_http, root_cause, sqlite_file, without_user
from sweep.config.mlflow_variables import from_environment
from sweep.tracking.location import DEFAULT_URI, usable

if TYPE_CHECKING:
    from sweep.tracking.view import View

_KEYS = {"tracking.uri": "uri", "tracking.experiment": "experiment"}


def main(arguments: list[str]) -> int:
    """Serve MLflow's pages on this machine."""
    parser = Parser(
        prog="tardy ui", description="Browse runs in MLflow. It listens on this machine only."
    )
    parser.add_argument(
        "overrides", nargs="*", metavar="OVERRIDE", help=" or ".join(f"{k}=…" for k in _KEYS)
    )
    parser.add_argument("--uri", help=f"the store (default: MLFLOW_TRACKING_URI, or {DEFAULT_URI})")
    parser.add_argument(
        "--experiment", help="which to open (default: MLFLOW_EXPERIMENT_NAME, or the one used last)"
    )
    parser.add_argument("--port", type=int, help="default: 5000, or another if that is in use")
    options = parser.parse_intermixed_args(arguments)
    for override in options.overrides:
        key, _, value = override.partition("=")
        require(key in _KEYS, f"{masked(override)!r}: `tardy ui` takes only {' and '.join(_KEYS)}")
        setattr(options, _KEYS[key], value)
    require(0 <= (options.port or 0) < 2**16, f"--port is {options.port}: give 1 to 65535")

    uri = usable(options.uri or from_environment("uri") or DEFAULT_URI)
    experiment = options.experiment or from_environment("experiment")
    if file := sqlite_file(uri):
        hint = "Run `tardy ui` where you ran `tardy run`, or give --uri"
        require(file.is_file(), f"there is no MLflow store at {file}. {hint}")
    if is_http(uri):
        # A browser asks for the password itself.
        print(masked(without_user(uri).rstrip("/")) + _view(uri, experiment).path)
        say("To keep its columns after a reload, press 'Override saved view' there.")
    else:
        _serve(uri, experiment, options.port)
    return 0


def _serve(uri: str, experiment: str | None, port: int | None) -> None:
    from sweep.common.signals import sigterm_as_ctrl_c
    from sweep.tracking.server import LOOPBACK, listen, serve

    # Ctrl-C is how this command is meant to end.
    with listen(port) as listener, suppress(KeyboardInterrupt), sigterm_as_ctrl_c():
        say("Starting MLflow. Open the link below; Ctrl-C stops it.")
        view = _view(uri, experiment)
        link = f"http://{LOOPBACK}:{listener.getsockname()[1]}{view.path}"
        serve(uri, view, listener, lambda: print(link, flush=True))


def _view(uri: str, experiment: str | None) -> "View":
    from sweep.tracking.view import prepare_view

    try:
        return prepare_view(uri, experiment)
    except Exception as error:
        # Each database driver has exceptions of its own.
        raise InputError(f"cannot open {masked(uri)}: {root_cause(error)}") from None
