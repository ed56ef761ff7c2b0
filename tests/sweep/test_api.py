import doctest
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from scripts import api_page
from sweep import api

DOCS = Path(__file__).parents[2] / "docs"


def test_the_documented_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (DOCS / "python-api.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python-api.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 10
    assert not outcome.failed


def test_the_reference_is_that_of_the_docstrings():
    assert api_page.PAGE.read_text(encoding="utf-8") == api_page.page(), "run scripts/api_page.py"


def test_floats_decimals_and_arrays_are_all_exact():
    jobs = api.Jobs(np.array([0.1, 0.2]), [Decimal("0.1"), 0], (w for w in (3, 1)))
    assert api.solve(jobs).total_tardiness == 0.3


def test_a_result_never_overwrites_the_file_that_it_came_from(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("p,d\n1,2\n")
    with pytest.raises(api.InputError, match="input file"):
        api.solve(api.read(path)[0]).save(path)


def test_a_seed_of_none_is_a_fresh_one_and_numpys_integers_are_seeds():
    def shuffled(jobs, rng):
        return rng.permutation(len(jobs.p))

    jobs = api.Jobs(range(1, 31), range(30))
    orders = [api.solve(jobs, shuffled, seed=s).sequence for s in (None, None, 3, np.int64(3))]
    assert orders[0] != orders[1] and orders[2] == orders[3]
    assert api.solve(api.Jobs([2, 1], [3, 1]), "sa", seed=None).total_tardiness == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: api.Jobs([], []), "no jobs"),
        (lambda: api.Jobs([1, 2], [1]), "2 processing times, but 1 due dates"),
        (lambda: api.Jobs([1, float("nan")], [1, 1]), "job 2, processing times"),
        (lambda: api.Jobs([1], [None]), "job 1, due dates"),
        (lambda: api.solve([api.Jobs([1], [1])]), "expected Jobs, not list"),
        (lambda: api.solve(api.Jobs([1], [1]), "magic"), "unknown method"),
        (lambda: api.solve(api.Jobs([1], [1]), time_limit=0), "time_limit"),
        (lambda: api.evolve([]), "at least one"),
        (lambda: api.evolve(api.Jobs([1], [1])), "in a list"),
        (lambda: api.evolve([api.Jobs([1], [1])], "edd"), "cannot be trained"),
        (lambda: api.evolve([api.Jobs([1], [1])], sorted), "give it to solve"),
        (lambda: api.evolve(sorted), "expected a list of Jobs"),
        (lambda: api.evolve([api.Jobs([1], [1])], seed=0.5), "seed must be a whole number"),
        (lambda: api.solve(api.Jobs([1], [1]), seed="7"), "seed must be a whole number"),
        (lambda: api.solve(api.Jobs([1], [1]), time_limit="7"), "time_limit"),
        (lambda: api.load_rule("missing.json"), "no such file"),
    ],
)
def test_bad_input_raises_input_error(call, message):
    with pytest.raises(api.InputError, match=message):
        call()
