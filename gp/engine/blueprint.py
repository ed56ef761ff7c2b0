"""What the parameters mean for one kind of program on one training set, checked."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gp.engine.parameters import Parameters
from gp.shops.single.policy import CONNECTIVES, compact_size, compact_tree
from gp.trees.expression import (
    ADF_NAMES,
    ARGUMENTS,
    MAX_SIZE,
    MAX_SIZE_WITH_ADFS,
    Node,
    depths,
)
from gp.trees.genome import FIRST_LEAF, Alphabet, Genome
from gp.trees.primitives import (
    CONSTANT,
    EXPRESSION_TERMINALS,
    FUNCTIONS,
    POLICY_RULES,
    STANDARD_TERMINALS,
)
from gp.trees.program import Program, require_kind
from gp.trees.storage import load_program
from gp.trees.variation import Grammar
from solvers.core.errors import InputError, require
from solvers.single.instance import SingleInstance

# Two significant digits, about 6% apart, from 0.001 to 100.
_CONSTANT_POOL = [float(f"{10 ** (step / 40):.2g}") for step in range(-120, 81)]
_ALIASES = {"add": "+", "sub": "-", "mul": "*", "div": "/", "%": "/", "×": "*", "−": "-"}
# Koza grows a leaf as often as terminals occur among all symbols. With many terminals, that
# would grow nothing else.
_MOST_LEAVES = 0.6
_MAX_POPULATION_NODES = 500_000_000
_MAX_REGISTER_FLOATS = 500_000_000


@dataclass(frozen=True)
class Blueprint:
    kind: str
    alphabet: Alphabet
    grammar: Grammar
    initial_depths: tuple[int, int]
    seeds: list[Genome]
    room: int  # the most nodes that a program can have once its ADFs are written out


def make_blueprint(kind: str, parameters: Parameters, train: Sequence[SingleInstance]) -> Blueprint:
    require_kind(kind)
    require(train, "there are no training instances")
    n = max(instance.n for instance in train)
    if kind == "policy":
        _check_policy(parameters, train)
    terminals = _terminals(kind, parameters, train)
    max_size = _max_size(kind, parameters, n)
    programs = [_initial_program(kind, text, parameters, n) for text in parameters.initial_programs]
    given = [node for nodes in programs for node in nodes]
    if kind == "policy":
        alphabet = Alphabet(dict.fromkeys([*terminals, *map(str, given)]))
        seeds = [compact_tree([alphabet.codes[rule] for rule in rules]) for rules in programs]
    else:
        pool = _CONSTANT_POOL if CONSTANT in terminals else []
        alphabet = Alphabet(EXPRESSION_TERMINALS[kind], [*pool, *given])
        seeds = [alphabet.encode(nodes) for nodes in programs]
    for seed in seeds:
        require(
            len(seed) <= max_size,
            f"gp.initial_programs: a program has {len(seed)} nodes, but gp.max_size is {max_size}",
        )
    low, high, mutation_depth = _depths(kind, parameters, n)
    grammar = _grammar(kind, parameters, alphabet, terminals, mutation_depth, max_size)
    room = max_size + (max_size**2 // 8 if parameters.adfs else 0)
    _check_memory(kind, parameters, n, min(max_size, (3 if kind == "policy" else 2) ** high), room)
    return Blueprint(kind, alphabet, grammar, (low, high), seeds, room)


def require_one_size(instances: Iterable[SingleInstance]) -> None:
    sizes = ", ".join(map(str, sorted({instance.n for instance in instances})))
    require(
        "," not in sizes,
        f"a policy fits one number of jobs, but the instances have n = {sizes}; "
        "choose one with problem.n",
    )


def _check_policy(parameters: Parameters, train: Sequence[SingleInstance]) -> None:
    require_one_size(train)
    n = train[0].n
    require(parameters.adfs == 0, "gp.adfs must be 0: only formula and dynamic have ADFs")
    require(
        3**parameters.max_depth >= n,
        f"gp.max_depth ({parameters.max_depth}) is too small for a tree with {n} leaves",
    )
    require(
        (parameters.max_size or math.inf) >= compact_size(n),
        f"gp.max_size must be at least {compact_size(n)} for {n} jobs, not {parameters.max_size}",
    )


def _check_memory(kind: str, parameters: Parameters, n: int, initial_size: int, room: int) -> None:
    require(
        parameters.population_size * initial_size <= _MAX_POPULATION_NODES,
        f"the first generation could exceed {_MAX_POPULATION_NODES:,} nodes; "
        "lower gp.population_size, gp.initial_max_depth or gp.max_size",
    )
    require(
        kind != "dynamic" or room * n <= _MAX_REGISTER_FLOATS,
        f"programs this large need too much memory for {n:,} jobs; lower gp.max_size",
    )


def _chosen(key: str, names: Iterable[str], known: Sequence[str], kind: str) -> list[str]:
    """A name that is given twice is drawn twice as often."""
    chosen = [name.upper() if kind == "policy" else _ALIASES.get(name, name) for name in names]
    for name in chosen:
        require(
            name in known,
            f"gp.{key}: {reprlib.repr(name)} is unknown for method {kind}; "
            f"choose {', '.join(known)}",
        )
    return chosen


def _terminals(kind: str, parameters: Parameters, train: Sequence[SingleInstance]) -> list[str]:
    if parameters.terminals is None:
        always, for_weights = STANDARD_TERMINALS[kind]
        return always.split() + for_weights.split() * any(jobs.weighted for jobs in train)
    known = [*POLICY_RULES] if kind == "policy" else [*EXPRESSION_TERMINALS[kind], CONSTANT]
    return _chosen("terminals", parameters.terminals, known, kind)


def _max_size(kind: str, parameters: Parameters, n: int) -> int:
    if kind == "policy":
        return min(parameters.max_size or 2**62, max(MAX_SIZE, 20 * n))
    limit = MAX_SIZE_WITH_ADFS if parameters.adfs else MAX_SIZE
    size = parameters.max_size or limit
    require(
        parameters.adfs < size <= limit,
        f"gp.max_size must be from {parameters.adfs + 1} to {limit:,} "
        f"with gp.adfs = {parameters.adfs}, not {size}",
    )
    return size


def _depths(kind: str, parameters: Parameters, n: int) -> tuple[int, int, int]:
    """The initial depths and the mutation depth, with the report's values for those left null."""
    growth, mutation = 0, 4
    if kind == "policy":
        # A level multiplies the leaves of a full tree by 2.5, and six levels suit 100 jobs.
        growth = max(0, math.ceil(math.log(n / 100, 2.5)))
        mutation = (2 if n <= 12 else 3 if n <= 25 else 4) + growth
    low, high = parameters.initial_min_depth, parameters.initial_max_depth
    high = max(6 + growth, low or 0) if high is None else high
    low = min(2 + growth, high) if low is None else low
    mutation = mutation if parameters.mutation_depth is None else parameters.mutation_depth
    limit = parameters.max_depth
    return min(low, limit), min(high, limit), mutation


