"""The instances of `problem=files`."""

import re
from dataclasses import replace
from pathlib import Path

from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.files import read_job_lists
from sweep.common.terminal import say
from sweep.config.schema import FilesProblem


def read_folder(problem: FilesProblem) -> list[Instance]:
    require(problem.path, "problem=files needs problem.path=FOLDER")
    root = Path(str(problem.path)).expanduser()
    require(root.exists(), f"problem.path: {root} does not exist")
    paths = _files_in(root, problem.glob) if root.is_dir() else [root]
    options = problem.model_dump(exclude={"path", "glob", "validation_share", "test_share"})
    try:
        lists = [(path, jobs) for path in paths for jobs in read_job_lists(path, **options)]
    except InputError as error:
        # The readers name the flags of `tardy solve`, which are config keys here.
        if flag := re.search(rf"--({'|'.join(options)})\b", str(error)):
            raise InputError(f"{error} (here, write {flag[0]} X as problem.{flag[1]}=X)") from None
        raise
    for warning in dict.fromkeys(warning for _, jobs in lists for warning in jobs.warnings):
        say(f"warning: {warning}")
    if len({jobs.instance.name for _, jobs in lists}) == len(lists):
        return [jobs.instance for _, jobs in lists]
    return [
        replace(jobs.instance, name=f"{path.relative_to(root)}: {jobs.instance.name}")
        for path, jobs in lists
    ]


def _files_in(folder: Path, glob: str) -> list[Path]:
    try:
        matches = sorted(folder.glob(glob))
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"problem.glob is {glob!r}: {error}") from None
    # Hidden files, and the lock files that Excel leaves beside an open workbook, are not lists.
    paths = [path for path in matches if path.is_file() and not path.name.startswith((".", "~$"))]
    require(paths, f"problem.path: no file in {folder} matches {glob!r}")
    return paths
