from itertools import pairwise
from statistics import mean

import numpy as np
import pytest

import gp.engine.scoring
import gp.vm.quotients
from gp.programs.evolving import evolve
from gp.programs.parser import parse
from gp.trees.expression import depths
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.rules.static import rule_order
from solvers.single.schedule import total_tardiness
from tests.gp.support import instances, parameters, score, small

KINDS = ["formula", "dynamic", "policy"]
TRAIN = instances([20] * 6)
VALIDATION = instances([20] * 6, "validation")
EVERY_OPERATOR = {
    "crossover_rate": 0.4,
    "subtree_mutation_rate": 0.3,
    "point_mutation_rate": 0.2,
    "reproduction_rate": 0.1,
    "insertion_share": 0.5,
}
# The report's Table 2A: the best value for each terminal set.
TABLE_2A = {
    782: "SPT-EDD-MON SPT-EDD-LPT-MON SPT-EDD-MST-MON SPT-EDD-LPT-MST-MON",
    790: "EDD-MON EDD-LPT-MON EDD-MST-MON EDD-LPT-MST-MON",
    805: "SPT-MON SPT-LPT-MON SPT-MON-MST SPT-LPT-MST-MON",
    813: "MON-LPT MON-MST LPT-MON-MST",
    840: "SPT-EDD SPT-EDD-LPT SPT-EDD-MST SPT-EDD-LPT-MST",
    849: "SPT-MST SPT-LPT-MST",
    858: "LPT-SPT",
    859: "EDD-MST EDD-LPT EDD-LPT-MST",
    917: "MST-LPT",
}


@pytest.mark.parametrize(
    ("terminals", "best"), [(x, best) for best, sets in TABLE_2A.items() for x in sets.split()]
)
def test_twenty_runs_reach_the_best_value_of_table_2a(terminals, best):
    settings = parameters("gpc", terminals=terminals.split("-"))
    runs = (evolve("policy", settings, [TABLE_1], seed) for seed in range(20))
    assert min(score(run.program, [TABLE_1], settings) for run in runs) == best


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_decides_the_whole_run(kind):
    first, again, other = (evolve(kind, small(kind), TRAIN, seed) for seed in (1, 1, 2))
    assert first == again
    assert first.history != other.history


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("changes", [{}, {"batch_size": 2}, {"fitness": "relative", "elitism": 2}])
def test_the_result_is_the_best_program_ever_seen(kind, changes):
    train = instances([20] * 6, weighted=True)
    settings = small(kind, **EVERY_OPERATOR, **changes)
    run = evolve(kind, settings, train, 3)
    curve = run.history["best_so_far"]
    assert score(run.program, train, settings) == curve[-1] < curve[0]
    assert curve == sorted(curve, reverse=True)
    assert "batch_size" in changes or curve[-1] == min(run.history["best_fitness"])
    assert run.evaluations == 30 * 9
    assert np.isfinite(list(run.history.values())).sum() == 5 * 9


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("batch_size", [None, 2])
def test_the_cache_never_changes_a_run(kind, batch_size, monkeypatch):
    settings, runs = small(kind, batch_size=batch_size, **EVERY_OPERATOR), []
    for entries, nodes in (2**13, 2**18), (4, 50), (0, 0):
        monkeypatch.setattr(gp.engine.scoring, "_CACHE_ENTRIES", entries)
        monkeypatch.setattr(gp.engine.scoring, "_CACHE_NODES", nodes)
        runs.append(evolve(kind, settings, TRAIN, 0))
    assert runs[0] == runs[1] == runs[2]


@pytest.mark.parametrize("changes", [{}, {"batch_size": 2}, {"adfs": 2}])
def test_remembered_quotients_never_change_a_run(changes, monkeypatch):
    terminals = ["p", "d", "SP", "const"]
    settings = small("formula", functions=["+", "/", "/"], terminals=terminals, **changes)
    # These need several passes of the machine.
    train, runs = instances([5, 300, 500]), []
    for columns, subtrees in (0, 0), (512, 2**16), (4, 2**16), (16, 128):
        monkeypatch.setattr(gp.vm.quotients, "_MOST_COLUMNS", columns)
        monkeypatch.setattr(gp.vm.quotients, "_SUBTREES", subtrees)
        runs.append(evolve("formula", settings, train, 0))
    assert runs[1:] == runs[:1] * 3


@pytest.mark.parametrize("kind", ["formula", "dynamic"])
@pytest.mark.parametrize("adfs", [0, 2])
def test_the_front_trades_size_for_fitness_within_the_limits(kind, adfs):
    settings = small(kind, adfs=adfs, max_size=25, max_depth=4, batch_size=3, **EVERY_OPERATOR)
    for seed in range(10):
        run = evolve(kind, settings, TRAIN, seed)
        assert run.front[-1][0] == run.program
        assert max(run.history["mean_size"]) <= 25
        for (lesser, worse), (greater, better) in pairwise(run.front):
            assert lesser.size < greater.size and worse > better
        for program, fitness in run.front:
            assert score(program, TRAIN, settings) == fitness
            assert program.size <= 25 and max(depths(program.nodes)) <= 4
            assert len(program.trees[1:]) == adfs and parse(program.text) == program


