"""`method=discover`, in any shop and on a user's problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gp.discovery.screening import rehearse_screening
from gp.discovery.settings import Settings as DiscoverSettings
from gp.problems import problem_of
from gp.problems.problem import Problem
from gp.programs.discovering import Source, discover, fitness_divisors, starting_point
from gp.programs.evolving import Learned
from gp.programs.storage import program_text
from solvers.core.errors import require
from sweep.methods.method import Settings, Trainer
from sweep.methods.plugins import Pluggable, warn_of_faults, with_files_read


@dataclass(eq=False)
class Discover(Pluggable, Trainer):
    """The learner of a weighted sum of terms.

    If the problem generates instances, it draws its own.
    """

    name: str
    settings: Settings
    seeded = trains = can_use_cores = True
    evolves = "dynamic"

    def train(
        self,
        instances: Sequence[Any],
        seed: int,
        held_out: Sequence[Any] = (),
        more: Source | None = None,
        cores: int = 1,
    ) -> Learned:
        """Discover a rule. Further instances are drawn as the run needs them."""

        def fixed(split: str) -> Sequence[Any]:
            return held_out if split == "validation" and held_out else instances

        def source(split: str, count: int, longer: float) -> Sequence[Any]:
            drawn = more(split, count, longer) if more else ()
            require(
                drawn or longer == 1, "discover.longer needs generated instances; leave it at 1"
            )
            return drawn or fixed(split)

        run = self._problem(instances), self._discover_settings, source, seed, self.deadline()
        return self._interruptibly(discover, *run, self.plugins, cores)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """Sum the values, each as a share of what is typical for its instance."""
        return float(np.divide(values, fitness_divisors(self._problem(instances), instances)).sum())

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Refuse a plugin's fitness, and first programs that do not fit."""
        require(
            not self.plugins.having("fitness"), "discover follows the costs, and takes no fitness"
        )
        warn_of_faults(self.plugins, self._problem(instances))
        starting_point(
            self._problem(instances), instances[0], self._discover_settings, self.plugins
        )

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile by a run of almost no budget."""
        sample = self._problem(instances).stand_ins(instances[:1])
        shortest = self.settings["discover"] | {"budget": 0.001, "rounds": 1, "longer": 1}
        self.changed(discover=shortest, time_limit=0).train(sample, 0).program.values(sample)
        rehearse_screening()

    def standalone(self) -> Self:
        """Return a copy with the plugins and the first programs read in."""
        other = self.with_code()
        texts = with_files_read(
            self._discover_settings.initial_programs, lambda path: program_text(path, other.plugins)
        )
        return other.changed(discover=self.settings["discover"] | {"initial_programs": texts})

    @property
    def _discover_settings(self) -> DiscoverSettings:
        return DiscoverSettings(**self.settings["discover"])

    def _problem(self, instances: Sequence[Any]) -> Problem:
        return problem_of(instances[0], "active" if self.settings.get("active") else "dynamic")
