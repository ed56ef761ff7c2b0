"""Escaping users' text, so that no terminal, browser or spreadsheet acts on it."""

import re

# Control characters, surrogates, non-characters, and marks that reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out the control characters in a text, so that it is safe in a terminal and in XML."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def spreadsheet_text(text: str) -> str:
    """Quote a CSV field that a spreadsheet would otherwise take for a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky else text


def from_spreadsheet(field: str) -> str:
    """Undo `spreadsheet_text`."""
    return field[1:] if spreadsheet_text(field[1:]) == field else field
