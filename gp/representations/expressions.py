"""Expressions: a main tree that scores a job, followed by the body of each ADF."""

import itertools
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
from gp.trees.genome import FIRST_LEAF, Alphabet, Genome
from gp.trees.plugins import Plugins, is_plugin
from gp.trees.terminals import Terminals
from solvers.core.errors import require
from solvers.core.model import Instance

# In a terminal set, this stands for all the constants.
CONSTANT = "const"
# Two significant digits, about 6% apart, from 0.001 to 100.
_CONSTANT_POOL = [float(f"{10 ** (step / 40):.2g}") for step in range(-120, 81)]
# Each call of an ADF is compiled as a copy of its body, so the work can grow with size squared.
_MAX_SIZE_WITH_ADFS = 1_000
_MAX_REGISTER_FLOATS = 500_000_000
_NO_ADFS = "there are no ADFs with several kinds of decision, or with a terminal named a or b"
_ARITHMETIC = {"+", "-", "*", "/", "min", "max"}


@dataclass
class Expressions:
    """Programs that score a candidate by arithmetic on its terminals."""

    all_jobs_at_once: bool = True  # whether a register may have to hold a whole instance
    has_queue: bool = True
    is_expression = True

    @property
    def tree_names(self) -> list[str]:
        """The names of the main trees, one for each kind of decision."""
        return ["score"]

    @property
    def takes_adfs(self) -> bool:
        """Whether programs of this kind may have automatically defined functions."""
        return True

    def terminals_of(self, tree: int, terminals: Terminals) -> Terminals:
        """Return the terminals that this main tree may read."""
        return terminals

    def leaves_of(self, tree: int, chosen: list[str], inputs: RunInputs) -> list[str]:
        """Return those of the run's terminals that this main tree is drawn from."""
        return chosen

    def search_space(self, inputs: RunInputs) -> SearchSpace:
        """Work out the primitives, the initial programs and the size limits of a run."""
        adfs = inputs.parameters.adfs
        require(self.takes_adfs or not adfs, f"gp.adfs must be 0: {_NO_ADFS}")
        mains = len(self.tree_names)
        limit = _MAX_SIZE_WITH_ADFS if adfs else MAX_SIZE
        size = inputs.parameters.max_size or limit
        n = max(instance.n for instance in inputs.instances)
        require(
            adfs + mains <= size <= limit,
            f"gp.max_size must be from {adfs + mains} to {limit:,} with gp.adfs = {adfs}, "
            f"not {size}",
        )
        room = size + (size**2 // 8 if adfs else 0)
        require(
            not self.all_jobs_at_once or room * n <= _MAX_REGISTER_FLOATS,
            f"programs this large need too much memory for {n:,} jobs; lower gp.max_size",
        )
        known = inputs.plugins.joined(inputs.terminals, self.has_queue)
        functions = _functions(inputs)
        standard = [*inputs.standard, *filter(is_plugin, known)]
        is_real = inputs.parameters.constants is not None
        if is_real and CONSTANT not in standard:
            standard.append(CONSTANT)
        terminals = inputs.chosen("terminals", [*known, CONSTANT], standard)
        require(
            CONSTANT in terminals or not is_real,
            f"gp.constants has no effect unless gp.terminals holds {CONSTANT}",
        )
        pool = _CONSTANT_POOL if CONSTANT in terminals and not is_real else []
        named = [*functions, *terminals, *pool, *(node for nodes in inputs.given for node in nodes)]
        alphabet = Alphabet(_named(known, named), named, room, inputs.plugins)
        initial = [self._initial_genome(nodes, alphabet, inputs) for nodes in inputs.given]
        arities = [arity(symbol) for symbol in alphabet.symbols[:FIRST_LEAF]]
        inner = [alphabet.codes[name] for name in functions]
        by_tree = [
            [alphabet.codes.get(name, alphabet.first_constant) for name in names]
            for names in (self.leaves_of(tree, terminals, inputs) for tree in range(mains))
        ]
        calls = [alphabet.codes[name] for name in ADF_NAMES[:adfs]]
        # Half of a body's leaves are its arguments, or it would seldom use them.
        arguments = [alphabet.codes[name] for name in ARGUMENTS] * len(by_tree[0])
        trees = [(inner + calls, leaves) for leaves in by_tree]
        trees += [(inner, 2 * by_tree[0] + arguments)] * adfs
        return inputs.search_space(alphabet, arities, trees, initial, size)

    def _initial_genome(self, nodes: Nodes, alphabet: Alphabet, inputs: RunInputs) -> Genome:
        """Encode an initial program. Each ADF that it lacks gets a body of one leaf."""
        adfs, max_depth = inputs.parameters.adfs, inputs.parameters.max_depth
        levels, fault = depths(nodes), "gp.initial_programs: it"
        missing = adfs + len(self.tree_names) - levels.count(0)
        require(missing >= 0, f"{fault} defines more ADFs than gp.adfs ({adfs})")
        require(max(levels) <= max_depth, f"{fault} is deeper than gp.max_depth ({max_depth})")
        return alphabet.encode(nodes + (ARGUMENTS[0],) * missing)

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse a program that is too large or too deep, or has unknown names."""
        require(len(nodes) <= MAX_SIZE, f"a program may have at most {MAX_SIZE:,} nodes")
        levels = depths(nodes)
        require(max(levels) <= MAX_DEPTH, f"a program may be nested at most {MAX_DEPTH} deep")
        adfs = levels.count(0) - len(self.tree_names)
        require(adfs >= 0, f"a {noun} needs a tree for each of {', '.join(self.tree_names)}")
        require(self.takes_adfs or not adfs, _NO_ADFS)
        require(adfs <= len(ADF_NAMES), f"a program may have at most {len(ADF_NAMES)} ADFs")
        require(
            not adfs or len(nodes) <= _MAX_SIZE_WITH_ADFS,
            f"a program with ADFs may have at most {_MAX_SIZE_WITH_ADFS:,} nodes",
        )
        roots = [at for at, level in enumerate(levels) if level == 0]
        for tree, (start, end) in enumerate(itertools.pairwise([*roots, len(nodes)])):
            known, place = [*self.terminals_of(0, terminals), *ARGUMENTS], "an ADF"
            if tree < len(self.tree_names):
                known = [*self.terminals_of(tree, terminals), *ADF_NAMES[:adfs]]
                place = f"a {noun}"
                if len(self.tree_names) > 1:
                    place = f"the formula for {self.tree_names[tree]}"
            names = [node for node in nodes[start:end] if isinstance(node, str)]
            expression.require_names(
                [name for name in names if name not in FUNCTIONS and not is_plugin(name)],
                known,
                place,
            )

    def require_applicable(self, nodes: Nodes, instance: Instance) -> None:
        """Refuse nothing, since an expression applies to any instance of its shop."""

    def alphabet(self, nodes: Nodes, terminals: Terminals, plugins: Plugins) -> Alphabet:
        """Make an alphabet that has just the symbols of this program."""
        room = len(nodes) * (1 + sum(node in ADF_NAMES for node in nodes))
        return Alphabet(
            _named(plugins.joined(terminals, self.has_queue), nodes), nodes, room, plugins
        )

    def text(self, nodes: Nodes) -> str:
        """Write the ADFs, and then the main tree, in infix form."""
        main, *bodies = map(expression.infix, expression.nest(nodes))
        return "".join(f"{ADF_NAMES[i]}(a, b) = {body}; " for i, body in enumerate(bodies)) + main


def _functions(inputs: RunInputs) -> list[str]:
    """Return the run's function set.

    Plugins' functions join any set that has all of the arithmetic, unless it names one of them.
    """
    from_plugins = [function.node for function in inputs.plugins.having("function")]
    chosen = inputs.chosen("functions", [*FUNCTIONS, *from_plugins], STANDARD_FUNCTIONS)
    if {*chosen} >= _ARITHMETIC and not any(map(is_plugin, chosen)):
        return chosen + from_plugins
    return chosen


def _named(terminals: Terminals, nodes: Iterable[Node]) -> Terminals:
    """Keep the terminals that these nodes name. The others need not be computed."""
    names = set(nodes)
    return {name: terminal for name, terminal in terminals.items() if name in names}
