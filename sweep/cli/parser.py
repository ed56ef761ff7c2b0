"""The parser of every command."""

import argparse
from typing import Any, NoReturn


class Parser(argparse.ArgumentParser):
    """An argument parser whose errors are one message, as all others are."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        """Its messages quote the arguments, and a URL among them may hold a password."""
        from sweep.common.passwords import without_passwords

        super().error(without_passwords(message))
