from dataclasses import replace

import pytest

from gp.explain.algebra import rearranged
from gp.explain.recurring import recurring_subexpressions
from gp.explain.simplify import simplify
from gp.problems.single.samples import broad_instances
from gp.programs.parser import parse
from gp.trees.expression import Call
from tests.gp.support import instances, program_of, random_programs
from tests.support import awkward_instances

CHECKS = broad_instances(weighted=True)[::11]


def sequences(program, checks):
    return [program.solve(jobs).sequence.tolist() for jobs in checks]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(p + d) * SP + N * N", "p + d"),
        ("N - (SP - d / N)", "d"),
        ("p * (2 + 3 * 4) + d / (1 / 0)", "p * 14 + d"),
        ("max(max(p, due), due - 1) + 0 * t", "max(p, due)"),
        ("min(p + d, 1e12) + less(N, 0) * w", "p + d"),
        ("p + d + p + SD + p - SD", "3 * p + d"),
        ("N * p * w + d + N * p * p", "p * N * (p + w) + d"),
        ("ADF0(a, b) = a - b; ADF1(a, b) = a + b * N; ADF1(d, p)", "d + p * N"),
        ("dynamic: p + d + 0 * t", "dynamic: p + d"),
        ("EDD SPT EDD", "EDD SPT EDD"),
    ],
)
def test_what_changes_no_decision_goes(text, expected):
    assert simplify(parse(text), CHECKS, None).text == expected


def test_an_adf_stays_where_it_saves_nodes():
    body, main = "max(a * b + N * a, d)", "({0}(p, w) + {0}(w, N)) / {0}(N, p)"
    program = parse(f"ADF0(a, b) = a; ADF1(a, b) = {body} + 0; {main.format('ADF1')}")
    simple = simplify(program, CHECKS, None)
    assert len(simple.trees[1:]) == 1
    assert simple.size <= program.size - 3


def test_a_divisor_is_cancelled_only_if_no_instance_makes_it_zero():
    program = parse("p * d / d")
    assert simplify(program, CHECKS, None) == program
    assert simplify(program, [replace(j, d=abs(j.d) + 1) for j in CHECKS], None).text == "p"


@pytest.mark.parametrize("kind", ["formula", "dynamic"])
def test_random_programs_shrink_repeatably_and_keep_their_schedules(kind):
    checks = [*instances([15, 25], weighted=True), *awkward_instances(6, weighted=True)]
    saved = 0
    for program in random_programs(kind, 15):
        simple = simplify(program, checks, None)
        assert sequences(simple, checks) == sequences(program, checks)
        assert simple.size <= program.size
        assert simplify(program, checks, None) == simple
        saved += program.size - simple.size
    assert saved > 50


def test_without_time_or_instances_nothing_changes():
    program = parse("p + d + 0")
    assert simplify(program, CHECKS, 0) == simplify(program, [], None) == program


@pytest.mark.parametrize(
    "text",
    [
        " * ".join(f"(p + d / {i})" for i in range(2, 22)),
        " * ".join(["999999999"] * 38) + " * p * p",
        "(p + 1e-300) * (p + 1e300) * 0.1",
    ],
)
def test_algebra_neither_explodes_nor_raises(text):
    assert 0 < max(map(len, rearranged(parse(text).trees[0]))) <= 2 * parse(text).size


def test_the_deepest_program_can_be_simplified():
    tree = "p"
    for _ in range(200):
        tree = Call("max", tree, "d")
    assert simplify(program_of("formula", tree), CHECKS[:12], None).text == "max(p, d)"


def test_a_subexpression_counts_once_a_rule_whichever_way_it_is_written():
    texts = [
        "(p * N + d) / (p * N)",
        "SP - (d + N * p)",
        "ADF0(a, b) = a * b; ADF0(N, p) + (d - p)",
        "p - d",
        "EDD SPT",
    ]
    assert recurring_subexpressions(map(parse, texts)) == [("N * p", 3, 3), ("N * p + d", 5, 2)]
    assert recurring_subexpressions(map(parse, texts[:2])) == [("N * p + d", 5, 2)]
