"""Reads a table's values, and builds the simplest instance that holds them all."""

import math
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require
from solvers.core.objective import Objective
from solvers.files.grid import quoted
from solvers.files.instances.earlier_plan import EarlierPlan
from solvers.files.instances.flexible import ShopParts, before_own_setups
from solvers.files.instances.labels import job_names, labels_of
from solvers.files.instances.machines import give_any_machine
from solvers.files.instances.routes import OF_A_JOB, Routes, sort_into_routes
from solvers.files.instances.setups import SetupTable, setup_table
from solvers.files.instances.weights import read_weights
from solvers.files.job_list import JobList, ListedInstance, ShopDetails
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.times.columns import Times, columns_of_times, read_times
from solvers.files.times.working import seconds_per
from solvers.files.values.numerals import Number, Numerals
from solvers.files.values.scaling import Exact, Scales, choose_scales
from solvers.jobshop.instance import JobShopInstance
from solvers.parallel.instance import ParallelInstance
from solvers.single.instance import SingleInstance

_NUMERIC = ("p", "d", "w", "r", "setup", "quantity", "lag", "fixed_start")


class _Scaled(NamedTuple):
    """A list's numbers by role: as they were given, and as the whole numbers of an instance."""

    exact: dict[str, Exact]
    arrays: dict[str, Ints]
    scales: Scales


class _Built(NamedTuple):
    """An instance, with those parts of its `JobList` that depend on the kind of shop."""

    instance: ListedInstance
    times: Times
    scaled: _Scaled
    names: list[str]
    machines: list[str]
    setup_places: Ints | None = None  # only outside a job shop
    # Only in a job shop.
    steps: list[str] | None = None
    details: ShopDetails | None = None


def job_list(name: str, table: Table, options: Options) -> JobList:
    """Build the job list of a table, under this name."""
    options = replace(options, unit=options.unit or table.unit)
    if "machine" in table.columns:
        require(
            options.machines == 1,
            f"{table.source}: this is a job shop, whose operations name their machines; leave out "
            f"--machines, or give --ignore {'machine' if table.has_one_step else 'step'} to make "
            "each row a job for any machine",
        )
    else:
        give_any_machine(table, options)
    build = _job_shop if "machine" in table.columns else _one_stage
    built = build(name, table, options)
    times, exact = built.times, built.scaled.exact
    doubts = [f"{table.source}: {warning}" for warning in dict.fromkeys(table.warnings)]
    require(not (options.strict and doubts), "\n".join(["--strict refuses to guess:", *doubts]))
    ignored = [f"{table.source}: {warning}" for warning in dict.fromkeys(table.ignored)]
    return JobList(
        instance=built.instance,
        names=built.names,
        steps=built.steps,
        machines=built.machines,
        setup_places=built.setup_places,
        shop=built.details,
        p=exact["p"],
        d=exact.get("d"),
        w=exact["w"],
        r=exact.get("r"),
        own_setup=exact.get("setup"),
        setups=exact.get("setups"),
        families=labels_of(table.columns["family"]) if "family" in table.columns else None,
        tolerance=built.scaled.scales.tolerance,
        unit=times.unit,
        start=times.start,
        working_time=options.working_time,
        due_moments=times.moments.get("d"),
        release_moments=times.moments.get("r"),
        notes=tuple(dict.fromkeys(table.notes)),
        warnings=(*doubts, *ignored),
        is_in_doubt=bool(doubts),
        left_out=tuple(dict.fromkeys(table.left_out)),
    )


def _read(table: Table, options: Options) -> Times:
    """Read all times, and add the weights to their `values`."""
    columns = table.columns
    cells = chain.from_iterable(columns[role].cells for role in _NUMERIC if role in columns)
    numerals = Numerals(cells, options.decimal, table.decimal_point)
    times = read_times(table, numerals, options)
    return replace(times, values=times.values | {"w": read_weights(table, numerals, times.unit)})


def _one_stage(name: str, table: Table, options: Options) -> _Built:
    """Build the instance of a list whose jobs each need one of some identical machines."""
    times = _read(table, options)
    values = {
        role: each for role, each in times.values.items() if role not in ("lag", "fixed_start")
    }
    setups = None
    if table.setups:
        setups = setup_table(table, values["setups"])
        values["setups"] = setups.times
    scaled = _scaled(table, values, times, options)
    return _Built(
        instance=_simplest(name, scaled, setups, table, options),
        times=times,
        scaled=scaled,
        names=job_names(table),
        machines=[str(number) for number in range(1, options.machines + 1)],
        setup_places=setups.places[0] if setups else None,
    )


def _simplest(
    name: str, scaled: _Scaled, setups: SetupTable | None, table: Table, options: Options
) -> SingleInstance | ParallelInstance:
    _, arrays, scales = scaled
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
        family=setups.family if setups else None,
        setups=arrays["setups"][setups.places[0]] if setups else None,
        machines=options.machines,
        objective=options.objective,
    )


