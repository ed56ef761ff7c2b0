"""The words and figures in which a schedule is summed up, on the terminal and on charts."""

from sweep.common.terminal import counted
from sweep.schedules.schedule import Amount, Schedule
from sweep.shops import make_method, shop_named

_MOST_DECIMALS = 3


def decimals_for(amounts: list[Amount]) -> int:
    """Enough to show the amounts, up to three, and more only if they are all tiny."""
    fractional = {amount for amount in amounts if isinstance(amount, float)}
    most = _MOST_DECIMALS
    while fractional and max(map(abs, amounts)) < 10 ** (2 - most) and most < 15:
        most += 1
    exact = (n for n in range(most) if all(round(amount, n) == amount for amount in fractional))
    return next(exact, most)


def figure(amount: Amount) -> str:
    """In full where that takes few digits."""
    if isinstance(amount, int) or (round(amount, 6) == amount and amount > 0.001):
        return str(amount).removesuffix(".0")
    return f"{amount:.{decimals_for([amount])}f}"


def method_label(schedule: Schedule) -> str:
    method = make_method(shop_named(schedule.jobs.instance.shop), schedule.solution.method, {})
    return method.label


def verdict(schedule: Schedule) -> str:
    what = "Total weighted tardiness" if schedule.has_weights else "Total tardiness"
    unit = f" {schedule.jobs.unit}" if schedule.jobs.unit else ""
    proof = "proved optimal" if schedule.optimal else "not proved optimal"
    if schedule.optimal and schedule.jobs.tolerance and schedule.total_tardiness:
        proof += f" to within {schedule.jobs.tolerance:.2g}"
    return f"{what} {figure(schedule.total_tardiness)}{unit}, {proof}"


def lateness(schedule: Schedule) -> str:
    return f"{schedule.late_jobs:,} of {counted(schedule.jobs.instance.n, 'job')} late"


def gain(schedule: Schedule) -> str:
    total, baseline = schedule.total_tardiness, schedule.edd_total_tardiness
    if total == baseline:
        return "Due-date order gives the same"
    # Rounding undoes the noise of subtracting floats.
    difference = figure(round(abs(baseline - total), 12))
    share = f" ({abs(baseline - total) / baseline:.1%})" if baseline else ""
    change = "saves" if total < baseline else "is worse by"
    return f"Due-date order gives {figure(baseline)}: this order {change} {difference}{share}"
