"""Settings as dataclasses that pydantic checks. It is imported only when one of them is made."""

import reprlib
from dataclasses import field, fields
from functools import cache
from typing import Any

from solvers.core.errors import InputError


def between(low: float, high: float | None = None, **options: Any) -> Any:
    """A field with these bounds, both included."""
    return field(metadata={"ge": low, "le": high}, **options)


def validate(settings: Any, section: str) -> None:
    """Refuse a field that breaks its type or bounds, by its config key."""
    from pydantic import ValidationError

    try:
        vars(settings).update(vars(_model(settings.__class__)(**vars(settings))))
    except ValidationError as errors:
        error = errors.errors()[0]
        wanted = (
            error["msg"].removeprefix("Input should be ").replace("valid integer", "whole number")
        )
        wanted, key = wanted.replace("valid tuple", "list"), f"{section}.{error['loc'][0]}"
        raise InputError(f"{key} must be {wanted}, not {reprlib.repr(error['input'])}") from None


@cache
def _model(settings: type) -> Any:
    from pydantic import ConfigDict, Field, create_model

    typed: Any = {each.name: (each.type, Field(**each.metadata)) for each in fields(settings)}
    return create_model(
        "Settings", __config__=ConfigDict(strict=True, allow_inf_nan=False), **typed
    )
