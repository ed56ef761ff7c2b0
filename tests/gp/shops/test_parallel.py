"""The compiled dispatcher against its twin in plain Python, which `tardy explain` prints."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gp.explain.python import to_python
from gp.problems.parallel.dispatcher import MachineSimulator
from gp.problems.parallel.terminals import TERMINALS
from gp.programs.parser import parse
from gp.trees.plugins import NO_PLUGINS
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.rules import dispatch
from solvers.parallel.schedule import solution_of
from solvers.single.generator import Point
from tests.checker import check_parallel
from tests.solvers.parallel.support import awkward

MIXED = parse(
    "parallel: (mod_due + 3 * (setup + wait) + setup_next - setup_elsewhere) / w + p_better / 9"
)


def in_plain_python(program, jobs):
    space, given = {}, jobs.jobs
    exec(to_python(program), space)
    lists = (given.p, given.due, given.w, given.r), (given.setups, given.family, given.own_setup)
    first, last = ([column.tolist() for column in part] for part in lists)
    return solution_of(jobs, np.array(space["sequence"](*first, jobs.machines, *last)))


def dispatcher_of(program, instances):
    kind = program.problem
    alphabet = kind.representation.alphabet(program.nodes, kind.terminals, NO_PLUGINS)
    return MachineSimulator(alphabet, instances), alphabet.encode(program.nodes)


@pytest.mark.parametrize("name", TERMINALS)
def test_a_terminal_is_what_its_python_says(name):
    """The job whose p is nearest to the terminal goes next, so the terminal's size matters."""
    distance = f"({name} - p) * ({name} - p)"
    for text in distance, f"({name} - 3 * p) * ({name} - 3 * p) - {name} * w":
        program = parse(f"parallel: {text}")
        for seed in range(15):
            jobs = awkward(seed, 22)
            found, expected = program.solve(jobs), in_plain_python(program, jobs)
            assert found.sequence.tolist() == expected.sequence.tolist(), seed


def test_training_sees_the_true_value_of_each_instance():
    instances = [awkward(seed, 30) for seed in range(60)]
    instances += [replace(awkward(seed, 9), p=np.full(awkward(seed, 9).n, 6)) for seed in range(30)]
    dispatcher, genome = dispatcher_of(MIXED, instances)
    for index, jobs in enumerate(instances):
        solution = MIXED.solve(jobs)
        check_parallel(jobs, solution)
        assert dispatcher.cost(genome, index, math.inf) == solution.value


def test_units_change_nothing():
    jobs = generate(Point(40, 0.6, 0.6), 0, floor=ShopFactors(3, 0.5, 0.5, 4))
    times = {name: getattr(jobs, name) * 60 for name in ("p", "d", "r", "setups")}
    other = replace(jobs, w=jobs.w * 7, **times)
    assert MIXED.solve(other).sequence.tolist() == MIXED.solve(jobs).sequence.tolist()
    dispatcher, genome = dispatcher_of(MIXED, [other])
    assert dispatcher.cost(genome, 0, math.inf) == 420 * MIXED.solve(jobs).value


def test_wmdd_as_a_program_is_the_hand_made_rule():
    jobs = generate(Point(50, 0.6, 0.6), 0, floor=ShopFactors(4))
    assert parse("parallel: mod_due / w").solve(jobs).value == dispatch(jobs, "wmdd").value


def test_a_rule_goes_on_from_its_own_first_jobs_as_it_would_have():
    for seed in range(30):
        jobs = awkward(seed, 25)
        dispatcher, genome = dispatcher_of(MIXED, [jobs])
        order = dispatcher.finish(genome, np.empty(0, np.int64), math.inf).order
        begun = order[: jobs.n // 2]
        assert dispatcher.finish(genome, begun, math.inf).order.tolist() == order.tolist()
        hurried = dispatcher.finish(genome, begun, 0.0).order
        assert sorted(hurried) == list(range(jobs.n)) and hurried[len(begun)] == order[len(begun)]
