"""The formats of published instances, and of their optima."""

import tarfile

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.files.optima import read_optima
from tests.support import DATA, needs_data

CICIRELLO = """Problem Instance: 1
Problem Size: 2
Begin Generator Parameters
Tau: 0.3
R: 0.25
End Generator Parameters
Begin Problem Specification
Process Times:
3
4
Weights:
1
2
Duedates:
5
9
Setup Times:
-1 0 1
-1 1 2
0 1 5
1 0 7
End Problem Specification
"""
JSPLIB = "# two jobs\n2 2\n0 3 1 2\n1 4 0 1\n"


def archived(path, every):
    with tarfile.open(DATA / path) as archive:
        members = [member for member in archive if member.name != "LICENSE"]
        return [archive.extractfile(member).read().decode() for member in members[::every]]


@pytest.mark.parametrize("format", ["cicirello", None])
def test_cicirellos_format(read, format):
    jobs = read(CICIRELLO, format=format)
    shop = jobs.instance
    assert (jobs.names, shop.p.tolist(), shop.w.tolist()) == (["0", "1"], [3, 4], [1, 2])
    assert (shop.setups.tolist(), shop.T, shop.R) == ([[0, 5], [7, 0], [1, 2]], 0.3, 0.25)


def test_jsplib_is_for_the_makespan(read):
    shop = read(JSPLIB, format="jsplib").instance
    assert (shop.machine.tolist(), shop.p.tolist()) == ([0, 1, 1, 0], [3, 2, 4, 1])
    assert shop.objective.name == "makespan"


@pytest.mark.parametrize(
    ("text", "format", "cause"),
    [
        (CICIRELLO.replace("1 0 7\n", ""), "cicirello", "no set-up from '1' to '0'"),
        (CICIRELLO.replace("5\n9\n", "5\n"), "cicirello", "2 jobs, but 1 lines under 'Duedates:'"),
        ("p,d\n1,2", "cicirello", "needs numbers under the line 'Process Times:'"),
        (JSPLIB.replace("2 2", "3 2"), "jsplib", "row 2: announces 3 jobs, but 2 lines follow"),
        (JSPLIB.replace("0 1\n", "0\n"), "jsplib", "row 4: 3 numbers make no pairs"),
        (JSPLIB.replace("1 4", "2 4"), "jsplib", "row 4: there is no machine 2"),
        (JSPLIB, None, "--format jsplib"),
    ],
)
def test_a_fault_is_named(refusal, text, format, cause):
    assert cause in refusal(text, format=format)


@needs_data
def test_public_set_ups_are_read_as_written(read):
    for text in archived("setups/cicirello.tar.xz", 30):
        shop = read(text, format="cicirello").instance
        numbers = text.partition("Setup Times:")[2].partition("End")[0].split()
        before, after, times = np.array(numbers, int).reshape(-1, 3).T
        assert (shop.setups[before, after] == times).all()
        assert shop.setups.sum() == times.sum()


@needs_data
def test_public_job_shops_are_read_as_written(read):
    for text in archived("job-shop/instances.tar.xz", 10):
        shop = read(text, format="jsplib").instance
        lines = [line for line in text.splitlines() if not line.startswith("#")]
        machines, times = np.array(" ".join(lines[1:]).split(), int).reshape(-1, 2).T
        assert (shop.machine.tolist(), shop.p.tolist()) == (machines.tolist(), times.tolist())


@pytest.mark.parametrize(
    ("text", "proved"),
    [
        ("wt-2\t70\nwt-1\t55\nother\t3", [False, False]),
        ("55\n70", [False, False]),
        ("file,optimum\nwt-1.txt,55\nwt-2.txt,70", [True, True]),
        ("optimum,name\n55,wt-1\n70,wt-2", [True, True]),
        ("best,lower,name\n55,55,wt-1\n70,60,wt-2", [True, False]),
        ("name jobs lower upper\nwt-1 9 55 55\nwt-2 9 60 70", [True, False]),
        ("n,instance,best,proved\n40,1,55,no\n40,2,70,yes", [False, True]),
    ],
)
def test_forms_of_a_file_of_optima(tmp_path, text, proved):
    (tmp_path / "optima").write_text(text)
    known = read_optima(tmp_path / "optima", ["wt-1", "wt-2"])
    assert known == {"wt-1": (55, proved[0]), "wt-2": (70, proved[1])}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,1\nb,2", "names none of the instances"),
        ("n,instance,best\n40,1,55\n50,1,70", "row 3.*has a second value"),
        ("wt-1,3,4", "head the values with 'optimum' or 'best'"),
        ("wt-1,-3", "cannot be negative"),
        ('{"wt-1": {"best": 55}}', "give rows of an instance's name and its value"),
    ],
)
def test_a_fault_in_the_optima_is_named(tmp_path, text, cause):
    (tmp_path / "optima").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_optima(tmp_path / "optima", ["wt-1", "wt-2"])
