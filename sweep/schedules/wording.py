"""The words and figures in which a schedule is summed up, on the terminal and on charts."""

import math
from collections.abc import Sequence

from solvers.core.errors import counted
from solvers.core.model import Cut
from solvers.core.objective import MAKESPAN
from sweep.common.safe_text import printable
from sweep.methods.catalogue import make_method, methods_for
from sweep.schedules.moments import Moment
from sweep.schedules.schedule import Schedule
from sweep.schedules.timetable import Amount, amounts

_MOST_DECIMALS = 3
_MOST_NAMED = 4
_MOST_PERCENT = 100  # A bound that is further off tells a planner nothing.
_CUTS = {
    Cut.PASS: "cut short by the time limit",
    Cut.LOOKAHEAD: "its look-ahead cut short by the time limit",
    Cut.SUBSTITUTED: "in place of a pass that the time limit cut short",
}


def decimals_for(amounts: Sequence[Amount]) -> int:
    """Choose enough decimals to show the amounts: up to three, or more if all are tiny."""
    fractional = {amount for amount in amounts if isinstance(amount, float)}
    most = _MOST_DECIMALS
    while fractional and max(map(abs, amounts)) < 10 ** (2 - most) and most < 15:
        most += 1
    exact = (n for n in range(most) if all(round(amount, n) == amount for amount in fractional))
    return next(exact, most)


def figure(amount: Amount) -> str:
    """Write an amount, in full where that takes few digits."""
    if isinstance(amount, int) or (round(amount, 6) == amount and amount > 0.001):
        return str(amount).removesuffix(".0")
    return f"{amount:.{decimals_for([amount])}f}"


def moment_texts(moments: Sequence[Moment]) -> list[str]:
    """Write moments to the minute, or to the second if any needs that."""
    precision = "seconds" if any(moment.second for moment in moments) else "minutes"
    return [moment.isoformat(timespec=precision).replace("T", " ") for moment in moments]


def method_label(schedule: Schedule) -> str:
    """Name the method that made the plan, and say if it was cut short."""
    shop, name = schedule.jobs.instance.shop, schedule.solution.method
    label = make_method(shop, name, {}).label if name in methods_for(shop) else name
    cut = schedule.solution.cut_short
    return f"{label} ({_CUTS[cut]})" if cut else label


def verdict(schedule: Schedule) -> str:
    """State the plan's value, and whether it is proved optimal."""
    what = schedule.objective.heading(schedule.has_weights)
    proof = "proved optimal" if schedule.optimal else "not proved optimal"
    if schedule.optimal and schedule.jobs.tolerance and schedule.value:
        proof += f" to within {schedule.jobs.tolerance:.2g}"
    if within := nearness(schedule):
        proof += f", but {within}"
    is_time = schedule.objective.power == 1
    value = _in_unit(schedule, schedule.value) if is_time else figure(schedule.value)
    return " ".join(filter(None, [f"{what} {value}, {proof}", caveat(schedule)]))


def caveat(schedule: Schedule) -> str:
    """Say what the file's reading left out or in doubt, or return "" if nothing."""
    if names := schedule.jobs.left_out:
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        return f"for the shop as read, without {printable(', '.join(names[:_MOST_NAMED]))}{more}"
    return "for the shop as read (see the warnings)" if schedule.jobs.is_in_doubt else ""


def nearness(schedule: Schedule) -> str:
    """Say within how many percent of the optimum the value is. Rounding never flatters it.

    Return "" where there is a proof, or no near bound.
    """
    if schedule.optimal or not schedule.bound:
        return ""
    percent = 100 * max(0, schedule.value - schedule.bound) / schedule.bound
    if percent > _MOST_PERCENT:
        return ""
    if percent < 1:
        decimals = 2
    elif percent < 10:
        decimals = 1
    else:
        decimals = 0
    steps = max(1, math.ceil(round(percent * 10**decimals, 9)))
    return f"within {steps / 10**decimals:,.{decimals}f}% of the optimum"


def lateness(schedule: Schedule) -> str:
    """Say how many jobs are late."""
    jobs = counted(schedule.jobs.instance.n, "job")
    return jobs if schedule.late_jobs is None else f"{schedule.late_jobs:,} of {jobs} late"


def gain(schedule: Schedule) -> str:
    """Say how the plan compares with due-date order, or return "" without due dates."""
    if schedule.by_due_date is None:
        return ""
    total, baseline = schedule.value, schedule.by_due_date.value(schedule.objective)
    if total == baseline:
        return "Due-date order gives the same"
    # Rounding undoes the noise of subtracting floats.
    difference = figure(round(abs(baseline - total), 12))
    share = f" ({abs(baseline - total) / baseline:.1%})" if baseline else ""
    change = "saves" if total < baseline else "is worse by"
    return f"Due-date order gives {figure(baseline)}: this order {change} {difference}{share}"


def outlook(schedule: Schedule) -> str:
    """Say when all work ends, and how long the set-ups take.

    On one plain machine the table's last row shows that at a glance, so nothing is said.
    """
    parts = []
    if schedule.has_machines and schedule.calendar:
        parts.append(f"All work ends at {moment_texts([max(schedule.calendar['finish'])])[0]}")
    elif schedule.has_machines and schedule.objective != MAKESPAN:
        parts.append(f"All work ends at {figure(schedule.timetable.value(MAKESPAN))}")
    if "setup_time" in schedule.columns:
        [total] = amounts([sum(schedule.timetable.setup)], schedule.jobs.p.scale)
        parts.append(f"Set-ups take {_in_unit(schedule, total)}")
    return ". ".join(parts)


def _in_unit(schedule: Schedule, amount: Amount) -> str:
    if not schedule.jobs.unit:
        return figure(amount)
    working = "working " if schedule.jobs.working_time else ""
    return f"{figure(amount)} {working}{schedule.jobs.unit}"
