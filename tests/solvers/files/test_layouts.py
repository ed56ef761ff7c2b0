# ruff: noqa: RUF001
import pytest

JOBS = ([3, 1, 4], [5, 2, 6], [1, 1, 1])
CLEAN = "job,p,d\nA,3,5\nB,1,2\nC,4,6\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", "    ", ", ", " ; ", ",\t")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,,\n")),
        f"Plan for week 12, by machine\n\n{CLEAN}",
        f"# Exported: 2026-01-05\n# Rows: 3\n{CLEAN}",
        f"3\n{CLEAN}",
        f"Details,Values,\n{CLEAN}",
        f"sep=;\n{CLEAN.replace(',', ';')}",
        f"```csv\n{CLEAN}```\n",
        f"{CLEAN}Total,8,\n",
        f"{CLEAN}Summe:,8,13\n",
        f"{CLEAN},8,\n",
        f"{CLEAN},8,13\n",
        f"{CLEAN}Total,8,13\nAverage,2.67,4.33\n",
        f"{CLEAN}\nTotal tardiness,2,\nPrinted on Monday\n",
        f"{CLEAN}\nResults\nJob,Start,End\nA,0,3\n",
        "job,p,d\nA,3,5\nB,1,2\nWeek 1 total,4,\nC,4,6\nWeek 2 total,4,\nGrand total,8,\n",
        f"{CLEAN}D,,\nE,,\n",
        "job,p,d\nA,3,5\nB,1,2\nSubtotal,4,\nC,4,6\nSubtotal,4,\nTotal,8,\n",
        "job,p,d\nA,3,5\nB,1,2\nSubtotal,4,7\nC,4,6\nSubtotal,4,6\nTotal,8,13\n",
        ",,,\n,job,p,d\n,A,3,5\n,B,1,2\n,C,4,6\n",
        "job,p,d\n,-,-\nA,3,5\nB,1,2\nC,4,6\n",
        "job,Processing,Due\n,time,date\nA,3,5\nB,1,2\nC,4,6\n",
        'd,note,p,job\n5,"rush,\nplease",3,A\n2,,1,B\n6,5" pipe,4,C\n',
        "job;p;d;note\nA;3;5;a, b, c, d\nB;1;2;e, f, g, h\nC;4;6;i, j, k, l\n",
        "job,A,B,C\np,3,1,4\nd,5,2,6\n",
        "Week 12\n\n,A,B,C,Total\nDuration,3,1,4,8\nDeadline,5,2,6,\n",
        "| Job | Duration | Due |\n|---|---:|---:|\n| A | 3 | 5 |\n| B | 1 | 2 |\n| C | 4 | 6 |\n",
        "Job Processing Time Due Date\nA 3 5\nB 1 2\nC 4 6\n",
        "Job   Estimated duration   Due date\n---   ---   ---\nA   3   5\nB   1   2\nC   4   6\n",
        "# job p d\nA 3 5\nB 1 2\nC 4 6\n",
        "n = 3;\njobs = ['A', 'B', 'C'];\np = [3, 1, 4];\nd = [5, 2, 6];\n",
        "Jobs: A, B, C\nProcessing times: 3, 1, 4\nDue dates: 5, 2, 6\n",
        "Jobs:\nA B C\nProcessing times:\n3\n1\n4\nDue dates:\n5 2 6\n",
        "Jobs A B C\nProcessing time 3 1 4\nDue date 5 2 6\n",
        "A,3,5\nB,1,2\nC,4,6\n",
    ],
)
def test_a_table_reads_the_same_however_it_is_laid_out(read, values, text):
    assert values(text) == JOBS
    assert read(text).names == ["A", "B", "C"]


