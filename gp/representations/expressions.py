"""Expressions: a main tree that scores a job, followed by the body of each ADF."""

from dataclasses import dataclass

from gp.engine.blueprint import Blueprint, Brief
from gp.trees import expression
from gp.trees.expression import ADF_NAMES, ARGUMENTS, MAX_DEPTH, MAX_SIZE, Nodes, depths
from gp.trees.functions import FUNCTIONS
from gp.trees.genome import Alphabet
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


@dataclass
class Expressions:
    all_jobs_at_once: bool = True  # whether a register may have to hold a whole instance
    is_expression = True

    def blueprint(self, brief: Brief) -> Blueprint:
        adfs, max_depth = brief.parameters.adfs, brief.parameters.max_depth
        limit = _MAX_SIZE_WITH_ADFS if adfs else MAX_SIZE
        size, n = brief.parameters.max_size or limit, max(each.n for each in brief.instances)
        require(
            adfs < size <= limit,
            f"gp.max_size must be from {adfs + 1} to {limit:,} with gp.adfs = {adfs}, not {size}",
        )
        room = size + (size**2 // 8 if adfs else 0)
        require(
            self.all_jobs_at_once * room * n <= _MAX_REGISTER_FLOATS,
            f"programs this large need too much memory for {n:,} jobs; lower gp.max_size",
        )
        terminals = brief.chosen("terminals", [*brief.terminals, _CONSTANT], brief.standard)
        pool = _CONSTANT_POOL if _CONSTANT in terminals else []
        alphabet = Alphabet(brief.terminals, [*pool, *(x for it in brief.given for x in it)], room)
        seeds, fault = [], "gp.initial_programs: it"
        for nodes in brief.given:
            levels = depths(nodes)
            missing = adfs + 1 - levels.count(0)
            require(missing >= 0, f"{fault} defines more ADFs than gp.adfs ({adfs})")
            require(max(levels) <= max_depth, f"{fault} is deeper than gp.max_depth ({max_depth})")
            seeds.append(alphabet.encode(nodes + ARGUMENTS[:1] * missing))
        return brief.blueprint(alphabet, dict.fromkeys(FUNCTIONS, 2), terminals, seeds, size)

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
            expression.require_names(names, [*terminals, *own_names], place)

    def require_fit(self, nodes: Nodes, instance: Instance) -> None:
        """An expression fits any instance of its shop."""

    def alphabet(self, nodes: Nodes, terminals: Terminals) -> Alphabet:
        return Alphabet(terminals, nodes, len(nodes) * (1 + sum(x in ADF_NAMES for x in nodes)))

    def text(self, nodes: Nodes) -> str:
        main, *bodies = map(expression.infix, expression.nest(nodes))
        return "".join(f"{ADF_NAMES[i]}(a, b) = {body}; " for i, body in enumerate(bodies)) + main
