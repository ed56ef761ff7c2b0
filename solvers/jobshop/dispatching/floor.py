"""The state of a job shop while it is being dispatched.

Times are floats that hold whole numbers, or multiples of a power of two, so sums are exact.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.objective import Costs
from solvers.jobshop.instance import JobShopInstance

# Of a job in the shop. All but `place` describe its next operation that has not yet been placed.
JOB = record(
    operation=np.int64,
    operations_after=np.int64,
    next_machine=np.int64,  # of the operation after that; past the last, one that is always empty
    second_machine=np.int64,
    place=np.int64,  # in `Floor.present`
    p=np.float64,
    next_p=np.float64,
    work_left=np.float64,
    work_done=np.float64,
    ready=np.float64,
)
MACHINE = record(
    queue=np.int64,  # where its jobs begin in `Floor.queues`; they are kept in ascending order
    count=np.int64,
    work=np.float64,  # in the queue
    load=np.float64,  # all that the jobs in the shop still need of it
    free=np.float64,
    job=np.int64,  # the one that it runs; in active dispatching, the one that could end first
    claimed=np.int64,  # busy, or about to choose
    soonest_start=np.float64,
    soonest_end=np.float64,
)
STATE = record(
    now=np.float64,
    cost=np.float64,  # of the recorded jobs whose last operation is placed
    left=np.int64,  # the other recorded jobs
    arrived=np.int64,
    next_arrival=np.float64,
    present=np.int64,
    running=np.int64,
    woken=np.int64,
    moving=np.int64,  # a job between two machines, or -1
    placed=np.int64,
    # Totals over the jobs that have arrived, from which rules get their units.
    operations=np.float64,
    work=np.float64,
    weight=np.float64,
    # The decision at hand: `count` jobs, from `candidates` on in `Floor.queues`.
    machine=np.int64,
    candidates=np.int64,
    count=np.int64,
)


class Orders(NamedTuple):
    """The jobs, laid out as in a static instance. Those in the recorded range count."""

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

    @property
    def costs(self) -> Costs:
        """The objective, applied to the recorded jobs."""
        recorded = slice(self.first_recorded, self.end_recorded)
        return Costs(self.origin[recorded], self.w[recorded], self.power, self.is_max)


class Floor(NamedTuple):
    """Everything that a simulation reads and writes. It can be run again and again."""

    orders: Orders
    active: bool
    foresight: bool  # active dispatching knows of jobs before their release
    state: Records
    jobs: Records
    machines: Records
    queues: Ints
    present: Ints
    running: Ints  # the busy machines; the last is the first to finish
    woken: Ints  # idle machines that have to choose
    sequence: Ints


def orders_of(instance: JobShopInstance) -> Orders:
    """A job without a due date is due when it could end at the earliest."""
    r = instance.r.astype(float)
    d = r + instance.work if instance.d is None else instance.d.astype(float)
    costs = instance.costs
    return Orders(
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


def new_floor(orders: Orders, active: bool = False, foresight: bool = False) -> Floor:
    """Room for a simulation, with active dispatching or else non-delay."""
    # A queue gets room for one job too many, since the job that shows a rule unstable joins it.
    room = np.minimum(np.bincount(orders.machine), orders.most_present + 1)
    machines = np.zeros(len(room) + 1, MACHINE)
    machines["queue"][1:] = np.cumsum(room)
    return Floor(
        orders=orders,
        active=active,
        foresight=foresight,
        state=np.zeros(1, STATE),
        jobs=np.empty(len(orders.r), JOB),
        machines=machines,
        # The empty machine's queue holds the candidates of active dispatching.
        queues=np.empty(room.sum() + room.max(), np.int64),
        present=np.empty(orders.most_present + 1, np.int64),
        running=np.empty(len(room), np.int64),
        woken=np.empty(len(room), np.int64),
        sequence=np.empty(len(orders.p), np.int64),
    )
