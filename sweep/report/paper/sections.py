"""The part of report.html that sets our results beside the 1998 report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sweep.config.keys import COMMAND_WIDE
from sweep.planning.plan import Plan, show_value
from sweep.report.blocks import Block, Row, Section, Table, Text
from sweep.report.paper.findings import Findings, Verdict
from sweep.report.paper.formulas import formulas
from sweep.report.paper.heuristics import heuristics
from sweep.report.paper.policies import policies
from sweep.report.paper.published import published
from sweep.report.paper.terminal_sets import terminal_sets
from sweep.report.part import with_best_known
from sweep.results.cells import CellResult, unproved_count

EXPERIMENTS = ("paper", "paper_heuristics", "paper_policies", "paper_formulas")
_STUDIES = {
    "Study 1: terminal sets": terminal_sets,
    "Study 1: heuristics": heuristics,
    "Study 2: policies": policies,
    "Study 3: formulas": formulas,
}


def paper_sections(plan: Plan, results: Sequence[CellResult]) -> list[Section]:
    """Empty, unless the plan is one of the report's experiments."""
    if plan.request.axes.get("experiment", [None])[0] not in EXPERIMENTS:
        return []
    found = {title: study(results) for title, study in _STUDIES.items()}
    found = {title: findings for title, findings in found.items() if findings.blocks}
    sections: dict[str, list[Block]] = {
        "The 1998 report": [*_introduction(plan), *_verdicts(found)]
    }
    sections |= {title: list(findings.blocks) for title, findings in found.items()}
    proved = not unproved_count(results)
    return [
        Section(title, [b if proved else _with_best_known(b) for b in blocks if _has_content(b)])
        for title, blocks in sections.items()
    ]


def _has_content(block: Block) -> bool:
    return not isinstance(block, Table) or bool(block.rows)


def _introduction(plan: Plan) -> Iterator[Text]:
    yield Text(published("source"))
    yield Text(
        "Its instances were never published. Ours are drawn by the same recipe, so only Table 2A "
        "can match exactly. Published figures stand under ours in italics, as printed."
    )
    departures = [
        f"{key}={','.join(map(show_value, values))}"
        for key, values in plan.request.axes.items()
        if key.partition(".")[0] not in COMMAND_WIDE and (key != "seed" or len(values) > 1)
    ]
    if departures:
        yield Text(
            f"This is not the report's own experiment: it was run with {' '.join(departures)}. "
            "The report's tables hold only what fits them, and the first value of a swept key.",
            warning=True,
        )


def _verdicts(found: Mapping[str, Findings]) -> Iterator[Table]:
    def rows(verdicts: Mapping[str, Sequence[Verdict]]) -> list[Row]:
        return [
            [title.partition(":")[0].removeprefix("Study "), each.claim, each.word, each.evidence]
            for title, own in verdicts.items()
            for each in own
        ]

    columns = ["study", "claim", "verdict", "our evidence"]
    conclusions = rows({title: each.conclusions for title, each in found.items()})
    note = (
        "The claims are our wording of the report's findings and tables. Significant means "
        "p < 0.05 in its own test, a one-sided paired t-test."
    )
    yield Table("conclusions", "The report's conclusions on our data", columns, conclusions, note)
    agreement = rows({title: each.agreement for title, each in found.items()})
    note = "The tolerances are ours. They allow for other instances and other random numbers."
    yield Table("agreement", "How close the figures come", columns, agreement, note)


def _with_best_known(block: Block) -> Block:
    if not isinstance(block, Table):
        return block
    return replace(
        block,
        columns=[with_best_known(c) if isinstance(c, str) else c for c in block.columns],
        rows=[[with_best_known(v) if isinstance(v, str) else v for v in row] for row in block.rows],
        note=with_best_known(block.note),
    )
