"""A page's tables as CSV and LaTeX files, and its figures as PDF and LaTeX files."""

from collections.abc import Sequence
from pathlib import Path

from sweep.common.safe_text import printable
from sweep.report.blocks import Chart, ReportTable, Tone
from sweep.results.tables import tidy, write_csv
from sweep.store.folder import replacing

_LATEX_HEADER = "% tardy-sweep table, version 1. Needs \\usepackage{booktabs}.\n"
_FIGURE_HEADER = "% tardy-sweep figure, version 1. Needs \\usepackage{graphicx}.\n"
# The parts of an entry that get a column of their own in CSV.
_PARTS = {"error": "error", "deviation": "s.d.", "mark": "mark", "published": "published"}
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    # After a line break, a bracket or a star would be read as part of it.
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "−": "$-$",
        "–": "--",
        "×": r"$\times$",
        "÷": r"$\div$",
        "±": r"$\pm$",
        "≈": r"$\approx$",
        "∞": r"$\infty$",
        "…": r"\ldots{}",
    }
)


def write_tables(tables: Sequence[ReportTable], folder: Path) -> None:
    """Save each table as CSV and LaTeX, and remove those of an earlier report."""
    for table in tables:
        _write_csv(table, folder / f"{table.name}.csv")
        with replacing(folder / f"{table.name}.tex") as file:
            file.write(latex(table))
    _remove_stale(folder, {table.name for table in tables}, _LATEX_HEADER, ".csv")


def write_figures(charts: Sequence[Chart], folder: Path) -> None:
    """Save each chart as a PDF, with a LaTeX figure that includes it."""
    for chart in charts:
        lines = [
            r"\begin{figure}",
            r"\centering",
            rf"\includegraphics[width=\linewidth]{{{folder.name}/{chart.name}.pdf}}",
            rf"\caption{{{_escaped(chart.caption)}}}",
            r"\end{figure}",
        ]
        with replacing(folder / f"{chart.name}.tex") as file:
            file.write(_FIGURE_HEADER + "\n".join(lines) + "\n")
        (folder / f"{chart.name}.pdf").write_bytes(chart.pdf)
    _remove_stale(folder, {chart.name for chart in charts}, _FIGURE_HEADER, ".pdf")


def _remove_stale(folder: Path, names: set[str], header: str, twin: str) -> None:
    """Delete the files of ours that the report no longer has, which would pass for current."""
    for path in folder.glob("*.tex"):
        if path.stem not in names and path.read_bytes().startswith(header.encode()):
            path.with_suffix(twin).unlink(missing_ok=True)
            path.unlink()


def latex(table: ReportTable) -> str:
    """Write a table in LaTeX."""
    alignment = "".join(map(_alignment, table.is_text, table.is_prose))
    rows = [[_latex_entry(*entry) for entry in row] for row in table.shown()]
    has_published = any(value.published is not None for row in table.values for value in row)
    caption = [
        f"{table.title}.",
        "Published values are in parentheses." if has_published else "",
        table.note,
    ]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_escaped(' '.join(filter(None, caption)))}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        " & ".join(map(_escaped, table.headings)) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return _LATEX_HEADER + "\n".join(lines) + "\n"


def _alignment(is_text: bool, is_prose: bool) -> str:
    if is_prose:
        return r"p{0.35\linewidth}"
    return "l" if is_text else "r"


def _latex_entry(ours: str, published: str, tone: Tone) -> str:
    text = rf"\textbf{{{_escaped(ours)}}}" if tone == "best" else _escaped(ours)
    return f"{text} ({_escaped(published)})" if published else text


def _escaped(text: str) -> str:
    return printable(text).translate(_LATEX)


def _write_csv(table: ReportTable, path: Path) -> None:
    """Save a table as CSV, at full precision, with columns for published figures and errors."""
    values = table.values
    fields = [
        (index, kind, heading if kind == "ours" else f"{heading} ({_PARTS[kind]})")
        for index, heading in enumerate(table.headings)
        for kind in ("ours", *_PARTS)
        if kind == "ours" or any(getattr(row[index], kind) is not None for row in values)
    ]
    rows = ([tidy(getattr(row[index], kind)) for index, kind, _ in fields] for row in values)
    write_csv(path, [heading for *_, heading in fields], rows)
