"""Chooses the benchmark format in which to read a text."""

from solvers.files.benchmarks.cicirello import cicirello_table, is_cicirello
from solvers.files.benchmarks.fjsp import fjsp_table, is_fjsp
from solvers.files.benchmarks.jsplib import jsplib_table
from solvers.files.benchmarks.orlib import orlib_tables
from solvers.files.options import Options
from solvers.files.table import Table


def benchmark_tables(source: str, text: str, options: Options) -> list[Table] | None:
    """Read the tables of a benchmark file, or return None if the text is in no such format.

    Cicirello's format and fjsp are recognised without `--format`.
    """
    if options.benchmark == "orlib":
        return orlib_tables(source, text, options.jobs)
    if options.benchmark == "jsplib":
        return [jsplib_table(source, text)]
    is_unnamed = not (options.benchmark or options.order or options.wanted)
    if options.benchmark == "fjsp" or (is_unnamed and is_fjsp(text)):
        return [fjsp_table(source, text)]
    if options.benchmark == "cicirello" or (is_cicirello(text) and not options.wanted):
        return [cicirello_table(source, text)]
    return None
