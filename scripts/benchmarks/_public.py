"""Public instances with their optima."""

import itertools
import tarfile
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from solvers.files import read_job_lists
from solvers.jobshop.generator import allowances, standard_weights
from solvers.jobshop.instance import JobShopInstance
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance

Cases = list[tuple[SingleInstance, int]]

_ORLIB_OPTIMA = {40: "wtopt40.txt", 50: "wtopt50.txt", 100: "wtbest100b.txt"}


def delft(data: Path, n: int | None) -> Cases:
    """The large set's instances of n jobs, or for None the whole small set."""
    folder, prefix = ("small", "") if n is None else ("large", f"{n}-")
    lines = (data / "delft" / f"{folder}-optima.tsv").read_text().splitlines()
    return [
        (read_job_lists(data / "delft" / folder / f"{name}.dat")[0].instance, int(optimum))
        for name, optimum in (line.split("\t") for line in lines)
        if name.startswith(prefix)
    ]


def orlib(data: Path, n: int) -> Cases:
    lists = read_job_lists(data / "orlib" / f"wt{n}.txt", format="orlib", jobs=n)
    optima = map(int, (data / "orlib" / _ORLIB_OPTIMA[n]).read_text().split())
    return [(jobs.instance, optimum) for jobs, optimum in zip(lists, optima, strict=True)]


def pessoa(data: Path) -> list[tuple[ParallelInstance, int]]:
    """Every fifth OR-Library instance, on 2 and 4 machines with its due dates divided by that."""
    lists, cases = {n: orlib(data, n) for n in _ORLIB_OPTIMA}, []
    for line in (data / "parallel" / "optima.tsv").read_text().splitlines()[1:]:
        n, machines, number, best = map(int, line.split("\t")[:4])
        jobs = lists[n][number - 1][0]
        cases.append((ParallelInstance.like(jobs, d=jobs.d // machines, machines=machines), best))
    return cases


def cicirello(data: Path) -> list[tuple[ParallelInstance, int]]:
    """Forty each with loose, moderate and tight due dates."""
    lines = (data / "setups" / "optima.tsv").read_text().splitlines()[1:]
    with TemporaryDirectory() as folder, tarfile.open(data / "setups" / "cicirello.tar.xz") as tar:
        for member in filter(tarfile.TarInfo.isfile, tar):
            Path(folder, Path(member.name).name).write_bytes(tar.extractfile(member).read())
        paths = (Path(folder, f"wt_sds_{number}.instance") for number in range(1, len(lines) + 1))
        instances = [read_job_lists(path, format="cicirello")[0].instance for path in paths]
    return [(jobs, int(line.split("\t")[-1])) for jobs, line in zip(instances, lines, strict=True)]


def tanaka(data: Path, n: int) -> Cases:
    folder, cases = data / "weighted-large", []
    rows = (line.split("\t") for line in (folder / "optima.tsv").read_text().splitlines()[1:])
    with tarfile.open(folder / "tanaka.tar.xz") as archive:
        texts = {Path(m.name).stem: archive.extractfile(m).read() for m in archive if m.isfile()}
    for size, number, optimum, _ in rows:
        if int(size) == n:
            name = f"wt{n}_{int(number):03}"
            columns = np.array(texts[name].split()[1:], np.int64).reshape(n, 3).T
            cases.append((SingleInstance(name, *columns), int(optimum)))
    return cases


def job_shops(data: Path, prefix: str | tuple[str, ...]) -> list[tuple[JobShopInstance, int]]:
    """Those whose names begin so, with the best known makespan."""
    rows = (line.split("\t") for line in (data / "job-shop/bounds.tsv").read_text().splitlines())
    best = {row[0]: int(row[4]) for row in rows if row[0].startswith(prefix)}
    with (
        tarfile.open(data / "job-shop/instances.tar.xz") as archive,
        TemporaryDirectory() as folder,
    ):
        archive.extractall(folder, filter="data")
        lists = {name: read_job_lists(Path(folder, name), format="jsplib")[0] for name in best}
    return [(replace(lists[name].instance, name=name), best[name]) for name in sorted(best)]


def weighted_job_shops(data: Path) -> dict[float, list[JobShopInstance]]:
    """Singer and Pinedo's instances of ten jobs, by due-date factor."""
    names = ("abz5", "abz6", "ft10", "orb", *(f"la{number}" for number in range(16, 25)))
    shops: dict[float, list[JobShopInstance]] = {1.3: [], 1.5: [], 1.6: []}
    for (shop, _), factor in itertools.product(job_shops(data, names), shops):
        routes = np.stack([shop.machine, shop.p], 1).reshape(shop.n, -1, 2)[:10].tolist()
        due = allowances(shop.work[:10], factor)
        shops[factor].append(JobShopInstance.of(routes, due, standard_weights(10), name=shop.name))
    return shops


def packings(data: Path, name: str) -> list[tuple[int, np.ndarray]]:
    """Each instance's capacity, and its items in order."""
    lines = (data / "bin-packing" / f"{name}.txt").read_text().splitlines()
    return [(row[0], row[1:]) for row in (np.array(line.split(), np.int64) for line in lines)]


def flexible_shops(data: Path) -> dict[str, list[tuple[JobShopInstance, int]]]:
    """Brandimarte's first ten and Hurink's three sets, each with its best known makespan."""
    sets: dict[str, list[tuple[JobShopInstance, int]]] = {}
    for line in (data / "flexible" / "bounds.tsv").read_text().splitlines()[1:]:
        folder, name, *_, best = line.split("\t")
        if not name.startswith("mk") or name <= "mk10":
            [jobs] = read_job_lists(data / "flexible" / folder / f"{name}.txt", format="fjsp")
            sets.setdefault(folder, []).append((jobs.instance, int(best)))
    return sets
