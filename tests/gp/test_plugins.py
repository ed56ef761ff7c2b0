"""Users' terminals, functions and fitness, against the same rules in built-in terms."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

from gp.explain.latex import to_latex
from gp.problems import problem_named
from gp.programs.evolving import evolve
from gp.programs.faults import may_score_nan, plugin_faults, scores_only_nan
from gp.programs.parser import parse
from gp.programs.storage import load_program, to_json
from gp.trees.plugins import Plugins, fitness, function, terminal
from solvers.core.errors import InputError
from tests.gp.support import instances, small
from tests.support import awkward_instances

TRAIN = instances([9, 20, 33], weighted=True)


def plugins_of(*definitions):
    return Plugins.of({"mine": SimpleNamespace(**{it.__name__: it for it in definitions})})


@terminal
def share(p, d, w, SP, N, k=2.0):
    return k * p * w + d - SP * N


@terminal
def slow(share, SD):
    return float(str(share)) - SD


@terminal
def urgency(slack, p, n_left):
    return max(slack, 0) * p / n_left


@function
def blend(a, b, c):
    return a * b - c


PLUGINS = plugins_of(share, slow, urgency, blend)
SHARE = "(2 * p * w + d - SP * N)"
LEAVES = [("share", SHARE), ("slow", f"({SHARE} - SD)"), *((x, x) for x in ("p", "d", "N", "3"))]


def twins(rng, depth, leaves):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(leaves)
    own, built_in = zip(*(twins(rng, depth - 1, leaves) for _ in range(3)), strict=True)
    if rng.random() < 0.6:
        return "blend({}, {}, {})".format(*own), "({} * {} - {})".format(*built_in)
    return "({} / {} + {})".format(*own), "({} / {} + {})".format(*built_in)


@pytest.mark.parametrize("kind", ["formula", "dynamic"])
def test_rules_with_plugins_decide_as_their_built_in_twins(kind):
    rng, lists = random.Random(0), [*TRAIN, *awkward_instances(4, weighted=True)]
    leaves = LEAVES + [("urgency", "(max(slack, 0) * p / n_left)"), ("t", "t")] * (
        kind != "formula"
    )
    for _ in range(30):
        own, built_in = (parse(f"{kind}: {text}", PLUGINS) for text in twins(rng, 3, leaves))
        assert own.values(lists) == built_in.values(lists), own.text


def test_a_program_is_read_and_shown_without_its_code_but_not_run():
    program = parse("blend(urgency, p, 2)", PLUGINS)
    assert program.text == "dynamic: @blend(@urgency, p, 2)"
    bare = load_program(to_json(program))
    assert bare == program and r"\mathrm{blend}\left(\mathit{urgency}, p, 2" in to_latex(bare)
    with pytest.raises(InputError, match="needs @blend, which a plugin defines"):
        bare.solve(TRAIN[0])
    with pytest.raises(InputError, match=r"mine\.blend takes a, b, c"):
        parse("blend(p, d)", PLUGINS).solve(TRAIN[0])


def test_they_join_the_standard_sets_unless_a_set_says_otherwise():
    def used(**changes):
        run = evolve("dynamic", small("dynamic", **changes), TRAIN, 0, plugins=PLUGINS)
        assert parse(run.program.text, PLUGINS).values(TRAIN) == run.program.values(TRAIN)
        return {node for program, _ in run.front for node in program.plugin_nodes}

    full = {"population_size": 1, "elitism": 0, "generations": 0, "max_size": 999}
    full |= {"initial_min_depth": 7, "initial_max_depth": 7}
    assert used(**full) == {"@share", "@slow", "@urgency", "@blend/3"}
    assert used(terminals=["p", "urgency"], functions=["+"]) == {"@urgency"}


def test_a_fitness_gets_values_baselines_and_size():
    @fitness
    def worst(size, values, baselines):
        return (values - baselines).max() + size - 1e6

    run = evolve("dynamic", small("dynamic"), TRAIN, 0, plugins=plugins_of(worst))
    baselines = parse("mod_due / w").values(TRAIN)
    for program, found in run.front:
        assert found == worst(program.size, np.array(program.values(TRAIN)), np.array(baselines))


def test_what_is_slow_or_left_out_is_said():
    slowly, left_out = plugin_faults(PLUGINS, formula := problem_named("formula"))
    assert slowly.startswith("Numba cannot compile the terminal mine.slow, so it runs slowly")
    assert left_out.endswith("urgency is left out, since a formula has no terminal slack")
    with pytest.raises(InputError, match="fits no shop: a formula has no terminal slak"):
        list(plugin_faults(Plugins.of({"m": SimpleNamespace(x=terminal(lambda slak: 1))}), formula))


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ({"f": len}, "marks nothing"),
        ({"f": function(lambda a, b, c, d, e: a)}, "from 1 to 4 plain parameters"),
        ({"f": terminal(lambda *all: 1)}, "from 1 to 16 plain parameters"),
        ({"f": fitness(lambda costs: 1)}, "may only take values, baselines, size"),
        ({"f": fitness(lambda size: 1), "g": fitness(lambda size: 2)}, "choose between"),
        ({"slack": terminal(lambda p: 1)}, "name of a built-in"),
        ({"max": function(lambda a: 1)}, "name of a built-in"),
        ({"f": terminal(lambda p: None)}, "returned None, which is no number"),
    ],
)
def test_a_faulty_definition_is_named(names, cause):
    with pytest.raises(InputError, match=cause):
        plugins = Plugins.of({"mine": SimpleNamespace(**names)})
        evolve("dynamic", small("dynamic"), TRAIN, 0, plugins=plugins)


@pytest.mark.parametrize(
    ("text", "suspect", "only_nan"),
    [
        ("d / p + exp(w)", False, False),
        ("p * 1e308 * 99 - p * 1e308 * 99", True, True),
        ("0 * exp(710 + mod_due)", True, True),
        ("exp(p * 9) - exp(p * 9)", True, False),
    ],
)
def test_a_rule_that_scores_every_job_nan_is_found_out(text, suspect, only_nan):
    assert may_score_nan(parse(text)) == suspect
    assert scores_only_nan(parse(text), TRAIN[1]) == only_nan
