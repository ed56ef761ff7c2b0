"""The parser of every command that may be given a URL."""

import argparse
from typing import NoReturn


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Its messages quote the arguments."""
        from sweep.common.passwords import without_passwords

        super().error(without_passwords(message))
