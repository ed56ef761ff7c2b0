"""Public instances with their optima."""

from pathlib import Path

from solvers.files import read_job_lists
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
