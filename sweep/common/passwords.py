"""Keeps passwords out of all that is shown or stored."""

import re


def without_passwords(text: str) -> str:
    text = re.sub(r"(://[^/:@\s]*):\S+@", r"\1:***@", text)
    return re.sub(r"(?i)([?&;](?:password|passwd|pwd|token)=)[^&;\s'\"]+", r"\1***", text)
