"""Users' own terminals, functions and fitness.

A program writes them as `@name`, and a function's node also holds its arity, as in `@soft/2`. So a
program can be read, shown and stored without the code that it needs to run.
"""

import inspect
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar, overload

import numpy as np

from gp.trees.functions import FUNCTIONS
from gp.trees.terminals import Operation, Terminal, Terminals
from solvers.core.arrays import Floats
from solvers.core.errors import InputError, require

Marked = TypeVar("Marked", bound=Callable[..., Any])

MOST_DEFINITIONS = 64
MOST_PARAMETERS = {"terminal": 16, "function": 4, "fitness": 3}
PLUGIN_NODE = re.compile(r"@[A-Za-z_]\w*(/[1-4])?", re.ASCII)
_FITNESS_PARAMETERS = ("values", "baselines", "size")
_ROLE, _QUEUE = "_tardy_role", "_tardy_queue"


@overload
def terminal(definition: Marked, *, queue: bool = False) -> Marked: ...
@overload
def terminal(*, queue: bool = False) -> Callable[[Marked], Marked]: ...
def terminal(definition: Any = None, *, queue: bool = False) -> Any:
    """Make a function a terminal of genetic programming, in a module that `plugins` names.

    Its parameters name other terminals, whose values for one job it gets:

        @api.terminal
        def urgency(slack, p):
            return max(slack, 0) / (1 + p)

    With `@api.terminal(queue=True)` it gets arrays instead, with an entry for each candidate of
    the decision. It returns such an array, or one number for all.
    """
    if definition is None:
        return partial(terminal, queue=queue)
    marked = _marked(definition, "terminal")
    setattr(marked, _QUEUE, queue)
    return marked


def function(definition: Marked) -> Marked:
    """Let evolved rules call a function of one to four numbers, in a module that `plugins` names.

    It may be given any numbers, zero, infinity and NaN among them.
    """
    return _marked(definition, "function")


def fitness(definition: Marked) -> Marked:
    """Score programs by a function, in a module that `plugins` names. Lower is better.

    It may take `values`, the program's value on each instance; `baselines`, those of a quick
    hand-made rule; and `size`, the number of nodes.
    """
    return _marked(definition, "fitness")


def _marked(definition: Marked, role: str) -> Marked:
    require(
        inspect.isfunction(getattr(definition, "py_func", definition)),
        f"@api.{role} goes above a def, with no arguments of its own",
    )
    setattr(definition, _ROLE, role)
    return definition


def is_plugin(node: object) -> bool:
    """Whether a node is a plugin's terminal or function."""
    return isinstance(node, str) and node.startswith("@")


def written(node: str) -> str:
    """Return a node as it stands in a program's text, which leaves out a plugin's arity."""
    return node.partition("/")[0] if is_plugin(node) else node


@dataclass(frozen=True, eq=False)
class Definition:
    """One terminal, function or fitness from a user's module.

    `slot` is its number among the plugins. Inside `blamed()`, an exception becomes an error that
    shows the user's line.
    """

    role: str
    name: str
    module: str
    function: Callable[..., Any]
    slot: int
    blamed: Callable[[], AbstractContextManager[None]] = nullcontext
    compiles: bool = True  # whether Numba should try to compile it
    sees_queue: bool = False  # whether it takes and gives arrays, with all the candidates

    @cached_property
    def parameters(self) -> list[str]:
        """The names of the parameters that we must supply. Those with a default keep it."""
        found = inspect.signature(self.function).parameters.values()
        required = [each for each in found if each.default is each.empty]
        most = MOST_PARAMETERS[self.role]
        require(
            0 < len(required) <= most
            and all(each.kind <= each.POSITIONAL_OR_KEYWORD for each in required),
            f"the {self} must have from 1 to {most} plain parameters without a default",
        )
        return [each.name for each in required]

    @property
    def node(self) -> str:
        """The definition's name as a node of a program, with a function's number of arguments."""
        if self.role == "function":
            return f"@{self.name}/{len(self.parameters)}"
        return f"@{self.name}"

    @property
    def meaning(self) -> str:
        """The text for a legend: the first line of the docstring, or else the signature."""
        summary = (inspect.getdoc(self.function) or "").partition("\n")[0]
        return summary or f"{self.module}.{self.name}({', '.join(self.parameters)})"

    def __call__(self, *arguments: object) -> float:
        result = self._result(*arguments)
        try:
            return float(result + 0)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"the {self} returned {result!r:.60}, which is no number") from None

    def of_queue(self, columns: Floats) -> Floats:
        """Call a queue terminal, given a row of candidates' values for each of its parameters."""
        result, count = self._result(*columns), columns.shape[1]
        with suppress(TypeError, ValueError):
            if (values := np.asarray(result + np.zeros(()), float)).shape in ((), (count,)):
                return np.broadcast_to(values, count)
        raise InputError(
            f"the {self} returned {result!r:.60}, but must give one number, or one for each of "
            f"the {count} candidates"
        )

    def _result(self, *arguments: object) -> Any:
        try:
            return self.function(*arguments)
        except (Exception, SystemExit):
            with self.blamed():
                raise

    def __str__(self) -> str:
        return f"{self.role} {self.module}.{self.name}"


