"""The flexible job shop, in which a rule also chooses each operation's machine."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from gp.problems.jobshop import flexible_terminals
from gp.problems.jobshop.plain import (
    LARGEST_BATCH,
    LONG_STREAM,
    SMALLEST_BATCH,
    UNITS,
    JobShop,
    first_batch,
)
from gp.problems.jobshop.simulators import Scheme
from gp.representations.decision_trees import ShopTrees
from solvers.core.errors import require
from solvers.core.objective import (
    MAKESPAN,
)
from solvers.jobshop import flexible_generator, flexible_stream
from solvers.jobshop.dispatching.passes import AnyInstance
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.flexible_generator import FlexibleSize
from solvers.jobshop.flexible_stream import FlexibleScenario, FlexibleStream

_FLEXIBLE_SAMPLES = (
    FlexibleSize(6, 6, 0.1),
    FlexibleSize(15, 10, 0.4),
    FlexibleSize(20, 5, 0.4, 1.0),
    FlexibleSize(40, 8, 0.3, 0.5, 0.5, 0.5, 3.0),
)
_STREAM_SAMPLES = (
    FlexibleScenario(10, 0.75),
    FlexibleScenario(10, 0.95),
    FlexibleScenario(5, 0.85, speeds=(0.8, 1.2), transport=(2.0, 30.0)),
)
_SHORT_STREAM = 1000  # jobs


class FlexibleShop(JobShop):
    """A static flexible shop, in which one rule scores pairs of an operation and a machine."""

    name = "jobshop_flexible"
    noun = "flexible job shop rule"
    how_it_works = (
        "The operation that could end first, on any of its machines, picks that machine. All that "
        "could start there before then are scored, and so are its own other machines. The pair "
        f"with the least score is placed. {UNITS}"
    )
    terminals = flexible_terminals.STATIC
    standard = (
        "PT NPT WKR NOR SL SPARE EASE DELAY IDLE LATER REGRET EXTRA SETUP SHARE WIQ LOAD BUSY "
        "ALTLOAD STALL NLOAD LWKR rWKR CRITICAL const"
    )
    scheme = Scheme(routing="rule")
    samples_text = "flexible shops of 6 to 40 jobs on 5 to 10 machines, some with set-ups"

    def samples(self, weighted: bool, seed: int) -> Sequence[AnyInstance]:
        """Draw small shops on which a simplified rule can be checked."""
        classes = itertools.product(_FLEXIBLE_SAMPLES, (0.0, 1.0), range(1 + weighted), range(1, 6))
        draw = partial(
            flexible_generator.generate, seed=seed, split="simplify", objective="tardiness"
        )
        return [
            draw(size, replication=k, weighted=w > 0, release_spread=spread)
            for size, spread, w, k in classes
        ]

    def require_applicable(self, instance: AnyInstance) -> None:
        """Refuse a stream, which needs a rule of two trees."""
        require(
            not isinstance(instance, DynamicInstance),
            f"{instance.name}: a {self.noun} is for a static shop; for a stream, write "
            "`route = …; sequence = …`",
        )

    def shipped_rule(self, instance: Any) -> str:
        """Name the shipped rule for this objective and size of shop."""
        name = f"discovered_flexible_{instance.objective.name}"
        if not SMALLEST_BATCH <= first_batch(instance) <= LARGEST_BATCH:
            return f"{name}_long"
        if instance.objective != MAKESPAN:
            return name
        if instance.setups is not None:
            return f"{name}_setups"
        are_alike = (instance.p == instance.least_p[instance.operation]).all()
        return name if are_alike else f"{name}_mixed"

    earlier_rule = shipped_rule


class RoutedStream(JobShop):
    """A dynamic flexible shop, with one rule to route operations and one to sequence queues."""

    name = "jobshop_routing"
    noun = "pair of rules for routing and sequencing"
    how_it_works = (
        "An operation that becomes ready goes to the machine with the least `route`. A machine "
        f"that is free starts the operation in its queue with the least `sequence`. {UNITS}"
    )
    decisions = flexible_terminals.DECISIONS
    representation = ShopTrees(decisions=dict(decisions))
    terminals = flexible_terminals.STREAM
    standard = (
        "PT NPT WKR NOR SL SPARE EASE NIQ WIQ REST BACKLOG TRAVEL FIRST PASSED COST COST_DUE WAIT "
        "AHEAD const"
    )
    about_due_dates = f"{JobShop.about_due_dates} URGENCY UWIQ FIRST_DUE PASSED_DUE COST_DUE"
    scheme = Scheme(routing="rule")
    samples_text = "streams of 300 jobs on 5 and 10 machines, some with speeds and transport"

    def samples(self, weighted: bool, seed: int) -> Sequence[AnyInstance]:
        """Draw short streams on which a simplified rule can be checked."""
        objective = "weighted_tardiness" if weighted else "tardiness"
        shops = [replace(shop, objective=objective) for shop in _STREAM_SAMPLES]
        return [
            flexible_stream.replicate(shop, seed, "simplify", k).shortened(300)
            for shop, k in itertools.product(shops, range(1, 5))
        ]

    def needless_terminals(self, instance: Any) -> list[str]:
        """Also leave out JUST, except under MTGP's order of events.

        Only there may a machine that seems just free be busy.
        """
        needless = super().needless_terminals(instance)
        return needless if instance.scenario.convention == "mtgp" else [*needless, "JUST"]

    def _jobs_to_learn_on(self, stream: Any) -> int:
        """Use few jobs unless the shop is nearly full, since it soon forgets its empty start."""
        return min(max(_SHORT_STREAM, round(7.5 / stream.scenario.idle**2)), LONG_STREAM)

    def lap_discount(self, instance: Any) -> float:
        """Discount less in a fuller shop, which takes longer to make up for idle time."""
        return min(max(0.8, 1 - instance.scenario.idle), 0.97)

    def require_applicable(self, instance: AnyInstance) -> None:
        """Refuse anything but a dynamic flexible shop."""
        require(
            isinstance(instance, FlexibleStream),
            f"{instance.name}: a {self.noun} is for problem=dynamic_flexible_shop",
        )

    def shipped_rule(self, instance: Any) -> str:
        """Name the shipped pair of rules for this objective and kind of shop."""
        shop, goal = instance.scenario, instance.objective.name.removeprefix("weighted_")
        are_alike = shop.speeds[0] == shop.speeds[1] and not shop.transport[1]
        is_usual = are_alike and not (goal == "flowtime" and instance.weighted)
        return f"discovered_routing_{goal}" if is_usual else f"discovered_routing_{goal}_mixed"

    earlier_rule = shipped_rule
