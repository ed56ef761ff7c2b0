"""A schedule as the JSON of `tardy solve --json`, which is a stored format."""

from typing import Any

from solvers.core.objective import TARDINESS
from sweep.schedules.schedule import Schedule

FORMAT_VERSION = 1


def as_json(schedule: Schedule) -> dict[str, Any]:
    """Make the object that `--json` prints for a schedule."""
    content = summary(schedule) | {"schedule": records(schedule)}
    if downtime := _records(schedule.downtime, schedule.downtime_on_calendar):
        content["downtime"] = downtime
    return content


def summary(schedule: Schedule) -> dict[str, Any]:
    """Collect the fields of a schedule's JSON, all but its rows."""
    by_due_date, cut_short = schedule.by_due_date, schedule.solution.cut_short
    return {
        "instance": schedule.name,
        "n": schedule.jobs.instance.n,
        "method": schedule.solution.method,
        "total_tardiness": schedule.total_tardiness,
        "sequence": schedule.sequence,
        "optimal": schedule.optimal,
        "seconds": round(schedule.solution.seconds, 6),
        "late_jobs": schedule.late_jobs,
        "edd_total_tardiness": by_due_date.value(TARDINESS) if by_due_date else None,
        "unit": schedule.jobs.unit,
        "tolerance": schedule.jobs.tolerance,
        "program": schedule.solution.program,
        "notes": schedule.notes,
        "warnings": schedule.warnings,
        "version": FORMAT_VERSION,
        "objective": schedule.objective.name,
        "value": schedule.value,
        "bound": schedule.bound,
        "cut_short": cut_short.value if cut_short else None,
        "in_doubt": schedule.jobs.is_in_doubt,
        "left_out": schedule.jobs.left_out,
    }


def records(schedule: Schedule) -> list[dict[str, Any]]:
    """List the rows of a schedule as the JSON has them."""
    names = ["job", "step", "machine", "start", "finish", "setup_time", "lag", "fixed_start"]
    dated = ["start", "finish"]
    if schedule.jobs.shop and not getattr(schedule.jobs.instance, "is_plain", True):
        # With downtime, it does not follow from the other two.
        names, dated = [*names, "setup_start"], [*dated, "setup_start"]
    known = schedule.labels | schedule.columns
    moments = {name: schedule.calendar[name] for name in dated if name in schedule.calendar}
    return _records({name: known[name] for name in names if name in known}, moments)


def _records(columns: dict[str, list[Any]], moments: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Make a dict for each row, with each of the moments as text beside its time."""
    dates = {
        f"{name}_date": [moment.isoformat() if moment else None for moment in column]
        for name, column in moments.items()
    }
    every = columns | dates
    return [dict(zip(every, row, strict=True)) for row in zip(*every.values(), strict=True)]
