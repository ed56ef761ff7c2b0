"""The flags of `tardy solve`."""

import argparse
from pathlib import Path

from sweep.cli.arguments import Parser, add_plugins

SWITCH = ""  # in place of the name of a flag's value, where it takes none
# Each of these, and of READING, is also an argument of `read_job_lists`.
SHOP = {
    "machines": ("N", "identical machines, any of which can run any job (default: 1)"),
    "setups": ("FILE", "changeover times by job or family: rows from,to,time, or a square table"),
    "objective": (
        "WHAT",
        "tardiness (the default), tardy_jobs, max_tardiness, makespan, flowtime or max_flowtime",
    ),
    "hours": ("HOURS", 'working hours, such as "Mon-Fri 08:00-16:00"; work pauses outside them'),
    "holidays": ("DAYS", "days without work: dates with commas between them, or a file of dates"),
    "resources": (
        "FILE",
        "the machines: a column machine, and any of group, speed, hours and available_from",
    ),
    "downtime": ("FILE", "when machines are down: rows machine,start,finish"),
    "alternatives": (SWITCH, "rows with the same job and step are a choice of machines"),
    "previous": ("PLAN", "plan again, beginning with this plan of --output or --json"),
    "freeze": ("WHEN", "hold all that began before this time in the --previous plan"),
    "ignore": ("COLUMNS", 'leave out columns or sheets, such as "release_date,Remark,sheet Rates"'),
}
READING = {
    "where": ("CONDITION", 'keep only these rows, such as "status!=Closed"; repeatable'),
    "strict": (SWITCH, "guess nothing, and refuse whatever is not used"),
    "columns": (
        "COLUMNS",
        'name columns by heading or number: "p=Hours,d=Ship by,w=4,name=Order"; '
        "also quantity, release_date, setup_time, family, step, machine, lag and fixed_start; "
        "w=none leaves weights out",
    ),
    "format": (
        "F",
        "orlib, cicirello, jsplib, fjsp, or the order of columns or lines that have no headings, "
        "such as pdw or jpwd (p processing time, d due date, w weight, j job name, r release date, "
        "s set-up time, x skip)",
    ),
    "jobs": ("N", "jobs per instance in an OR-Library file, where its values do not show it"),
    "sheet": ("SHEET", "read only this sheet of a workbook, by name or number"),
    "start": ("WHEN", 'when work begins, such as "2026-03-02 08:00", for calendar due dates'),
    "unit": ("UNIT", "seconds, minutes, hours, days or weeks: of bare numbers, and of the results"),
    "dates": ("STYLE", "dmy, mdy or ymd; serial or unix for dates saved as numbers"),
    "decimal": ("MARK", "point or comma, where 1,234 could be either"),
    "encoding": ("NAME", "of a text file that is not Unicode, such as cp1250"),
}
_EXAMPLES = """examples:
  tardy solve jobs.xlsx
  tardy solve orders.csv --start "2026-03-02 08:00" --unit hours --gantt plan.png
  tardy solve orders.csv --machines 3 --setups changeovers.csv --output plan.xlsx
  tardy solve operations.csv --start 2026-03-02 --hours "Mon-Fri 08:00-16:00"
  tardy solve export.csv --where "status!=Closed" --save-settings weekly.yaml
  tardy solve shop.xlsx weekly.yaml --previous plan.xlsx --start "2026-03-03 08:00"
  tardy solve jobs.csv --method mine.by_slack --set k=2
  tardy solve wt40.txt --format orlib --time-limit 2 --summary
  tardy solve jobs.csv --rule "max(p, d - t)" --json"""


def parser() -> argparse.ArgumentParser:
    """Make the parser of `tardy solve`."""
    parser = Parser(
        prog="tardy solve",
        usage="%(prog)s FILE... [options]",
        description="Plan a list of jobs on one machine, on identical machines, or in a job shop.",
        epilog=_EXAMPLES,
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="CSV, TSV, xlsx, xls, ods, JSON or text; - or nothing for standard input",
    )
    _add_flags(parser, "the shop", SHOP)
    _add_solving(parser)
    _add_output(parser)
    _add_flags(parser, "reading (needed only when a message asks for one)", READING)
    group = parser.add_argument_group("settings")
    group.add_argument(
        "--settings",
        type=Path,
        metavar="FILE",
        help="take flags from this file; a .yaml among the files is taken for it too",
    )
    group.add_argument(
        "--save-settings",
        type=Path,
        metavar="FILE",
        help="save this command's flags as .yaml, to use them again",
    )
    return parser


def _add_flags(
    parser: argparse.ArgumentParser, title: str, flags: dict[str, tuple[str, str]]
) -> None:
    group = parser.add_argument_group(title)
    for name, (metavar, purpose) in flags.items():
        if metavar == SWITCH:
            group.add_argument(f"--{name}", action="store_true", default=None, help=purpose)
        elif metavar == "CONDITION":
            group.add_argument(f"--{name}", action="append", metavar=metavar, help=purpose)
        else:
            kind = int if metavar == "N" else str
            group.add_argument(f"--{name}", type=kind, metavar=metavar, help=purpose)


def _add_solving(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solving")
    choice = group.add_mutually_exclusive_group()
    choice.add_argument(
        "--method",
        default="auto",
        metavar="M",
        help="such as evolved, exact or edd, or your own MODULE.FUNCTION "
        "(default: the best that fits the time)",
    )
    choice.add_argument(
        "--rule",
        metavar="TEXT_OR_FILE",
        help="apply a formula, a saved program, or a shipped rule by its name",
    )
    add_plugins(group)
    group.add_argument(
        "--time-limit",
        type=float,
        default=10.0,
        metavar="S",
        help="seconds per instance, or inf (default: 10)",
    )
    group.add_argument(
        "--lookahead",
        type=int,
        default=1,
        metavar="N",
        help="let a rule try its N best choices at each decision, such as 5 (default: 1)",
    )
    group.add_argument("--seed", type=int, default=0, metavar="N", help="(default: 0)")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting of the method, such as gp.generations=10, "
        "or an argument of your function; repeatable",
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    style = group.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print a JSON object per instance")
    style.add_argument("--summary", action="store_true", help="print a line per instance")
    group.add_argument("--output", type=Path, metavar="FILE", help="save as .csv or .xlsx")
    group.add_argument("--gantt", type=Path, metavar="FILE", help="draw as .png or .svg")
