"""The jobs and the shop as a simulation reads them. Nothing here changes during a pass."""

from typing import NamedTuple, cast

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel
from solvers.core.objective import Costs
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.search.settling import settled
from solvers.jobshop.timing import Timing, timing_of

_PARTS = 4096  # a share is a whole number of these, so that sums of shares of work are exact


class MachineOptions(NamedTuple):
    """The machines that each operation of a flexible shop can choose from."""

    first: Ints  # by operation
    least: Floats  # its shortest time
    # By option.
    job: Ints
    machine: Ints
    p: Floats
    share: Floats  # the chance, as rules see it, that the operation will run there


class Bookings(NamedTuple):
    """What holds up an operation in a static flexible shop, besides the others that are planned."""

    timing: Timing
    is_open: bool  # no machine is ever down or booked
    # The operations that fixed starts have settled, machine by machine and in order.
    first: Ints
    operation: Ints
    # By operation; -1 if it is not settled.
    start: Ints
    end: Ints


class Traffic(NamedTuple):
    """What happens to the jobs of a flexible stream, besides their work."""

    machines: int
    transport: Floats  # from machine a to b, at a * machines + b
    # The breakdowns in order. The last begins at infinity.
    breaks_at: Floats
    broken: Ints
    repair: Floats
    as_mtgp: bool  # its order of events, and its way of counting
    drains: bool  # the shop runs empty after the last arrival, so that no job waits for ever


class ShopOrders(NamedTuple):
    """The jobs, laid out as in a static instance. Those in the recorded range count.

    In a flexible shop, `p` is the mean over an operation's options, by their shares.
    """

    first: Ints
    machine: Ints
    p: Floats
    r: Floats
    d: Floats
    # The fields of the objective's `Costs`. Rules see the same weights.
    w: Floats
    origin: Floats
    power: int
    is_max: bool
    arrivals: Ints  # the jobs by release date
    first_recorded: int
    end_recorded: int
    endless: bool  # a stream of arrivals, which must outlast the recorded jobs
    most_present: int  # with more jobs in the shop, the rule is unstable
    # None is a type of its own, so the kernels of a plain shop are compiled without the rest.
    options: MachineOptions = cast("MachineOptions", None)
    bookings: Bookings = cast("Bookings", None)
    traffic: Traffic = cast("Traffic", None)

    @property
    def costs(self) -> Costs:
        """The objective, applied to the recorded jobs."""
        recorded = slice(self.first_recorded, self.end_recorded)
        return Costs(self.origin[recorded], self.w[recorded], self.power, self.is_max)

    def with_options(self, first: Ints) -> "ShopOrders":
        """Return these orders as a flexible shop's, with each option's share worked out.

        Here `machine` and `p` must be by option, and `first` says where each operation's options
        begin.
        """
        jobs, shares = np.empty(len(self.p), np.int64), np.empty(len(self.p))
        options = MachineOptions(
            first, np.empty(len(first) - 1), jobs, self.machine, self.p, shares
        )
        expected = _share_out(self.first, options)
        return self._replace(machine=self.machine[first[:-1]], p=expected, options=options)


@kernel
def _share_out(first: Ints, options: MachineOptions) -> Floats:
    """Fill in the options, and return each operation's mean time.

    A plan mostly takes the quicker machines, so the shares go by time to the power of -3.
    """
    expected = np.empty(len(options.least))
    for job in range(len(first) - 1):
        for operation in range(first[job], first[job + 1]):
            low, high = options.first[operation], options.first[operation + 1]
            quickest, total = low, 0.0
            for option in range(low, high):
                if options.p[option] < options.p[quickest]:
                    quickest = option
            least = options.least[operation] = options.p[quickest]
            for option in range(low, high):
                ratio = 1.0 if options.p[option] == least else least / options.p[option]
                options.job[option], options.share[option] = job, ratio * ratio * ratio
                total += options.share[option]
            rest, expected[operation] = 1.0, least
            for option in range(low, high):
                share = np.floor(options.share[option] / total * _PARTS) / _PARTS
                options.share[option], rest = share, rest - share
                expected[operation] += share * (options.p[option] - least)
            options.share[quickest] += rest
    return expected


def orders_of(instance: JobShopInstance, flexible: bool = False) -> ShopOrders:
    """Lay out a static instance for the simulation.

    A job without a due date is due when it could end at the earliest. A plain shop is laid out as a
    `flexible` one only on request.
    """
    r = instance.r.astype(float)
    d = r + instance.work if instance.d is None else instance.d.astype(float)
    costs = instance.costs
    orders = ShopOrders(
        first=instance.first,
        machine=instance.machine,
        p=instance.p.astype(float),
        r=r,
        d=d,
        w=costs.w.astype(float),
        origin=costs.origin.astype(float),
        power=costs.power,
        is_max=costs.is_max,
        arrivals=np.argsort(instance.r, kind="stable"),
        first_recorded=0,
        end_recorded=instance.n,
        endless=False,
        most_present=instance.n,
    )
    if instance.is_plain and not flexible:
        return orders
    timing = timing_of(instance)
    orders = orders._replace(machine=timing.machine, bookings=_bookings(instance, timing))
    return orders.with_options(timing.options)


def _bookings(instance: JobShopInstance, timing: Timing) -> Bookings:
    sequence, placed = settled(instance)
    start, end = np.full((2, instance.operations), -1)
    start[sequence], end[sequence] = placed.start[sequence], placed.finish[sequence]
    machines = timing.machine[placed.option[sequence]]
    order = np.argsort(machines, kind="stable")
    # Work outside books nothing.
    each = np.minimum(np.arange(timing.outside + 2), timing.outside)
    first = np.searchsorted(machines[order], each)
    is_open = not (first[-1] or len(timing.down_from))
    return Bookings(timing, is_open, first, sequence[order], start, end)
