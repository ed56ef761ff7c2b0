"""Reads job lists from files."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solvers.errors import InputError
from solvers.instance import Instance


@dataclass(frozen=True, eq=False)
class JobList:
    instance: Instance
    names: list[str]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_job_lists(
    path: str | Path,
    format: str | None = None,
    columns: str | None = None,
    jobs: int | None = None,
    start: str | None = None,
    unit: str | None = None,
) -> list[JobList]:
    path = Path(path)
    try:
        instances = _parse(path.stem, path.read_text(encoding="utf-8-sig"), format, jobs)
    except (OSError, ValueError, KeyError, IndexError) as error:
        raise InputError(f"{path}: cannot be read as a job list ({error})") from None
    return [JobList(each, [str(job + 1) for job in range(each.n)]) for each in instances]


def read_instances(
    path: str | Path,
    format: str | None = None,
    columns: str | None = None,
    jobs: int | None = None,
    start: str | None = None,
    unit: str | None = None,
) -> list[Instance]:
    return [each.instance for each in read_job_lists(path, format, columns, jobs, start, unit)]


def _parse(name: str, text: str, format: str | None, jobs: int | None) -> list[Instance]:
    if format == "orlib":
        numbers = np.array(text.split(), np.int64)
        blocks = numbers.reshape(-1, 3, jobs or len(numbers) // 375)
        return [Instance(f"{name}-{k}", p, d, w) for k, (p, w, d) in enumerate(blocks, 1)]
    if text.split()[0].isdigit():
        stated = dict(re.findall(r"(RDD|TF)=(\d+(?:\.\d+)?)", f"{name} {text}"))
        T, R = (float(stated[key]) if key in stated else None for key in ("TF", "RDD"))
        n, *words = (word for word in text.split() if "=" not in word)
        p, d = np.array(words, np.int64).reshape(int(n), 2).T
        return [Instance(name, p, d, np.ones_like(p), T=T, R=R)]
    rows = list(csv.DictReader(text.splitlines()))
    known = {"processing_time": "p", "due_date": "d", "weight": "w"}
    table = {known.get(key, key): [row[key] for row in rows] for key in rows[0]}
    p, d = np.array(table["p"], np.int64), np.array(table["d"], np.int64)
    return [Instance(name, p, d, np.array(table.get("w", np.ones_like(p)), np.int64))]
