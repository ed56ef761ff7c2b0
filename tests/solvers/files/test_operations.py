import json
from itertools import pairwise

import pytest

HEADER = "job,step,machine,processing_time,due_date"
ROWS = "\nA,20,Mill,3,9\nB,10,Mill,4,8\nA,10,Saw,2,9\nB,100,Mill,5,8\nB,20,Saw,1,8"
ROUTES = {"A": [("Saw", 2), ("Mill", 3)], "B": [("Mill", 4), ("Saw", 1), ("Mill", 5)]}
UNDATED = "Order,Op,Machine,Duration\nA,10,Saw,2\nA,20,Mill,3\nB,10,Mill,4\nB,20,Saw,1\nB,30,Mill,5"


def routes(jobs):
    shop = jobs.instance
    operations = [(jobs.machines[m], p) for m, p in zip(shop.machine, shop.p, strict=True)]
    spans = zip(jobs.names, pairwise(shop.first), strict=True)
    return {name: operations[first:end] for name, (first, end) in spans}


@pytest.mark.parametrize(
    "header",
    [
        HEADER,
        "JobId,OperationId,Subdivision,ProcessingTime,Due",
        "Prod. Order No.,Operation No.,Work Center No.,Run Time,Due Date",
        "JobNum,OprSeq,ResourceGrpID,EstProdHours,ReqDueDate",
        "job_id,task_id,machine_id,duration,due",
        "Job,Op #,M/C,Mins,Due",
        "Job,Step,Department,Hours,Due",
        "Auftrag,Vorgang,Arbeitsplatz,Bearbeitungszeit,Termin",
        "OF,N° phase,Poste,Durée,Échéance",
        "OP,Sequência,Recurso,Tempo,Prazo",
        "Zlecenie,Nr operacji,Stanowisko,Czas,Termin",
        "工件,工序,机器,加工时间,交货期",
    ],
)
def test_steps_are_sorted_as_numbers_under_any_headings(read, header):
    jobs = read(header + ROWS)
    assert (routes(jobs), jobs.d.multiples) == (ROUTES, [9, 8])
    assert jobs.steps == ["10", "20", "10", "20", "100"]


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}\nA,1,Saw,2,9\nA,2,Mill,3,\nB,1,Mill,4,\nB,2,Saw,1,8\nB,3,Mill,5,8.0",
        f"{HEADER}\nA,1,Saw,2,9\n,2,Mill,3,\n\nB,1,Mill,4,8\n,2,Saw,1,\n,3,Mill,5,\nTotal,,,15,",
        f"{HEADER}\nA,,,,9\n,1,Saw,2,\n,2,Mill,3,\nB,,,,8\n,1,Mill,4,\n,2,Saw,1,\n,3,Mill,5,",
        f"{HEADER}\nA,1,Saw,2,9\nA,2,Mill,3,\n,,,5,\nB,1,Mill,4,8\nB,2,Saw,1,\nB,3,Mill,5,\n,,,10,",
        HEADER + ROWS.replace("A,", "A,Op ").replace("B,", "B,Op "),
        {"Orders": "Order no,Customer,Due\nB,x,8\nA,y,9", "Routing": UNDATED},
        {"Routing": UNDATED, "Orders": "Order,Total time,Due\nA,5,9\nB,10,8"},
        {"Routing": UNDATED, "Sheet2": "Order,Wunsch\nA,9\nB,8"},
        json.dumps(
            [
                {"name": name, "due": due, "route": [{"machine": m, "p": p} for m, p in route]}
                for (name, route), due in zip(ROUTES.items(), [9, 8], strict=True)
            ]
        ),
    ],
)
def test_a_due_date_may_be_given_once_or_elsewhere(read, content):
    jobs = read(content)
    assert (routes(jobs), jobs.d.multiples) == (ROUTES, [9, 8])


def test_the_makespan_needs_no_due_dates(read, refusal):
    jobs = read(UNDATED, objective="makespan")
    assert (routes(jobs), jobs.instance.d, jobs.instance.objective.name) == (
        ROUTES,
        None,
        "makespan",
    )
    assert "--objective makespan" in refusal(UNDATED)


def test_weights_and_release_dates_belong_to_the_job(read):
    shop = read(f"{HEADER},weight,release_date\nA,1,x,2,9,2,1\nA,2,y,3,,,\nB,1,y,4,3,5,").instance
    assert (shop.w.tolist(), shop.r.tolist()) == ([2, 5], [1, 0])


def test_an_export_with_set_ups_quantities_and_dates(read):
    jobs = read(
        "Order,Item,Op,Description,Work center,Qty,Setup (h),Run (min/pc),Op due date,Due date\n"
        "W1,P7,0010,Cut,SAW,10,0.5,3,2026-05-05,2026-05-08\n"
        "W1,P7,0020,Turn,L1,,1,6,2026-05-08,2026-05-08\n"
        "W2,P7,0010,Cut,SAW,5,0.5,3,2026-05-06,2026-05-06\n",
        start="2026-05-04 08:00",
        hours="Mon-Fri 08:00-16:00",
    )
    assert routes(jobs) == {"W1": [("SAW", 60), ("L1", 120)], "W2": [("SAW", 45)]}
    assert (jobs.p.multiples, jobs.d.multiples) == ([30, 60, 15], [2400, 1440])
    assert jobs.steps == ["0010", "0020", "0010"]