@dataclass(frozen=True, eq=False)
class Plugins:
    """The terminals, functions and fitness that users' modules define."""

    definitions: Mapping[str, Definition]  # by name

    @classmethod
    def of(
        cls,
        modules: Mapping[str, object],
        blamed: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> "Plugins":
        """Collect the definitions that these modules have marked with our decorators."""
        found: dict[str, Definition] = {}
        for module, holder in modules.items():
            marked = {
                name: value
                for name, value in vars(holder).items()
                if _ROLE in dir(value) and callable(value)
            }
            require(marked, f"{module} marks nothing with @api.terminal, function or fitness")
            for name, value in marked.items():
                plain = getattr(value, "py_func", value)
                role, queue = getattr(value, _ROLE), getattr(value, _QUEUE, False)
                new = Definition(role, name, module, plain, len(found), blamed, sees_queue=queue)
                old = found.setdefault(name, new)
                require(old.function is plain, f"the {old} and the {new} have the same name")
                require(PLUGIN_NODE.fullmatch(new.node), f"the name of the {new} must be ASCII")
                require(name not in FUNCTIONS, f"the {new} has the name of a built-in function")
        require(len(found) <= MOST_DEFINITIONS, f"plugins may hold {MOST_DEFINITIONS} definitions")
        plugins = cls(found)
        scorers = plugins.having("fitness")
        require(len(scorers) < 2, f"choose between the {' and the '.join(map(str, scorers))}")
        for scorer in scorers:
            require(
                {*scorer.parameters} <= {*_FITNESS_PARAMETERS},
                f"the {scorer} may only take {', '.join(_FITNESS_PARAMETERS)}",
            )
        return plugins

    def having(self, role: str) -> list[Definition]:
        """Return the definitions of one role, such as "terminal"."""
        return [each for each in self.definitions.values() if each.role == role]

    def node_named(self, name: str) -> str:
        """Return the node of the plugin with this name, with or without @. Other names stay."""
        found = self.definitions.get(name.removeprefix("@"))
        return found.node if found and found.role != "fitness" else name

    def joined(self, built_in: Terminals, has_queue: bool) -> Terminals:
        """Return the built-in terminals together with the plugins' terminals that fit them.

        A plugin's terminal fits if each of its parameters names an earlier terminal. One that needs
        the whole queue fits only if the problem has a queue.
        """
        terminals = dict(built_in)
        for plugin in self.having("terminal"):
            require(
                plugin.name not in built_in, f"the {plugin} has the name of a built-in terminal"
            )
            parts = [terminals.get(name) or terminals.get(f"@{name}") for name in plugin.parameters]
            if all(parts) and (has_queue or not plugin.sees_queue):
                operands = tuple(part.quantity for part in parts if part)
                quantity = Operation(plugin.slot, operands, plugin.sees_queue)
                terminals[plugin.node] = Terminal(quantity, plugin.meaning)
        return terminals

    def built_in_behind(self, nodes: Collection[object]) -> list[str]:
        """Return the built-in terminals that the plugins among these nodes depend on."""
        wanted = {plugin.name for plugin in self.having("terminal") if plugin.node in nodes}
        for plugin in reversed(self.having("terminal")):
            if plugin.name in wanted:
                wanted.update(plugin.parameters)
        return sorted(wanted - self.definitions.keys())


NO_PLUGINS = Plugins({})
