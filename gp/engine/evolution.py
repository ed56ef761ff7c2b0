"""Tree-based genetic programming, as a learner: the generation loop."""

import copy
import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from gp.engine.archive import Archive, Scored
from gp.engine.breeding import first_generation
from gp.engine.learner import Learner, Progress
from gp.engine.operators import Variation
from gp.engine.parameters import Parameters
from gp.engine.population import Batch, Batches, Population
from gp.engine.scoring import Scorer
from gp.engine.search_space import SearchSpace
from gp.engine.selection import Selection, select
from gp.trees.genome import Genome
from solvers.core.arrays import Floats
from solvers.core.rng import Rng, new_rng


@dataclass(eq=False)
class State:
    """The state of a run, which a checkpoint holds."""

    rng: Rng
    batches: Batches
    population: Population
    archive: Archive
    memory: Any  # the scorer's
    generation: int = 0
    finalists: Population | None = None  # once the generations are over


class Evolved(NamedTuple):
    """The result of a run: its best program, its front and its history."""

    best: Genome
    evaluations: int
    history: dict[str, list[float]]
    front: list[Scored]
    champions: list[tuple[Genome, float]]  # of each generation, with the processor seconds so far
    trade_offs: tuple[Genome, ...] = ()  # with several objectives, the programs that none beats


@dataclass(frozen=True)
class Evolution(Learner[State, Evolved]):
    """One run of genetic programming. It picks its result on `validation`, if there is any."""

    space: SearchSpace
    parameters: Parameters
    training: Scorer
    validation: Scorer | None
    selection: Selection | None
    variation: Variation
    seed: int

    def start(self) -> State:
        """Make the first generation."""
        rng, batches = new_rng(self.seed), Batches(self.parameters, self.training.instances)
        size, cases = self.parameters.population_size, self.training.cases_per_instance
        batch = batches.draw(0, rng)
        population = first_generation(self.space, size, batch, batches.size * cases, rng)
        archive = Archive(self.space, self.parameters.rotate)
        return State(rng, batches, population, archive, self.training.new_memory())

    def step(self, state: State, until: float) -> State:
        """Breed and score a generation. If time is up first, the next step scores the rest."""
        if state.finalists:
            self._score_finalists(state.finalists, until)
            return state

        if state.population.is_scored:
            state.population = self._next_generation(state)
            state.generation += 1

        self.training.score(state.population, state.memory, until)

        if state.population.is_scored:
            self._end_generation(state)
            if state.generation == self.parameters.generations:
                state.finalists = self._finalists(state)
        return state

    def _next_generation(self, state: State) -> Population:
        """Select parents, and breed their children."""
        old, generation = state.population, state.generation
        parents = select(old, self.parameters, self.selection, generation, self.seed)
        batch = state.batches.draw(generation + 1, state.rng)
        return self.variation(old, parents, batch, state.rng)

    def _end_generation(self, state: State) -> None:
        state.archive.record(state.population, partial(self._rescore, state))

    def is_finished(self, state: State) -> bool:
        """Whether the finalists have been scored."""
        return state.finalists is not None and state.finalists.is_scored

    def progress(self, state: State) -> Progress:
        """Say which generation the run is in, with the share of it that has been scored."""
        # The first, random generation is number 0, but takes as long as any.
        last = max(1, self.parameters.generations)
        scored = state.generation + state.population.scored / len(state.population)
        return Progress("generation", scored * last / (self.parameters.generations + 1), last)

    def best(self, state: State, deadline: float) -> Evolved:
        """Return the run's result. An unfinished run picks among what it has so far."""
        if not self.is_finished(state):
            state = self._cut_short(copy.deepcopy(state), deadline)
        assert state.finalists
        return self._result(state.archive, state.finalists)

    def _result(self, archive: Archive, finalists: Population) -> Evolved:
        """Choose the best of the scored finalists."""
        fitness = finalists.members["fitness"].tolist()
        scored = [Scored(finalists.genome(index), each) for index, each in enumerate(fitness)]
        if self.parameters.rotate:
            best, front = archive.best(scored), archive.front(scored)
        else:
            best, front = (
                min(scored, key=lambda entry: entry.fitness),
                archive.front(archive.entries),
            )
        finite = [entry for entry in front if entry.fitness < math.inf]
        return Evolved(
            best.genome, archive.evaluations, archive.curves(), finite, archive.champions
        )

    def _cut_short(self, state: State, deadline: float) -> State:
        """End the run here, with the members and the finalists that there is time to score."""
        if not state.population.is_scored:
            state.population = state.population.scored_part()
            self._end_generation(state)
        finalists = state.finalists or self._finalists(state)
        if not finalists.is_scored:
            self._score_finalists(finalists, deadline)
        state.finalists = finalists.scored_part()
        return state

    def _finalists(self, state: State) -> Population:
        """Gather the programs from which the result is chosen, once the generations are over."""
        if self.parameters.select_on == "last":
            best = int(state.population.members["fitness"].argmin())
            genomes = [state.population.program(best)]
        else:
            genomes = state.archive.finalists(state.population)
        if self.validation or self.parameters.rotate:
            return on_all_instances(genomes, self.validation or self.training)
        # The training fitness has decided already.
        favourite = on_all_instances(genomes[:1], self.training)
        favourite.scored = 1
        return favourite

    def _score_finalists(self, finalists: Population, until: float) -> None:
        scorer = self.validation or self.training
        scorer.score(finalists, scorer.new_memory(), until, exact=True)

    def _rescore(self, state: State, genomes: list[Genome]) -> Floats:
        """Score these programs on all training instances, and return their fitness."""
        population = on_all_instances(genomes, self.training)
        self.training.score(population, state.memory, math.inf, exact=True)
        return population.members["fitness"].copy()


def on_all_instances(genomes: list[Genome], scorer: Scorer) -> Population:
    """Make a population of these programs, to be scored on all of the scorer's instances."""
    cases = scorer.instances * scorer.cases_per_instance
    return Population.of(genomes, Batch.of_all(scorer.instances), cases)
