"""Fitting a sum's weights by natural gradients, and dropping the terms that matter least."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gp.discovery.passes import Exploration
from gp.discovery.terms import WeightedSum
from solvers.core.arrays import Floats

_SHARE_OF_SPREAD = 0.04
_FEW_TIES = 0.06  # of the decisions
_SHAKE = 0.6  # the length of a shake, in the metric of the Fisher matrix


class PolicyGradient(NamedTuple):
    """What noisy passes say about the weights: a policy gradient and its Fisher matrix."""

    gradient: Floats  # costs fall in this direction
    fisher: Floats  # how much a change of weights changes the choices, for each decision
    strays: Floats  # by kind of decision: the share in which the favourite is passed over
    is_lost: bool  # every pass was unstable


def policy_gradient(explorations: Iterable[Exploration]) -> PolicyGradient:
    """Estimate the gradient and the Fisher matrix from these explored passes."""
    gradient = fisher = decisions = strays = ties = np.zeros(())
    is_lost = True
    for each in explorations:
        is_lost &= each.is_lost
        surprises = np.nan_to_num(each.surprises, nan=0.0, posinf=0.0, neginf=0.0)
        spread = np.nan_to_num(each.spread, nan=0.0, posinf=0.0, neginf=0.0)
        gradient = gradient + surprises.T @ each.advantages
        fisher = fisher + surprises.T @ surprises + _SHARE_OF_SPREAD * spread
        decisions, strays, ties = decisions + each.decisions, strays + each.strays, ties + each.ties
    fisher = fisher + np.diag(np.diag(fisher) * 1e-4 + 1e-9)
    # No scale of weights breaks a tie, so if many counted as strays, they would grow for ever.
    strays = strays - np.maximum(ties - _FEW_TIES * decisions, 0)
    fisher, strays = fisher / max(1.0, decisions.sum()), strays / np.maximum(decisions, 1)
    return PolicyGradient(gradient, fisher, strays, is_lost)


def natural_direction(rule: WeightedSum, estimate: PolicyGradient) -> Floats:
    """Return the natural gradient, without its part that would only scale the weights."""
    direction = np.linalg.solve(estimate.fisher, estimate.gradient).astype(float)
    return _across_scales(rule, estimate.fisher, direction)


def shakes_of(rule: WeightedSum, fisher: Floats) -> Floats:
    """Return, as columns, perturbations that change the choices equally and keep the scale."""
    even = np.linalg.inv(np.linalg.cholesky(fisher)).T
    return _across_scales(rule, fisher, even) * _SHAKE / np.sqrt(len(rule.terms))


def stepped(rule: WeightedSum, direction: Floats, fisher: Floats, distance: float) -> WeightedSum:
    """Move the weights along the direction, by this Kullback-Leibler distance for each decision."""
    length = direction @ fisher @ direction
    if not length > 1e-30:
        return rule
    return rule._replace(weights=rule.weights + direction * np.sqrt(2 * distance / length))


def cosine(first: Floats, second: Floats, fisher: Floats) -> float:
    """Measure how alike two directions change the choices, from -1 to 1."""
    lengths = (first @ fisher @ first) * (second @ fisher @ second)
    return float(first @ fisher @ second / np.sqrt(lengths)) if lengths > 0 else 0.0


def rescaled(rule: WeightedSum, strays: Floats, wanted: float) -> WeightedSum:
    """Scale the weights towards the wanted share of strays. Larger weights mean less noise."""
    factors = np.clip(np.sqrt(np.maximum(strays, 0) / wanted), 0.7, 1.4)
    return rule._replace(weights=rule.weights * factors[[term.decision for term in rule.terms]])


def importances(rule: WeightedSum, fisher: Floats) -> Floats:
    """Estimate how far the choices move if each term is dropped and the others make up for it."""
    return rule.weights**2 / np.diag(np.linalg.inv(fisher)) / 2


def pruned(
    rule: WeightedSum, fisher: Floats, most: int, least: float = 0.0
) -> tuple[WeightedSum, Floats]:
    """Drop the least important terms: those beyond `most`, and any below `least`.

    As in Optimal Brain Surgeon, the other weights make up for each. Returns the rule and its Fisher
    matrix.
    """
    while True:
        kinds = np.array([term.decision for term in rule.terms])
        # Each kind of decision keeps a term.
        losses = np.where(np.bincount(kinds)[kinds] > 1, importances(rule, fisher), np.inf)
        place = int(losses.argmin())
        if losses[place] == np.inf or (len(rule.terms) <= most and losses[place] >= least):
            return rule, fisher
        column = np.linalg.inv(fisher)[:, place]
        made_up = rule.weights - column * rule.weights[place] / column[place]
        rule = rule._replace(weights=made_up).without(place)
        fisher = np.delete(np.delete(fisher, place, axis=0), place, axis=1)


def _across_scales(rule: WeightedSum, fisher: Floats, directions: Floats) -> Floats:
    """Remove from the directions their part along each decision's weights."""
    for decision in {term.decision for term in rule.terms}:
        weights = np.where(rule.of_decision(decision), rule.weights, 0.0)
        if weights.any():
            along = weights @ fisher @ directions / (weights @ fisher @ weights)
            directions = directions - np.multiply.outer(weights, along)
    return directions
