"""Writes the reference in docs/python-api.md from the docstrings: python scripts/api_page.py"""

import dataclasses
import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sweep import api

PAGE = Path(__file__).parents[1] / "docs" / "python-api.md"
_HEADING = "## Reference\n"
_NOTE = "<!-- From here on, scripts/api_page.py writes this page. -->"


def page() -> str:
    tutorial = PAGE.read_text(encoding="utf-8").partition(_HEADING)[0]
    names = sorted(api.__all__, key=lambda name: (name[0].isupper(), name))
    parts = [part for name in names for part in _entry(name, getattr(api, name))]
    return "\n\n".join([tutorial + _HEADING.strip(), _NOTE, *parts]) + "\n"


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### {name}"
    is_called = inspect.isfunction(thing) or not (
        dataclasses.is_dataclass(thing) or issubclass(thing, Exception)
    )
    if is_called:
        yield f"`{name}{_signature(thing)}`"
    yield inspect.getdoc(thing) or ""
    if inspect.isclass(thing) and (members := list(_members(thing))):
        yield "\n".join(f"- {member}" for member in members)


def _members(kind: type) -> Iterator[str]:
    if dataclasses.is_dataclass(kind):
        fields = [f"`{each.name}`" for each in dataclasses.fields(kind) if each.name[0] != "_"]
        yield from [", ".join(fields)] if fields else []
    for name, member in vars(kind).items():
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
            call = _signature(member) if callable(member) else ""
            yield f"`{name}{call}`: {' '.join((member.__doc__ or '').split())}"


def _signature(function: Any) -> str:
    given = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return str(inspect.Signature(bare))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
