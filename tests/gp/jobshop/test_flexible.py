import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from gp.explain.latex import to_latex
from gp.explain.python import to_python
from gp.problems import problem_named, problem_of
from gp.problems.jobshop import flexible_terminals
from gp.problems.jobshop.simulators import Scheme, priority_rule
from gp.problems.jobshop.terminals import evaluate
from gp.programs.parser import parse
from gp.programs.storage import load_program, to_json
from solvers.core.errors import InputError
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.describing import all_facts
from solvers.jobshop.dispatching.passes import PAUSED, favourite
from solvers.jobshop.dispatching.rules import dispatch
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.flexible_generator import FlexibleSize, generate
from solvers.jobshop.flexible_stream import FlexibleScenario, replicate
from tests.checker import check_job_shop, job_shop_rows
from tests.solvers.jobshop.support import shops_with_everything

BY_RULE = Scheme(routing="rule")
SHOP = generate(FlexibleSize(7, 4, 0.4, 0.7, 0.4), 0, objective="tardiness", weighted=True)
STREAM = replicate(
    FlexibleScenario(4, 0.95, warm_up=0, n=400, speeds=(0.8, 1.2), transport=(0, 9)), 0
)


def pauses(program, instance):
    """The floor and the rule at each decision."""
    floor, rule = BY_RULE.floor(instance), priority_rule(*program.encoded(), [instance], BY_RULE)
    cost = rule.follow(floor, BEGIN, 0)
    while cost == PAUSED:
        yield floor, rule
        cost = rule.follow(floor, favourite(floor, rule), 0)


def offered(floor):
    state = floor.state[0]
    return floor.queues[state["candidates"] : state["candidates"] + state["count"]].tolist()


def test_the_pairs_and_their_facts_are_as_defined():
    shop, seen = SHOP, 0
    of_operation = [range(*span) for span in pairwise(shop.options)]
    weight = shop.p**-3.0
    share = weight / np.add.reduceat(weight, shop.options[:-1])[shop.operation]
    for floor, _ in pauses(parse("LATER + IDLE - WKR"), shop):
        done = floor.sequence[: floor.state[0]["placed"]].tolist()
        machines = dict(zip(done, shop.machine[floor.chosen[done]], strict=True))
        left = [k for k in range(shop.operations) if k not in done]
        turn = {shop.job[k]: k for k in reversed(left)}
        rows = {
            option: job_shop_rows(shop, [*done, k], machines | {k: shop.machine[option]})[-1]
            for k in sorted(turn.values())
            for option in of_operation[k]
        }
        first = min(rows, key=lambda option: rows[option]["finish"])
        here = [it for it in rows if shop.machine[it] == shop.machine[first]]
        pairs = [it for it in here if rows[it]["start"] < rows[first]["finish"]]
        pairs += [it for it in of_operation[shop.operation[first]] if it != first]
        assert offered(floor) == pairs
        now = min(rows[it]["start"] for it in pairs)
        for option, column in zip(pairs, all_facts(floor).T, strict=True):
            k, machine, end = shop.operation[option], shop.machine[option], rows[option]["finish"]
            others = [rows[it]["finish"] for it in of_operation[k] if it != option] or [end]
            queue = [it for it in rows if shop.machine[it] == machine]
            needs = [it for at in left for it in of_operation[at] if shop.machine[it] == machine]
            later = [
                it
                for at in left
                for it in of_operation[at]
                if at > k and shop.job[at] == shop.job[k]
            ]
            kin = [it for it in queue if shop.family[shop.operation[it]] == shop.family[k]]
            expected = {
                facts.PT: shop.p[option],
                facts.DELAY: rows[option]["start"] - now,
                facts.LATER: max(end - min(others), 0),
                facts.REGRET: max(min(others) - end, 0),
                facts.EXTRA: shop.p[option] - shop.least_p[k],
                facts.NOPT: len(of_operation[k]),
                facts.ITS_NIQ: len(queue),
                facts.ITS_WIQ: (share * shop.p)[queue].sum(),
                facts.ITS_LOAD: (share * shop.p)[needs].sum(),
                facts.FORCED: sum(shop.p[it] for it in needs if share[it] == 1),
                facts.WKR: shop.p[option] + (share * shop.p)[later].sum(),
                facts.KIN: share[kin].sum() - share[option],
            }
            # A share is a whole number of 4,096ths.
            assert column[[*expected]] == pytest.approx([*expected.values()], rel=0.01, abs=0.3)
            seen += 1
    assert seen > 60


def test_the_facts_of_routing_are_as_defined():
    options, seen = STREAM.orders().options, 0
    for floor, _ in pauses(parse("route = LATER; sequence = PT"), STREAM):
        if not floor.state[0]["is_routing"]:
            continue
        for option, column in zip(offered(floor), all_facts(floor).T, strict=True):
            machine, w = floor.machines[options.machine[option]], floor.orders.w[options.job]
            queue = floor.queues[machine["queue"] : machine["queue"] + machine["count"]]
            first = options.p[queue] / w[queue] <= options.p[option] / w[option]
            assert column[facts.ITS_WIQ] == options.p[queue].sum()
            assert column[facts.FIRST] == options.p[queue[first]].sum()
            assert column[facts.PASSED] == w[queue[~first]].sum()
            seen += 0 < first.sum() < len(queue)
    assert seen > 10


