"""The steps that a run of `discover` is made of. Each changes its findings."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gp.discovery import fitting, screening
from gp.discovery.breeding import bred_factors
from gp.discovery.crew import Crew
from gp.discovery.explorer import MOST_TERMS
from gp.discovery.findings import Findings, Judged
from gp.discovery.passes import COST_OF_NOTING, MOST_NODES, SHAKEN_GROUP, Passes
from gp.discovery.settings import Settings
from gp.discovery.survey import all_factors, columns_of, telling_terminals
from gp.discovery.terms import SumTerm, WeightedSum, bounded
from gp.trees.expression import Expression, flatten
from solvers.core.arrays import Floats

_NEW_TERMS, _CHILDREN, _ROWS_FOR_BREEDING = 5, 100, 2000
_CAUTION, _MOST_CAUTION = 1.6, 8
_SAME_DIRECTION, _LONGEST_STRIDE = 0.5, 100.0
_LONG_PASS = 2000  # decisions, among which a noisy pass can hardly tell which were to blame
_FOR_A_FISHER_MATRIX = 0.001  # of the budget


class Means(NamedTuple):
    """What one step has to work with."""

    crew: Crew
    work: float
    rng: np.random.Generator
    budget: float  # of the whole run


class Steps:
    """`terminals` lists those of each kind of decision, and `judged` validates a rule."""

    def __init__(
        self,
        settings: Settings,
        terminals: Sequence[Sequence[str]],
        given: Sequence[WeightedSum],
        judged: Callable[[Findings, WeightedSum], Judged],
    ) -> None:
        self._settings, self._terminals = settings, terminals
        self._given, self._judged = given, judged

    def begin(self, state: Findings, means: Means) -> None:
        """Choose at random, to see which terminals tell candidates apart."""
        table = _table(state.rule, means)
        terms = [term for rule in self._given for term in rule.terms]
        for kind, names in enumerate(self._terminals):
            telling = telling_terminals(table, means.crew.columns, kind, names)
            terms += [
                SumTerm(kind, (name,)) for name in telling[: MOST_TERMS // len(self._terminals)]
            ]
        state.rule = WeightedSum((), np.zeros(0)).plus(terms[:MOST_TERMS])
        state.judged = [self._judged(state, rule) for rule in self._given]

    def make_factors(self, state: Findings, means: Means) -> None:
        """Their constants suit the situations that a fair rule gets into."""
        table, columns = _table(state.rule, means), means.crew.columns
        state.factors = [all_factors(table, columns, *each) for each in enumerate(self._terminals)]
        state.promising = [[] for _ in self._terminals]
        if self._settings.bounded:
            seen = [columns_of(table, columns, kind) for kind in range(len(self._terminals))]
            state.factors = [bounded(*each) for each in zip(state.factors, seen, strict=True)]
            terms = (SumTerm(kind, (*bounded(own, seen[kind]),)) for kind, own in state.rule.terms)
            state.rule = state.rule._replace(terms=tuple(terms))

    def add_terms(self, state: Findings, means: Means) -> None:
        """Breed factors, and let the best products with them and the plain ones join the rule."""
        (crew, work, rng, _), rule, size = means, state.rule, self._group_size(state)
        table = _table(rule, means._replace(work=work / 100))
        factors = [self._factors(state, kind, table, means) for kind in range(len(self._terminals))]

        def screened(passes: Passes, work: float, rng: np.random.Generator) -> screening.Screens:
            explorations = passes.noisy(rule, size, work, rng, table=True)
            return screening.screened(rule, factors, crew.columns, explorations)

        least = COST_OF_NOTING * size * state.work_of_a_pass
        parts = crew.in_parts(screened, work, least, rng)
        found, state.promising = screening.new_terms(parts, _NEW_TERMS)
        for term in found:
            larger = state.rule.plus([term])
            if len(larger.terms) <= MOST_TERMS and larger.size <= MOST_NODES:
                state.rule = larger

    def _factors(
        self, state: Findings, kind: int, table: np.ndarray, means: Means
    ) -> list[Expression]:
        """Those of the terminals, those of the rule, the promising ones, and their children."""
        own = [it for term in state.rule.terms if term.decision == kind for it in term.factors]
        parents = [*own, *state.promising[kind]]
        sample = screening.thinned(table, _ROWS_FOR_BREEDING)
        columns, varying = (
            columns_of(sample, means.crew.columns, kind),
            flatten(state.factors[kind]),
        )
        names, children = [name for name in self._terminals[kind] if name in varying], []
        if len(columns[names[0]]) and self._settings.breeds:
            children = bred_factors(parents, names, columns, _CHILDREN, means.rng)
        if self._settings.bounded:
            children = bounded(children, columns)
        return list(dict.fromkeys([*state.factors[kind], *parents, *children]))

    def fit(self, state: Findings, means: Means, distance: float, strays: float) -> None:
        """Move the weights one step."""
        (crew, work, rng, _), rule, distance = means, state.rule, distance / state.caution
        if self._shakes(state):
            # Noisy passes are needed only to give the shakes their shape, and now and again.
            if len(state.trail) % 3 == 0 or distance > 0.05:
                slope = self._slope(state, means._replace(work=0.15 * work))
                rule, state.fisher = fitting.rescaled(rule, slope.strays, strays), slope.fisher
            shakes, least = (
                fitting.shakes_of(rule, state.fisher),
                SHAKEN_GROUP * state.work_of_a_pass,
            )
            parts = crew.in_parts(
                lambda passes, *rest: passes.shaken(rule, shakes, *rest), work, least, rng
            )
            direction = shakes @ np.sum(parts, axis=0)
            state.stride = self._stride(state, direction)
            state.rule = fitting.stepped(rule, direction, state.fisher, distance * state.stride)
        elif (slope := self._slope(state, means)).is_lost and state.footing:
            # Among unstable passes there is no slope to lead back, so the last step is undone.
            state.rule = state.footing
        else:
            state.footing = None if slope.is_lost else rule
            direction, state.fisher = fitting.natural_direction(rule, slope), slope.fisher
            moved = fitting.stepped(rule, direction, slope.fisher, distance)
            state.rule = fitting.rescaled(moved, slope.strays, strays)
        # The last bits of the algebra differ between processors.
        state.rule = state.rule.rounded(digits=6)
        state.trail.append(state.rule.weights)

    def _slope(self, state: Findings, means: Means) -> fitting.Slope:
        size = self._group_size(state)
        parts = means.crew.in_parts(
            lambda passes, *rest: list(passes.noisy(state.rule, size, *rest)),
            means.work,
            size * state.work_of_a_pass,
            means.rng,
        )
        return fitting.slope_of(exploration for part in parts for exploration in part)

    def _stride(self, state: Findings, direction: Floats) -> float:
        """Steps grow while they keep their direction, and shrink again once they do not."""
        last, state.direction = state.direction, direction
        if not state.trail:
            return state.stride
        keeps_on = fitting.cosine(last, direction, state.fisher) > _SAME_DIRECTION
        return min(state.stride * 1.6, _LONGEST_STRIDE) if keeps_on else max(state.stride / 1.6, 1)

    def settle(
        self,
        state: Findings,
        means: Means,
        most: int,
        least: float = 0.0,
        averages: bool = True,
        judges: bool = True,
    ) -> None:
        """End a fit: average its later steps, prune, and judge the rule."""
        if averages:
            later = state.trail[len(state.trail) // 2 :]
            state.rule = state.rule._replace(weights=np.mean(later, axis=0))
        state.trail, state.footing = [], None
        self.prune(state, means, most, least)
        if judges:
            importances = fitting.importances(state.rule, state.fisher)
            state.judged.append(self._judged(state, state.rule)._replace(importances=importances))

    def prune(self, state: Findings, means: Means, most: int, least: float = 0.0) -> None:
        """Drop the terms that matter least, by the Fisher matrix."""
        if not len(state.fisher):
            work = _FOR_A_FISHER_MATRIX * means.budget
            state.fisher = self._slope(state, means._replace(work=work)).fisher
        state.rule, state.fisher = fitting.pruned(state.rule, state.fisher, most, least)

    def review(self, state: Findings, _: Means, most: int = MOST_TERMS) -> None:
        """Go back to the best rule of up to `most` terms, if the one in hand is surely worse.

        Where passes are short, the other way of finding the gradient then gets its turn.
        """
        rivals = (it for it in state.judged[len(self._given) :] if len(it.rule.terms) <= most)
        best = min(rivals, key=lambda each: each.fitness)
        if state.judged[-1].is_surely_worse(best):
            state.rule, state.fisher, state.stride = best.rule, np.empty((0, 0)), 1.0
            state.has_switched = not state.has_switched
            state.caution = min(state.caution * _CAUTION, _MOST_CAUTION)
        elif state.judged[-1] is best:
            state.caution = max(state.caution / math.sqrt(_CAUTION), 1)
        else:
            state.has_switched = False

    def _shakes(self, state: Findings) -> bool:
        if self._settings.gradient == "auto":
            return state.work_of_a_pass > _LONG_PASS or state.has_switched
        return self._settings.gradient == "shaken"

    def _group_size(self, state: Findings) -> int:
        return 4 if state.work_of_a_pass > _LONG_PASS else 8


def _table(rule: WeightedSum, means: Means) -> np.ndarray:
    """The candidates of some noisy passes."""
    parts = means.crew.in_parts(
        lambda passes, *rest: passes.table(rule, *rest), means.work, 0, means.rng
    )
    return np.concatenate(parts, axis=1)
