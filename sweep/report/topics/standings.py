"""The measures of each cell, and of the classic rules on the same instances."""

import math
from collections.abc import Iterator

import numpy as np

from sweep.report.blocks import Row, Table, Value
from sweep.report.cell_group import MEASURE_COLUMNS, MOST_ROWS, Study, measure_values
from sweep.results.cells import CellResult
from sweep.results.groups import by_test_set
from sweep.results.measures import measure

_MOST_SIZES = 12


def standings(study: Study) -> Iterator[Table]:
    yield _cells(study)
    yield _baselines(study)
    yield from _by_size(study)


def _cells(study: Study) -> Table:
    results = list(study.results)
    note = ""
    if len(results) > MOST_ROWS:
        results = sorted(study.measures, key=lambda result: study.measures[result].mado)
        note = "Sorted by MADO; summary.csv has every cell. "
    best = set()
    for rivals in by_test_set(study.measures):
        mados = [study.measures[result].mado for result in rivals]
        least, most = min(mados), max(mados)
        best |= {r for r, mado in zip(rivals, mados, strict=True) if mado == least < most}
    columns = ["cell", "instances", *MEASURE_COLUMNS, "zero optima", "missed"]
    has_runs = any(result.cell.repeats > 1 for result in results)
    columns += ["ms a run", *["runs", "runs' mean MADO", "its s.d."] * has_runs]
    note += (
        "A trained method is measured by its selected run, any other by the mean over its runs. "
        "Instances with an optimum of 0 are left out of the relative measures; 'missed' counts "
        "those not solved. The least MADO on each set of instances is bold."
    )
    rows = [_cell_row(study, result, result in best)[: len(columns)] for result in results]
    return study.table("cells", "Each cell on its test instances", columns, rows, note)


def _cell_row(study: Study, result: CellResult, is_best: bool) -> Row:
    test, measures = result.splits["test"], study.measures.get(result)
    row: Row = [study.label(result), len(test.instances)]
    if measures is None:
        return [*row, Value("failed", "bad"), *[None] * 10]
    optimal, mado, *relative = measure_values(measures)
    row += [optimal, Value(mado, "best" if is_best else ""), *relative]
    runs = (test.values - test.optima).mean(axis=1)
    runs = runs[~np.isnan(runs)]
    spread = float(runs.std(ddof=1)) if len(runs) > 1 else math.nan
    row += [measures.zero_optima, measures.zero_optima_missed]
    return [*row, 1000 * result.seconds / result.finished_runs, len(runs), runs.mean(), spread]


def _baselines(study: Study) -> Table:
    tests = {study.label(first): first.splits["test"] for first, *_ in by_test_set(study.results)}
    rows: list[Row]
    if len(tests) == 1:
        (test,) = tests.values()
        columns, title = ["rule", *MEASURE_COLUMNS], "The classic rules on the same instances"
        rows = [
            [rule.upper(), *measure_values(measure(values, test.optima))]
            for rule, values in test.baselines.items()
        ]
    else:
        rules = list(dict.fromkeys(rule for test in tests.values() for rule in test.baselines))
        columns, title = ["instances of", *map(str.upper, rules)], "MADO of the classic rules"
        rows = [
            [name, *((test.baselines.get(rule, np.nan) - test.optima).mean() for rule in rules)]
            for name, test in tests.items()
        ]
    return study.table("baselines", title, columns, rows)


def _by_size(study: Study) -> Iterator[Table]:
    mixed = [result for result in study.measures if result.splits["test"].size is None]
    sizes = sorted({jobs.n for result in mixed for jobs in result.cell.splits.test})
    if not 0 < len(sizes) <= _MOST_SIZES:
        return
    entries = [(study.label(result), result, result.reported("test")) for result in mixed]
    if len(by_test_set(mixed)) == 1:
        rules = mixed[0].splits["test"].baselines
        entries += [(name.upper(), mixed[0], values) for name, values in rules.items()]
    rows: list[Row] = []
    for name, result, values in entries:
        test = result.splits["test"]
        excess, ns = values - test.optima, np.array([jobs.n for jobs in test.instances])
        rows.append(
            [name, *(float(excess[..., ns == n].mean()) if n in ns else None for n in sizes)]
        )
    columns = ["cell or rule", *(f"n = {n}" for n in sizes)]
    yield study.table("sizes", "MADO by the number of jobs", columns, rows)
