"""The formats of published benchmarks, read into tables."""

from solvers.files.benchmarks.cicirello import cicirello_table, is_cicirello
from solvers.files.benchmarks.fjsp import fjsp_table
from solvers.files.benchmarks.jsplib import jsplib_table
from solvers.files.benchmarks.orlib import orlib_tables
from solvers.files.grid import Table
from solvers.files.options import Options


def benchmark_tables(source: str, text: str, options: Options) -> list[Table] | None:
    """None if the text is in none of these formats. Only Cicirello's shows without `--format`."""
    if options.benchmark == "orlib":
        return orlib_tables(source, text, options.jobs)
    if options.benchmark == "jsplib":
        return [jsplib_table(source, text)]
    if options.benchmark == "fjsp":
        return [fjsp_table(source, text)]
    if options.benchmark == "cicirello" or (is_cicirello(text) and not options.wanted):
        return [cicirello_table(source, text)]
    return None
