"""Study 2, Tables 22 to 33: one sequence of rules as a policy for all instances of a size."""

from collections.abc import Iterator, Mapping, Sequence

from more_itertools import map_reduce

from solvers.single.problem_sets import SIZES
from sweep.report.blocks import Block, ReportColumn, ReportTable, Row, Text, Value
from sweep.report.paper.cross_test import CrossTest
from sweep.report.paper.findings import (
    ClaimCheck,
    ClaimVerdict,
    PaperFindings,
    at_each_size,
    is_lower,
)
from sweep.report.paper.published import published
from sweep.report.paper.scores import RULES, Scores, first_cells
from sweep.report.paper.tables import ComparedPair, cross_rows, numbered, pair_table, standing_table
from sweep.report.topics.programs import program_code, selected_file
from sweep.results.cells import CellResult

_SETUPS = "ABCDE"
_PRINTED = "printed policy"
_TOTALS_DIFFER = "Some published totals differ slightly from those of Tables 22 to 25."


def policies(results: Sequence[CellResult]) -> PaperFindings:
    """Make study 2's tables and verdicts."""
    cells = first_cells(results, ["policies"], _slot)
    crosses = {}
    for n, slots in sorted(map_reduce(cells, lambda slot: slot[0]).items()):
        printed = published("tables_3A_to_6A_policies", n)
        by_policy = {f"policy {setup}": cells[n, setup] for _, setup in slots}
        crosses[n] = CrossTest(by_policy, {_PRINTED: printed} if printed else {})
    return PaperFindings(list(_blocks(crosses)) if crosses else [], _conclusions(crosses), [])


def _slot(result: CellResult) -> tuple[int, str] | None:
    n, replications = result.splits["test"].size, result.cell.config["problem"].get("replications")
    if result.cell.method.name != "policy" or not n:
        return None
    return n, next((name for k, name in enumerate(_SETUPS, 1) if replications == [k]), "A")


def _blocks(crosses: Mapping[int, CrossTest]) -> Iterator[Block]:
    yield Text(
        "A set-up has one instance of each of 20 classes. Each set-up's best policy is applied to "
        "all set-ups of its size. Our instances are not the paper's, so shares of MON's total "
        "compare better than the totals do. The printed policies are scored on our instances."
    )
    for n, cross in crosses.items():
        yield _cross_table(n, cross)
    for n, cross in crosses.items():
        yield _against_rules(n, cross)
        yield _standing(n, cross)
    yield _fresh(crosses)
    yield _make_up(crosses)
    for n, cross in crosses.items():
        best = cross.cells[cross.best]
        yield program_code(
            str(best.program), f"Our {cross.best} for n = {n}: {selected_file(best)}"
        )
        for text in cross.printed.values():
            yield program_code(text, f"The paper's, Table {3 + SIZES.index(n)}A")


def _cross_table(n: int, cross: CrossTest) -> ReportTable:
    columns = {name: name.replace(" ", "_") for name in (*cross.cells, *RULES, *cross.printed)}
    setups = {name.replace("policy", "SETUP"): scores for name, scores in cross.setups.items()}
    rows = cross_rows(setups, columns, published("tables_22_to_25", n))
    note = "Misprint: the paper's text names B as the best policy, but its tables show E."
    name, title = numbered(n, 22, 1, "Total tardiness of each policy on each set-up")
    return ReportTable(name, title, ["set-up", *columns], rows, note if n == SIZES[0] else "")


def _against_rules(n: int, cross: CrossTest) -> ReportTable:
    theirs = published("tables_26_28_30_32_best_policy_vs", n) or {}
    compared = [
        ComparedPair([rule], cross.seen.compare(cross.best, rule), theirs.get(rule))
        for rule in RULES
    ]
    name, title = numbered(n, 26, 2, f"A = the best, {cross.best}, against the rules")
    return pair_table(name, title, ["B"], compared)


def _standing(n: int, cross: CrossTest) -> ReportTable:
    names = {"optimum": "OPT", **{rule: rule for rule in RULES}}
    names |= dict.fromkeys([cross.best, *cross.printed], "BEST_POLICY")
    theirs = {ours: published("tables_27_29_31_33", n, name) for ours, name in names.items()}
    name, title = numbered(n, 27, 2, "The best policy and the rules")
    return standing_table(name, title, cross.seen, theirs, _TOTALS_DIFFER)


def _fresh(crosses: Mapping[int, CrossTest]) -> ReportTable:
    compared = [
        ComparedPair(
            [n, name, each.fresh.mado(name), each.fresh.mado("MON")],
            each.fresh.compare(name, "MON"),
        )
        for n, each in crosses.items()
        for name in (each.best, *each.printed)
    ]
    note = (
        "Not in the paper, which trained its best policy on a fifth of the instances that judge "
        "it, and chose it on all of them."
    )
    title = "The policies against B = MON on fresh instances"
    return pair_table("policies_fresh", title, ["n", "A", "A's MADO", "MON's"], compared, note)


def _share(policy: str | None, rule: str) -> float | None:
    return 100 * policy.split().count(rule) / len(policy.split()) if policy else None


def _make_up(crosses: Mapping[int, CrossTest]) -> ReportTable:
    rows: list[Row] = []
    for n, cross in crosses.items():
        ours, theirs = cross.cells[cross.best].program, cross.printed.get(_PRINTED)
        rows.append([n, *(Value(_share(ours, r), published=_share(theirs, r)) for r in RULES)])
    title = "Tables 3A to 6A. What the best policies are made of"
    return ReportTable(
        "tables_3A_to_6A", title, ["n", *(ReportColumn(f"{rule} %", ".0f") for rule in RULES)], rows
    )


def _conclusions(crosses: Mapping[int, CrossTest]) -> list[ClaimVerdict]:
    def mostly_mon(cross: CrossTest) -> ClaimCheck:
        share = _share(cross.cells[cross.best].program, "MON") or 0
        return share > 50, f"{share:.0f}%"

    def no_better(scores: Scores, policy: str) -> ClaimCheck:
        is_better, text = is_lower(scores.compare(policy, "MON"))
        return not is_better, text

    def beats(rule: str) -> ClaimVerdict:
        claim = f"The best policy is significantly better than {rule}."
        return at_each_size(claim, crosses, lambda t: is_lower(t.seen.compare(t.best, rule)))

    level = "The best policy is not significantly better than MON"
    return [
        at_each_size("The best policies are mostly MON.", crosses, mostly_mon),
        beats("EDD"),
        beats("SPT"),
        at_each_size(f"{level}.", crosses, lambda t: no_better(t.seen, t.best)),
        at_each_size(f"{level} on fresh instances.", crosses, lambda t: no_better(t.fresh, t.best)),
    ]
