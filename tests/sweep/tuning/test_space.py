import random

import pytest

from gp.engine.parameters import Parameters
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from sweep.tuning.dimensions import Choices, values_to_check
from sweep.tuning.plan import make_tuning_plan

SMALL = ["problem=setvar3", "problem.n=8", "problem.T=0.6"]


def plan_of(*overrides):
    return make_tuning_plan(Request.of(overrides))


def sampled(space, count=60):
    """Settings at random points, a third of whose values lie on an edge."""
    rng = random.Random(0)

    def draw(dimension):
        if isinstance(dimension, Choices) or rng.random() < 0.33:
            return rng.choice(values_to_check(dimension))
        return (rng.randint if type(dimension.low) is int else rng.uniform)(
            *values_to_check(dimension)
        )

    for _ in range(count):
        yield space.settings({key: draw(each) for key, each in space.dimensions.items()})


def evaluations(gp):
    return gp["population_size"] * (gp["generations"] + 1)


@pytest.mark.parametrize("method", ["formula", "dynamic", "policy", "gpc", "gls", "gsa"])
def test_every_point_is_valid_and_spends_nearly_the_defaults_budget(method):
    plan = plan_of(f"method={method}")
    defaults = make_plan(Request.of([f"method={method}", "problem.n=12"])).cells[0].config["gp"]
    assert plan.space.defaults == defaults
    assert plan.space.default_point.keys() == plan.space.dimensions.keys()
    for gp in sampled(plan.space):
        plan.trial_cell(1, gp, 1).check()
        assert 0.9 * evaluations(defaults) <= evaluations(gp) <= evaluations(defaults)


def test_keys_that_the_user_sets_are_held_and_the_others_make_way():
    held = {"crossover_rate": 0.7, "elitism": 40, "initial_min_depth": 5, "tournament_size": 3}
    space = plan_of(*(f"gp.{key}={value}" for key, value in held.items())).space
    assert space.defaults["subtree_mutation_rate"] == pytest.approx(0.3)
    for gp in sampled(space):
        assert held.items() <= vars(Parameters(**gp)).items()
        assert evaluations(gp) <= 200 * 51


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        (["gp.generations=9"], (200, 9)),
        (["gp.population_size=30"], (30, 50)),
        (["gp.generations=9", "tune.budget=500"], (50, 9)),
        (["gp.population_size=30", "tune.budget=500"], (30, 15)),
    ],
)
def test_holding_the_population_or_the_generations_holds_both(overrides, expected):
    settings = sampled(plan_of(*overrides).space, 20)
    assert {(gp["population_size"], gp["generations"]) for gp in settings} == {expected}


def test_the_space_can_be_narrowed_cut_and_extended():
    space = plan_of(
        "tune.space.elitism.high=1",
        "tune.space.parsimony=null",
        "tune.space.max_size={low:20,high:21}",
        "tune.space.terminals=[[p,d],[p,d,N]]",
    ).space
    settings = list(sampled(space))
    seen = {key: {str(gp[key]) for gp in settings} for key in settings[0]}
    assert (seen["elitism"], seen["max_size"]) == ({"0", "1"}, {"20", "21"})
    assert (seen["parsimony"], len(seen["terminals"])) == ({"0.0"}, 2)


@pytest.mark.parametrize("method", ["formula", "gpc"])
def test_trials_meet_neither_the_test_instances_nor_the_final_seeds(method):
    plan = plan_of(f"method={method}")
    trial = plan.trial_cell(0, plan.space.defaults, 30)
    final = plan.final_cell("defaults", plan.space.defaults)
    assert {jobs.name.split("-")[0] for jobs in trial.splits.instances} <= {"train", "validation"}
    assert {jobs.name.split("-")[0] for jobs in final.splits.test} == {"test"}
    assert not {run.task.seed for run in trial.runs()} & {run.task.seed for run in final.runs()}


def test_only_what_changes_the_trials_changes_the_study():
    key = plan_of(*SMALL).key
    for same in "tune.trials=7", "tune.final_seeds=5", "executor=inline":
        assert plan_of(*SMALL, same).key == key
    for other in "seed=1", "tune.seeds=3", "tune.space.elitism.high=9", "gp.adfs=1", "problem.n=9":
        assert plan_of(*SMALL, other).key != key


def test_the_budget_of_a_preset_gives_way_to_a_population_and_generations():
    sizes = ["gp.population_size=20", "gp.generations=2"]
    assert plan_of("method=dynamic", "problem=parallel", *sizes).space.budget == 60