def test_a_german_export_with_units_and_base_quantities(read):
    jobs = read(
        "Fertigungsaufträge KW 19;;;\n\n"
        "Auftrag;Vrg;ArbPlatz;Vorgangsmenge;Rüstzeit;Einheit;Maschinenzeit;Einheit;Basismenge;"
        "Eckendtermin\n"
        "231;0010;SAE;1.200;15,0;MIN;2,5;MIN;100;13.05.2026\n"
        "231;0020;DRE;1.200;0,5;H;40,0;MIN;1.000;13.05.2026\n"
        "232;0010;DRE;80;20,0;MIN;1,5;MIN;1;08.05.2026\n",
        start="2026-05-04",
    )
    assert routes(jobs) == {"231": [("SAE", 45), ("DRE", 78)], "232": [("DRE", 140)]}


def test_each_order_takes_the_route_of_its_part(read):
    jobs = read(
        {
            "Routing": "Part,Op,Machine,Min/pc\nx,10,Saw,2\nx,20,Mill,3\ny,10,Mill,4\nz,10,Saw,1",
            "Orders": "Order,Part,Qty,Due (min)\nO1,x,10,90\nO2,y,2,40\nO3,x,10,90\nO4,q,1,5",
        }
    )
    route = [("Saw", 20), ("Mill", 30)]
    assert routes(jobs) == {"O1": route, "O2": [("Mill", 8)], "O3": route}
    assert "left out 'q'" in jobs.warnings[0]


def test_each_part_of_an_order_is_a_job(read):
    jobs = read("Order,Part,Step,Machine,p,d\nO,x,10,M,3,9\nO,x,20,N,2,9\nO,y,10,N,4,5")
    assert routes(jobs) == {"O / x": [("M", 3), ("N", 2)], "O / y": [("N", 4)]}


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("A,wash,x,2,9\nA,dry,y,3,9\nA,wash,x,4,9", "in the order of their rows"),
        ("A,1,Saw,2,9\nA,2,SAW,3,9", "took 'SAW' and 'Saw' for the same machine"),
        ("Gear,1,x,2,9\ngear,2,y,3,9", "took 'Gear' and 'gear' for two jobs"),
        ("A,1,M1,2,9\nA,2,M1/M2,3,9", "took 'M1/M2' for a choice of machines"),
        ("A,1,M1,2,9\nA,2,-,3,9", "took '-' for a machine's name"),
        ("A,1,M1,2,9\nA,2,M1+M2,3,9", "several at once is not modelled"),
    ],
)
def test_a_likely_reading_gets_a_warning(read, rows, warning):
    assert warning in read(f"{HEADER}\n{rows}").warnings[0]


def test_a_machine_column_alone_is_ignored_unless_it_is_named(read, refusal):
    jobs = read("job,machine,p,d\nA,M1,3,8\nC,M2,4,8\nB,M1,1,3")
    assert jobs.instance.shop == "single"
    assert "ignored 'machine'" in jobs.warnings[0]
    text = "job,machine,p,d\nA,M1,3,8\nA,M2,4,8\nB,M1,1,3"
    assert "job 'A' has rows for several machines" in read(text).warnings[0]
    assert "has rows for several machines" in refusal(text, resources="machine\nM1\nM2")
    assert read(text, ignore="machine").instance.shop == "single"
    assert read(text, alternatives=True).instance.options.tolist() == [0, 2, 3]
    assert routes(read(text, columns="machine=machine"))["A"] == [("M1", 3), ("M2", 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Resource,Duration,Due\nPlan,Ann,3,8\nKick-off,Bob,,\nBuild,Bob,4,9",
        "Project,Task,Resource,Duration,Due\nX,Plan,Ann,3,8\nX,Build,Bob,4,9",
        "Job,Stage,Department,Duration,Due\nA,1,Sales,3,8\nB,2,Works,4,9",
    ],
)
def test_a_list_of_tasks_is_no_job_shop(read, text):
    jobs = read(text)
    assert (jobs.instance.shop, jobs.p.multiples) == ("single", [3, 4])


def test_ignoring_the_steps_makes_each_row_a_job(read):
    jobs = read(HEADER + ROWS, ignore="step")
    assert (jobs.instance.shop, jobs.instance.n) == ("single", 5)
    assert read(HEADER + ROWS).plain() is None


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,1,x,2,9\nA,2,y,3,10", "job 'A' disagree on its due date: '10' here, but '9' in row 2"),
        ("A,10,x,2,9\nB,10,x,1,1\nA,010,y,3,9", "row 4, 'step': job 'A' has step '010' twice"),
        ("A,1,x,2,9\nA,2,y,3,9\nB,1,y,4,", "row 4, 'due_date': job 'B' has no due date"),
        ("A,1,x,2,9\nA,2,,3,9", "row 3, 'machine': the cell is empty"),
        ("A,1,x,2,9\nA,,y,3,9", "row 3, 'step': the cell is empty"),
        ("A,1,x,2,9\nA,2,y,,", "row 3, 'processing_time': the cell is empty"),
        ("A,2,y,-3,9\nA,1,x,2,9", "row 2, 'processing_time': a processing time cannot be negative"),
    ],
)
def test_a_fault_is_named(refusal, rows, cause):
    assert cause in refusal(f"{HEADER}\n{rows}")


def test_what_a_job_shop_cannot_have_is_refused(refusal):
    assert "leave out --machines" in refusal(HEADER + ROWS, machines=2)
    assert "job 'B' is not in" in refusal({"Routing": UNDATED, "Orders": "Order,Due\nA,9"})
    assert "job 'A' is in row 2 too" in refusal({"R": UNDATED, "O": "Order,Due\nA,9\nB,1\nA,8"})
