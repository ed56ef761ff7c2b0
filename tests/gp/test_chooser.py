"""The rule that a user's simulation gets, against a plain evaluation of each row."""

import copy
import math
import pickle
from dataclasses import replace

import numba
import numpy as np
import pytest

from gp.problems import problem_named
from sweep import api
from tests.gp.support import plain_score, random_programs

NAMES = tuple(problem_named("formula").terminals)


@numba.njit
def compiled_choice(rule, table):
    return rule.choose(table)


def test_the_first_row_with_the_least_score_is_chosen_in_python_and_under_numba():
    rng = np.random.default_rng(0)
    for program in random_programs("formula", 150):
        rule = api.Rule(replace(program, kind="custom", decisions=(("score", NAMES),)))
        for rows in 1, 2, 5, 9, 129, 300:
            # Few values, so that ties are common.
            table = rng.choice([0.0, 1.0, 2.0, -3.5, math.inf, math.nan], (rows, len(NAMES)))
            scores = [plain_score(program, dict(zip(NAMES, row, strict=True))) for row in table]
            expected = int(np.argmin(np.fmin(scores, math.inf)))
            assert rule.choose(table) == compiled_choice(rule, table) == expected, program.text


def test_tables_of_any_layout_and_type_are_read_alike():
    rule = api.load_rule("custom: score(x, y) = x - 2 * y")
    wide = np.random.default_rng(1).integers(0, 50, (400, 4))
    for table in wide[:, :2], wide[::-3, ::2], np.asfortranarray(wide[:, 2:]):
        expected = np.argmin(table[:, 0] - 2 * table[:, 1])
        for typed in table, table.astype(np.float32), table * 1.0:
            assert rule.choose(typed) == compiled_choice(rule, typed) == expected
        assert rule.choose(table.tolist()) == expected
    view = (wide * 1.0)[::-3, ::2]
    assert compiled_choice(rule, view) == np.argmin(view[:, 0] - 2 * view[:, 1])
    with pytest.raises(ValueError, match="a column for each of its terminals"):
        compiled_choice(rule, wide * 1.0)


def test_a_rule_that_has_been_used_can_be_copied_and_pickled():
    rule = api.load_rule("custom: score(x) = 0 - x")
    assert rule.choose([[1], [2]]) == 1
    copies = copy.deepcopy(rule), pickle.loads(pickle.dumps(rule))
    del rule
    assert [each.choose([[1], [3], [2]]) for each in copies] == [1, 1]
