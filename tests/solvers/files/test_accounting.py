"""Nothing that could change a plan is passed over in silence, however the file was saved."""

import random
import string
from datetime import datetime
from itertools import product

import pytest

from sweep.cli.template import SHEETS

DATED = {"start": "2026-03-02 08:00", "hours": "Mon-Fri 08:00-16:00"}
# What a column may hold, by its job's and its step's number, if it is to change a plan.
CONTENTS = {
    "machines": lambda rng, job, step: rng.choice(["lathe", "mill", "saw"]),
    "machine numbers": lambda rng, job, step: rng.randint(1, 3),
    "a choice": lambda rng, job, step: rng.choice(["a|b", "b", "a|c"]),
    "states": lambda rng, job, step: ["Open", "Closed"][job % 2],
    "unknown states": lambda rng, job, step: ["Q1", "Q7"][job % 2],
    "yes or no": lambda rng, job, step: ["yes", "no"][job % 2],
    "marks": lambda rng, job, step: ["x", ""][job % 2],
    "flags": lambda rng, job, step: job % 2,
    "steps": lambda rng, job, step: 10 * (step + job % 2),
    "releases": lambda rng, job, step: 7 * job % 23,
    "dates": lambda rng, job, step: f"2026-03-{2 + job % 9:02}",
    "weights": lambda rng, job, step: round(rng.uniform(1, 9), 1),
    "quantities": lambda rng, job, step: rng.randint(10, 5000),
    "lags": lambda rng, job, step: f"{rng.randint(1, 40)} min",
    "one fixed start": lambda rng, job, step: 12 if (job, step) == (1, 1) else "",
    "predecessors": lambda rng, job, step: f"J{job - 1}" if job else "",
}


@pytest.mark.parametrize("kind", CONTENTS)
@pytest.mark.parametrize("steps", [1, 3])
def test_a_column_under_an_unknown_heading_is_never_passed_over(read, kind, steps):
    for seed in range(15):
        rng = random.Random(seed)
        heading = "".join(rng.choices(string.ascii_lowercase, k=7)) + rng.choice(["", " 2", "_x"])
        rows = [["job", "step", "machine", "p", "d"]]
        for job, step in product(range(rng.choice([5, 9, 40])), range(1, steps + 1)):
            rows.append([f"J{job}", step, f"M{rng.randint(1, 4)}", rng.randint(1, 9), 30 + job % 7])
        added = [heading, *(CONTENTS[kind](rng, int(row[0][1:]), row[1]) for row in rows[1:])]
        rows = [row if steps > 1 else [row[0], *row[3:]] for row in rows]
        assert not read(as_text(rows)).warnings
        at = rng.randint(1, len(rows[0]))
        jobs = read(
            as_text([*row[:at], cell, *row[at:]] for row, cell in zip(rows, added, strict=True))
        )
        assert jobs.left_out == (repr(heading),) and "--" in jobs.warnings[0]


def as_text(rows, separator=","):
    return "\n".join(separator.join("" if it is None else str(it) for it in row) for row in rows)


def test_what_is_plainly_harmless_gets_no_warning(read, refusal):
    text = "job,p,d,Customer,Remark,Plant\nA,1,2,Acme,call first,7\nB,2,3,Acme,,7\nC,2,3,Bolt,,7"
    assert not read(text).warnings
    assert "ignored 'Customer': it is not used" in refusal(text, strict=True)
    assert not read(text, strict=True, ignore="Customer,Remark,Plant").warnings
    assert "'Custmer' is unknown" in refusal(text, ignore="Custmer")


def test_a_sheet_that_shares_a_key_is_named(read):
    book = {"Jobs": "job,p,d\nA,1,2\nB,2,3", "More": "job,qwert\nA,4\nB,1"}
    assert read(book).left_out == ("sheet 'More'",)
    assert not read(book, ignore="sheet More").warnings


@pytest.mark.parametrize(
    ("where", "names"),
    [("State=open", "AC"), ("state!=OPEN", "B"), ("p>=2", "BC"), (["p<3", "State=open|x"], "A")],
)
def test_where_keeps_rows(read, where, names):
    jobs = read("job,p,d,State\nA,1,2,Open\nB,2,3,Done\nC,3,3,open", where=where)
    assert jobs.names == list(names)


def test_where_refuses_what_it_cannot_mean(refusal):
    text = "job,p,d,State\nA,1,2,Open\nB,2,3,Done"
    for where, cause in ("Stat=Open", "Stat"), ("State", "write it as"), ("State=Opn", "Opn"):
        assert cause in refusal(text, where=where)


