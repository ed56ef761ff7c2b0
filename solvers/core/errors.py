"""The one exception that stands for a user's mistake."""


class InputError(ValueError):
    """Bad input. The message names the cause, and is all that the command line shows."""


def require(condition: object, message: str) -> None:
    """Raise an InputError with this message unless the condition holds."""
    if not condition:
        raise InputError(message)