@pytest.mark.parametrize(
    "header",
    [
        "JobID;ProcessingTime;DueDate;Weight",
        "j;p_j;d_j;w_j",
        "i;p(i);d(i);w(i)",
        "Job;$p_j$;$d_j$;$w_j$",
        "Job No.;Processing time (p);Due date (d);Weight (w)",
        "Job;Time (pj);Date (dj);Priority (wj)",
        "Task;Est. Duration;Deadline;Priority weight",
        "ORDER #;PROC_TIME;DUE;Tardiness penalty",
        "Work order;Hours required;Due in hours;Cost per hour late",
        "job_index;processing_time;due_date;tardiness_unit_time_cost",
        "Job;Duration incl. setup;Due (hours from start);Penalty for tardiness",
        "Pedido;Duración;Vencimiento;Coste de retraso",
        "Process;Burst time;Deadline;Penalty",
        "Auftrags-Nr.;Bearbeitungszeit [Std.];Fälligkeit [h];Gewichtung",
        "Auftrag;Dauer in Tagen;Termin;Prioritätsgewicht",
        "N° OF;Durée (j);Date d'échéance (j);Poids",
        "Tâche;Temps d\u2019exécution;Délai;Pénalité de retard",
        "Trabajo;Tiempo de procesamiento (días);Fecha de entrega (días);Peso",
        "Tarefa;Tempo de processamento;Data de entrega;Peso",
        "Commessa;Tempo di lavorazione (ore);Scadenza (ore);Peso",
        "Opdracht;Bewerkingstijd (uren);Leverdatum;Gewicht",
        "Nr zlecenia;Czas trwania [godz.];Termin realizacji;Waga",
        "Jobb;Bearbetningstid (tim);Förfallodag;Vikt",
        "Työ;Kesto;Eräpäivä;Paino",
        "İş;İşlem Süresi;Teslim Tarihi;Ağırlık",
        "Заказ;Длительность;Срок;Вес",
    ],
)
def test_the_usual_headings_are_known(read, values, header):
    text = f"{header}\n7;3;5;2\n9;1;2;4\n"
    assert values(text) == ([3, 1], [5, 2], [2, 4])
    assert read(text).names == ["7", "9"]


@pytest.mark.parametrize(
    "extra",
    [
        *("Completion time", "Start date", "Weighted tardiness", "Actual duration", "Time"),
        *("Setup duration", "Cumulative processing time", "Days overdue", "Weight (kg)", "p/d"),
        *("Processing time per piece", "Starttermin", "Earliness weight", "w/p", "Qty", "Cost"),
        *("Total penalty", "Total tardiness cost", "Net weight"),
    ],
)
def test_a_column_that_only_sounds_like_ours_is_left_alone(values, extra):
    assert values(f"{extra},duration,deadline\n9,3,5\n8,1,2\n7,4,6\n") == JOBS


def test_the_columns_that_were_used_and_ignored_are_named(read):
    jobs = read("Job,Dauer,Frist,Release date,Colour\nA,1,2,0,red\n", ignore="release_date")
    assert "processing times from 'Dauer', due dates from 'Frist'" in jobs.notes[0]
    assert "'Colour'" in jobs.notes[1]
    assert "ignored 'Release date'" in jobs.warnings[0]


def test_a_vague_heading_is_used_with_a_warning(read):
    assert "took 'Time' for the processing times" in read("Time,Due\n1,2\n").warnings[0]


def test_two_candidates_are_settled_by_columns(values, refusal):
    text = "p,due date,deadline\n1,2,3\n"
    assert "'due date' (column 2) or 'deadline' (column 3)" in refusal(text)
    assert values(text, columns="d=Deadline")[1] == values(text, columns="d=3")[1] == [3]


def test_a_priority_is_a_weight_only_if_the_user_says_so(read, values, refusal):
    text = "p,d,Priority\n1,2,1\n1,2,3\n"
    assert "w=none" in refusal(text)
    assert values(text, columns="w=Priority")[2] == [1, 3]
    assert values(text, columns="w=none")[2] == [1, 1]
    assert "ignored 'Priority'" in read("p,d,Priority\n1,2,high\n1,2,low\n").warnings[0]


@pytest.mark.parametrize("columns", ["p=x, y,d=z", "duration=2,due=3,name=1", "2,z", "p=X Y,d=3"])
def test_columns_names_unknown_headings(values, columns):
    assert values("a;x, y;z\nA;3;5\nB;1;2\nC;4;6\n", columns=columns) == JOBS


def test_numbered_columns_need_no_header(values):
    assert values("5,3\n2,1\n6,4\n", columns="p=2,d=1") == JOBS