LAYOUTS = {
    "template": (SHEETS, DATED),
    "a column for each machine": (
        {
            "Jobs": [
                ("job", "due", "M1", "M2", "M3"),
                ("A", 9, 5, 2.5, 4),
                ("B", 8, 3, None, 1),
                ("C", 7, 4, 4, 5),
            ]
        },
        {},
    ),
    "machines beside times": (
        {
            "Routes": [("job", "Step 1", "Step 2"), ("A", "saw", "mill"), ("B", "mill", "saw")],
            "Times": [("job", "Step 1", "Step 2"), ("A", 4, 3.5), ("B", 5, 2)],
        },
        {"objective": "makespan"},
    ),
    "times by product": (
        {
            "Orders": [
                ("order", "product", "due"),
                ("A", "bolt", 5),
                ("B", "nut", 4),
                ("C", "bolt", 9),
            ],
            "Times": [
                ("product", "machine", "time"),
                ("bolt", "saw", 4),
                ("bolt", "mill", 6.5),
                ("nut", "saw", 2),
            ],
        },
        {"alternatives": True},
    ),
}
DATES = [lambda it: it, str, lambda it: f"{it:%d.%m.%Y %H:%M}", lambda it: f"{it:%d %b %Y %H:%M}"]


def respelt(sheets, case, date, title, comma):
    def cell(value):
        if isinstance(value, datetime):
            return date(value)
        if isinstance(value, float) and comma:
            return str(value).replace(".", ",")
        return value

    above = [["Planning export"], []] if title else []
    return {
        case(name): [*above, [*map(case, rows[0])], *([*map(cell, row)] for row in rows[1:])]
        for name, rows in sheets.items()
    }


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_alike_however_it_is_saved(read, layout):
    sheets, options = LAYOUTS[layout]
    expected = read(sheets, **options).instance
    assert expected.shop == "jobshop"
    cases = [str, str.upper, str.title, lambda text: f" {text.replace('_', ' ')} "]
    for habits in product(cases, DATES if options is DATED else DATES[:1], [0, 1], [0, 1]):
        jobs = read(respelt(sheets, *habits), **options)
        assert jobs.instance.fingerprint == expected.fingerprint, habits


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_the_template_is_read_alike_as_text_files(read, separator):
    expected = read(SHEETS, **DATED).instance.fingerprint
    for habits in product([str, str.upper], DATES[1:], [0, 1], [separator == ";"]):
        jobs, *others = (as_text(it, separator) for it in respelt(SHEETS, *habits).values())
        files = dict(zip(("resources", "downtime", "setups"), others, strict=True))
        assert read(jobs, **files, **DATED).instance.fingerprint == expected, habits
        in_one = read("\n\n".join([jobs, *others]), **DATED) if not habits[2] else None
        assert in_one is None or in_one.instance.fingerprint == expected, habits


def test_choices_are_read_in_each_form(read, refusal):
    head = "job,step,machine,p,d"
    rows = f"{head}\nA,1,x,4,9\nA,1,y,6,9\nA,2,y,1,9"
    expected = read(rows, alternatives=True).instance
    assert (expected.options.tolist(), expected.p.tolist()) == ([0, 2, 3], [4, 6, 1])
    assert "--alternatives" in refusal(rows)
    same = [
        read(f"{head},option\nA,2,y,1,9,1\nA,1,x,4,9,1\nA,1,y,6,9,2"),
        read(f'{head}\nA,1,"(x, y)","[4, 6]",9\nA,2,"(y,)",1,9'),
        read(f"{head}\nA,1,x|y,4|6,9\nA,2,y,1,9"),
        read(f"{head}\nA,1,g,12,9\nA,2,y,2,9", resources="machine,group,speed\nx,g,3\ny,g,2"),
    ]
    assert {(it.instance.fingerprint, it.warnings) for it in same} == {(expected.fingerprint, ())}
    assert "3 times for 2 machines" in refusal(f"{head}\nA,1,x|y,4|6|7,9\nA,2,y,1,9")


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        ({"resources": "machine,speed\nx,2"}, "does not list 'y'"),
        ({"resources": "machine,speed\nx,80\ny,120"}, "per cent"),
        ({"resources": "machine,speed,capacity\nx,1,2\ny,1,1"}, "capacity"),
        ({"resources": "machine,group\nx,saws\ny,saws."}, "for 2 groups"),
        ({"downtime": "start,finish\n1,2"}, "taken for all of them"),
        ({"downtime": "machine,start,finish\nz,1,2"}, "given for 'z'"),
        ({"resources": "machine,hours\nx,6-22\ny,"} | DATED, "reach beyond --hours"),
    ],
)
def test_a_doubt_about_a_side_table_is_named(read, files, doubt):
    jobs = read("job,step,machine,p,d\nA,1,x,4,9\nA,2,y,1,9", unit="hours", **files)
    assert doubt in jobs.warnings[0] and jobs.is_in_doubt


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"resources": "machine,speed\nx,0\ny,1"}, "row 2, 'speed': a speed must be above 0"),
        ({"resources": "machine,hours\nx,6-22\ny,"}, "need --unit, and a --start"),
        ({"resources": "machine,speed\nx,1\ny,1\nx,2"}, "row 4, 'machine'"),
        ({"resources": "a,b\n1,2"}, "found no machines"),
        ({"downtime": "machine,start,finish\nx,3,2"}, "cannot finish before it starts"),
        ({"downtime": "machine,start,finish\nx,3,"}, "row 2, 'finish'"),
    ],
)
def test_a_fault_in_a_side_table_is_named(refusal, files, cause):
    assert cause in refusal("job,step,machine,p,d\nA,1,x,4,9\nA,2,y,1,9", **files)
