"""A small shop of its own, on the seam that the simulated shops use."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest

from gp.engine.seams import Simulator
from gp.problems import problem_named
from gp.problems.single.terminals import POLICY_KEYS
from gp.programs.evolving import evolve
from gp.programs.parser import parse
from gp.representations.policies import rules_of
from gp.trees.genome import Alphabet
from gp.trees.terminals import Terminal, call, supplied
from gp.vm.candidates import choose, score_of, supply, supply_all, uses
from gp.vm.compiler import compile_tree
from gp.vm.interpreter import new_interpreter
from solvers.core.compiled import as_int
from solvers.core.spans import spans
from solvers.single.schedule import order_by, total_tardiness
from tests.gp.support import instances, score, small

FORMULA, POLICY = problem_named("formula"), problem_named("policy")
TRAIN, VALIDATION = instances([12] * 6), instances([12] * 4, "validation")


class Formulas(Simulator):
    """Formulas again, but as a simulator that notes what it is asked."""

    def __init__(self, alphabet, jobs, calls):
        self.alphabet, self.jobs, self.calls = alphabet, jobs, calls

    def solution(self, genome, jobs):
        return next(iter(FORMULA.solve(self.alphabet, genome, [jobs], math.inf)))

    def cost(self, genome, instance, limit):
        value = self.solution(genome, self.jobs[instance]).value
        self.calls.append((self.jobs[instance].name, instance, value > limit))
        return math.inf if value > limit else value

    def behaviour(self, genome):
        return b"".join(self.solution(genome, jobs).sequence.tobytes() for jobs in self.jobs)


@pytest.fixture
def calls(monkeypatch):
    """From here on, formulas are simulated."""
    noted = []
    monkeypatch.setattr(FORMULA, "evaluator", lambda *given: Formulas(*given, noted))
    return noted


@pytest.mark.parametrize("changes", [{}, {"batch_size": 2}, {"batch_size": 2, "rotate": True}])
def test_a_simulator_gives_the_compiled_run_with_fewer_simulations(changes, request):
    settings = small("formula", generations=3, select_on="validation", **changes)
    compiled = evolve("formula", settings, TRAIN, 1, VALIDATION)
    calls = request.getfixturevalue("calls")
    assert evolve("formula", settings, TRAIN, 1, VALIDATION) == compiled
    assert 0 < len(calls) < 0.8 * compiled.evaluations * len(TRAIN)


def test_a_policy_can_be_simulated(monkeypatch):
    class Rules(Simulator):
        def __init__(self, alphabet, jobs):
            self.names, self.jobs = list(alphabet.terminals), jobs[0]

        def behaviour(self, genome):
            return rules_of(genome).tobytes()

        def cost(self, genome, instance, limit):
            order = []
            for rule in rules_of(genome):
                ranking = order_by(self.jobs, POLICY_KEYS[self.names[rule]](self.jobs))
                order.append(next(job for job in ranking if job not in order))
            return total_tardiness(self.jobs, np.array(order))

    compiled = evolve("policy", small("gpc"), TRAIN[:1], 0)
    monkeypatch.setattr(POLICY, "evaluator", Rules)
    simulated = evolve("policy", small("gpc"), TRAIN[:1], 0)
    assert (simulated.history, simulated.program.nodes) == (
        compiled.history,
        compiled.program.nodes,
    )


def test_a_cut_off_spares_simulations_but_never_a_generations_best(calls):
    settings = small("formula", generations=0)
    whole_run, in_full = evolve("formula", settings, TRAIN, 0), len(calls)
    assert not any(cut for _, _, cut in calls)
    calls.clear()
    hasty = evolve("formula", replace(settings, cut_off=0.1), TRAIN, 0)
    assert hasty.program == whole_run.program
    assert len(calls) < in_full and any(cut for _, _, cut in calls)


def test_rotation_takes_the_instances_in_turn_and_picks_on_validation(calls):
    settings = small("formula", generations=6, batch_size=1, rotate=True, select_on="validation")
    run = evolve("formula", settings, TRAIN, 0, VALIDATION)
    trained = [instance for name, instance, _ in calls if name.startswith("train")]
    turns = [now for before, now in zip([-1, *trained], trained, strict=False) if now != before]
    assert sorted(turns[:6]) == [*range(6)] and turns[6:] == turns[:1]
    assert run.front[-1] == (run.program, score(run.program, VALIDATION, settings))


def test_a_run_of_hopeless_programs_has_a_result_and_a_failure_gets_out(calls, monkeypatch):
    monkeypatch.setattr(Formulas, "cost", lambda *_: math.inf)
    run = evolve("formula", small("formula", generations=1), TRAIN, 0)
    assert run.front == [] and parse(run.program.text) == run.program
    monkeypatch.setattr(Formulas, "cost", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        evolve("formula", small("formula"), TRAIN, 0)


@numba.njit
def _decide(interpreter, genome, lengths, now):
    vm = spans(interpreter)
    program = compile_tree(vm, spans(genome), as_int(0), len(genome))
    for lane in range(len(lengths)):
        supply(vm, 1, lane, lengths[lane])
    supply_all(vm, 2, now)
    lane = choose(vm, program, len(lengths), as_int(0))
    return lane, score_of(vm, program, lane), uses(vm, 0), uses(vm, 1)


def test_the_interpreter_chooses_among_supplied_candidates():
    idle, length, now = inputs = supplied(), supplied(), supplied(by_job=False)
    terms = {"t": now, "p": length, "idle": idle, "all": call("sum", length)}
    nodes = ("max", "-", "t", "p", "/", "*", "p", 3.0, "all")
    alphabet = Alphabet({name: Terminal(term, "") for name, term in terms.items()}, nodes, 9)
    vm, rng = new_interpreter(alphabet, 20, inputs), np.random.default_rng(0)
    for count in rng.integers(1, 21, 50):
        p, t = rng.integers(1, 9, count).astype(float), float(rng.integers(9))
        scores = np.maximum(t - p, p * 3 / p.sum())
        assert _decide(vm, alphabet.encode(nodes), p, t) == (scores.argmin(), scores.min(), 0, 1)
