import io
import json
import random
import zipfile
from pathlib import Path

import pytest

from solvers.core.errors import InputError
from solvers.files import limits, read_job_lists
from tests.support import DATA, needs_data

SAMPLES = Path(__file__).parent / "samples"
JOBS = ([3, 1, 4, 2], [5, 2, 6, 9], [1, 1, 1, 1])
WEIGHTED = (*JOBS[:2], [7, 8, 0, 1])
RECORDS = [{"p": p, "d": d} for p, d in zip(*JOBS[:2], strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        "4\n3 5\n1 2\n4 6\n2 9\n",
        "4\t\t\r\n3\t5\r\n1\t2\r\n\r\n4\t6\r\n2\t9",
        "4\n3 1 4 2\n5 2 6 9\n",
        "4\n3, 1, 4, 2\n5, 2, 6, 9\n",
        "3 5\n1 2\n4 6\n2 9\n",
        "# a comment\nn = 4\n3 5\n1 2\n4 6\n2 9\n",
        "First example\n4\n  3   5\n1\t2\n4 6\n2 9\n",
    ],
)
def test_two_bare_quantities_are_p_and_d(values, text):
    assert values(text) == JOBS


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("4\n3 5 7\n1 2 8\n4 6 0\n2 9 1\n", "pdw"),
        ("3,7,5\n1,8,2\n4,0,6\n2,1,9\n", "pwd"),
        ("4\n3 1 4 2\n7 8 0 1\n5 2 6 9\n", "pwd"),
        ("1 0 3 5 7\n2 0 1 2 8\n3 0 4 6 0\n4 0 2 9 1\n", "jxpdw"),
        ("a,b,c\n3,7,5\n1,8,2\n4,0,6\n2,1,9\n", "pwd"),
        ("1 2 3 4\n3 1 4 2\n5 2 6 9\n7 8 0 1\n", "jpdw-lines"),
    ],
)
def test_more_bare_quantities_need_their_order(values, refusal, text, format):
    assert ("--columns" if text.startswith("a") else "--format") in refusal(text)
    assert values(text, format=format) == WEIGHTED


def test_the_generators_parameters_come_from_the_text_or_the_name(read):
    in_text = read("1\n3 5\n\nRDD=0.20\nTF=0.60").instance
    in_name = read("1\n3 5\n", name="random_RDD=0.2_TF=0.6_#1.dat").instance
    assert (in_text.T, in_text.R) == (in_name.T, in_name.R) == (0.6, 0.2)
    assert in_name.name == "random_RDD=0.2_TF=0.6_#1"


@pytest.mark.parametrize("lead", ["", "2\n"])
def test_counted_instances_may_follow_each_other(read_all, lead):
    lists = read_all(f"{lead}3\n1 2\n3 4\n5 6\n\n1\n7 8\n")
    assert [(it.instance.name, it.instance.n) for it in lists] == [("jobs-1", 3), ("jobs-2", 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n1 2\n3 4\n", "row 1: announces 3 jobs, but 2 rows"),
        ("1\n1 2\n3 4\n", "row 1: announces 1 job"),
        ("3\n1 2\n3\n5 6\n", "row 3: a value is missing"),
        ("3\n1 2\n3 4 9\n5 6\n", "row 3: 3 values, but row 2 has 2"),
        ("3\n1 2\n3 x\n5 6\n", "row 3, column 2: 'x' is not a number"),
        ("3\nx 2\n3 4\n5 6\n", "row 2, column 1: 'x' is not a number"),
        ("4\n1 2 3 4\n5 6 x 8\n", "column 3, row 3: 'x' is not a number"),
        ("1,2\n#DIV/0!,4\n5,6\n", "row 2, column 1: '#DIV/0!' is not a number"),
        ("0\n", "no jobs"),
        ("999999999999\n1 2\n", "announces 999999999999 jobs"),
    ],
)
def test_a_fault_in_bare_numbers_is_named_with_its_place(refusal, text, message):
    assert message in refusal(text)


