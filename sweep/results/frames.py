"""An output folder's tables as DataFrames."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from solvers.core.errors import InputError, require
from sweep.common.safe_text import from_spreadsheet

if TYPE_CHECKING:
    from pandas import DataFrame

# An instance may be called 007 or NA.
_TEXT_COLUMNS = (
    "cell",
    "method",
    "instance",
    "program",
    "program_file",
    "study",
    "variant",
    "scenario",
    "cause",
    "cut_short",
)
_TABLES = ("summary", "runs", "results", "trials", "failures", "champions", "trade_offs")


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """What `run`, `tune` and `load` return: an output folder, and its tables as they were then.

    `summary` has a row per cell and split, `runs` a row per run, and `results` a row per cell, run
    and instance. `trials` has a row per trial of a study, and `failures` one per failed task.
    `champions` has the best rule of each generation, and `trade_offs` the fronts of a problem with
    several objectives. A table that the folder lacks is empty.
    """

    folder: Path
    summary: "DataFrame"
    runs: "DataFrame"
    results: "DataFrame"
    trials: "DataFrame"
    failures: "DataFrame"
    champions: "DataFrame" = field(default_factory=lambda: _frame(None))
    trade_offs: "DataFrame" = field(default_factory=lambda: _frame(None))

    def rule_file(self, cell: str | None = None) -> Path:
        """Return the program file of a trained cell's selected run, for `load_rule`.

        `cell` is a label from `summary`. It may be left out if only one cell trains.
        """
        chosen = self.summary.dropna(subset="selected_run") if len(self.summary) else {}
        runs = dict(zip(chosen.get("cell", ()), chosen.get("selected_run", ()), strict=True))
        require(runs, f"no cell in {self.folder} has trained a rule")
        cell = next(iter(runs)) if cell is None and len(runs) == 1 else cell
        require(cell in runs, f"name one of the trained cells: {', '.join(map(repr, runs))}")
        is_chosen = (self.runs["cell"] == cell) & (self.runs["run"] == runs[cell])
        return self.folder / self.runs.loc[is_chosen, "program_file"].iloc[0]

    def __repr__(self) -> str:
        return f"<Sweep {str(self.folder)!r}, {len(self.runs):,} runs>"


def read_sweep(folder: Path) -> Sweep:
    """Open the tables of an output folder."""
    require(folder.is_dir(), f"{folder} is not a folder")
    files = {name: folder / f"{name}.csv" for name in _TABLES}
    if not (files["summary"].exists() or files["trials"].exists()):
        require((folder / "journal.jsonl").exists(), f"{folder} is not an output folder")
        raise InputError(f"{folder} has no tables yet: repeat the command in its config.yaml")
    frames = {name: _frame(file) for name, file in files.items()}
    if "total_tardiness" in frames["results"] and "value" not in frames["results"]:
        _add_later_columns(frames["summary"], frames["runs"], frames["results"])
    return Sweep(folder.absolute(), **frames)


def _add_later_columns(summary: "DataFrame", runs: "DataFrame", results: "DataFrame") -> None:
    """Add the columns that the first release lacked: it knew one objective, and had no `value`."""
    results["value"] = results["total_tardiness"]
    runs["value"] = summary["value"] = math.nan
    summary["objective"] = runs["objective"] = results["objective"] = "tardiness"


def _frame(file: Path | None) -> "DataFrame":
    import pandas  # a quarter of a second, which solving need not pay

    if not file or not file.exists():
        return pandas.DataFrame()
    frame = pandas.read_csv(
        file,
        dtype=dict.fromkeys(_TEXT_COLUMNS, "str"),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
    )
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].map(_as_written, na_action="ignore")
    return frame


def _as_written(value: object) -> object:
    # A column of truth values with gaps has the same type as pandas 2 gives text.
    return from_spreadsheet(value) if isinstance(value, str) else value
