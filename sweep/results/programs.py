"""The files in programs/. Their names stay the same when a sweep is widened."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from gp.programs.parser import parse
from gp.programs.storage import to_json
from sweep.results.cells import CellResult
from sweep.store.folder import replacing

# Each file is written for MLflow and for the output folder, and parsing is most of its cost.
_parsed = lru_cache(maxsize=10_000)(parse)


def program_files(result: CellResult) -> dict[tuple[int, int | None], str]:
    """By run and instance: every run of a trained method, else the best run on each instance."""
    cell = result.cell
    stem = f"programs/{cell.method.name}-{cell.key[:8]}"
    if cell.trains:
        return {(run, None): f"{stem}-run{run}.json" for run in range(1, cell.repeats + 1)}
    if not cell.method.evolves:
        return {}
    best_runs = np.nan_to_num(result.splits["test"].values, nan=np.inf).argmin(axis=0) + 1
    return {
        (int(run), column): f"{stem}-instance{column + 1}.json"
        for column, run in enumerate(best_runs)
    }


def write_programs(result: CellResult, folder: Path) -> None:
    cell = result.cell
    files = program_files(result)
    for run, record in result.records() if files else ():
        if name := files.get((run.number, run.column)):
            about = {"method": cell.method.name, "cell": cell.label, "run": run.number}
            about |= {"seed": run.task.seed, "instance": cell.instance_name(run)}
            about |= {key: record.get(key) for key in ("fitness", "front", "front_terms", "terms")}
            with replacing(folder / name) as file:
                facts = {key: value for key, value in about.items() if value}
                file.write(to_json(_parsed(record["program"]), facts))
            front = zip(record.get("front_terms", ()), record.get("front", ()), strict=False)
            for terms, (text, _, _) in front:
                with replacing(folder / file_of_size(name, terms)) as file:
                    origin = {key: facts[key] for key in ("method", "cell", "run", "seed")}
                    file.write(to_json(_parsed(text), origin))


def file_of_size(run_file: str, terms: int) -> str:
    """Where the rule of so many terms is, given the file of its run's result."""
    return f"{run_file.removesuffix('.json')}/{terms:02}-terms.json"
