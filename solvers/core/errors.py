"""The one exception that stands for a user's mistake."""


class InputError(ValueError):
    """Bad input. The message names the cause, and is all that the command line shows."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise InputError(message)
