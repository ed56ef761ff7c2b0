"""Composing a command line, with my_conf/ as --config-dir where a test has made it."""

import shlex
from pathlib import Path

from sweep.config.expand import expand
from sweep.config.request import Request
from sweep.planning.problems import InstanceCache


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def request(command):
    return Request.of(shlex.split(command), True, ["my_conf"] * Path("my_conf").is_dir())


def cells(command):
    return expand(request(command), InstanceCache().shop_name)


def config(command):
    (cell,) = cells(command)
    return cell.config
