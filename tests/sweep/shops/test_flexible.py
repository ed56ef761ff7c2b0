import json
from collections import defaultdict

import pytest

from sweep import api
from sweep.cli import main
from tests.checker import IDLE, check_job_shop_schedule

TINY = ["executor=inline", "tracking=none", "report=false", "runs=1", "problem.replications=2"]
STATIC = ["problem=flexible_shop", "problem.n=6", "problem.machines=4", "optimum.time_limit=0"]
STREAM = [
    "problem=dynamic_flexible_shop",
    "problem.machines=3",
    "problem.warm_up=0",
    "problem.n=60",
]
FEW = ["problem.validation_replications=2", "problem.test_replications=2"]
BRIEF = ["gp.population_size=12", "gp.generations=1", "gp.batch_size=1", "gp.elitism=1"]
FJSP = "2 3 1.5\n2  2 1 4 3 2  1 2 3\n2\t1 3 3\t2 1 2 2 5\n"


def everything():
    return api.Jobs(
        [[6, 3], 4, 2.5, 3, 5, 1],
        names=["A", "A", "A", "B", "B", "C"],
        machines=[["saw1", "saw2"], None, "drill", ["saw1", "saw2"], "drill", "saw1"],
        families=["oak", "oak", "oak", "ash", "ash", "oak"],
        setups={("oak", "ash"): 2, ("ash", "oak"): 1, ("drill", "ash", "oak"): 4},
        lags=[0.5, None, None, 1, None, None],
        step_release_dates=[None, None, None, None, 7, None],
        fixed_starts=[None, None, None, None, None, 4],
        speeds={"saw1": 1.5},
        downtime=[("drill", 9, 11), ("saw2", 1, 2)],
        objective="makespan",
    )


def setup(machine, before, after):
    if before is IDLE or (before[0] == "B") == (after[0] == "B"):
        return 0
    return 2 if after[0] == "B" else 4 if machine == "drill" else 1


@pytest.mark.parametrize("method", ["auto", "evolved", "spt"])
def test_a_shop_with_everything_is_planned_from_python(method, tmp_path):
    result = api.solve(everything(), method)
    routes = {
        "A": [("1", "saw1", 4), ("1", "saw2", 3), ("2", None, 4), ("3", "drill", 2.5)],
        "B": [("1", "saw1", 2), ("1", "saw2", 3), ("2", "drill", 5)],
        "C": [("1", "saw1", 2 / 3)],
    }
    steps = {("A", "1"): {"lag": 0.5}, ("B", "1"): {"lag": 1}, ("B", "2"): {"release": 7}}
    ends = check_job_shop_schedule(
        [row | {"machine": None} if row["machine"] == "none" else row for row in result.schedule],
        routes,
        steps=steps | {("C", "1"): {"fixed_start": 4}},
        setup=setup,
        down=defaultdict(list, drill=[(9, 11)], saw2=[(1, 2)]),
        tolerance=1e-9,
    )
    assert result.value == max(ends.values()) >= 20
    assert method != "auto" or (result.optimal and result.value == 20)
    for suffix in "csv", "xlsx", "svg":
        result.save(path := tmp_path / f"plan.{suffix}")
        assert path.stat().st_size


def test_a_set_up_that_is_paused_begins_so_much_earlier(tmp_path):
    jobs = api.Jobs(
        [1],
        names="A",
        machines="m",
        release_dates=[9],
        setups={(None, "A"): 4},
        downtime=[("m", 4, 6), ("m", 7, 8)],
        objective="makespan",
    )
    assert api.solve(jobs, "spt")._schedule.columns["setup_start"] == [2]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"machines": 2, "lags": [1, 1]}, "need a job shop"),
        ({"machines": [["a", "A"], "b"]}, "has 'A' twice"),
        ({"machines": [[], "b"]}, "one or more machines"),
        ({"processing_times": [[1, 2, 3], 1]}, "one time or one for each"),
        ({"steps": [1, 1]}, "has step '1' twice"),
        ({"speeds": {"c": 2}}, "given for 'c', on which no operation can run"),
        ({"speeds": {"a": 0}}, "a speed must be above 0"),
        ({"downtime": [("a", 3, 2)]}, "cannot finish before it starts"),
        ({"downtime": [("a", 3)]}, "must list .machine, start, finish."),
        ({"lags": [-1, 0]}, "a lag cannot be negative"),
        ({"lags": ["soon", 0]}, "operation 1, lags"),
        ({"setup_times": [1, 1]}, "give setups by family"),
    ],
)
def test_bad_lists_are_refused_with_their_cause(keys, message):
    given = {"processing_times": [1, 2], "names": "JJ", "machines": [["a", "b"], "b"]}
    with pytest.raises(api.InputError, match=message):
        api.Jobs(**given | keys, objective="makespan")


