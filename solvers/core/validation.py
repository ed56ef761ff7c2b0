"""Sections of a config that check themselves."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from solvers.core.errors import InputError

Count = Annotated[int, Field(ge=1)]
Seconds = Annotated[float, Field(ge=0)]
Text = Annotated[str, Field(min_length=1)]


class Section(BaseModel):
    """A part of the config with strict types, which cannot be changed."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)


Model = TypeVar("Model", bound=Section)


def validated(model: type[Model], config: Mapping[str, Any], prefix: str = "") -> Model:
    """Check a config against its model, and name the faulty key as users write it."""
    try:
        return model.model_validate(config)
    except ValidationError as errors:
        error = errors.errors()[0]
        key = prefix + ".".join(part for part in error["loc"] if isinstance(part, str))
        cause = error["msg"].removeprefix("Input ").removeprefix("Value error, ")
        raise InputError(f"{key} is {error['input']!r}: it {cause}") from None
