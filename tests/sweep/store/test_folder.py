from pathlib import Path

from sweep.cli import main
from tests.sweep.support import UNTRACKED, run, table


def test_a_studys_front_moves_aside_with_its_other_files():
    problem = ["problem=setvar3", "problem.n=10", "problem.T=0.6", "problem.R=[0.2,0.6]"]
    study = ["tune.second_objective=size", "tune.trials=2", "tune.budget=400", "tune.final_seeds=2"]
    assert main(["tune", *UNTRACKED, *problem, *study, "out=out"]) == 0
    front = table("front")
    assert run("method=edd", "problem=table1") == 0
    assert not list(Path("out").glob("front*"))
    assert table("front", "out/earlier/1") == front
    assert Path("out/earlier/1", front[0]["config"]).exists()