@pytest.mark.parametrize("name", ["Total", "Total rebuild", "Sum", "Count", "#4", ""])
def test_a_job_is_not_dropped_for_its_name(read, name):
    assert read(f"{CLEAN}{name},2,9\n").instance.n == 4


def test_repeated_and_missing_names_are_told_apart(read):
    names = read("job,p,d\nA,1,1\nA,1,1\nA #1,1,1\n,1,1\n").names
    assert names == ["A #2", "A #3", "A #1", "job 4"]


def test_an_instance_column_or_a_second_header_starts_another_instance(read_all):
    grouped = read_all("instance,p,d\nx,1,2\ny,3,4\nx,5,6\n")
    assert [(it.instance.name, it.instance.n) for it in grouped] == [("jobs-x", 2), ("jobs-y", 1)]
    stacked = read_all(f"{CLEAN}\nTuesday\njob,d,p\nD,9,7\n")
    assert [it.instance.p.tolist() for it in stacked] == [[3, 1, 4], [7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,p\nA,1\n", "no due dates found among 'job', 'p'"),
        ("job,due\nA,1\n", "no processing times"),
        ("foo,bar\n1,2\n", "among 'foo', 'bar'"),
        ("job,p,d\n", "no jobs under the header"),
        (" \n", "the file is empty"),
        (f"{CLEAN}D,soon,4\n", "jobs.csv, row 5, 'p': 'soon' is not a number"),
        (f"{CLEAN}D,x,y\n", "row 5, 'p': 'x' is not a number"),
        (f"{CLEAN}\nD,4,\n", "row 6, 'd': the cell is empty"),
        (f"{CLEAN}D,8,\n", "row 5, 'd': the cell is empty"),
        (f"{CLEAN}D,4\n", "row 5, 'd': the cell is empty"),
        (f"{CLEAN}D,-4,1\n", "row 5, 'p': a processing time cannot be negative"),
        (f"{CLEAN}D,NaN,1\n", "row 5, 'p': 'NaN' is not a number"),
        (f"{CLEAN}D,1,inf\n", "row 5, 'd': 'inf' is not a number"),
        (f"{CLEAN}D,1,1e999999999\n", "row 5, 'd': '1e999999999' is so large"),
        (f"{CLEAN}D,1,5,7\n", "row 5: 4 values under 3 headings"),
        (f"{CLEAN}Total rebuild,8,20\n", "row 5: this looks like a totals row"),
        (f"{CLEAN}Total,11,20\n", "row 5: this looks like a totals row"),
        ('job,p,d\n"A,3,5\nB,1,2\n"C",4,6\n', "row 2: a quote is opened but not closed"),
        ("job,p,d\nA,3,5\nAverage Joe,1,\nC,1,1\n", "row 3, 'd': the cell is empty"),
        ("p,d\n1,5\n2,6\n3,\n", "row 4, 'd': the cell is empty"),
        ("job,p,d\nA,?,?\nB,1,2\n", "row 2, 'p'"),
        ("p,d\nx,\n1,2\n", "row 2, 'p'"),
        ("p,d\n1,2\nx,\n1,2\n", "row 3, 'p'"),
        ("p,d,w\n1,2,-1\n", "row 2, 'w': a weight cannot be negative"),
        ("job,A,B\np,3,x\nd,5,2\n", "column 3, 'p': 'x' is not a number"),
        ("p = [1, 2, 3]\nd = [1, 2]\n", "'d': the cell is empty"),
        ("<html><table></table></html>", "HTML or XML"),
    ],
)
def test_a_fault_is_named_with_its_place(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "p=Hours"}, "names 'Hours', which is not among"),
        ({"columns": "w=Fine"}, "names 'Fine', which is not among"),
        ({"columns": "q=p"}, "'q' is unknown"),
        ({"columns": "p=2,d=2"}, "one column two roles"),
        ({"format": "pq"}, "unknown --format"),
        ({"unit": "furlongs"}, "--unit is one of"),
        ({"encoding": "klingon"}, "unknown --encoding"),
        ({"jobs": 3}, "--jobs goes with --format orlib"),
    ],
)
def test_a_wrong_option_is_refused(refusal, options, message):
    assert message in refusal(CLEAN, **options)
