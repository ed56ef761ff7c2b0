"""Flattens jobs that hold their operations, and operations that hold their machines, in JSON."""

from collections.abc import Sequence
from typing import Any

from solvers.files.headings.header import Wanted, candidates, listing
from solvers.files.headings.meaning import read_heading

Record = dict[str, Any]


def flat_operations(
    jobs: Sequence[tuple[str, Any]], wanted: Wanted
) -> tuple[list[Record], tuple[str, ...]]:
    """Return a record for each machine of each operation, and any warning.

    `jobs` are the members of a list or an object, each with its number or key. If they do not hold
    operations, there are no records.
    """
    if not jobs or not all(isinstance(job, dict) for _, job in jobs):
        return [], ()
    key = _key_of_routes([job for _, job in jobs], wanted)
    if key is None and not _has_times_by_machine(jobs[0][1], wanted):
        return [], ()
    records, idle = [], []
    for label, job in jobs:
        route, of_job = _route_and_rest(job, key)
        names = candidates(list(job), wanted).get("name")
        if not names:
            of_job = {"job": label} | of_job
        if not isinstance(route, list) or not all(_options(each, wanted) for each in route):
            return [], ()
        if not route:
            idle.append(str(list(job.values())[names[0]]) if names else label)
        for step, operation in enumerate(route, 1):
            records += _records(of_job, step, _options(operation, wanted), wanted)
    if not idle:
        return records, ()
    return records, (f"left out job {listing(idle)}, for having no operations",)


def _records(job: Record, step: int, options: list[Record], wanted: Wanted) -> list[Record]:
    records = []
    for number, option in enumerate(options, 1):
        added = {} if "step" in candidates(list(option), wanted) else {"step": step}
        if len(options) > 1:
            added["option"] = number
        renamed = {f"its {key}" if key in job else key: value for key, value in option.items()}
        records.append(job | added | renamed)
    return records


def _key_of_routes(jobs: Sequence[Record], wanted: Wanted) -> str | None:
    """Return the key under which jobs list their operations, as the first such job shows it."""
    job = next(
        (record for record in jobs if not any(member in ([], None) for member in record.values())),
        None,
    )
    for each in filter(None, [jobs[0], job]):
        for key, member in each.items():
            is_list = isinstance(member, list) and member and not _names_options(key)
            if is_list and (options := _options(member[0], wanted)):
                roles = candidates(list(options[0]), wanted).keys()
                is_whole_row = "d" in roles or {"job", "job_id"} & options[0].keys()
                if {"p", "machine"} <= roles and not is_whole_row:
                    return key
    return None


def _names_options(key: str) -> bool:
    return read_heading(key).role == "option"


def _has_times_by_machine(job: Record, wanted: Wanted) -> bool:
    """Return whether a job is one operation, with a time for each of its machines."""
    options = _options(job, wanted)
    return options != [job] and {"p", "machine"} <= candidates(list(options[0]), wanted).keys()


def _route_and_rest(job: Record, key: str | None) -> tuple[Any, Record]:
    """Split a job into its route and its other members. Without a route, it is one operation."""
    if key is None:
        return [job], {}
    return job.get(key) or [], {name: value for name, value in job.items() if name != key}


def _are_records(member: object) -> bool:
    return isinstance(member, list) and all(isinstance(each, dict) for each in member)


def _options(operation: Any, wanted: Wanted) -> list[Record]:
    """Return a flat record for each machine of an operation, or none if it is no operation."""
    if isinstance(operation, list):
        return operation if _are_records(operation) else []
    if not isinstance(operation, dict):
        return []
    for key, member in operation.items():
        if not isinstance(member, dict | list) or not member:
            continue
        rest = {name: value for name, value in operation.items() if name != key}
        role = next(iter(candidates([key], wanted)), None)
        if isinstance(member, dict) and role in ("p", "machine", "option"):
            heading = key if role == "p" else "processing_time"
            return [
                rest | {"machine": machine, heading: value} for machine, value in member.items()
            ]
        may_be_options = _are_records(member) and role in ("machine", "option", None)
        names_machines = may_be_options and "machine" in candidates(list(member[0]), wanted)
        if names_machines and _is_option(key, rest, wanted):
            return [rest | option for option in member]
    return [operation]


def _is_option(key: str, rest: Record, wanted: Wanted) -> bool:
    """Return whether a list of machines with their times is a choice, and not a job's route."""
    return read_heading(key).role in ("machine", "option") or "step" in candidates([*rest], wanted)
