import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from gp.problems.jobshop.simulators import RuleSimulator, priority_rule
from gp.problems.jobshop.terminals import POLICY_RULES, TERMINALS
from gp.programs.evolving import evolve
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.trees.genome import Alphabet
from solvers.core.errors import InputError
from solvers.jobshop.dispatching.orders import orders_of
from solvers.jobshop.dispatching.passes import PAUSED, floor_of
from solvers.jobshop.dispatching.policies import beam_policies
from solvers.jobshop.dispatching.rules import dispatch
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.dynamic import Scenario, replicate
from solvers.jobshop.generator import Size, generate
from sweep.config.expand import configure_method
from sweep.planning.plan import method_of
from tests.checker import check_job_shop
from tests.solvers.jobshop.support import assert_online, awkward_shops, decisions

KINDS = {"jobshop": False, "jobshop_active": True}
NOT_TIMES = {"NOR", "W", "EASE", "NIQ", "NINQ", "NIS", "LOAD", "NLOAD", "rWKR"}
STREAM = Scenario(machines=5, utilisation=0.9, due_factor=2.5, warm_up=100, n=900)


def random_program(kind, seed):
    rng = np.random.default_rng(seed)
    nodes = [str(rng.choice(["+", "-", "*", "/", "min", "max"])) for _ in range(11)]
    return Program(kind, (*nodes, 0.5, *map(str, rng.choice(list(TERMINALS), 11))))


def encoded(*texts):
    programs = [parse(f"jobshop: {text}") for text in texts]
    alphabet = Alphabet(TERMINALS, [node for each in programs for node in each.nodes], 20)
    return alphabet, *(alphabet.encode(each.nodes) for each in programs)


def parameters(method, *overrides):
    shop = "jobshop"
    return method_of(configure_method(method, overrides, "jobshop"), shop).parameters


@pytest.mark.parametrize("name", TERMINALS)
def test_each_terminal_has_the_value_that_it_is_said_to(name):
    compared, seed = 0, list(TERMINALS).index(name)
    for index, shop in enumerate(awkward_shops(6, seed, most_jobs=14)):
        shop, active = replace(shop, objective="tardiness"), index % 2 == 1
        rule, floor, scores = priority_rule(*encoded(name), [shop]), floor_of(shop, active), []
        choice = BEGIN
        while rule.follow(floor, choice, 0) == PAUSED:
            scores.append(rule.scores(floor.state[0]["count"]).copy())
            choice = int(np.random.default_rng(len(scores)).integers(len(scores[-1])))
        steps = decisions(orders_of(shop), floor.sequence, active)
        for found, queue in zip(scores, (q for q, _ in steps if len(q) > 1), strict=True):
            unit = 1 if name in NOT_TIMES else queue[0].mean_time
            unit *= {"W": queue[0].mean_weight, "PTW": 1 / queue[0].mean_weight}.get(name, 1)
            assert found == pytest.approx([getattr(job, name) / unit for job in queue], 1e-6)
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("text", "rule"), [("PT", "spt"), ("0 - WKR", "mwkr"), ("rDD", "edd"), ("DELAY - OWT", "fcfs")]
)
def test_a_formula_decides_as_its_hand_made_twin(kind, text, rule):
    program = parse(f"{kind}: {text}")
    for shop in awkward_shops(20, most_jobs=40):
        expected = dispatch(shop, rule, KINDS[kind]).sequence
        assert program.solve(shop).sequence.tolist() == expected.tolist()
    stream = replicate(STREAM, 0)
    assert program.solve(stream).value == dispatch(stream, rule, KINDS[kind]).value


@pytest.mark.parametrize("kind", KINDS)
def test_any_program_is_valid_online_and_the_same_in_every_unit(kind):
    compared = 0
    for seed, shop in enumerate(awkward_shops(80, most_jobs=20, spreads=[40])):
        program = random_program(kind, seed)
        solution = program.solve(shop)
        check_job_shop(shop, solution)
        compared += assert_online(shop, program.solve)
        if shop.p[shop.r[shop.job] == shop.r.min()].any():  # or else there is no unit at first
            scaled = replace(shop, p=shop.p * 60, r=shop.r * 60, d=shop.d * 60, w=shop.w * 7)
            assert program.solve(scaled).sequence.tolist() == solution.sequence.tolist()
    assert compared > 500


