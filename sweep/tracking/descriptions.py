"""The Markdown at the top of a run's page in MLflow. Whatever a user has named stays text."""

import html
import re
import textwrap
from collections.abc import Mapping, Sequence

from sweep.common.safe_text import printable

TAG = "mlflow.note.content"
_LONGEST = 5000  # that an older server takes
_LONGEST_RULE = 2500


def description(paragraphs: Sequence[str], rules: Mapping[str, str]) -> dict[str, str]:
    """Make the tag that holds these paragraphs, and then each rule under its name."""
    parts = list(map(_escaped, paragraphs))
    for name, text in rules.items():
        rule = textwrap.shorten(printable(text), _LONGEST_RULE, placeholder=" …")
        # The indentation keeps a formula's stars as they are.
        lines = textwrap.indent(textwrap.fill(rule, 90, break_on_hyphens=False), "    ")
        parts.append(f"The rule of {_escaped(name)}:\n\n{lines}")
    while len(parts) > 1 and len("\n\n".join(parts)) > _LONGEST:
        # The first rule is the winner's, so later rules go first, and then later paragraphs.
        has_one_rule_left = rules and len(parts) <= len(paragraphs) + 1
        del parts[-2 if has_one_rule_left else -1]
    return {TAG: "\n\n".join(parts)[:_LONGEST]} if parts else {}


def _escaped(text: str) -> str:
    # An underscore within a word is no emphasis, and the table's column shows the text as it is.
    marks = r"[\\`*\[\]|~]|(?<![^\W_])_|_(?![^\W_])|^[#+-]"
    return html.escape(re.sub(marks, r"\\\g<0>", printable(text)), quote=False)
