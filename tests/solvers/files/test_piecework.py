from fractions import Fraction

import pytest

ROWS = "\nA,200,4,50\nB,400,5,70\n"


@pytest.mark.parametrize(
    ("headings", "times", "unit"),
    [
        ("Qty,Minutes per piece", [800, 2000], "minutes"),
        ("quantity,time_per_unit", [800, 2000], None),
        ("Batch size,secs_each", [800, 2000], "seconds"),
        ("Quantity,Cycle time (s)", [800, 2000], "seconds"),
        ("Holes,Seconds per hole", [800, 2000], "seconds"),
        ("Qty,Std hrs per 100", [8, 20], "hours"),
        ("Labels,Minutes per 1000 labels", [0.8, 2], "minutes"),
        ("Qty ('000),Min per M", [800, 2000], "minutes"),
        ("Pieces,Pcs/hr", [50, 80], "hours"),
        ("Length (m),Line speed (m/min)", [50, 80], "minutes"),
        ("Quantity (t),Throughput (kg/h)", [50_000, 80_000], "hours"),
        ("Stückzahl,te [min/100 Stk]", [8, 20], "minutes"),
        ("Quantité,Temps unitaire (min)", [800, 2000], "minutes"),
        ("Unidades,Minutos por millar", [0.8, 2], "minutes"),
        ("Qtde,Peças/hora", [50, 80], "hours"),
        ("Ilość,Czas jednostkowy [min]", [800, 2000], "minutes"),
        ("Количество,Время на единицу (мин)", [800, 2000], "minutes"),
        ("Adet,Birim işlem süresi (dk)", [800, 2000], "minutes"),
        ("数量,每件加工时间(分钟)", [800, 2000], "minutes"),
        ("数量,サイクルタイム(秒)", [800, 2000], "seconds"),
        ("수량,개당 가공시간(분)", [800, 2000], "minutes"),
    ],
)
def test_a_rate_and_a_quantity_make_the_time(read, numbers, headings, times, unit):
    jobs = read(f"Job,{headings},Due{ROWS}")
    assert (numbers(jobs.p), jobs.unit) == (times, unit)
    assert any("quantity" in note and "rate" in note for note in jobs.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Job,Qty,Run time,Due (min)\nA,10 pcs,3 min/pc,50\nB,4 pcs,5 pcs/h,70",
        "Job,Qty,Run time,Unit,Due (min)\nA,10,3,min/pc,50\nB,4,5,pcs/h,70",
        "Job,Qty,Run time (min),Per,Due (min)\nA,10,300,100,50\nB,4,48,lot,70",
        "Job,Qty,Run time,Due\n,pcs,min/pc,min\nA,10,3,50\nB,4,12,70",
    ],
)
def test_the_rate_may_stand_in_the_cells_or_beside_them(read, numbers, text):
    assert numbers(read(text).p) == [30, 48]


def test_a_speed_gives_exact_times(read):
    jobs = read("Job,Qty,Pcs/h,Due\nA,1,3,1\nB,2,7,1")
    assert [Fraction(p, jobs.p.scale) for p in jobs.p.multiples] == [Fraction(1, 3), Fraction(2, 7)]


def test_many_speeds_do_not_make_endless_numbers(read):
    jobs = read("Qty,Pcs/h,Due\n" + "".join(f"1000,{speed},9\n" for speed in range(100, 400)))
    assert jobs.p.scale <= 10**12
    assert jobs.p.multiples[-1] / jobs.p.scale == pytest.approx(1000 / 399, abs=1e-12)


def test_a_time_that_may_be_a_whole_rows_is_left_alone_with_a_warning(read, numbers):
    jobs = read(f"Job,Qty,Run time,Due{ROWS}")
    assert numbers(jobs.p) == [4, 5]
    assert '--columns "quantity=Qty"' in jobs.warnings[0]
    assert numbers(read(f"Job,Qty,Run time,Due{ROWS}", columns="quantity=Qty").p) == [800, 2000]
    assert not read(f"Job,Qty,Duration,Due{ROWS}").warnings


@pytest.mark.parametrize(
    "headings",
    ["Job,Qty,Cycle time,Hours", "Job,Qty,Output,Minutes per order", "Pièce,Bay,Row,Cycle time"],
)
def test_a_time_that_has_been_worked_out_is_not_multiplied(read, numbers, headings):
    assert numbers(read(f"{headings},Due\n1,200,9,4,50\n2,400,8,5,70").p) == [4, 5]


def test_what_is_done_already_is_not_taken_for_the_quantity(read, numbers):
    jobs = read("Job,Qty done,Order qty,Min/pc,Due\nA,3,10,2,50\nB,0,4,5,70")
    assert numbers(jobs.p) == [20, 20]
    assert "ignored 'Qty done'" in jobs.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Job,Min/pc,Due\nA,2,5", "holds minutes per piece, but there are no quantities"),
        ("Job,Run time,Due\nA,2 min/pc,5", "holds minutes per piece, but there are no quantities"),
        ("Job,Qty,Pcs/h,Due\nA,2,0,5", "row 2, 'Pcs/h': at a speed of 0"),
        ("Job,Qty,Min/pc,Due\nA,-2,3,5", "row 2, 'Qty': a quantity cannot be negative"),
        ("Job,Qty (m),Min/kg,Due\nA,2,3,5", "minutes per kg, but the quantity is in m"),
        ("Job,Order qty,Open qty,Min/pc,Due\nA,2,1,3,5", "'Order qty' (column 2) or 'Open qty'"),
    ],
)
def test_a_rate_that_cannot_be_applied_is_refused(refusal, text, cause):
    assert cause in refusal(text)
