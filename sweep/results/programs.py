"""The rules of a sweep: their files in programs/, their texts, and their simplified forms.

The files' names stay the same when a sweep is widened.
"""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from gp.programs.parser import parse
from gp.programs.program import Program
from gp.programs.shipped import NEWEST, evolved_rule, shipped_name
from gp.programs.storage import to_json
from sweep.results.cells import CellResult
from sweep.results.fronts import evenly_spaced
from sweep.store.folder import replacing

_EVOLVED = "evolved"
# Each file is written for MLflow and for the output folder, and parsing is most of its cost.
_parsed = lru_cache(maxsize=10_000)(parse)
_SECONDS_TO_SIMPLIFY = 1.5
_MOST_INSTANCES_TO_CHECK = 200


def program_files(result: CellResult) -> dict[tuple[int, int | None], str]:
    """Name a cell's program files, by run and instance.

    Every run of a trained method gets one. Otherwise the best run on each instance does.
    """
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
    """Save the programs of a cell's runs."""
    cell = result.cell
    files = program_files(result)
    if not files:
        return
    for run, record in result.records():
        if name := files.get((run.number, run.column)):
            about = {"method": cell.method.name, "cell": cell.label, "run": run.number}
            about |= {"seed": run.task.seed, "instance": cell.instance_name(run)}
            about |= {key: record.get(key) for key in ("fitness", "front", "front_terms", "terms")}
            with replacing(folder / name) as file:
                facts = {key: value for key, value in about.items() if value}
                file.write(to_json(_parsed(record["program"]), facts))
            front = zip(record.get("front_terms", ()), record.get("front", ()), strict=False)
            others = {file_of_size(name, terms): text for terms, (text, _, _) in front}
            for place, rule in enumerate(record.get("trade_offs", ()), 1):
                others[file_on_front(name, place)] = rule["program"]
            for other, text in others.items():
                with replacing(folder / other) as file:
                    origin = {key: facts[key] for key in ("method", "cell", "run", "seed")}
                    file.write(to_json(_parsed(text), origin))


def file_of_size(run_file: str, terms: int) -> str:
    """Name the file of a run's rule of so many terms, given the file of the run's result."""
    return f"{run_file.removesuffix('.json')}/{terms:02}-terms.json"


def file_on_front(run_file: str, place: int) -> str:
    """Name the file of a rule on a run's front of several objectives, given the run's file."""
    return f"{run_file.removesuffix('.json')}/front-{place:02}.json"


def rules_of(results: Sequence[CellResult]) -> dict[str, str]:
    """Return the text of each rule that stands for these cells, by a name. A search has none."""
    rules = {}
    for result in results:
        cell, settings = result.cell, result.cell.method.settings
        if result.program:
            rules[f"run {result.selected} of {cell.label}"] = result.program
        elif _EVOLVED in (cell.method.name, settings.get("rule")):
            edition = settings.get(_EVOLVED, NEWEST)
            examples = {shipped_name(jobs, edition): jobs for jobs in cell.splits.test}
            for name, jobs in examples.items():
                rules[f"{cell.variant}, the shipped rule {name}"] = evolved_rule(jobs, edition).text
        elif "rule" in settings:
            rules[cell.variant] = settings["rule"]
    return rules


@lru_cache(maxsize=4)  # the terminal shows what the report has worked out
def simplified(result: CellResult) -> tuple[Program, str] | None:
    """Simplify a cell's selected rule, as far as that is quick.

    Return the smaller program and a sentence on what it was checked on, or None if none was found.
    """
    from gp.explain.simplify import simplify

    evolved = parse(str(result.program))
    # A user's simulation may be slow, or may hang, so it is left to the workers.
    if (
        not evolved.problem.representation.is_expression
        or evolved.missing_plugins
        or result.is_users
    ):
        return None
    instances = evenly_spaced(result.cell.splits.instances, _MOST_INSTANCES_TO_CHECK)
    # This also keeps the loading of kernels out of the time limit.
    values = evolved.values(instances)
    shorter = simplify(evolved, instances, _SECONDS_TO_SIMPLIFY, algebra=False)
    if shorter.size == evolved.size or shorter.values(instances) != values:
        return None
    return shorter, (
        f"Simplified from {evolved.size:,} nodes to {shorter.size:,}, with the same results on "
        f"{len(instances):,} of the cell's instances"
    )
