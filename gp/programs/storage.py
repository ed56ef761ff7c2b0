"""Programs as files: versioned JSON, or plain program text."""

import json
import os
import re
import reprlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from gp.problems import CUSTOM
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.trees.plugins import NO_PLUGINS, Plugins
from solvers.core.errors import InputError, require

FORMAT = "tardy-program"
VERSION = 1
MAX_BYTES = 50_000_000
# No program ends in a dot and letters, or begins as an absolute or relative path does.
_LOOKS_LIKE_A_PATH = re.compile(r"\.(?![eE][0-9]+$)[A-Za-z]\w*$|^(\.{0,2}|~)/")


def to_json(program: Program, about: Mapping[str, object] | None = None) -> str:
    """Write the program as the text of a program file."""
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "kind": program.kind,
        "text": program.text,
        "nodes": program.nodes,
        "about": dict(about or {}),
    }
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


@cache
def shipped_files() -> dict[str, Path]:
    """Return the file of each shipped rule, by the rule's name."""
    paths = Path(__file__).parents[1].glob("problems/*/shipped/*.json")
    return {path.stem: path for path in sorted(paths)}


def load_program(text_or_path: str, plugins: Plugins = NO_PLUGINS) -> Program:
    """Load the program in this file, or the shipped rule of this name, or else parse the text."""
    # Unlike Path's methods, these accept any text, however long.
    exists = os.path.exists(text_or_path) and not os.path.isdir(text_or_path)  # noqa: PTH110, PTH112
    if exists:
        try:
            return _from_text(_read(Path(text_or_path)), plugins)
        except InputError as error:
            raise InputError(f"{text_or_path}: {error}") from None
    if text_or_path in shipped_files():
        return _from_text(_read(shipped_files()[text_or_path]), plugins)
    try:
        return _from_text(text_or_path, plugins)
    except InputError:
        if os.path.isdir(text_or_path):  # noqa: PTH112
            raise InputError(f"{text_or_path} is a folder, not a program file") from None
        if _LOOKS_LIKE_A_PATH.search(text_or_path):
            raise InputError(f"{text_or_path}: there is no such file") from None
        raise


def program_text(text_or_path: str, plugins: Plugins = NO_PLUGINS) -> str:
    """Return a program's text without parsing it, given that text or its file.

    A bare formula for a user's problem cannot be parsed until the problem is known.
    """
    if not os.path.isfile(text_or_path):  # noqa: PTH113
        require(
            not _LOOKS_LIKE_A_PATH.search(text_or_path), f"{text_or_path}: there is no such file"
        )
        return text_or_path
    text = _read(Path(text_or_path))
    return load_program(text_or_path, plugins).text if _is_json(text) else text


def _is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def _read(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    require(len(content) <= MAX_BYTES, f"a program file may have at most {MAX_BYTES:,} bytes")
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise InputError("this is not a program file: it is not Unicode text") from None


def _from_text(text: str, plugins: Plugins) -> Program:
    if not _is_json(text):
        return parse(text, plugins)
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None
    require(
        isinstance(fields, dict) and fields.get("format") == FORMAT,
        f'this is not a program file: it lacks "format": "{FORMAT}"',
    )
    version = fields.get("version")
    require(type(version) is int and version > 0, '"version" must be a whole number from 1 on')
    require(
        version <= VERSION,
        f"the format's version is {reprlib.repr(version)}, but this release reads only up to "
        f"{VERSION}; upgrade tardy-sweep",
    )
    written, nodes = fields.get("text"), fields.get("nodes")
    require(isinstance(written, str), '"text" must be the text of the program')
    # Only its text names the decisions of a user's problem.
    decisions = parse(written).decisions if fields.get("kind") == CUSTOM else ()
    if nodes is None:
        return Program(fields.get("kind"), parse(written).nodes, plugins, decisions)
    require(isinstance(nodes, list), '"nodes" must be a list')
    program = Program(fields.get("kind"), tuple(nodes), plugins, decisions)
    require(
        written == program.text or parse(written).nodes == program.nodes,
        '"text" and "nodes" are different programs; after editing the text, delete "nodes"',
    )
    return program
