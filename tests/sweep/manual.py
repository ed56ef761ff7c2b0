"""The files that the manual's examples consist of."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def example_file(page, name):
    """Write the example that begins with this file's name, and return its text."""
    (text,) = (each for each in examples(page) if each.startswith(f"# {name},"))
    Path(name).write_text(text)
    return text