@pytest.mark.parametrize("kind", KINDS)
def test_selection_on_validation_is_never_worse_there(kind):
    settings, gains = small(kind, select_on="validation"), []
    for seed in range(12):
        chosen, fittest = (evolve(kind, settings, TRAIN, seed, x).program for x in (VALIDATION, ()))
        gains.append(score(fittest, VALIDATION, settings) - score(chosen, VALIDATION, settings))
    assert min(gains) >= 0 and max(gains) > 0


@pytest.mark.parametrize("kind", KINDS)
def test_elitism_keeps_every_generations_best(kind):
    curve = evolve(kind, small(kind, elitism=1, parsimony=0, tournament_size=1), TRAIN, 0).history
    assert curve["best_fitness"] == curve["best_so_far"]


def test_parsimony_keeps_programs_small():
    def size(parsimony):
        settings = small("formula", generations=25, parsimony=parsimony)
        return mean(
            evolve("formula", settings, TRAIN, s).history["mean_size"][-1] for s in range(5)
        )

    assert size(0.01) < size(0) / 2


def test_dropping_duplicates_keeps_one_program_from_taking_over():
    def spread(drop):
        settings = small(
            "formula",
            drop_duplicates=drop,
            reproduction_rate=0.9,
            crossover_rate=0.1,
            subtree_mutation_rate=0,
            generations=12,
        )
        runs = [evolve("formula", settings, TRAIN, seed).history for seed in range(8)]
        return mean(run["mean_fitness"][-1] / run["best_fitness"][-1] - 1 for run in runs)

    assert spread(True) > 3 * spread(False)


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_that_is_out_of_time_still_has_a_result(kind):
    settings = small(kind, select_on="validation")
    run = evolve(kind, settings, TRAIN, 0, VALIDATION, deadline=0.0)
    assert run.evaluations == 1
    assert run.history["best_so_far"] == [score(run.program, TRAIN, settings)]


def test_an_initial_program_is_never_lost_even_with_batches():
    settings = small("dynamic", initial_programs=["mod_due"], terminals=["d"], batch_size=1)
    best = evolve("dynamic", settings, TRAIN, 0).history["best_so_far"][0]
    assert best <= score(parse("mod_due"), TRAIN, settings)


def test_only_the_chosen_primitives_are_used():
    settings = small("formula", terminals=["d", "p", "const"], functions=["add", "max"])
    nodes = {x for s in range(5) for x in evolve("formula", settings, TRAIN, s).program.nodes}
    assert {node for node in nodes if isinstance(node, str)} == {"d", "p", "+", "max"}
    assert any(isinstance(node, float) for node in nodes)


@pytest.mark.parametrize(
    ("kind", "terminal"), [("formula", "w"), ("dynamic", "w"), ("policy", "WSPT")]
)
def test_weight_terminals_join_when_jobs_are_weighted(kind, terminal):
    for weighted in False, True:
        train = instances([20] * 3, weighted=weighted)
        runs = [evolve(kind, small(kind), train, seed) for seed in range(6)]
        assert any(terminal in run.program.nodes for run in runs) == weighted


def test_point_mutation_changes_constants_but_not_the_shape():
    rates = {"crossover_rate": 0, "subtree_mutation_rate": 0, "point_mutation_rate": 1}
    start = {"population_size": 20, "initial_programs": ["d + 0.5 * p"] * 20, "generations": 40}
    settings = small("formula", terminals=["const"], functions=["+"], **rates, **start)
    run = evolve("formula", settings, TRAIN, 0)
    assert depths(run.program.nodes) == [0, 1, 1, 2, 2]
    assert {node for node in run.program.nodes if isinstance(node, float)} - {0.5}


def test_relative_fitness_is_the_mean_ratio_to_wmdd_above_a_floor():
    (hard,) = instances([30], weighted=True)
    easy = SingleInstance.of([2, 4], [6, 4])
    ratio = total_tardiness(hard, rule_order(hard, "spt")) / total_tardiness(
        hard, dispatch_order(hard, "wmdd")
    )
    settings = parameters("formula", fitness="relative", relative_floor=5)
    assert score(parse("p"), [hard, easy], settings) == pytest.approx((ratio + 2 / 15) / 2)


def test_summed_fitness_does_not_overflow():
    train = [SingleInstance.of([2**57, 2**57], [0, 0])] * 40
    assert evolve("formula", small("formula"), train, 0).history["best_so_far"][-1] == 120 * 2**57


@pytest.mark.parametrize("n", [1, 2, 3, 1500])
def test_gpc_works_for_any_number_of_jobs(n):
    (jobs,) = instances([n])
    run = evolve("policy", small("gpc"), [jobs], 0)
    assert sorted(run.program.solve(jobs).sequence) == list(range(n))
    assert n < 100 or run.history["best_so_far"][-1] < run.history["best_so_far"][0]


def test_evolved_dynamic_rules_beat_wmdd_on_unseen_instances():
    train, test = (instances([40] * 30, split, weighted=True) for split in ("train", "test"))
    settings = parameters("dynamic", population_size=200, generations=15)
    program = evolve("dynamic", settings, train, 0).program
    assert score(program, test, settings) < score(parse("mod_due / w"), test, settings)
