"""Checks on dataclasses of settings. Pydantic does them, and is imported only at the first."""

import reprlib
from dataclasses import field, fields
from functools import cache
from typing import Any

from solvers.core.errors import InputError


def between(low: float, high: float | None = None, **options: Any) -> Any:
    """Return a dataclass field with these bounds, both included."""
    return field(metadata={"ge": low, "le": high}, **options)


def validate(settings: Any, section: str) -> None:
    """Raise an InputError, naming the config key, if a field breaks its type or its bounds."""
    from pydantic import ValidationError

    try:
        vars(settings).update(vars(_model(settings.__class__)(**vars(settings))))
    except ValidationError as errors:
        error = errors.errors()[0]
        key = f"{section}.{error['loc'][0]}"
        wanted = error["msg"].removeprefix("Input should be ")
        wanted = wanted.replace("valid integer", "whole number").replace("valid tuple", "list")
        raise InputError(f"{key} must be {wanted}, not {reprlib.repr(error['input'])}") from None


@cache
def _model(settings: type) -> Any:
    from pydantic import ConfigDict, Field, create_model

    typed: Any = {each.name: (each.type, Field(**each.metadata)) for each in fields(settings)}
    return create_model(
        "Settings", __config__=ConfigDict(strict=True, allow_inf_nan=False), **typed
    )
