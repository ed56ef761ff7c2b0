"""A selected program in the shortest form that is quick to find."""

from functools import lru_cache

from gp.programs.parser import parse
from gp.programs.program import Program
from sweep.results.cells import CellResult
from sweep.results.groups import spaced

_SECONDS = 1.5
_MOST_INSTANCES = 200


@lru_cache(maxsize=4)  # the terminal shows what the report has worked out
def simplified(result: CellResult) -> tuple[Program, str] | None:
    """The smaller program and what it was checked on, if there is one."""
    from gp.explain.simplify import simplify

    evolved = parse(str(result.program))
    # A user's simulation may be slow, or may hang, so it is left to the workers.
    if not evolved.problem.representation.is_expression or evolved.lacks or result.is_users:
        return None
    instances = spaced(result.cell.splits.instances, _MOST_INSTANCES)
    # This also keeps the loading of kernels out of the time limit.
    values = evolved.values(instances)
    shorter = simplify(evolved, instances, _SECONDS, algebra=False)
    if shorter.size == evolved.size or shorter.values(instances) != values:
        return None
    return shorter, (
        f"Simplified from {evolved.size:,} nodes to {shorter.size:,}, with the same results on "
        f"{len(instances):,} of the cell's instances"
    )
