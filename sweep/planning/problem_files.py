"""The instances of `problem=files`."""

import glob
import itertools
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gp.problems import problem_in
from solvers.core.errors import InputError, counted, require
from solvers.core.model import Instance
from solvers.core.seeds import digest
from solvers.files import JobList, read_job_lists
from solvers.files.optima import read_optima
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance
from sweep.config.documents import read_document
from sweep.config.files import CONF
from sweep.config.schema import FilesProblem

_SPLITTING = {"validation_share", "test_share", "validation_path", "test_path"}
_NOT_FLAGS = {"path", "glob", "optima", *_SPLITTING}
_HELD_OUT = ("test", "validation")

# A value on its instance's own scale, and whether it is proved optimal.
KnownValue = tuple[int, bool]


@dataclass(frozen=True)
class ListFolder:
    """The instances in a folder, all of one shop."""

    instances: list[Instance]
    fixed: dict[str, list[Instance]]  # by split, those that the user has chosen for it
    known: dict[str, KnownValue]  # by fingerprint
    warnings: list[str]
    can_be_plain: bool  # it has release dates or set-ups, and no key asks for more than that


def read_folder(problem: FilesProblem) -> ListFolder:
    """Read every job list that the config names."""
    require(problem.path, "problem=files needs problem.path=FOLDER")
    root = Path(str(problem.path)).expanduser()
    require(root.exists(), f"problem.path: {root} does not exist")
    paths = _files_in(root, problem, "problem.path") if root.is_dir() else [root]
    chosen = _chosen_files(problem)
    if chosen:  # a file may be named twice, and in two ways
        paths = list(dict.fromkeys(map(_absolute, itertools.chain(paths, *chosen.values()))))
        root = Path(os.path.commonpath([path.parent for path in paths]))

    read = _read_lists(paths, problem)
    lists = [jobs for _, jobs in read]
    if len({jobs.instance.name for jobs in lists}) < len(lists):
        lists = [
            listed.named(f"{path.relative_to(root)}: {listed.instance.name}")
            for path, listed in read
        ]
    instances = _in_one_shop(lists)
    fixed = {
        split: [each for (path, _), each in zip(read, instances, strict=True) if path in files]
        for split, files in chosen.items()
    }
    warnings = [warning for jobs in lists for warning in jobs.warnings]
    warnings += _overlaps(instances, fixed)
    known = _known(Path(problem.optima).expanduser(), instances, warnings) if problem.optima else {}
    return ListFolder(instances, fixed, known, warnings, any(jobs.reread for jobs in lists))


def split_folder(
    folder: ListFolder, problem: FilesProblem, seed: int, for_training: bool
) -> dict[str, list[Instance]]:
    """Split a folder's instances. A split that the user has not fixed gets a share of the rest."""
    taken = {each.fingerprint for instances in folder.fixed.values() for each in instances}
    rest = [each for each in folder.instances if each.fingerprint not in taken]
    if not for_training:
        test = folder.fixed.get("test", rest)
        require(test, "problem.validation_path takes every list, which leaves none to test on")
        return {"test": test}
    # Splitting by content keeps copies of a list together, and ignores what files are called.
    contents = sorted({each.fingerprint for each in rest}, key=lambda key: digest(seed, key))
    drawn = []
    for split in _HELD_OUT:
        share = getattr(problem, f"{split}_share")
        if share and split not in folder.fixed:
            drawn += [split] * max(1, round(share * len(contents)))
    besides = " besides the fixed sets" if folder.fixed else ""
    require(
        len(drawn) < len(contents),
        f"{problem.path} holds {counted(len(contents), 'distinct instance')}{besides}, which "
        f"leaves none to train on after {drawn.count('test')} for testing and "
        f"{drawn.count('validation')} for validation",
    )
    split_of = dict(zip(contents, drawn, strict=False))
    return {
        split: [each for each in rest if split_of.get(each.fingerprint, "train") == split]
        for split in ("train", *_HELD_OUT)
    } | folder.fixed


def _chosen_files(problem: FilesProblem) -> dict[str, list[Path]]:
    """Return the files of each split that has a path of its own, in their order."""
    chosen = {}
    for split in _HELD_OUT:
        given = getattr(problem, f"{split}_path")
        if not given:
            continue
        key, share = f"problem.{split}_path", f"{split}_share"
        usual = read_document(CONF / "problem" / "files.yaml").content[share]
        require(getattr(problem, share) == usual, f"give {key} or problem.{share}, not both")
        path = Path(given).expanduser()
        if path.is_dir():
            files = _files_in(path, problem, key)
        elif path.exists():
            files = [path]
        else:
            matches = sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207 (it may be absolute)
            files = _job_lists(map(Path, matches), problem)
            require(files, f"{key}: {path} does not exist, and matches no file")
        chosen[split] = [_absolute(file) for file in files]
    return chosen


def _absolute(file: Path) -> Path:
    """Give each file one spelling. A link keeps its own name, which is its instance's."""
    return file.parent.resolve() / file.name


def _read_lists(paths: list[Path], problem: FilesProblem) -> list[tuple[Path, JobList]]:
    options = problem.model_dump(exclude=_NOT_FLAGS)
    for key in ("setups", "resources", "downtime"):
        if options[key]:
            options[key] = Path(options[key]).expanduser()
    try:
        return [(path, jobs) for path in paths for jobs in read_job_lists(path, **options)]
    except InputError as error:
        # The readers name the flags of `tardy solve`, which are config keys here.
        if flag := re.search(rf"--({'|'.join(options)})\b", str(error)):
            raise InputError(f"{error} (here, write {flag[0]} X as problem.{flag[1]}=X)") from None
        raise


def _overlaps(instances: list[Instance], fixed: dict[str, list[Instance]]) -> list[str]:
    """Write a warning for each fixed set whose lists, or copies of them, also stand elsewhere."""
    warnings = []
    placed = {each.name for chosen in fixed.values() for each in chosen}
    for split, chosen in fixed.items():
        contents = {each.fingerprint for each in chosen}
        copies = [i.name for i in instances if i.fingerprint in contents and i.name not in placed]
        if copies:
            warnings.append(
                f"left out {counted(len(copies), 'list')} of problem.path, such as "
                f"{copies[0]!r}, with the same jobs as one of problem.{split}_path"
            )
    tested = {each.fingerprint for each in fixed.get("test", [])}
    if both := [each.name for each in fixed.get("validation", []) if each.fingerprint in tested]:
        warnings.append(f"{both[0]!r} is for validation and for testing, which flatters the winner")
    return warnings


def _in_one_shop(lists: list[JobList]) -> list[Instance]:
    """Return the lists' instances, all for one shop, or refuse a mixture.

    A list whose release dates happen to be 0 reads as one plain machine, and joins the others'
    shop.
    """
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


def _files_in(folder: Path, problem: FilesProblem, key: str) -> list[Path]:
    try:
        matches = sorted(folder.glob(problem.glob))
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"problem.glob is {problem.glob!r}: {error}") from None
    paths = _job_lists(matches, problem)
    require(paths, f"{key}: no file in {folder} matches {problem.glob!r}")
    return paths


def _job_lists(matches: Iterable[Path], problem: FilesProblem) -> list[Path]:
    named = filter(None, (problem.setups, problem.optima, problem.holidays))
    companions = {Path(each).expanduser().resolve() for each in named}
    # Hidden files, and the lock files that Excel leaves beside an open workbook, are not lists.
    paths = [path for path in matches if path.is_file() and not path.name.startswith((".", "~$"))]
    return [path for path in paths if path.resolve() not in companions]