def test_programs_that_decide_alike_behave_alike():
    alphabet, *genomes = encoded("PT", "PT * 3 + NIQ", "PT + 0.05 * WINQ")
    simulator = RuleSimulator(alphabet, [replicate(STREAM, 0)])
    first, twin, other = map(simulator.behaviour, genomes)
    assert first == twin != other


def test_a_race_stops_the_hopeless_early_with_an_estimate_above_the_limit():
    alphabet, good, bad = encoded("PTW * (1 + EASE)", "0 - OWT")
    stream = replicate(STREAM, 0)
    simulator = RuleSimulator(alphabet, [stream])
    state = simulator._floor(0).state[0]
    whole = simulator.cost(bad, 0, math.inf)
    best = simulator.cost(good, 0, math.inf)
    assert whole == dispatch(stream, "fcfs").value > 2 * best
    assert simulator.cost(good, 0, 1.01 * best) == best
    assert simulator.cost(bad, 0, 1.01 * best) > 1.01 * best
    assert state["arrived"] < 400


def test_evolution_on_fresh_streams_repeats_and_beats_its_start():
    train, validation, test = (
        [replicate(STREAM, 0, split, k) for k in range(count)]
        for split, count in (("train", 7), ("validation", 2), ("test", 3))
    )
    small = "gp.population_size=40", "gp.generations=6", "gp.batch_size=1", "gp.rotate=true"
    settings = parameters("dynamic", *small)
    run = evolve("dynamic", settings, train, 0, validation)
    assert run == evolve("dynamic", settings, train, 0, validation)
    assert parse(run.program.text) == run.program
    assert sum(run.program.values(test)) < 0.8 * sum(dispatch(it, "spt").value for it in test)


def test_a_policy_takes_each_step_by_its_own_rule():
    shop = generate(Size(6, 4), 0, objective="tardiness", weighted=True)
    for name in POLICY_RULES:
        policy = Program("jobshop_policy", (name,) * shop.operations)
        assert policy.solve(shop).value == dispatch(shop, name.lower(), active=True).value
    names = np.random.default_rng(0).choice(["SPT", "LPT"], shop.operations).tolist()
    sequence = parse(f"jobshop_policy: {' '.join(names)}").solve(shop).sequence
    for name, (queue, taken) in zip(names, decisions(orders_of(shop), sequence, True), strict=True):
        assert taken == np.argmin([job.PT * (1 if name == "SPT" else -1) for job in queue])


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_beam_finds_the_best_of_all_policies(seed):
    shop, rules = generate(Size(3, 3), seed), ["spt", "lpt"]

    def value(policy):
        return Program("jobshop_policy", tuple(map(str.upper, policy))).solve(shop).value

    policies, _ = beam_policies(shop, rules, 10_000, math.inf)
    values = list(map(value, policies))
    assert values == sorted(values)
    assert values[0] == min(map(value, itertools.product(rules, repeat=shop.operations)))


def test_gpc_beats_each_of_its_rules_and_refuses_a_stream():
    shop, settings = generate(Size(8, 6), 0), parameters("gpc")
    gpc = method_of(configure_method("gpc", ["gp.generations=9"], "jobshop"), "jobshop")
    solution = gpc.solve(shop, 0)
    assert parse(solution.program).solve(shop).value == solution.value
    check_job_shop(shop, solution)
    rules = list(POLICY_RULES)[:12]
    assert solution.value < min(dispatch(shop, rule.lower(), active=True).value for rule in rules)
    with pytest.raises(InputError, match="needs a static shop"):
        evolve("policy", settings, [replicate(STREAM, 0)], 0)
