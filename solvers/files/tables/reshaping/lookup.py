"""Jobs whose times stand in another table, by product and perhaps by machine."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from more_itertools import map_reduce

from solvers.files.grid import Column, Grid, filled, is_value, text_of
from solvers.files.headings.header import candidates, listing, lists_operations
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.words import folded, squeezed
from solvers.files.options import Options
from solvers.files.tables.blocks import Block, find_block, has_only_words
from solvers.files.tables.choices import choices_in
from solvers.files.tables.contents import folded_labels
from solvers.files.tables.reshaping.plain_form import PlainForm, Reshaped
from solvers.files.tables.routing import fitness_as_job
from solvers.files.tables.setups.finding import holds_setups
from solvers.files.tables.totals import is_summary

_NO_KEYS = ("p", "rate", "d", "w", "r", "quantity", "setup", "per", "lag", "priority")
_OF_A_JOB = {"d", "w", "r", "quantity"}


class _Link(NamedTuple):
    """A column of the jobs, and the one in the table of times that has the same names."""

    of_jobs: Column
    of_times: Column


def with_times_looked_up(grids: Sequence[Grid], options: Options) -> list[Reshaped]:
    """Return the first list of jobs without times, joined to the grid that has their times."""
    if len(grids) < 2:
        return []
    grids = [grid for grid in grids if not holds_setups(grid)]
    found = (find_block(grid, lambda block: _is_times(block, options)) for grid in grids)
    tables = list(filter(None, found))
    timed = {block.grid.source for block in tables}
    lists = [find_block(grid, _is_jobs) for grid in grids if tables and grid.source not in timed]
    for jobs in filter(None, lists):
        for times in tables:
            if form := _joined(jobs, times):
                return [form.replacing(jobs.grid.source, times.grid.source)]
    return []


def _is_times(block: Block, options: Options) -> bool:
    """Return whether a block is a table of times: not of jobs with due dates, nor of routes."""
    found = candidates(block.titles, options.wanted)
    is_a_list = "d" in found or lists_operations(found, {})
    return "p" in found and len(filled(block.titles)) > 1 and not is_a_list


def _is_jobs(block: Block) -> bool:
    found = candidates(block.titles, {})
    is_a_header = len(filled(block.titles)) > 1 and has_only_words(block)
    return is_a_header and "p" not in found and bool(found.keys() & {"name", "d"})


def _joined(jobs: Block, times: Block) -> PlainForm | None:
    keys, machines = _links(jobs, times)
    if not keys or not _lists_the_jobs(jobs, times, keys):
        return None
    linked = [link for link in (*keys, machines) if link]
    choices = machines.of_jobs if machines else None
    of_jobs = [each for each in jobs.columns if each is not choices]
    looked_up = _besides(times, linked)
    titles = [column.title for column in (*of_jobs, *looked_up)]
    if "name" not in candidates(titles, {}):
        titles[0] = "job"
    if machines:
        titles += ["machine", "option"]
    form = PlainForm(jobs.grid, titles)
    rows_of = map_reduce(
        range(len(times.rows)), lambda row: _key([link.of_times for link in keys], row)
    )
    for row, index in enumerate(jobs.rows):
        if is_summary(jobs.grid.rows[index]):
            continue
        for number, found in enumerate(_rows_for(row, keys, machines, rows_of, times), 1):
            cells = [
                *(each.cells[row] for each in of_jobs),
                *(each.cells[found] for each in looked_up),
            ]
            if machines:
                cells += [machines.of_times.cells[found], number]
            origin = f"{jobs.grid.row_name(index)} with {times.grid.row_name(times.rows[found])}"
            form.add(cells, f"{origin} of {times.grid.name}")
    _explain(form, keys, linked, times)
    return form


def _explain(form: PlainForm, keys: list[_Link], linked: list[_Link], times: Block) -> None:
    form.model = replace(form.model, keys=tuple(link.of_jobs.title for link in keys))
    by = " and ".join(link.of_jobs.name for link in linked)
    form.notes.append(f"Looked up the times in {times.grid.name}, by {by}.")
    key = keys[0]
    is_by_job = _is_distinct(key.of_jobs) and len(keys) == 1 and _is_named_for_jobs(key.of_times)
    if is_by_job and (unused := sorted(folded_labels(key.of_times) - folded_labels(key.of_jobs))):
        form.warnings.append(f"left out {listing(unused)}, which only {times.grid.name} has")


def _besides(times: Block, links: list[_Link]) -> list[Column]:
    return [
        column for column in times.columns if all(column is not link.of_times for link in links)
    ]


def _links(jobs: Block, times: Block) -> tuple[list[_Link], _Link | None]:
    """Return the keys to look up by, and the machines that each job may run on, if it names any."""
    ours, theirs = _possible_keys(jobs), _possible_keys(times)
    links = [_Link(one, other) for one in ours for other in theirs]
    machines = next(filter(_lists_machines, links), None)
    if machines:
        links = [link for link in links if link.of_jobs is not machines.of_jobs]
        links = [link for link in links if link.of_times is not machines.of_times]
    alike = [
        link for link in links if squeezed(link.of_jobs.title) == squeezed(link.of_times.title)
    ]
    overlapping = [
        link for link in alike if folded_labels(link.of_jobs) & folded_labels(link.of_times)
    ]
    named = [link for link in links if not any(map(is_value, link.of_jobs.cells))]
    contained = [
        link for link in named if folded_labels(link.of_jobs) <= folded_labels(link.of_times)
    ]
    return overlapping or contained[:1], machines


def _possible_keys(block: Block) -> list[Column]:
    columns = (column for column in block.columns if filled(column.cells))
    return [column for column in columns if read_heading(column.title).role not in _NO_KEYS]


def _lists_machines(link: _Link) -> bool:
    """Return whether some job has a choice among the names in that column of the times."""
    known = folded_labels(link.of_times)
    choices = choices_in(set(map(text_of, filled(link.of_jobs.cells))), known).values()
    names = {folded(name) for each in choices for name in each}
    return any(len(each) > 1 for each in choices) and names <= known


def _lists_the_jobs(jobs: Block, times: Block, keys: list[_Link]) -> bool:
    """Return whether `jobs` really lists the jobs.

    The table of times may list them instead, while the other only says more of their products.
    """
    if any(_is_named_for_jobs(column) and _is_distinct(column) for column in _besides(times, keys)):
        return False
    key = keys[0].of_jobs
    has_own_names = any(_is_named_for_jobs(column) for column in jobs.columns if column is not key)
    if has_own_names:
        return True
    has_more = _OF_A_JOB & candidates(jobs.titles, {}).keys()
    return bool(has_more) and folded_labels(key) <= folded_labels(keys[0].of_times)


def _is_named_for_jobs(column: Column) -> bool:
    """Return whether a heading is like "Order" or "Lot", not "Product" or "Description"."""
    heading = read_heading(column.title)
    return heading.role == "name" and not heading.loose and fitness_as_job(column)[0] >= 0


def _rows_for(
    row: int,
    keys: list[_Link],
    machines: _Link | None,
    rows_of: dict[tuple[str, ...], list[int]],
    times: Block,
) -> list[int]:
    """Return a job's rows in the table of times."""
    key = _key([link.of_jobs for link in keys], row)
    found, what = rows_of.get(key, []), " and ".join(map(repr, key))
    if machines and (label := text_of(machines.of_jobs.cells[row])):
        allowed = choices_in([label], folded_labels(machines.of_times))[label]
        by_machine = {_key([machines.of_times], each)[0]: each for each in found}
        if lacking := [name for name in allowed if folded(name) not in by_machine]:
            cause = f"{times.grid.name} has no time for {what} on {listing(lacking)}"
            raise machines.of_jobs.error(row, cause)
        return [by_machine[folded(name)] for name in allowed]
    if not found:
        raise keys[0].of_jobs.error(row, f"{times.grid.name} has no time for {what}")
    if len(found) > 1 and not machines and "machine" not in candidates(times.titles, {}):
        cause = f"{what} has several times; if they are for machines, head that column 'machine'"
        raise keys[0].of_times.error(found[1], cause)
    return found


def _key(columns: Sequence[Column], row: int) -> tuple[str, ...]:
    return tuple(folded(text_of(column.cells[row])) for column in columns)


def _is_distinct(column: Column) -> bool:
    return len(set(column.cells)) == len(column.cells)
