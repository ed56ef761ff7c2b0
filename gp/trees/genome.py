"""Trees as kernels hold them: flat arrays in prefix order, with a symbol and a depth in each node.

A subtree ends at the next node that is no deeper than its root. A program may have several trees,
each of which begins at depth 0: one for each kind of decision, or a main tree and its ADFs' bodies.
"""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from gp.trees.constants import real_number, real_value
from gp.trees.expression import ADF_NAMES, ARGUMENTS, Node, Nodes, depths
from gp.trees.functions import FUNCTIONS
from gp.trees.plugins import MOST_DEFINITIONS, NO_PLUGINS, Plugins
from gp.trees.terminals import Terminals

Genome = NDArray[np.int32]

DEPTH_BITS = 8
DEPTH_MASK = 2**DEPTH_BITS - 1

# Symbols are numbered: functions, slots for users' definitions, the explorer, ADFs, their
# arguments, terminals, a table of constants in ascending order, and then every real constant.
FIRST_PLUGIN = len(FUNCTIONS)
# The root of a program that leaves its decisions to gp.discovery. It takes any operands.
EXPLORER = FIRST_PLUGIN + MOST_DEFINITIONS
FIRST_ADF = EXPLORER + 1
FIRST_LEAF = FIRST_ADF + len(ADF_NAMES)
FIRST_TERMINAL = FIRST_LEAF + len(ARGUMENTS)


class Alphabet:
    """The numbering of one run's symbols, which translates between nodes and genomes."""

    def __init__(
        self,
        terminals: Terminals,
        nodes: Collection[Node] = (),
        room: int = 0,
        plugins: Plugins = NO_PLUGINS,
        explorer: int = 0,
    ) -> None:
        """Number the terminals, and the constants and plugin functions among `nodes`.

        `room` is the most nodes that a program may have once its ADFs are written out. `explorer`
        is the address of the callback to which `gp.discovery` hands decisions, or 0.
        """
        self.explorer = explorer
        self.terminals, self.room, self.plugins = terminals, room, plugins
        self.constants = sorted({node for node in nodes if isinstance(node, float)})
        self.first_constant = FIRST_TERMINAL + len(self.terminals)
        plugin_nodes = [""] * MOST_DEFINITIONS
        for function in plugins.having("function"):
            plugin_nodes[function.slot] = function.node if function.node in nodes else ""
        names = [*FUNCTIONS, *plugin_nodes, "", *ADF_NAMES, *ARGUMENTS, *self.terminals]
        self.symbols: list[Node] = [*names, *self.constants]
        self.codes = {symbol: code for code, symbol in enumerate(self.symbols)}

    def encode(self, nodes: Sequence[Node]) -> Genome:
        """Turn a program's nodes into a genome. A constant that is not in the table is rounded."""
        codes = np.array([self._code(node) for node in nodes], np.int32)
        return codes << DEPTH_BITS | np.array(depths(nodes), np.int32)

    def decode(self, genome: Genome) -> Nodes:
        """Turn a genome back into names and constants."""
        named = len(self.symbols)
        return tuple(
            self.symbols[code] if code < named else real_value(code - named)
            for code in (genome >> DEPTH_BITS).tolist()
        )

    def _code(self, node: Node) -> int:
        if isinstance(node, float) and node not in self.codes:
            return len(self.symbols) + real_number(node)
        return self.codes[node]
