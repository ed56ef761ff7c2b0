from datetime import date

import openpyxl
import pytest

from solvers.core.errors import InputError
from solvers.files.times.working import read_working_time, seconds_per

OFFICE = "Mon-Fri 08:00-16:00"
LUNCH = "Mon-Fri 08:00-12:00, 13:00-17:00"
SHORT_FRIDAY = "Mon-Thu 08:00-16:00; Fri 08:00-12:00"
CHRISTMAS = {date(2026, 12, day) for day in (24, 25, 26)}
SPELLINGS = {
    OFFICE: [
        "mon-fri 8-16",
        "Mon–Fri 8:00 – 16:00",
        "Monday to Friday, 8am to 4pm",
        "Mondays through Fridays from 8 a.m. until 4 p.m.",
        "M-F 8-4",
        "weekdays 0800-1600",
        "8am-4pm weekdays",
        "08:00-16:00 Mon-Fri",
        "Mo.-Fr.: 8.00-16.00 Uhr",
        "Montag bis Freitag 8 bis 16 Uhr",
        "lun-ven 8h-16h00",
        "lunes a viernes de 8 a 16",
        "ma-vr 08:00:00-16:00:00",
        "Mon,Tues,Weds,Thurs,Fri 8-4pm",
        "daily 8-16; Sat-Sun closed",
    ],
    LUNCH: [
        "Mon-Fri 8-12 13-17",
        "Mon-Fri 08:00-12:00,13:00-17:00",
        "Mon-Fri 8-12 and 1-5",
        "Mon-Fri 8am-noon, 1-5pm",
        "Mon-Fri 8-12; Mon-Fri 13-17",
        "Mon-Fri 13:00-17:00, 08:00-12:00",
        "Mon-Fri 8-17 (lunch break 12-1)",
    ],
    SHORT_FRIDAY: ["Mon-Fri 8-16, Fri 8-12", "Fr 8-12 Mo-Do 8-16", "8-16 Mon-Thu, 8-12 Fri"],
    "Mon-Fri 22:00-06:00": ["Mon-Fri 22-6", "Mon-Fri 10pm-6am"],
    "Mon-Fri 22:00-02:00, 02:30-06:00": ["Mon-Fri 22-6, break 2:00-2:30"],
    "Mon-Fri 06:00-06:00": ["Mon-Fri 06-14, 14-22, 22-06", "Mon-Fri 6-14:30, 14-22:30, 22-6"],
    "Mon-Fri 16:00-24:00": ["Mon-Fri 16-0", "Mon-Fri 4pm-midnight", "Mon-Fri 16h-24h"],
    "Mon-Fri 00:00-24:00": ["24/5", "Mon-Fri 24h", "Mon-Fri 00:00-00:00"],
    "Mon-Sun 09:00-17:30": ["9-5:30", "every day 9.00-17.30"],
    "Mon-Thu 08:00-16:00; Sun 08:00-16:00": ["Sun-Thu 8-16"],
    "Mon 08:00-12:00; Wed 08:00-12:00; Sat 09:00-13:00": ["Mon & Wed 8-12, Sat 9-1"],
}


@pytest.mark.parametrize(
    ("text", "meaning"),
    [(text, meaning) for meaning, texts in SPELLINGS.items() for text in (meaning, *texts)],
)
def test_hours_are_read_as_people_type_them(text, meaning):
    assert str(read_working_time(text)) == meaning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "hours are missing"),
        ("Mon-Fri", "hours are missing"),
        ("Mon-Fri 8-16, Sat", "hours are missing"),
        ("Mon-Fry 8-16", "'fry' is not a day"),
        ("Mon-Fri 8", "'8' is not a range"),
        ("Mon-Fri 08:00-25:00", "not a range of times"),
        ("Mon-Fri 08:60-16:00", "not a range of times"),
        ("Mon-Fri 8-16 lunch", "a break needs its hours"),
        ("8-16 Mon-Fri, 9-12", "have no days"),
        ("daily closed", "no working hours"),
        ("Mon 22:00-09:00; Tue 08:00-16:00", "Mon run into"),
    ],
)
def test_bad_hours_name_their_cause(text, cause):
    with pytest.raises(InputError, match=f"--hours .*{cause}"):
        read_working_time(text)


@pytest.mark.parametrize(
    "given",
    [
        "2026-12-24,2026-12-25, 2026-12-26",
        "2026-12-24 2026-12-25; 2026-12-26",
        "2026-12-24..2026-12-26",
        "2026-12-24 to 2026-12-26",
        "2026-12-24/2026-12-26",
        "24.12.2026-26.12.2026",
        "12/24/2026 - 12/26/26",
        "Dec 24, 2026, 25 December 2026, 26-Dec-2026",
        [date(2026, 12, 24), "2026-12-25..2026-12-26"],
    ],
)
def test_holidays_are_dates_and_ranges(given):
    assert read_working_time(OFFICE, given).holidays == CHRISTMAS


@pytest.mark.parametrize(
    "text",
    [
        "# Days off in 2026\n2026-12-24 Christmas Eve\n\n2026-12-25..2026-12-26  # 2 days\n",
        "Holidays 2026\nno;date;name\n1;24.12.2026;Eve\n2;25.12.2026;1st day\n3;26.12.2026;2nd\n",
        "name,start_date,end_date\nChristmas,2026-12-24,2026-12-26\n",
    ],
)
def test_holidays_come_from_a_text_file(tmp_path, text):
    (tmp_path / "off.csv").write_text(text, encoding="utf-16")
    assert read_working_time(OFFICE, str(tmp_path / "off.csv")).holidays == CHRISTMAS


def test_holidays_come_from_their_sheet_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([date(2026, 1, 5)])
    sheet = book.create_sheet("Holidays")
    for day in CHRISTMAS:
        sheet.append([day, "Christmas"])
    book.save(tmp_path / "plant.xlsx")
    assert read_working_time(None, tmp_path / "plant.xlsx").holidays == CHRISTMAS


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("off.txt", "no file off.txt"),
        ("2026-12-24, christmas", "'christmas' is not a full date"),
        ("2026-12-24..26", "not a full date"),
        ("24.-26.12.2026", "not a full date"),
        ("2026-02-30", "not a date"),
        ("01/05/2026", "--dates dmy"),
        ("2026-12-26..2026-12-24", "must run forwards"),
    ],
)
def test_bad_holidays_name_their_cause(given, cause):
    with pytest.raises(InputError, match=f"--holidays.*{cause}"):
        read_working_time(OFFICE, given)


def test_a_line_that_is_half_a_date_is_not_passed_over(tmp_path):
    (tmp_path / "off.txt").write_text("2026-12-24\n25 Dec\n")
    with pytest.raises(InputError, match="row 2: '25 Dec' is not a full date"):
        read_working_time(OFFICE, tmp_path / "off.txt")


def test_days_and_weeks_are_working_ones():
    assert seconds_per("days", None) == 24 * 3600
    assert seconds_per("days", read_working_time(LUNCH)) == 8 * 3600
    assert seconds_per("weeks", read_working_time(SHORT_FRIDAY)) == 36 * 3600
    with pytest.raises(InputError, match="differ in length"):
        seconds_per("days", read_working_time(SHORT_FRIDAY))
