import csv
import io
import json
import signal
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest

from solvers.core.errors import InputError
from sweep.cli import main
from sweep.schedules.xlsx import workbook
from tests.support import DATA, awkward_instances, needs_data, plain_cost, plain_optimum

JOBS = "job,duration (h),due (h)\nA,4,4\nB,1.5,5\nC,1,5.5\nD,1,6\n"
HOSTILE = ["=1+1", "@SUM(A1)", "[red]x[/red]", "a\x1b[2Jb", "$\\frac$ <b>&", "齿轮"]


def hostile_jobs():
    return "job,p,d\n" + "".join(f"{name},1,{due}\n" for due, name in enumerate(HOSTILE))


def test_the_table_shows_the_order_the_proof_and_the_gain(solve):
    lines = [" ".join(line.split()) for line in solve("p,d\n9,1\n1,2\n1,3\n").out.splitlines()]
    assert "# job start finish due tardiness" in lines
    assert "3 1 2 11 1 10" in lines
    assert "Total tardiness 10, proved optimal." in lines
    assert "Due-date order gives 24: this order saves 14 (58.3%)." in lines


def test_json_has_the_agreed_keys_and_warnings_stay_off_standard_output(solve):
    printed = solve("job,p,d,predecessor\nA,0.1,0,\nB,0.2,0,A\n", "--json")
    result = json.loads(printed.out)
    expected = {"instance": "jobs", "n": 2, "method": "exact", "total_tardiness": 0.4}
    assert result.items() >= {**expected, "sequence": ["A", "B"], "optimal": True}.items()
    assert result["seconds"] >= 0
    assert "ignored 'predecessor'" in printed.err


@pytest.mark.parametrize("weighted", [False, True])
def test_every_instance_in_a_file_gets_its_optimum_in_the_files_units(solve, weighted):
    instances = list(awkward_instances(25, weighted=weighted))
    text = "instance,p,d,w\n" + "".join(
        f"{k},{p / 4},{d / 4},{w / 10}\n"
        for k, jobs in enumerate(instances)
        for p, d, w in zip(jobs.p, jobs.d, jobs.w, strict=True)
    )
    results = map(json.loads, solve(text, "--json").out.splitlines())
    for jobs, result in zip(instances, results, strict=True):
        assert result["optimal"]
        assert result["total_tardiness"] == plain_optimum(jobs) / 40
        assert plain_cost(jobs, [int(name) - 1 for name in result["sequence"]]) == plain_optimum(
            jobs
        )


def test_rounding_that_could_hide_a_better_order_voids_the_proof(solve):
    harmless = json.loads(solve("p,d\n1.00000000000000000001,0\n2,0\n", "--json").out)
    assert harmless["optimal"]
    assert 0 < harmless["tolerance"] < 1e-9
    harmful = json.loads(solve("p,d\n1.00000000000000000001,1\n2,9\n", "--json").out)
    assert harmful["total_tardiness"] == 1e-20
    assert not harmful["optimal"]


def test_a_method_or_a_rule_can_be_chosen(solve):
    spt = json.loads(solve(JOBS, "--method", "spt", "--json").out)
    assert (spt["sequence"], spt["optimal"]) == (["C", "D", "B", "A"], False)
    assert json.loads(solve(JOBS, "--rule", "0 - d", "--json").out)["sequence"] == list("DCBA")
    assert "mnbr (our reconstruction)" in solve(JOBS, "--method", "mnbr").out


def test_standard_input_is_read(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(JOBS.encode("utf-16"))))
    assert main(["solve", "--summary"]) == 0
    assert capsys.readouterr().out.split()[:3] == ["stdin", "2.5", "optimal"]


def test_standard_input_is_read_again_without_a_column_that_the_method_leaves_out(
    monkeypatch, capsys
):
    text = b"job,p,d,release_date\na,2,1,soon\nb,1,1,3\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text)))
    assert main(["solve", "--method", "nbr", "--summary"]) == 0
    said = capsys.readouterr()
    assert said.out.split()[:2] == ["stdin", "2"] and "ignored 'release_date'" in said.err


