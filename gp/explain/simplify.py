"""Making a program smaller while every schedule on some instances stays as it is.

From the root down, each subtree is tried as a constant, as one of its own parts, and in the forms
that SymPy finds. ADFs that save nothing are written out. A change is kept only if it removes nodes
and changes no schedule.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gp.explain.algebra import folded, rearranged
from gp.programs.program import Program
from gp.trees.expression import (
    ADF_NAMES,
    ARGUMENTS,
    Call,
    Expression,
    Nodes,
    end_of_subtree,
    flatten,
    nest,
)
from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import InputError
from solvers.core.model import Instance


def simplify(
    program: Program, instances: Sequence[Instance], time_limit: float | None, algebra: bool = True
) -> Program:
    """Return a program that is no larger, and gives the same sequence on each of the instances.

    It may differ on others. When time is up, the smallest program so far is returned. Without
    `algebra` it only cuts, which is far quicker.
    """
    if not program.problem.representation.is_expression or not instances or program.missing_plugins:
        return program
    search = _Simplifier(program, instances, deadline_after(time_limit), algebra)
    with suppress(TimeoutError):
        search.run()
    return search.best


class _Simplifier:
    def __init__(
        self, program: Program, instances: Sequence[Instance], deadline: float, algebra: bool
    ) -> None:
        self.best = program
        self._algebra = algebra
        self._deadline = deadline
        self._instances = instances
        self._expected: list[tuple[Instance, Ints]] = []

    def run(self) -> None:
        self._expected = [(jobs, self._sequence(self.best, jobs)) for jobs in self._instances]
        self._offer(flatten(map(folded, nest(self.best.nodes))))
        # Ties go to the shorter job, so any constant would do as well, and say less.
        self._offer(("p",))
        size = None
        while size != self.best.size:
            size = self.best.size
            self._remove_adfs()
            self._shrink_subtrees()

    def _remove_adfs(self) -> None:
        for index in reversed(range(len(self.best.adfs))):
            with suppress(InputError):  # written out, it would be too large
                self._offer(_without_adf(self.best, index))

    def _shrink_subtrees(self) -> None:
        """Try to replace each subtree, from the root down, so that a dead branch goes whole."""
        at = 0
        while at < self.best.size:
            nodes = self.best.nodes
            end = end_of_subtree(nodes, at)
            ideas = _ideas(nodes[at:end], self._algebra)
            if not any(self._offer(nodes[:at] + new + nodes[end:]) for new in ideas):
                at += 1

    def _offer(self, nodes: Nodes) -> bool:
        """Keep these nodes, and return True, if they are fewer and give the same schedules."""
        if len(nodes) >= self.best.size:
            return False
        try:
            candidate = replace(self.best, nodes=nodes)
        except InputError:  # too deep, or a constant has overflowed
            return False
        for index, (jobs, expected) in enumerate(self._expected):
            if not np.array_equal(self._sequence(candidate, jobs), expected):
                # An instance that has refuted one idea is likely to refute the next.
                self._expected.insert(0, self._expected.pop(index))
                return False
        self.best = candidate
        return True

    def _sequence(self, program: Program, instance: Instance) -> Ints:
        sequence = program.solve(instance, self._deadline).sequence
        if not seconds_left(self._deadline):
            raise TimeoutError
        return sequence


def _ideas(subtree: Nodes, algebra: bool) -> Iterator[Nodes]:
    """Yield what might stand in for a subtree. Algebra is the slowest, and comes last."""
    (tree,) = nest(subtree)
    if not isinstance(tree, Call):
        return
    children = tree.arguments
    grandchildren = [each for child in children if isinstance(child, Call) for each in child[1:]]
    ideas = [0.0, 1.0, folded(tree), *grandchildren, *children]
    yield from sorted(dict.fromkeys(flatten([idea]) for idea in ideas), key=len)
    if algebra:
        yield from sorted(dict.fromkeys(rearranged(tree)), key=len)


def _without_adf(program: Program, index: int) -> Nodes:
    """Replace each call of one ADF by its body, and renumber the later ADFs."""
    main, *bodies = program.trees
    body = bodies.pop(index)
    renamed = dict(zip(ADF_NAMES[index + 1 :], ADF_NAMES[index:], strict=False))

    def rewrite(tree: Expression, arguments: dict[Expression, Expression]) -> Expression:
        if not isinstance(tree, Call):
            return arguments.get(tree, tree)
        operands = [rewrite(each, arguments) for each in tree.arguments]
        if tree.function == ADF_NAMES[index]:
            return rewrite(body, dict(zip(ARGUMENTS, operands, strict=True)))
        return Call(renamed.get(tree.function, tree.function), *operands)

    return flatten([rewrite(main, {}), *bodies])
