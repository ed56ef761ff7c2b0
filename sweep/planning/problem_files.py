"""The instances of `problem=files`."""

import re
from dataclasses import dataclass
from pathlib import Path

from gp.problems import problem_in
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.files import JobList, read_job_lists
from solvers.files.optima import read_optima
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance
from sweep.common.terminal import counted
from sweep.config.schema import FilesProblem

_NOT_FLAGS = {"path", "glob", "validation_share", "test_share", "optima"}

# A value on its instance's own scale, and whether it is proved optimal.
KnownValue = tuple[int, bool]


@dataclass(frozen=True)
class Folder:
    """The instances in a folder, all of one shop."""

    instances: list[Instance]
    known: dict[str, KnownValue]  # by fingerprint
    warnings: list[str]
    can_be_plain: bool  # it has release dates or set-ups, and no key asks for more than that


def read_folder(problem: FilesProblem) -> Folder:
    """Reads every list that the config names."""
    require(problem.path, "problem=files needs problem.path=FOLDER")
    root = Path(str(problem.path)).expanduser()
    require(root.exists(), f"problem.path: {root} does not exist")
    paths = _files_in(root, problem) if root.is_dir() else [root]
    options = problem.model_dump(exclude=_NOT_FLAGS)
    options["setups"] = problem.setups and Path(problem.setups).expanduser()
    try:
        read = [(path, jobs) for path in paths for jobs in read_job_lists(path, **options)]
    except InputError as error:
        # The readers name the flags of `tardy solve`, which are config keys here.
        if flag := re.search(rf"--({'|'.join(options)})\b", str(error)):
            raise InputError(f"{error} (here, write {flag[0]} X as problem.{flag[1]}=X)") from None
        raise
    lists = [jobs for _, jobs in read]
    if len({jobs.instance.name for jobs in lists}) < len(lists):
        lists = [it.named(f"{path.relative_to(root)}: {it.instance.name}") for path, it in read]
    instances = _in_one_shop(lists)
    warnings = [warning for jobs in lists for warning in jobs.warnings]
    known = _known(Path(problem.optima).expanduser(), instances, warnings) if problem.optima else {}
    return Folder(instances, known, warnings, any(jobs.reread for jobs in lists))


def _in_one_shop(lists: list[JobList]) -> list[Instance]:
    """A list whose release dates happen to be 0 joins those of the others."""
    instances = [jobs.instance for jobs in lists]
    if any(isinstance(each, ParallelInstance) for each in instances):
        instances = [
            ParallelInstance.like(each) if isinstance(each, SingleInstance) else each
            for each in instances
        ]
    examples = {each.shop: each.name for each in instances}
    if len(examples) > 1:
        kinds = (f"{name} is for {problem_in(shop).title}" for shop, name in examples.items())
        raise InputError(
            f"problem.path mixes shops: {', but '.join(kinds)}; choose with problem.glob, or make "
            "each row a job with problem.ignore=step"
        )
    return list(instances)


def _known(path: Path, instances: list[Instance], warnings: list[str]) -> dict[str, KnownValue]:
    given = read_optima(path, [each.name for each in instances])
    if others := [each.name for each in instances if each.name not in given]:
        count = counted(len(others), "instance")
        warnings.append(
            f"{path} has no value for {count}, such as {others[0]!r}; searching instead"
        )
    return {
        each.fingerprint: (round(known.value * each.value_scale), known.proved)
        for each in instances
        if (known := given.get(each.name))
    }


def _files_in(folder: Path, problem: FilesProblem) -> list[Path]:
    try:
        matches = sorted(folder.glob(problem.glob))
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"problem.glob is {problem.glob!r}: {error}") from None
    named = filter(None, (problem.setups, problem.optima, problem.holidays))
    companions = {Path(each).expanduser().resolve() for each in named}
    # Hidden files, and the lock files that Excel leaves beside an open workbook, are not lists.
    paths = [path for path in matches if path.is_file() and not path.name.startswith((".", "~$"))]
    paths = [path for path in paths if path.resolve() not in companions]
    require(paths, f"problem.path: no file in {folder} matches {problem.glob!r}")
    return paths
