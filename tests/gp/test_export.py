import random
import re
from dataclasses import replace

import pytest

from gp.explain.definitions import legend, uses_weights
from gp.explain.latex import to_latex
from gp.explain.python import to_python
from gp.problems import problem_named
from gp.problems.single.terminals import POLICY_RULES
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.trees.expression import MAX_DEPTH, Call
from gp.trees.functions import FUNCTIONS
from solvers.single.instance import SingleInstance
from tests.gp.support import instances, program_of, random_programs
from tests.support import awkward_instances

PLAIN = [*instances([7, 20], weighted=True), *awkward_instances(12, weighted=True)]
CHECKS = [
    *PLAIN,
    *(replace(jobs, time_scale=100, weight_scale=10) for jobs in PLAIN[:5]),
    *(replace(jobs, p=jobs.p * 600, d=jobs.d * 600, w=jobs.w * 3) for jobs in PLAIN[:3]),
    SingleInstance.of([0, 0], [0, 0], [0, 0]),
]
KINDS = ["formula", "dynamic"]
TERMINALS = [(kind, name) for kind in KINDS for name in problem_named(kind).terminals]


def assert_exported_faithfully(program, checks=CHECKS):
    module = {}
    exec(to_python(program), module)
    for jobs in checks:
        p, d = ((times / jobs.time_scale).tolist() for times in (jobs.p, jobs.d))
        found = module["sequence"](p, d, (jobs.w / jobs.weight_scale).tolist())
        assert found == program.solve(jobs).sequence.tolist(), program.text


def deepest(kind):
    tree = "p"
    for level in range(MAX_DEPTH):
        tree = Call("-/*+"[level % 4], "dpN"[level % 3], tree)
    return program_of(kind, tree)


@pytest.mark.parametrize(("kind", "name"), TERMINALS)
def test_each_terminal_is_explained_and_exported_to_the_last_bit(kind, name):
    # The second rule scores jobs by a rounding error, which hangs on the terminal's lowest bits.
    for text in f"{name} * p - d", f"{name} * (d + 0.3) / (d + 0.3) - {name}":
        program = parse(f"{kind}: {text}")
        assert_exported_faithfully(program)
    assert name in legend(program)
    heavier = replace(CHECKS[1], w=CHECKS[1].w ** 2)
    if program.solve(heavier).sequence.tolist() != program.solve(CHECKS[1]).sequence.tolist():
        assert uses_weights(program)


def test_each_function_is_exported():
    not_a_number = parse("(d - 2) * 1e308 - (d - 2) * 1e308").trees[0]
    for function in FUNCTIONS:
        for operands in ("p", "d"), (not_a_number, "w"), ("w", not_a_number):
            call = Call(function, *(*operands, "d", "p")[: FUNCTIONS[function].arity])
            assert_exported_faithfully(program_of("formula", call))


@pytest.mark.parametrize("kind", KINDS)
def test_python_gives_the_sequences_of_random_and_deep_programs(kind):
    for program in [*random_programs(kind, 40), deepest(kind)]:
        assert_exported_faithfully(program)


def test_python_gives_the_sequences_of_policies():
    rng = random.Random(0)
    for jobs in CHECKS:
        mixed = rng.choices([*POLICY_RULES], k=jobs.n)
        for rules in [mixed, *([rule] * jobs.n for rule in POLICY_RULES)]:
            program = Program("policy", tuple(rules))
            assert_exported_faithfully(program, [jobs])
            assert legend(program).keys() == set(rules)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "(p + d) * (N - (p - d))",
            r"\left(p + d\right) \cdot \left(N - \left(p - d\right)\right)",
        ),
        ("(p + d) / (SP * -2)", r"\frac{p + d}{\mathit{SP} \cdot \left(-2\right)}"),
        ("max(mod_due, 2.5e-7)", r"\max\left(\mathit{mod\_due}, 2.5 \cdot 10^{-7}\right)"),
        ("less(p, d - 1)", r"\left[p < d - 1\right]"),
    ],
)
def test_latex_keeps_the_structure(text, expected):
    assert to_latex(parse(text)).splitlines()[1] == rf"  \mathrm{{score}} &= {expected}"


def test_each_line_of_latex_is_balanced_and_has_no_stray_subscript():
    for program in [*random_programs("dynamic", 60), deepest("formula"), parse("MON_SAFE EDD")]:
        for line in to_latex(program).splitlines():
            assert line.count("{") == line.count("}") < 100
            assert line.count(r"\left") == line.count(r"\right")
            assert not re.search(r"(?<!\\)_(?![{\d])", line)
