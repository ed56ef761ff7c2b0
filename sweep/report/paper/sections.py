"""The part of report.html that sets our results beside the 1998 paper."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sweep.config.keys import COMMAND_WIDE
from sweep.planning.names import show_value
from sweep.planning.plan import Plan
from sweep.report.blocks import Block, ReportSection, ReportTable, Row, Text
from sweep.report.paper.findings import ClaimVerdict, PaperFindings
from sweep.report.paper.formulas import formulas
from sweep.report.paper.heuristics import heuristics
from sweep.report.paper.policies import policies
from sweep.report.paper.published import published
from sweep.report.paper.terminal_sets import terminal_sets
from sweep.report.part import with_best_known
from sweep.results.cells import CellResult, unproved_count

_PLURALS = {
    "holds": "hold",
    "holds in part": "hold in part",
    "does not hold": "do not hold",
    "not run": "not run",
}
_STUDIES = {
    "Study 1: terminal sets": terminal_sets,
    "Study 1: heuristics": heuristics,
    "Study 2: policies": policies,
    "Study 3: formulas": formulas,
}


class Reproduction:
    """The paper's three studies on our data."""

    def __init__(self, plan: Plan, results: Sequence[CellResult]) -> None:
        found = {title: study(results) for title, study in _STUDIES.items()}
        self._found = {title: findings for title, findings in found.items() if findings.blocks}
        self._plan = plan
        self._proved = not unproved_count(results)

    @property
    def conclusions(self) -> list[tuple[str, ClaimVerdict]]:
        """The verdict on each of the paper's conclusions, with the number of its study."""
        return [
            (_study_number(title), verdict)
            for title, findings in self._found.items()
            for verdict in findings.conclusions
        ]

    @property
    def finding(self) -> str:
        """The paragraph that says how many of the paper's conclusions and figures hold."""
        agreement = [verdict for each in self._found.values() for verdict in each.agreement]
        text = f"Of the 1998 paper's conclusions, {_tally(v for _, v in self.conclusions)}."
        if agreement:
            text += (
                f" Of our checks that the figures match the published ones, {_tally(agreement)}."
            )
        if departures := _departures(self._plan):
            text += f" This is not the paper's own experiment: it was run with {departures}."
        return text

    @property
    def best_rule(self) -> tuple[CellResult, str] | None:
        """The formula that the tables call the best."""
        best = next((each.best for each in self._found.values() if each.best), None)
        return (best, "chosen on all set-ups, as in Table 36") if best else None

    def sections(self) -> list[ReportSection]:
        """Make the sections of the page: the verdicts, and then each study."""
        sections: dict[str, list[Block]] = {
            "The 1998 paper": [*_introduction(self._plan), *_verdicts(self._found)]
        }
        sections |= {title: list(findings.blocks) for title, findings in self._found.items()}
        worded = (lambda block: block) if self._proved else _with_best_known
        return [
            ReportSection(title, [worded(block) for block in blocks if _has_content(block)])
            for title, blocks in sections.items()
        ]


def _study_number(title: str) -> str:
    return title.partition(":")[0].removeprefix("Study ")


def _tally(verdicts: Iterable[ClaimVerdict]) -> str:
    counts = Counter(str(verdict.word.ours) for verdict in verdicts)
    words = [
        f"{counts[one]} {one if counts[one] == 1 else many}"
        for one, many in _PLURALS.items()
        if counts[one]
    ]
    if len(words) > 1:
        return f"{', '.join(words[:-1])} and {words[-1]}"
    return words[0] if words else "none could be judged"


def _departures(plan: Plan) -> str:
    return " ".join(
        f"{key}={','.join(map(show_value, values))}"
        for key, values in plan.request.axes.items()
        if key.lstrip("~").partition(".")[0] not in COMMAND_WIDE
        and (key != "seed" or len(values) > 1)
    )


def _has_content(block: Block) -> bool:
    return not isinstance(block, ReportTable) or bool(block.rows)


def _introduction(plan: Plan) -> Iterator[Text]:
    yield Text(published("source"))
    yield Text(
        "Its instances were never published. Ours are drawn by the same recipe, so only Table 2A "
        "can match exactly. Published figures stand under ours in italics, as printed."
    )
    if _departures(plan):
        yield Text(
            "The paper's tables hold only the cells that fit them, and the first value of a "
            "swept key.",
            warning=True,
        )


def _verdicts(found: Mapping[str, PaperFindings]) -> Iterator[ReportTable]:
    def rows(verdicts: Mapping[str, Sequence[ClaimVerdict]]) -> list[Row]:
        return [
            [_study_number(title), each.claim, each.word, each.evidence]
            for title, claims in verdicts.items()
            for each in claims
        ]

    columns = ["study", "claim", "verdict", "our evidence"]
    conclusions = rows({title: each.conclusions for title, each in found.items()})
    note = (
        "The claims are our wording of the paper's findings and tables. Significant means "
        "p < 0.05 in its own test, a one-sided paired t-test."
    )
    yield ReportTable(
        "conclusions", "The paper's conclusions on our data", columns, conclusions, note
    )
    agreement = rows({title: each.agreement for title, each in found.items()})
    note = "The tolerances are ours. They allow for other instances and other random numbers."
    yield ReportTable("agreement", "How close the figures come", columns, agreement, note)


def _with_best_known(block: Block) -> Block:
    if not isinstance(block, ReportTable):
        return block
    return replace(
        block,
        columns=[with_best_known(c) if isinstance(c, str) else c for c in block.columns],
        rows=[[with_best_known(v) if isinstance(v, str) else v for v in row] for row in block.rows],
        note=with_best_known(block.note),
    )
