"""The two tiers of tests: the quick ones always run, and the others with --all."""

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
    "sweep/methods/test_discover.py",
    "sweep/methods/test_own_operators.py",
    "sweep/problems/test_own_problem.py",
    "sweep/report/test_learners.py",
    "sweep/report/test_paper.py",
    "sweep/tuning/test_options.py",
    "sweep/tuning/test_storage.py",
]
# Any test is slow that starts a command as a process, or needs a network or a database.
SLOW_FIXTURES = {"start", "network", "postgres"}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_collection_modifyitems(config, items):
    """A file that the command line names is run whole."""
    tests = config.rootpath / "tests"
    named = {(config.invocation_params.dir / it.partition("::")[0]).resolve() for it in config.args}

    def is_left_out(item: pytest.Item):
        name = item.path.relative_to(tests).as_posix()
        is_slow = any(fnmatch(name, pattern) for pattern in SLOW_FILES)
        return (
            is_slow or not SLOW_FIXTURES.isdisjoint(item.fixturenames)
        ) and item.path not in named

    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=list(filter(is_left_out, items)))
        items[:] = [item for item in items if not is_left_out(item)]