def test_orlib_finds_n_in_the_values_or_asks_for_it(read_all, refusal):
    lists = read_all("30 40 1 2\n50 60 70 80\n3 4 90 0\n", format="orlib")
    assert [it.instance.d.tolist() for it in lists] == [[50, 60], [90, 0]]
    assert lists[1].instance.w.tolist() == [3, 4]
    assert "--jobs" in refusal("1 2 3 4 5 6", format="orlib")
    assert len(read_all("1 2 3 4 5 6", format="orlib", jobs=1)) == 2
    assert "whole instances of 4 jobs" in refusal("1 2 3 4 5 6", format="orlib", jobs=4)
    assert "row 2, p: a processing time" in refusal("1 2 3\n-4 5 6", format="orlib", jobs=1)


@needs_data
@pytest.mark.parametrize("n", [40, 50, 100])
def test_the_or_library_files_hold_125_instances(n):
    path = DATA / "orlib" / f"wt{n}.txt"
    assert [jobs.instance.n for jobs in read_job_lists(path, format="orlib")] == [n] * 125
    with pytest.raises(InputError, match="--format orlib"):
        read_job_lists(path)


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"name": "x", "meta": {"tags": ["a"]}, "plan": {"jobs": RECORDS}},
        {"machines": [{"id": 1}], "jobs": [{**job, "tags": ["a"]} for job in RECORDS]},
        {"n": 4, "processing_times": JOBS[0], "due_dates": JOBS[1]},
        dict(zip("abpd", RECORDS, strict=True)),
        {"p": dict(enumerate(JOBS[0])), "d": dict(enumerate(JOBS[1]))},
        {"columns": ["p", "d"], "data": [[job["p"], job["d"]] for job in RECORDS]},
        [["p", "d"], *([job["p"], str(job["d"])] for job in RECORDS)],
        {"jobs": [[job["p"], job["d"]] for job in RECORDS]},
    ],
)
@pytest.mark.parametrize("indent", [None, 2])
def test_json_is_read_in_every_common_shape(values, document, indent):
    assert values(json.dumps(document, indent=indent)) == JOBS


def test_json_may_have_a_record_a_line_or_several_instances(read_all, values):
    assert values("\n".join(map(json.dumps, RECORDS))) == JOBS
    assert values('{"p": 3, "d": 5}') == ([3], [5], [1])
    lists = read_all(
        json.dumps([{"name": "x", "jobs": RECORDS}, {"name": "y", "p": [1], "d": [2]}])
    )
    assert [it.instance.name for it in lists] == ["jobs-x", "jobs-y"]


def test_json_weights_beside_the_jobs_are_not_missed(read):
    assert "ignored 'weights'" in read(json.dumps({"jobs": RECORDS, "weights": [1]})).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"p": 1, "d": 2}, {"p": 1}]', "record 2, 'd': the cell is empty"),
        ('[{"p": 1}, {"p": 1, "d": 2}]', "record 1, 'd': the cell is empty"),
        ('[{"p": 1, "d": 2}, 7]', "record 2: a job must be an object"),
        ('[{"p": NaN, "d": 2}]', "record 1, 'p': 'nan' is not a number"),
        ('[{"p": true, "d": 2}]', "'True' is not a number"),
        ('[{"p": 1, "p": 2, "d": 2}]', "'p' appears twice"),
        ('{"p": [1, 2], "d": [1]}', "'p' has 2 values, but 'd' has 1"),
        ('[{"p": 1, "d": 2},\n]', "line 2, column 1: invalid JSON"),
        ('[{"p": 1, "who": "me"}]', "no due dates"),
        ('[{"p": 1, "d": 1' + "0" * 5000 + "}]", "record 1, 'd'"),
        ("[]", "no processing times"),
        ("[" * 50 + "]" * 50, "nested deeper"),
        ("[" * 100_000, "nested deeper"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_in_json_is_named_with_its_place(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        *((it, "Tâche;Durée;Échéance", "Pièce") for it in ("utf-8-sig", "utf-16", "utf-16-le")),
        *((it, "Tâche;Durée;Échéance", "Pièce") for it in ("utf-32", "cp1252", "mac_roman")),
        ("cp1252", "job;p;d", "Müller & Søn – Größe"),
        ("cp1252", "job;p;d", "Peça não"),
        ("cp850", "Auftrag;Dauer;Fälligkeit", "Gehäuse"),
        ("cp1250", "Zlecenie;Pracochłonność;Termin", "Łożysko"),
        ("cp1250", "Zlecenie;Czas trwania;Termin", "Wał łożyska"),
        ("cp1251", "Заказ;Длительность;Срок", "Корпус"),
        ("cp1251", "job;p;d", "Корпус насоса"),
        ("gbk", "工件;加工时间;交货期", "齿轮"),
    ],
)
def test_text_is_read_in_any_common_encoding(read, encoding, header, name):
    assert read(f"{header}\n{name};1;2\n".encode(encoding)).names == [name]