def test_calendar_times_are_shown_as_dates(solve):
    text = "job,duration (min),due\nA,90,2026-03-02 09:00\n"
    out = solve(text, "--start", "2026-03-02 08:00", "--gantt", "plan.svg").out
    assert "2026-03-02 08:00  2026-03-02 09:30  2026-03-02 09:00" in out
    assert "Total tardiness 30 minutes" in out


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_saved_schedule_can_be_read_again(solve, capsys, name):
    first = json.loads(solve(JOBS, "--json", "--output", name).out)
    assert main(["solve", name, "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert (again["total_tardiness"], again["sequence"]) == (2.5, first["sequence"])


def test_names_stay_text_on_the_terminal_and_in_csv(solve, tmp_path):
    out = solve(hostile_jobs(), "--method", "edd", "--output", "plan.csv").out
    assert "\x1b" not in out
    assert "[red]x[/red]" in out
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        names = [row["job"] for row in csv.DictReader(file)]
    assert names[:4] == ["'=1+1", "'@SUM(A1)", "[red]x[/red]", "a\\x1b[2Jb"]


def test_names_stay_text_in_xlsx_and_svg(solve, tmp_path):
    solve(hostile_jobs(), "--method", "edd", "--output", "plan.xlsx", "--gantt", "plan.svg")
    names = [name.replace("\x1b", "\\x1b") for name in HOSTILE]
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["schedule"]["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    assert set(names) <= set(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())


def test_names_that_look_like_markup_come_back_from_a_workbook(solve, capsys):
    names = ["<r><t>a</t></r>", "<r>&</r>", "A_x0041_", "{=1+1}", "http://a.b", "007"]
    text = "job,p,d\n" + "".join(f"{name},1,{due}\n" for due, name in enumerate(names))
    solve(text, "--method", "edd", "--output", "plan.xlsx")
    assert main(["solve", "plan.xlsx", "--method", "edd", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sequence"] == names


def test_a_plan_that_no_sheet_can_hold_is_refused():
    with pytest.raises(InputError, match="1,048,576 rows"):
        workbook([("schedule", {"position": range(2**20)})])


def test_the_chart_marks_late_jobs(solve, tmp_path):
    solve("p,d\n9,1\n1,2\n1,3\n", "--gantt", "plan.svg")
    chart = ElementTree.parse(tmp_path / "plan.svg")
    for name, count in (("late-jobs", 1), ("on-time-jobs", 2)):
        assert len(chart.findall(f".//*[@id='{name}']//{{*}}path")) == count
    solve(JOBS, "--gantt", "plan.PNG")
    assert (tmp_path / "plan.PNG").read_bytes().startswith(b"\x89PNG")


def test_a_terminal_gets_only_the_ends_of_a_long_list(solve, monkeypatch):
    text = "p,d\n" + "1,1\n" * 600
    assert len(solve(text, "--method", "edd").out.splitlines()) > 600
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "560 more jobs" in solve(text, "--method", "edd").out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["missing.csv"], "missing.csv: No such file"),
        (["--method", "magic"], "unknown method 'magic'"),
        (["--rule", "p +"], ""),
        (["--rule", "p", "--set", "a=1"], "--set"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--gantt", "plan.gif"], ".png or .svg"),
        (["--gantt", "nowhere/plan.png"], "no folder nowhere"),
        (["--output", "./jobs.csv"], "this is an input file"),
    ],
)
def test_bad_input_gets_one_message_and_nothing_is_written(solve, tmp_path, flags, message):
    printed = solve(JOBS, "--output", "plan.csv", *flags, status=2)
    assert printed.out == ""
    assert printed.err.startswith("tardy: ")
    assert message in printed.err
    assert [path.name for path in tmp_path.iterdir()] == ["jobs.csv"]
    assert (tmp_path / "jobs.csv").read_text() == JOBS


def test_the_interrupt_handler_is_put_back(solve):
    before = signal.getsignal(signal.SIGINT)
    solve(JOBS)
    assert signal.getsignal(signal.SIGINT) is before


def test_help_and_solving_import_only_what_they_need(tmp_path):
    (tmp_path / "jobs.csv").write_text(JOBS)
    script = """if True:
        import sys
        from sweep.cli import solve
        assert "numpy" not in sys.modules
        import sweep.api
        solve.main(["jobs.csv"])
        heavy = {"ray", "mlflow", "hydra", "pandas", "matplotlib", "openpyxl", "python_calamine"}
        assert not heavy & set(sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == 0


@needs_data
@pytest.mark.parametrize(
    ("name", "flags", "total"),
    [
        ("decimal-hours.xlsx", [], 13.24),
        ("jobs-across.xlsx", [], 1928),
        ("offset-table.xls", [], 1032),
        ("repeated-ids.csv", [], 27),
        ("long-floats.csv", [], 43644.937),
        ("records.json", [], 37),
        ("count-then-two-lines.txt", [], 106),
        ("three-bare-lines.txt", ["--format", "pdw"], 913),
    ],
)
def test_real_job_lists_give_their_known_results(capsys, name, flags, total):
    assert main(["solve", str(DATA / "job-lists" / name), "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert round(result["total_tardiness"], 3) == total
    assert len(set(result["sequence"])) == result["n"]


@needs_data
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("three-bare-lines.txt", "--format pdw"),
        ("no-due-dates.csv", "no due dates"),
        ("no-durations.xlsx", "'Prioridade' could hold weights"),  # its times are on another sheet
    ],
)
def test_real_job_lists_that_lack_something_say_what(capsys, name, message):
    assert main(["solve", str(DATA / "job-lists" / name)]) == 2
    assert message in capsys.readouterr().err
