"""`rule=FOLDER`, which stands for a cell for each rule file in the folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from gp.programs.storage import load_program
from solvers.core.errors import InputError, require
from sweep.config.expand import CellConfig
from sweep.config.overrides import require_few_enough


def with_a_cell_per_rule(cells: Sequence[CellConfig]) -> list[CellConfig]:
    """Replace each cell whose rule is a folder by one cell for each file in that folder."""
    found = []
    for cell in cells:
        folder = _folder_named(cell.config.get("rule"))
        if folder is None:
            found.append(cell)
            continue
        for file in _rule_files(folder):
            # Where several folders are swept, a file's name alone may not tell the cells apart.
            shown = str(file) if "rule" in cell.swept else file.name
            swept, config = cell.swept | {"rule": shown}, cell.config | {"rule": str(file)}
            found.append(cell._replace(swept=swept, config=config))
        require_few_enough(len(found))
    return found


def _folder_named(rule: object) -> Path | None:
    """Return the folder that `rule` names, unless it is a rule too, as `p` or `evolved` is."""
    if not isinstance(rule, str):
        return None
    path = os.path.expanduser(rule)  # noqa: PTH111
    # Path.is_dir would raise on a formula that is too long for a file name.
    if not os.path.isdir(path):  # noqa: PTH112
        return None
    try:
        is_rule = rule == "evolved" or not load_program(rule).missing_plugins
    except InputError:
        is_rule = False
    return None if is_rule else Path(path)


def _rule_files(folder: Path) -> list[Path]:
    if (folder / "journal.jsonl").exists():  # an output folder
        folder = folder / "programs"
    files = sorted(path for path in folder.glob("[!.]*") if path.is_file())
    require(files, f"rule: there is no rule file in {folder}")
    return files
