import math

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.files import read_job_lists
from solvers.single.auto import solve_exact
from solvers.single.exact.decomposition import decompose
from solvers.single.exact.lower_bound import priced_bound
from solvers.single.exact.memory import new_memory, with_room
from solvers.single.exact.subsets import subset_programme
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1
from solvers.single.rules.dispatch import dispatch_order
from tests.support import DATA, awkward_instances, needs_data, plain_cost, plain_optimum


def without_zero_lengths(instances):
    return [SingleInstance.of(instance.p + 1, instance.d) for instance in instances]


def grid(n, **options):
    points = [Point(n, T, R) for size, T, R in PROBLEM_SETS["grid"] if size == 12]
    return [generate(point, seed=5, **options) for point in points]


def test_the_optimum_of_table_1_is_755():
    solution = solve_exact(TABLE_1, None)
    assert (solution.value, solution.optimal) == (755, True)


@pytest.mark.parametrize("weighted", [False, True])
def test_exact_agrees_with_the_plain_programme_on_ties_zeros_and_negative_due_dates(weighted):
    for instance in awkward_instances(300, weighted=weighted):
        solution = solve_exact(instance, None)
        assert solution.optimal
        assert plain_cost(instance, solution.sequence) == solution.value
        assert solution.value == plain_optimum(instance)


@pytest.mark.parametrize("options", [{"max_bytes": 1}, {"easy": 0}, {"max_bytes": 1, "easy": 0}])
def test_a_tiny_memory_and_the_lower_bound_lose_no_optimum(options):
    for instance in without_zero_lengths(awkward_instances(80, seed=1)):
        order = decompose(instance, math.inf, **options)
        assert plain_cost(instance, order) == plain_optimum(instance)


def test_the_two_exact_algorithms_agree_beyond_the_reach_of_the_plain_one():
    for instance in grid(30):
        expected = plain_cost(instance, subset_programme(instance, math.inf))
        assert plain_cost(instance, decompose(instance, math.inf)) == expected
        assert plain_cost(instance, decompose(instance, math.inf, max_bytes=512)) == expected


@pytest.mark.parametrize("unit", [1, 10**11 + 3])
def test_the_lower_bound_does_not_change_the_sequence(unit):
    for jobs in grid(70):
        instance = SingleInstance.of(jobs.p * unit, jobs.d * unit)
        plain, priced = (decompose(instance, math.inf, easy=easy) for easy in (math.inf, 0))
        assert priced.tolist() == plain.tolist()


def test_the_lower_bound_is_just_below_the_optimum():
    instance = generate(Point(150, 0.6, 0.2), seed=5)
    bound, optimum = priced_bound(instance, instance.w, math.inf), solve_exact(instance, None).value
    assert 0.99 * optimum < bound.floors.sum() - bound.paid[-2] <= optimum


def test_the_memory_stops_growing_at_its_cap():
    memory = new_memory()
    for _ in range(10):
        memory = with_room(memory, 10**9, 2**18, math.inf)
    assert memory.nbytes == 2**18


def test_a_recursion_thousands_deep_is_no_problem():
    n = 6000
    instance = SingleInstance.of(np.arange(n, 0, -1), np.zeros(n, int))
    assert decompose(instance, math.inf).tolist() == list(range(n - 1, -1, -1))


@pytest.mark.parametrize("weighted", [False, True])
def test_a_long_list_that_is_all_overdue_is_proved_without_a_search(weighted):
    jobs = generate(Point(30_000, 0.5, 0.5), seed=5, weighted=weighted)
    solution = solve_exact(SingleInstance.of(jobs.p, -jobs.d, jobs.w), None)
    assert solution.optimal
    assert np.all(np.diff((jobs.p / jobs.w)[solution.sequence]) >= 0)


def test_out_of_time_the_result_is_no_worse_than_mdd_and_not_called_optimal():
    instance = generate(Point(600, 0.6, 0.2), seed=5)
    solution = solve_exact(instance, time_limit=0)
    assert not solution.optimal
    assert plain_cost(instance, solution.sequence) == solution.value
    assert solution.value <= plain_cost(instance, dispatch_order(instance, "mdd"))


def test_the_subset_programme_gives_up_when_out_of_room_or_time():
    instance = generate(Point(30, 0.6, 0.2), seed=5, weighted=True)
    assert subset_programme(instance, math.inf, max_states=2) is None
    assert subset_programme(instance, deadline=0.0) is None


def test_a_list_that_is_too_long_is_pointed_to_other_methods(monkeypatch):
    monkeypatch.setattr("solvers.single.auto.MAX_JOBS", 50)
    with pytest.raises(InputError, match=r"exact takes up to.*dynasearch or auto"):
        solve_exact(generate(Point(80, 0.6, 0.2), seed=5, weighted=True), None)


@needs_data
@pytest.mark.parametrize(("folder", "count"), [("small", 500), ("large", 400)])
def test_exact_gives_the_delft_optima_up_to_200_jobs(folder, count):
    lines = (DATA / "delft" / f"{folder}-optima.tsv").read_text().splitlines()
    optima = dict(line.split("\t") for line in lines if not line.startswith("500-"))
    assert len(optima) == count
    for name, optimum in optima.items():
        instance = read_job_lists(DATA / "delft" / folder / f"{name}.dat")[0].instance
        solution = solve_exact(instance, None)
        assert (solution.value, solution.optimal) == (int(optimum), True), name