def test_a_guessed_encoding_gets_a_warning_and_can_be_overruled(read):
    content = "job,p,d\nČep,1,2\n".encode("cp1250")
    assert "--encoding" in read(content).warnings[0]
    assert read(content, encoding="cp1250").names == ["Čep"]


@pytest.mark.parametrize("sample", ["plan.xls", "plan.ods"])
def test_a_workbook_is_known_by_its_content(values, sample):
    content = (SAMPLES / sample).read_bytes()
    expected = ([1.5, 0.25, 4], [4, 24.5, 2], [2, 1, 3])
    assert values(content, name="plan.txt", start="2026-03-02 08:00") == expected


def test_each_sheet_with_jobs_is_an_instance(read_all, refusal):
    book = {"Notes": [["Hello"]], "Mon": [["p", "d"], [1, 2]], "Tue": [["p", "d"], [3, 4]]}
    assert [it.instance.name for it in read_all(book)] == ["jobs-Mon", "jobs-Tue"]
    assert [it.instance.p.tolist() for it in read_all(book, sheet="tue")] == [[3]]
    assert "no sheet 'Wed'" in refusal(book, sheet="Wed")
    assert "sheet 'Wed', row 2, 'd'" in refusal(book | {"Wed": [["p", "d"], [3, "#DIV/0!"]]})


def test_csv_lines_in_one_column_of_a_sheet_are_split(values):
    assert values({"a": [["p;d"], ["1,5;2"]]}) == ([1.5], [2], [1])


def repacked(content, member, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            assert name != member or old in part
            target.writestr(name, part.replace(old, new) if name == member else part)
    return buffer.getvalue()


def test_a_sparse_giant_sheet_is_refused_unopened(refusal):
    assert "20,000,000 cells" in refusal({"a": [["p", "d"], *[[]] * 5000, {"XFD": 1}]})
    row = b"<table:table-row>"
    giant = b'<table:table-row table:number-rows-repeated="9000000">'
    content = repacked((SAMPLES / "plan.ods").read_bytes(), "content.xml", row, giant)
    assert "20,000,000 cells" in refusal(content)


def test_a_workbook_that_unpacks_too_far_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("solvers.files.grids.packages.MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in refusal({"a": [["p", "d"], [1, 2]]})


def test_too_many_bytes_or_jobs_are_refused(refusal, tmp_path):
    assert "1,000,000 jobs" in refusal("p,d\n" + "1,2\n" * (limits.MAX_JOBS + 1000))
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_job_lists(tmp_path / "big.csv")


@pytest.mark.parametrize(
    "content",
    [
        b'job;Dauer (h);due;w\n"A";1,5;14.03.2026 08:00;2\nB;2 h;15.03.2026;1\nTotal;3,5;;\n',
        b"3\n1 2\n3 4\n5 6\nRDD=0.2\n",
        b'{"jobs": [{"id": "a", "p": 1.5, "d": [2]}], "x": {"p": [1], "d": [2]}}',
        (SAMPLES / "plan.ods").read_bytes(),
    ],
    ids=["csv", "text", "json", "ods"],
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read_all, content):
    rng = random.Random(0)
    refused = 0
    for _ in range(150):
        damaged = bytearray(content)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.randint(0, 3)] = rng.choices(b'019.,;:-"\n []{}\xe4\0e', k=1)
        try:
            read_all(bytes(damaged), start="2026-03-02", unit="hours")
        except InputError:
            refused += 1
    assert refused > 0


@pytest.mark.parametrize("sheet", [None, "1"])
def test_json_without_a_table_is_refused(refusal, sheet):
    assert "there are no processing times" in refusal('{"plan": {"author": "Ann"}}', sheet=sheet)
