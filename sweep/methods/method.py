"""The interfaces `Method` and `Trainer`, and `Algorithm` for a method that is one function."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, Self

from solvers.core.clock import deadline_after
from solvers.core.errors import require
from solvers.core.lookahead import Decisions, look_ahead
from solvers.core.model import Instance, Solution
from solvers.core.seeds import digest
from sweep.common.identity import identifying
from sweep.methods.warmup import Kernels

if TYPE_CHECKING:
    from gp.programs.discovering import Source
    from gp.programs.evolving import Learned
    from gp.users.code import UserCode

# The config keys that belong to a method, and so to the identity of its runs.
SETTINGS = (
    "time_limit",
    "active",
    "routing",
    "gp",
    "discover",
    "fit",
    "sa",
    "descent",
    "dynasearch",
    "ils",
    "atc",
    "atcs",
    "rule",
    "evolved",
    "lookahead",
    "plugins",
)

Settings = Mapping[str, Any]


class Method(Protocol):
    """A method with its settings, as plain data that can be sent to a worker."""

    name: str
    settings: Settings
    seeded: bool = False
    trains: bool = False  # on one set of instances, to be tested on another
    evolves: str | None = None  # the kind of program
    caveat: str = ""  # said wherever its results are shown
    code: "UserCode | None" = None  # the user's own, which `standalone` reads

    def solve(self, instance: Any, seed: int) -> Solution:
        """Schedule one instance."""

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile the kernels that these instances need, by running them as briefly as possible."""

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Raise InputError now for whatever a run would refuse later.

        `held_out` holds the further instances that a trained rule will meet.
        """
        return

    def kernels(self, instance: Any) -> Kernels:
        """Name the kernels that the method needs for this instance."""
        return Kernels.of(self.name, instance, genetic=bool(self.evolves))

    def starting_from(self, solution: Solution) -> Self:
        """Return the method with this solution as a further start, if it takes one."""
        return self

    def standalone(self) -> Self:
        """Return the method with each file that it names read in.

        Workers may not see those files, and they may change during a sweep.
        """
        return self

    def changed(self, **settings: object) -> Self:
        """Return a checked copy of the method, with these settings in place of its own."""
        other = copy.copy(self)
        other.settings = {**self.settings, **settings}
        vars(other).pop("key", None)
        return other.checked()

    def checked(self) -> Self:
        """Return the method, or raise InputError for a look-ahead that it cannot use."""
        require(
            type(self.lookahead) is int and self.lookahead >= 1,
            f"lookahead must be a whole number from 1, not {self.lookahead!r}",
        )
        require(
            self.lookahead == 1 or self.is_rule,
            f"{self.name} is no dispatching rule, so it cannot look ahead; "
            "lookahead is for evolved, the hand-made rules and rule files",
        )
        return self

    @property
    def is_rule(self) -> bool:
        """Whether the method is one pass of a rule, and so can look ahead."""
        return False

    @property
    def lookahead(self) -> int:
        """The number of choices that a rule tries at each decision."""
        return self.settings.get("lookahead", 1)

    @cached_property
    def key(self) -> str:
        """The hash that identifies the method by its settings and any user's code."""
        return digest(self.settings_key, self.code.hash) if self.code else self.settings_key

    @property
    def settings_key(self) -> str:
        """The hash of the name and the settings alone, which survives an edit to a user's code."""
        return digest(self.name, identifying(self.settings))

    @property
    def label(self) -> str:
        """The method's name, with any caveat."""
        return f"{self.name} ({self.caveat})" if self.caveat else self.name

    @property
    def objectives(self) -> tuple[str, ...]:
        """The problem's objectives, if it has several."""
        return tuple(self.settings.get("objectives", ()))

    @property
    def seeks_a_front(self) -> bool:
        """Whether the method weighs several objectives. If not, it pursues the first of them."""
        return False

    @property
    def time_limit(self) -> float | None:
        """The seconds that a run may take, or None for no limit."""
        return self.settings.get("time_limit")

    def deadline(self) -> float:
        """Return the moment at which a run that begins now must end."""
        return deadline_after(self.time_limit)


class Trainer(Method, Protocol):
    """A method that `trains`: it runs a learner, whose rule is then tested on other instances."""

    can_use_cores: bool = False

    def train(
        self,
        instances: Sequence[Any],
        seed: int,
        held_out: Sequence[Any] = (),
        more: "Source | None" = None,
        cores: int = 1,
    ) -> "Learned":
        """Learn a rule from the training instances in one run, on at most so many `cores`.

        `held_out` holds the validation instances, and `more` can draw further ones.
        """

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """Compute the fitness by which a cell's runs are ranked, from a rule's values and size."""

    def solve(self, instance: Any, seed: int) -> Solution:
        """Train on this one instance, and apply the result to it."""
        found = self.train([instance], seed)
        solution = found.program.solve(instance, self.deadline())
        return replace(solution, program=found.program.text, evaluations=found.evaluations)


@dataclass(eq=False)
class Algorithm(Method):
    """A method that is one function of the method, an instance and a seed.

    The functions must be importable, since workers get them by name.
    """

    name: str
    settings: Settings
    function: Callable[[Method, Any, int], Solution]
    sample: Callable[[Any], Instance]  # a small instance that needs the kernels of the given one
    precondition: Callable[[Method, Any], object] | None = None  # raises InputError
    seeded: bool = False
    caveat: str = ""
    applies_program: bool = False  # then `function` itself must honour `lookahead`
    decisions: Callable[[Method, Any], Decisions] | None = None  # of a hand-made rule

    @property
    def is_rule(self) -> bool:
        """Whether the method applies a rule, hand-made or evolved."""
        return self.applies_program or self.decisions is not None

    def solve(self, instance: Instance, seed: int) -> Solution:
        """Call the function, or look ahead with its rule."""
        if self.decisions and self.lookahead > 1:
            deadline = self.deadline()
            return look_ahead(self.decisions(self, instance), self.lookahead, deadline)
        return self.function(self, instance, seed)

    def rehearse(self, instances: Sequence[Instance]) -> None:
        """Compile by solving a small sample."""
        self.changed(time_limit=1).solve(self.sample(instances[0]), seed=0)

    def check(self, instances: Sequence[Instance], held_out: Sequence[Instance] = ()) -> None:
        """Refuse any instance that the function cannot take."""
        if self.precondition:
            for instance in instances:
                self.precondition(self, instance)

    def kernels(self, instance: Instance) -> Kernels:
        """Name the kernels that the function, or the look-ahead, needs for this instance."""
        name = f"{self.name}-ahead" if self.lookahead > 1 else self.name
        return Kernels.of(name, instance, genetic=self.applies_program)
