"""Reads a table's values, and builds the simplest instance that holds them all."""

import math
from itertools import chain, islice

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require
from solvers.core.objective import Objective
from solvers.files.grid import Table, quoted
from solvers.files.instances.flexible import FlexibleParts
from solvers.files.instances.labels import job_names, labels_of
from solvers.files.instances.routes import OF_A_JOB, Routes, sort_into_routes
from solvers.files.instances.setups import SetupTable, setup_table
from solvers.files.instances.weights import read_weights
from solvers.files.job_list import JobList, ListedInstance
from solvers.files.options import Options
from solvers.files.times.columns import read_times
from solvers.files.values.numerals import Number, Numerals
from solvers.files.values.scaling import Exact, Scales, choose_scales
from solvers.jobshop.instance import JobShopInstance
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance

_NUMERIC = ("p", "d", "w", "r", "setup", "quantity")


def job_list(name: str, table: Table, options: Options) -> JobList:
    """The table's jobs, under this name."""
    routes = _routes(table, options)
    columns = table.columns
    cells = chain.from_iterable(columns[role].cells for role in _NUMERIC if role in columns)
    numerals = Numerals(cells, options.decimal, table.decimal_point)
    times = read_times(table, numerals, options)
    by_row = times.values | {"w": read_weights(table, numerals, times.unit)}
    values, moments = dict(by_row), times.moments
    if routes:
        for role in filter(values.__contains__, OF_A_JOB):
            values[role] = routes.by_job(role, columns.get(role, columns["p"]), values[role])
        moments = {role: [it[row] for row in routes.first[:-1]] for role, it in moments.items()}
    setups = setup_table(table, table.setups, values["setups"]) if table.setups else None
    if setups:
        values["setups"] = setups.times
    parts = None
    if routes and table.resources:
        parts = FlexibleParts(table, table.resources, routes, numerals, values["p"])
        values |= parts.times
    w = Exact.of(values.pop("w"))
    exact = _on_one_scale(values)
    scales = _scales(exact, w)
    if scales is None:
        raise _overflow(table, by_row, options.objective)
    _explain_rounding(table, scales, exact["p"], w)
    arrays = {role: np.array(it.at_scale(scales.time), np.int64) for role, it in exact.items()}
    arrays["w"] = np.array(w.at_scale(scales.weight), np.int64)
    if routes:
        instance: ListedInstance = _job_shop(name, arrays, scales, routes, parts, options)
        if parts:  # its timetable is the solvers' own, so it needs their numbers
            exact = {role: Exact(arrays[role].tolist(), scales.time) for role in exact}
    else:
        instance = _one_stage(name, arrays, scales, setups, table, options)
    return JobList(
        instance=instance,
        names=routes.names if routes else job_names(table),
        p=exact["p"],
        d=exact.get("d"),
        w=w,
        r=exact.get("r"),
        own_setup=exact.get("setup"),
        setups=exact.get("setups"),
        families=labels_of(columns["family"]) if "family" in columns else None,
        steps=routes.steps if routes else None,
        machines=routes.machines if routes else list(map(str, range(1, options.machines + 1))),
        tolerance=scales.tolerance,
        unit=times.unit,
        start=times.start,
        working_time=options.working_time,
        due_moments=moments.get("d"),
        release_moments=moments.get("r"),
        notes=tuple(dict.fromkeys(table.notes)),
        warnings=tuple(f"{table.source}: {warning}" for warning in dict.fromkeys(table.warnings)),
    )


def _routes(table: Table, options: Options) -> Routes | None:
    if "machine" not in table.columns:
        return None
    require(
        options.machines == 1,
        f"{table.source}: this is a job shop, whose operations name their machines; leave out "
        "--machines, or give --ignore step to make each row a job for any machine",
    )
    return sort_into_routes(table)


def _on_one_scale(values: dict[str, list[Number]]) -> dict[str, Exact]:
    whole = Exact.of(list(chain.from_iterable(values.values())))
    rest = iter(whole.multiples)
    return {role: Exact(list(islice(rest, len(it))), whole.scale) for role, it in values.items()}


def _scales(exact: dict[str, Exact], w: Exact) -> Scales | None:
    """No finish is later than the last release and all the work, with the longest set-ups."""
    n = len(exact["p"].multiples)
    span = terms = 0
    for role, times in exact.items():
        if role in ("p", "setup", "lag"):
            span, terms = span + sum(times.multiples), terms + n
        else:
            count = n if role == "setups" else 1
            span, terms = span + count * max(map(abs, times.multiples)), terms + count
    return choose_scales(span, exact["p"].scale, terms, w)


def _job_shop(
    name: str,
    arrays: dict[str, Ints],
    scales: Scales,
    routes: Routes,
    parts: FlexibleParts | None,
    options: Options,
) -> JobShopInstance:
    return JobShopInstance(
        name,
        **(parts.fields(arrays) if parts else {"first": np.array(routes.first)}),
        machine=np.array(routes.machine),
        p=arrays["p"] + arrays.get("setup", 0),
        r=arrays.get("r", np.zeros_like(arrays["w"])),
        w=arrays["w"],
        d=arrays.get("d"),
        objective=options.objective,
        time_scale=scales.time,
        weight_scale=scales.weight,
    )


def _one_stage(
    name: str,
    arrays: dict[str, Ints],
    scales: Scales,
    setups: SetupTable | None,
    table: Table,
    options: Options,
) -> SingleInstance | ParallelInstance:
    p, w = arrays["p"], arrays["w"]
    T, R = table.parameters.get("T"), table.parameters.get("R")
    d = arrays.get("d", np.zeros_like(p))
    single = SingleInstance(name, p, d, w, scales.time, scales.weight, T, R)
    delays = any(arrays[role].any() for role in ("r", "setup", "setups") if role in arrays)
    if options.machines == 1 and options.objective == single.objective and not delays:
        return single
    return ParallelInstance.like(
        single,
        r=arrays.get("r"),
        own_setup=arrays.get("setup"),
        family=setups and setups.family,
        setups=setups and arrays["setups"].reshape(-1, setups.width),
        machines=options.machines,
        objective=options.objective,
    )


def _overflow(table: Table, values: dict[str, list[Number]], objective: Objective) -> InputError:
    columns = table.columns | ({"setups": table.setups.times} if table.setups else {})
    sizes = {role: list(map(math.fabs, it)) for role, it in values.items() if role in columns}
    role = max(sizes, key=lambda role: max(sizes[role]))
    row, column = sizes[role].index(max(sizes[role])), columns[role]
    total = objective.heading(has_weights=False).lower()
    return column.error(
        row, f"{quoted(column.cells[row])} is so large that the {total} could overflow"
    )


def _explain_rounding(table: Table, scales: Scales, times: Exact, weights: Exact) -> None:
    for what, scale, exact in (("times", scales.time, times), ("weights", scales.weight, weights)):
        if scale != exact.scale:
            results = "results are worked out from the values as given"
            if table.resources and what == "times":
                results = "so does the plan"
            table.notes.append(
                f"The search used {what} rounded to {round(math.log10(scale))} decimals; {results}."
            )