def _job_shop(name: str, table: Table, options: Options) -> _Built:
    """Build the instance of a list whose operations name their machines."""
    routes = sort_into_routes(table)
    times = _read(table, options)
    earlier = EarlierPlan(table, routes, times.values) if table.earlier_plan else None
    if earlier:
        rows = earlier.rows_to_keep()
        if len(rows) < table.rows:
            table.keep(rows)
            routes, times = routes.keeping(rows), _read(table, options)
    parts = ShopParts(table, routes, times, options)
    values = _of_jobs(table, routes, times, parts) | parts.times
    if earlier:
        values |= {"earlier_start": earlier.starts, "freeze": [earlier.freeze]}
    exact, arrays, scales = _scaled(table, values, times, options)
    shop, within = parts.shop(name, arrays, scales)
    details = ShopDetails(
        machine=routes.machine,
        own_setup=within,
        has_one_step=table.has_one_step,
        downtime=shop.downtime,
        step_release=shop.step_release,
        is_fixed=parts.is_fixed,
        hours_listed_until=parts.hours_listed_until,
    )
    if earlier:
        shop, details = _with_earlier_plan(
            earlier, shop, details, arrays, _start_tolerance(times, scales, options)
        )
    if not shop.is_plain:  # its timetable is the solvers' own, so it needs their numbers
        exact |= {role: Exact(arrays[role].tolist(), scales.time) for role in exact if role != "w"}
    moments = {
        role: [each[row] for row in routes.first[:-1]]
        for role, each in times.moments.items()
        if role in OF_A_JOB
    }
    if details.step_release is not None:  # the release dates then differ within a job
        moments.pop("r", None)
    return _Built(
        instance=shop,
        times=replace(times, moments=moments),
        scaled=_Scaled(exact, arrays, scales),
        names=routes.names,
        machines=routes.machines,
        steps=routes.steps,
        details=details,
    )


def _of_jobs(
    table: Table, routes: Routes, times: Times, parts: ShopParts
) -> dict[str, list[Number]]:
    """Return what holds for each job, and the operations' own set-ups."""
    columns, values = table.columns, times.values
    roles = [role for role in OF_A_JOB if role in values and role not in parts.times]
    found = {
        role: routes.by_job(role, columns.get(role, columns["p"]), values[role]) for role in roles
    }
    if "setup" in values:
        found["setup"] = values["setup"]
    return found


def _with_earlier_plan(
    earlier: EarlierPlan,
    shop: JobShopInstance,
    details: ShopDetails,
    arrays: dict[str, Ints],
    second: float,
) -> tuple[JobShopInstance, ShopDetails]:
    """Hold what an earlier plan has begun, and keep its order as a start for the search."""
    starts = before_own_setups(shop, arrays["earlier_start"], details.own_setup, earlier.is_held)
    shop = earlier.held_in(shop, starts, int(arrays["freeze"][0]), second)
    is_fixed = details.is_fixed | earlier.is_held
    return shop, replace(details, is_fixed=is_fixed, start=earlier.as_a_start(shop, starts))


def _start_tolerance(times: Times, scales: Scales, options: Options) -> float:
    """Return how far a saved start may be off, on the instance's scale: dates keep seconds."""
    if "earlier_start" not in times.moments or times.unit is None:
        return max(1e-6 * scales.time, float(scales.tolerance > 0))
    return scales.time / float(seconds_per(times.unit, options.working_time))


def _scaled(
    table: Table, values: dict[str, list[Number]], times: Times, options: Options
) -> _Scaled:
    w = Exact.of(values["w"])
    exact = _on_one_scale({role: each for role, each in values.items() if role != "w"})
    scales = _scales(exact, w)
    if scales is None:
        raise _overflow(table, times.values, options.objective)
    _explain_rounding(table, scales, exact["p"], w)
    arrays = {
        role: np.array(numbers.at_scale(scales.time), np.int64) for role, numbers in exact.items()
    }
    arrays["w"] = np.array(w.at_scale(scales.weight), np.int64)
    return _Scaled(exact | {"w": w}, arrays, scales)


def _on_one_scale(values: dict[str, list[Number]]) -> dict[str, Exact]:
    whole = Exact.of(list(chain.from_iterable(values.values())))
    rest = iter(whole.multiples)
    return {
        role: Exact(list(islice(rest, len(each))), whole.scale) for role, each in values.items()
    }


def _scales(exact: dict[str, Exact], w: Exact) -> Scales | None:
    """Choose the scales by the latest finish: the last release, all work, the longest set-ups."""
    n = len(exact["p"].multiples)
    span = terms = 0
    for role, times in exact.items():
        if role in ("p", "setup", "lag"):
            span, terms = span + sum(times.multiples), terms + n
        else:
            count = n if role == "setups" else 1
            span, terms = span + count * max(map(abs, times.multiples)), terms + count
    return choose_scales(span, exact["p"].scale, terms, w)


def _overflow(table: Table, values: dict[str, list[Number]], objective: Objective) -> InputError:
    columns = columns_of_times(table) | table.columns
    sizes = {role: list(map(math.fabs, each)) for role, each in values.items() if role in columns}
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
            if "machine" in table.columns and what == "times":
                results = "so does the plan, unless this is a plain job shop"
            table.notes.append(
                f"The search used {what} rounded to {round(math.log10(scale))} decimals; {results}."
            )
