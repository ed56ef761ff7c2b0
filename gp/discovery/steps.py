"""The steps that a run of `discover` is made of. Each changes the run's state."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gp.discovery import fitting, screening
from gp.discovery.breeding import bred_factors
from gp.discovery.explorer import MOST_TERMS
from gp.discovery.passes import COST_OF_NOTING, MOST_NODES, SHAKEN_GROUP, Passes
from gp.discovery.pool import PassPool
from gp.discovery.settings import Settings
from gp.discovery.state import DiscoveryState, ValidatedRule
from gp.discovery.survey import all_factors, columns_of, telling_terminals
from gp.discovery.terms import SumTerm, WeightedSum, bounded
from gp.trees.expression import Expression, flatten
from solvers.core.arrays import Floats

_NEW_TERMS, _CHILDREN, _ROWS_FOR_BREEDING = 5, 100, 2000
_CAUTION, _MOST_CAUTION = 1.6, 8
_SAME_DIRECTION, _LONGEST_STRIDE = 0.5, 100.0
_LONG_PASS = 2000  # decisions, among which a noisy pass can hardly tell which were to blame
_FOR_A_FISHER_MATRIX = 0.001  # of the budget


class Resources(NamedTuple):
    """What one step has to work with: the passes, its share of the work, and random numbers."""

    pool: PassPool
    work: float
    rng: np.random.Generator
    budget: float  # of the whole run


class Steps:
    """The kinds of step, as methods that take the state and the step's resources.

    `terminals` lists those of each kind of decision, and `validated` validates a rule.
    """

    def __init__(
        self,
        settings: Settings,
        terminals: Sequence[Sequence[str]],
        given: Sequence[WeightedSum],
        validated: Callable[[DiscoveryState, WeightedSum], ValidatedRule],
    ) -> None:
        self._settings, self._terminals = settings, terminals
        self._given, self._validate = given, validated

    def begin(self, state: DiscoveryState, resources: Resources) -> None:
        """Start the rule with the terminals that tell candidates apart in random passes."""
        table = _table(state.rule, resources)
        terms = [term for rule in self._given for term in rule.terms]
        for kind, names in enumerate(self._terminals):
            telling = telling_terminals(table, resources.pool.columns, kind, names)
            most = MOST_TERMS // len(self._terminals)
            terms += [SumTerm(kind, (name,)) for name in telling[:most]]
        state.rule = WeightedSum((), np.zeros(0)).plus(terms[:MOST_TERMS])
        state.validated = [self._validate(state, rule) for rule in self._given]

    def make_factors(self, state: DiscoveryState, resources: Resources) -> None:
        """Make each terminal's factors, with constants that suit what a fair rule meets."""
        table, columns = _table(state.rule, resources), resources.pool.columns
        state.factors = [all_factors(table, columns, *each) for each in enumerate(self._terminals)]
        state.promising = [[] for _ in self._terminals]
        if self._settings.bounded:
            seen = [columns_of(table, columns, kind) for kind in range(len(self._terminals))]
            state.factors = [bounded(*each) for each in zip(state.factors, seen, strict=True)]
            terms = (
                SumTerm(kind, tuple(bounded(factors, seen[kind])))
                for kind, factors in state.rule.terms
            )
            state.rule = state.rule._replace(terms=tuple(terms))

    def add_terms(self, state: DiscoveryState, resources: Resources) -> None:
        """Breed factors, and let the best products with them and the plain ones join the rule."""
        pool, work, rng, _ = resources
        rule, size = state.rule, self._group_size(state)
        table = _table(rule, resources._replace(work=work / 100))
        factors = [
            self._factors(state, kind, table, resources) for kind in range(len(self._terminals))
        ]

        def screened(passes: Passes, work: float, rng: np.random.Generator) -> screening.Screens:
            explorations = passes.noisy(rule, size, work, rng, table=True)
            return screening.screened(rule, factors, pool.columns, explorations)

        least = COST_OF_NOTING * size * state.work_of_a_pass
        parts = pool.in_parts(screened, work, least, rng)
        found, state.promising = screening.new_terms(parts, _NEW_TERMS)
        for term in found:
            larger = state.rule.plus([term])
            if len(larger.terms) <= MOST_TERMS and larger.size <= MOST_NODES:
                state.rule = larger

    def _factors(
        self, state: DiscoveryState, kind: int, table: np.ndarray, resources: Resources
    ) -> list[Expression]:
        """List the factors to screen: the terminals', the rule's, promising ones, and children."""
        terms = [term for term in state.rule.terms if term.decision == kind]
        parents = [factor for term in terms for factor in term.factors] + state.promising[kind]
        sample = screening.thinned(table, _ROWS_FOR_BREEDING)
        columns = columns_of(sample, resources.pool.columns, kind)
        varying = flatten(state.factors[kind])
        names, children = [name for name in self._terminals[kind] if name in varying], []
        if len(columns[names[0]]) and self._settings.breeds:
            children = bred_factors(parents, names, columns, _CHILDREN, resources.rng)
        if self._settings.bounded:
            children = bounded(children, columns)
        return list(dict.fromkeys([*state.factors[kind], *parents, *children]))

    def fit(
        self, state: DiscoveryState, resources: Resources, distance: float, strays: float
    ) -> None:
        """Move the weights one step."""
        distance = distance / state.caution
        if self._shakes(state):
            self._step_by_shaking(state, resources, distance, strays)
        else:
            self._step_by_noise(state, resources, distance, strays)
        # The last bits of the algebra differ between processors.
        state.rule = state.rule.rounded(digits=6)
        state.iterates.append(state.rule.weights)

    def _step_by_noise(
        self, state: DiscoveryState, resources: Resources, distance: float, strays: float
    ) -> None:
        """Follow the natural policy gradient."""
        rule, estimate = state.rule, self._policy_gradient(state, resources)
        if estimate.is_lost and state.last_stable:
            # Among unstable passes there is no gradient to lead back, so the last step is undone.
            state.rule = state.last_stable
            return
        state.last_stable = None if estimate.is_lost else rule
        state.fisher = estimate.fisher
        direction = fitting.natural_direction(rule, estimate)
        moved = fitting.stepped(rule, direction, estimate.fisher, distance)
        state.rule = fitting.rescaled(moved, estimate.strays, strays)

    def _step_by_shaking(
        self, state: DiscoveryState, resources: Resources, distance: float, strays: float
    ) -> None:
        """Follow the gradient that passes with perturbed weights show."""
        rule = state.rule
        # Noisy passes are needed only to give the shakes their shape, and now and again.
        if len(state.iterates) % 3 == 0 or distance > 0.05:
            estimate = self._policy_gradient(state, resources._replace(work=0.15 * resources.work))
            rule, state.fisher = fitting.rescaled(rule, estimate.strays, strays), estimate.fisher
        shakes = fitting.shakes_of(rule, state.fisher)

        def shaken(passes: Passes, work: float, rng: np.random.Generator) -> Floats:
            return passes.shaken(rule, shakes, work, rng)

        least = SHAKEN_GROUP * state.work_of_a_pass
        parts = resources.pool.in_parts(shaken, resources.work, least, resources.rng)
        direction = shakes @ np.sum(parts, axis=0)
        state.stride = self._stride(state, direction)
        state.rule = fitting.stepped(rule, direction, state.fisher, distance * state.stride)

    def _policy_gradient(
        self, state: DiscoveryState, resources: Resources
    ) -> fitting.PolicyGradient:
        """Estimate the gradient from noisy passes."""
        size = self._group_size(state)
        parts = resources.pool.in_parts(
            lambda passes, *rest: list(passes.noisy(state.rule, size, *rest)),
            resources.work,
            size * state.work_of_a_pass,
            resources.rng,
        )
        return fitting.policy_gradient(exploration for part in parts for exploration in part)

    def _stride(self, state: DiscoveryState, direction: Floats) -> float:
        """Lengthen the steps while they keep their direction, and shorten them once they do not."""
        last, state.direction = state.direction, direction
        if not state.iterates:
            return state.stride
        keeps_on = fitting.cosine(last, direction, state.fisher) > _SAME_DIRECTION
        return min(state.stride * 1.6, _LONGEST_STRIDE) if keeps_on else max(state.stride / 1.6, 1)

    def settle(
        self,
        state: DiscoveryState,
        resources: Resources,
        most: int,
        least: float = 0.0,
        averages: bool = True,
        validates: bool = True,
    ) -> None:
        """End a fit: average its later steps, prune, and validate the rule."""
        if averages:
            later = state.iterates[len(state.iterates) // 2 :]
            state.rule = state.rule._replace(weights=np.mean(later, axis=0))
        state.iterates, state.last_stable = [], None
        self.prune(state, resources, most, least)
        if validates:
            importances = fitting.importances(state.rule, state.fisher)
            state.validated.append(
                self._validate(state, state.rule)._replace(importances=importances)
            )

    def prune(
        self, state: DiscoveryState, resources: Resources, most: int, least: float = 0.0
    ) -> None:
        """Drop the terms that matter least, by the Fisher matrix."""
        if not len(state.fisher):
            work = _FOR_A_FISHER_MATRIX * resources.budget
            state.fisher = self._policy_gradient(state, resources._replace(work=work)).fisher
        state.rule, state.fisher = fitting.pruned(state.rule, state.fisher, most, least)

    def review(self, state: DiscoveryState, _: Resources, most: int = MOST_TERMS) -> None:
        """Go back to the best rule of up to `most` terms, if the one in hand is surely worse.

        Where passes are short, the other way of finding the gradient then gets its turn.
        """
        rivals = (
            each for each in state.validated[len(self._given) :] if len(each.rule.terms) <= most
        )
        best = min(rivals, key=lambda each: each.fitness)
        if state.validated[-1].is_surely_worse(best):
            state.rule, state.fisher, state.stride = best.rule, np.empty((0, 0)), 1.0
            state.has_switched = not state.has_switched
            state.caution = min(state.caution * _CAUTION, _MOST_CAUTION)
        elif state.validated[-1] is best:
            state.caution = max(state.caution / math.sqrt(_CAUTION), 1)
        else:
            state.has_switched = False

    def _shakes(self, state: DiscoveryState) -> bool:
        if self._settings.gradient == "auto":
            return state.work_of_a_pass > _LONG_PASS or state.has_switched
        return self._settings.gradient == "shaken"

    def _group_size(self, state: DiscoveryState) -> int:
        return 4 if state.work_of_a_pass > _LONG_PASS else 8


def _table(rule: WeightedSum, resources: Resources) -> np.ndarray:
    """Make some noisy passes, and return the table of their candidates."""
    parts = resources.pool.in_parts(
        lambda passes, *rest: passes.table(rule, *rest), resources.work, 0, resources.rng
    )
    return np.concatenate(parts, axis=1)
