"""The exception that stands for a user's mistake, and helpers for its messages."""


class InputError(ValueError):
    """Bad input. The message names the cause, and is all that the command line shows."""


def require(condition: object, message: str) -> None:
    """Raise an InputError with this message unless the condition holds."""
    if not condition:
        raise InputError(message)


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 job" or "1,200 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
