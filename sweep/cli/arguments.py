"""The parser of every command, and the arguments that several share.

Those of `tardy run` and `tardy tune` are spelt as in Hydra.
"""

import argparse
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from solvers.core.errors import require

if TYPE_CHECKING:
    from sweep.config.request import Request

_CFG_KINDS = ("job", "hydra", "all")


class Parser(argparse.ArgumentParser):
    """The argument parser of every command. Its errors show no passwords."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        """Exit with a message, in which the passwords of any quoted URLs are masked."""
        from sweep.common.passwords import without_passwords

        super().error(without_passwords(message))


def parse_config_flags(
    parser: argparse.ArgumentParser, arguments: Sequence[str]
) -> argparse.Namespace:
    """Add the shared arguments to `parser`, and read the command line."""
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="OVERRIDE",
        help="KEY=VALUE, +KEY=VALUE, ~KEY, or a YAML file",
    )
    parser.add_argument(
        "--config-dir",
        "-cd",
        "--config-path",
        "-cp",
        action="append",
        default=[],
        metavar="FOLDER",
        help="a folder of your own options, such as method/mine.yaml",
    )
    parser.add_argument(
        "--config-name", "-cn", metavar="NAME", help="start from NAME.yaml in that folder"
    )
    parser.add_argument(
        "--cfg", "-c", action="store_true", help="print the config and stop; also --cfg job"
    )
    parser.add_argument("--package", "-p", metavar="KEY", help="with --cfg: print only this part")
    parser.add_argument("--resolve", action="store_true", help="changes nothing: --cfg resolves")
    options = parser.parse_intermixed_args(_without_cfg_kind(arguments))
    require(options.cfg or not options.package, "--package goes with --cfg")
    return options


def request_of(options: argparse.Namespace, multirun: bool = False) -> "Request":
    """Make the request that the parsed arguments stand for."""
    from sweep.config.documents import SUFFIXES
    from sweep.config.request import Request

    name = options.config_name
    first = [name if name.endswith(SUFFIXES) else f"{name}.yaml"] if name else []
    return Request.of([*first, *options.overrides], multirun, options.config_dir)


def print_config(config: Mapping[str, Any], package: str | None) -> None:
    """Print the config, or one part of it, without its passwords."""
    from sweep.common.passwords import masked
    from sweep.config.documents import as_yaml
    from sweep.config.keys import lookup

    shown = lookup(config, package, ...) if package else config
    require(shown is not ..., f"--package: the config has no key {package!r}")
    print(as_yaml(masked(shown)).removesuffix("...\n"), end="")


def _without_cfg_kind(arguments: Sequence[str]) -> list[str]:
    """Drop the word after --cfg, as in `--cfg job`.

    Hydra's --cfg takes a word and ours need not, which argparse cannot tell from an override.
    """
    words: list[str] = []
    for word in arguments:
        if word.startswith("--cfg="):
            words.append("--cfg")
            word = word.removeprefix("--cfg=")
        if word in _CFG_KINDS and words[-1:] in (["--cfg"], ["-c"]):
            require(word != "hydra", "--cfg hydra: Hydra only composes here; use --cfg job")
        else:
            words.append(word)
    return words


def add_plugins(parser: argparse._ActionsContainer) -> None:
    """Add the flag `--plugins`."""
    parser.add_argument(
        "--plugins",
        type=lambda text: text.split(","),
        action="extend",
        default=[],
        metavar="MODULE",
        help="your module with the terminals and functions that a rule may use; repeatable",
    )
