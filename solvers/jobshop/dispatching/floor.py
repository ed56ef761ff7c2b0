"""The state of a job shop while it is being dispatched.

Times are floats that hold whole numbers, or multiples of a power of two, so sums are exact.
"""

from typing import Any, NamedTuple, cast

import numpy as np
from numba import types
from numba.extending import overload

from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import INLINED, Function
from solvers.jobshop.dispatching.orders import ShopOrders

# Who chooses among an operation's machines: the rule, or else the floor. It takes the machine that
# would end the operation first, or whose queue has the least work, or the fewest jobs.
ROUTINGS = ("rule", "end", "wiq", "niq")
BY_RULE, BY_END, BY_WIQ, BY_NIQ = range(4)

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
    option=np.int64,  # in a flexible stream: the one that it was sent to last, or -1
)
MACHINE = record(
    # Where its queue begins in `Floor.queues`. That holds jobs, or in a flexible shop their
    # options, in ascending order.
    queue=np.int64,
    count=np.int64,
    work=np.float64,  # in the queue
    load=np.float64,  # all that the jobs in the shop still need of it
    free=np.float64,
    job=np.int64,  # the one that it runs; in active dispatching, the one that could end first
    claimed=np.int64,  # busy, or about to choose
    soonest_start=np.float64,
    soonest_end=np.float64,
    # Only in a flexible shop.
    forced=np.float64,  # the part of the load that no other machine can do
    coming=np.float64,  # the work that is being carried here
    family=np.int64,  # of its last operation
    booking=np.int64,  # its next one in `Bookings`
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
    # Only in a flexible stream.
    in_transit=np.int64,
    breakdowns=np.int64,  # so far
    next_breakdown=np.float64,
    starting=np.int64,  # an option that has left its queue, but does not yet show as running
    is_routing=np.int64,  # whether the candidates are the machines of the moving job
    # The decision at hand: `count` entries, from `candidates` on in `Floor.queues`.
    machine=np.int64,
    candidates=np.int64,
    count=np.int64,
)


class Floor(NamedTuple):
    """Everything that a simulation reads and writes. It can be run again and again."""

    orders: ShopOrders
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
    # Only in a flexible shop.
    routing: int
    waits: bool  # a machine may stand idle for a job that is on its way
    chosen: Ints  # the option of each operation
    starts: Floats  # and, in a static shop, when it starts
    transit: Ints  # the jobs that are being carried; the last is the first to arrive


def new_floor(
    orders: ShopOrders, active: bool = False, foresight: bool = False, routing: str = "end"
) -> Floor:
    """Allocate the state of a simulation, with active dispatching or else non-delay."""
    is_flexible = orders.options is not None
    needs = np.bincount(orders.options.machine if is_flexible else orders.machine)
    if orders.traffic is not None:  # a machine that no job needs can still break down
        needs = np.append(needs, np.zeros(orders.traffic.machines - len(needs), np.int64))
    # A queue gets room for one job too many, since the job that shows a rule unstable joins it.
    room = np.minimum(needs, orders.most_present + 1)
    machines = np.zeros(len(room) + 1, MACHINE)
    machines["queue"][1:] = np.cumsum(room)
    return Floor(
        orders=orders,
        active=active or orders.bookings is not None,
        foresight=foresight,
        state=np.zeros(1, STATE),
        jobs=np.empty(len(orders.r), JOB),
        machines=machines,
        # The empty machine's queue holds the candidates that are not simply one machine's queue.
        queues=np.empty(room.sum() + room.max() + len(room), np.int64),
        present=np.empty(orders.most_present + 1, np.int64),
        running=np.empty(len(room), np.int64),
        woken=np.empty(len(room), np.int64),
        sequence=np.empty(len(orders.p), np.int64),
        routing=ROUTINGS.index(routing),
        waits=active,
        chosen=np.empty(len(orders.p) if is_flexible else 0, np.int64),
        starts=np.empty(0 if orders.bookings is None else len(orders.p)),
        transit=np.empty(0 if orders.traffic is None else orders.most_present + 1, np.int64),
    )


def by_shop(plain: Function, static: Function, stream: Function) -> Function:
    """Return a subkernel that runs one of three, by the kind of floor in its first argument.

    They are for a plain shop, a static flexible one and a flexible stream. The choice is made by
    type, so the other two are not even compiled.
    """

    def chosen(floor: Floor, *arguments: Any) -> Any:
        raise NotImplementedError("only kernels can call this")

    @overload(chosen, jit_options=INLINED, strict=False)
    def choose(floor: Any, *arguments: Any) -> Any:
        orders = dict(zip(ShopOrders._fields, floor[Floor._fields.index("orders")], strict=True))
        if orders["options"] == types.none:
            function = plain
        elif orders["traffic"] == types.none:
            function = static
        else:
            function = stream
        return cast(Any, function).py_func

    return cast(Function, chosen)
