"""The measures of each cell, and of the hand-made rules on the same instances."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from sweep.report.blocks import ReportTable, Row, Value
from sweep.report.part import MEASURE_COLUMNS, MOST_ROWS, Part, measure_values
from sweep.report.topics.categories import categories
from sweep.results.cells import CellResult, by_test_set, marked_if_cut_short
from sweep.results.measures import mado, measure
from sweep.results.rankings import is_baseline

_MOST_SIZES = 12


def standings(part: Part) -> Iterator[ReportTable]:
    """Tabulate the cells and the baselines."""
    if not any(result.has_reference for result in part.results):
        yield from categories(part)
        yield _cells(part)
        return
    yield _cells(part)
    yield _baselines(part)
    yield from _by_size(part)
    yield from categories(part)


def _cells(part: Part) -> ReportTable:
    results = list(part.results)
    note = ""
    if len(results) > MOST_ROWS:
        results = sorted(part.measures, key=lambda result: part.measures[result].mado)
        note = "Sorted by MADO; summary.csv has every cell. "
    best = set()
    for rivals in by_test_set(part.measures):
        mados = [part.measures[result].mado for result in rivals]
        least, most = min(mados), max(mados)
        best |= {r for r, deviation in zip(rivals, mados, strict=True) if deviation == least < most}
    objectives = {result.objective_name for result in results}
    value = f"mean {objectives.pop() if len(objectives) == 1 else 'value'}"
    columns = ["cell", "instances", *MEASURE_COLUMNS, "zero optima", "missed"]
    has_runs = any(result.cell.repeats > 1 for result in results)
    columns.append("ms a run")
    if has_runs:
        columns += ["runs", "runs' mean MADO", "its s.d."]
    note += (
        "A trained method is measured by its selected run, any other by the mean over its runs. "
        "Instances whose optimum is 0 are left out of the relative measures; 'missed' counts "
        "those not solved. The least MADO on each set of instances is bold."
    )
    rows = [
        [
            *_cell_row(part, each, each in best)[: len(columns)],
            float(each.reported_values("test").mean()),
        ]
        for each in results
    ]
    return part.table("cells", "Each cell on its test instances", [*columns, value], rows, note)


def _cell_row(part: Part, result: CellResult, is_best: bool) -> Row:
    test, measures = result.splits["test"], part.measures.get(result)
    row: Row = [marked_if_cut_short(part.label(result), [result]), len(test.instances)]
    if measures is None:
        return [*row, Value("failed", "bad"), *[None] * 10]
    optimal, deviation, *relative = measure_values(measures)
    row += [optimal, Value(deviation, "best" if is_best else ""), *relative]
    runs = test.mados[~np.isnan(test.mados)]
    spread = float(runs.std(ddof=1)) if len(runs) > 1 and np.isfinite(runs).all() else math.nan
    row += [measures.zero_optima, measures.zero_optima_missed]
    return [*row, 1000 * result.seconds / result.finished_runs, len(runs), runs.mean(), spread]


def _baselines(part: Part) -> ReportTable:
    tests = {part.label(first): first.splits["test"] for first, *_ in by_test_set(part.results)}
    rows: list[Row]
    if len(tests) == 1:
        (test,) = tests.values()
        columns, title = ["rule", *MEASURE_COLUMNS], "Hand-made rules on the same instances"
        rows = [
            [rule.upper(), *measure_values(measure(values, test.optima))]
            for rule, values in test.baselines.items()
            if rule not in _rules_among(part.measures)
        ]
    else:
        rules = list(dict.fromkeys(rule for test in tests.values() for rule in test.baselines))
        columns, title = ["instances of", *map(str.upper, rules)], "MADO of the hand-made rules"
        rows = []
        for name, test in tests.items():
            mados = {rule: float(mado(row, test.optima)) for rule, row in test.baselines.items()}
            rows.append([name, *map(mados.get, rules)])
    return part.table("baselines", title, columns, rows)


def _rules_among(results: Iterable[CellResult]) -> set[str]:
    """Return the hand-made rules that stand in the tables already, as cells."""
    return {result.cell.method.name for result in results if is_baseline(result)}


def _by_size(part: Part) -> Iterator[ReportTable]:
    mixed = [result for result in part.measures if result.splits["test"].size is None]
    sizes = sorted({jobs.n for result in mixed for jobs in result.cell.splits.test})
    if not 0 < len(sizes) <= _MOST_SIZES:
        return
    entries = [(part.label(result), result, result.reported_values("test")) for result in mixed]
    if len(by_test_set(mixed)) == 1:
        rules = mixed[0].splits["test"].baselines
        taken = _rules_among(mixed)
        entries += [(r.upper(), mixed[0], values) for r, values in rules.items() if r not in taken]
    rows: list[Row] = []
    for name, result, values in entries:
        test = result.splits["test"]
        columns_of: dict[int, list[int]] = {}
        for column, instance in enumerate(test.instances):
            columns_of.setdefault(instance.n, []).append(column)
        means = {n: mado(values[..., c], test.optima[c]).mean() for n, c in columns_of.items()}
        rows.append([name, *map(means.get, sizes)])
    columns = ["cell or rule", *(f"n = {n}" for n in sizes)]
    yield part.table("sizes", "MADO by the number of jobs", columns, rows)