def _initial_program(kind: str, text: str, parameters: Parameters, n: int) -> tuple[Node, ...]:
    try:
        program = Program(kind, load_program(text).nodes)
        if kind == "policy":
            require(program.size == n, f"the policy has {program.size} rules for {n} jobs")
            return program.nodes
        missing = parameters.adfs - len(program.adfs)
        require(missing >= 0, f"it defines more ADFs than gp.adfs ({parameters.adfs})")
        require(
            max(depths(program.nodes)) <= parameters.max_depth,
            f"it is deeper than gp.max_depth ({parameters.max_depth})",
        )
        return program.nodes + ARGUMENTS[:1] * missing
    except InputError as error:
        raise InputError(f"gp.initial_programs: {error}") from None


def _grammar(
    kind: str,
    parameters: Parameters,
    alphabet: Alphabet,
    terminals: list[str],
    mutation_depth: int,
    max_size: int,
) -> Grammar:
    known = list(CONNECTIVES if kind == "policy" else FUNCTIONS)
    functions = _chosen("functions", parameters.functions or known, known, kind)
    inner = [known.index(name) for name in functions]
    leaves = [alphabet.codes.get(name, alphabet.first_constant) for name in terminals]
    calls = [alphabet.codes[name] for name in ADF_NAMES[: parameters.adfs]]
    # Half of a body's leaves are its arguments, or it would seldom use them.
    arguments = [alphabet.codes[name] for name in ARGUMENTS] * len(leaves)
    sets = [inner + calls, leaves, inner, 2 * leaves + arguments]
    arities = np.zeros(len(alphabet.symbols), np.int64)
    arities[:FIRST_LEAF] = 2
    if kind == "policy":
        arities[: len(CONNECTIVES)] = list(CONNECTIVES.values())
    return Grammar(
        symbols=np.concatenate(sets),
        starts=np.cumsum([0, *map(len, sets)]),
        arities=arities,
        first_constant=alphabet.first_constant,
        constants=len(alphabet.constants),
        leaf_chance=min(_MOST_LEAVES, len(leaves) / (len(leaves) + len(inner + calls))),
        adfs=parameters.adfs,
        mutation_depth=mutation_depth,
        max_depth=parameters.max_depth,
        max_size=max_size,
        insertion_share=parameters.insertion_share,
        pending=np.empty(2 * parameters.max_depth + 3, np.int64),
    )
