"""With several objectives: where each run's rules lie on the test instances, and how well."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gp.engine.pareto import hypervolume
from solvers.core.arrays import Floats

_MARGIN = 0.1


@dataclass
class TradeOffs:
    """A cell's fronts, and the hand-made rules, as points in the space of the objectives.

    Each point is a rule's mean value in every objective.
    """

    fronts: dict[int, Floats]  # by run. A method that seeks no front has a single point
    hand_made: dict[str, Floats]
    # The corners of the box in which hypervolume is measured.
    ideal: Floats
    reference: Floats

    @classmethod
    def of(cls, fronts: dict[int, Floats], hand_made: dict[str, Floats], count: int) -> "TradeOffs":
        """Make the trade-offs in `count` objectives, in a box of their own."""
        found = cls(fronts, hand_made, np.zeros(count), np.ones(count))
        share_a_box([found])
        return found

    @property
    def hypervolumes(self) -> dict[int, float]:
        """For each run, the share of the box that its front dominates."""
        box = float(np.prod(self.reference - self.ideal))
        return {run: hypervolume(front, self.reference) / box for run, front in self.fronts.items()}


def share_a_box(rivals: Sequence[TradeOffs]) -> None:
    """Give one box to cells that met the same instances.

    It reaches from 0 to a little beyond the worst hand-made rule, so that it is the same in every
    command. Only without such rules, or with negative costs, do the fronts have a say.
    """
    count = len(rivals[0].ideal)
    rules = _finite([point for each in rivals for point in each.hand_made.values()], count)
    found = _finite(
        [row for each in rivals for front in each.fronts.values() for row in front], count
    )
    if not len(rules) and not len(found):
        return
    worst = (rules if len(rules) else found).max(axis=0)
    ideal = np.vstack([rules, found, np.zeros(count)]).min(axis=0)
    reference = np.where(worst > ideal, worst + _MARGIN * (worst - ideal), worst + 1)
    for each in rivals:
        each.ideal, each.reference = ideal, reference


def _finite(points: list[Floats], count: int) -> Floats:
    rows = np.reshape(points, (-1, count))
    return rows[np.isfinite(rows).all(axis=1)]
