"""The two tiers of tests: the quick ones always run, and the others with --all."""

import gc
from fnmatch import fnmatch

import pytest

# These start Ray, MLflow's server, SLURM, PostgreSQL or a browser, or run at full size.
SLOW_FILES = [
    "sweep/execution/*",
    "sweep/tracking/*",
    "sweep/test_checkpoints.py",
    "sweep/test_evolved.py",
    "sweep/test_faults.py",
    "sweep/test_notebooks.py",
    "sweep/test_objectives.py",
    "sweep/test_seeded.py",
    "sweep/test_several_objectives.py",
    "sweep/methods/test_discover.py",
    "sweep/methods/test_fit.py",
    "sweep/methods/test_own_operators.py",
    "sweep/problems/test_own_problem.py",
    "sweep/report/test_learners.py",
    "sweep/report/test_paper.py",
    "sweep/shops/test_flexible.py",
    "sweep/tuning/test_advice.py",
    "sweep/tuning/test_options.py",
    "sweep/tuning/test_storage.py",
    "sweep/tuning/test_tune.py",
]
# The same goes for these single tests, in files that are otherwise quick.
SLOW_TESTS = {
    "test_2000_operations_are_planned_better_than_by_any_hand_made_rule",
    "test_ctrl_c_gives_the_best_plan_so_far",
    "test_every_experiment_composes",
    "test_every_method_runs_in_one_sweep_and_none_beats_the_optimum",
    "test_exact_gives_the_delft_optima_up_to_200_jobs",
    "test_no_command_shows_or_writes_a_password",
    "test_seeded_runs_give_the_results_of_the_release",
    "test_workers_get_the_source_of_the_module_and_of_those_that_it_imports",
    "test_workers_need_no_file",
}
# Any test is slow that starts a command as a process, or needs a network or a database.
SLOW_FIXTURES = {"start", "network", "postgres"}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure():
    # Numba's compiler makes millions of objects that live on, and each collection visits them all.
    gc.set_threshold(100_000)


def pytest_collection_modifyitems(config, items):
    """A file that the command line names is run whole."""
    tests = config.rootpath / "tests"
    named = {
        (config.invocation_params.dir / arg.partition("::")[0]).resolve() for arg in config.args
    }

    def is_left_out(item: pytest.Item):
        name = item.path.relative_to(tests).as_posix()
        is_slow = (
            any(fnmatch(name, pattern) for pattern in SLOW_FILES)
            or item.originalname in SLOW_TESTS
            or not SLOW_FIXTURES.isdisjoint(item.fixturenames)
        )
        return is_slow and item.path not in named

    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=list(filter(is_left_out, items)))
        items[:] = [item for item in items if not is_left_out(item)]
