"""Each kernel against a plain reference, both when it solves and when it trains."""

import random

import numpy as np
import pytest

from gp.problems.single import waiting
from gp.problems.single.terminals import DYNAMIC_TERMINALS, POLICY_KEYS
from gp.programs.evolving import evolve
from gp.programs.parser import parse
from gp.programs.program import Program
from solvers.core.errors import InputError
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.rules.static import rule_order
from solvers.single.schedule import order_by, total_tardiness
from tests.gp.support import (
    instances,
    parameters,
    plain_dynamic_sequence,
    plain_formula_sequence,
    random_programs,
)
from tests.support import awkward_instances, plain_cost


def training_fitness(program, train):
    alone = parameters(
        "policy" if program.kind == "policy" else "formula",
        population_size=1,
        generations=0,
        initial_programs=[program.text],
        adfs=0 if program.kind == "policy" else len(program.trees[1:]),
    )
    return evolve(program.kind, alone, train, 0).history["best_so_far"][0]


@pytest.mark.parametrize(
    ("kind", "reference", "max_n"),
    [("formula", plain_formula_sequence, 70), ("dynamic", plain_dynamic_sequence, 19)],
)
def test_random_programs_order_awkward_jobs_as_plain_python_does(kind, reference, max_n):
    for seed, program in enumerate(random_programs(kind, 150)):
        train = list(awkward_instances(2, max_n, weighted=seed % 2, seed=seed))
        expected = [reference(program, jobs) for jobs in train]
        assert [program.solve(jobs).sequence.tolist() for jobs in train] == expected, program.text
        assert program.values(train) == list(map(plain_cost, train, expected))
        assert training_fitness(program, train) == sum(map(plain_cost, train, expected))


@pytest.mark.parametrize("name", DYNAMIC_TERMINALS)
def test_every_dynamic_terminal_has_its_documented_value(name):
    # The job nearest to the value goes next, so that a wrong scale or offset shows too.
    program = parse(f"dynamic: ({name} - d * p)^2")
    for jobs in [*awkward_instances(3, 12, weighted=True), *instances([17], weighted=True)]:
        assert program.solve(jobs).sequence.tolist() == plain_dynamic_sequence(program, jobs)


def test_training_sorts_every_size_as_solving_does():
    train = instances([1, 15, 16, 17, 33, 48, 100, 128, 129, 300, 1024, 1025, 3000], weighted=True)
    near_ties = [parse(text) for text in ("1e12 * p - d", "1 / p^16 - d / 1e9", "0 * (p - 50)")]
    for program in [*near_ties, *random_programs("formula", 40, seed=1)]:
        costs = [total_tardiness(jobs, program.solve(jobs).sequence) for jobs in train]
        assert training_fitness(program, train) == sum(costs), program.text


def test_policies_take_each_rules_first_job_left():
    rng = random.Random(0)
    for jobs in awkward_instances(150, 40, weighted=True):
        names = rng.sample(sorted(POLICY_KEYS), rng.randint(1, len(POLICY_KEYS)))
        policy = Program("policy", tuple(rng.choices(names, k=jobs.n)))
        expected = []
        for rule in policy.nodes:
            ranking = order_by(jobs, POLICY_KEYS[rule](jobs)).tolist()
            expected.append(next(job for job in ranking if job not in expected))
        assert policy.solve(jobs).sequence.tolist() == expected
        assert training_fitness(policy, [jobs, jobs]) == 2 * plain_cost(jobs, expected)


def test_a_policy_refuses_another_number_of_jobs():
    with pytest.raises(InputError, match="exactly 3 jobs, not 12"):
        parse("SPT MON EDD").solve(instances([12])[0])


def test_known_rules_can_be_written_as_programs():
    (jobs,) = instances([300])
    assert parse("d - p").solve(jobs).sequence.tolist() == rule_order(jobs, "mst").tolist()
    assert parse("mod_due").solve(jobs).sequence.tolist() == dispatch_order(jobs, "mdd").tolist()


def test_a_formula_orders_a_hundred_thousand_jobs():
    (jobs,) = instances([100_000])
    assert np.array_equal(parse("d + SP - p").solve(jobs).sequence, rule_order(jobs, "mst"))


def test_formulas_see_the_units_of_the_file():
    p, d, w = np.array([[10, 30, 20], [5, 7, 6], [1, 1, 1]])
    nearest_to_three = parse("(p - 3)^2")
    assert nearest_to_three.solve(SingleInstance("x", p, d, w)).sequence.tolist() == [0, 2, 1]
    assert nearest_to_three.solve(
        SingleInstance("x", p, d, w, time_scale=10)
    ).sequence.tolist() == [
        1,
        2,
        0,
    ]


def test_dynamic_rules_ignore_units_and_the_order_of_rows():
    (jobs,) = instances([60], weighted=True)
    rows = np.random.default_rng(0).permutation(jobs.n)
    other = SingleInstance(
        "x", 7 * jobs.p[rows], 7 * jobs.d[rows], 3 * jobs.w[rows], time_scale=100
    )
    for program in random_programs("dynamic", 60, seed=2):
        assert rows[program.solve(other).sequence].tolist() == program.solve(jobs).sequence.tolist()


def test_a_long_dynamic_schedule_is_the_same_across_looks_at_the_clock():
    (jobs,) = instances([2500])
    program = parse("mod_due + min(excess / n_left, p_earlier) + n_late / max_p")
    assert total_tardiness(jobs, program.solve(jobs).sequence) == training_fitness(program, [jobs])


@pytest.mark.parametrize("text", ["max(p, d)", "t", "p * 1e308 - p * 1e308"])
def test_past_the_deadline_jobs_follow_their_current_scores(text):
    jobs = SingleInstance.of([1, 9, 2, 4] * 5, range(10, -10, -1))
    keys = {"max(p, d)": np.maximum(jobs.p, jobs.d)}.get(text, np.zeros(jobs.n))
    sequence = parse(f"dynamic: {text}").solve(jobs, deadline=0.0).sequence
    assert sequence.tolist() == order_by(jobs, keys).tolist()


def test_atc_can_be_written():
    atc = parse("-w / p * exp(-max(slack, 0) / (2 * mean_p))")
    for jobs in instances([10, 25, 40], weighted=True):
        assert atc.solve(jobs).value == total_tardiness(jobs, dispatch_order(jobs, "atc"))


def test_waits_from_shared_slots_are_near_the_exact_ones(monkeypatch):
    (jobs,) = instances([600], weighted=True)
    rule = parse("(mod_due + wait) / w")
    exact = rule.solve(jobs).value
    monkeypatch.setattr(waiting, "_MOST_STEPS", 600 * 200)
    assert rule.solve(jobs).value == pytest.approx(exact, rel=0.02)
    assert exact < 0.97 * parse("mod_due / w").solve(jobs).value
