"""Every method for a user's own problem."""

from collections.abc import Callable
from functools import partial

from sweep.methods.discover import Discover
from sweep.methods.fit import Fit
from sweep.methods.genetic import Genetic
from sweep.methods.method import Method, Settings
from sweep.methods.rule import GivenRule

METHODS: dict[str, Callable[[str, Settings], Method]] = {
    "dynamic": partial(Genetic, evolves="dynamic", trains=True, needs_decisions=True),
    "discover": Discover,
    "fit": partial(Fit, needs_decisions=True),
    "rule": partial(GivenRule, needs_decisions=True),
}
