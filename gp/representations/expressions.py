"""Expressions: a main tree that scores a job, followed by the body of each ADF."""

from collections.abc import Iterable
from dataclasses import dataclass

from gp.engine.search_space import RunInputs, SearchSpace
from gp.trees import expression
from gp.trees.expression import (
    ADF_NAMES,
    ARGUMENTS,
    MAX_DEPTH,
    MAX_SIZE,
    Node,
    Nodes,
    arity,
    depths,
)
from gp.trees.functions import FUNCTIONS, STANDARD_FUNCTIONS
from gp.trees.genome import FIRST_LEAF, Alphabet
from gp.trees.plugins import Plugins, is_own
from gp.trees.terms import Terminals
from solvers.core.errors import require
from solvers.core.model import Instance

# In a terminal set, this stands for all the constants.
_CONSTANT = "const"
# Two significant digits, about 6% apart, from 0.001 to 100.
_CONSTANT_POOL = [float(f"{10 ** (step / 40):.2g}") for step in range(-120, 81)]
# Each call of an ADF is compiled as a copy of its body, so the work can grow with size squared.
_MAX_SIZE_WITH_ADFS = 1_000
_MAX_REGISTER_FLOATS = 500_000_000
_ARITHMETIC = {"+", "-", "*", "/", "min", "max"}


@dataclass
class Expressions:
    all_jobs_at_once: bool = True  # whether a register may have to hold a whole instance
    is_expression = True

    def search_space(self, inputs: RunInputs) -> SearchSpace:
        adfs, max_depth = inputs.parameters.adfs, inputs.parameters.max_depth
        limit = _MAX_SIZE_WITH_ADFS if adfs else MAX_SIZE
        size, n = inputs.parameters.max_size or limit, max(each.n for each in inputs.instances)
        require(
            adfs < size <= limit,
            f"gp.max_size must be from {adfs + 1} to {limit:,} with gp.adfs = {adfs}, not {size}",
        )
        room = size + (size**2 // 8 if adfs else 0)
        require(
            self.all_jobs_at_once * room * n <= _MAX_REGISTER_FLOATS,
            f"programs this large need too much memory for {n:,} jobs; lower gp.max_size",
        )
        known, functions = inputs.plugins.joined(inputs.terminals), _functions(inputs)
        standard = [*inputs.standard, *filter(is_own, known)]
        is_real = inputs.parameters.constants is not None
        if is_real and _CONSTANT not in standard:
            standard.append(_CONSTANT)
        terminals = inputs.chosen("terminals", [*known, _CONSTANT], standard)
        require(
            _CONSTANT in terminals or not is_real,
            f"gp.constants has no effect unless gp.terminals holds {_CONSTANT}",
        )
        pool = _CONSTANT_POOL if _CONSTANT in terminals and not is_real else []
        named = [*functions, *terminals, *pool, *(node for nodes in inputs.given for node in nodes)]
        alphabet = Alphabet(_named(known, named), named, room, inputs.plugins)
        seeds, fault = [], "gp.initial_programs: it"
        for nodes in inputs.given:
            levels = depths(nodes)
            missing = adfs + 1 - levels.count(0)
            require(missing >= 0, f"{fault} defines more ADFs than gp.adfs ({adfs})")
            require(max(levels) <= max_depth, f"{fault} is deeper than gp.max_depth ({max_depth})")
            seeds.append(alphabet.encode(nodes + ARGUMENTS[:1] * missing))
        arities = [arity(symbol) for symbol in alphabet.symbols[:FIRST_LEAF]]
        inner = [alphabet.codes[name] for name in functions]
        leaves = [alphabet.codes.get(name, alphabet.first_constant) for name in terminals]
        calls = [alphabet.codes[name] for name in ADF_NAMES[:adfs]]
        # Half of a body's leaves are its arguments, or it would seldom use them.
        arguments = [alphabet.codes[name] for name in ARGUMENTS] * len(leaves)
        trees = [(inner + calls, leaves), *[(inner, 2 * leaves + arguments)] * adfs]
        return inputs.search_space(alphabet, arities, trees, seeds, size)

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        require(len(nodes) <= MAX_SIZE, f"a program may have at most {MAX_SIZE:,} nodes")
        levels = depths(nodes)
        require(max(levels) <= MAX_DEPTH, f"a program may be nested at most {MAX_DEPTH} deep")
        adfs = levels.count(0) - 1
        require(adfs <= len(ADF_NAMES), f"a program may have at most {len(ADF_NAMES)} ADFs")
        require(
            not adfs or len(nodes) <= _MAX_SIZE_WITH_ADFS,
            f"a program with ADFs may have at most {_MAX_SIZE_WITH_ADFS:,} nodes",
        )
        main_size = levels.index(0, 1) if adfs else len(nodes)
        for part, own_names, place in (
            (nodes[:main_size], ADF_NAMES[:adfs], f"a {noun}"),
            (nodes[main_size:], ARGUMENTS, "an ADF"),
        ):
            names = (node for node in part if isinstance(node, str) and node not in FUNCTIONS)
            built_in = (name for name in names if not is_own(name))
            expression.require_names(built_in, [*terminals, *own_names], place)

    def require_fit(self, nodes: Nodes, instance: Instance) -> None:
        """An expression fits any instance of its shop."""

    def alphabet(self, nodes: Nodes, terminals: Terminals, plugins: Plugins) -> Alphabet:
        room = len(nodes) * (1 + sum(node in ADF_NAMES for node in nodes))
        return Alphabet(_named(plugins.joined(terminals), nodes), nodes, room, plugins)

    def text(self, nodes: Nodes) -> str:
        main, *bodies = map(expression.infix, expression.nest(nodes))
        return "".join(f"{ADF_NAMES[i]}(a, b) = {body}; " for i, body in enumerate(bodies)) + main


def _functions(inputs: RunInputs) -> list[str]:
    """The user's join any set that has all of the arithmetic, unless it picks among them."""
    own = [function.node for function in inputs.plugins.having("function")]
    chosen = inputs.chosen("functions", [*FUNCTIONS, *own], STANDARD_FUNCTIONS)
    return chosen + own * ({*chosen} >= _ARITHMETIC and not any(map(is_own, chosen)))


def _named(terminals: Terminals, nodes: Iterable[Node]) -> Terminals:
    """Those that are not named need not be worked out."""
    names = set(nodes)
    return {name: terminal for name, terminal in terminals.items() if name in names}
