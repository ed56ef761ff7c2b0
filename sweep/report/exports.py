"""A page's tables as CSV and LaTeX files."""

from collections.abc import Sequence
from pathlib import Path

from sweep.common.safe_text import printable
from sweep.report.blocks import Table, Tone
from sweep.results.tables import write_csv
from sweep.store.folder import replacing

_LATEX_HEADER = "% tardy-sweep table, version 1. Needs \\usepackage{booktabs}.\n"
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
        "∞": r"$\infty$",
        "…": r"\ldots{}",
    }
)


def write_tables(tables: Sequence[Table], folder: Path) -> None:
    for table in tables:
        _write_csv(table, folder / f"{table.name}.csv")
        with replacing(folder / f"{table.name}.tex") as file:
            file.write(latex(table))
    names = {table.name for table in tables}
    for path in folder.glob("*.tex"):
        # A table that the report no longer has would pass for a current one.
        if path.stem not in names and path.read_bytes().startswith(_LATEX_HEADER.encode()):
            path.with_suffix(".csv").unlink(missing_ok=True)
            path.unlink()


def latex(table: Table) -> str:
    alignment = "".join(
        r"p{0.35\linewidth}" if is_prose else "l" if is_text else "r"
        for is_text, is_prose in zip(table.is_text, table.is_prose, strict=True)
    )
    rows = [[_latex_entry(*entry) for entry in row] for row in table.shown()]
    has_published = any(value.published is not None for row in table.values for value in row)
    caption = [
        f"{table.title}.",
        "Published values are in parentheses." * has_published,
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


def _latex_entry(ours: str, published: str, tone: Tone) -> str:
    text = rf"\textbf{{{_escaped(ours)}}}" if tone == "best" else _escaped(ours)
    return f"{text} ({_escaped(published)})" if published else text


def _escaped(text: str) -> str:
    return printable(text).translate(_LATEX)


def _write_csv(table: Table, path: Path) -> None:
    """Numbers keep their full precision, and published ones and errors get columns of their own."""
    values = table.values
    fields = [
        (index, side, heading if side == "ours" else f"{heading} ({side})")
        for index, heading in enumerate(table.headings)
        for side in ("ours", "error", "published")
        if side == "ours" or any(getattr(row[index], side) is not None for row in values)
    ]
    rows = ([getattr(row[index], side) for index, side, _ in fields] for row in values)
    write_csv(path, [heading for *_, heading in fields], rows)
