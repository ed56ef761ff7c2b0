import subprocess
import sys

import pytest

# In a process of its own, which no other test has made load a kernel.
KERNELS_LOADED_WHILE_SOLVING = """
import gc, sys
from numba.core.registry import CPUDispatcher
from solvers.single.generator import Point, generate
from gp.problems import problem_in, problem_of
from sweep.methods.catalogue import make_method, methods_for

def loaded():
    return sum(len(each.overloads) for each in gc.get_objects() if type(each) is CPUDispatcher)

jobs = generate(Point(40, 0.6, 0.2), 0, weighted=True)
method = make_method("single", sys.argv[1], {})
method.rehearse([jobs])
before = loaded()
assert before and method.solve(jobs, 0).optimal
print(loaded() - before)
"""


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_a_proof_of_a_long_list_is_not_timed_with_the_loading_of_its_kernels(method):
    command = [sys.executable, "-c", KERNELS_LOADED_WHILE_SOLVING, method]
    assert subprocess.check_output(command, text=True).strip() == "0"