@pytest.mark.parametrize("name", flexible_terminals.STATIC)
def test_a_static_rule_gets_each_terminal_though_it_asks_for_no_other(name):
    for floor, rule in pauses(parse(f"jobshop_flexible: {name}"), SHOP):
        expected = evaluate(flexible_terminals.STATIC[name].quantity, all_facts(floor))
        assert rule.scores(len(expected)).tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("decision", "name"),
    [(kind, it) for kind, names in flexible_terminals.DECISIONS for it in names],
)
def test_each_tree_of_a_stream_gets_each_of_its_terminals(decision, name):
    formulas = {"route": "LATER", "sequence": "PT", decision: name}
    program = parse("; ".join(f"{kind} = {formula}" for kind, formula in formulas.items()))
    for (floor, rule), _ in zip(pauses(program, STREAM), range(150), strict=False):
        own = formulas["route" if floor.state[0]["is_routing"] else "sequence"]
        expected = evaluate(flexible_terminals.STREAM[own].quantity, all_facts(floor))
        assert rule.scores(len(expected)).tolist() == expected.tolist()


def test_a_pair_of_rules_does_what_the_hand_made_ones_do():
    for routing, formula in {"wiq": "raw_WIQ", "niq": "NIQ", "end": "LATER"}.items():
        program = parse(f"sequence = raw_PT; route = {formula}")
        assert program.solve(STREAM).value == dispatch(STREAM, "spt", routing=routing).value
    assert parse("raw_PT").solve(STREAM).value == dispatch(STREAM, "spt").value


def test_programs_of_each_kind_give_valid_plans_in_shops_with_everything():
    texts = "BUSY + LATER - RIVAL * EWT", "PT - WKR + AHEAD", "jobshop_active: WAIT - WKR"
    for shop in shops_with_everything(150, 4, most_jobs=7, most_steps=4):
        for text in texts:
            check_job_shop(shop, parse(text).solve(shop))


def test_a_pair_of_rules_is_stored_read_and_exported():
    program = parse("# mine\nsequence = PT + WKR; route = BACKLOG / 2")
    assert program.text == "jobshop_routing: route = BACKLOG / 2; sequence = PT + WKR"
    assert parse(program.text) == load_program(to_json(program)) == program
    assert "route" in to_latex(program)
    exported = {}
    exec(to_python(program), exported)
    assert exported["priority_route"](BACKLOG=6) == 3


@pytest.mark.parametrize(
    ("text", "instance", "message"),
    [
        ("route = WIQ", STREAM, "decisions are route, sequence"),
        ("route = WINQ; sequence = PT", STREAM, "WINQ"),
        ("BACKLOG", STREAM, "needs a tree for each of route, sequence"),
        ("route = WIQ; sequence = PT", SHOP, "is for problem=dynamic_flexible_shop"),
        ("REGRET", STREAM, "is for a static shop"),
    ],
)
def test_a_rule_that_does_not_fit_is_refused(text, instance, message):
    with pytest.raises(InputError, match=message):
        parse(text).solve(instance)


@pytest.mark.parametrize(
    ("instance", "texts"),
    [
        (SHOP, ["LATER", "2 * LATER", "REGRET"]),
        (
            STREAM,
            [
                f"route = {it}"
                for it in (
                    "WIQ; sequence = PT",
                    "2 * WIQ; sequence = PT + 1",
                    "NIQ; sequence = PT",
                    "WIQ; sequence = W",
                )
            ],
        ),
    ],
)
def test_only_programs_that_decide_alike_are_twins(instance, texts):
    problem, programs = problem_of(instance), [*map(parse, texts)]
    nodes = [node for program in programs for node in program.nodes]
    alphabet = problem.representation.alphabet(nodes, problem.terminals, programs[0].plugins)
    simulator = problem.evaluator(alphabet, [instance])
    first, twin, *others = (simulator.behaviour(alphabet.encode(it.nodes)) for it in programs)
    assert first == twin and first not in others
    cost = simulator.cost(alphabet.encode(programs[0].nodes), 0, math.inf)
    assert cost == programs[0].solve(instance).value


def test_a_rule_decides_alike_in_any_unit():
    finer = replace(SHOP, p=SHOP.p * 60, d=SHOP.d * 60, setups=SHOP.setups * 60)
    names = [it for it in problem_named("jobshop_flexible").terminals if not it.startswith("raw")]
    program = parse(" + ".join(f"{name} * {at % 7 - 3}" for at, name in enumerate(names)))
    assert program.solve(finer).value == 60 * program.solve(SHOP).value
