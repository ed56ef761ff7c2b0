"""A user's class, checked, in a form that can be sent to a worker."""

import inspect
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gp.problems.problem import DecisionKinds
from gp.representations.decision_trees import require_decision
from gp.users.code import UserCode, arguments_in, require_call
from gp.users.files import split_target
from solvers.core.errors import require
from solvers.core.seeds import digest

ONLY_DECISION = "score"  # what a problem with a plain list of terminals calls its decision
_MOST_KEPT = 16
_OBJECTIVE = "objective"
_NAME = r"\w[\w -]*"  # MLflow takes no others

_objects: dict[str, Any] = {}  # the user's, by the key of their definition


@dataclass(frozen=True)
class UsersClass:
    """The class that `problem._target_` names, with the keys that are its arguments."""

    key: str  # which changes with the arguments and with the code
    target: str = field(compare=False)
    arguments: Mapping[str, Any] = field(compare=False)
    code: UserCode = field(compare=False)
    max_pass_seconds: float | None
    chosen: tuple[str, ...] = ()  # of its `objectives`, those that `problem.objective` names

    @classmethod
    def read(
        cls, target: str, arguments: Mapping[str, Any], max_pass_seconds: float | None = None
    ) -> "UsersClass":
        """Import the class, make its object, and refuse what a run could not use."""
        code = UserCode.of([split_target(target, "class", "packing.Packing")[0]])
        key = digest(target, arguments, code.hash)
        chosen: tuple[str, ...] = ()
        if _OBJECTIVE in arguments and not _takes_objective(code.find(target, "class")):
            arguments = dict(arguments)
            named = arguments.pop(_OBJECTIVE)
            chosen = tuple(named) if isinstance(named, list) else (named,)
        made = cls(key, target, arguments, code, max_pass_seconds, chosen)
        _objects.pop(made.key, None)  # it may have read files that have changed since
        simulate = getattr(made.users_object, "simulate", None)
        require(callable(simulate), f"{target} needs a method simulate(instance, rule)")
        require(
            not hasattr(getattr(simulate, "__func__", None), "py_func"),
            f"{target}.simulate: Numba cannot compile `self`. Put @staticmethod above @numba.njit",
        )
        plain: Any = getattr(simulate, "py_func", simulate)
        require_call(f"{target}.simulate", plain, ["instance", "rule"], {})
        # Worked out now, these go with it to the workers.
        vars(made).update(decisions=made.decisions, baselines=made.baselines, places=made.places)
        return made

    @property
    def users_object(self) -> Any:
        """The object of the user's class, which each process makes once."""
        if self.key not in _objects:
            maker, arguments = self.code.find(self.target, "class"), arguments_in(self.arguments)
            require_call(self.target, maker, [], arguments)
            if len(_objects) >= _MOST_KEPT:
                del _objects[next(iter(_objects))]
            with self.code.blamed():
                _objects[self.key] = maker(**arguments)
        return _objects[self.key]

    def attribute(self, name: str, default: object = None) -> Any:
        """Read an attribute of the user's class. Its errors are blamed on their code."""
        with self.code.blamed():
            return getattr(self.users_object, name, default)

    def call(self, name: str, **given: object) -> Any:
        """Call one of the object's methods, with these values in their order."""
        method = self.attribute(name)
        require(callable(method), f"{self.target} needs a method {name}({', '.join(given)})")
        if not inspect.isbuiltin(method):
            require_call(f"{self.target}.{name}", getattr(method, "py_func", method), [*given], {})
        with self.code.blamed():
            return method(*given.values())

    @cached_property
    def decisions(self) -> DecisionKinds:
        """The kinds of decision with their terminals, checked."""
        terminals = self.attribute("terminals")
        named = terminals if isinstance(terminals, Mapping) else {ONLY_DECISION: terminals}
        require(named, f"{self.target}.terminals is empty")
        for name, names in named.items():
            require(
                isinstance(names, list | tuple) and names,
                f"{self.target}.terminals must list the names of a table's columns, or be a dict "
                f"with such a list for each kind of decision, not {reprlib.repr(terminals)}",
            )
            require_decision(name, names, f"{self.target}.terminals")
        return tuple((str(name), tuple(map(str, names))) for name, names in named.items())

    @cached_property
    def places(self) -> list[int]:
        """The index of each chosen objective among the costs that the simulation returns."""
        if not self.chosen:
            return [0]
        names = self.attribute("objectives")
        require(
            isinstance(names, list | tuple) and all(isinstance(name, str) for name in names),
            f"problem.objective needs {self.target}.objectives: a list with a name for each cost "
            "that simulate returns",
        )
        for name in self.chosen:
            require(name in names, f"problem.objective: {name!r} is not among {', '.join(names)}")
            require(
                re.fullmatch(_NAME, name),
                f"{self.target}.objectives: use only letters, digits, spaces, _ and - in {name!r}",
            )
        require(len({*self.chosen}) == len(self.chosen), "problem.objective names one twice")
        return [names.index(name) for name in self.chosen]

    @cached_property
    def baselines(self) -> dict[str, str]:
        """The text of each hand-made rule, by its name."""
        given = self.attribute("baselines") or {}
        fault = (
            f"{self.target}.baselines must be a dict from names to formulas, "
            f"not {reprlib.repr(given)}"
        )
        require(isinstance(given, Mapping), fault)
        texts = {}
        for name, rule in given.items():
            if isinstance(rule, Mapping):  # with a formula for each kind of decision
                rule = "; ".join(f"{decision} = {formula}" for decision, formula in rule.items())
            require(isinstance(name, str) and isinstance(rule, str), fault)
            require(
                re.fullmatch(_NAME, name),
                f"{self.target}.baselines: use only letters, digits, spaces, _ and - in {name!r}",
            )
            texts[name] = rule
        return texts


def _takes_objective(maker: Any) -> bool:
    """Whether `problem.objective` is an argument of the class, like any other key."""
    parameters = inspect.signature(maker).parameters.values()
    return any(each.name == _OBJECTIVE or each.kind is each.VAR_KEYWORD for each in parameters)