def test_a_benchmark_file_keeps_its_numbers(tmp_path, capsys):
    (path := tmp_path / "mk.txt").write_text(FJSP)
    main(["solve", str(path), "--format", "fjsp", "--json"])
    result = json.loads(capsys.readouterr().out)
    routes = {
        "1": [("1", "1", 4), ("1", "3", 2), ("2", "2", 3)],
        "2": [("1", "3", 3), ("2", "1", 2), ("2", "2", 5)],
    }
    assert max(check_job_shop_schedule(result["schedule"], routes).values()) == 7
    assert (result["objective"], result["value"], result["optimal"]) == ("makespan", 7, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("jobs\n", "row 1: --format fjsp is a line"),
        ("2 3\n1 1 1 4\n", "announces 2 jobs, but 1 lines follow"),
        ("1 3\n2 1 1 4\n", "row 2: the line ends within operation 2 of 2"),
        ("1 3\n1 2 1 4 2\n", "ends within operation 1"),
        ("1 3\n1 1 1 4 9\n", "goes on after its 1 operations"),
        ("1 3\n1 0 7\n", "operation 1 has no machine"),
        ("1 3\n0\n", "a job needs an operation"),
        ("1 3\n1 1 4 4\n", "no machine 4 among the 3"),
        ("1 3\n1 2 1 4 1 5\n", "twice"),
        ("1 3\n1 1 1 -4\n", "negative"),
    ],
)
def test_a_broken_benchmark_file_is_refused_with_its_place(text, message, tmp_path):
    (path := tmp_path / "mk.txt").write_text(text)
    with pytest.raises(api.InputError, match=message):
        api.read(path, format="fjsp")


def test_a_users_method_may_choose_the_machines_or_leave_them(tmp_path):
    (path := tmp_path / "mk.txt").write_text(FJSP)
    [jobs] = api.read(path, format="fjsp")

    def first_options(jobs, rng):
        return {"sequence": range(4), "machines": jobs.machine[jobs.first_option[:-1]]}

    assert [row["machine"] for row in api.solve(jobs, first_options).schedule] == [*"1321"]
    assert api.solve(jobs, lambda jobs, rng: range(4)).schedule[0]["machine"] == "3"
    assert (
        api.solve(jobs, lambda jobs, rng: lambda queue: queue.PT).value
        == api.solve(jobs, "spt").value
    )


@pytest.mark.parametrize(
    ("problem", "kind"), [(STATIC, "jobshop_flexible"), (STREAM, "jobshop_routing")]
)
@pytest.mark.parametrize(
    "method",
    [["method=dynamic", *BRIEF], ["method=discover", "discover.budget=0.01", "discover.rounds=1"]],
)
def test_the_learners_find_a_rule_that_can_be_explained(problem, kind, method, tmp_path, capsys):
    sweep = api.run(*problem, *method, *TINY, *FEW, f"out={tmp_path}")
    assert sweep.failures.empty
    file = next((tmp_path / "programs").glob("*run1.json"))
    assert api.load_rule(file).text.startswith(f"{kind}: ")
    assert not main(["explain", str(file), "--time-limit", "1"])
    assert "least" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["baseline_mtgp", "baseline_gpjss"])
def test_the_baselines_result_is_the_best_of_its_last_generation(name, tmp_path):
    small = ["problem.machines=3", "problem.warm_up=0", "problem.n=60", "gp.elitism=0"]
    words = [f"experiment={name}", *small, *BRIEF[:2], *TINY, *FEW, f"out={tmp_path}"]
    assert api.run(*words).failures.empty
    program = api.load_rule(next((tmp_path / "programs").glob("*run1.json")))._program
    records = map(json.loads, (tmp_path / "journal.jsonl").read_text().splitlines())
    [history] = filter(None, (each.get("result", {}).get("history") for each in records))
    assert program.size == history["best_size"][-1]


def test_only_a_hand_made_rule_takes_a_routing(tmp_path):
    words = [*STREAM, *TINY[:3], "problem.replications=1", *FEW]
    found = api.run(*words, "method=spt,atc", "routing=end,wiq", f"out={tmp_path}").results
    assert found[found.cell.str.contains("routing")].groupby("cell").value.sum().nunique() == 4
    for method, routing in ("evolved", "wiq"), ("spt", "rule"):
        with pytest.raises(api.InputError, match="routing is"):
            api.run(*words, f"method={method}", f"routing={routing}", f"out={tmp_path}/{method}")


@pytest.mark.parametrize(
    ("problem", "rule"), [(STATIC, "{} + LATER"), (STREAM, "route = {} + WIQ; sequence = {}")]
)
def test_a_users_terminal_serves_every_decision(problem, rule, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "from sweep import api\n\n@api.terminal\ndef left(PT, WKR):\n    return WKR - PT\n"
    (tmp_path / "flexible_terms.py").write_text(source)
    values = []
    for term in "left", "(WKR - PT)":
        words = ["method=rule", f"rule='{rule.replace('{}', term)}'", "plugins=[flexible_terms]"]
        found = api.run(
            *problem, *words, *TINY[:3], "problem.replications=2", *FEW, f"out=out{len(term)}"
        )
        values.append(found.results.query("method == 'rule'").value.tolist())
    assert values[0] and values[0] == values[1]


@pytest.mark.parametrize(("problem", "active"), [(STATIC, "false"), (STREAM, "true")])
def test_a_kind_of_schedule_that_the_shop_lacks_is_refused(problem, active, tmp_path):
    with pytest.raises(api.InputError, match="active"):
        api.run(*problem, "method=discover", f"active={active}", *TINY, f"out={tmp_path}")
