"""Study 3, Tables 35 to 37: an evolved formula that ranks the jobs."""

from collections.abc import Iterator, Sequence

from more_itertools import map_reduce

from gp.programs.parser import parse
from sweep.report.blocks import Block, Code, ReportTable, Row, Text, show
from sweep.report.paper.cross_test import CrossTest
from sweep.report.paper.findings import ClaimCheck, ClaimVerdict, PaperFindings, is_lower
from sweep.report.paper.published import published
from sweep.report.paper.scores import RULES, Scores, first_cells, ratio
from sweep.report.paper.tables import ComparedPair, cross_rows, pair_table, standing_table
from sweep.report.topics.programs import program_code, selected_file, simplified_code
from sweep.results.cells import CellResult

_SMALL = ("SETUP12", "SETUP25")
_THEIR_BEST = "SETVAR3"
_MOST_OF_MON = 0.65
_WRONG_NAME = f"Misprint: the paper says SETVAR1 here, but the figures are {_THEIR_BEST}'s."


def formulas(results: Sequence[CellResult]) -> PaperFindings:
    """Make study 3's tables and verdicts."""
    cells = first_cells(results, ["one_size_formulas", "mixed_size_formulas"], _slot)
    printed = {f"printed {name}": text for name, text in published("printed_formulas").items()}
    if not cells:
        return PaperFindings([], [], [])
    cross = CrossTest(cells, printed)
    return PaperFindings(
        list(_blocks(cross)), _conclusions(cross), _agreement(cross), cells[cross.best]
    )


def _slot(result: CellResult) -> str | None:
    problem, n = result.cell.config["problem"]["name"], result.splits["test"].size
    if result.cell.method.name != "formula":
        return None
    if problem.startswith("setvar"):
        return problem.upper()
    return f"SETUP{n}" if n else None


def _blocks(cross: CrossTest) -> Iterator[Block]:
    yield Text(
        "Each set-up's best formula is applied to all set-ups. SETUP12 to SETUP100 are study 2's "
        "set-up A at one size, and SETVAR1 to SETVAR5 mix the sizes. Our instances are not the "
        "paper's, so shares of MON's total compare better than the totals do."
    )
    yield _cross_table(cross)
    yield _printed_table(cross)
    best = {name: published("table_36", name) for name in RULES}
    best |= dict.fromkeys(
        [cross.best, f"printed {_THEIR_BEST}"], published("table_36", _THEIR_BEST)
    )
    title = f"Table 36. The best rule, {cross.best}'s, on all set-ups"
    note = f"As in the paper, the rule was chosen on these instances. {_WRONG_NAME}"
    theirs = {"optimum": published("table_36", "OPT"), **best}
    yield standing_table("table_36", title, cross.seen, theirs, note)
    yield _against_rules(cross)
    title = "Every rule on fresh instances"
    note = (
        f"Not in the paper. {cross.best}'s rule was chosen before it met these instances, so its "
        "row is a fair estimate. MDD, which sees the clock as no formula does, is added for scale."
    )
    everyone = dict.fromkeys(["optimum", *RULES, "MDD", *cross.cells, *cross.printed])
    yield standing_table("formulas_fresh", title, cross.fresh, everyone, note)
    yield _setups(cross)
    yield from _programs(cross)


def _programs(cross: CrossTest) -> Iterator[Code]:
    chosen = cross.cells[cross.best]
    evolved = parse(str(chosen.program))
    caption = f"Our best rule, of {cross.best}, with {evolved.size} nodes: {selected_file(chosen)}"
    yield program_code(evolved.text, caption)
    yield from simplified_code(chosen)
    for name, text in cross.printed.items():
        yield program_code(text, f"The paper's {name} rule, which its authors simplified")


def _cross_table(cross: CrossTest) -> ReportTable:
    columns = {name: f"rule_{name}" for name in cross.cells} | {rule: rule for rule in RULES}
    rows = cross_rows(cross.setups, columns, published("table_35"))
    note = "Misprint: the first four published totals exceed their columns by 12, 25, 50 and 100."
    title = "Table 35. Total tardiness of each set-up's rule on each set-up"
    return ReportTable("table_35", title, ["set-up", *columns], rows, note)


def _printed_table(cross: CrossTest) -> ReportTable:
    columns = {name: name.replace("printed ", "rule_") for name in (*cross.printed, "MON")}
    rows = cross_rows(cross.setups, columns, published("table_35"))
    note = "Our copy of the other six printed rules is unreliable, so they are left out."
    title = "The paper's printed rules on our instances, beside Table 35"
    return ReportTable("printed_formulas", title, ["set-up", *columns], rows, note)


def _against_rules(cross: CrossTest) -> ReportTable:
    compared = [
        ComparedPair(
            [rule], cross.seen.compare(cross.best, rule), published("table_37_SETVAR3_vs", rule)
        )
        for rule in RULES
    ]
    title = "Table 37. A = the best rule against the classic ones"
    return pair_table("table_37", title, ["B"], compared, _WRONG_NAME)


def _setups(cross: CrossTest) -> ReportTable:
    rows: list[Row] = [
        [name, n, " ".join(f"({jobs.T:g}, {jobs.R:g})" for jobs in instances)]
        for name, result in cross.cells.items()
        if name.startswith("SETVAR")
        for n, instances in map_reduce(result.cell.splits.train, lambda jobs: jobs.n).items()
    ]
    title = "Tables 7A to 11A. The classes of the mixed set-ups"
    note = "Misprint: Table 11A says SETVAR4 for SETVAR5."
    return ReportTable("tables_7A_to_11A", title, ["set-up", "n", "(T, R)"], rows, note)


def _conclusions(cross: CrossTest) -> list[ClaimVerdict]:
    def beats_rules(scores: Scores, best: str) -> list[ClaimCheck]:
        tests = {rule: is_lower(scores.compare(best, rule)) for rule in RULES}
        return [(holds, f"{rule}: {text}") for rule, (holds, text) in tests.items()]

    better = "The best formula is significantly better than EDD, SPT and MON"
    return [
        ClaimVerdict(
            "Formulas trained on small n alone do not generalise: "
            "their MADO on all set-ups is above that of every other formula.",
            _small_ones_trail(cross),
        ),
        ClaimVerdict(f"{better}.", beats_rules(cross.seen, cross.best)),
        ClaimVerdict(f"{better} on fresh instances.", beats_rules(cross.fresh, cross.best)),
    ]


def _small_ones_trail(cross: CrossTest) -> list[ClaimCheck]:
    if "SETUP100" not in cross.cells:
        return []
    others = [cross.seen.mado(name) for name in cross.cells if name not in _SMALL]
    mados = {name: cross.seen.mado(name) for name in _SMALL if name in cross.cells}
    return [
        (mado > max(others), f"{name}: {show(mado)} against at most {show(max(others))}")
        for name, mado in mados.items()
    ]


def _agreement(cross: CrossTest) -> list[ClaimVerdict]:
    def check(name: str, scores: Scores, best: str) -> ClaimCheck:
        share = ratio(scores.mado(best), scores.mado("MON"))
        return share <= _MOST_OF_MON, f"{name}: {show(share, '.2f')}"

    checks = [
        check("all set-ups", cross.seen, cross.best),
        check("fresh", cross.fresh, cross.best),
    ]
    theirs = published("table_36", _THEIR_BEST, "mado") / published("table_36", "MON", "mado")
    claim = f"The best formula's MADO is at most {_MOST_OF_MON} of MON's (published: {theirs:.2f})."
    return [ClaimVerdict(claim, checks)]
